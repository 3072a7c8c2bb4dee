//! Values of variables.

use rustc_hash::FxHashMap;

use crate::{Term, Value};

/// A value for each variable. One that it does not list is zero.
#[derive(Clone, Debug, Default)]
pub struct Assignment(pub FxHashMap<Term, Value>);

impl Assignment {
    /// The value of a term, or zero if it has none.
    pub fn value(&self, term: &Term) -> Value {
        self.evaluate(term)
            .unwrap_or_else(|| Value::zero(term.sort()))
    }

    /// The value of a term. `None` as for [`Term::evaluate`].
    pub fn evaluate(&self, term: &Term) -> Option<Value> {
        term.evaluate(|index, sort| {
            let listed = self.0.get(&Term::var(index, sort));
            Some(listed.cloned().unwrap_or_else(|| Value::zero(sort)))
        })
    }
}
