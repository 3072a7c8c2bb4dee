//! A clause as a relation between the arguments of its premises and of its head.

use super::CheckError;
use super::queries::Queries;
use graybox_logic::{Clause, Op, Sort, Term, Value};

/// The clause can fire at some given arguments if `formula` holds for some choices.
///
/// That is so whatever terms stand in for the clause's variables. Following its equations merely leaves few
/// choices, and usually none.
pub(super) struct Relation {
    /// Over the given arguments in a row, and then the choices.
    pub(super) formula: Term,
    pub(super) choices: Vec<Sort>,
    /// The arguments of the head, over the same variables.
    results: Vec<Term>,
}

impl Relation {
    /// The arguments of the premises are given, and perhaps those of the head.
    pub(super) fn of(
        clause: &Clause,
        is_head_given: bool,
        queries: &Queries,
    ) -> Result<Self, CheckError> {
        let given = clause
            .body
            .iter()
            .chain(clause.head.iter().filter(|_| is_head_given));
        let args: Vec<_> = given.flat_map(|atom| &atom.args).collect();
        let count = args.len();
        let links = args
            .iter()
            .enumerate()
            .map(|(at, arg)| Term::var(at, arg.sort()).equals(arg.shifted(count)));
        let whole = Term::and(links.chain([clause.constraint.shifted(count)]));

        let mut definitions: Vec<_> = whole.conjuncts().iter().flat_map(definitions_in).collect();
        let mut images: Vec<_> = args
            .iter()
            .enumerate()
            .map(|(at, arg)| Some(Term::var(at, arg.sort())))
            .collect();
        images.resize(count + clause.vars.len(), None);
        let mut choices = Vec::new();
        loop {
            queries.check_budget()?;
            let before = definitions.len();
            definitions.retain(|(index, value, needs)| {
                if images[*index].is_none() && needs.iter().all(|&need| images[need].is_some()) {
                    images[*index] = Some(value.replace(|at, _| images[at].clone()));
                }
                images[*index].is_none()
            });
            if definitions.len() < before {
                continue;
            }
            // Stuck, so a variable becomes a choice: if possible, one that nothing defines.
            let mut open = (count..images.len()).filter(|&index| images[index].is_none());
            let undefined = open
                .clone()
                .find(|index| definitions.iter().all(|definition| definition.0 != *index));
            let Some(index) = undefined.or_else(|| open.next()) else {
                break;
            };
            images[index] = Some(Term::var(count + choices.len(), clause.vars[index - count]));
            choices.push(clause.vars[index - count]);
        }
        let results = clause.head.iter().flat_map(|head| &head.args);
        let results = results
            .map(|arg| arg.replace(|at, _| images[count + at].clone()))
            .collect();
        Ok(Self {
            formula: whole.replace(|at, _| images[at].clone()),
            choices,
            results,
        })
    }

    /// Whether the clause fires at `args`. The solver may propose choices, but evaluation decides.
    pub(super) fn fires(&self, args: &[Value], queries: &Queries) -> Result<bool, CheckError> {
        let value = |values: &[Value]| self.formula.evaluate(|at, _| values.get(at).cloned());
        if let Some(holds) = value(args) {
            return Ok(holds == Value::Bool(true));
        }
        let choices = self.choose(&self.formula, args, queries)?;
        Ok(choices
            .is_some_and(|choices| value(&[args, &choices].concat()) == Some(Value::Bool(true))))
    }

    /// For a head that is not given: its arguments, as far as they are certain, if the clause fires whatever the
    /// missing `inputs` are. `shown` has one possible value for each argument of the premises and the head.
    pub(super) fn results_at(
        &self,
        inputs: &[Option<Value>],
        shown: &[Value],
        queries: &Queries,
    ) -> Result<Option<Vec<Option<Value>>>, CheckError> {
        let (before, after) = shown.split_at(inputs.len());
        let links = self
            .results
            .iter()
            .zip(after)
            .map(|(result, value)| result.clone().equals(value.to_term()));
        let Some(choices) = self.choose(
            &Term::and(links.chain([self.formula.clone()])),
            before,
            queries,
        )?
        else {
            return Ok(None);
        };
        let known: Vec<_> = inputs
            .iter()
            .cloned()
            .chain(choices.into_iter().map(Some))
            .collect();
        let value = |term: &Term| term.evaluate(|at, _| known[at].clone());
        let results: Vec<_> = self.results.iter().map(value).collect();
        let agrees = results
            .iter()
            .zip(after)
            .all(|(result, shown)| result.iter().all(|own| own == shown));
        Ok((agrees && value(&self.formula) == Some(Value::Bool(true))).then_some(results))
    }

    fn choose(
        &self,
        formula: &Term,
        args: &[Value],
        queries: &Queries,
    ) -> Result<Option<Vec<Value>>, CheckError> {
        let rest = formula.replace(|at, var| match args.get(at) {
            Some(value) => Some(value.to_term()),
            None => Some(Term::var(at - args.len(), var.sort())),
        });
        queries.propose(&rest, &self.choices)
    }
}

/// Each way to read `fact` as "this variable has this value", with the variables of that value.
fn definitions_in(fact: &Term) -> Vec<(usize, Term, Vec<usize>)> {
    let readings = match (fact.op(), fact.args()) {
        (Op::Eq, [left, right]) => vec![(left, right.clone()), (right, left.clone())],
        (Op::Not, [inner]) => vec![(inner, Term::bool(false))],
        _ => vec![(fact, Term::bool(true))],
    };
    let definition =
        |(var, value): (&Term, Term)| Some((var.as_var()?, value.clone(), value.variables()));
    readings.into_iter().filter_map(definition).collect()
}
