//! A source file: its functions, their names, and the helpers that they need.

use std::collections::BTreeSet;

use graybox_core::expr::Program;
use graybox_core::{Input, Kind, Schema};

use super::writer::{Argument, Demands, Writer, gives};
use super::{Function, Numeric, Parameter, Repr, Returns, Syntax, outcome};
use crate::export::lower::lower;
use crate::export::remarks::{Remarks, digits, shown, used};
use crate::export::routine::Routine;
use crate::export::term::Lowered;
use crate::export::{Export, ExportError};
use crate::print::names::{distinct, is_among};

/// Names that a function or a parameter never gets, and those that it does not get in a file with dates. Callers
/// depend on the names that are left, so these lists neither grow nor shrink.
const ALWAYS_TAKEN: &str = "date_key floor_mod";
const TAKEN_BY_DATES: &str = "clock_key day_number second_number weekday_of month_of";

struct Rule<'a> {
    schema: &'a Schema,
    lowered: Lowered,
}

/// A file with one function for each rule.
#[expect(private_bounds, reason = "only this module's languages are passed")]
pub(in crate::export) fn source(
    syntax: &impl Syntax,
    rules: &[(&Schema, &Program)],
) -> Result<Export, ExportError> {
    let mut lowered_rules = Vec::new();
    for (schema, program) in rules {
        let lowered = lower(&schema.inputs, program, false)?;
        lowered_rules.push(Rule { schema, lowered });
    }
    let rules = lowered_rules;

    // A draft shows which names the code itself needs. The users' names then keep clear of those.
    let mut library = Library::new(syntax);
    for rule in &rules {
        let (_, demands) = function(syntax, rule, String::new(), &|_| false);
        library.supply(demands);
    }
    let helper_names = library.helper_names();
    let fixed_names = fixed_names(syntax, &rules);
    let is_taken = |name: &str| is_among(name, &fixed_names) || library.mentioned.contains(name);
    let is_global =
        |name: &str| is_taken(name) || helper_names.contains(name) || syntax.is_global(name);
    let wanted = rules.iter().map(|rule| rule.schema.name.as_str());
    let names = distinct(wanted, "pred", |name| syntax.spell(name), is_global);

    let mut parts = library.parts();
    let mut warnings = Vec::new();
    for (rule, name) in rules.iter().zip(names) {
        let (mut function, demands) = function(syntax, rule, name, &is_taken);
        let remarks = remarks(syntax, rule, &function, &demands)?;
        function.comments = remarks.comments;
        warnings.extend(remarks.warnings);
        parts.push(syntax.function(&function));
    }
    let code = syntax.file(&parts);
    Ok(Export { code, warnings })
}

/// The result of a rule without steps, over the inputs' own names.
#[expect(private_bounds, reason = "only this module's languages are passed")]
pub(in crate::export) fn expression(
    syntax: &impl Syntax,
    inputs: &[Input],
    lowered: &Lowered,
) -> String {
    let names = inputs.iter().map(|input| input.name.clone());
    let arguments = arguments(inputs, lowered, names.collect());
    Writer::new(syntax, &arguments).code(&lowered.result).text
}

fn fixed_names(syntax: &dyn Syntax, rules: &[Rule<'_>]) -> String {
    let has_dates = |rule: &Rule<'_>| {
        let mut inputs = used(&rule.schema.inputs, &rule.lowered);
        inputs.any(|(_, input)| matches!(input.kind, Kind::Date(_) | Kind::Clock))
    };
    let reserved = syntax.reserved();
    let mut lists = vec![reserved.everywhere, ALWAYS_TAKEN];
    if rules.iter().any(has_dates) {
        lists.push(TAKEN_BY_DATES);
    }
    if rules.iter().any(|rule| rule.lowered.gives.is_number()) {
        lists.push(reserved.with_numbers);
    }
    lists.join(" ")
}

