//! Rules as SQL expressions and spreadsheet formulas.
//!
//! These languages can define no fractions, so a quotient is carried as its two halves, and divided only to be rounded
//! or returned. The halves are decimals, and how many places each has follows from those of the columns. A database
//! with a decimal type computes them exactly. With floats, each is rounded to its places just before anything is decided
//! by it, which removes the floats' error as long as it is less than half of the last place.

mod arithmetic;
mod excel;
mod sql;
mod writer;

use graybox_core::expr::{Place, Program, Type};
use graybox_core::{Input, Kind, Relation, Schema};

use super::lower::lower;
use super::remarks::{Remarks, digits, shown, used};
use super::routine::Primitive;
use super::spelling::{Code, Pattern};
use super::term::{Connective, Extreme, Lowered};
use super::tuning::{
    DECIMAL_SPARE_DIGITS, DECIMAL_SPARE_PLACES, FLOAT_DIGITS, FLOAT_SPARE_DIGITS,
    FLOAT_SPARE_PLACES, SAFE_FLOAT_DIGITS,
};
use super::{Export, ExportError};
use arithmetic::Arithmetic;
pub(super) use excel::Excel;
pub use sql::Dialect;
use writer::Writer;

/// What a language must be able to write.
#[derive(Clone, Copy, Debug)]
enum Op {
    /// A column of dates or times, as the language's own type.
    Moment(Type),
    /// A column of numbers, as decimals of so many places.
    Decimals(u32),
    /// An integer of a narrow type, or a decimal of fewer places, as a decimal of so many places.
    Widen(u32),
    /// A column of text in which an empty cell is empty text.
    OrEmpty,
    /// Text that is tested letter for letter.
    Letters,
    Blank {
        is_blank: bool,
    },

    Abs,
    Sign,
    Extreme(Extreme),
    Floor,
    Ceil,
    /// To the nearest integer, with halves away from zero.
    Nearest,
    /// To the nearest decimal of so many places.
    Settle(u32),
    /// By a positive literal. It is never negative.
    Modulo,
    /// Likewise, with either sign: it is only compared with 0.
    Remainder,
    /// What stands to the right of [`Self::Divide`].
    Divisor {
        is_literal: bool,
    },
    /// Exact enough for rounding, unless [`Numbers::Decimals`] says otherwise.
    Divide,
    /// A lossy quotient, as the float nearest to its first 15 digits.
    Shorten,

    Not {
        is_column: bool,
    },
    /// The text, and the pattern.
    Matches(Place),
    /// Names of three letters run together, and the position of one.
    Name,
    Calendar(Primitive),
    /// A date or a time, as the outcome.
    Return(Type),
}

/// What a language computes with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Numbers {
    /// Doubles.
    Floats,
    /// Decimals of any length.
    Unbounded,
    Decimals {
        digits: u32,
        places: u32,
        /// A quotient is a double, and a choice between decimals may drop places.
        is_lossy: bool,
    },
}

/// A language of single expressions.
trait Syntax {
    fn numbers(&self) -> Numbers;

    /// Whether the least and the greatest of some values pass over those that are blank.
    fn extremes_skip_blanks(&self) -> bool;

    /// The names by which it reads each input.
    fn columns(&self, inputs: &[Input], lowered: &Lowered) -> Result<Vec<Code>, ExportError>;

    /// What a cell must be multiplied by to give the number that the rule takes.
    fn cell_factor(&self, input: &Input) -> i64;

    /// Legal and distinct names for steps, if the language can bind any.
    fn step_names(&self, wanted: &[String]) -> Option<Vec<String>>;

    fn string(&self, text: &str) -> Code;

    fn moment(&self, key: i64) -> Code;

    /// What stands for no outcome.
    fn nothing(&self) -> Code;

    fn pattern(&self, op: Op) -> Pattern;

    /// `is_lazy` says that a later condition may fail with an error where an earlier one decides.
    fn joined(&self, connective: Connective, conditions: &[Code], is_lazy: bool) -> Code;

    /// Whether a text is among some literals.
    fn member(&self, text: &Code, set: &[Code], inside: bool) -> Code;

    /// `is_outermost` allows it lines of its own.
    fn cases(&self, cases: &[(Code, Code)], otherwise: &Code, is_outermost: bool) -> Code;

    /// Adds what the inputs and the outcome need.
    fn remark(&self, inputs: &[Input], lowered: &Lowered, remarks: &mut Remarks);

    /// The whole text, from the (name, value) of each step and the result.
    fn finish(&self, steps: &[(String, Code)], result: &Code, remarks: &mut Remarks) -> String;
}

fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Eq => "=",
        Relation::Ne => "<>",
        Relation::Ge => ">=",
        Relation::Gt => ">",
    }
}

