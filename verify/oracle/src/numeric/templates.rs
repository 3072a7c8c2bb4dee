//! The demands of several inputs together: whether any answers meet them, and whether small polynomials do.

use graybox_chc::{Sort, Term};
use graybox_core::Budget;
use graybox_smt::{Satisfiability, Session};

use super::demands::{Asked, Demands, congruence};
use crate::Sketch;
use crate::definition::{self, Function};
use crate::search::{Input, Job};
use crate::tuning::{JOINT_EFFORT, MAX_CONGRUENCES, MAX_MONOMIALS, MAX_OPEN_CALLS};

/// The bits of the largest coefficient, and how many times larger a constant term may be.
const MAX_BITS: u32 = 32;
const CONSTANT_SCALE: i64 = 32;

pub(super) struct Joint<'a> {
    sketch: &'a Sketch,
    budget: &'a Budget,
    demands: Demands<'a>,
    session: Session,
    calls: Vec<Asked>,
    /// For each input, a variable under which it does not fail.
    selectors: Vec<Term>,
    /// That all of them return.
    returns: Term,
}

/// The products of at most `degree` of `count` arguments, each as their ascending indices; low degrees first.
fn monomials(count: usize, degree: usize) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    let mut next = 0;
    while let Some(base) = all
        .get(next)
        .filter(|base| base.len() < degree && all.len() <= MAX_MONOMIALS)
        .cloned()
    {
        all.extend(
            (base.last().copied().unwrap_or(0)..count).map(|arg| [&base[..], &[arg]].concat()),
        );
        next += 1;
    }
    all
}

impl<'a> Joint<'a> {
    pub(super) fn new(job: &Job<'a>, inputs: &[Input]) -> Self {
        let mut demands = Demands::new(job);
        let mut session = Session::new(job.solver);
        let mut calls = Vec::new();
        let mut selectors = Vec::new();
        let mut returns = Vec::new();
        for input in inputs {
            let demand = demands.of(input);
            let selector = demands.fresh(Sort::Bool);
            if demand.calls.len() <= MAX_OPEN_CALLS {
                session.assert(&selector.clone().implies(demand.is_safe));
                calls.extend(demand.calls);
                returns.push(demand.returns);
            }
            selectors.push(selector);
        }
        let mut seen = rustc_hash::FxHashSet::default();
        calls.retain(|call| seen.insert(call.answer.clone()));
        session.assert(&congruence(
            &calls.iter().collect::<Vec<_>>(),
            MAX_CONGRUENCES,
        ));
        Self {
            sketch: job.sketch,
            budget: job.budget,
            demands,
            session,
            calls,
            selectors,
            returns: Term::and(returns),
        }
    }

    fn check(&mut self, assumptions: &[Term]) -> Satisfiability {
        self.session.check(assumptions, JOINT_EFFORT, self.budget)
    }

    /// The positions of inputs that no answers pass together, of which none can be left out.
    pub(super) fn conflict(&mut self) -> Option<Vec<usize>> {
        let mut core_among = |inputs: &[usize]| {
            let assumed: Vec<_> = inputs
                .iter()
                .map(|&at| self.selectors[at].clone())
                .collect();
            let is_unsatisfiable =
                self.session.check(&assumed, JOINT_EFFORT, self.budget) == Satisfiability::Unsat;
            is_unsatisfiable.then(|| {
                self.session
                    .core()
                    .into_iter()
                    .map(|at| inputs[at])
                    .collect::<Vec<_>>()
            })
        };
        let mut core = core_among(&(0..self.selectors.len()).collect::<Vec<_>>())?;
        for dropped in core.clone() {
            core = core_among(
                &core
                    .iter()
                    .copied()
                    .filter(|&at| at != dropped)
                    .collect::<Vec<_>>(),
            )
            .unwrap_or(core);
        }
        core.sort_unstable();
        Some(core).filter(|core| !core.is_empty())
    }

