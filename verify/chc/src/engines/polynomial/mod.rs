//! Invariants with products.
//!
//! 1. Equalities of ever higher degree are fitted to the reached states, and the inductive ones kept as lemmas. So are
//!    the clauses' own comparisons of products.
//! 2. If the clauses have products, the other engines get the linearised system, whose queries know those lemmas.
//! 3. The network sees the states with their products, and its boundaries become candidates.

mod inductive;
mod linearise;
mod vanishing;

use graybox_core::Budget;
use graybox_logic::Linear;

use self::inductive::{Candidates, inductive, satisfies, trimmed};
use self::linearise::linearised;
use self::vanishing::{Monomial, equalities, product};
use crate::knowledge::Knowledge;
use crate::normalised::Point;
use crate::qualifiers::Network;
use crate::sample::Code;
use crate::scalar::Verdict;
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tuning::polynomials::{
    FIRST_DEGREE, FITTED_POINTS, GROWTH, LINEARISED_WORK, MOST_DEGREE, MOST_MULTIPLIED,
    NETWORK_POINTS, QUERY_WORK, ROUNDS, SAMPLING_WORK,
};
use crate::{Model, Op, Options, Part, Sort, System, Term};

/// Runs the other engines on a system that this one has made. Their verdict is not checked.
pub(crate) type SolveInner<'a> =
    dyn Fn(&System, &Options, &Budget) -> Option<graybox_logic::Verdict> + Sync + 'a;

/// `system` is that of the knowledge.
pub(crate) fn polynomial(
    system: &System,
    mut knowledge: Knowledge<'_>,
    solve_inner: &SolveInner<'_>,
    teacher: &mut Teacher,
) -> Result<Verdict, Stop> {
    let options = knowledge.options;
    let rules = knowledge.rules.clone();
    let own_degree = rules
        .rules
        .iter()
        .map(|rule| rule.constraint.degree())
        .max()
        .unwrap_or(0);
    let mut network = Network::new(options.seed, true);
    let mut refuted = None;
    for round in 0..ROUNDS {
        let scale = GROWTH.pow(round);
        teacher.limit_queries(QUERY_WORK * scale);
        if let Some(derivation) = knowledge.explore(SAMPLING_WORK * scale, teacher)? {
            return Ok(Verdict::Unsafe(derivation));
        }
        let mut guesses = comparisons(&knowledge);
        for degree in 2..=(FIRST_DEGREE.max(own_degree) + round as usize).min(MOST_DEGREE) {
            if let Some(model) = strengthen(
                &mut knowledge,
                &std::mem::take(&mut guesses),
                degree,
                teacher,
            )? {
                return Ok(Verdict::Safe(model));
            }
        }
        if system.has_linear_arithmetic() && knowledge.lemmas.formulas.iter().all(Term::is_linear) {
            continue;
        }
        let linear = linearised(system, &knowledge.lemmas);
        if refuted.as_ref() != Some(&linear) {
            let work = LINEARISED_WORK * scale;
            let without = [&options.without[..], &[Part::Polynomials]].concat();
            let inner = Options {
                jobs: 1,
                work: Some(work),
                without,
                ..options.clone()
            };
            match solve_inner(&linear, &inner, teacher.budget()) {
                Some(graybox_logic::Verdict::Safe(model)) => {
                    return trimmed(knowledge.with_lemmas(model.formulas), &rules, teacher)
                        .map(Verdict::Safe);
                }
                Some(graybox_logic::Verdict::Unsafe(_)) => refuted = Some(linear),
                None => teacher.task.spend(work)?,
            }
        }
        if options.uses(Part::Net) {
            let guesses = boundaries(&mut network, &mut knowledge, teacher)?;
            if let Some(model) = strengthen(&mut knowledge, &guesses, 1, teacher)? {
                return Ok(Verdict::Safe(model));
            }
        }
    }
    Err(Stop::GaveUp)
}

