//! From the language of rules to the [lowered form](super::term).
//!
//! Each expression becomes a term and its *guard*: the conditions under which it has a value. A test puts its operands'
//! guards in front of itself, and so always has a value. A guard that is known to hold where it stands, as in the
//! `else` of `if x is blank`, is left out.

use graybox_core::expr::{
    Axis, Bracket, CalendarFunction, Case, Constant, Expr, Lookup, Program, Type, TypeError, Typing,
};
use graybox_core::{Input, Kind, Relation};

use super::routine::{MIDNIGHT, Primitive, Routine};
use super::term::{Connective, Extreme, Lowered, Step, Term};

/// `extremes_skip_blanks` says that the language's `min` and `max` pass over a blank, so that any input of theirs needs
/// a guard.
pub(super) fn lower(
    inputs: &[Input],
    program: &Program,
    extremes_skip_blanks: bool,
) -> Result<Lowered, TypeError> {
    let gives = program.check(inputs)?;
    let mut lowering = Lowering {
        inputs,
        typing: Typing::of(inputs, program)?,
        takes_blanks: takes_blanks(inputs, program, extremes_skip_blanks),
        steps: Vec::new(),
        named: Vec::new(),
        known: Vec::new(),
    };
    for step in &program.steps {
        let value = lowering.root(&step.value)?;
        let shared = lowering.bind(&step.name, true, value);
        lowering.named.push(shared);
    }
    let result = lowering.root(&program.result)?;
    let mut lowered = Lowered {
        steps: lowering.steps.into_iter().map(Some).collect(),
        guard: conjunction(result.guard),
        result: result.term,
        gives,
        takes_blanks: lowering.takes_blanks,
        is_used: vec![false; inputs.len()],
    };
    drop_idle_steps(&mut lowered);
    Ok(lowered)
}

/// Also marks the inputs that the rest mentions.
fn drop_idle_steps(lowered: &mut Lowered) {
    let mut is_needed = vec![false; lowered.steps.len()];
    let mut mark = |guard: &Option<Term>, value: &Term, is_needed: &mut [bool]| {
        for node in guard.iter().chain([value]).flat_map(Term::nodes) {
            if let Term::Step(step) = *node {
                is_needed[step] = true;
            } else if let Term::Input(input) | Term::Blank { input, .. } = *node {
                lowered.is_used[input] = true;
            }
        }
    };
    mark(&lowered.guard, &lowered.result, &mut is_needed);
    for (position, slot) in lowered.steps.iter_mut().enumerate().rev() {
        match slot {
            Some(step) if is_needed[position] => mark(&step.guard, &step.value, &mut is_needed),
            _ => *slot = None,
        }
    }
}

/// An input takes blanks if it had some, or if the rule asks about them. Text has none: an empty cell is a category.
fn takes_blanks(inputs: &[Input], program: &Program, extremes_skip_blanks: bool) -> Vec<bool> {
    let mut takes: Vec<bool> = inputs.iter().map(|input| input.has_blanks).collect();
    let minds_blanks = |node: &&Expr| {
        let is_extreme = matches!(node, Expr::Min(_) | Expr::Max(_) | Expr::Brackets { .. });
        matches!(node, Expr::IsBlank(_)) || is_extreme && extremes_skip_blanks
    };
    let mut open: Vec<&Expr> = program.nodes().filter(minds_blanks).collect();
    let mut is_visited = vec![false; program.steps.len()];
    while let Some(expr) = open.pop() {
        if let Expr::Input(input) = *expr {
            takes[input] |= inputs[input].kind != Kind::Bool;
        } else if let Expr::IsBlank(part) = expr
            && let Expr::Input(input) = **part
        {
            takes[input] = true;
        } else if let Expr::Step(step) = *expr {
            open.extend((!is_visited[step]).then_some(&program.steps[step].value));
            is_visited[step] = true;
        } else if let Expr::If {
            then, otherwise, ..
        } = expr
        {
            open.extend([then.as_ref(), otherwise]);
        } else {
            open.extend(expr.parts());
        }
    }
    for (takes, input) in takes.iter_mut().zip(inputs) {
        *takes &= input.kind != Kind::Text;
    }
    takes
}

