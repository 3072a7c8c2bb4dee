//! Seeded random programs over one table, with every kind of term.

use graybox_core::calendar::{self, DateStyle, TIME_DIGITS};
use graybox_core::expr::{
    Axis, Bracket, CalendarFunction, Case, Constant, Expr, Lookup, Place, Program, RoundingMode,
    Step, Type,
};
use graybox_core::{
    Column, Decimal, Int, Kind, Points, Predicate, Relation, Rule, Schema, Sort, Value,
};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

const TIMED: DateStyle = DateStyle {
    timed: true,
    ..DateStyle::ISO
};

/// (name, kind, whether it has blanks). The names are words of the language, or need respelling.
const COLUMNS: [(&str, Kind, bool); 10] = [
    ("days", Kind::Int, false),
    ("if", Kind::Int, true),
    ("unit price (€)", Kind::Real, true),
    ("step", Kind::Real, false),
    ("in", Kind::Text, false),
    ("exactly", Kind::Bool, false),
    ("from", Kind::Date(DateStyle::ISO), false),
    ("table", Kind::Date(DateStyle::ISO), true),
    ("then", Kind::Date(TIMED), true),
    ("at", Kind::Clock, false),
];
const TEXTS: [&str; 6] = ["a", "ab", "", "b \"c\" := #", "é\n\\", "Mon"];
const TYPES: [Type; 7] = [
    Type::Integer,
    Type::Number,
    Type::Truth,
    Type::Text,
    Type::Date,
    Type::Timestamp,
    Type::Clock,
];

pub struct Generator {
    random: SmallRng,
    steps: Vec<Type>,
}