fn arguments(inputs: &[Input], lowered: &Lowered, names: Vec<String>) -> Vec<Argument> {
    let argument = |((input, takes_blanks), name): ((&Input, &bool), String)| Argument {
        name,
        kind: Some(input.kind),
        repr: match input.kind {
            Kind::Int => Repr::Number(Numeric::Whole),
            Kind::Real => Repr::Number(Numeric::Float),
            Kind::Bool => Repr::Truth,
            Kind::Text | Kind::Date(_) | Kind::Clock => Repr::Text,
        },
        takes_blanks: *takes_blanks,
        digits: digits(input).whole + digits(input).places,
    };
    let inputs = inputs.iter().zip(&lowered.takes_blanks);
    inputs.zip(names).map(argument).collect()
}

fn parameter(argument: &Argument, is_used: bool) -> Parameter {
    Parameter {
        name: argument.name.clone(),
        repr: argument.repr,
        takes_blanks: argument.takes_blanks,
        is_used,
    }
}

/// A rule's function, as yet without comments.
fn function(
    syntax: &dyn Syntax,
    rule: &Rule<'_>,
    name: String,
    is_taken: &dyn Fn(&str) -> bool,
) -> (Function, Demands) {
    let Rule { schema, lowered } = rule;
    let spell = |name: &str| syntax.spell(name);
    let wanted = schema.inputs.iter().map(|input| input.name.as_str());
    let parameter_names = distinct(wanted, "x", spell, is_taken);
    let wanted = lowered
        .steps
        .iter()
        .flatten()
        .map(|step| step.name.as_str());
    let is_taken = |name: &str| is_taken(name) || parameter_names.iter().any(|taken| taken == name);
    let mut step_names = distinct(wanted, "step", spell, is_taken).into_iter();

    let arguments = arguments(&schema.inputs, lowered, parameter_names);
    let mut writer = Writer::new(syntax, &arguments);
    let mut steps = Vec::new();
    for step in &lowered.steps {
        match step {
            Some(step) => steps.push(writer.step(step, step_names.next().unwrap_or_default())),
            None => writer.skip_step(),
        }
    }
    let returns = outcome::returns(&schema.inputs, lowered);
    let parameters = arguments.iter().zip(&lowered.is_used);
    let function = Function {
        name,
        is_helper: false,
        comments: Vec::new(),
        parameters: parameters
            .map(|(argument, is_used)| parameter(argument, *is_used))
            .collect(),
        returns,
        is_partial: lowered.guard.is_some(),
        steps,
        body: writer.result(lowered.guard.as_ref(), &lowered.result, returns),
    };
    (function, writer.demands)
}

fn remarks(
    syntax: &dyn Syntax,
    rule: &Rule<'_>,
    function: &Function,
    demands: &Demands,
) -> Result<Remarks, ExportError> {
    let Rule { schema, lowered } = rule;
    let inputs = || used(&schema.inputs, lowered).map(|(_, input)| input);
    let mut remarks = Remarks::default();
    if let Some(bits) = syntax.integer_bits() {
        let rule = schema.name.clone();
        let limit = demands.growth.safe_digits(bits);
        let limit = limit.ok_or(ExportError::TooWide { rule, bits })?;
        if demands.growth.varies() {
            remarks.comment(format!(
                "nothing overflows while each integer lies within -10^{limit}..10^{limit}"
            ));
        }
        let is_large = |input: &Input| {
            input.kind == Kind::Int && input.digits.is_some_and(|seen| seen.whole > limit)
        };
        if inputs().any(is_large) {
            remarks.warnings.push(format!(
                "the data of {} goes beyond 10^{limit}, where the code's integers may overflow",
                shown(&schema.name)
            ));
        }
    }
    if let Some(limit) = syntax
        .fraction_digits()
        .filter(|limit| demands.fraction_digits > *limit)
    {
        remarks.warn(format!(
            "the arithmetic of {} may need more than {limit} digits, where floating point takes over",
            shown(&schema.name)
        ));
    }
    if demands.rounds_a_constant {
        remarks.warn(format!(
            "a constant of {} has more digits than floating point",
            shown(&schema.name)
        ));
    }
    for input in inputs() {
        remarks.on_notation(input);
        if input.kind == Kind::Real {
            remarks.on_float(input);
        }
    }
    let takes_blanks = function
        .parameters
        .iter()
        .any(|p| p.is_used && p.takes_blanks);
    if let Some(blanks) = syntax
        .blanks()
        .filter(|_| takes_blanks || function.is_partial)
    {
        remarks.comment(blanks);
    }

    let letters = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let originals = [&schema.name]
        .into_iter()
        .chain(schema.inputs.iter().map(|input| &input.name));
    let spelled = [&function.name]
        .into_iter()
        .chain(function.parameters.iter().map(|p| &p.name));
    for (original, name) in originals.zip(spelled) {
        if letters(original) != letters(name) {
            remarks.comment(format!("`{name}` stands for {}", shown(original)));
        }
    }
    Ok(remarks)
}

