//! The functions that exports call, each defined once in the lowered form.
//!
//! A programming language gets a helper function for each, and holds dates as [keys](graybox_core::calendar). SQL and
//! spreadsheets have their own dates: they spell each [`Primitive`] natively, and inline the other routines.

use graybox_core::Relation::{Eq, Ge, Gt, Lt};
use graybox_core::calendar::{MONTHS, TIME_DIGITS, WEEKDAYS};
use graybox_core::expr::{Constant, RoundingMode};

use super::term::{Step, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Routine {
    Primitive(Primitive),
    WeekdayName,
    MonthName,
    Months,
    Years,
    BusinessDays,
    AddBusinessDays,
    /// Counts days, for a key.
    DayNumber,
    /// The key for a count of days.
    DateOfDay,
    /// The key of a month's first day, for a count of months.
    FirstOfMonth,
    /// Rounds a fraction to a step.
    Round(RoundingMode),
    /// The remainder of a fraction.
    Remainder,
}

/// A function of dates and times that every database and spreadsheet has in some form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Primitive {
    /// The timestamp at which a date starts.
    Midnight,
    /// The date of a timestamp.
    Date,
    /// The time of day of a timestamp.
    Time,
    Year,
    Month,
    Day,
    /// From 0 on Monday to 6 on Sunday.
    Weekday,
    /// The hour of a time of day.
    Hour,
    /// The first date less the second.
    Days,
    /// Seconds from some midnight to a timestamp.
    SecondNumber,
    /// Seconds from midnight to a time of day.
    SecondOfDay,
    AddDays,
    AddMonths,
    EndOfMonth,
}

pub(super) struct Definition {
    pub(super) name: &'static str,
    /// A sentence, or nothing where the name says it all.
    pub(super) about: &'static str,
    pub(super) parameters: &'static [&'static str],
    pub(super) steps: Vec<Step>,
    pub(super) result: Term,
}

/// The steps of a definition, as it is written.
#[derive(Default)]
struct Body(Vec<Step>);

impl Body {
    fn step(&mut self, name: &str, value: Term) -> impl Fn() -> Term + use<> {
        let position = self.0.len();
        self.0.push(Step {
            name: name.into(),
            is_named: false,
            guard: None,
            value,
        });
        move || Term::Step(position)
    }

    fn define(
        self,
        name: &'static str,
        parameters: &'static [&'static str],
        result: Term,
    ) -> Definition {
        Definition {
            name,
            about: "",
            parameters,
            steps: self.0,
            result,
        }
    }
}

impl Definition {
    fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }
}

fn first() -> Term {
    Term::Input(0)
}

fn second() -> Term {
    Term::Input(1)
}

impl Routine {
    pub(super) fn of<const N: usize>(self, arguments: [Term; N]) -> Term {
        Term::Call(self, arguments.into())
    }

    /// Whether its parameters are fractions, and not keys and counts.
    pub(super) fn takes_fractions(self) -> bool {
        matches!(self, Self::Round(_) | Self::Remainder)
    }