fn conjunction(guard: Vec<Term>) -> Option<Term> {
    Some(Term::all(guard)).filter(|all| *all != Term::TRUE)
}

/// A term, and where it has a value.
#[derive(Clone)]
struct Guarded {
    /// Conditions that must all hold. Each may only be evaluated if those before it do.
    guard: Vec<Term>,
    term: Term,
}

impl From<Term> for Guarded {
    fn from(term: Term) -> Self {
        let guard = Vec::new();
        Self { guard, term }
    }
}

impl Guarded {
    /// The test, which is false where it has no value.
    fn into_test(self) -> Self {
        Term::all(self.guard.into_iter().chain([self.term])).into()
    }
}

struct Lowering<'a> {
    inputs: &'a [Input],
    typing: Typing<'a>,
    takes_blanks: Vec<bool>,
    steps: Vec<Step>,
    /// What stands for each step of the program.
    named: Vec<Guarded>,
    /// Conditions that hold wherever the present expression is reached.
    known: Vec<Term>,
}

type Lowers<T> = Result<T, TypeError>;

impl Lowering<'_> {
    /// A step or the result. Only here does a table stand in place; elsewhere it gets a step of its own.
    fn root(&mut self, expr: &Expr) -> Lowers<Guarded> {
        if let Expr::Lookup(lookup) = expr {
            self.lookup(lookup)
        } else {
            self.expr(expr)
        }
    }

    fn expr(&mut self, expr: &Expr) -> Lowers<Guarded> {
        let mut guard = Vec::new();
        let term = match expr {
            Expr::Constant(constant) => Term::Constant(constant.clone()),
            Expr::Input(input) if self.inputs[*input].kind == Kind::Bool => {
                return Ok(self.input(*input).into_test());
            }
            Expr::Input(input) => return Ok(self.input(*input)),
            Expr::Step(step) => self.take(self.named[*step].clone(), &mut guard),
            Expr::Sum(parts) => Term::Sum(self.operands(parts, &mut guard)?),
            Expr::Negative(part) => -self.operand(part, &mut guard)?,
            Expr::Product(parts) => Term::Product(self.operands(parts, &mut guard)?),
            Expr::Quotient { dividend, divisor } => self.quotient(dividend, divisor, &mut guard)?,
            Expr::Remainder { value, modulus } => {
                Term::Remainder(self.operand(value, &mut guard)?.into(), modulus.clone())
            }
            Expr::Min(parts) => Term::Extreme(Extreme::Min, self.operands(parts, &mut guard)?),
            Expr::Max(parts) => Term::Extreme(Extreme::Max, self.operands(parts, &mut guard)?),
            Expr::Abs(part) => Term::Abs(self.operand(part, &mut guard)?.into()),
            Expr::Round { value, step, mode } => {
                Term::Round(self.operand(value, &mut guard)?.into(), step.clone(), *mode)
            }
            Expr::Count(conditions) if conditions.is_empty() => 0.into(),
            Expr::Count(conditions) => {
                let tests = self.operands(conditions, &mut guard)?;
                Term::Sum(tests.into_iter().map(|test| test.choose(1, 0)).collect())
            }
            Expr::Brackets { amount, brackets } => {
                charge(&self.shared("amount", amount, &mut guard)?, brackets)
            }
            Expr::If { .. } => return self.chain(expr),
            Expr::Lookup(lookup) => self.shared(&self.table_name(lookup), expr, &mut guard)?,
            Expr::Compare {
                left,
                relation,
                right,
            } => {
                let left = self.operand(left, &mut guard)?;
                let term = left.compare(*relation, self.operand(right, &mut guard)?);
                return Ok(Guarded { guard, term }.into_test());
            }
            Expr::Member { value, set, inside } => {
                let key = self.key(value, set.len(), &mut guard)?;
                let is_member = one_of(&key, set);
                let term = if *inside {
                    is_member
                } else {
                    is_member.negated()
                };
                return Ok(Guarded { guard, term }.into_test());
            }
            Expr::Matches {
                text,
                place,
                patterns,
            } => {
                let text = self.key(text, patterns.len(), &mut guard)?;
                let term = Term::any(patterns.iter().map(|pattern| match pattern.as_str() {
                    "" => Term::TRUE,
                    _ => Term::Matches(text.clone().into(), *place, pattern.clone()),
                }));
                return Ok(Guarded { guard, term }.into_test());
            }
            Expr::IsBlank(part) => {
                let mut has_value = Vec::new();
                self.key(part, 1, &mut has_value)?;
                Term::all(has_value).negated()
            }
            Expr::Not(part) if matches!(**part, Expr::IsBlank(_)) => {
                self.expr(part)?.term.negated()
            }
            Expr::Not(part) => Term::Not(self.expr(part)?.term.into()),
            Expr::All(parts) => self.joined(Connective::And, parts)?,
            Expr::Any(parts) => self.joined(Connective::Or, parts)?,
            Expr::Calendar(function, arguments) => {
                let mut typed = Vec::new();
                for argument in arguments {
                    let term = self.operand(argument, &mut guard)?;
                    typed.push((term, self.typing.type_of(argument)?));
                }
                calendar(*function, &typed)
            }
        };
        Ok(Guarded { guard, term })
    }

    fn input(&self, input: usize) -> Guarded {
        let mut guard = Vec::new();
        if self.takes_blanks[input] {
            let is_blank = false;
            self.require(Term::Blank { input, is_blank }, &mut guard);
        }
        let term = Term::Input(input);
        Guarded { guard, term }
    }

    fn require(&self, condition: Term, guard: &mut Vec<Term>) {
        for part in condition.into_parts(Connective::And) {
            if part != Term::TRUE && !self.known.contains(&part) && !guard.contains(&part) {
                guard.push(part);
            }
        }
    }

    /// The term of `value`, whose guard is added to `guard`.
    fn take(&self, value: Guarded, guard: &mut Vec<Term>) -> Term {
        self.require(Term::all(value.guard), guard);
        value.term
    }

    fn operand(&mut self, expr: &Expr, guard: &mut Vec<Term>) -> Lowers<Term> {
        let value = self.expr(expr)?;
        Ok(self.take(value, guard))
    }

    fn operands(&mut self, parts: &[Expr], guard: &mut Vec<Term>) -> Lowers<Vec<Term>> {
        parts.iter().map(|part| self.operand(part, guard)).collect()
    }

    /// An operand that is written several times: unless it is a name already, it becomes a step.
    fn shared(&mut self, name: &str, expr: &Expr, guard: &mut Vec<Term>) -> Lowers<Term> {
        if matches!(expr, Expr::Constant(_) | Expr::Input(_) | Expr::Step(_)) {
            return self.operand(expr, guard);
        }
        // A step is evaluated before anything is known.
        let known = std::mem::take(&mut self.known);
        let value = self.root(expr)?;
        self.known = known;
        let step = self.bind(name, false, value);
        Ok(self.take(step, guard))
    }

    /// A value that is tested `uses` times. A blank truth value is here neither true nor false.
    fn key(&mut self, expr: &Expr, uses: usize, guard: &mut Vec<Term>) -> Lowers<Term> {
        if let Expr::Input(input) = *expr {
            Ok(self.take(self.input(input), guard))
        } else if uses > 1 && self.typing.type_of(expr)? != Type::Text {
            self.shared("key", expr, guard)
        } else {
            self.operand(expr, guard)
        }
    }

    /// Adds a step, and gives what stands for it.
    fn bind(&mut self, name: &str, is_named: bool, value: Guarded) -> Guarded {
        let mut guard = value.guard;
        if guard.iter().any(|test| !matches!(test, Term::Blank { .. })) {
            let has_value = Term::all(guard).into();
            guard = vec![self.bind(&format!("has {name}"), is_named, has_value).term];
        }
        self.steps.push(Step {
            name: name.into(),
            is_named,
            guard: conjunction(guard.clone()),
            value: value.term,
        });
        let term = Term::Step(self.steps.len() - 1);
        Guarded { guard, term }
    }

    fn quotient(&mut self, dividend: &Expr, divisor: &Expr, guard: &mut Vec<Term>) -> Lowers<Term> {
        let dividend = self.operand(dividend, guard)?;
        let divisor = self.operand(divisor, guard)?;
        match divisor.as_number() {
            Some(number) if number.is_zero() => {
                self.require(Term::FALSE, guard);
                return Ok(dividend);
            }
            Some(_) => {}
            None => self.require(divisor.clone().compare(Relation::Ne, 0), guard),
        }
        Ok(dividend / divisor)
    }

    fn assume(&mut self, condition: Term) {
        self.known.extend(condition.into_parts(Connective::And));
    }

    fn joined(&mut self, connective: Connective, parts: &[Expr]) -> Lowers<Term> {
        let known_before = self.known.len();
        let mut conditions = Vec::new();
        for part in parts {
            let condition = self.expr(part)?.term;
            self.assume(match connective {
                Connective::And => condition.clone(),
                Connective::Or => condition.clone().negated(),
            });
            conditions.push(condition);
        }
        self.known.truncate(known_before);
        Ok(Term::joined(connective, conditions))
    }

    /// `if ... else if ... else ...`.
    fn chain(&mut self, expr: &Expr) -> Lowers<Guarded> {
        let (cases, last) = expr.cases();
        let known_before = self.known.len();
        let mut branches = Vec::new();
        for (condition, value) in cases {
            let condition = self.expr(condition)?.term;
            let known_here = self.known.len();
            self.assume(condition.clone());
            let value = self.expr(value)?;
            self.known.truncate(known_here);
            self.assume(condition.clone().negated());
            branches.push((condition, value));
        }
        let otherwise = self.expr(last)?;
        self.known.truncate(known_before);
        Ok(choice(branches, otherwise))
    }

    fn table_name(&self, lookup: &Lookup) -> String {
        match lookup.rows.key.inputs().next() {
            Some(input) => format!("by {}", self.inputs[input].name),
            None => "looked up".into(),
        }
    }

    fn lookup(&mut self, lookup: &Lookup) -> Lowers<Guarded> {
        let mut guard = Vec::new();
        let row_tests = self.axis(&lookup.rows, &mut guard)?;
        let column_tests = match &lookup.columns {
            Some(axis) => self.axis(axis, &mut guard)?,
            None => vec![Term::TRUE],
        };
        let mut rows = Vec::new();
        for cells in lookup.cells.chunks(lookup.width()) {
            let cells = cells.iter().map(|cell| self.expr(cell));
            rows.push(exhaustive(&column_tests, cells.collect::<Lowers<_>>()?));
        }
        let term = self.take(exhaustive(&row_tests, rows), &mut guard);
        let found = Guarded { guard, term };
        let holds_truths = self.typing.type_of(&lookup.cells[0])? == Type::Truth;
        Ok(if holds_truths {
            found.into_test()
        } else {
            found
        })
    }

    /// The test for each case. That one of them holds is added to `guard`.
    fn axis(&mut self, axis: &Axis, guard: &mut Vec<Term>) -> Lowers<Vec<Term>> {
        let key = self.key(&axis.key, axis.cases.len(), guard)?;
        let mut tests = Vec::new();
        let mut members = Vec::new();
        let mut bands = Vec::new();
        for case in &axis.cases {
            let band = |relation, limit: &Constant| {
                key.clone().compare(relation, Term::Constant(limit.clone()))
            };
            let test = match case {
                Case::OneOf(set) => {
                    members.extend(set.iter().cloned());
                    tests.push(one_of(&key, set));
                    continue;
                }
                Case::Below(limit) => band(Relation::Lt, limit),
                Case::UpTo(limit) => band(Relation::Le, limit),
                Case::Otherwise => Term::TRUE,
            };
            bands.push(test.clone());
            tests.push(test);
        }
        bands.push(one_of(&key, &members));
        self.require(Term::any(bands), guard);
        Ok(tests)
    }
}

