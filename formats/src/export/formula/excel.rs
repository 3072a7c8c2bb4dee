//! One spreadsheet formula, for the second row of a sheet that is laid out as the table is.
//!
//! Inside it a date is the sheet's count of days, and a time is a whole number of seconds.

use graybox_core::calendar::split;
use graybox_core::expr::{Constant, Place, Type};
use graybox_core::{Input, Kind, Notation};

use super::{Numbers, Op, Syntax};
use crate::export::ExportError;
use crate::export::remarks::{Remarks, shown, used};
use crate::export::routine::Primitive;
use crate::export::spelling::{Code, Level, Pattern, list};
use crate::export::term::{Connective, Extreme, Lowered};
use crate::export::tuning::MOST_NESTED_IFS;
use crate::print::names::{ascii_identifier, distinct, is_among};

/// Excel's limits, in characters.
const LONGEST_FORMULA: usize = 8192;
const LONGEST_STRING: usize = 255;

/// The functions that formulas call, and the words that look like references.
const RESERVED: &str = "abs and char date day edate eomonth exact false find if ifs int isnumber left len let max mid \
    min mod month not or right round sign true weekday year r c rc";

pub(in crate::export) struct Excel;

/// `A2`, `B2` and so on.
fn cell(input: &Input, position: usize) -> String {
    let mut letters = Vec::new();
    let mut rest = input.position.unwrap_or(position) + 1;
    while rest > 0 {
        letters.push(char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    letters.into_iter().rev().chain(['2']).collect()
}

fn call(name: &str, operands: &[Code]) -> Code {
    Code::atom(format!("{name}({})", list(operands, ", ")))
}

impl Syntax for Excel {
    fn numbers(&self) -> Numbers {
        Numbers::Floats
    }

    fn extremes_skip_blanks(&self) -> bool {
        false
    }

    fn columns(&self, inputs: &[Input], _: &Lowered) -> Result<Vec<Code>, ExportError> {
        let cells = inputs
            .iter()
            .enumerate()
            .map(|(position, input)| cell(input, position));
        Ok(cells.map(Code::atom).collect())
    }

    /// A sheet holds 15% as 0.15, and a duration in days.
    fn cell_factor(&self, input: &Input) -> i64 {
        match input
            .notation
            .as_ref()
            .map(|notation| notation.unit.as_str())
        {
            Some(Notation::PERCENT) => 100,
            Some(Notation::ELAPSED) => 86_400,
            _ => 1,
        }
    }

    fn step_names(&self, wanted: &[String]) -> Option<Vec<String>> {
        let spell = |name: &str| ascii_identifier(name).to_lowercase();
        // `tax1` and `r1c` are references.
        let is_reference =
            |name: &str| name.contains(|c: char| c.is_ascii_digit()) && !name.contains('_');
        let spell = |name: &str| {
            Some(spell(name))
                .filter(|name| !name.is_empty())
                .unwrap_or("step".into())
        };
        let is_reserved = |name: &str| is_reference(name) || is_among(name, RESERVED);
        Some(distinct(
            wanted.iter().map(String::as_str),
            "step",
            spell,
            is_reserved,
        ))
    }

    fn string(&self, text: &str) -> Code {
        let mut pieces = Vec::new();
        for piece in text.split_inclusive(|c: char| c.is_ascii_control()) {
            let plain = piece.trim_end_matches(|c: char| c.is_ascii_control());
            // A character may count twice.
            for chunk in Vec::from_iter(plain.chars()).chunks(LONGEST_STRING / 2) {
                pieces.push(format!(
                    "\"{}\"",
                    String::from_iter(chunk).replace('"', "\"\"")
                ));
            }
            pieces.extend(
                piece[plain.len()..]
                    .bytes()
                    .map(|byte| format!("CHAR({byte})")),
            );
        }
        match pieces.len() {
            0 => self.nothing(),
            1 => Code::atom(pieces.concat()),
            _ => Code::new(Level::Test, pieces.join(" & ")),
        }
    }

    fn moment(&self, key: i64) -> Code {
        let (date, time) = split(key);
        let date = format!(
            "DATE({}, {}, {})",
            date / 10_000,
            date / 100 % 100,
            date % 100
        );
        let seconds = time / 10_000 * 3600 + time / 100 % 100 * 60 + time % 100;
        match Constant::Moment(key).type_of() {
            Type::Date => Code::atom(date),
            Type::Clock => Code::atom(seconds.to_string()),
            _ => Code::new(Level::Sum, format!("{date} * 86400 + {seconds}")),
        }
    }

    fn nothing(&self) -> Code {
        Code::atom("\"\"")
    }

    fn pattern(&self, op: Op) -> Pattern {
        match op {
            Op::Moment(Type::Date) | Op::Return(Type::Date) => Pattern::same(),
            Op::Moment(_) => Pattern::atom("ROUND($0 * 86400, 0)"),
            Op::Return(_) => Pattern::new(Level::Quotient, "*0 / 86400"),
            Op::Decimals(_) | Op::Widen(_) | Op::Letters | Op::Shorten | Op::Divisor { .. } => {
                Pattern::same()
            }
            Op::OrEmpty => Pattern::new(Level::Test, "$0 & \"\""),
            Op::Blank { is_blank: true } => Pattern::new(Level::Test, "$0 = \"\""),
            Op::Blank { is_blank: false } => Pattern::new(Level::Test, "$0 <> \"\""),
            Op::Abs => Pattern::call("ABS"),
            Op::Sign => Pattern::call("SIGN"),
            Op::Extreme(Extreme::Min) => Pattern::call("MIN"),
            Op::Extreme(Extreme::Max) => Pattern::call("MAX"),
            Op::Floor => Pattern::call("INT"),
            Op::Ceil => Pattern::new(Level::Sum, "-INT(-@0)"),
            Op::Nearest => Pattern::atom("ROUND($0, 0)"),
            Op::Settle(places) => Pattern::atom(format!("ROUND($0, {places})")),
            Op::Modulo | Op::Remainder => Pattern::call("MOD"),
            Op::Divide => Pattern::quotient("/"),
            Op::Not { .. } => Pattern::call("NOT"),
            // `=` and SEARCH would take no notice of capitals.
            Op::Matches(Place::Start) => Pattern::atom("EXACT(LEFT($0, LEN($1)), $1)"),
            Op::Matches(Place::End) => Pattern::atom("EXACT(RIGHT($0, LEN($1)), $1)"),
            Op::Matches(Place::Anywhere) => Pattern::atom("ISNUMBER(FIND($1, $0))"),
            Op::Name => Pattern::atom("MID($0, 3 * @1 + 1, 3)"),
            Op::Calendar(primitive) => calendar(primitive),
        }
    }

    /// AND and OR evaluate all their operands, and pass on an error in any.
    fn joined(&self, connective: Connective, conditions: &[Code], is_lazy: bool) -> Code {
        let (name, decisive) = match connective {
            Connective::And => ("AND", "FALSE"),
            Connective::Or => ("OR", "TRUE"),
        };
        let Some((last, earlier)) = conditions.split_last().filter(|_| is_lazy) else {
            return call(name, conditions);
        };
        let decisive = Code::atom(decisive);
        earlier
            .iter()
            .rfold(last.clone(), |rest, condition| match connective {
                Connective::And => call("IF", &[condition.clone(), rest, decisive.clone()]),
                Connective::Or => call("IF", &[condition.clone(), decisive.clone(), rest]),
            })
    }

    fn member(&self, text: &Code, set: &[Code], inside: bool) -> Code {
        let mut tests = Vec::from_iter(
            set.iter()
                .map(|member| call("EXACT", &[text.clone(), member.clone()])),
        );
        let is_member = if tests.len() == 1 {
            tests.remove(0)
        } else {
            call("OR", &tests)
        };
        if inside {
            is_member
        } else {
            call("NOT", &[is_member])
        }
    }

    fn cases(&self, cases: &[(Code, Code)], otherwise: &Code, _: bool) -> Code {
        if cases.len() > MOST_NESTED_IFS {
            let pairs = cases.iter().cloned().flat_map(<[Code; 2]>::from);
            return call(
                "IFS",
                &Vec::from_iter(pairs.chain([Code::atom("TRUE"), otherwise.clone()])),
            );
        }
        let nest = |rest, (condition, value): &(Code, Code)| {
            call("IF", &[condition.clone(), value.clone(), rest])
        };
        cases.iter().rfold(otherwise.clone(), nest)
    }

    /// A formula has no comments, so all that must be said is a warning.
    fn remark(&self, inputs: &[Input], lowered: &Lowered, remarks: &mut Remarks) {
        for (position, input) in used(inputs, lowered) {
            remarks.on_conversions(input);
            let unit = input
                .notation
                .as_ref()
                .map_or("", |notation| &notation.unit);
            let form = match input.kind {
                Kind::Date(_) => "a date from March 1900 on, not text",
                Kind::Clock => "a time, not text",
                Kind::Int | Kind::Real if !unit.is_empty() && self.cell_factor(input) == 1 => {
                    "a bare number"
                }
                Kind::Int | Kind::Real | Kind::Bool | Kind::Text => continue,
            };
            remarks.warn(format!(
                "the formula needs {} in {} as {form}",
                shown(&input.name),
                cell(input, position)
            ));
        }
    }

    fn finish(&self, steps: &[(String, Code)], result: &Code, remarks: &mut Remarks) -> String {
        let bindings: String = steps
            .iter()
            .map(|(name, value)| format!("{name}, {}, ", value.text))
            .collect();
        let formula = match steps {
            [] => format!("={}", result.text),
            _ => format!("=LET({bindings}{})", result.text),
        };
        if formula.encode_utf16().count() > LONGEST_FORMULA {
            remarks.warn(format!(
                "the formula has more than the {LONGEST_FORMULA} characters that Excel takes"
            ));
        }
        formula + "\n"
    }
}

fn calendar(primitive: Primitive) -> Pattern {
    match primitive {
        Primitive::Midnight => Pattern::new(Level::Product, "*0 * 86400"),
        Primitive::Date => Pattern::atom("INT(*0 / 86400)"),
        Primitive::Time => Pattern::atom("MOD($0, 86400)"),
        Primitive::Year => Pattern::call("YEAR"),
        Primitive::Month => Pattern::call("MONTH"),
        Primitive::Day => Pattern::call("DAY"),
        Primitive::Weekday => Pattern::atom("WEEKDAY($0, 3)"),
        Primitive::Hour => Pattern::atom("INT(*0 / 3600)"),
        Primitive::Days => Pattern::sum("-"),
        Primitive::SecondNumber | Primitive::SecondOfDay => Pattern::same(),
        Primitive::AddDays => Pattern::sum("+"),
        Primitive::AddMonths => Pattern::call("EDATE"),
        Primitive::EndOfMonth => Pattern::atom("EOMONTH($0, 0)"),
    }
}
