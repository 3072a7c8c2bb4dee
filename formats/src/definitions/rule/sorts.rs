//! What SMT-LIB's sorts leave open. It has only `Int` for numbers, dates and times, and no blanks, so a term's use
//! tells which it is.

use graybox_core::expr::{
    CalendarFunction, Case, Constant, Expr, Program, Type, TypeError, Typing,
};
use graybox_core::{Input, Kind, Relation};

/// Values that have one type, since they are compared or are alternatives.
#[derive(Default)]
struct Group {
    /// Inputs by their position, and after them steps.
    variables: Vec<usize>,
    keys: Vec<i64>,
    /// The type of a function's result among them.
    known: Option<Type>,
    /// What a function that takes them suggests.
    suggested: Option<Type>,
}

impl Group {
    fn of<'e>(values: impl IntoIterator<Item = &'e Expr>, inputs: usize) -> Self {
        let mut group = Self::default();
        let mut pending = Vec::from_iter(values);
        while let Some(value) = pending.pop() {
            match value {
                Expr::Input(input) => group.variables.push(*input),
                Expr::Step(step) => group.variables.push(inputs + step),
                Expr::Constant(_) => group.keys.extend(as_key(value)),
                Expr::Min(parts) | Expr::Max(parts) => pending.extend(parts),
                Expr::If { .. } => pending.extend(&value.parts()[1..]),
                Expr::Lookup(lookup) => pending.extend(&lookup.cells),
                Expr::Calendar(CalendarFunction::Time, _) => group.known = Some(Type::Clock),
                Expr::Calendar(function, _) if gives_date(*function) => {
                    group.known = Some(Type::Date)
                }
                _ => {}
            }
        }
        group
    }

    fn absorb(&mut self, other: Self) {
        self.variables.extend(other.variables);
        self.keys.extend(other.keys);
        self.known = self.known.or(other.known);
        self.suggested = match (self.suggested, other.suggested) {
            (Some(Type::Timestamp), _) | (_, None) => self.suggested,
            _ => other.suggested,
        };
    }

    /// Its type, if it holds dates or times. A constant says more than a function's use.
    fn moment_type(&self) -> Option<Type> {
        let written = self
            .keys
            .first()
            .map(|&key| Constant::Moment(key).type_of());
        self.known
            .or(self.suggested.and(written))
            .or(self.suggested)
    }
}

fn groups(program: &Program, inputs: usize) -> Vec<Group> {
    let mut groups = vec![Group::of([&program.result], inputs)];
    for (step, definition) in program.steps.iter().enumerate() {
        groups.push(Group::of([&Expr::Step(step), &definition.value], inputs));
    }
    for node in program.nodes() {
        match node {
            Expr::Compare { .. } | Expr::IsBlank(_) => groups.push(Group::of(node.parts(), inputs)),
            Expr::Lookup(lookup) => {
                for axis in lookup.axes() {
                    let limits = axis.cases.iter().flat_map(Case::constants).cloned();
                    let limits = Vec::from_iter(limits.map(Expr::Constant));
                    groups.push(Group::of(limits.iter().chain([&axis.key]), inputs));
                }
            }
            Expr::Calendar(function, arguments) => {
                for moment in arguments.iter().take(moment_count(*function)) {
                    let mut group = Group::of([moment], inputs);
                    let is_fine = needs_time(*function);
                    group.suggested = Some(if is_fine { Type::Timestamp } else { Type::Date });
                    if moment_count(*function) == 1 {
                        group.known = Some(Type::Date);
                    }
                    groups.push(group);
                }
            }
            _ => {}
        }
    }
    groups
}

/// For each input and then each step, its type if it is a date or a time.
fn moment_types(program: &Program, inputs: &[Input]) -> Vec<Option<Type>> {
    // Each variable starts in a class of its own, which has the same position.
    let count = inputs.len() + program.steps.len();
    let mut class_of = Vec::from_iter(0..count);
    let mut classes = Vec::from_iter((0..count).map(|_| Group::default()));
    for (variable, class) in classes.iter_mut().enumerate() {
        let declared = inputs.get(variable).map(|input| Type::from(input.kind));
        class.variables.push(variable);
        class.known = declared.filter(|of| of.is_moment());
    }
    for mut group in groups(program, inputs.len()) {
        let variables = std::mem::take(&mut group.variables);
        let members = variables.iter().map(|&variable| class_of[variable]);
        let Some(largest) = members.max_by_key(|&class| classes[class].variables.len()) else {
            continue;
        };
        for variable in variables {
            if class_of[variable] != largest {
                let other = std::mem::take(&mut classes[class_of[variable]]);
                other
                    .variables
                    .iter()
                    .for_each(|&moved| class_of[moved] = largest);
                classes[largest].absorb(other);
            }
        }
        classes[largest].absorb(group);
    }

    // A time of day can only be subtracted from another.
    for node in program.nodes() {
        if let Expr::Calendar(function, ends) = node
            && needs_time(*function)
        {
            let ends = Group::of(ends, inputs.len());
            let is_clock = |end: &usize| classes[class_of[*end]].moment_type() == Some(Type::Clock);
            if ends.known == Some(Type::Clock) || ends.variables.iter().any(is_clock) {
                for end in ends.variables {
                    classes[class_of[end]].known = Some(Type::Clock);
                }
            }
        }
    }
    class_of
        .iter()
        .map(|&class| classes[class].moment_type())
        .collect()
}

