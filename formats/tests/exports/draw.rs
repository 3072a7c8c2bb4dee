//! Random rules over the table, with every term of the language.

use graybox_core::calendar::{MONTHS, WEEKDAYS};
use graybox_core::expr::{
    Axis, Bracket, CalendarFunction, Case, Constant, Expr, Lookup, Place, Program, RoundingMode,
    Step, Type,
};
use graybox_core::{Decimal, Relation};
use rand::prelude::*;

use crate::table::{CLOCKS, COLUMNS, DATES, TEXTS, TRUTH_WITH_BLANKS};

const STEP_NAMES: [&str; 7] = ["let", "if", "tax1", "sub total", "率", "exact_int", "r"];

pub fn program(rng: &mut StdRng) -> Program {
    use Type::{Clock, Date, Integer, Number, Text, Timestamp, Truth};

    let mut draw = Draw {
        rng,
        types: Vec::new(),
    };
    let mut steps = Vec::new();
    let count = draw.pick(&[0, 0, 1, 2, 3]);
    for name in STEP_NAMES.choose_multiple(draw.rng, count) {
        let wanted = draw.pick(&[Number, Number, Integer, Truth, Text, Date]);
        let value = draw.expr(wanted, 2);
        draw.types.push(wanted);
        steps.push(Step {
            name: name.to_string(),
            value,
        });
    }
    let numbers = [Number, Number, Number, Number, Integer, Integer];
    let others = [Truth, Truth, Truth, Text, Date, Date, Timestamp, Clock];
    let wanted = draw.pick(&[&numbers[..], &numbers, &others].concat());
    let depth = draw.pick(&[1, 2, 2, 3]);
    let result = draw.expr(wanted, depth);
    Program { steps, result }
}

struct Draw<'a> {
    rng: &'a mut StdRng,
    /// Of the steps so far.
    types: Vec<Type>,
}

