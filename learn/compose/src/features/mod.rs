//! What a rule can be made of: the columns of a table, and what can be asked of its dates, blanks and codes.
//!
//! Each feature is an expression with its values in the rows that the search knows. They are listed by the names of
//! their columns, so the order of the columns makes no difference.

mod calendar;
mod patterns;

use graybox_core::expr::{Constant, Expr, Place, Program};
use graybox_core::{Kind, Outcomes, Relation};

pub(crate) use self::calendar::date_of;
use crate::Problem;
use crate::cut::Cut;
use crate::digits::decimal;
use crate::levels::{Levels, MOST_LEVELS};
use crate::tuning::{features, words};

pub(crate) struct Features {
    pub(crate) quantities: Vec<Quantity>,
    pub(crate) categories: Vec<Category>,
}

/// What the values of a quantity stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    Number,
    /// The key of a date.
    Date,
    /// The key of a time of day.
    Clock,
}

/// A number, a date or a time that has a value in each row.
#[derive(Clone)]
pub(crate) struct Quantity {
    pub(crate) expr: Expr,
    pub(crate) values: Vec<f64>,
    pub(crate) scale: Scale,
    /// The words that a mention takes.
    pub(crate) size: f64,
    /// Whether it may be computed with, and not only tested.
    pub(crate) is_operand: bool,
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    /// The median magnitude.
    pub(crate) typical: f64,
    /// Its distinct values in ascending order, if they are few enough to be looked up.
    pub(crate) few_values: Vec<f64>,
}

/// A feature with few values, its levels.
pub(crate) struct Category {
    pub(crate) key: Expr,
    /// `None` is the level of all keys that have no other.
    pub(crate) levels: Vec<Option<Constant>>,
    /// Where the levels stand in the key, if they are patterns of text.
    pub(crate) place: Option<Place>,
    /// The quantity whose few values the levels are.
    pub(crate) quantity: Option<usize>,
    pub(crate) codes: Vec<u8>,
    /// How many rows have each level.
    counts: Vec<usize>,
    pub(crate) size: f64,
}

impl Features {
    pub(crate) fn new(problem: &Problem<'_>, rows: &[u32]) -> Self {
        let mut collector = Collector {
            problem,
            rows,
            features: Self {
                quantities: Vec::new(),
                categories: Vec::new(),
            },
        };
        let inputs = &problem.schema.inputs;
        let is_usable = |&input: &usize| !inputs[input].ignored || problem.codes.contains(&input);
        let mut usable: Vec<usize> = (0..inputs.len()).filter(is_usable).collect();
        usable.sort_by_key(|&input| &inputs[input].name);
        for &input in &usable {
            collector.input(input);
        }
        collector.durations(&usable);
        collector.features
    }

    /// Whether two quantities are of a size that makes it plausible to add them.
    pub(crate) fn are_comparable(&self, a: usize, b: usize) -> bool {
        self.quantities[a].is_comparable_to(&self.quantities[b])
    }
}

impl Quantity {
    pub(crate) fn new(expr: Expr, values: Vec<f64>, scale: Scale, size: f64) -> Self {
        let mut sorted = values.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        let typical = median_magnitude(&sorted);
        sorted.dedup();
        Self {
            expr,
            scale,
            size,
            is_operand: scale == Scale::Number,
            least: sorted[0],
            greatest: sorted[sorted.len() - 1],
            typical,
            few_values: if sorted.len() <= features::FEW_VALUES {
                sorted
            } else {
                Vec::new()
            },
            values,
        }
    }

    /// Whether its blanks have been filled in, which takes words to say.
    pub(crate) fn is_filled(&self) -> bool {
        matches!(self.expr, Expr::If { .. })
    }

    pub(crate) fn is_comparable_to(&self, other: &Self) -> bool {
        (self.typical / other.typical).ln().abs() < features::COMPARABLE.ln()
    }

    /// The constant that a cut of it is written as.
    pub(crate) fn constant(&self, cut: Cut) -> (Constant, bool) {
        match self.scale {
            Scale::Number => (Constant::Number(decimal(cut.at)), cut.is_start),
            Scale::Clock => (Constant::Moment(cut.at as i64), cut.is_start),
            Scale::Date => {
                let start = calendar::first_date_from(cut.at as i64 + i64::from(!cut.is_start));
                (Constant::Moment(start), true)
            }
        }
    }

