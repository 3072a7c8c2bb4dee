//! One restart: where it starts, what it trains on, and how its formula does on all the rows that are known.

use graybox_core::Budget;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::graph::laws;
use crate::graph::{Axis, Graph, Node, Table, Test, Weight};
use crate::grow::Repertoire;
use crate::levels::Levels;
use crate::numbers::descent::Descent;
use crate::numbers::join::joined;
use crate::numbers::prune::simplifications;
use crate::numbers::rows;
use crate::numbers::task::Task;
use crate::train::{Fitted, Objective, Sample, Schedule, Trainer};
use crate::tuning::{restart, search};

/// A formula, trained on all known rows.
#[derive(Clone)]
pub(crate) struct Judged {
    pub(crate) fitted: Fitted,
    /// The rows that no rounding could make right.
    pub(crate) misses: Vec<usize>,
    /// Its score, and a penalty for those. Lower is better.
    pub(crate) rank: f64,
}

#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    /// One constant.
    Scratch,
    /// One constant, on the rows of one level of a category or one end of a quantity.
    Slice,
    /// A formula for each level of a category that a good formula depends on.
    Levels(&'a Judged),
    /// A good formula, with some of its parts removed or rewritten.
    Kick(&'a Judged),
    /// A good formula, as it is, with the rows that it misses.
    Mend(&'a Judged),
    /// A second formula for the rows that a good one misses.
    Rest(&'a Judged),
}

pub(crate) struct Restart<'a> {
    task: &'a Task<'a>,
    budget: &'a Budget,
    pub(crate) rng: SmallRng,
    /// How many restarts came before. Later ones may grow longer formulas.
    number: usize,
    freedom: f64,
    relativity: f64,
    price: f64,
    repertoire: Repertoire,
    pub(crate) work: u64,
}

/// The first restarts each take their own; the later ones draw.
fn repertoire(task: &Task<'_>, number: usize, rng: &mut SmallRng) -> Repertoire {
    use Repertoire::{All, Columns, Points, Tables};
    let choices: &[Repertoire] = match (task.is_tabular, task.is_points) {
        (true, true) => &[Columns, Points, Tables, All, Columns, All],
        (true, false) => &[Columns, Tables, All, Columns, All],
        (false, _) => &[Columns, All],
    };
    choices
        .get(number)
        .copied()
        .unwrap_or_else(|| choices[rng.random_range(0..choices.len())])
}

impl<'a> Restart<'a> {
    pub(crate) fn new(
        task: &'a Task<'a>,
        budget: &'a Budget,
        number: usize,
        mut rng: SmallRng,
    ) -> Self {
        let repertoire = repertoire(task, number, &mut rng);
        // The first takes the middle of each range.
        let mut pick = |choices: &[f64]| {
            choices[if number == 0 {
                choices.len() / 2
            } else {
                rng.random_range(0..choices.len())
            }]
        };
        Self {
            task,
            budget,
            number,
            // A step of a table gains little at a time, and all its rows count alike.
            freedom: if repertoire.computes() {
                pick(&restart::FREEDOMS)
            } else {
                restart::TABULAR_FREEDOM
            },
            relativity: if repertoire == Repertoire::Points {
                0.0
            } else {
                pick(&restart::RELATIVITIES)
            },
            price: if repertoire.computes() {
                pick(&restart::PRICES)
            } else {
                restart::TABULAR_PRICE
            },
            repertoire,
            rng,
            work: 0,
        }
    }

    pub(crate) fn run(&mut self, start: Start<'_>) -> Judged {
        let all: Vec<usize> = (0..self.task.len()).collect();
        let graph = match start {
            Start::Scratch => self.descend(None, &all, &[]),
            Start::Slice => self.slice(&all),
            Start::Levels(parent) => self.by_levels(parent, &all),
            Start::Kick(parent) => {
                let kicked = self.kicked(parent);
                self.descend(Some(kicked), &all, self.worth_showing(parent))
            }
            Start::Mend(parent) => self.mend(parent, &all),
            Start::Rest(parent) => self.rest(parent, &all),
        };
        // The sample may have lacked the rows of a rare case.
        let mut judged = self.judge(graph);
        while !self.worth_showing(&judged).is_empty() && !self.is_tired() {
            let mended = self.mend(&judged, &all);
            let mended = self.judge(mended);
            if mended.rank > judged.rank - search::PROGRESS {
                break;
            }
            judged = mended;
        }
        judged
    }

    fn is_tired(&self) -> bool {
        self.work >= restart::MOST_WORK || self.budget.is_spent()
    }

    /// The rows that a formula misses, if they are so few that a random sample would not show what they need.
    fn worth_showing<'j>(&self, judged: &'j Judged) -> &'j [usize] {
        let are_few = (judged.misses.len() as f64) < restart::FEW_MISSES * self.task.len() as f64;
        if are_few { &judged.misses } else { &[] }
    }

    fn trainer(&self, rows: Vec<usize>) -> Trainer<'a> {
        let sample = Sample::new(self.task, rows, self.relativity);
        let objective = Objective {
            freedom: self.freedom,
            least_scale: search::LEAST_SCALE * self.task.resolution() * sample.mean_emphasis(),
            // The evidence for a word does not grow with the weight of each row in a small table.
            price: self.price.max(restart::NATS_A_WORD / sample.len() as f64),
            dead_zone: 0.0,
        };
        Trainer::new(self.task.features, sample, objective)
    }

    /// A descent on some of the `candidates`, from a formula or from scratch.
    fn descend(&mut self, start: Option<Graph>, candidates: &[usize], missed: &[usize]) -> Graph {
        let weights = start.as_ref().map_or(0, Graph::free_weight_count);
        let least = if self.repertoire.computes() {
            restart::ROWS
        } else {
            restart::TABULAR_ROWS
        };
        let count = least.max(restart::ROWS_A_WEIGHT * weights);
        let rows = rows::choose(self.task, candidates, missed, count, &mut self.rng);
        let mut trainer = self.trainer(rows);
        let start = start.unwrap_or_else(|| Graph::of_constant(self.task.typical));
        let widely = trainer.fit(start.clone(), Schedule::WIDE);
        // A formula that is exact on most rows should stay so.
        let narrowly = trainer.fit(start, Schedule::from_scale(trainer.objective.least_scale));
        let start = if narrowly.score < widely.score {
            narrowly
        } else {
            widely
        };

        let allowed = restart::WORDS * self.rng.random_range(1.0..2.0)
            + restart::LATER_WORDS * self.number as f64;
        let allowed = if self.repertoire.computes() {
            allowed
        } else {
            restart::TABULAR_WORDS
        };
        let most_words = allowed.max(start.size + restart::MORE_WORDS);
        let mut descent = Descent {
            task: self.task,
            trainer,
            repertoire: self.repertoire,
            budget: self.budget,
            rng: &mut self.rng,
        };
        let best = descent.run(start, most_words);
        self.work += descent.trainer.work;
        best.graph
    }

    fn mend(&mut self, parent: &Judged, all: &[usize]) -> Graph {
        self.descend(
            Some(parent.fitted.graph.clone()),
            all,
            self.worth_showing(parent),
        )
    }

    fn kicked(&mut self, parent: &Judged) -> Graph {
        let all: Vec<usize> = (0..self.task.len()).collect();
        let rows = rows::choose(self.task, &all, &[], restart::ROWS, &mut self.rng);
        let mut trainer = self.trainer(rows);
        let mut graph = parent.fitted.graph.clone();
        for _ in 0..self.rng.random_range(1..=restart::KICKS) {
            let kicked = if self.rng.random() {
                simplifications(&mut trainer, &graph)
                    .choose(&mut self.rng)
                    .cloned()
            } else {
                laws::rewritten(&graph, &mut self.rng).map(|graph| graph.freed())
            };
            graph = kicked.map_or(graph, |kicked| trainer.fit(kicked, Schedule::WIDE).graph);
        }
        self.work += trainer.work;
        graph
    }

    /// Learns a part of the table alone. The other parts then get the same formula with other weights, or their own.
    fn slice(&mut self, all: &[usize]) -> Graph {
        let Some((rows, category)) = self.random_slice(all) else {
            return self.descend(None, all, &[]);
        };
        let graph = self.descend(None, &rows, &[]);
        match category {
            Some(category) if self.rng.random() => {
                let lifted = self.lifted(&graph, category);
                self.descend(Some(lifted), all, &[])
            }
            _ => {
                let misses = self.misses(&graph);
                self.with_rest(graph, misses, all)
            }
        }
    }

    /// Learns each level of a category alone, the largest first, and joins the formulas. Each level starts from the
    /// last formula, and from scratch if that leads nowhere.
    fn by_levels(&mut self, parent: &Judged, all: &[usize]) -> Graph {
        let features = self.task.features;
        let mut categories = parent.fitted.graph.categories(features);
        categories.retain(|&category| {
            features.categories[category].levels.len() <= restart::SEPARATE_LEVELS
        });
        let Some(&category) = categories.choose(&mut self.rng) else {
            return self.slice(all);
        };
        let described = &features.categories[category];
        let count = described.levels.len();
        let rows_of = |level: usize| {
            Vec::from_iter(
                all.iter()
                    .copied()
                    .filter(|&row| usize::from(described.codes[row]) == level),
            )
        };
        let mut levels: Vec<usize> = (0..count).collect();
        levels.sort_by_cached_key(|&level| std::cmp::Reverse(rows_of(level).len()));

        self.repertoire = Repertoire::Columns;
        let mut cases: Vec<(Levels, Graph)> = Vec::new();
        for level in levels {
            let rows = rows_of(level);
            let own = Levels::of([level], count);
            if let Some(case) = cases
                .iter()
                .position(|(_, graph)| self.misses_among(graph, &rows).is_empty())
            {
                cases[case].0 = cases[case].0.union(own);
                continue;
            }
            let mut graph =
                self.descend_closely(cases.last().map(|(_, graph)| graph.clone()), &rows);
            let missed = self.misses_among(&graph, &rows).len();
            if missed > 0 {
                let fresh = self.descend_closely(None, &rows);
                graph = if self.misses_among(&fresh, &rows).len() < missed {
                    fresh
                } else {
                    graph
                };
            }
            // If one level alone has no formula, the levels are not the difficulty.
            if self.misses_among(&graph, &rows).len() as f64
                > restart::FEW_MISSES * rows.len() as f64
            {
                return graph;
            }
            cases.push((own, graph));
        }
        let mut joined = Graph::default();
        for (at, (levels, graph)) in cases.iter().enumerate() {
            let case = joined.import(graph, graph.root);
            let test = Test::Member {
                category,
                levels: *levels,
            };
            joined.root = if at == 0 {
                case
            } else {
                joined.branch(test, case, joined.root)
            };
        }
        joined.normalised()
    }

    /// A descent on some rows, and another on those that it then misses, if they are few.
    fn descend_closely(&mut self, start: Option<Graph>, rows: &[usize]) -> Graph {
        let graph = self.descend(start, rows, &[]);
        let missed = self.misses_among(&graph, rows);
        let are_few =
            !missed.is_empty() && (missed.len() as f64) < restart::FEW_MISSES * rows.len() as f64;
        if are_few {
            self.descend(Some(graph), rows, &missed)
        } else {
            graph
        }
    }

    fn misses_among(&self, graph: &Graph, rows: &[usize]) -> Vec<usize> {
        let margin = search::TIGHT * self.task.resolution();
        let positions = self.trainer(rows.to_vec()).misses(graph, margin);
        positions.into_iter().map(|at| rows[at]).collect()
    }

    fn random_slice(&mut self, all: &[usize]) -> Option<(Vec<usize>, Option<usize>)> {
        let features = self.task.features;
        (0..restart::SLICE_TRIES).find_map(|_| {
            let example = *all.choose(&mut self.rng)?;
            let by_category =
                !features.categories.is_empty() && self.rng.random_bool(restart::SLICE_BY_CATEGORY);
            let mut rows = all.to_vec();
            let mut sliced = None;
            if by_category {
                let category = self.rng.random_range(0..features.categories.len());
                let codes = &features.categories[category].codes;
                rows.retain(|&row| codes[row] == codes[example]);
                sliced = Some(category);
            } else {
                let values = &features.quantities.choose(&mut self.rng)?.values;
                let is_above: bool = self.rng.random();
                rows.retain(|&row| (values[row] > values[example]) == is_above);
            }
            (rows.len() >= restart::SLICE_ROWS).then_some((rows, sliced))
        })
    }

    /// The formula with a look-up by `category` for each of its free constants.
    fn lifted(&self, graph: &Graph, category: usize) -> Graph {
        let mut lifted = graph.clone();
        for node in 0..graph.nodes.len() {
            if let Some(weight) = graph.as_constant(node).filter(|weight| !weight.is_fixed) {
                let axis = Axis::of_category(&mut lifted, self.task.features, category);
                let cells: Vec<Weight> = vec![weight; axis.len()];
                let axes = vec![axis];
                lifted.nodes[node] = Node::Table(Table { axes, cells });
            }
        }
        let lifted = lifted.normalised();
        if lifted.free_weight_count() <= restart::LIFTED_WEIGHTS {
            lifted
        } else {
            graph.clone()
        }
    }

    fn rest(&mut self, parent: &Judged, all: &[usize]) -> Graph {
        self.with_rest(parent.fitted.graph.clone(), parent.misses.clone(), all)
    }

    /// Adds a case for the `misses` of a formula, and then for those that are still left, while that gains rows.
    fn with_rest(&mut self, mut graph: Graph, mut misses: Vec<usize>, all: &[usize]) -> Graph {
        for _ in 0..restart::CASES {
            if self.is_tired() {
                break;
            }
            let hits = all.len() - misses.len();
            if misses.len() < restart::REST_ROWS
                || (hits as f64) < restart::REST_HITS * all.len() as f64
            {
                break;
            }
            let start = self.rng.random::<bool>().then(|| graph.clone());
            let part = self
                .rng
                .random::<bool>()
                .then(|| self.random_slice(&misses))
                .flatten();
            let other = self.descend(start, part.as_ref().map_or(&misses, |(rows, _)| rows), &[]);
            let other_misses = self.misses(&other);
            let Some(both) = joined(self.task, [&graph, &other], [&misses, &other_misses]) else {
                break;
            };
            let left = self.misses(&both);
            if left.len() as f64 > restart::REST_LEFT * misses.len() as f64 {
                break;
            }
            graph = both;
            misses = left;
        }
        self.descend(Some(graph), all, &misses)
    }

    fn judging_trainer(&self) -> Trainer<'a> {
        let sample = Sample::new(self.task, (0..self.task.len()).collect(), 0.0);
        let objective = Objective {
            freedom: restart::JUDGED_FREEDOM,
            least_scale: search::LEAST_SCALE * self.task.resolution(),
            price: restart::JUDGED_PRICE.max(restart::NATS_A_WORD / sample.len() as f64),
            dead_zone: 0.0,
        };
        Trainer::new(self.task.features, sample, objective)
    }

    fn misses(&mut self, graph: &Graph) -> Vec<usize> {
        self.judging_trainer()
            .misses(graph, search::TIGHT * self.task.resolution())
    }

    pub(crate) fn judge(&mut self, graph: Graph) -> Judged {
        let mut trainer = self.judging_trainer();
        let resolution = self.task.resolution();
        let untrained = trainer.fit(graph, Schedule::UNTRAINED);
        let schedule = Schedule::from_scale((2.0 * untrained.scale).max(resolution));
        let mut fitted = trainer.fit(untrained.graph.clone(), schedule);
        if untrained.score < fitted.score {
            fitted = untrained;
        }
        if fitted.score.is_finite() {
            fitted = trainer.move_cuts(fitted);
            fitted = trainer.break_ties(fitted);
        }
        let misses = trainer.misses(&fitted.graph, search::TIGHT * resolution);
        self.work += trainer.work;
        let share = misses.len() as f64 / self.task.len() as f64;
        let is_within = share <= self.task.options.tolerated_share();
        Judged {
            rank: fitted.score
                + restart::MISS_PENALTY * share
                + if is_within {
                    0.0
                } else {
                    restart::INEXACT_PENALTY
                },
            fitted,
            misses,
        }
    }
}
