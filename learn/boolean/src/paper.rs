//! The procedure of Kobayashi, Sekiyama, Sato and Unno (SAS 2021): raw inputs, full batches, a fixed rounding,
//! and Boolean synthesis over the qualifiers as they were read.

use std::ops::ControlFlow;

use graybox_boolsynth::{Bits, Labels, Table, cover, factor, minimum_cover};
use graybox_core::{
    Budget, Comparison, Decimal, Examples, Formula, Int, Qualifier, Relation, Size, Sort, Term,
};
use graybox_extract::round_as_published;
use graybox_nn::{Data, Network, Settings, Trainer};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::network::{self, Encoder, Scaling, Trained, clauses_of};
use crate::parallel::in_order;
use crate::problem::{Demands, Problem, Space};
use crate::proposers::{all_residues, discrete_tests};
use crate::report::{Report, ranked};
use crate::search::Run;
use crate::tuning;
use crate::{Candidate, Hidden, Input, Options, Progress, Source, Training, Unit, Use};

// The published settings.
const HIDDEN: Hidden = Hidden {
    first: 32,
    second: Some(32),
};
const STEPS: u32 = 30_000;
const RATE: f32 = 0.001;
const LOSS_THRESHOLD: f32 = 1e-4;
const RETRIES: u32 = 3;
/// Ratios have parts below K = 5.
const MAX_PART: i64 = 4;
const OFFSETS: u32 = 1;
const STEPS_PER_CHECK: u32 = 200;
/// A greedy cover ends here. The tree has no such limit.
const MAX_CUBES: usize = 64;

pub(crate) fn solve(
    examples: &Examples,
    demands: &Demands,
    run: &mut Run,
) -> (Option<Vec<Formula>>, Report) {
    let options = run.options;
    let training = &run.options.training;
    let problem = Problem::new(examples, demands);
    let inputs_of = |(predicate, space): (usize, &Space)| {
        training
            .start
            .get(predicate)
            .map_or_else(|| inputs(space, options), |saved| saved.inputs.clone())
    };
    let inputs: Vec<Vec<Input>> = problem.spaces.iter().enumerate().map(inputs_of).collect();
    let encoders = |factor: f64| -> Vec<Encoder> {
        let encoder = |(space, inputs): (&Space, &Vec<Input>)| {
            Encoder::new(
                space,
                inputs.clone(),
                Scaling::Raw(factor),
                training.constants(),
            )
        };
        problem.spaces.iter().zip(&inputs).map(encoder).collect()
    };
    let raw = encoders(1.0);
    let (trained, has_converged) = train(&problem, &raw, run);
    let (formulas, report) = synthesise_all(&problem, &raw, &trained, run);
    if formulas.is_some() || !(training.second_chance && has_converged) {
        return (formulas, report);
    }
    // Doubling the inputs sharpens every unit, which holds its boundary closer to the points.
    let doubled = encoders(2.0);
    let (trained, _) = converge(&problem, &doubled, trained.networks, training, run.budget);
    run.stats.steps += u64::from(trained.steps());
    synthesise_all(&problem, &doubled, &trained, run)
}

