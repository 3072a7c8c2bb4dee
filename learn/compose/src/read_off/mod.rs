//! Reading an exact formula off a trained one.
//!
//! 1. The outcomes may be the formula's values rounded. Each mode makes every outcome a range, in which an error is
//!    none. Train for that, and prune what only imitated the rounding.
//! 2. Cut the weights to short numbers (`snap`).
//! 3. Try other `forms` of the same function, and keep the one that reads best (`written`).
//!
//! All that runs on a sample, which gains the rows that a result gets wrong.

mod forms;
mod snap;
mod written;

use graybox_core::Budget;
use graybox_core::expr::RoundingMode;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use self::snap::Leeway;
use self::written::written_size;
use crate::digits::digit_count;
use crate::graph::{Graph, Node, Operator};
use crate::graph::{laws, reshape};
use crate::numbers::prune::{prune, simplifications};
use crate::numbers::restart::Judged;
use crate::numbers::rows;
use crate::numbers::task::Task;
use crate::train::{Fitted, Objective, Sample, Schedule, Trainer, kindred_modes, mean_shift};
use crate::tuning::training::PRECISION;
use crate::tuning::{TIE, reading, search};

/// A formula with short numbers, and with the rounding of its outcomes.
#[derive(Clone)]
pub(crate) struct Reading {
    pub(crate) graph: Graph,
    /// The known rows that it gets wrong.
    wrong: Vec<usize>,
    /// Its words, its digits and its mistakes together.
    pub(crate) cost: f64,
    /// Its words and its digits.
    pub(crate) written: f64,
}

/// The best reading of a formula, and the work that it took.
pub(crate) fn read_off(
    task: &Task<'_>,
    judged: &Judged,
    budget: &Budget,
    rng: &mut SmallRng,
) -> (Reading, u64) {
    let mut readers = Vec::new();
    for mode in plausible_modes(task, judged) {
        let mut reader = Reader::new(task, judged, mode, rng);
        let fitted = reader.trained(&judged.fitted.graph, rng);
        readers.push((reader, fitted));
    }
    let least_loss = readers
        .iter()
        .map(|(_, fitted)| fitted.loss)
        .fold(f64::INFINITY, f64::min);
    let mut best: Option<(usize, Reading)> = None;
    for (at, (reader, fitted)) in readers.iter_mut().enumerate() {
        if best.is_some() && (fitted.loss > least_loss + reading::RIVAL_MODE || budget.is_spent()) {
            continue;
        }
        let reading = reader.read(fitted.graph.clone(), f64::INFINITY, rng);
        if best
            .as_ref()
            .is_none_or(|(_, best)| reading.cost < best.cost)
        {
            best = Some((at, reading));
        }
    }
    let (at, mut reading) = best.expect("there is always a mode");
    let unexplained = reading.wrong.len().saturating_sub(judged.misses.len());
    if (unexplained as f64) < reading::WORTH_POLISHING * task.len() as f64 {
        reading = readers[at].0.polished(reading, budget, rng);
    }
    let work = readers.iter().map(|(reader, _)| reader.work()).sum();
    (reading, work)
}

/// `None` stands for no rounding.
fn plausible_modes(task: &Task<'_>, judged: &Judged) -> Vec<Option<RoundingMode>> {
    let mut trainer = Reader::trainer(task, (0..task.len()).collect(), None);
    let graph = &judged.fitted.graph;
    let inexact = trainer
        .misses(graph, reading::ALMOST_EXACT * task.grid)
        .len();
    let is_exact = inexact <= judged.misses.len();
    let rounds = graph
        .nodes
        .iter()
        .any(|node| matches!(node, Node::Round { .. }));
    if task.within > 0.0 || (is_exact && !rounds) {
        return vec![None];
    }
    let mut modes = Vec::from_iter(is_exact.then_some(None));
    modes.extend([RoundingMode::HalfUp, RoundingMode::Down, RoundingMode::Up].map(Some));
    if task.targets.iter().any(|&target| target < 0.0) {
        modes.push(Some(RoundingMode::TowardZero));
    }
    modes
}

/// Reads formulas off under one mode of rounding.
struct Reader<'a> {
    task: &'a Task<'a>,
    mode: Option<RoundingMode>,
    /// The rows that the formula was far off on are no concern of its digits.
    is_exception: Vec<bool>,
    /// Its targets are those of the mode.
    on_sample: Trainer<'a>,
    /// Its targets are the outcomes themselves.
    on_all: Trainer<'a>,
}