    /// A polynomial of at most `degree` for each of `holes`, with few terms and small coefficients.
    pub(super) fn polynomials(
        &mut self,
        holes: &[usize],
        degree: usize,
    ) -> Option<Vec<definition::Term>> {
        let arities = holes
            .iter()
            .map(|&hole| self.sketch.holes()[hole].predicate.params.len());
        let templates: Vec<Vec<_>> = arities
            .map(|arity| {
                monomials(arity, degree)
                    .into_iter()
                    .map(|one| (one, self.demands.fresh(Sort::Int)))
                    .collect()
            })
            .collect();
        if templates
            .iter()
            .any(|template| template.len() > MAX_MONOMIALS)
        {
            return None;
        }
        self.session.push();
        self.session.assert(&Term::and(
            self.selectors.iter().cloned().chain([self.returns.clone()]),
        ));
        for (template, &hole) in templates.iter().zip(holes) {
            for call in self.calls.iter().filter(|call| call.hole == hole) {
                let factor = |&arg: &usize| match call.args[arg].clone() {
                    flag if flag.sort() == Sort::Bool => {
                        Term::ite(flag, Term::int(1), Term::int(0))
                    }
                    number => number,
                };
                let product =
                    |factors: &[usize]| factors.iter().map(factor).fold(Term::int(1), |a, b| a * b);
                let sum = Term::sum(
                    template
                        .iter()
                        .map(|(factors, coefficient)| product(factors) * coefficient.clone()),
                );
                self.session.assert(&call.answer.clone().equals(sum));
            }
        }
        let mut unknowns: Vec<_> = templates.iter().flatten().collect();
        unknowns.sort_by_key(|(factors, _)| std::cmp::Reverse(factors.len()));
        let unknowns: Vec<_> = unknowns
            .into_iter()
            .map(|(_, coefficient)| coefficient.clone())
            .collect();
        let values = self.least(&unknowns, holes.len());
        self.session.pop();
        let values = values?;
        let value = |unknown: &Term| {
            unknowns
                .iter()
                .position(|other| other == unknown)
                .map_or(0, |at| values[at])
        };
        let polynomial = |template: &Vec<(Vec<usize>, Term)>| {
            let mut multiples: Vec<_> = template[1..].iter().collect();
            multiples.sort_by_key(|(factors, _)| std::cmp::Reverse(factors.len()));
            let multiples = multiples.into_iter().filter_map(|(factors, coefficient)| {
                let args = factors.iter().map(|&arg| definition::Term::Arg(arg));
                Some((
                    value(coefficient),
                    args.reduce(|a, b| definition::Term::binary(Function::Mul, a, b))?,
                ))
            });
            definition::Term::sum(multiples, value(&template[0].1))
        };
        Some(templates.iter().map(polynomial).collect())
    }

    /// Values for `unknowns`, whose last `constants` may be larger than the others. All are small, and within that
    /// each in turn is as near to 0 as the earlier ones allow. Without the common bound a huge constant would stand
    /// in for the other terms.
    fn least(&mut self, unknowns: &[Term], constants: usize) -> Option<Vec<i64>> {
        let within = |unknown: &Term, bound: i64| {
            Term::and([
                unknown.clone().ge(Term::int(-bound)),
                unknown.clone().le(Term::int(bound)),
            ])
        };
        let model = |this: &mut Self, assumption: Term| {
            let values = (this.check(&[assumption]) == Satisfiability::Sat)
                .then(|| this.session.values(unknowns))?;
            values
                .into_iter()
                .map(|value| i64::try_from(value).ok())
                .collect::<Option<Vec<_>>>()
        };
        let all_within = |bound: i64| {
            let scale = |at: usize| {
                if at + constants < unknowns.len() {
                    1
                } else {
                    CONSTANT_SCALE
                }
            };
            Term::and(
                unknowns
                    .iter()
                    .enumerate()
                    .map(|(at, unknown)| within(unknown, bound * scale(at))),
            )
        };
        model(self, all_within(1 << MAX_BITS))?;
        let (bits, mut values) =
            (0..=MAX_BITS).find_map(|bits| Some((bits, model(self, all_within(1 << bits))?)))?;
        self.session.assert(&all_within(1 << bits));
        for (at, unknown) in unknowns.iter().enumerate() {
            // The magnitude is at least `low`. Bounds double from there, and then halve the gap.
            let mut low = 0;
            while low < values[at].abs() {
                let bound = (2 * low).min((low + values[at].abs() - 1) / 2);
                match model(self, within(unknown, bound)) {
                    Some(smaller) => values = smaller,
                    None => low = bound + 1,
                }
            }
            self.session
                .assert(&unknown.clone().equals(Term::int(values[at])));
        }
        Some(values)
    }
}
