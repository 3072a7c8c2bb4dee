//! Evaluates a program on one block of rows, a node at a time.
//!
//! Steps are computed once for the whole block. Below them, each node sees only the *places* of the block that reach
//! it, so a decision tree costs its depth and not its size. Every method returns `None` where the integers overflow.

use std::cmp::Ordering;

use super::fractions::{Fractions, Whole};
use super::values::{Data, Gaps, Values};
use super::{Axis, Bracket, CalendarFunction, Case, Constant, Expr, Lookup, Place, Program};
use crate::{Column, Decimal, Points};

pub(super) struct Block<'a, W> {
    points: &'a Points,
    /// The row of `points` at each place.
    rows: &'a [u32],
    steps: Vec<Values<'a, W>>,
}

/// For each place, the position of the alternative that it takes, if any.
type Choices = Vec<Option<usize>>;

impl<'a, W: Whole> Block<'a, W> {
    /// The program's result in each of `rows`.
    pub(super) fn run(
        program: &'a Program,
        points: &'a Points,
        rows: &'a [u32],
    ) -> Option<Values<'a, W>> {
        let places = Vec::from_iter(0..rows.len() as u32);
        let steps = Vec::new();
        let mut block = Self {
            points,
            rows,
            steps,
        };
        for step in &program.steps {
            let values = block.values(&step.value, &places)?;
            block.steps.push(values);
        }
        block.values(&program.result, &places)
    }

    fn values(&self, expr: &'a Expr, places: &[u32]) -> Option<Values<'a, W>> {
        match expr {
            Expr::Constant(constant) => Values::repeated(constant, places.len()),
            Expr::Input(input) => self.input(*input, places),
            Expr::Step(step) => Some(self.steps[*step].gather(places)),
            Expr::If { .. } => self.chain(expr, places),
            Expr::Lookup(lookup) => self.lookup(lookup, places),
            Expr::Calendar(function, arguments) => self.calendar(*function, arguments, places),
            Expr::Compare { .. }
            | Expr::Member { .. }
            | Expr::Matches { .. }
            | Expr::IsBlank(_)
            | Expr::Not(_)
            | Expr::All(_)
            | Expr::Any(_) => Some(Values::whole(Data::Truths(self.truths(expr, places)?))),
            _ => {
                let mut gaps = Gaps::default();
                let data = Data::Numbers(self.numbers(expr, places, &mut gaps)?);
                Some(Values { data, gaps })
            }
        }
    }

    fn rows_at(&self, places: &[u32]) -> impl Iterator<Item = usize> + Clone {
        places.iter().map(|&at| self.rows[at as usize] as usize)
    }

    fn input(&self, input: usize, places: &[u32]) -> Option<Values<'a, W>> {
        let rows = self.rows_at(places);
        let gaps = Gaps::among(self.points.blanks(input), rows.clone());
        let data = match &self.points.columns()[input] {
            Column::Small { mantissas, scale } => {
                let mantissas = rows.map(|row| W::from(mantissas[row]));
                Data::Numbers(Fractions::decimals(mantissas.collect(), *scale)?)
            }
            Column::Big(numbers) => {
                let scale = rows.clone().map(|row| numbers[row].scale()).max();
                let scale = scale.unwrap_or(0);
                let mantissas = rows.map(|row| W::from_int(&numbers[row].scaled(scale)));
                let mantissas = mantissas.collect::<Option<_>>()?;
                Data::Numbers(Fractions::decimals(mantissas, scale)?)
            }
            Column::Bool(truths) => {
                let truths = rows
                    .enumerate()
                    .map(|(at, row)| truths[row] && !gaps.contains(at));
                Data::Truths(truths.collect())
            }
            Column::Text { codes, names, .. } => {
                Data::Texts(rows.map(|row| &*names[codes[row] as usize]).collect())
            }
            Column::Ignored => Data::Numbers(Fractions::integers(rows.map(|_| 0))),
        };
        Some(Values { data, gaps })
    }

    /// Adds the places that have no value to `gaps`.
    fn numbers(&self, expr: &'a Expr, places: &[u32], gaps: &mut Gaps) -> Option<Fractions<W>> {
        match expr {
            Expr::Sum(parts) => self.fold(parts, places, gaps, Fractions::plus),
            Expr::Product(parts) => self.fold(parts, places, gaps, Fractions::times),
            Expr::Min(parts) => self.fold(parts, places, gaps, Fractions::min),
            Expr::Max(parts) => self.fold(parts, places, gaps, Fractions::max),
            Expr::Negative(part) => self.numbers(part, places, gaps)?.negative(),
            Expr::Abs(part) => self.numbers(part, places, gaps)?.abs(),
            Expr::Quotient { dividend, divisor } => {
                let divisors = self.numbers(divisor, places, gaps)?;
                let zeros = (0..places.len()).filter(|&at| divisors.is_zero(at));
                zeros.for_each(|at| gaps.insert(at));
                let dividends = self.numbers(dividend, places, gaps)?;
                dividends.times(divisors.inverse()?)
            }
            Expr::Remainder { value, modulus } => {
                self.numbers(value, places, gaps)?.remainder(modulus)
            }
            Expr::Round { value, step, mode } => {
                self.numbers(value, places, gaps)?.rounded(step, *mode)
            }
            Expr::Count(conditions) => self.count(conditions, places),
            Expr::Brackets { amount, brackets } => {
                charge(&self.numbers(amount, places, gaps)?, brackets)
            }
            _ => {
                let values = self.values(expr, places)?;
                gaps.include(&values.gaps);
                Some(values.data.into_numbers())
            }
        }
    }

    fn fold(
        &self,
        parts: &'a [Expr],
        places: &[u32],
        gaps: &mut Gaps,
        combine: fn(Fractions<W>, Fractions<W>) -> Option<Fractions<W>>,
    ) -> Option<Fractions<W>> {
        let mut total = self.numbers(&parts[0], places, gaps)?;
        for part in &parts[1..] {
            total = combine(total, self.numbers(part, places, gaps)?)?;
        }
        Some(total)
    }

    fn count(&self, conditions: &'a [Expr], places: &[u32]) -> Option<Fractions<W>> {
        let mut counts = vec![0; places.len()];
        for condition in conditions {
            for (count, holds) in counts.iter_mut().zip(self.truths(condition, places)?) {
                *count += i64::from(holds);
            }
        }
        Some(Fractions::integers(counts.into_iter()))
    }

    fn truths(&self, expr: &'a Expr, places: &[u32]) -> Option<Vec<bool>> {
        match expr {
            Expr::Compare {
                left,
                relation,
                right,
            } => {
                let mut gaps = Gaps::default();
                let left = self.numbers(left, places, &mut gaps)?;
                let right = self.numbers(right, places, &mut gaps)?;
                let orderings = left.compare(right)?.into_iter();
                let mut truths = Vec::from_iter(orderings.map(|order| relation.accepts(order)));
                gaps.rows().for_each(|at| truths[at] = false);
                Some(truths)
            }
            Expr::Member { value, set, inside } => {
                let cases = [Case::OneOf(set.clone()), Case::Otherwise];
                let wanted = Some(usize::from(!inside));
                let choices = self.choices(value, &cases, places)?;
                Some(choices.into_iter().map(|taken| taken == wanted).collect())
            }
            Expr::Matches {
                text,
                place,
                patterns,
            } => {
                let matches = |text: &str| patterns.iter().any(|part| place.holds(text, part));
                self.map_texts(text, places, matches)
            }
            Expr::IsBlank(part) => {
                let gaps = self.values(part, places)?.gaps;
                Some((0..places.len()).map(|at| gaps.contains(at)).collect())
            }
            Expr::Not(part) => {
                let truths = self.truths(part, places)?;
                Some(truths.into_iter().map(|holds| !holds).collect())
            }
            Expr::All(parts) => {
                let failing = self.first_with(parts.iter(), false, places)?;
                Some(failing.iter().map(Option::is_none).collect())
            }
            Expr::Any(parts) => {
                let holding = self.first_with(parts.iter(), true, places)?;
                Some(holding.iter().map(Option::is_some).collect())
            }
            _ => Some(self.values(expr, places)?.data.into_truths()),
        }
    }

    /// The first of the conditions that has the truth `wanted`. Each sees only the places that are still open.
    fn first_with(
        &self,
        conditions: impl Iterator<Item = &'a Expr>,
        wanted: bool,
        places: &[u32],
    ) -> Option<Choices> {
        let mut choices = vec![None; places.len()];
        let mut open_places = places.to_vec();
        let mut open_positions = Vec::from_iter(0..places.len());
        for (choice, condition) in conditions.enumerate() {
            if open_places.is_empty() {
                break;
            }
            let mut kept = 0;
            for (at, truth) in self
                .truths(condition, &open_places)?
                .into_iter()
                .enumerate()
            {
                choices[open_positions[at]] = (truth == wanted).then_some(choice);
                open_places[kept] = open_places[at];
                open_positions[kept] = open_positions[at];
                kept += usize::from(truth != wanted);
            }
            open_places.truncate(kept);
        }
        Some(choices)
    }

    /// What `judge` makes of each text; the default where there is no value.
    fn map_texts<T: Copy + Default>(
        &self,
        text: &'a Expr,
        places: &[u32],
        judge: impl Fn(&str) -> T,
    ) -> Option<Vec<T>> {
        // A column with few categories is judged once for each of them.
        if let Expr::Input(input) = *text
            && let Column::Text { codes, names, .. } = &self.points.columns()[input]
            && names.len() <= places.len()
            && self.points.blanks(input).is_empty()
        {
            let by_code: Vec<T> = names.iter().map(|name| judge(name)).collect();
            let rows = self.rows_at(places);
            return Some(rows.map(|row| by_code[codes[row] as usize]).collect());
        }
        let values = self.values(text, places)?;
        let mut judged: Vec<T> = values.data.into_texts().into_iter().map(judge).collect();
        values.gaps.rows().for_each(|at| judged[at] = T::default());
        Some(judged)
    }

    /// The first of the cases that takes each key.
    fn choices(&self, key: &'a Expr, cases: &[Case], places: &[u32]) -> Option<Choices> {
        if let Some(Case::OneOf(set)) = cases.first()
            && let Some(Constant::Text(_)) = set.first()
        {
            let choose = |text: &str| cases.iter().position(|case| takes_text(case, text));
            return self.map_texts(key, places, choose);
        }

        let keys = self.values(key, places)?;
        let mut choices = vec![None; places.len()];
        for (choice, case) in cases.iter().enumerate().rev() {
            let (constants, accepts): (&[Constant], fn(Ordering) -> bool) = match case {
                Case::OneOf(set) => (set, Ordering::is_eq),
                Case::Below(limit) => (std::slice::from_ref(limit), Ordering::is_lt),
                Case::UpTo(limit) => (std::slice::from_ref(limit), Ordering::is_le),
                Case::Otherwise => {
                    choices.fill(Some(choice));
                    continue;
                }
            };
            for constant in constants {
                let orderings = compare(&keys.data, constant, places.len())?;
                for (taken, ordering) in choices.iter_mut().zip(orderings) {
                    if accepts(ordering) {
                        *taken = Some(choice);
                    }
                }
            }
        }
        keys.gaps.rows().for_each(|at| choices[at] = None);
        Some(choices)
    }

    fn chain(&self, chain: &'a Expr, places: &[u32]) -> Option<Values<'a, W>> {
        let (cases, last) = chain.cases();
        let conditions = cases.iter().map(|(condition, _)| *condition);
        let mut choices = self.first_with(conditions, true, places)?;
        for choice in &mut choices {
            choice.get_or_insert(cases.len());
        }
        let alternatives = cases.iter().map(|(_, value)| *value).chain([last]);
        self.select(&Vec::from_iter(alternatives), &choices, places)
    }

    fn lookup(&self, lookup: &'a Lookup, places: &[u32]) -> Option<Values<'a, W>> {
        let mut cells = vec![Some(0); places.len()];
        for Axis { key, cases } in lookup.axes() {
            for (cell, choice) in cells.iter_mut().zip(self.choices(key, cases, places)?) {
                *cell = cell.zip(choice).map(|(row, at)| row * cases.len() + at);
            }
        }
        self.select(&Vec::from_iter(&lookup.cells), &cells, places)
    }

    /// Evaluates each alternative at the places that chose it.
    fn select(
        &self,
        alternatives: &[&'a Expr],
        choices: &Choices,
        places: &[u32],
    ) -> Option<Values<'a, W>> {
        let mut groups = vec![Vec::new(); alternatives.len()];
        let mut gaps = Gaps::default();
        for (at, choice) in choices.iter().enumerate() {
            match choice {
                Some(choice) => groups[*choice].push(at as u32),
                None => gaps.insert(at),
            }
        }
        let mut parts = Vec::new();
        for (alternative, group) in alternatives.iter().zip(&groups) {
            // The first is evaluated even at no place, since it tells the type.
            if parts.is_empty() || !group.is_empty() {
                let chosen = Vec::from_iter(group.iter().map(|&at| places[at as usize]));
                parts.push((group.as_slice(), self.values(alternative, &chosen)?));
            }
        }
        Values::scatter(places.len(), parts, gaps)
    }

    fn calendar(
        &self,
        function: CalendarFunction,
        arguments: &'a [Expr],
        places: &[u32],
    ) -> Option<Values<'a, W>> {
        let mut gaps = Gaps::default();
        let mut operands = Vec::new();
        for argument in arguments {
            operands.push(self.numbers(argument, places, &mut gaps)?);
        }
        let apply = |at: usize| {
            let second = operands.get(1).map_or(Some(0), |second| second.integer(at));
            function.apply(operands[0].integer(at)?, second?)
        };
        let mut results = vec![0; places.len()];
        for (at, result) in results.iter_mut().enumerate() {
            if !gaps.contains(at) {
                match apply(at) {
                    Some(value) => *result = value,
                    None => gaps.insert(at),
                }
            }
        }
        let results = results.into_iter();
        let data = match function.names() {
            Some(names) => Data::Texts(results.map(|at| names[at as usize]).collect()),
            None => Data::Numbers(Fractions::integers(results)),
        };
        Some(Values { data, gaps })
    }
}

