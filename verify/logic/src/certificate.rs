//! Answers and their certificates.

use graybox_core::Int;

use crate::{Application, Sort, System, Term, Value};

/// Runs are written out step by step up to this many steps in all.
const MOST_WRITTEN_STEPS: usize = 200_000;

/// An interpretation of each predicate of a system.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// A formula for each predicate, in which variable `i` is its argument `i`. Any further variables are
    /// integers, and universally quantified.
    pub formulas: Vec<Term>,
}

impl Model {
    /// What a model without quantifiers says of an application, over the variables of its clause.
    pub fn at(&self, application: &Application) -> Term {
        self.formulas[application.predicate].substitute(&application.args)
    }
}

/// How a derivation holds an argument: as a [`Value`], or where there are no arrays as an integer, with 0 and 1
/// for false and true.
pub trait Argument {
    /// `None` if it is no value of this sort.
    fn to_value(&self, sort: Sort) -> Option<Value>;
}

impl Argument for Value {
    fn to_value(&self, sort: Sort) -> Option<Value> {
        (self.sort() == sort).then(|| self.clone())
    }
}

impl Argument for Int {
    fn to_value(&self, sort: Sort) -> Option<Value> {
        match sort {
            Sort::Int => Some(self.clone().into()),
            Sort::Bool => (self.is_zero() || self.is_one()).then(|| self.is_one().into()),
            Sort::Array(_) => None,
        }
    }
}

/// Many uses of clauses that lead from a predicate to itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// The strides, added to the arguments in turn; each is one use of a clause. 0 for all but integers.
    pub cycle: Vec<Vec<Int>>,
    /// How many times the whole cycle is gone through; at least 1.
    pub repeat: Int,
}

/// A ground fact that follows from earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step<A = Int> {
    /// `None` stands for false.
    pub predicate: Option<usize>,
    /// The arguments. After a run, where it ends.
    pub args: Vec<A>,
    /// The indices of earlier steps, in the order of the clause's body.
    pub from: Vec<usize>,
    /// If present, the step is this run from its one premise, in place of one use of a clause.
    pub run: Option<Run>,
}

/// A ground proof of false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation<A = Int> {
    /// The last step, and no other, derives false.
    pub steps: Vec<Step<A>>,
}

/// What is known of a system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict<A = Int> {
    /// The clauses have this model.
    Safe(Model),
    /// The clauses imply false.
    Unsafe(Derivation<A>),
    /// Neither was shown; the text says why.
    Unknown(String),
}

impl<A: Argument> Derivation<A> {
    /// The same with values as arguments. `None` if a step does not fit its predicate in `system`.
    pub fn with_values(&self, system: &System) -> Option<Derivation<Value>> {
        let step = |Step {
                        predicate,
                        args,
                        from,
                        run,
                    }: &Step<A>| {
            let sorts = match predicate {
                Some(predicate) => &system.predicates.get(*predicate)?.sorts[..],
                None => &[],
            };
            (args.len() == sorts.len()).then_some(())?;
            let args = args
                .iter()
                .zip(sorts)
                .map(|(arg, &sort)| arg.to_value(sort))
                .collect::<Option<_>>()?;
            Some(Step {
                predicate: *predicate,
                args,
                from: from.clone(),
                run: run.clone(),
            })
        };
        Some(Derivation {
            steps: self.steps.iter().map(step).collect::<Option<_>>()?,
        })
    }
}

impl Derivation<Value> {
    /// The same with a step for each stride of the runs that are `wanted`. `None` if those are too long.
    pub fn written_out(&self, wanted: impl Fn(&Step<Value>, &Run) -> bool) -> Option<Self> {
        let mut steps = Vec::<Step<Value>>::new();
        let mut places = Vec::new();
        for step in &self.steps {
            let mut from: Vec<usize> = step.from.iter().map(|&earlier| places[earlier]).collect();
            match step.run.as_ref().filter(|run| wanted(step, run)) {
                None => steps.push(Step {
                    from,
                    ..step.clone()
                }),
                Some(run) => {
                    let length = usize::try_from(&run.repeat * run.cycle.len()).ok()?;
                    (length <= MOST_WRITTEN_STEPS.saturating_sub(steps.len())).then_some(())?;
                    for stride in run.cycle.iter().cycle().take(length) {
                        let args = moved(&steps[from[0]].args, stride);
                        steps.push(Step {
                            predicate: step.predicate,
                            args,
                            from,
                            run: None,
                        });
                        from = vec![steps.len() - 1];
                    }
                }
            }
            places.push(steps.len() - 1);
        }
        Some(Self { steps })
    }
}

/// `args` after one stride.
pub(crate) fn moved(args: &[Value], stride: &[Int]) -> Vec<Value> {
    let moved = |(value, by): (&Value, &Int)| match value {
        Value::Int(value) => (value + by).into(),
        Value::Bool(_) | Value::Array(_) => value.clone(),
    };
    args.iter().zip(stride).map(moved).collect()
}