/// Adds to the lemmas what is inductive of the `guesses` and of the equalities up to `degree`. Returns a model if the
/// lemmas then suffice.
fn strengthen(
    knowledge: &mut Knowledge<'_>,
    guesses: &[(usize, Term)],
    degree: usize,
    teacher: &mut Teacher,
) -> Result<Option<Model>, Stop> {
    let rules = knowledge.rules.clone();
    let mut candidates = Vec::new();
    for (predicate, sorts) in rules.sorts.iter().enumerate() {
        let known = knowledge.lemmas.formulas[predicate].conjuncts();
        let points: Vec<_> = knowledge
            .reached
            .spread(predicate, FITTED_POINTS)
            .cloned()
            .collect();
        let is_fitted = !points.is_empty() && knowledge.options.uses(Part::Equalities);
        let mut equalities = if is_fitted {
            equalities(&points, sorts, degree, &mut teacher.task)?
        } else {
            Vec::new()
        };
        equalities.retain(|equality| !equality.is_linear() && !known.contains(equality));
        let fits = |guess: &Term| {
            let code = Code::of(guess);
            !known.contains(guess) && points.iter().all(|point| code.holds(point) != Some(false))
        };
        let others = guesses
            .iter()
            .filter(|(own, guess)| *own == predicate && fits(guess));
        candidates.push(Candidates {
            others: others.map(|(_, guess)| guess.clone()).collect(),
            equalities,
            points,
        });
    }
    if candidates
        .iter()
        .all(|own| own.equalities.is_empty() && own.others.is_empty())
    {
        return Ok(None);
    }
    let model = inductive(knowledge, candidates, degree, teacher)?;
    knowledge.add_lemmas(model);
    match satisfies(
        &knowledge.lemmas,
        rules.rules.iter().filter(|rule| rule.head.is_none()),
        teacher,
    )? {
        true => trimmed(knowledge.lemmas.clone(), &rules, teacher).map(Some),
        false => Ok(None),
    }
}

/// The clauses' tests of products, either way round, and the formulas that would make the queries impossible.
fn comparisons(knowledge: &Knowledge<'_>) -> Vec<(usize, Term)> {
    let mut guesses = Vec::new();
    for (predicate, qualifiers) in knowledge.qualifiers.iter().enumerate() {
        let tests = qualifiers
            .tests
            .iter()
            .map(|(test, _)| test)
            .filter(|test| *test.op() == Op::Le);
        let sides = tests.flat_map(|test| [test.clone(), (!test.clone()).normalised()]);
        let formulas = sides
            .chain(qualifiers.goals.iter().cloned())
            .filter(|formula| !formula.is_linear());
        guesses.extend(formulas.map(|formula| (predicate, formula)));
    }
    guesses
}

/// The network's boundaries between reached and bad states, each also moved up against the reached ones.
fn boundaries(
    network: &mut Network,
    knowledge: &mut Knowledge<'_>,
    teacher: &mut Teacher,
) -> Result<Vec<(usize, Term)>, Stop> {
    let bad = knowledge.bad_states(SAMPLING_WORK, &mut teacher.task)?;
    let features: Vec<_> = knowledge
        .rules
        .sorts
        .iter()
        .map(|sorts| quadratic_monomials(sorts))
        .collect();
    let mut labelled = Vec::<(usize, Point, bool)>::new();
    for (predicate, monomials) in features.iter().enumerate() {
        let value = |point: &Point, of: &Monomial| {
            of.iter()
                .try_fold(1, |value: i64, &arg| value.checked_mul(point[arg]))
        };
        let lifted = |point| {
            monomials
                .iter()
                .map(|monomial| value(point, monomial))
                .collect::<Option<_>>()
        };
        for (samples, holds) in [(&knowledge.reached, true), (&bad, false)] {
            let points = samples
                .spread(predicate, NETWORK_POINTS)
                .filter(|_| !monomials.is_empty());
            labelled.extend(
                points
                    .filter_map(lifted)
                    .map(|point| (predicate, point, holds)),
            );
        }
    }
    let sorts: Vec<_> = features
        .iter()
        .map(|monomials| vec![Sort::Int; monomials.len()])
        .collect();
    let examples: Vec<_> = labelled
        .iter()
        .map(|(predicate, point, holds)| vec![(*predicate, point, *holds)])
        .collect();
    let mut guesses = Vec::new();
    for (predicate, tests) in network
        .propose(&sorts, &examples, &mut teacher.task)?
        .iter()
        .enumerate()
    {
        let products: Vec<_> = features[predicate]
            .iter()
            .map(|monomial| product(monomial))
            .collect();
        for form in tests
            .iter()
            .filter_map(|test| Linear::of_inequality(&test.substitute(&products)))
        {
            for side in [form.negated().offset(1), form] {
                let code = Code::of(&side.to_term());
                let highest = knowledge
                    .reached
                    .points(predicate)
                    .filter_map(|point| code.value(point))
                    .max();
                guesses.push((predicate, side.at_most_zero()));
                guesses.extend(
                    highest.map(|highest| {
                        (predicate, side.offset(-i128::from(highest)).at_most_zero())
                    }),
                );
            }
        }
    }
    Ok(guesses)
}

/// Each integer argument and each product of two; none if they are too many.
fn quadratic_monomials(sorts: &[Sort]) -> Vec<Monomial> {
    let args: Vec<_> = (0..sorts.len())
        .filter(|&arg| sorts[arg] == Sort::Int)
        .collect();
    let pairs = args.iter().flat_map(|&a| {
        args.iter()
            .filter(move |&&b| a <= b)
            .map(move |&b| vec![a, b])
    });
    args.iter()
        .map(|&arg| vec![arg])
        .chain(pairs)
        .filter(|_| args.len() <= MOST_MULTIPLIED)
        .collect()
}
