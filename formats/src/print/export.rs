//! What the exports to programming languages share: names, remarks and the treatment of dates.

use graybox_core::{Formula, Int, Predicate, Qualifier, Sort};

use super::infix::{Infix, Syntax};
use super::names::{ascii_identifier, distinct, is_among};
use super::{ExportError, c, exact_range, is_real, ocaml, python, rust, text};
use crate::DateStyle;

/// A language that formulas can be exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Language {
    Rust,
    C,
    Python,
    Ocaml,
}

impl Language {
    /// The width of its integers; `None` where they are unbounded.
    pub fn integer_bits(self) -> Option<u32> {
        match self {
            Self::Rust | Self::C => Some(64),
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
    let job = Job { bits: language.integer_bits(), predicates, formulas, dates: Dates(dates) };
    match language {
        Language::Rust => job.write(rust::Rust(job.dates)),
        Language::C => job.write(c::C(job.dates)),
        Language::Python => job.write(python::Python(job.dates)),
        Language::Ocaml => job.write(ocaml::Ocaml(job.dates)),
    }
}

/// The names of the helper functions, in every language.
const HELPERS: &str = "date_key floor_mod";

/// How each parameter writes its dates.
#[derive(Clone, Copy)]
pub(super) struct Dates<'a>(pub(super) &'a [Option<DateStyle>]);

impl Dates<'_> {
    /// The arguments of `date_key` after the text: where the year, month and day stand, and how many fields
    /// count. `None` where the texts can be compared as they are.
    pub(super) fn key_arguments(self, arg: usize, separator: &str) -> Option<String> {
        let style = self.0.get(arg).copied().flatten().filter(|style| !style.iso)?;
        let [year, month, day] = style.order.positions();
        Some([year, month, day, if style.timed { 6 } else { 3 }].map(|n| n.to_string()).join(separator))
    }

    /// [`Syntax::dates`] for a language that compares strings with its operators and calls as C does.
    pub(super) fn operands(self, arg: usize, name: &str, date: &Int) -> (String, String) {
        match self.key_arguments(arg, ", ") {
            Some(arguments) => (format!("date_key({name}, {arguments})"), date.to_string()),
            None => (name.into(), format!("\"{}\"", text::date(date))),
        }
    }
}

/// One function, ready to be laid out.
pub(super) struct Function<'a> {
    pub(super) name: &'a str,
    /// (name, sort, whether the formula uses it).
    pub(super) params: Vec<(&'a str, Sort, bool)>,
    /// Lines of a comment. Users' text in them is a string literal of the language.
    pub(super) remarks: Vec<String>,
    /// One line, or one for each clause.
    pub(super) body: Vec<String>,
}

impl Function<'_> {
    /// The parameters between parentheses: on one line if they are few, else a line each.
    pub(super) fn parameter_list(&self, declare: impl Fn(&str, Sort) -> String, last_comma: &str) -> String {
        let params: Vec<String> = self.params.iter().map(|&(name, sort, _)| declare(name, sort)).collect();
        match params.join(", ") {
            line if self.name.len() + line.len() <= 80 => format!("({line})"),
            _ => format!("(\n    {}{last_comma}\n)", params.join(",\n    ")),
        }
    }

    pub(super) fn comment(&self, open: &str, close: &str) -> String {
        self.remarks.iter().map(|remark| format!("{open} {remark}{close}\n")).collect()
    }
}

/// The parts of a language that lie outside expressions.
pub(super) trait Target: Syntax + Copy {
    /// Keywords, and the library's names that the output needs.
    const RESERVED: &'static str;
    /// What stands at the top of every file.
    const PRELUDE: &'static str = "";
    /// (text that shows a need for it, source).
    const HELPERS: &'static [(&'static str, &'static str)];
    const BETWEEN: &'static str = "\n";

    fn spell(name: &str) -> String {
        ascii_identifier(name)
    }

    /// Whether a function, though not a parameter, must avoid this name.
    fn is_global(_name: &str) -> bool {
        false
    }

    fn string(text: &str) -> String;

    fn function(function: &Function<'_>) -> String;
}

struct Job<'a> {
    bits: Option<u32>,
    predicates: &'a [Predicate],
    formulas: &'a [Formula],
    dates: Dates<'a>,
}

impl Job<'_> {
    fn write<T: Target>(&self, target: T) -> Result<String, ExportError> {
        let reserved = |name: &str| is_among(name, T::RESERVED) || is_among(name, HELPERS);
        let wanted = self.predicates.iter().map(|predicate| predicate.name.as_str());
        let names = distinct(wanted, "pred", T::spell, |name| reserved(name) || T::is_global(name));
        let mut functions = Vec::new();
        for ((predicate, formula), name) in self.predicates.iter().zip(self.formulas).zip(&names) {
            let names =
                distinct(predicate.params.iter().map(|param| param.name.as_str()), "x", T::spell, reserved);
            let mut used = vec![false; names.len()];
            formula.qualifiers().into_iter().flat_map(Qualifier::args).for_each(|arg| used[arg] = true);
            let mut remarks = self.caveats(predicate, formula)?;
            let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            let originals =
                [&predicate.name].into_iter().chain(predicate.params.iter().map(|param| &param.name));
            let renamed = originals
                .zip([name].into_iter().chain(&names))
                .filter(|(old, new)| letters(old) != letters(new));
            remarks.extend(renamed.map(|(old, new)| format!("`{new}` stands for {}.", T::string(old))));
            let params = names.iter().zip(&predicate.params).zip(used);
            functions.push(T::function(&Function {
                name,
                params: params.map(|((name, param), used)| (name.as_str(), param.sort, used)).collect(),
                remarks,
                body: Infix { syntax: target, predicate, names: &names }.lines(formula, 11),
            }));
        }
        let needed =
            T::HELPERS.iter().filter(|(sign, _)| functions.iter().any(|function| function.contains(sign)));
        let mut parts: Vec<&str> =
            [T::PRELUDE].into_iter().chain(needed.map(|(_, source)| *source)).collect();
        parts.retain(|part| !part.is_empty());
        parts.extend(functions.iter().map(String::as_str));
        Ok(parts.join(T::BETWEEN))
    }

    /// Where the function may differ from the formula.
    fn caveats(&self, predicate: &Predicate, formula: &Formula) -> Result<Vec<String>, ExportError> {
        let range = self.bits.map(|bits| exact_range(predicate, formula, bits)).transpose()?.flatten();
        let overflow = range
            .map(|limit| format!("Nothing overflows while each integer lies within -{limit}..={limit}."));
        let rounds = |qualifier: &Qualifier| matches!(qualifier, Qualifier::Compare(c) if is_real(predicate, c) && qualifier.args().len() > 1);
        let rounding = formula.qualifiers().into_iter().any(rounds);
        let rounding =
            rounding.then(|| "A point within rounding error of a boundary may fall on either side.".into());
        Ok(overflow.into_iter().chain(rounding).collect())
    }
}
