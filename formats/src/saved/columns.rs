//! The entry of a column: its name, marks such as `blanks`, and fields such as `(unit "kg")`. What a
//! later release adds to it is passed over.

use std::fmt::Display;
use std::str::FromStr;

use graybox_core::calendar::DateStyle;
use graybox_core::{DecimalMark, Digits, Input, Kind, Notation, OutcomeNotation};

use crate::Fault;
use crate::definitions::{ORDERS, fault, literal};
use crate::print::smt2;
use crate::sexpr::Sexpr;

const KINDS: [(Kind, &str); 5] = [
    (Kind::Int, "integer"),
    (Kind::Real, "number"),
    (Kind::Bool, "truth"),
    (Kind::Text, "text"),
    (Kind::Clock, "clock"),
];
const MARKS: [(DecimalMark, &str); 2] =
    [(DecimalMark::Point, "point"), (DecimalMark::Comma, "comma")];
/// No zone is a whole day off.
const MOST_MINUTES: u32 = 24 * 60;
/// Exports make room for as many digits as are on record.
const MOST_DIGITS: u32 = 2 * graybox_core::Decimal::MAX_DIGITS as u32;

struct Writer(Vec<String>);

impl Writer {
    fn new(name: &str) -> Self {
        Self(vec![smt2::string(name)])
    }

    fn mark(&mut self, mark: &str, holds: bool) {
        self.0.extend(holds.then(|| mark.into()));
    }

    fn choice<T: PartialEq>(&mut self, choices: &[(T, &str)], chosen: Option<T>) {
        for (choice, mark) in choices {
            self.mark(mark, chosen.as_ref() == Some(choice));
        }
    }

    /// A field without values is left out.
    fn field(&mut self, key: &str, values: impl IntoIterator<Item = impl Display>) {
        let values: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
        if !values.is_empty() {
            self.0.push(format!("({key} {})", values.join(" ")));
        }
    }

    fn texts(&mut self, key: &str, texts: &[String]) {
        self.field(key, texts.iter().map(|text| smt2::string(text)));
    }

    fn notation(&mut self, notation: &Notation) {
        self.field(
            "unit",
            (!notation.unit.is_empty()).then(|| smt2::string(&notation.unit)),
        );
        self.mark("bare", notation.has_bare_numbers);
        self.mark("noise", notation.has_noise);
        self.choice(&MARKS, notation.decimal);
        self.mark("semicolons", notation.semicolons);
        self.mark("short-years", notation.short_years);
        self.field("zone", notation.zone);
        self.texts("categories", &notation.categories);
    }

    fn finish(self) -> String {
        self.0.join(" ")
    }
}

pub(super) fn write_input(input: &Input) -> String {
    let mut writer = Writer::new(&input.name);
    writer.choice(&KINDS, Some(input.kind));
    if let Kind::Date(style) = input.kind {
        writer.mark("date", true);
        writer.choice(&ORDERS, Some(style.order));
        writer.mark("timed", style.timed);
        writer.mark("iso", style.iso);
    }
    writer.mark("blanks", input.has_blanks);
    writer.mark("ignored", input.ignored);
    writer.field("position", input.position);
    writer.field(
        "digits",
        input
            .digits
            .iter()
            .flat_map(|digits| [digits.whole, digits.places]),
    );
    match &input.notation {
        Some(notation) => writer.notation(notation),
        None => writer.mark("guessed", true),
    }
    writer.finish()
}

pub(super) fn write_outcome(outcome: &OutcomeNotation) -> String {
    let mut writer = Writer::new(&outcome.column);
    writer.texts("yes", &outcome.yes);
    writer.texts("no", &outcome.no);
    writer.choice(&ORDERS, outcome.order);
    writer.notation(&outcome.notation);
    writer.finish()
}

struct Reader<'a> {
    name: String,
    items: &'a [Sexpr],
}

impl<'a> Reader<'a> {
    fn new(record: &'a Sexpr) -> Result<Self, Fault> {
        let items = record.call().map_or(&[][..], |(_, items)| items);
        let name = items.first().and_then(literal);
        let name = name.ok_or_else(|| fault(record, "expected a column's name in quotes"))?;
        Ok(Self { name, items })
    }

    fn has(&self, mark: &str) -> bool {
        self.items.iter().any(|item| item.word() == Some(mark))
    }

    fn choice<T: Copy>(&self, choices: &[(T, &str)]) -> Option<T> {
        let (chosen, _) = choices.iter().find(|(_, mark)| self.has(mark))?;
        Some(*chosen)
    }

    /// The values of a field; none if it is absent.
    fn field<T>(&self, key: &str, read: impl Fn(&Sexpr) -> Option<T>) -> Result<Vec<T>, Fault> {
        let found = self
            .items
            .iter()
            .filter_map(Sexpr::call)
            .find(|(name, _)| *name == key);
        let values = found.map_or(&[][..], |(_, values)| values);
        let checked = |value| {
            read(value).ok_or_else(|| fault(value, format!("this is no value for `{key}`")))
        };
        values.iter().map(checked).collect()
    }

    fn numbers<T: FromStr>(
        &self,
        key: &str,
        is_valid: impl Fn(&T) -> bool,
    ) -> Result<Vec<T>, Fault> {
        self.field(key, |value| {
            value.to_string().parse().ok().filter(&is_valid)
        })
    }

    fn notation(&self) -> Result<Notation, Fault> {
        let mut categories = self.field("categories", literal)?;
        categories.sort_unstable();
        Ok(Notation {
            unit: self.field("unit", literal)?.pop().unwrap_or_default(),
            has_bare_numbers: self.has("bare"),
            has_noise: self.has("noise"),
            decimal: self.choice(&MARKS),
            semicolons: self.has("semicolons"),
            short_years: self.has("short-years"),
            zone: self
                .numbers("zone", |zone: &i32| zone.unsigned_abs() < MOST_MINUTES)?
                .pop(),
            categories: categories.into(),
        })
    }
}

pub(super) fn read_input(record: &Sexpr) -> Result<Input, Fault> {
    let reader = Reader::new(record)?;
    let date = reader.choice(&ORDERS).map(|order| {
        Kind::Date(DateStyle {
            order,
            timed: reader.has("timed"),
            iso: reader.has("iso"),
        })
    });
    let kind = date.or(reader.choice(&KINDS));
    let digits = match reader.numbers("digits", |&count| count <= MOST_DIGITS)?[..] {
        [whole, places] => Some(Digits { whole, places }),
        _ => None,
    };
    Ok(Input {
        kind: kind.ok_or_else(|| fault(record, "this column is of no kind that is known"))?,
        ignored: reader.has("ignored"),
        has_blanks: reader.has("blanks"),
        position: reader
            .numbers("position", |&at| at < crate::limits::COLUMNS)?
            .pop(),
        digits,
        notation: (!reader.has("guessed"))
            .then(|| reader.notation())
            .transpose()?,
        name: reader.name,
    })
}

pub(super) fn read_outcome(record: &Sexpr) -> Result<OutcomeNotation, Fault> {
    let reader = Reader::new(record)?;
    Ok(OutcomeNotation {
        yes: reader.field("yes", literal)?,
        no: reader.field("no", literal)?,
        order: reader.choice(&ORDERS),
        notation: reader.notation()?,
        column: reader.name,
    })
}