    /// The test that it lies above a cut, or below it.
    pub(crate) fn test(&self, cut: Cut, holds_above: bool) -> Expr {
        let (bound, is_start) = self.constant(cut);
        let test = comparison(
            self.expr.clone(),
            Expr::Constant(bound),
            is_start,
            holds_above,
        );
        // A test fails on a blank by itself, so one that fails on the filling needs none.
        if let Expr::If {
            condition,
            then,
            otherwise,
        } = &self.expr
            && matches!(**condition, Expr::IsBlank(_))
            && let Expr::Compare {
                relation, right, ..
            } = &test
        {
            let bare = Expr::compare((**otherwise).clone(), *relation, (**right).clone());
            let filling = if then.as_number().is_some() {
                0.0
            } else {
                f64::MIN
            };
            let holds_if_blank = (filling > cut.boundary()) == holds_above;
            return if holds_if_blank {
                Expr::any([(**condition).clone(), bare])
            } else {
                bare
            };
        }
        test
    }
}

/// The test that `left` lies above or below a cut at `right`.
pub(crate) fn comparison(left: Expr, right: Expr, is_start: bool, holds_above: bool) -> Expr {
    let above = if is_start { Relation::Ge } else { Relation::Gt };
    Expr::compare(
        left,
        if holds_above { above } else { above.negated() },
        right,
    )
}

/// The test that a computed number lies above or below a cut. `a - b > 0` reads better as `a > b`.
pub(crate) fn threshold(number: Expr, cut: Cut, holds_above: bool) -> Expr {
    if cut.at == 0.0
        && let Expr::Sum(summands) = &number
    {
        let (taken, added): (Vec<Expr>, Vec<Expr>) = summands
            .iter()
            .cloned()
            .partition(|part| matches!(part, Expr::Negative(_)));
        let right = Expr::sum(taken.into_iter().map(Expr::negative));
        return comparison(Expr::sum(added), right, cut.is_start, holds_above);
    }
    comparison(
        number,
        Expr::number(decimal(cut.at)),
        cut.is_start,
        holds_above,
    )
}

/// That of the values other than zero; 1 if there is none.
pub(crate) fn median_magnitude(values: &[f64]) -> f64 {
    let mut magnitudes: Vec<f64> = values
        .iter()
        .map(|value| value.abs())
        .filter(|&value| value > 0.0)
        .collect();
    if magnitudes.is_empty() {
        return 1.0;
    }
    let middle = magnitudes.len() / 2;
    *magnitudes.select_nth_unstable_by(middle, f64::total_cmp).1
}

impl Category {
    /// The words that naming one level takes.
    pub(crate) fn level_size(&self) -> f64 {
        if self.place.is_some() || self.quantity.is_some() {
            words::PATTERN
        } else {
            words::LEVEL
        }
    }

    pub(crate) fn test_size(&self, levels: Levels) -> f64 {
        self.size + self.level_size() * levels.named() as f64
    }

    fn rows(&self, levels: Levels) -> usize {
        levels.iter().map(|level| self.counts[level]).sum()
    }

    /// The share of the rows that have one of some levels.
    pub(crate) fn share(&self, levels: Levels) -> f64 {
        self.rows(levels) as f64 / self.codes.len() as f64
    }

    /// The constants of some levels, if each has one.
    pub(crate) fn constants(&self, levels: Levels) -> Option<Vec<Constant>> {
        levels
            .iter()
            .map(|level| self.levels[level].clone())
            .collect()
    }

    /// Whether a test of these levels reads best by naming them, and not the others.
    pub(crate) fn names_inside(&self, levels: Levels) -> bool {
        let Some(inside) = self.constants(levels) else {
            return false;
        };
        let Some(outside) = self.constants(levels.complement()) else {
            return true;
        };
        let is_denial = |constant: &Constant| match constant {
            Constant::Truth(truth) => !truth,
            Constant::Text(text) => {
                ["n", "no", "none", "false", ""].contains(&text.to_lowercase().as_str())
            }
            Constant::Number(number) => number.is_zero(),
            Constant::Moment(_) => false,
        };
        // Of two equal halves, the one that is named is the rarer, unless it says "no".
        let rows = self.rows(levels);
        let cost = |constants: &[Constant], rows: usize| {
            (constants.len(), constants.iter().any(is_denial), rows)
        };
        cost(&inside, rows) <= cost(&outside, self.codes.len() - rows)
    }

    /// The test that it has one of some levels.
    pub(crate) fn test(&self, levels: Levels) -> Expr {
        // Of two words, either is tested for by name.
        let is_one_of_two = self.levels.len() == 2
            && self.place.is_none()
            && matches!(self.constants(levels).as_deref(), Some([Constant::Text(_)]));
        let inside = is_one_of_two || self.names_inside(levels);
        let named = if inside { levels } else { levels.complement() };
        let set = self.constants(named).unwrap_or_default();
        let key = self.key.clone();
        let positive = match (&set[..], self.place) {
            ([], _) => return Expr::truth(!inside),
            ([Constant::Truth(true)], _) => key,
            (_, Some(place)) => {
                let text_of = |constant| match constant {
                    Constant::Text(text) => Some(text),
                    _ => None,
                };
                Expr::Matches {
                    text: key.into(),
                    place,
                    patterns: set.into_iter().filter_map(text_of).collect(),
                }
            }
            (_, None) => {
                let value = key.into();
                return Expr::Member { value, set, inside };
            }
        };
        if inside { positive } else { positive.negated() }
    }
}

