//! The edits that are worth proposing at one node, with the error that each would leave.

use std::iter::zip;

use graybox_core::vectorised;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use super::best::{Best, Conditionals, Side};
use super::edit::{Addend, Edit, Key};
use super::moments::{
    Change, ERASE, Linearisation, Moments, NOTHING, ONE, Problem, Site, Solution, TERM, VALUE,
    VALUE_TIMES_TERM, excess, replacement, scaled_excess,
};
use super::terms::{Origin, Term, ascending};
use crate::cut::are_apart;
use crate::graph::{Connective, Graph, Node, NodeId, Test, Weight};
use crate::levels::Levels;
use crate::train::Trainer;
use crate::tuning::{growth, words};

/// About how many words a fitted number adds,
const NUMBER: f64 = 1.0;
/// and a 0 or a 1 with the construct around it.
const NEUTRAL: f64 = 0.5;

/// An edit with its estimated score. Lower is better.
pub(super) struct Proposal {
    pub(super) site: NodeId,
    pub(super) edit: Edit,
    pub(super) promise: f64,
}

/// The chance with which each of `count` things is taken, so that about `wanted` are.
pub(super) fn share(wanted: usize, count: usize) -> f64 {
    (wanted as f64 / count.max(1) as f64).min(1.0)
}

pub(super) struct Proposer<'a> {
    pub(super) trainer: &'a Trainer<'a>,
    pub(super) graph: &'a Graph,
    pub(super) linearisation: &'a Linearisation,
    pub(super) node: NodeId,
    pub(super) site: Site<'a>,
    /// The rows in which the node matters.
    pub(super) active: &'a [u32],
    pub(super) proposals: &'a mut Vec<Proposal>,
    /// Passes over those rows so far.
    pub(super) scans: usize,
}

