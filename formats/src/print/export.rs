//! What the exports to programming languages share: names, remarks and helper functions.

use graybox_core::{Body, Formula, Input, Kind, Predicate, Qualifier, Rule};

use super::arithmetic::is_fractional;
use super::infix::Infix;
use super::names::{ascii_identifier, distinct, is_among};
use super::range::rule_range;
use super::syntax::Syntax;
use super::{ExportError, c, is_real, ocaml, python, rust, sql};
use crate::DateStyle;

/// A language that formulas can be exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Language {
    Rust,
    C,
    Python,
    Ocaml,
    Sql,
}

impl Language {
    /// The width of its integers; `None` where they are unbounded.
    pub fn integer_bits(self) -> Option<u32> {
        match self {
            Self::Rust | Self::C | Self::Sql => Some(64),
            Self::Ocaml => Some(63),
            Self::Python => None,
        }
    }
}

/// A source file with one function for each predicate. A date is passed as text, in the style that `dates` gives
/// for its position, or else as `2024-01-31`.
pub fn export(
    language: Language,
    predicates: &[Predicate],
    formulas: &[Formula],
    dates: &[Option<DateStyle>],
) -> Result<String, ExportError> {
    let rule = |(predicate, formula)| {
        let mut rule = Rule::of(predicate, formula);
        for (input, style) in rule.schema.inputs.iter_mut().zip(dates) {
            input.kind = style.map_or(input.kind, Kind::Date);
        }
        rule
    };
    export_rules(
        language,
        &predicates
            .iter()
            .zip(formulas)
            .map(rule)
            .collect::<Vec<_>>(),
    )
}

/// A source file with one function for each rule; in SQL, one expression.
pub fn export_rules(language: Language, rules: &[Rule]) -> Result<String, ExportError> {
    let caveats = rules
        .iter()
        .map(|rule| caveats(rule, language))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(match language {
        Language::Rust => source::<rust::Rust>(rules, caveats),
        Language::C => source::<c::C>(rules, caveats),
        Language::Python => source::<python::Python>(rules, caveats),
        Language::Ocaml => source::<ocaml::Ocaml>(rules, caveats),
        Language::Sql => sql::expressions(rules),
    })
}

/// The names of the helper functions, in every language.
const HELPERS: &str = "date_key floor_mod clock_key day_number second_number weekday_of month_of";

pub(super) struct Parameter<'a> {
    pub(super) name: &'a str,
    pub(super) input: &'a Input,
    pub(super) is_used: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Returns {
    Bool,
    Class,
    Int,
    Real,
}

/// One function, ready to be laid out.
pub(super) struct Function<'a> {
    pub(super) name: &'a str,
    pub(super) params: Vec<Parameter<'a>>,
    pub(super) returns: Returns,
    /// Lines of a comment. Users' text in them is a string literal of the language.
    remarks: Vec<String>,
    /// (condition, value) for each early return.
    cases: Vec<(String, String)>,
    /// What it returns otherwise: one line, or one for each clause.
    pub(super) body: Vec<String>,
}

impl Function<'_> {
    /// The parameters between parentheses: on one line if they are few, else a line each.
    pub(super) fn parameter_list(
        &self,
        declare: impl Fn(&Parameter<'_>) -> String,
        last_comma: &str,
    ) -> String {
        let params: Vec<String> = self.params.iter().map(declare).collect();
        match params.join(", ") {
            line if self.name.len() + line.len() <= 80 => format!("({line})"),
            _ => format!("(\n    {}{last_comma}\n)", params.join(",\n    ")),
        }
    }

    pub(super) fn comment(&self, open: &str, close: &str) -> String {
        self.remarks
            .iter()
            .map(|remark| format!("{open} {remark}{close}\n"))
            .collect()
    }

    pub(super) fn cases(&self, write: impl Fn(&str, &str) -> String) -> String {
        self.cases
            .iter()
            .map(|(condition, value)| write(condition, value))
            .collect()
    }
}

/// The parts of a language that lie outside expressions.
pub(super) trait Target: Syntax + Sized {
    /// Keywords, and the library's names that the output needs.
    const RESERVED: &'static str;
    /// The names that only a numeric rule needs.
    const BUILTINS: &'static str = "";
    /// What stands at the top of every file.
    const PRELUDE: &'static str = "";
    /// (texts that show a need for it, source). Each may need those before it.
    const HELPERS: &'static [(&'static [&'static str], &'static str)];
    /// How to pass a blank, where the types don't say it all.
    const BLANKS: Option<&'static str> = None;
    const BETWEEN: &'static str = "\n";

    fn spell(name: &str) -> String {
        ascii_identifier(name)
    }

    /// Whether a function, though not a parameter, must avoid this name.
    fn is_global(_name: &str) -> bool {
        false
    }

    fn function(function: &Function<'_>) -> String;
}

