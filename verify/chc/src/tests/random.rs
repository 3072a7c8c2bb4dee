//! Small random systems whose facts are bounded, each with the verdict of an exhaustive search.
//!
//! An expression is made as text and as a closure at once, so the search shares nothing with the solver.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// Every argument of every fact lies in it.
const RANGE: RangeInclusive<i64> = -2..=5;

type Meaning = Rc<dyn Fn(&[i64]) -> i64>;

#[derive(Clone)]
struct Expr(String, Meaning);

impl Expr {
    fn constant(value: i64) -> Self {
        Self(
            if value < 0 {
                format!("(- {})", -value)
            } else {
                value.to_string()
            },
            Rc::new(move |_| value),
        )
    }

    fn call(name: &'static str, args: Vec<Self>) -> Self {
        let text = format!(
            "({name} {})",
            args.iter()
                .map(|arg| &arg.0[..])
                .collect::<Vec<_>>()
                .join(" ")
        );
        let meaning = move |vars: &[i64]| {
            let x: Vec<_> = args.iter().map(|arg| arg.1(vars)).collect();
            let chain = |test: fn(&i64, &i64) -> bool| {
                x.windows(2).all(|pair| test(&pair[0], &pair[1])).into()
            };
            match name {
                "+" => x.iter().sum(),
                "-" => x[0] - x[1],
                "*" | "and" => x.iter().product(),
                "div" => x[0].div_euclid(x[1]),
                "mod" => x[0].rem_euclid(x[1]),
                "abs" => x[0].abs(),
                "ite" => x[2 - x[0] as usize],
                "not" => 1 - x[0],
                "or" => x.contains(&1).into(),
                "=" => chain(i64::eq),
                "<" => chain(i64::lt),
                "<=" | "=>" => chain(i64::le),
                ">=" => chain(i64::ge),
                _ => chain(i64::ne),
            }
        };
        Self(text, Rc::new(meaning))
    }
}

/// A clause in the making. Its variables are the arguments of its premises, then those with a domain.
struct Clause {
    premises: Vec<usize>,
    /// Whether each variable is Bool.
    vars: Vec<bool>,
    /// The variables that expressions may use.
    usable: Vec<usize>,
    domains: Vec<RangeInclusive<i64>>,
    conjuncts: Vec<Expr>,
    head: Option<(usize, Vec<Expr>)>,
}

fn var(index: usize) -> Expr {
    Expr(format!("v{index}"), Rc::new(move |vars| vars[index]))
}

impl Clause {
    fn pick(&self, is_bool: bool, rng: &mut SmallRng) -> Option<Expr> {
        let fitting: Vec<_> = self
            .usable
            .iter()
            .filter(|&&index| self.vars[index] == is_bool)
            .collect();
        fitting.choose(rng).map(|&&index| var(index))
    }

    fn number(&self, depth: u32, rng: &mut SmallRng) -> Expr {
        let constant = Expr::constant(rng.random_range(-1..=3));
        let divisor = Expr::constant([2, 3, -2][rng.random_range(0..3)]);
        match rng.random_range(if depth == 0 { 0..4 } else { 0..13 }) {
            0 => constant,
            1..4 => self.pick(false, rng).unwrap_or(constant),
            4..7 => Expr::call("+", vec![self.number(depth - 1, rng), constant]),
            7 => Expr::call("-", vec![self.number(depth - 1, rng), self.number(0, rng)]),
            8 => Expr::call("abs", vec![self.number(depth - 1, rng)]),
            9 => Expr::call(
                "ite",
                vec![
                    self.test(depth - 1, rng),
                    self.number(depth - 1, rng),
                    self.number(0, rng),
                ],
            ),
            kind => Expr::call(
                ["*", "div", "mod"][kind - 10],
                vec![self.number(depth - 1, rng), divisor],
            ),
        }
    }

    fn test(&self, depth: u32, rng: &mut SmallRng) -> Expr {
        let kind = rng.random_range(if depth == 0 { 0..6 } else { 0..11 });
        if kind == 0
            && let Some(flag) = self.pick(true, rng)
        {
            return flag;
        }
        match kind {
            kind @ 0..6 => {
                let name = ["=", "=", "<", "<=", ">=", "distinct"][kind];
                Expr::call(name, vec![self.number(depth, rng), self.number(0, rng)])
            }
            kind => Expr::call(
                ["or", "and", "=>", "xor", "="][kind - 6],
                vec![self.test(depth - 1, rng), self.test(0, rng)],
            ),
        }
    }

    /// A new variable that is within `domain` or, if it is not `usable`, might as well be.
    fn local(&mut self, is_bool: bool, domain: RangeInclusive<i64>, usable: bool) -> Expr {
        self.usable.extend(usable.then_some(self.vars.len()));
        self.vars.push(is_bool);
        self.domains.push(domain);
        var(self.vars.len() - 1)
    }