fn one_of(key: &Term, set: &[Constant]) -> Term {
    let is_listed = |truth| set.contains(&Constant::Truth(truth));
    if is_listed(true) && is_listed(false) {
        return Term::TRUE;
    }
    let mut texts = Vec::new();
    let mut tests = Vec::new();
    for member in set {
        match member {
            Constant::Text(text) if texts.contains(text) => {}
            Constant::Text(text) => texts.push(text.clone()),
            Constant::Truth(true) => tests.push(key.clone()),
            Constant::Truth(false) => tests.push(key.clone().negated()),
            Constant::Number(_) | Constant::Moment(_) => {
                tests.push(
                    key.clone()
                        .compare(Relation::Eq, Term::Constant(member.clone())),
                );
            }
        }
    }
    if !texts.is_empty() {
        tests.push(Term::Member {
            text: key.clone().into(),
            set: texts,
            inside: true,
        });
    }
    Term::any(tests)
}

/// A choice among values of which one has a test that holds, so that the last needs none.
fn exhaustive(tests: &[Term], mut values: Vec<Guarded>) -> Guarded {
    let last = values.pop().unwrap_or_else(|| Term::FALSE.into());
    choice(tests.iter().cloned().zip(values).collect(), last)
}

/// It has a value where the branch that is taken has one.
fn choice(branches: Vec<(Term, Guarded)>, otherwise: Guarded) -> Guarded {
    let mut has_value = Term::all(otherwise.guard);
    let mut cases = Vec::new();
    for (condition, branch) in branches.into_iter().rev() {
        let own = Term::all(branch.guard);
        has_value = if own == has_value {
            own
        } else if own == Term::TRUE {
            Term::any([condition.clone(), has_value])
        } else if has_value == Term::TRUE {
            Term::any([Term::Not(condition.clone().into()), own])
        } else {
            condition.clone().choose(own, has_value)
        };
        cases.push((condition, branch.term));
    }
    cases.reverse();
    let mut guard = has_value.into_parts(Connective::And);
    guard.retain(|test| *test != Term::TRUE);
    let term = if cases.is_empty() {
        otherwise.term
    } else {
        Term::Cases(cases, otherwise.term.into())
    };
    Guarded { guard, term }
}