/// Gives the inputs and steps that stand for dates and times their types, and marks the inputs that have blanks.
pub(super) fn infer_kinds(program: &mut Program, inputs: &mut [Input]) {
    let types = moment_types(program, inputs);
    for (step, of) in program.steps.iter_mut().zip(&types[inputs.len()..]) {
        if of.is_some() {
            make_moment(&mut step.value);
        }
    }
    for (input, of) in inputs.iter_mut().zip(types) {
        if let (Kind::Int, Some(of)) = (input.kind, of) {
            input.kind = of.into();
        }
    }
    for node in program.nodes() {
        if let Expr::IsBlank(value) = node
            && let Expr::Input(input) = **value
        {
            inputs[input].has_blanks = true;
        }
    }
}

fn gives_date(function: CalendarFunction) -> bool {
    use CalendarFunction::*;
    matches!(
        function,
        Date | EndOfMonth | AddDays | AddMonths | AddBusinessDays
    )
}

fn needs_time(function: CalendarFunction) -> bool {
    use CalendarFunction::*;
    matches!(function, Hour | Time | Minutes | Seconds)
}

/// How many of its first arguments are dates or times.
fn moment_count(function: CalendarFunction) -> usize {
    use CalendarFunction::*;
    match function {
        AddDays | AddMonths | AddBusinessDays => 1,
        _ => 2,
    }
}

fn as_key(expr: &Expr) -> Option<i64> {
    expr.as_number()?.as_int()?.try_into().ok()
}

/// Makes the program well formed over `inputs`, and drops the guards that its tests imply.
pub(super) fn settle(program: &mut Program, inputs: &[Input]) -> Result<(), TypeError> {
    let mut typing = Typing::new(inputs);
    let steps = program.steps.iter_mut().map(|step| &mut step.value);
    for root in steps.chain([&mut program.result]) {
        root.rewrite(&mut |node| {
            settle_node(node, &typing);
            drop_guards(node);
        });
        typing.add_step(root)?;
    }
    Ok(())
}

fn settle_node(node: &mut Expr, typing: &Typing<'_>) {
    let is_moment = |expr: &Expr| typing.type_of(expr).is_ok_and(Type::is_moment);
    match node {
        Expr::Calendar(function, arguments) => {
            let moments = arguments.iter_mut().take(moment_count(*function));
            moments.for_each(make_moment);
        }
        Expr::Compare {
            left,
            relation: relation @ (Relation::Eq | Relation::Ne),
            right,
        } if typing.type_of(left) == Ok(Type::Truth) => {
            let count = Expr::Count(vec![*left.clone(), *right.clone()]);
            *node = Expr::compare(count, relation.negated(), Expr::number(1));
        }
        Expr::Compare { .. } | Expr::Min(_) | Expr::Max(_) | Expr::If { .. } => {
            let has_moment = node.parts().into_iter().any(is_moment);
            if has_moment {
                node.parts_mut().into_iter().for_each(make_moment);
            }
        }
        Expr::Lookup(lookup) => {
            if lookup.cells.iter().any(is_moment) {
                lookup.cells.iter_mut().for_each(make_moment);
            }
            let axes = [&mut lookup.rows].into_iter().chain(&mut lookup.columns);
            for axis in axes.filter(|axis| is_moment(&axis.key)) {
                let constants = axis.cases.iter_mut().flat_map(Case::constants_mut);
                constants.for_each(make_key);
            }
        }
        _ => {}
    }
}

/// Reads the integers that an expression may give as keys.
fn make_moment(expr: &mut Expr) {
    match expr {
        Expr::Constant(constant) => make_key(constant),
        Expr::Min(parts) | Expr::Max(parts) => parts.iter_mut().for_each(make_moment),
        Expr::If { .. } => expr.parts_mut().into_iter().for_each(make_moment),
        Expr::Lookup(lookup) => lookup.cells.iter_mut().for_each(make_moment),
        _ => {}
    }
}

fn make_key(constant: &mut Constant) {
    if let Some(key) = as_key(&Expr::Constant(constant.clone())) {
        *constant = Constant::Moment(key);
    }
}

/// `x is not blank && x > 3` is `x > 3`.
fn drop_guards(node: &mut Expr) {
    let Expr::All(parts) = node else {
        return;
    };
    let tests = parts.iter().filter(|part| part.is_strict_test());
    let implied = Vec::from_iter(tests.flat_map(Expr::inputs));
    let is_implied = |part: &Expr| match part {
        Expr::Not(test) => match test.as_ref() {
            Expr::IsBlank(value) => matches!(**value, Expr::Input(at) if implied.contains(&at)),
            _ => false,
        },
        _ => false,
    };
    parts.retain(|part| !is_implied(part));
    *node = Expr::all(std::mem::take(parts));
}