    fn bound(&mut self, value: Expr) -> Expr {
        let [low, high] = [RANGE.start(), RANGE.end()].map(|&end| Expr::constant(end));
        self.conjuncts
            .push(Expr::call("<=", vec![low, value.clone(), high]));
        value
    }

    fn random(
        premises: Vec<usize>,
        head: Option<usize>,
        sorts: &[Vec<bool>],
        rng: &mut SmallRng,
    ) -> Self {
        let vars: Vec<_> = premises
            .iter()
            .flat_map(|&premise| sorts[premise].clone())
            .collect();
        let mut clause = Self {
            premises,
            usable: (0..vars.len()).collect(),
            vars,
            domains: Vec::new(),
            conjuncts: Vec::new(),
            head: None,
        };
        for _ in 0..rng.random_range(0..3) + usize::from(head.is_none()) {
            let test = clause.test(1, rng);
            let one = clause.number(1, rng);
            let other = clause.number(1, rng);
            let conjunct = match rng.random_range(0..7) {
                0 => Expr::call("=", vec![clause.local(true, 0..=1, true), test]),
                1 => {
                    let is_zero = Expr::call(
                        "=",
                        vec![clause.local(false, 0..=1, false), Expr::constant(0)],
                    );
                    let flag =
                        Expr::call("=", vec![Expr::call("not", vec![is_zero.clone()]), test]);
                    Expr::call(
                        "and",
                        vec![flag, Expr::call("or", vec![is_zero, clause.test(0, rng)])],
                    )
                }
                kind @ 2..5 => {
                    let local = clause.local(false, RANGE, true);
                    let [one, other] =
                        [one, other].map(|value| Expr::call("=", vec![local.clone(), value]));
                    clause.bound(local);
                    [one.clone(), Expr::call("or", vec![one, other]), test][kind - 2].clone()
                }
                _ => test,
            };
            clause.conjuncts.push(conjunct);
        }
        let mut argument = |&is_bool: &bool| match rng.random_range(0..5) {
            _ if is_bool => clause.test(0, rng),
            0..2 => clause.number(0, rng),
            2 => Expr::call("mod", vec![clause.number(1, rng), Expr::constant(5)]),
            _ => clause.bound(clause.number(1, rng)),
        };
        clause.head = head.map(|head| (head, sorts[head].iter().map(&mut argument).collect()));
        clause
    }

    fn text(&self, sorts: &[Vec<bool>]) -> String {
        let atom = |predicate: usize, args: String| format!("(p{predicate}{args})");
        let mut names = (0..).map(|at| format!(" v{at}"));
        let premise =
            |&premise: &usize| atom(premise, names.by_ref().take(sorts[premise].len()).collect());
        let premises: String = self.premises.iter().map(premise).collect();
        let binders: String = self
            .vars
            .iter()
            .enumerate()
            .map(|(at, &is_bool)| format!("(v{at} {})", sort(is_bool)))
            .collect();
        let head = self
            .head
            .as_ref()
            .map_or("false".to_owned(), |(head, args)| {
                atom(
                    *head,
                    args.iter().map(|arg| format!(" {}", arg.0)).collect(),
                )
            });
        let conjuncts: String = self
            .conjuncts
            .iter()
            .map(|conjunct| format!(" {}", conjunct.0))
            .collect();
        format!("(assert (forall ({binders}) (=> (and {premises}{conjuncts}) {head})))\n")
    }

    /// The values of its variables at which it fires on `facts`.
    fn solutions(&self, facts: &[BTreeSet<Vec<i64>>]) -> Vec<Vec<i64>> {
        let premises = self
            .premises
            .iter()
            .map(|&premise| facts[premise].iter().cloned().collect::<Vec<_>>());
        let locals = self
            .domains
            .iter()
            .map(|domain| domain.clone().map(|value| vec![value]).collect());
        let mut rows = premises
            .chain(locals)
            .fold(vec![Vec::new()], |rows, parts| {
                rows.iter()
                    .flat_map(|row| parts.iter().map(move |part| [&row[..], part].concat()))
                    .collect()
            });
        rows.retain(|row| self.conjuncts.iter().all(|conjunct| conjunct.1(row) == 1));
        rows
    }
}

fn sort(is_bool: bool) -> &'static str {
    if is_bool { "Bool" } else { "Int" }
}

