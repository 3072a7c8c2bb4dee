//! Answers and their certificates.

use graybox_core::Int;

use crate::{Application, Term, Value};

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
pub struct Step<A = Value> {
    /// `None` stands for false.
    pub predicate: Option<usize>,
    /// The arguments. After a run, where it ends.
    pub args: Vec<A>,
    /// The indices of earlier steps, in the order of the clause's body.
    pub from: Vec<usize>,
    /// If present, the step is this run from its one premise, in place of one use of a clause.
    pub run: Option<Run>,
}

/// A ground proof of false. The checker takes [`Value`]s only; a search may hold arguments in a form of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation<A = Value> {
    /// The last step, and no other, derives false.
    pub steps: Vec<Step<A>>,
}

/// A claim about a system, with its certificate. It counts for nothing until the checker has accepted it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict<A = Value> {
    /// The clauses have this model.
    Safe(Model),
    /// The clauses imply false.
    Unsafe(Derivation<A>),
}

impl Derivation {
    /// The same with a step for each stride of the runs that are `wanted`. `None` if those are too long.
    pub fn written_out(&self, wanted: impl Fn(&Step, &Run) -> bool) -> Option<Self> {
        let mut steps = Vec::<Step>::new();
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
pub fn moved(args: &[Value], stride: &[Int]) -> Vec<Value> {
    let moved = |(value, by): (&Value, &Int)| match value {
        Value::Int(value) => (value + by).into(),
        Value::Bool(_) | Value::Bits(_) | Value::Array(_) => value.clone(),
    };
    args.iter().zip(stride).map(moved).collect()
}