impl Place {
    /// Whether `pattern` stands at this place in `text`.
    pub fn holds(self, text: &str, pattern: &str) -> bool {
        match self {
            Self::Start => text.starts_with(pattern),
            Self::End => text.ends_with(pattern),
            Self::Anywhere => text.contains(pattern),
        }
    }
}

fn takes_text(case: &Case, text: &str) -> bool {
    let is_it = |member: &Constant| matches!(member, Constant::Text(name) if name == text);
    match case {
        Case::OneOf(set) => set.iter().any(is_it),
        Case::Below(_) | Case::UpTo(_) => false,
        Case::Otherwise => true,
    }
}

/// How each of `len` keys compares with a constant that is no text.
fn compare<W: Whole>(keys: &Data<'_, W>, constant: &Constant, len: usize) -> Option<Vec<Ordering>> {
    if let (Data::Truths(truths), Constant::Truth(wanted)) = (keys, constant) {
        return Some(truths.iter().map(|truth| truth.cmp(wanted)).collect());
    }
    let constants = Values::repeated(constant, len)?.data.into_numbers();
    keys.clone().into_numbers().compare(constants)
}

/// Each bracket adds the change of rate on all that lies above its start.
fn charge<W: Whole>(amounts: &Fractions<W>, brackets: &[Bracket]) -> Option<Fractions<W>> {
    let repeated = |number: &Decimal| Fractions::repeated(number, amounts.len());
    let zero = Decimal::default();
    let mut total = repeated(&zero)?;
    let mut rate_below = &zero;
    for Bracket { from, rate } in brackets {
        let excess = amounts.clone().plus(repeated(&-from)?)?;
        let excess = excess.max(repeated(&zero)?)?;
        total = total.plus(excess.times(repeated(&(rate - rate_below))?)?)?;
        rate_below = rate;
    }
    Some(total)
}