/// Reads the qualifiers of each network, and joins them into a formula.
fn synthesise_all(
    problem: &Problem,
    encoders: &[Encoder],
    trained: &Trained,
    run: &Run,
) -> (Option<Vec<Formula>>, Report) {
    let options = run.options;
    let training = &run.options.training;
    let truths = problem.repaired(&trained.truths(), run.budget);

    let mut report = Report {
        losses: trained.losses.clone(),
        ..Report::default()
    };
    let mut formulas = Vec::new();
    for (predicate, (encoder, network)) in encoders.iter().zip(&trained.networks).enumerate() {
        let mut units: Vec<Unit> = encoder
            .units(network)
            .into_iter()
            .map(|(_, unit)| unit)
            .collect();
        let hints = options
            .hints_for(predicate)
            .into_iter()
            .map(|hint| Candidate::new(hint, Source::Hint, 0.0));
        let mut candidates: Vec<Candidate> = hints.collect();
        let kept = training.kept(units.len());
        for unit in units.iter_mut().take(kept) {
            let read = read(unit, training);
            unit.qualifier = read.first().cloned();
            candidates.extend(
                read.iter()
                    .map(|qualifier| Candidate::new(qualifier, Source::Network, unit.priority)),
            );
        }
        let tests = encoder.inputs.iter().filter_map(|input| {
            if let Input::Test(test) = input {
                Some(test)
            } else {
                None
            }
        });
        candidates.extend(tests.map(|test| Candidate::new(test, Source::Column, 0.0)));
        let candidates = ranked(candidates, &[]);
        formulas.push(synthesise(
            &problem.spaces[predicate],
            &candidates,
            &truths[predicate],
            !problem.goal.is_exact(),
            run.budget,
        ));
        report.candidates.push(candidates);
        report.units.push(units);
        report.networks.push(encoder.save(network));
    }
    (formulas.into_iter().collect(), report)
}

fn inputs(space: &Space, options: &Options) -> Vec<Input> {
    let args = space.args(&[Sort::Int, Sort::Real]);
    let mut terms: Vec<Term> = args.iter().copied().map(Term::Arg).collect();
    if options.polynomials == Use::Always {
        terms.extend(
            space
                .monomials(args, options.degree())
                .iter()
                .map(|product| product.term.clone()),
        );
    }
    if options.residues == Use::Always {
        terms.extend(all_residues(space, options.max_modulus()));
    }
    let discrete = discrete_tests(space, &Labels::total(Bits::all(space.rows()))).tests;
    let tests = discrete
        .iter()
        .map(|test| Input::Test(test.qualifier.clone()));
    terms.into_iter().map(Input::Term).chain(tests).collect()
}

/// Trains `networks` until every example is right and the loss is small. Says whether it came to that.
fn converge(
    problem: &Problem,
    encoders: &[Encoder],
    networks: Vec<Network>,
    training: &Training,
    budget: &Budget,
) -> (Trained, bool) {
    let orders: Vec<Vec<usize>> = problem
        .spaces
        .iter()
        .map(|space| (0..space.rows()).collect())
        .collect();
    let views: Vec<_> = encoders
        .iter()
        .map(|encoder| encoder.matrix.view())
        .collect();
    let data = Data::new(&views, &clauses_of(problem, &orders, false))
        .expect("inputs are finite, and clauses name rows that exist");
    let settings = Settings::default()
        .rate(training.rate.unwrap_or(RATE))
        .loss(training.loss)
        .l1(
            training.l1_first.unwrap_or(0.0),
            training.l1_second.unwrap_or(0.0),
        );
    let steps = training.steps.unwrap_or(STEPS);
    let threshold = training.loss_threshold.unwrap_or(LOSS_THRESHOLD);
    let rows = orders.iter().map(Vec::len).sum();
    let mut trainer = Trainer::new(networks, &settings);
    let mut taken = 0;
    let mut losses = Vec::new();
    loop {
        let evaluation = trainer.evaluate(&data);
        losses.push((taken, evaluation.loss));
        let is_below = |limit: f32| evaluation.unsatisfied == 0 && evaluation.loss < limit;
        if is_below(threshold * training.early_stop.unwrap_or(1.0))
            || taken == steps
            || budget.is_spent()
        {
            return (Trained::new(trainer, encoders, losses), is_below(threshold));
        }
        taken += network::run(
            &mut trainer,
            &data,
            STEPS_PER_CHECK.min(steps - taken),
            rows,
            budget,
        );
    }
}