/// An expression for each rule. Of several, each has its name in a comment, where the language has those.
#[expect(private_bounds, reason = "only this module's languages are passed")]
pub(super) fn formulas(
    syntax: &impl Syntax,
    rules: &[(&Schema, &Program)],
) -> Result<Export, ExportError> {
    let mut export = Export::default();
    for (schema, program) in rules {
        let mut remarks = Remarks::default();
        if rules.len() > 1 {
            remarks.comments.push(shown(&schema.name));
        }
        export.code += &formula(syntax, schema, program, &mut remarks)?;
        export.warnings.extend(remarks.warnings);
    }
    Ok(export)
}

fn formula(
    syntax: &dyn Syntax,
    schema: &Schema,
    program: &Program,
    remarks: &mut Remarks,
) -> Result<String, ExportError> {
    let inputs = &schema.inputs;
    let lowered = lower(inputs, program, syntax.extremes_skip_blanks())?;
    let columns = syntax.columns(inputs, &lowered)?;

    // New rows may have more decimals than the data had. Take as many as leave room for larger amounts too.
    let room = Room::of(syntax.numbers());
    let mut spare_places = room.spare_places;
    let (writer, result) = loop {
        let arithmetic = Arithmetic::new(syntax, spare_places);
        let mut writer = Writer::new(arithmetic, inputs, &columns, &lowered);
        let result = writer.result();
        if writer.arithmetic.is_too_long {
            return Err(ExportError::TooLong(schema.name.clone()));
        } else if spare_places == 0 || room.holds(&writer.arithmetic, room.spare_digits) {
            break (writer, result);
        }
        spare_places -= 1;
    };
    syntax.remark(inputs, &lowered, remarks);
    remark_on_numbers(schema, &lowered, &writer.arithmetic, &room, remarks);
    Ok(syntax.finish(&writer.bindings, &result, remarks))
}

/// How many digits a language has, and how many more than the data needs an export would like to leave.
struct Room {
    digits: u32,
    places: u32,
    /// More decimals for each column.
    spare_places: u32,
    /// More digits before the point, for each amount.
    spare_digits: u32,
}

impl Room {
    fn of(numbers: Numbers) -> Self {
        let decimals = |digits, places| Self {
            digits,
            places,
            spare_places: DECIMAL_SPARE_PLACES,
            spare_digits: DECIMAL_SPARE_DIGITS,
        };
        match numbers {
            Numbers::Floats => Self {
                digits: SAFE_FLOAT_DIGITS,
                places: u32::MAX,
                spare_places: FLOAT_SPARE_PLACES,
                spare_digits: FLOAT_SPARE_DIGITS,
            },
            Numbers::Unbounded => decimals(u32::MAX, u32::MAX),
            Numbers::Decimals { digits, places, .. } => decimals(digits, places),
        }
    }

    fn holds(&self, arithmetic: &Arithmetic<'_>, spare_digits: u32) -> bool {
        arithmetic.most_digits.saturating_add(spare_digits) <= self.digits
            && arithmetic.most_places <= self.places
    }
}

/// States where the arithmetic is exact.
fn remark_on_numbers(
    schema: &Schema,
    lowered: &Lowered,
    arithmetic: &Arithmetic<'_>,
    room: &Room,
    remarks: &mut Remarks,
) {
    let numbers = arithmetic.numbers();
    let inputs = used(&schema.inputs, lowered);
    let inputs =
        Vec::from_iter(inputs.filter(|(_, input)| matches!(input.kind, Kind::Int | Kind::Real)));
    if numbers == Numbers::Floats {
        inputs.iter().for_each(|(_, input)| remarks.on_float(input));
    }
    if numbers == Numbers::Unbounded || arithmetic.most_digits == 0 {
        return;
    }
    if !room.holds(arithmetic, 0) {
        remarks.warn(format!(
            "the data of {} may need more than the {} digits that this arithmetic has",
            shown(&schema.name),
            room.digits
        ));
    }
    if arithmetic.quotient_digits > FLOAT_DIGITS {
        remarks.warn(format!(
            "a quotient of {} may need more than the {FLOAT_DIGITS} digits that this database divides with",
            shown(&schema.name)
        ));
    }
    let limit = room.digits.saturating_sub(arithmetic.most_places);
    let mut conditions = Vec::new();
    for (_, input) in inputs {
        let name = shown(&input.name);
        conditions.push(match input.kind {
            Kind::Int if numbers == Numbers::Floats => format!("{name} is whole"),
            _ => format!(
                "{name} has at most {} decimals",
                digits(input).places + arithmetic.spare_places
            ),
        });
    }
    conditions.push(format!("no amount exceeds 10^{limit}"));
    if arithmetic.quotient_digits > 0 {
        conditions.push(format!("no quotient exceeds 10^{FLOAT_DIGITS}"));
    }
    let conditions = conditions.join(", and ");
    if numbers == Numbers::Floats && arithmetic.has_settled {
        remarks.warn(format!(
            "this computes in floating point, which is exact while {conditions}"
        ));
    } else {
        remarks.comment(format!("exact while {conditions}"));
    }
}