/// What stands above the rules' functions.
struct Library<'a> {
    syntax: &'a dyn Syntax,
    /// The names that the rules' functions and the routines mention.
    mentioned: BTreeSet<String>,
    /// Each with its source, and after those that it calls.
    routines: Vec<(Routine, String)>,
}

impl<'a> Library<'a> {
    fn new(syntax: &'a dyn Syntax) -> Self {
        Self {
            syntax,
            mentioned: BTreeSet::new(),
            routines: Vec::new(),
        }
    }

    fn supply(&mut self, demands: Demands) {
        self.mentioned.extend(demands.names);
        for routine in demands.routines {
            if self.routines.iter().all(|(known, _)| *known != routine) {
                let (function, demands) = self.define(routine);
                self.supply(demands);
                self.routines
                    .push((routine, self.syntax.function(&function)));
            }
        }
    }

    fn define(&self, routine: Routine) -> (Function, Demands) {
        let definition = routine.definition();
        let numeric = if routine.takes_fractions() {
            Numeric::Exact
        } else {
            Numeric::Whole
        };
        let argument = |name: &&str| Argument {
            name: (*name).into(),
            kind: None,
            repr: Repr::Number(numeric),
            takes_blanks: false,
            digits: 0,
        };
        let arguments = Vec::from_iter(definition.parameters.iter().map(argument));
        let mut writer = Writer::new(self.syntax, &arguments);
        let steps = definition
            .steps
            .iter()
            .map(|step| writer.step(step, step.name.clone()));
        let steps = steps.collect();
        let returns = Returns::Value(gives(routine));
        let about = Some(definition.about).filter(|about| !about.is_empty());
        let function = Function {
            name: definition.name.into(),
            is_helper: true,
            comments: about.map(String::from).into_iter().collect(),
            parameters: arguments
                .iter()
                .map(|argument| parameter(argument, true))
                .collect(),
            returns,
            is_partial: false,
            steps,
            body: writer.result(None, &definition.result, returns),
        };
        (function, writer.demands)
    }

    /// All names that are mentioned, by the code or by the helpers that it needs.
    fn helper_names(&self) -> BTreeSet<&str> {
        let mut names: BTreeSet<&str> = self.mentioned.iter().map(String::as_str).collect();
        for helper in self.syntax.helpers().iter().rev() {
            if helper
                .names
                .split_whitespace()
                .any(|name| names.contains(name))
            {
                names.extend(helper.needs.split_whitespace());
            }
        }
        names
    }

    fn parts(&self) -> Vec<String> {
        let names = self.helper_names();
        let helpers = self.syntax.helpers().iter();
        let needed = helpers.filter(|helper| {
            helper
                .names
                .split_whitespace()
                .any(|name| names.contains(name))
        });
        let routines = self.routines.iter().map(|(_, source)| source.clone());
        needed
            .map(|helper| helper.source.into())
            .chain(routines)
            .collect()
    }
}