fn source<T: Target>(rules: &[Rule], caveats: Vec<Vec<String>>) -> String {
    let has_numbers = rules
        .iter()
        .any(|rule| matches!(rule.body, Body::Number(_)));
    let has_helpers = rules.iter().any(|rule| {
        rule.used()
            .iter()
            .zip(&rule.schema.inputs)
            .any(needs_helpers)
    });
    let reserved = |name: &str| {
        is_among(name, T::RESERVED)
            || is_among(
                name,
                if has_helpers {
                    HELPERS
                } else {
                    "date_key floor_mod"
                },
            )
            || has_numbers && is_among(name, T::BUILTINS)
    };
    let wanted = rules.iter().map(|rule| rule.schema.name.as_str());
    let names = distinct(wanted, "pred", T::spell, |name| {
        reserved(name) || T::is_global(name)
    });
    let written = rules.iter().zip(&names).zip(caveats);
    let mut parts: Vec<String> = written
        .map(|((rule, name), remarks)| function::<T>(&rule.guarded(), name, remarks, &reserved))
        .collect();
    for (signs, helper) in T::HELPERS.iter().rev() {
        if parts
            .iter()
            .any(|part| signs.iter().any(|sign| calls(part, sign)))
        {
            parts.insert(0, (*helper).into());
        }
    }
    parts.splice(0..0, (!T::PRELUDE.is_empty()).then(|| T::PRELUDE.into()));
    parts.join(T::BETWEEN)
}

fn needs_helpers((is_used, input): (&bool, &Input)) -> bool {
    *is_used && matches!(input.kind, Kind::Date(_) | Kind::Clock)
}

/// Whether `sign` occurs in `source` other than as the end of a longer name.
fn calls(source: &str, sign: &str) -> bool {
    source
        .match_indices(sign)
        .any(|(at, _)| !source[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_'))
}

fn function<T: Target>(
    rule: &Rule,
    name: &str,
    mut remarks: Vec<String>,
    reserved: &dyn Fn(&str) -> bool,
) -> String {
    let Rule { schema, body } = rule;
    let originals = schema.inputs.iter().map(|input| input.name.as_str());
    let names = distinct(originals.clone(), "x", T::spell, reserved);
    let params = names.iter().zip(&schema.inputs).zip(rule.used());
    let params: Vec<Parameter<'_>> = params
        .map(|((name, input), is_used)| Parameter {
            name,
            input,
            is_used,
        })
        .collect();
    let takes_blanks = params
        .iter()
        .any(|param| param.is_used && param.input.has_blanks);
    remarks.extend(T::BLANKS.filter(|_| takes_blanks).map(String::from));
    let letters = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let renamed = [(schema.name.as_str(), name)]
        .into_iter()
        .chain(originals.zip(names.iter().map(String::as_str)));
    let renamed = renamed.filter(|(old, new)| letters(old) != letters(new));
    remarks.extend(renamed.map(|(old, new)| format!("`{new}` stands for {}.", T::string(old))));

    let infix = Infix::<T>::new(schema, &names);
    let (cases, last) = infix.cases(body);
    let (returns, body) = match body {
        Body::Truth(formula) => (Returns::Bool, infix.lines(formula, 11)),
        Body::Classes { .. } => (Returns::Class, vec![last]),
        Body::Number(function) if is_fractional(schema, function) => (Returns::Real, vec![last]),
        Body::Number(_) => (Returns::Int, vec![last]),
    };
    T::function(&Function {
        name,
        params,
        returns,
        remarks,
        cases,
        body,
    })
}

/// Where the function may differ from the rule.
fn caveats(rule: &Rule, language: Language) -> Result<Vec<String>, ExportError> {
    let range = language
        .integer_bits()
        .map(|bits| rule_range(rule, bits))
        .transpose()?
        .flatten();
    let overflow = range.map(|limit| {
        format!("Nothing overflows while each integer lies within -{limit}..={limit}.")
    });
    let predicate = rule.schema.predicate();
    let rounds = |qualifier: &Qualifier| {
        matches!(qualifier, Qualifier::Compare(c) if is_real(&predicate, c))
            && qualifier.args().len() > 1
    };
    let rounding = rule.body.qualifiers().into_iter().any(rounds);
    let rounding = rounding
        .then(|| "A point within rounding error of a boundary may fall on either side.".into());
    Ok(overflow.into_iter().chain(rounding).collect())
}