pub fn schema() -> Schema {
    let mut schema = Schema::from(&Predicate::with_sorts("out", &[Sort::Int; COLUMNS.len()]));
    for (input, (name, kind, has_blanks)) in schema.inputs.iter_mut().zip(COLUMNS) {
        input.name = name.into();
        input.kind = kind;
        input.has_blanks = has_blanks;
    }
    schema
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self {
            random: SmallRng::seed_from_u64(seed),
            steps: Vec::new(),
        }
    }

    /// With `is_huge`, some numbers have thirty digits, and some only just fit a machine integer.
    pub fn points(&mut self, rows: usize, is_huge: bool) -> Points {
        let mut columns = Vec::new();
        for (position, input) in schema().inputs.iter().enumerate() {
            let mut column = Column::new(&input.param());
            let mut blanks = Vec::new();
            for _ in 0..rows {
                let factor = match position {
                    0 if is_huge => Int::from(10).pow(17),
                    3 if is_huge => Int::from(10).pow(30),
                    _ => Int::ONE,
                };
                column.push(&match self.constant(input.kind.into()) {
                    Constant::Number(number) => Value::Number(&number * &factor.into()),
                    Constant::Truth(truth) => Value::Bool(truth),
                    Constant::Text(text) => Value::Text(text),
                    Constant::Moment(key) => Value::from(key),
                });
                blanks.push(input.has_blanks && self.random.random_ratio(1, 6));
            }
            columns.push((column, blanks));
        }
        Points::from_columns(rows, columns)
    }

    pub fn rule(&mut self) -> Rule {
        self.steps.clear();
        let mut steps = Vec::new();
        for _ in 0..self.random.random_range(0..3) {
            let of = self.pick(&TYPES[..5]);
            let value = self.expr(of, 2);
            let name = format!("part{}", steps.len());
            steps.push(Step { name, value });
            self.steps.push(of);
        }
        let of = self.pick(&TYPES[..5]);
        let result = self.expr(of, 3);
        Rule {
            schema: schema(),
            program: Program { steps, result },
        }
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.random).unwrap()
    }

    fn decimal(&mut self, options: &[&str]) -> Decimal {
        self.pick(options).parse().unwrap()
    }

    fn constant(&mut self, of: Type) -> Constant {
        let start = calendar::day_number(20231220);
        let date = calendar::date_of(start + self.random.random_range(0..800)).unwrap();
        let time = self.random.random_range(0..24) * 10_000 + self.pick(&[0, 1500, 5900]);
        match of {
            Type::Integer => Constant::Number(self.random.random_range(-6..12).into()),
            Type::Number => {
                let eighths = self.random.random_range(-40..80);
                Constant::Number(Decimal::new(Int::from(eighths * 125), 3))
            }
            Type::Truth => Constant::Truth(self.random.random()),
            Type::Text => Constant::Text(self.pick(&TEXTS).into()),
            Type::Date => Constant::Moment(date),
            Type::Timestamp => Constant::Moment(date * TIME_DIGITS + time),
            Type::Clock => Constant::Moment(time),
        }
    }

    fn set(&mut self, of: Type) -> Vec<Constant> {
        let count = self.random.random_range(1..4);
        let mut set = Vec::from_iter((0..count).map(|_| self.constant(of)));
        set.sort();
        set.dedup();
        set
    }

    fn several(&mut self, of: Type, depth: u32) -> Vec<Expr> {
        let count = self.random.random_range(2..4);
        (0..count).map(|_| self.expr(of, depth)).collect()
    }

    fn input(&mut self, of: Type) -> Expr {
        let inputs = (0..COLUMNS.len()).filter(|&input| Type::from(COLUMNS[input].1) == of);
        Expr::Input(self.pick(&Vec::from_iter(inputs)))
    }

    fn leaf(&mut self, of: Type) -> Expr {
        match (
            self.random.random_range(0..4),
            self.steps.iter().rposition(|step| *step == of),
        ) {
            (0, _) => Expr::Constant(self.constant(of)),
            (1, Some(step)) => Expr::Step(step),
            _ => self.input(of),
        }
    }

    fn expr(&mut self, of: Type, depth: u32) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(of);
        };
        match (self.random.random_range(0..10), of) {
            (0, _) => self.leaf(of),
            (1, _) => {
                let condition = self.expr(Type::Truth, depth);
                Expr::choice(condition, self.expr(of, depth), self.expr(of, depth))
            }
            (2, _) => self.lookup(of, depth),
            (_, Type::Integer | Type::Number) => self.number(of, depth),
            (_, Type::Truth) => self.condition(depth),
            (3..=5, Type::Text) => {
                let function = self.pick(&[CalendarFunction::Month, CalendarFunction::Weekday]);
                Expr::Calendar(function, vec![self.expr(Type::Date, depth)])
            }
            (_, Type::Date) => self.date(depth),
            (3..=5, Type::Clock) => {
                Expr::Calendar(CalendarFunction::Time, vec![self.leaf(Type::Timestamp)])
            }
            _ => self.leaf(of),
        }
    }

    fn axis(&mut self, depth: u32) -> Axis {
        let of = self.pick(&TYPES[..5]);
        let mut cases = Vec::new();
        for limit in self.set(of) {
            cases.push(match of {
                Type::Truth | Type::Text => Case::OneOf(self.set(of)),
                _ if self.random.random() => Case::Below(limit),
                _ if self.random.random() => Case::UpTo(limit),
                _ => Case::OneOf(vec![limit]),
            });
        }
        if self.random.random_ratio(2, 3) {
            cases.push(Case::Otherwise);
        }
        let key = self.expr(of, depth.min(1));
        Axis { key, cases }
    }

    fn lookup(&mut self, of: Type, depth: u32) -> Expr {
        let mut lookup = Lookup {
            rows: self.axis(depth),
            columns: self.random.random_ratio(1, 3).then(|| self.axis(depth)),
            cells: Vec::new(),
        };
        for position in 0..lookup.rows.cases.len() * lookup.width() {
            lookup
                .cells
                .push(self.expr(of, if position == 0 { depth } else { 0 }));
        }
        Expr::Lookup(lookup.into())
    }

    fn number(&mut self, of: Type, depth: u32) -> Expr {
        use CalendarFunction::*;
        use RoundingMode::*;

        let steps: &[&str] = match of {
            Type::Integer => &["1", "3", "10"],
            _ => &["1", "0.01", "0.1", "0.25", "50"],
        };
        match self.random.random_range(0..14) {
            0 | 1 => Expr::Sum(self.several(of, depth)),
            2 => Expr::Sum(vec![self.expr(of, depth), self.expr(of, depth).negative()]),
            3 => Expr::Product(self.several(of, depth)),
            4 => Expr::Min(self.several(of, depth)),
            5 => Expr::Max(self.several(of, depth)),
            6 => Expr::Abs(self.expr(of, depth).negative().into()),
            7 => Expr::Remainder {
                value: self.expr(of, depth).into(),
                modulus: self.decimal(steps),
            },
            8 | 9 => {
                let mode = self.pick(&[Down, Up, TowardZero, HalfUp, HalfAway, HalfEven]);
                self.expr(Type::Number, depth)
                    .rounded(self.decimal(steps), mode)
            }
            10 => Expr::Count(self.several(Type::Truth, depth)),
            11 => {
                let starts = [self.random.random_range(-3..2), 2, 5];
                let brackets = starts.map(|from: i64| Bracket {
                    from: from.into(),
                    rate: self.decimal(steps),
                });
                Expr::Brackets {
                    amount: self.expr(of, depth).into(),
                    brackets: brackets.into(),
                }
            }
            _ if of == Type::Number => self.expr(of, depth).over(self.expr(of, depth)),
            12 => {
                let function = self.pick(&[Year, Quarter, MonthNumber, Day, Hour]);
                Expr::Calendar(function, vec![self.expr(Type::Timestamp, depth)])
            }
            _ => self.duration(depth),
        }
    }

    fn duration(&mut self, depth: u32) -> Expr {
        use CalendarFunction::*;

        let function = self.pick(&[Years, Months, Days, BusinessDays, Minutes, Seconds]);
        let of = self.pick(&[Type::Date, Type::Timestamp]);
        Expr::Calendar(function, vec![self.leaf(of), self.expr(of, depth.min(1))])
    }

    fn date(&mut self, depth: u32) -> Expr {
        use CalendarFunction::*;

        match self.random.random_range(0..6) {
            0 => Expr::Max(self.several(Type::Date, depth)),
            1 => Expr::Calendar(EndOfMonth, vec![self.expr(Type::Date, depth)]),
            2 => Expr::Calendar(EndOfMonth, vec![self.leaf(Type::Timestamp)]),
            _ => {
                let function = self.pick(&[AddDays, AddMonths, AddBusinessDays]);
                let count = self.leaf(Type::Integer);
                Expr::Calendar(function, vec![self.expr(Type::Date, depth), count])
            }
        }
    }

    fn condition(&mut self, depth: u32) -> Expr {
        use Relation::*;

        let relation = self.pick(&[Lt, Le, Eq, Ne, Ge, Gt]);
        match self.random.random_range(0..11) {
            0 => Expr::All(self.several(Type::Truth, depth)),
            1 => Expr::Any(self.several(Type::Truth, depth)),
            2 => Expr::Not(self.expr(Type::Truth, depth).into()),
            3 => {
                let of = self.pick(&[Type::Integer, Type::Number, Type::Date]);
                Expr::IsBlank(self.expr(of, depth).into())
            }
            4 => {
                let of = self.pick(&[Type::Text, Type::Integer, Type::Truth]);
                Expr::Member {
                    value: self.expr(of, depth).into(),
                    set: self.set(of),
                    inside: self.random.random(),
                }
            }
            5 => Expr::Matches {
                text: self.expr(Type::Text, depth).into(),
                place: self.pick(&[Place::Start, Place::End, Place::Anywhere]),
                patterns: ["a", "n"][..self.pick(&[1, 2])]
                    .iter()
                    .map(|&text| text.into())
                    .collect(),
            },
            6 => {
                let count = Expr::Count(self.several(Type::Truth, depth));
                Expr::compare(count, relation, Expr::number(self.pick(&[0, 1, 2])))
            }
            7 => {
                let bound = Expr::number(self.pick(&[0, 1, -30, 120, 86_400]));
                Expr::compare(self.duration(depth), relation, bound)
            }
            _ => {
                let of = self.pick(&[Type::Integer, Type::Number, Type::Date, Type::Clock]);
                Expr::compare(self.expr(of, depth), relation, self.expr(of, depth))
            }
        }
    }
}
