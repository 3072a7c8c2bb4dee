//! Certificates as text, under the user's names.

use graybox_core::Int;
use graybox_formats::sexpr::quote;
use rustc_hash::FxHashSet;

use super::{Question, builtins};
use crate::{Derivation, Model, Sort, Term, numeral};

impl Question {
    /// One `define-fun` for each declared predicate.
    pub fn definitions(&self, model: &Model) -> Vec<String> {
        let define = |(index, formula): (usize, &Term)| {
            let (predicate, names) = (&self.system.predicates[index], self.parameter_names(index));
            let binders: Vec<_> =
                names.iter().zip(&predicate.sorts).map(|(name, sort)| format!("({name} {sort})")).collect();
            format!(
                "(define-fun {} ({}) Bool {})",
                quote(&predicate.name),
                binders.join(" "),
                formula.to_smt(&names)
            )
        };
        model.formulas.iter().enumerate().map(define).collect()
    }

    /// The user's names, unless one would be captured by a `let` of the printer or hide an operator or another.
    fn parameter_names(&self, predicate: usize) -> Vec<String> {
        let (given, arity) = (&self.parameters[predicate], self.system.predicates[predicate].sorts.len());
        let usable = given.iter().filter(|name| !name.starts_with('?') && !builtins::is_fixed(name));
        match usable.collect::<FxHashSet<_>>().len() == arity {
            true => given.iter().map(|name| quote(name).into_owned()).collect(),
            false => (0..arity).map(|index| format!("x{index}")).collect(),
        }
    }

    /// One S-expression for each step: `(step 2 (p 7 true) :from (1) :cycle ((1 0)) :repeat 5)`.
    pub fn steps(&self, derivation: &Derivation) -> Vec<String> {
        let list = |items: Vec<String>| format!("({})", items.join(" "));
        let value = |(value, sort): (&Int, &Sort)| Term::constant(value, *sort).to_string();
        let mut lines = Vec::new();
        for (index, step) in derivation.steps.iter().enumerate() {
            let fact = match step.predicate.map(|predicate| &self.system.predicates[predicate]) {
                None => "false".to_owned(),
                Some(predicate) if predicate.sorts.is_empty() => quote(&predicate.name).into_owned(),
                Some(predicate) => {
                    let args = step.args.iter().zip(&predicate.sorts).map(value);
                    list([quote(&predicate.name).into_owned()].into_iter().chain(args).collect())
                }
            };
            let mut line = format!("(step {index} {fact}");
            if !step.from.is_empty() {
                line += &format!(" :from {}", list(step.from.iter().map(usize::to_string).collect()));
            }
            if let Some(run) = &step.run {
                let strides = run.cycle.iter().map(|stride| list(stride.iter().map(numeral).collect()));
                line += &format!(" :cycle {} :repeat {}", list(strides.collect()), run.repeat);
            }
            lines.push(line + ")");
        }
        lines
    }
}