fn counts(codes: &[u8], levels: usize) -> Vec<usize> {
    let mut counts = vec![0; levels];
    codes
        .iter()
        .for_each(|&code| counts[usize::from(code)] += 1);
    counts
}

struct Collector<'a> {
    problem: &'a Problem<'a>,
    rows: &'a [u32],
    features: Features,
}

impl Collector<'_> {
    fn input(&mut self, input: usize) {
        let described = &self.problem.schema.inputs[input];
        let column = Expr::Input(input);
        if described.has_blanks && described.kind != Kind::Text {
            self.category(Expr::IsBlank(column.clone().into()), 1.0);
        }
        match described.kind {
            Kind::Int | Kind::Real => self.quantity(column, Scale::Number, 1.0),
            Kind::Bool => self.category(column, 1.0),
            Kind::Text => {
                if !described.ignored {
                    self.category(column, 1.0);
                }
                self.patterns(input);
            }
            Kind::Date(_) | Kind::Clock => self.moment(input),
        }
    }

    fn floats(&self, expr: &Expr) -> Vec<f64> {
        Program::from(expr.clone()).floats(self.problem.points, self.rows)
    }

    /// A blank number counts as zero, as a blank discount does, and a blank moment as the earliest.
    fn quantity(&mut self, mut expr: Expr, scale: Scale, size: f64) {
        let mut values = self.floats(&expr);
        if expr
            .inputs()
            .any(|input| self.problem.schema.inputs[input].has_blanks)
        {
            let filling = match scale {
                Scale::Number => Expr::number(0),
                Scale::Date => Expr::Constant(Constant::Moment(calendar::EARLIEST_DATE)),
                Scale::Clock => Expr::Constant(Constant::Moment(0)),
            };
            expr = Expr::choice(Expr::IsBlank(expr.clone().into()), filling, expr);
            values = self.floats(&expr);
        }
        if values.iter().any(|value| !value.is_finite()) {
            return;
        }
        let quantity = Quantity::new(expr, values, scale, size);
        let is_known = |other: &Quantity| other.values == quantity.values;
        if quantity.least == quantity.greatest || self.features.quantities.iter().any(is_known) {
            return;
        }
        let few = &quantity.few_values;
        if scale == Scale::Number && !few.is_empty() {
            let code = |value: &f64| few.partition_point(|level| level < value) as u8;
            let codes: Vec<u8> = quantity.values.iter().map(code).collect();
            self.features.categories.push(Category {
                counts: counts(&codes, few.len()),
                key: quantity.expr.clone(),
                levels: few
                    .iter()
                    .map(|&value| Some(Constant::Number(decimal(value))))
                    .collect(),
                place: None,
                quantity: Some(self.features.quantities.len()),
                codes,
                size,
            });
        }
        self.features.quantities.push(quantity);
    }

    /// A text or a truth value.
    fn category(&mut self, key: Expr, size: f64) {
        let Problem { schema, points, .. } = self.problem;
        let outcomes = Program::from(key.clone()).outcomes(&schema.inputs, points, self.rows);
        let value = |row: usize| match &outcomes {
            Outcomes::Truths(truths) => Some(Constant::Truth(truths[row])),
            _ => outcomes.class(row).map(|name| Constant::Text(name.into())),
        };
        self.tabulate(key, None, size, (0..self.rows.len()).map(value).collect());
    }

    /// Adds the category that has these values, unless they are too many, or part the rows as another's do.
    fn tabulate(
        &mut self,
        key: Expr,
        place: Option<Place>,
        size: f64,
        values: Vec<Option<Constant>>,
    ) {
        let mut levels = values.clone();
        levels.sort_by_cached_key(|level| {
            (level.as_ref().and_then(calendar::position), level.clone())
        });
        levels.dedup();
        let most = MOST_LEVELS.min(features::FEW_VALUES.max(values.len() / features::ROWS_A_LEVEL));
        if !(2..=most).contains(&levels.len()) {
            return;
        }
        let code = |value| levels.iter().position(|level| level == value).unwrap_or(0) as u8;
        let codes: Vec<u8> = values.iter().map(code).collect();
        let is_known = |other: &Category| {
            let mut images = [None; MOST_LEVELS];
            let mut pairs = std::iter::zip(&codes, &other.codes);
            other.levels.len() == levels.len()
                && pairs.all(|(a, b)| *images[usize::from(*a)].get_or_insert(b) == b)
        };
        if !self.features.categories.iter().any(is_known) {
            self.features.categories.push(Category {
                counts: counts(&codes, levels.len()),
                key,
                levels,
                place,
                quantity: None,
                codes,
                size,
            });
        }
    }
}