impl<'a> Reader<'a> {
    fn new(
        task: &'a Task<'a>,
        judged: &Judged,
        mode: Option<RoundingMode>,
        rng: &mut SmallRng,
    ) -> Self {
        let mut on_all = Self::trainer(task, (0..task.len()).collect(), None);
        let margin = (reading::EXCEPTION * task.resolution())
            .max(reading::EXCEPTION_SCALES * judged.fitted.scale);
        let mut is_exception = vec![false; task.len()];
        let exceptions = on_all.misses(&judged.fitted.graph, margin);
        if exceptions.len() < task.len() {
            exceptions
                .into_iter()
                .for_each(|row| is_exception[row] = true);
        }
        let regular: Vec<usize> = (0..task.len()).filter(|&row| !is_exception[row]).collect();
        let count =
            reading::ROWS.max(reading::ROWS_A_WEIGHT * judged.fitted.graph.free_weight_count());
        Self {
            task,
            mode,
            is_exception,
            on_sample: Self::trainer(task, rows::choose(task, &regular, &[], count, rng), mode),
            on_all,
        }
    }

    /// Its targets are the middles of the ranges that `mode` rounds to the outcomes.
    fn trainer(task: &'a Task<'a>, rows: Vec<usize>, mode: Option<RoundingMode>) -> Trainer<'a> {
        let mut sample = Sample::new(task, rows, 0.0);
        let mut dead_zone = task.within + reading::ALMOST_EXACT * task.resolution();
        if let Some(mode) = mode {
            dead_zone += 0.5 * task.grid;
            for target in &mut sample.targets {
                *target -= task.offset;
                let is_signed = mode == RoundingMode::TowardZero && *target <= 0.0;
                let sign = if is_signed {
                    -f64::from(*target < 0.0)
                } else {
                    1.0
                };
                *target -= sign * mean_shift(mode) * task.grid;
            }
        }
        let objective = Objective {
            freedom: reading::FREEDOM,
            least_scale: search::LEAST_SCALE * task.resolution(),
            price: reading::PRICE / sample.len() as f64,
            dead_zone,
        };
        Trainer::new(task.features, sample, objective)
    }

    fn work(&self) -> u64 {
        self.on_sample.work + self.on_all.work
    }

    /// The formula, trained for this mode and pruned.
    fn trained(&mut self, graph: &Graph, rng: &mut SmallRng) -> Fitted {
        let mut unended = self.unended(graph);
        let shift = self.mode.map_or(0.0, |mode| {
            -self.task.offset - mean_shift(mode) * self.task.grid
        });
        if unended == *graph && shift != 0.0 {
            unended = graph.replaced(graph.root, |shifted| shifted.offset(graph.root, shift));
        }
        let fitted = self.on_sample.refit(unended, f64::INFINITY);
        if fitted.loss > reading::HOPELESS_MODE {
            fitted
        } else {
            prune(&mut self.on_sample, fitted, rng)
        }
    }

    /// Snaps a formula until it is as right on all rows as on the sample, unless it turns out to cost `bar` or more.
    fn read(&mut self, graph: Graph, bar: f64, rng: &mut SmallRng) -> Reading {
        let mut best = self.snapped_by_least_squares(graph.clone(), rng);
        let is_right = best.wrong.iter().all(|&row| self.is_exception[row]);
        if is_right && !has_long_weight(&best.graph) {
            return best;
        }
        for _ in 0..reading::ROUNDS {
            // Outcomes with few decimals fall on few places of their range, so their errors need not average out.
            let rows = self.on_sample.sample.len() as f64;
            let leeway = Leeway {
                noise: self.noise() * rows.sqrt(),
                slack: reading::SLACK / rows,
            };
            let snapped = snap::snapped(&mut self.on_sample, graph.clone(), leeway, rng);
            let reading = self.ended(&snapped);
            let is_short = reading.written < bar.min(best.cost);
            let is_news =
                |row: &usize| !self.is_exception[*row] && !self.on_sample.sample.rows.contains(row);
            let news: Vec<usize> = reading.wrong.iter().copied().filter(is_news).collect();
            if reading.cost < best.cost {
                best = reading;
            }
            if news.is_empty() || !is_short || self.on_sample.sample.len() > reading::MOST_ROWS {
                break;
            }
            let mut rows = self.on_sample.sample.rows.clone();
            rows.extend(news.choose_multiple(rng, reading::ADDED_ROWS));
            let work = self.on_sample.work;
            self.on_sample = Self::trainer(self.task, rows, self.mode);
            self.on_sample.work = work;
        }
        best
    }

    /// The standard deviation of errors that fill the resolution evenly.
    fn noise(&self) -> f64 {
        self.task.resolution() / 12f64.sqrt()
    }

    /// Takes each short value that the errors do not speak against. That is quick, and finds the true values where
    /// those are short; but it may end just outside the dead zone where they are not.
    fn snapped_by_least_squares(&mut self, graph: Graph, rng: &mut SmallRng) -> Reading {
        let exact = self.on_sample.objective;
        self.on_sample.objective = Objective {
            freedom: reading::NORMAL_FREEDOM,
            least_scale: self.noise(),
            dead_zone: 0.0,
            ..exact
        };
        let leeway = Leeway {
            noise: reading::DEVIATIONS * self.noise(),
            slack: 0.5 * reading::DEVIATIONS.powi(2) / self.on_sample.sample.len() as f64,
        };
        let snapped = snap::snapped(&mut self.on_sample, graph, leeway, rng);
        self.on_sample.objective = exact;
        self.ended(&snapped)
    }

    /// A formula with fixed weights, rounded in the variant of the mode that gets the fewest rows wrong.
    fn ended(&mut self, graph: &Graph) -> Reading {
        let Task {
            grid: step, offset, ..
        } = *self.task;
        let mut best = self.checked(graph.clone());
        for &mode in self.mode.map_or(&[][..], kindred_modes) {
            let value = graph.root;
            let rounded = graph.replaced(value, |graph| {
                let rounded = graph.add(Node::Round { value, step, mode });
                let offset = graph.fixed(offset);
                graph.sum(rounded, offset)
            });
            let reading = self.checked(rounded);
            if reading.cost < best.cost {
                best = reading;
            }
        }
        best
    }

    /// What [`Self::ended`] would round to give this formula.
    fn unended(&self, graph: &Graph) -> Graph {
        let summands = graph.operands_under(Operator::Sum, graph.root);
        let is_alone = summands.len() == 1 + usize::from(self.task.offset != 0.0);
        match graph.nodes[summands[0].node] {
            Node::Round { value, step, mode }
                if self.mode.is_some() && is_alone && (step / self.task.grid - 1.0).abs() < TIE =>
            {
                let shift = step * (mean_shift(mode) - self.mode.map_or(0.0, mean_shift));
                graph.replaced(graph.root, |graph| {
                    if shift == 0.0 {
                        value
                    } else {
                        graph.offset(value, shift)
                    }
                })
            }
            _ => graph.clone(),
        }
    }

    fn checked(&mut self, graph: Graph) -> Reading {
        let task = self.task;
        let margin = task.within + TIE * task.grid + PRECISION * task.typical;
        let wrong = self.on_all.misses(&graph, margin);
        let is_within = wrong.len() as f64 <= task.options.tolerated_share() * task.len() as f64;
        let mistakes =
            reading::MISTAKE * wrong.len() as f64 + if is_within { 0.0 } else { reading::INEXACT };
        let written = written_size(&graph, task.features, 0.0);
        Reading {
            cost: written + mistakes,
            written,
            graph,
            wrong,
        }
    }

    /// The best form that algebra finds, with its weights snapped once more if that shortens them.
    fn reformed(&mut self, start: Reading, rng: &mut SmallRng) -> Reading {
        let features = self.task.features;
        let mut work = 0;
        let mut holds =
            |graph: &Graph| self.checked(graph.clone()).wrong.len() <= start.wrong.len();
        let form = forms::plainest(&start.graph, features, &mut holds, &mut work, rng);
        self.on_all.work += work;
        let formed = self.checked(form);
        let mut best = if formed.cost < start.cost {
            formed.clone()
        } else {
            start
        };
        if has_long_weight(&formed.graph) {
            let again = self.read(self.unended(&formed.graph).freed(), best.cost, rng);
            best = if again.cost < best.cost { again } else { best };
        }
        best
    }

    /// Tries variants that need training, until some in a row have gained nothing.
    fn polished(&mut self, start: Reading, budget: &Budget, rng: &mut SmallRng) -> Reading {
        let tries = (reading::VARIANTS_A_WORD * (start.written - reading::PLAIN_WORDS)) as usize;
        let last_work = self.work() + reading::MOST_WORK;
        let mut best = self.reformed(start, rng);
        let mut idle_tries = 0;
        while idle_tries < tries && self.work() < last_work && !budget.is_spent() {
            idle_tries += 1;
            let Some(variant) = self.variant(&self.unended(&best.graph), rng) else {
                continue;
            };
            let bar = best.cost + reading::DETOUR;
            let mut reading = self.read(variant, bar, rng);
            if reading.cost < bar && (reading.cost - best.cost).abs() > TIE {
                reading = self.reformed(reading, rng);
            }
            if reading.cost < best.cost - TIE {
                best = reading;
                idle_tries = 0;
            }
        }
        let untrained = self.on_all.fit(best.graph.clone(), Schedule::UNTRAINED);
        let recut = self.on_all.move_cuts(untrained).graph;
        let recut = self.checked(recut);
        if recut.wrong.len() <= best.wrong.len() {
            recut
        } else {
            best
        }
    }

    /// Another formula that still fits the sample once it is trained, with free weights.
    fn variant(&mut self, graph: &Graph, rng: &mut SmallRng) -> Option<Graph> {
        let start = self.on_sample.refit(graph.clone(), f64::INFINITY);
        let freed = graph.clone().freed();
        let variant = match rng.random_range(0..4) {
            0 => reshape::rotations(&freed, 1, rng).pop()?,
            1 => simplifications(&mut self.on_sample, &freed)
                .choose(rng)?
                .clone(),
            2 => with_divisor(graph, rng).unwrap_or_else(|| with_all_free(graph)),
            _ => laws::rewritten(graph, rng)?.freed(),
        };
        let slack = reading::SLACK / self.on_sample.sample.len() as f64;
        let bar =
            start.loss + slack + self.on_sample.objective.price * variant.size(self.task.features);
        let fitted = self.on_sample.refit(variant, bar);
        (fitted.score <= bar).then(|| prune(&mut self.on_sample, fitted, rng).graph)
    }
}

