//! Growing a formula where the gradient points.
//!
//! 1. Linearise the formula around its trained weights (`moments`).
//! 2. At some of its nodes, score each `edit` with each of some `terms` (`proposals`, `rounding`).
//! 3. Train the formulas that the most promising edits give, with a quota for each node and each kind of edit.

mod best;
mod edit;
mod moments;
mod proposals;
mod repertoire;
mod rounding;
mod terms;

use rand::Rng;
use rand::rngs::SmallRng;

use self::moments::{Linearisation, Site, weighted};
use self::proposals::{Proposal, Proposer, share};
pub(crate) use self::repertoire::Repertoire;
use self::terms::{Origin, Term};
use crate::graph::reshape::regrouped;
use crate::graph::{Graph, NodeId};
use crate::numbers::task::Task;
use crate::options::Part;
use crate::train::{Fitted, Schedule, Trainer};
use crate::tuning::growth;

/// Formulas that are one edit larger than `parent`, trained.
pub(crate) fn children(
    trainer: &mut Trainer<'_>,
    parent: &Fitted,
    task: &Task<'_>,
    repertoire: Repertoire,
    rng: &mut SmallRng,
) -> Vec<Fitted> {
    let Task { grid, options, .. } = *task;
    let mut graph = regrouped(&parent.graph, rng);
    let terms = terms::terms(&mut graph, trainer, repertoire, rng);
    trainer.pass.backward(&graph, &trainer.sample, None);
    // A wide scale lets the rows that are far off speak; a narrow one looks for detail among those that are close.
    let width = growth::SCALE_WIDTHS[rng.random_range(0..growth::SCALE_WIDTHS.len())];
    let scale = parent.scale * (2.0 * trainer.wide_scale() / parent.scale).powf(width);
    let linearisation = Linearisation::new(trainer, parent, scale);

    let is_site = |node: NodeId, rng: &mut SmallRng| {
        let takes_edits = repertoire != Repertoire::Points || graph.nodes[node].is_condition();
        node == graph.root || (takes_edits && rng.random_bool(share(growth::SITES, graph.root)))
    };
    let sites: Vec<NodeId> = (0..=graph.root)
        .filter(|&node| is_site(node, rng))
        .collect();
    let mut proposals = propose(trainer, &graph, &sites, &terms, &linearisation, grid, rng);
    proposals.retain(|proposal| {
        options.uses(proposal.edit.part()) && repertoire.has_edit(&proposal.edit)
    });
    for proposal in &mut proposals {
        let noise = if options.uses(Part::Gradients) {
            growth::JITTER
        } else {
            growth::BLIND_JITTER
        };
        proposal.promise += noise * rng.random::<f64>();
    }
    proposals.sort_unstable_by(|a, b| a.promise.total_cmp(&b.promise));

    let schedule = Schedule::from_scale(scale).to_beat(parent.score + growth::LEEWAY);
    let mut children = Vec::new();
    for proposal in shortlist(&proposals, graph.root + 1) {
        let edited = proposal.edit.apply(&graph, proposal.site, trainer.features);
        let child = trainer.fit(edited, schedule);
        if child.loss < parent.loss - crate::tuning::training::LEAST_GAIN
            || child.score < parent.score
        {
            children.push(child);
        }
    }
    children
}

fn propose(
    trainer: &mut Trainer<'_>,
    graph: &Graph,
    sites: &[NodeId],
    terms: &[Term],
    linearisation: &Linearisation,
    grid: f64,
    rng: &mut SmallRng,
) -> Vec<Proposal> {
    let mut proposals = Vec::new();
    let mut scans = 0;
    let trainable = graph.trainable();
    for &node in sites {
        let adjoints = weighted(trainer.pass.adjoints(node), &linearisation.row_weights);
        let is_active = |&row: &u32| adjoints[row as usize] != 0.0;
        let active: Vec<u32> = (0..trainer.sample.len() as u32).filter(is_active).collect();
        if active.len() < 2 || adjoints.iter().any(|adjoint| !adjoint.is_finite()) {
            continue;
        }
        let values = trainer.pass.values(node);
        let mut proposer = Proposer {
            trainer,
            graph,
            linearisation,
            node,
            site: Site {
                values,
                adjoints: &adjoints,
            },
            active: &active,
            proposals: &mut proposals,
            scans: 0,
        };
        let usable = usable_terms(graph, node, terms, rng);
        proposer.propose_all(&usable, rng);
        if !graph.nodes[node].is_condition() {
            proposer.roundings(&usable, grid, !trainable[node]);
        }
        scans += proposer.scans;
    }
    trainer.spend(scans * growth::SCAN_WORK * (linearisation.rank() + 8));
    proposals
}

/// A random choice of the terms that do not depend on the formula above `site`. The root gets all columns.
fn usable_terms<'a>(
    graph: &Graph,
    site: NodeId,
    terms: &'a [Term],
    rng: &mut SmallRng,
) -> Vec<&'a Term> {
    let around = graph.containing(|node, _| node == site);
    let circular = graph.containing(|node, _| node != site && node <= graph.root && around[node]);
    let mut usable: Vec<&Term> = terms
        .iter()
        .filter(|term| term.node != site && !circular[term.node])
        .collect();
    let count = |origin: Origin| usable.iter().filter(|term| term.origin == origin).count();
    let is_root = site == graph.root;
    let column_share = if is_root {
        1.0
    } else {
        share(growth::SITE_COLUMNS, count(Origin::Column))
    };
    let formula_share = share(growth::SITE_PARTS, count(Origin::Formula));
    let combination_share = if is_root {
        1.0
    } else {
        growth::SITE_COMBINATIONS
    };
    usable.retain(|term| {
        rng.random_bool(match term.origin {
            Origin::Column | Origin::Reciprocal => column_share,
            Origin::Formula => formula_share,
            Origin::Combination => combination_share,
        })
    });
    usable
}

/// The first of the sorted proposals that keep the quotas.
fn shortlist(proposals: &[Proposal], nodes: usize) -> Vec<&Proposal> {
    let site_quota = growth::SITE_QUOTA.max(2 * growth::TRAINED / nodes);
    let mut chosen: Vec<&Proposal> = Vec::new();
    for proposal in proposals {
        let alike = chosen
            .iter()
            .filter(|other| other.edit.is_like(&proposal.edit))
            .count();
        let beside = chosen
            .iter()
            .filter(|other| other.site == proposal.site)
            .count();
        if alike < growth::KIND_QUOTA && beside < site_quota {
            chosen.push(proposal);
        }
        if chosen.len() == growth::TRAINED {
            break;
        }
    }
    chosen
}