/// The text of a system, and whether it is safe.
pub(super) fn problem(seed: u64) -> (String, bool) {
    let rng = &mut SmallRng::seed_from_u64(seed);
    let count = rng.random_range(1..=4);
    let sorts: Vec<Vec<_>> = (0..count)
        .map(|_| {
            (0..rng.random_range(0..=6) / 2)
                .map(|_| rng.random_ratio(1, 6))
                .collect()
        })
        .collect();
    let mut outlines = vec![(vec![], Some(0)), (vec![count - 1], None)];
    outlines.extend((1..count).map(|head| (vec![rng.random_range(0..head)], Some(head))));
    for _ in 0..rng.random_range(1..=4) {
        let [head, premise, second] = [(); 3].map(|()| rng.random_range(0..count));
        let is_small = sorts[premise].len() + sorts[second].len() <= 3;
        outlines.push(match rng.random_range(0..8) {
            0 if is_small => (
                vec![premise, second],
                Some(head).filter(|_| rng.random_ratio(3, 4)),
            ),
            1 => (vec![], Some(head)),
            2..5 => (vec![premise], Some(head)),
            _ => (vec![head], Some(head)),
        });
    }
    let clauses: Vec<_> = outlines
        .into_iter()
        .map(|(premises, head)| Clause::random(premises, head, &sorts, rng))
        .collect();

    finish(&sorts, &clauses)
}

/// Likewise for one wide loop, written as front ends for synchronous programs write it: a counter for control,
/// definitions by cases as pairs of implications, and outputs whose definitions are repeated as guards.
pub(super) fn machine(seed: u64) -> (String, bool) {
    const OUTPUTS: usize = 7;
    let rng = &mut SmallRng::seed_from_u64(seed);
    let sorts = [[&[false, true, false, false][..], &[true; OUTPUTS]].concat()];
    let step = |premises: Vec<usize>| {
        let vars = if premises.is_empty() {
            Vec::new()
        } else {
            sorts[0].clone()
        };
        let usable = (0..vars.len().min(4)).collect();
        Clause {
            premises,
            vars,
            usable,
            domains: Vec::new(),
            conjuncts: Vec::new(),
            head: None,
        }
    };
    let limits = [(); OUTPUTS].map(|()| {
        (
            rng.random_range(2..4),
            Expr::constant(rng.random_range(-1..=3)),
        )
    });
    let outputs = |state: &[Expr]| {
        limits
            .clone()
            .map(|(at, limit)| Expr::call("<", vec![state[at].clone(), limit]))
    };
    let conclude = |state: Vec<Expr>| Some((0, [&state[..], &outputs(&state)].concat()));

    let mut start = step(Vec::new());
    let zero = Expr::constant(0);
    start.head = conclude(vec![zero.clone(), start.test(0, rng), zero.clone(), zero]);
    let mut next = step(vec![0]);
    let repeated = outputs(&Vec::from_iter((0..4).map(var)))
        .into_iter()
        .zip(4..);
    next.conjuncts
        .extend(repeated.map(|(output, at)| Expr::call("=", vec![var(at), output])));
    let mut state = Vec::new();
    for (at, &is_bool) in sorts[0][..4].iter().enumerate() {
        let value = |rng: &mut SmallRng| match at {
            0 => Expr::constant(rng.random_range(0..3)),
            1 => next.test(0, rng),
            _ => Expr::call("mod", vec![next.number(1, rng), Expr::constant(4)]),
        };
        let yes = value(rng);
        let no = value(rng);
        let test = next.test(0, rng);
        let local = next.local(is_bool, if is_bool { 0..=1 } else { 0..=3 }, false);
        let [yes, no] = [yes, no].map(|value| Expr::call("=", vec![local.clone(), value]));
        next.conjuncts.extend([
            Expr::call("=>", vec![test.clone(), yes]),
            Expr::call("or", vec![test, no]),
        ]);
        state.push(local);
    }
    next.head = conclude(state);
    let mut query = step(vec![0]);
    query.conjuncts = vec![query.test(0, rng), query.test(1, rng), var(4)];
    finish(&sorts, &[start, next, query])
}

fn finish(sorts: &[Vec<bool>], clauses: &[Clause]) -> (String, bool) {
    let mut text = String::new();
    for (index, sorts) in sorts.iter().enumerate() {
        let sorts: Vec<_> = sorts.iter().copied().map(sort).collect();
        text += &format!("(declare-fun p{index} ({}) Bool)\n", sorts.join(" "));
    }
    text.extend(clauses.iter().map(|clause| clause.text(sorts)));
    (text, is_safe(clauses, sorts.len()))
}

fn is_safe(clauses: &[Clause], predicates: usize) -> bool {
    let mut facts = vec![BTreeSet::new(); predicates];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for clause in clauses {
            for row in clause.solutions(&facts) {
                let Some((head, args)) = &clause.head else {
                    return false;
                };
                grew |= facts[*head].insert(args.iter().map(|arg| arg.1(&row)).collect());
            }
        }
    }
    true
}