/// Each rate, times the part of the amount that lies in its bracket.
fn charge(amount: &Term, brackets: &[Bracket]) -> Term {
    let mut charges = Vec::new();
    for (position, Bracket { from, rate }) in brackets.iter().enumerate() {
        let capped = match brackets.get(position + 1) {
            Some(next) => amount.clone().min(next.from.clone()),
            None => amount.clone(),
        };
        let excess = if from.is_zero() {
            capped
        } else {
            capped + -from
        };
        charges.push(Term::from(rate.clone()) * excess.max(0));
    }
    Term::Sum(charges)
}

fn calendar(function: CalendarFunction, arguments: &[(Term, Type)]) -> Term {
    use CalendarFunction as Function;

    let plain = |at: usize| arguments[at].0.clone();
    let date = |at: usize| match arguments[at].1 {
        Type::Timestamp => Primitive::Date.of([plain(at)]),
        _ => plain(at),
    };
    let clock = || match arguments[0].1 {
        Type::Timestamp => Primitive::Time.of([plain(0)]),
        Type::Date => MIDNIGHT,
        _ => plain(0),
    };
    let seconds = |at: usize| match arguments[at].1 {
        Type::Clock => Primitive::SecondOfDay.of([plain(at)]),
        Type::Date => Primitive::SecondNumber.of([Primitive::Midnight.of([plain(at)])]),
        _ => Primitive::SecondNumber.of([plain(at)]),
    };
    match function {
        Function::Year => Primitive::Year.of([date(0)]),
        Function::Quarter => (Primitive::Month.of([date(0)]) + 2).floor_div(3),
        Function::Month => Routine::MonthName.of([date(0)]),
        Function::MonthNumber => Primitive::Month.of([date(0)]),
        Function::Day => Primitive::Day.of([date(0)]),
        Function::Weekday => Routine::WeekdayName.of([date(0)]),
        Function::Hour => Primitive::Hour.of([clock()]),
        Function::Time => clock(),
        Function::Date => date(0),
        Function::Years => Routine::Years.of([date(0), date(1)]),
        Function::Months => Routine::Months.of([date(0), date(1)]),
        Function::Days => Primitive::Days.of([date(0), date(1)]),
        Function::BusinessDays => Routine::BusinessDays.of([date(0), date(1)]),
        Function::Minutes => seconds(0).floor_div(60) - seconds(1).floor_div(60),
        Function::Seconds => seconds(0) - seconds(1),
        Function::AddDays => Primitive::AddDays.of([date(0), plain(1)]),
        Function::AddMonths => Primitive::AddMonths.of([date(0), plain(1)]),
        Function::AddBusinessDays => Routine::AddBusinessDays.of([date(0), plain(1)]),
        Function::EndOfMonth => Primitive::EndOfMonth.of([date(0)]),
    }
}