impl Proposer<'_> {
    pub(super) fn propose_all(&mut self, terms: &[&Term], rng: &mut SmallRng) {
        let mut operands = Vec::new();
        for &term in terms {
            if term.origin != Origin::Reciprocal {
                self.thresholds(term);
                operands.extend(term.is_operand.then_some(term));
            } else if !self.is_condition() {
                let whole = self.moments(self.active, self.trainer.pass.values(term.node));
                self.arithmetic(term, &self.linearisation.problem(&whole));
            }
        }
        let categories = self.trainer.features.categories.len();
        for category in 0..categories {
            if self.node == self.graph.root
                || rng.random_bool(share(growth::SITE_CATEGORIES, categories))
            {
                self.levels(category, operands.choose(rng).copied());
            }
        }
        if self.is_condition() {
            return;
        }
        self.own_kinks();
        for term in operands {
            if !self.is_constant() && rng.random_bool(growth::CLAMPING_TERMS) {
                self.clamps(term, rng.random());
            }
        }
    }

    /// Records an edit that leaves `error` and adds about `size` words.
    pub(super) fn propose(&mut self, error: f64, size: f64, edit: Edit) {
        let left = error / self.linearisation.error;
        if left < growth::WORST_SHARE {
            let loss = 0.5 * (left.max(0.0) + growth::LEAST_SHARE).ln();
            self.proposals.push(Proposal {
                site: self.node,
                edit,
                promise: loss + growth::PRICE_SHARE * self.trainer.objective.price * size,
            });
        }
    }

    fn propose_best<R>(&mut self, best: Best<R>, size: f64, edit: impl FnOnce(R, f64) -> Edit) {
        if let Some(rows) = best.rows {
            self.propose(
                best.solution.error,
                size,
                edit(rows, best.solution.multiple),
            );
        }
    }

    pub(super) fn is_constant(&self) -> bool {
        self.graph.as_constant(self.node).is_some()
    }

    fn is_condition(&self) -> bool {
        self.graph.nodes[self.node].is_condition()
    }

    fn moments(&mut self, rows: &[u32], term: &[f64]) -> Moments {
        let mut moments = self.linearisation.empty();
        vectorised(
            #[inline(always)]
            || {
                self.linearisation
                    .accumulate(&mut moments, rows, self.site, term)
            },
        );
        moments
    }

    /// Visits both sides of the gaps between the `keys` of the active rows, which `order` sorts: all gaps near the
    /// ends, and evenly spaced ones between. Returns the problem of all rows.
    #[inline(always)]
    fn scan(
        &mut self,
        order: &[u32],
        keys: &[f64],
        term: &[f64],
        mut visit: impl FnMut(&Problem, Side),
    ) -> Problem {
        self.scans += 1;
        let linearisation = self.linearisation;
        let whole = self.moments(order, term);
        let mut below = linearisation.empty();
        let mut above = linearisation.empty();
        let mut done = 0;
        vectorised(
            #[inline(always)]
            || {
                for end in 1..order.len() {
                    let from_ends = end.min(order.len() - end);
                    let spacing = (from_ends / growth::NEAR_ENDS).min(order.len() / growth::GAPS);
                    let gap = [keys[order[end - 1] as usize], keys[order[end] as usize]];
                    if end - done < spacing || !are_apart(gap[0], gap[1]) {
                        continue;
                    }
                    linearisation.accumulate(&mut below, &order[done..end], self.site, term);
                    done = end;
                    above.set_to_rest(&whole, &below);
                    for (moments, is_above) in [(&below, false), (&above, true)] {
                        visit(&linearisation.problem(moments), Side { gap, is_above });
                    }
                }
            },
        );
        linearisation.problem(&whole)
    }

    /// The edits that compute with a term, or test it against a constant.
    fn thresholds(&mut self, term: &Term) {
        let values = self.trainer.pass.values(term.node);
        let is_active = |row: &u32| self.site.adjoints[*row as usize] != 0.0;
        let order: Vec<u32> = term.order.iter().copied().filter(is_active).collect();
        let mut conditionals = Conditionals::NONE;
        let mut hinges = [Best::NONE; 2];
        let mut scaled_hinge = Best::NONE;
        let whole = self.scan(
            &order,
            values,
            values,
            #[inline(always)]
            |problem, side| {
                conditionals.offer(problem, side);
                let hinge = problem.solve(NOTHING, excess(side.kink()));
                hinges[usize::from(side.is_above)].offer(hinge, side);
                scaled_hinge.offer(problem.solve(NOTHING, scaled_excess(side.kink())), side);
            },
        );
        let operand = term.is_operand.then_some(term);
        self.conditionals(&conditionals, term.size + words::CUT, operand, |side| {
            side.test(term.node)
        });
        if !term.is_operand || self.is_condition() {
            return;
        }
        let hinge = |side: Side, slope| Addend::Hinge {
            slope,
            term: term.node,
            at: side.kink(),
            is_above: side.is_above,
        };
        for best in hinges {
            self.propose_best(best, term.size + 2.0 * NUMBER + NEUTRAL, |side, slope| {
                Edit::Add(hinge(side, slope))
            });
        }
        if !self.is_constant() {
            self.propose_best(
                scaled_hinge,
                term.size + 2.0 * (NUMBER + NEUTRAL),
                |side, slope| Edit::Scale(hinge(side, slope)),
            );
        }
        self.arithmetic(term, &whole);
    }

    /// The edits that change all rows by a term.
    fn arithmetic(&mut self, term: &Term, whole: &Problem) {
        let Term { node, size, .. } = *term;
        let multiple = |factor| Addend::Multiple { factor, term: node };
        let added = whole.solve(NOTHING, TERM);
        self.propose(
            added.error,
            size + NUMBER,
            Edit::Add(multiple(added.multiple)),
        );
        for (sign, is_subtracted) in [(1.0, false), (-1.0, true)] {
            let error = whole.error_after(TERM.map(|coefficient| sign * coefficient));
            self.propose(
                error,
                size,
                Edit::Join {
                    term: node,
                    is_subtracted,
                },
            );
        }
        let Solution {
            error,
            multiple: factor,
        } = whole.solve(ERASE, TERM);
        self.propose(error, size - NEUTRAL, Edit::Replace { factor, term: node });
        if self.is_constant() {
            return;
        }
        let Solution {
            error,
            multiple: factor,
        } = whole.solve(ERASE, VALUE_TIMES_TERM);
        self.propose(error, size, Edit::Multiply { factor, term: node });
        let scaled = whole.solve(NOTHING, VALUE_TIMES_TERM);
        self.propose(
            scaled.error,
            size + NUMBER + NEUTRAL,
            Edit::Scale(multiple(scaled.multiple)),
        );
    }

    fn conditionals<R: Copy>(
        &mut self,
        best: &Conditionals<R>,
        test_size: f64,
        term: Option<&Term>,
        test: impl Fn(R) -> Test,
    ) {
        if self.is_condition() {
            self.propose_best(best.zero, test_size, |rows, _| {
                Edit::Connect(Connective::All, test(rows).negated())
            });
            self.propose_best(best.one, test_size, |rows, _| {
                Edit::Connect(Connective::Any, test(rows))
            });
            return;
        }
        let step = |rows, height| Addend::Step {
            height,
            test: test(rows),
        };
        let constant = |rows, value| Edit::Override {
            test: test(rows),
            value,
        };
        self.propose_best(best.constant, test_size + NUMBER, |rows, value| {
            constant(rows, Weight::free(value))
        });
        if let Some(term) = term {
            let switch = |rows, _| Edit::Switch {
                test: test(rows),
                term: term.node,
            };
            self.propose_best(best.term, test_size + term.size, switch);
        }
        if self.is_constant() {
            return;
        }
        self.propose_best(best.zero, test_size + NEUTRAL, |rows, _| {
            constant(rows, Weight::fixed(0.0))
        });
        self.propose_best(best.step, test_size + NUMBER + NEUTRAL, |rows, height| {
            Edit::Add(step(rows, height))
        });
        self.propose_best(
            best.scaled_step,
            test_size + NUMBER + NEUTRAL,
            |rows, height| Edit::Scale(step(rows, height)),
        );
        if let Node::Table(_) = self.graph.nodes[self.node] {
            if let Some(rows) = best.split.rows {
                self.cross(Key::Test(test(rows)), best.split.solution.error);
            }
        } else if !self.graph.nodes[self.node].is_leaf() {
            let copied = growth::COPY_SHARE * self.size_below();
            self.propose_best(best.split, test_size + copied, |rows, _| {
                Edit::Split(test(rows))
            });
        }
    }

    fn size_below(&self) -> f64 {
        let mut part = Graph::default();
        part.root = part.import(self.graph, self.node);
        part.size(self.trainer.features)
    }

    /// A table with a second axis can do at least what a step and a factor can do together.
    fn cross(&mut self, key: Key, error: f64) {
        let entries = match key {
            Key::Test(_) => 2,
            Key::Category(category) => self.trainer.features.categories[category].levels.len(),
        };
        let cells = self.graph.nodes[self.node].weights().len() * (entries - 1);
        self.propose(
            error,
            1.0 + growth::COPY_SHARE * words::CELL * cells as f64,
            Edit::Cross(key),
        );
    }

    /// The edits that look a category up, or test it.
    fn levels(&mut self, category: usize, term: Option<&Term>) {
        self.scans += 1;
        let described = &self.trainer.features.categories[category];
        let count = described.levels.len();
        let mut rows = vec![Vec::new(); count];
        for &row in self.active {
            rows[usize::from(self.trainer.sample.categories[category][row as usize])].push(row);
        }
        let term_values = term.map_or(self.site.values, |term| self.trainer.pass.values(term.node));
        let groups: Vec<Moments> = rows
            .iter()
            .map(|rows| self.moments(rows, term_values))
            .collect();
        let mut present: Vec<usize> = (0..count)
            .filter(|&level| !rows[level].is_empty())
            .collect();
        if present.len() < 2 {
            return;
        }
        if !self.is_condition() && count <= growth::LOOKED_UP_LEVELS {
            self.lookups(category, &groups, term);
        }

        // The sets worth testing are single levels, and those that lie to one side when the levels are sorted.
        present.sort_by(|&a, &b| {
            groups[a]
                .mean_residual()
                .total_cmp(&groups[b].mean_residual())
        });
        let mut whole = self.linearisation.empty();
        groups.iter().for_each(|group| whole.add(group, 1.0));
        let mut rest = whole.clone();
        let mut prefix = self.linearisation.empty();
        let mut conditionals = Conditionals::NONE;
        let mut offer = |moments: &Moments, levels: Levels| {
            rest.set_to_rest(&whole, moments);
            conditionals.offer(&self.linearisation.problem(moments), levels);
            conditionals.offer(&self.linearisation.problem(&rest), levels.complement());
        };
        for (at, &level) in present.iter().enumerate() {
            offer(&groups[level], Levels::of([level], count));
            prefix.add(&groups[level], 1.0);
            if at > 0 && at + 2 < present.len() && described.quantity.is_none() {
                offer(&prefix, Levels::of(present[..=at].iter().copied(), count));
            }
        }
        let size = conditionals
            .step
            .rows
            .map_or(0.0, |levels| described.test_size(levels));
        self.conditionals(&conditionals, size, term, |levels| Test::Member {
            category,
            levels,
        });
    }

    fn lookups(&mut self, category: usize, groups: &[Moments], term: Option<&Term>) {
        let linearisation = self.linearisation;
        let fit = |change: Change| {
            linearisation.fit_groups(groups, change.iter().position(|&c| c == 1.0)?)
        };
        let size =
            self.trainer.features.categories[category].size + words::CELL * groups.len() as f64;
        let lookup = |cells, term| Addend::Lookup {
            category,
            cells,
            term,
        };
        if let Some((error, cells)) = fit(ONE) {
            self.propose(error, size, Edit::Add(lookup(cells, None)));
        }
        if let Some(term) = term
            && let Some((error, cells)) = fit(TERM)
        {
            self.propose(
                error,
                size + term.size,
                Edit::Add(lookup(cells, Some(term.node))),
            );
        }
        if !self.is_constant()
            && let Some((error, cells)) = fit(VALUE)
        {
            self.propose(error, size, Edit::Scale(lookup(cells, None)));
            if self.graph.as_table(self.node).is_some() {
                self.cross(Key::Category(category), error);
            }
        }
    }

    /// The edits that need no term: a constant added, a factor, a bound, or one more bracket.
    fn own_kinks(&mut self) {
        if self.is_constant() {
            return;
        }
        let values = self.site.values;
        let order = ascending(values, self.active.iter().copied());
        let mut clamps = [Best::NONE; 2];
        let mut bend = Best::NONE;
        let whole = self.scan(&order, values, values, |problem, side| {
            let error = problem.error_after(replacement(0.0, side.kink()));
            clamps[usize::from(side.is_above)].offer_error(error, side);
            if side.is_above {
                bend.offer(problem.solve(NOTHING, excess(side.kink())), side);
            }
        });
        let added = whole.solve(NOTHING, ONE);
        self.propose(
            added.error,
            NUMBER,
            Edit::Add(Addend::Constant(added.multiple)),
        );
        let scaled = whole.solve(NOTHING, VALUE);
        self.propose(
            scaled.error,
            NUMBER,
            Edit::Scale(Addend::Constant(scaled.multiple)),
        );
        for best in clamps {
            self.propose_best(best, NUMBER, |side, _| Edit::Clamp {
                extreme: side.clamp(),
                term: None,
                offset: Weight::free(side.kink()),
            });
        }

        if let Node::Brackets { amount, .. } = self.graph.nodes[self.node] {
            let amounts = self.trainer.pass.values(amount);
            bend = Best::NONE;
            self.scan(
                &ascending(amounts, order),
                amounts,
                amounts,
                |problem, side| {
                    if side.is_above {
                        bend.offer(problem.solve(NOTHING, excess(side.kink())), side);
                    }
                },
            );
        } else if values[order[0] as usize] < 0.0 {
            return;
        }
        self.propose_best(bend, 2.0 * NUMBER, |side, rise| Edit::Bend {
            at: side.kink(),
            rise,
        });
    }

    /// Bounds by a multiple of a term, or by the term and a constant.
    fn clamps(&mut self, term: &Term, by_multiple: bool) {
        let values = self.trainer.pass.values(term.node);
        let by_multiple = by_multiple && self.active.iter().all(|&row| values[row as usize] > 0.0);
        let key = |(own, term): (&f64, &f64)| if by_multiple { own / term } else { own - term };
        let keys: Vec<f64> = zip(self.site.values, values).map(key).collect();
        let bound = |side: Side| {
            if by_multiple {
                [side.kink(), 0.0]
            } else {
                [1.0, side.kink()]
            }
        };
        let mut clamps = [Best::NONE; 2];
        self.scan(
            &ascending(&keys, self.active.iter().copied()),
            &keys,
            values,
            |problem, side| {
                let [factor, offset] = bound(side);
                clamps[usize::from(side.is_above)]
                    .offer_error(problem.error_after(replacement(factor, offset)), side);
            },
        );
        let size = term.size
            + if term.origin == Origin::Column {
                NEUTRAL
            } else {
                NUMBER
            };
        for best in clamps {
            self.propose_best(best, size, |side, _| {
                let [factor, offset] = bound(side);
                let weight = |value, is_free: bool| Weight {
                    is_fixed: !is_free,
                    ..Weight::free(value)
                };
                Edit::Clamp {
                    extreme: side.clamp(),
                    term: Some((weight(factor, by_multiple), term.node)),
                    offset: weight(offset, !by_multiple),
                }
            });
        }
    }
}