    pub(super) fn definition(self) -> Definition {
        use Primitive::{AddDays, Day, Days, Month, Weekday, Year};

        const ENDS: &[&str] = &["later", "earlier"];
        let mut body = Body::default();
        match self {
            Self::Primitive(primitive) => primitive.definition(),
            Self::WeekdayName => {
                let name = Term::Name(&WEEKDAYS, Weekday.of([first()]).into());
                body.define("weekday_of", &["date"], name)
            }
            Self::MonthName => {
                let name = Term::Name(&MONTHS, (Month.of([first()]) - 1).into());
                body.define("month_of", &["date"], name)
            }
            Self::Months => {
                // With 32 days to each month, the whole months are a quotient.
                let place = |date: fn() -> Term| {
                    (Year.of([date()]) * 12 + Month.of([date()])) * 32 + Day.of([date()])
                };
                let gap = body.step("gap", place(first) - place(second));
                let months = gap()
                    .compare(Lt, 0)
                    .choose(-(-gap()).floor_div(32), gap().floor_div(32));
                body.define("months_between", ENDS, months)
                    .about("Whole months. One is full once the day of the month is reached again.")
            }
            Self::Years => {
                let place = |date: fn() -> Term| {
                    Year.of([date()]) * 10_000 + Month.of([date()]) * 100 + Day.of([date()])
                };
                let gap = body.step("gap", place(first) - place(second));
                let backward = -(-gap()).floor_div(10_000);
                let years = gap()
                    .compare(Lt, 0)
                    .choose(backward, gap().floor_div(10_000));
                body.define("years_between", ENDS, years)
                    .about("Whole years, as an age is counted.")
            }
            Self::BusinessDays => {
                let start = body.step("start", Weekday.of([second()]));
                let finish = body.step("finish", start() + Days.of([first(), second()]));
                let count =
                    finish().floor_div(7) * 5 + Weekday.of([first()]).min(4) - start().min(4);
                body.define("business_days", ENDS, count).about(
                    "The days from Monday to Friday after `earlier`, up to and including `later`.",
                )
            }
            Self::AddBusinessDays => {
                let weekday = body.step("weekday", Weekday.of([first()]));
                // A weekend counts as its Friday going on, and as the next Monday going back.
                let start = weekday().min(second().compare(Gt, 0).choose(4, 5));
                let target = body.step("target", start + second());
                let days = target().floor_div(5) * 7 + target().modulo(5) - weekday();
                let days = second().compare(Eq, 0).choose(0, days);
                body.define(
                    "add_business_days",
                    &["date", "count"],
                    AddDays.of([first(), days]),
                )
                .about("Goes on by `count` days from Monday to Friday, or back if it is negative.")
            }
            Self::DayNumber => {
                let months =
                    (first().floor_div(10_000) + 400) * 12 + first().floor_div(100).modulo(100);
                let months = body.step("months", months - 3);
                let year = body.step("year", months().floor_div(12));
                let leap_days = year().floor_div(4) - year().floor_div(100) + year().floor_div(400);
                let leap_days = body.step("leap_days", leap_days);
                let since_march =
                    (months().modulo(12) * 153 + 2).floor_div(5) + first().modulo(100);
                body.define(
                    "day_number",
                    &["date"],
                    year() * 365 + leap_days() + since_march + 1,
                )
                .about("A count of days for a date like 20240131. Its years start in March.")
            }
            Self::DateOfDay => {
                let days = body.step("days", (first() - 2).modulo(DAYS_IN_400_YEARS));
                let leap_days = days().floor_div(1460) - days().floor_div(36_524)
                    + days().floor_div(DAYS_IN_400_YEARS - 1);
                let year = body.step("year", (days() - leap_days).floor_div(365));
                let rest = days() - year() * 365 - year().floor_div(4) + year().floor_div(100);
                let rest = body.step("rest", rest);
                let month = body.step("month", (rest() * 5 + 2).floor_div(153));
                let years = ((first() - 2).floor_div(DAYS_IN_400_YEARS) - 1) * 400 + year();
                let start = body.step("start", Self::FirstOfMonth.of([years * 12 + month() + 2]));
                let date = start() + rest() - (month() * 153 + 2).floor_div(5);
                body.define("date_of_day", &["number"], date)
                    .about("The inverse of `day_number`.")
            }
            Self::FirstOfMonth => {
                let date = first().floor_div(12) * 10_000 + first().modulo(12) * 100 + 101;
                body.define("first_of_month", &["months"], date)
                    .about("The date that lies so many months after the start of year 0.")
            }
            Self::Round(mode) => rounding(mode),
            Self::Remainder => {
                let remainder = first() - (first() / second()).floor() * second();
                body.define("remainder_of", &["x", "modulus"], remainder)
            }
        }
    }
}

/// After these the calendar repeats.
const DAYS_IN_400_YEARS: i64 = 146_097;