fn has_long_weight(graph: &Graph) -> bool {
    graph
        .weights()
        .any(|weight| digit_count(weight.value * weight.divisor) > reading::FRACTION_DIGITS + 1)
}

/// The formula in which even 0 and 1 may change, so that other weights may take those values.
fn with_all_free(graph: &Graph) -> Graph {
    let mut freed = graph.clone();
    freed
        .weights_mut()
        .for_each(|weight| weight.is_fixed = false);
    freed
}

/// The formula in which a table with long cells is divided by a common number, as yearly rates are by 12.
fn with_divisor(graph: &Graph, rng: &mut SmallRng) -> Option<Graph> {
    let is_long = |node: &&mut Node| {
        matches!(node, Node::Table(_))
            && node
                .weights()
                .iter()
                .any(|cell| digit_count(cell.value) > reading::DIVISOR_DIGITS)
    };
    let mut divided = graph.clone().freed();
    let table = divided.nodes.iter_mut().find(is_long)?;
    let divisor = *reading::DIVISORS.choose(rng)?;
    table
        .weights_mut()
        .iter_mut()
        .for_each(|cell| cell.divisor = divisor);
    Some(divided)
}

/// A formula that is not exact anyway, with the words and digits that earn their keep.
pub(crate) fn approximated(task: &Task<'_>, judged: &Judged, rng: &mut SmallRng) -> Graph {
    let all: Vec<usize> = (0..task.len()).collect();
    let rows = rows::choose(task, &all, &[], reading::MOST_ROWS, rng);
    let mut trainer = Reader::trainer(task, rows, None);
    trainer.objective.dead_zone = 0.0;
    trainer.objective.price = reading::APPROXIMATE_PRICE;
    let fitted = trainer.refit(judged.fitted.graph.clone(), f64::INFINITY);
    let pruned = prune(&mut trainer, fitted, rng);
    let leeway = Leeway {
        noise: pruned.scale * (trainer.sample.len() as f64).sqrt(),
        slack: reading::APPROXIMATE_SLACK,
    };
    snap::snapped(&mut trainer, pruned.graph, leeway, rng)
}
