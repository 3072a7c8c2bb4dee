//! A formula for a column, weighed on the sample.

use graybox_core::Decimal;
use graybox_core::expr::{Expr, Program};

use crate::naturalness;
use crate::precision::{self, Fit, Precision, Slack};
use crate::sample::{Classes, Sample};
use crate::tuning::{CHANCE_BITS, FEWEST_ROWS, MOST_BROKEN, MOST_UNMENDED};

/// A relation that holds on the sample.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) target: usize,
    /// Over the inputs of the sample, and not yet rounded.
    pub(crate) formula: Expr,
    /// The columns of the same row that it takes, ascending.
    pub(crate) inputs: Vec<usize>,
    pub(crate) slack: Slack,
    /// Whether it gives the cells as they are, and not only to within a distance.
    pub(crate) is_exact: bool,
    /// How many rows it speaks of.
    pub(crate) checked: usize,
    /// The share of those that break it.
    pub(crate) broken: f64,
    /// The lower, the more a person would write it so.
    pub(crate) cost: f64,
}

impl Candidate {
    /// `None` if the formula does not hold, or could hold by chance, or the column only counts the rows.
    /// The rounding of its inputs may move it by `slack`.
    pub(crate) fn weigh(sample: &Sample, target: usize, formula: Expr, slack: f64) -> Option<Self> {
        let profile = &sample.profiles[target];
        if profile.is_counter {
            return None;
        }
        let program = Program::from(formula);
        program.check(&sample.inputs).ok()?;
        let printing = |input: usize| &sample.profiles[sample.sources[input].column].printing;
        let relatives = program.inputs().map(|input| printing(input).relative);
        let slack = Slack {
            absolute: slack,
            relative: relatives.fold(0.0, f64::max),
            has_floats: program.inputs().any(|input| printing(input).is_float),
        };
        let fit = if sample.is_number(target) {
            let values = program.floats(&sample.points, &sample.rows);
            precision::fit(&values, &sample.cells[target], &profile.printing, slack)
        } else {
            exact_fit(sample, target, &program)
        };

        let checked = fit.checked as f64;
        let mistakes = fit.mistakes as f64;
        let coverage = checked / profile.filled.len() as f64;
        let trivial = trivial_mistakes(sample, target, &program);
        let length = profile.description.length(&program, fit.mistakes) + checked * fit.looseness;
        // Fitted weights and a distance together would make a formula of any close regression. So would the row
        // before, in a sorted column.
        let is_fitted =
            |number: &&Decimal| number.abs().mantissa().to_string().trim_end_matches('0') != "1";
        let fitted = program
            .nodes()
            .filter_map(Expr::as_number)
            .filter(is_fitted)
            .count();
        let holds = fit.checked >= FEWEST_ROWS
            && !(fit.has_rounded_inputs() && (fitted > 1 || looks_back(sample, &program)))
            && mistakes <= MOST_BROKEN * checked
            && mistakes < MOST_UNMENDED * trivial as f64
            && length + CHANCE_BITS < coverage * profile.description.without_a_rule();
        if !holds {
            return None;
        }
        let mut inputs: Vec<usize> = program.inputs().collect();
        inputs.retain(|&input| !sample.sources[input].is_previous);
        inputs.sort_unstable();
        inputs.dedup();
        Some(Self {
            cost: naturalness::cost(sample, target, &program.result, &fit),
            is_exact: fit.looseness == 0.0,
            checked: fit.checked,
            broken: mistakes / checked,
            formula: program.result,
            target,
            inputs,
            slack,
        })
    }

    /// Its inputs and its target.
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().copied().chain([self.target])
    }
}

/// The rows in which a column and the inputs of a formula all have values.
fn complete_rows(sample: &Sample, target: usize, program: &Program) -> Vec<u32> {
    let mut rows = sample.profiles[target].filled.clone();
    if !program.nodes().any(|node| matches!(node, Expr::IsBlank(_))) {
        for input in program.inputs() {
            rows.retain(|&row| !sample.cells[input][row as usize].is_nan());
        }
    }
    rows
}

fn exact_fit(sample: &Sample, target: usize, program: &Program) -> Fit {
    let rows = complete_rows(sample, target, program);
    let given = program.outcomes(&sample.inputs, &sample.points, &rows);
    let mistakes = given.mistakes(&sample.profiles[target].outcomes, &rows);
    Fit {
        precision: Precision::Exact,
        checked: rows.len(),
        mistakes: mistakes.len(),
        looseness: 0.0,
    }
}

/// On the rows that a formula speaks of, how many the commonest value gets wrong. If the formula looks at the row before,
/// it must also beat a guess that the column changes by its commonest step.
fn trivial_mistakes(sample: &Sample, target: usize, program: &Program) -> usize {
    let rows = complete_rows(sample, target, program);
    let classes = &sample.profiles[target].classes;
    let mut counts = vec![0; classes.len()];
    for label in rows.iter().filter_map(|&row| classes.labels[row as usize]) {
        counts[label] += 1;
    }
    let uncommon = rows.len() - counts.iter().max().unwrap_or(&0);
    if !looks_back(sample, program) {
        return uncommon;
    }
    let now = &sample.cells[target];
    let before = &sample.cells[sample.previous(target)];
    let unit = sample.profiles[target].printing.unit;
    let step = |&row: &u32| ((now[row as usize] - before[row as usize]) / unit).round();
    let steps = Vec::from_iter(rows.iter().map(step));
    uncommon.min(Classes::new(&steps).uncommon())
}

fn looks_back(sample: &Sample, program: &Program) -> bool {
    program.inputs().any(|at| sample.sources[at].is_previous)
}