/// Trains from scratch until a training converges or the retries run out. Says whether one converged.
fn train(problem: &Problem, encoders: &[Encoder], run: &mut Run) -> (Trained, bool) {
    let options = run.options;
    let budget = run.budget;
    let training = &run.options.training;
    let once = |retry: usize, budget: &Budget| {
        let mut rng = SmallRng::seed_from_u64(network::stream(options.seed, retry as u64));
        let start = if retry == 0 { &training.start[..] } else { &[] };
        converge(
            problem,
            encoders,
            training.networks(encoders, HIDDEN, start, &mut rng),
            training,
            budget,
        )
    };
    let trainings = (training.retries.unwrap_or(RETRIES) as usize).saturating_add(1);
    let mut last = None;
    let take = |(trained, has_converged): (Trained, bool)| {
        run.stats.count(&trained.losses);
        last = Some((trained, has_converged));
        if has_converged || budget.is_spent() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    _ = in_order(trainings, options.jobs, budget, once, take);
    (run.progress)(Progress {
        stats: run.stats,
        best: None,
    });
    last.expect("there is a first training")
}

/// The unit's rounded inequality, then the same at each offset.
fn read(unit: &Unit, training: &Training) -> Vec<Qualifier> {
    let numeric = unit.weights.iter().filter_map(|(input, weight)| {
        if let Input::Term(term) = input {
            Some((term, *weight))
        } else {
            None
        }
    });
    let (terms, weights): (Vec<&Term>, Vec<f64>) = numeric.unzip();
    let rounded = round_as_published(
        &weights,
        unit.bias,
        training.max_coefficient.unwrap_or(MAX_PART),
    );
    let Some((coefficients, Ok(constant))) =
        rounded.map(|(sum, bias)| (sum, Int::try_from(bias.round())))
    else {
        return Vec::new();
    };
    let offsets = [0].into_iter().chain(
        (1..=i64::from(training.offsets.unwrap_or(OFFSETS))).flat_map(|offset| [-offset, offset]),
    );
    let at = |offset: i64| {
        let sum = terms
            .iter()
            .zip(&coefficients)
            .map(|(&term, &coefficient)| (term.clone(), coefficient.into()));
        let comparison = Comparison::new(
            sum,
            Relation::Gt,
            Decimal::from(Int::from(offset) - &constant),
        );
        Qualifier::Compare(comparison)
    };
    offsets.map(at).collect()
}

/// The smallest of a tree and its covers that gets `truth` right, or under a tolerance the closest cover.
fn synthesise(
    space: &Space,
    candidates: &[Candidate],
    truth: &Bits,
    is_tolerant: bool,
    budget: &Budget,
) -> Option<Formula> {
    let columns: Vec<(Bits, Size)> = candidates
        .iter()
        .map(|candidate| {
            (!budget.is_spent()).then(|| {
                (
                    space.truth(&candidate.qualifier),
                    candidate.qualifier.size(),
                )
            })
        })
        .collect::<Option<_>>()?;
    let table = Table::new(
        space.rows(),
        columns.iter().map(|(bits, size)| (bits, *size)),
    );
    let labels = Labels::total(truth.clone());
    let tree = table
        .tree(truth, budget)
        .map(|tree| tree.formula(&|&test| candidates[test].qualifier.clone()))
        .filter(|formula| space.formula_truth(formula) == *truth);
    if tree.is_none() && !is_tolerant {
        return None;
    }
    let two_levels = |(labels, negated): (Labels, bool)| {
        let greedy = cover(&table, &labels, tuning::STRICT_PRICE, MAX_CUBES, budget);
        let cubes = minimum_cover(
            &table,
            &labels,
            greedy.iter().map(|cube| table.size(cube)).sum(),
        )
        .unwrap_or(greedy);
        let signed = |literal: &graybox_boolsynth::Literal| {
            let qualifier = &candidates[literal.test].qualifier;
            if literal.value {
                qualifier.clone()
            } else {
                qualifier.negated()
            }
        };
        let formula = factor(
            cubes
                .iter()
                .map(|cube| cube.iter().map(signed).collect())
                .collect(),
        );
        if negated { formula.negated() } else { formula }
    };
    let formulas = [(labels.clone(), false), (labels.swapped(), true)]
        .map(two_levels)
        .into_iter()
        .chain(tree);
    formulas.min_by_key(|formula| (labels.errors(&space.formula_truth(formula)), formula.size()))
}