fn rounding(mode: RoundingMode) -> Definition {
    use RoundingMode::{Down, HalfAway, HalfEven, HalfUp, TowardZero, Up};

    let round = |mode, value: Term| Routine::Round(mode).of([value, second()]);
    let mirrored = |mode| {
        let is_positive = first().compare(Ge, 0);
        is_positive.choose(round(mode, first()), -round(mode, -first()))
    };
    let mut body = Body::default();
    let (name, result) = match mode {
        Down => ("round_down", (first() / second()).floor() * second()),
        Up => ("round_up", -round(Down, -first())),
        TowardZero => ("round_toward_zero", mirrored(Down)),
        HalfUp => {
            let steps = (first() + second() / 2) / second();
            ("round_half_up", steps.floor() * second())
        }
        HalfAway => ("round_half_away", mirrored(HalfUp)),
        HalfEven => {
            let up = body.step("up", round(HalfUp, first()));
            let is_half = ((up() - first()) * 2).compare(Eq, second());
            let even = Routine::Round(Down).of([up(), second() * 2]);
            ("round_half_even", is_half.choose(even, up()))
        }
    };
    body.define(name, &["x", "step"], result)
}

impl Primitive {
    pub(super) fn of<const N: usize>(self, arguments: [Term; N]) -> Term {
        Routine::Primitive(self).of(arguments)
    }

    /// What it is on keys.
    fn definition(self) -> Definition {
        const DATE: &[&str] = &["date"];
        const MOMENT: &[&str] = &["moment"];
        const CLOCK: &[&str] = &["clock"];
        const SHIFT: &[&str] = &["date", "count"];

        let day_number = |date| Routine::DayNumber.of([date]);
        let months = || first().floor_div(10_000) * 12 + first().floor_div(100).modulo(100);
        let mut body = Body::default();
        match self {
            Self::Midnight => body.define("midnight_of", DATE, first() * TIME_DIGITS),
            Self::Date => body.define("date_of", MOMENT, first().floor_div(TIME_DIGITS)),
            Self::Time => body.define("time_of", MOMENT, first().modulo(TIME_DIGITS)),
            Self::Year => body.define("year_of", DATE, first().floor_div(10_000)),
            Self::Month => body.define("month_number", DATE, first().floor_div(100).modulo(100)),
            Self::Day => body.define("day_of", DATE, first().modulo(100)),
            Self::Weekday => body.define("weekday_number", DATE, day_number(first()).modulo(7)),
            Self::Hour => body.define("hour_of", CLOCK, first().floor_div(10_000)),
            Self::Days => {
                let days = day_number(first()) - day_number(second());
                body.define("days_between", &["later", "earlier"], days)
            }
            Self::SecondNumber => {
                let days = day_number(Self::Date.of([first()]));
                let seconds = days * 86_400 + Self::SecondOfDay.of([Self::Time.of([first()])]);
                body.define("second_number", MOMENT, seconds)
                    .about("A count of seconds for a moment like 20240131093000.")
            }
            Self::SecondOfDay => {
                let minutes = first().floor_div(10_000) * 60 + first().floor_div(100).modulo(100);
                body.define("second_of_day", CLOCK, minutes * 60 + first().modulo(100))
            }
            Self::AddDays => {
                let date = Routine::DateOfDay.of([day_number(first()) + second()]);
                body.define("add_days", SHIFT, date)
            }
            Self::AddMonths => {
                let start = body.step("start", Routine::FirstOfMonth.of([months() + second() - 1]));
                let date = (start() + first().modulo(100) - 1).min(Self::EndOfMonth.of([start()]));
                body.define("add_months", SHIFT, date)
                    .about("A day that the month lacks becomes its last.")
            }
            Self::EndOfMonth => {
                let next = day_number(Routine::FirstOfMonth.of([months()]));
                body.define(
                    "end_of_month",
                    DATE,
                    first() + next - day_number(first()) - 1,
                )
            }
        }
    }
}

/// The time of day at which a date starts.
pub(super) const MIDNIGHT: Term = Term::Constant(Constant::Moment(0));