impl Draw<'_> {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(self.rng).unwrap().clone()
    }

    fn decimal(&mut self, choices: &[&str]) -> Decimal {
        self.pick(choices).parse().unwrap()
    }

    fn constant(&mut self, wanted: Type) -> Constant {
        match wanted {
            Type::Integer => {
                Constant::Number(self.decimal(&["0", "1", "2", "3", "-4", "7", "10", "2000000000"]))
            }
            Type::Number => {
                Constant::Number(self.decimal(&["0.1", "0.3", "0.5", "1.19", "-2.5", "0.075", "3"]))
            }
            Type::Truth => Constant::Truth(self.rng.random()),
            Type::Text => Constant::Text(
                self.pick(&[&TEXTS[..], &WEEKDAYS[4..], &MONTHS[..2]].concat())
                    .into(),
            ),
            Type::Date => Constant::Moment(self.pick(&DATES)),
            Type::Timestamp => Constant::Moment(self.pick(&DATES) * 1_000_000 + self.pick(&CLOCKS)),
            Type::Clock => Constant::Moment(self.pick(&CLOCKS)),
        }
    }

    fn constants(&mut self, wanted: Type) -> Vec<Constant> {
        let mut set = Vec::from_iter((0..self.pick(&[1, 2, 4])).map(|_| self.constant(wanted)));
        set.sort();
        set.dedup();
        set
    }

    fn input(&mut self, wanted: Type) -> Expr {
        let columns = (0..COLUMNS.len()).filter(|&at| Type::from(COLUMNS[at].1) == wanted);
        Expr::Input(columns.choose(self.rng).unwrap())
    }

    fn leaf(&mut self, wanted: Type) -> Expr {
        let step = (0..self.types.len())
            .filter(|&at| self.types[at] == wanted)
            .choose(self.rng);
        match (self.rng.random_range(0..10), step) {
            (0..5, Some(step)) => Expr::Step(step),
            (7.., _) if wanted != Type::Truth => Expr::Constant(self.constant(wanted)),
            _ => self.input(wanted),
        }
    }

    fn boxed(&mut self, wanted: Type, depth: u32) -> Box<Expr> {
        self.expr(wanted, depth).into()
    }

    fn several(&mut self, wanted: Type, depth: u32) -> Vec<Expr> {
        (0..self.pick(&[2, 2, 3]))
            .map(|_| self.expr(wanted, depth))
            .collect()
    }

    fn expr(&mut self, wanted: Type, depth: u32) -> Expr {
        let wanted = if wanted == Type::Number && self.rng.random_ratio(1, 5) {
            Type::Integer
        } else {
            wanted
        };
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(wanted);
        };
        let is_ordered = wanted.is_number() || wanted.is_moment();
        match (self.rng.random_range(0..14), wanted) {
            (0, _) => self.leaf(wanted),
            (1, _) => Expr::choice(
                self.expr(Type::Truth, depth + 1),
                self.expr(wanted, depth),
                self.expr(wanted, depth),
            ),
            (2, _) => self.lookup(wanted, depth),
            (3, _) if is_ordered => self.pick(&[Expr::Min, Expr::Max])(self.several(wanted, depth)),
            (_, Type::Integer | Type::Number) => self.number(wanted, depth),
            (_, Type::Truth) => self.test(depth),
            (_, Type::Text) => {
                let function = self.pick(&[CalendarFunction::Weekday, CalendarFunction::Month]);
                let name = Expr::Calendar(function, vec![self.dated(depth)]);
                let leaf = self.leaf(wanted);
                self.pick(&[name, leaf.clone(), leaf])
            }
            (_, Type::Date) => self.date(depth),
            (_, Type::Clock) => Expr::Calendar(CalendarFunction::Time, vec![self.dated(depth)]),
            (_, Type::Timestamp) => self.leaf(wanted),
        }
    }

    fn number(&mut self, wanted: Type, depth: u32) -> Expr {
        use RoundingMode::{Down, HalfAway, HalfEven, HalfUp, TowardZero, Up};

        let is_whole = wanted == Type::Integer;
        let units: &[&str] = if is_whole {
            &["1", "1", "2", "3", "50"]
        } else {
            &["0.01", "0.1", "0.25", "0.3", "1"]
        };
        match self.rng.random_range(0..16) {
            0..3 => Expr::Sum(self.several(wanted, depth)),
            3 => Expr::Sum(vec![
                self.expr(wanted, depth),
                self.expr(wanted, depth).negative(),
            ]),
            4 | 5 => Expr::Product(vec![self.leaf(wanted), self.expr(wanted, depth)]),
            6 => self.pick(&[Expr::Negative, Expr::Abs])(self.boxed(wanted, depth)),
            7 => Expr::Remainder {
                value: self.boxed(wanted, depth),
                modulus: self.decimal(units),
            },
            8..12 => {
                let value = if self.rng.random() {
                    self.quotient(wanted, depth)
                } else {
                    self.expr(Type::Number, depth)
                };
                value.rounded(
                    self.decimal(units),
                    self.pick(&[Down, Up, TowardZero, HalfUp, HalfAway, HalfEven]),
                )
            }
            12 if is_whole => Expr::Count(self.several(Type::Truth, depth)),
            _ if is_whole => self.measure(depth),
            12 => {
                let bracket = |(from, rate): (&str, &str)| Bracket {
                    from: from.parse().unwrap(),
                    rate: rate.parse().unwrap(),
                };
                let brackets =
                    [("-1", "2"), ("0", "0.1"), ("1.5", "0.25"), ("12000", "0.4")].map(bracket);
                Expr::Brackets {
                    amount: self.boxed(wanted, depth),
                    brackets: brackets[self.rng.random_range(0..4)..].into(),
                }
            }
            _ => self.quotient(wanted, depth),
        }
    }

    fn quotient(&mut self, wanted: Type, depth: u32) -> Expr {
        let constant = Expr::number(self.decimal(&["2", "3", "4", "12", "-8", "0.7", "2.5"]));
        let divisors = [constant, self.expr(wanted, depth)];
        self.expr(wanted, depth).over(self.pick(&divisors))
    }

    fn dated(&mut self, depth: u32) -> Expr {
        let wanted = self.pick(&[Type::Date, Type::Timestamp]);
        self.expr(wanted, depth.min(1))
    }

    fn measure(&mut self, depth: u32) -> Expr {
        use CalendarFunction::*;

        let parts = [Year, Quarter, MonthNumber, Day, Hour];
        let spans = [Years, Months, Days, BusinessDays, Minutes, Seconds];
        match self.rng.random_range(0..8) {
            0..3 => Expr::Calendar(self.pick(&parts), vec![self.dated(depth)]),
            3 => Expr::Calendar(
                self.pick(&spans[4..]),
                vec![self.leaf(Type::Clock), self.expr(Type::Clock, depth)],
            ),
            _ => Expr::Calendar(
                self.pick(&spans),
                vec![self.dated(depth), self.dated(depth)],
            ),
        }
    }

    fn date(&mut self, depth: u32) -> Expr {
        use CalendarFunction::{AddBusinessDays, AddDays, AddMonths, Date, EndOfMonth};

        if self.rng.random_ratio(1, 3) {
            return Expr::Calendar(self.pick(&[Date, EndOfMonth]), vec![self.dated(depth)]);
        }
        // Small counts keep the date within the calendar.
        let count = self.pick(&[
            Expr::Input(0),
            Expr::Input(1),
            Expr::number(30),
            Expr::number(-1),
        ]);
        let arguments = vec![self.expr(Type::Date, depth.min(1)), count];
        Expr::Calendar(self.pick(&[AddDays, AddMonths, AddBusinessDays]), arguments)
    }

    fn test(&mut self, depth: u32) -> Expr {
        use Relation::{Eq, Ge, Gt, Le, Lt, Ne};
        use Type::{Clock, Date, Integer, Number, Text, Timestamp, Truth};

        match self.rng.random_range(0..12) {
            0..5 => {
                let wanted = self.pick(&[
                    Number, Number, Number, Integer, Integer, Date, Timestamp, Clock,
                ]);
                let relation = self.pick(&[Lt, Le, Eq, Ne, Ge, Gt]);
                Expr::compare(self.expr(wanted, depth.max(1)), relation, self.leaf(wanted))
            }
            5 => {
                let value = self.boxed(Integer, depth);
                let remainder = Expr::Remainder {
                    value,
                    modulus: self.decimal(&["2", "3"]),
                };
                Expr::compare(
                    remainder,
                    self.pick(&[Eq, Ne]),
                    Expr::number(self.pick(&[0, 1])),
                )
            }
            6 => {
                let wanted = self.pick(&[Text, Text, Integer, Number, Truth]);
                Expr::Member {
                    value: if wanted == Truth {
                        self.input(Truth).into()
                    } else {
                        self.boxed(wanted, depth)
                    },
                    set: self.constants(wanted),
                    inside: self.rng.random(),
                }
            }
            7 => Expr::Matches {
                text: self.boxed(Text, depth),
                place: self.pick(&[Place::Start, Place::End, Place::Anywhere]),
                patterns: ["ab", "b", "%", "_", "😀", "\\", "1", "*"]
                    .choose_multiple(self.rng, 2)
                    .map(|part| part.to_string())
                    .collect(),
            },
            8 => {
                let wanted = self.pick(&[Number, Integer, Date, Clock, Truth]);
                Expr::IsBlank(if wanted == Truth {
                    Expr::Input(TRUTH_WITH_BLANKS).into()
                } else {
                    self.boxed(wanted, depth)
                })
            }
            9 => Expr::Not(self.boxed(Truth, depth)),
            _ => self.pick(&[Expr::All, Expr::Any])(self.several(Truth, depth)),
        }
    }

    fn axis(&mut self, depth: u32) -> Axis {
        let wanted = self.pick(&[
            Type::Text,
            Type::Text,
            Type::Number,
            Type::Integer,
            Type::Date,
            Type::Truth,
        ]);
        let mut cases = Vec::new();
        for _ in 0..self.pick(&[1, 2, 2, 8]) {
            cases.push(match wanted {
                Type::Number | Type::Date => {
                    self.pick(&[Case::Below, Case::UpTo])(self.constant(wanted))
                }
                _ => Case::OneOf(self.constants(wanted)),
            });
        }
        cases.extend(self.rng.random::<bool>().then_some(Case::Otherwise));
        let key = if wanted == Type::Truth {
            self.input(wanted)
        } else {
            self.expr(wanted, depth.min(1))
        };
        Axis { key, cases }
    }

    fn lookup(&mut self, wanted: Type, depth: u32) -> Expr {
        let mut lookup = Lookup {
            rows: self.axis(depth),
            columns: self.rng.random_ratio(1, 4).then(|| self.axis(0)),
            cells: Vec::new(),
        };
        lookup.cells = (0..lookup.rows.cases.len() * lookup.width())
            .map(|_| self.leaf(wanted))
            .collect();
        Expr::Lookup(lookup.into())
    }
}
