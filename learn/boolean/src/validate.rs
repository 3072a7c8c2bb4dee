//! Refuses options that are out of range or don't fit the examples.

use graybox_core::{Examples, Int, Predicate, Qualifier, Sort, Term};
use graybox_nn::Shape;

use crate::{Error, Input, Options, SavedNetwork, Tolerance, Training};

const MAX_WIDTH: usize = 1024;

pub(crate) fn validate(examples: &Examples, options: &Options) -> Result<(), Error> {
    validate_search(options)?;
    validate_training(&options.training)?;
    validate_fit(examples, options)
}

fn require(holds: bool, rule: &str) -> Result<(), Error> {
    if holds {
        Ok(())
    } else {
        Err(Error::Options(rule.into()))
    }
}

fn is_amount(value: f32) -> bool {
    value.is_finite() && value >= 0.0
}

fn validate_search(options: &Options) -> Result<(), Error> {
    if let Tolerance::Share(share) = options.tolerance {
        require(
            (0.0..1.0).contains(&share),
            "the tolerance must be at least 0 and below 1",
        )?;
    }
    if let Some(degree) = options.degree {
        require((1..=6).contains(&degree), "the degree must be from 1 to 6")?;
    }
    require(
        (2..=64).contains(&options.max_modulus()),
        "the largest modulus must be from 2 to 64",
    )
}

fn validate_training(training: &Training) -> Result<(), Error> {
    if let Some(share) = training.early_stop {
        require(
            (0.0..=1.0).contains(&share),
            "the share of the threshold at which to stop must be from 0 to 1",
        )?;
    }
    if let Some(hidden) = training.hidden {
        let fits = is_width(hidden.first) && hidden.second.is_none_or(is_width);
        require(fits, "a hidden layer must have from 1 to 1024 units")?;
    }
    if let Some(rate) = training.rate {
        require(
            rate.is_finite() && rate > 0.0,
            "the learning rate must be above 0",
        )?;
    }
    require(
        training.loss_threshold.is_none_or(is_amount),
        "the loss threshold must be at least 0",
    )?;
    for penalty in [training.l1_first, training.l1_second] {
        require(
            penalty.is_none_or(is_amount),
            "an L1 penalty must be at least 0",
        )?;
    }
    require(
        training.constants.len() <= 16,
        "there can be at most 16 constant inputs",
    )?;
    for constant in &training.constants {
        require(
            (1e-9..=1e9).contains(&constant.abs()),
            "a constant input must be from 1e-9 to 1e9 in size",
        )?;
    }
    if let Some(largest) = training.max_coefficient {
        require(
            (1..=1_000_000).contains(&largest),
            "the largest coefficient must be from 1 to 1000000",
        )?;
    }
    if let Some(offsets) = training.offsets {
        require(offsets <= 100, "the offsets must be from 0 to 100")?;
    }
    if let Some(share) = training.keep {
        require(
            share > 0.0 && share <= 1.0,
            "the share of units kept must be above 0 and at most 1",
        )?;
    }
    Ok(())
}

/// Whether the weights, hints and saved networks suit the examples.
fn validate_fit(examples: &Examples, options: &Options) -> Result<(), Error> {
    let predicates = examples.predicates();
    let weights = &options.weights;
    require(
        weights.is_empty() || weights.len() == examples.constraints().len(),
        "there must be one weight for each example",
    )?;
    for (owner, hint) in &options.hints {
        let fits = predicates
            .get(*owner)
            .is_some_and(|owner| is_well_sorted(hint, owner));
        require(
            fits,
            "a hint does not fit its predicate's arguments, or uses an ignored one",
        )?;
    }
    let saved = &options.training.start;
    if !saved.is_empty() {
        let fit = saved.len() == predicates.len() && saved.iter().zip(predicates).all(network_fits);
        require(fit, "the saved networks do not fit these predicates")?;
    }
    let soft_weights = examples.constraints().filter_map(|example| example.weight);
    require(
        soft_weights.chain(weights.iter().copied()).all(is_amount),
        "a weight must be finite and at least 0",
    )
}

fn is_width(width: usize) -> bool {
    (1..=MAX_WIDTH).contains(&width)
}

fn has_sort(predicate: &Predicate, arg: usize, sorts: &[Sort]) -> bool {
    predicate
        .params
        .get(arg)
        .is_some_and(|param| !param.ignored && sorts.contains(&param.sort))
}

fn term_fits(term: &Term, predicate: &Predicate) -> bool {
    let sorts = match term {
        Term::Arg(_) => &[Sort::Int, Sort::Real, Sort::Date][..],
        Term::Product(_) => &[Sort::Int, Sort::Real],
        Term::Residue { modulus, .. } if *modulus > Int::ZERO => &[Sort::Int],
        Term::Residue { .. } => return false,
    };
    term.args()
        .into_iter()
        .all(|arg| has_sort(predicate, arg, sorts))
}

fn is_well_sorted(qualifier: &Qualifier, predicate: &Predicate) -> bool {
    match qualifier {
        Qualifier::Compare(comparison) => comparison
            .sum
            .iter()
            .all(|(term, _)| term_fits(term, predicate)),
        Qualifier::Flag { arg, .. } => has_sort(predicate, *arg, &[Sort::Bool]),
        Qualifier::Member { arg, .. } => has_sort(predicate, *arg, &[Sort::Text]),
    }
}

fn network_fits((saved, predicate): (&SavedNetwork, &Predicate)) -> bool {
    let input_fits = |input: &Input| match input {
        Input::Term(term) => term_fits(term, predicate),
        Input::Test(test) => is_well_sorted(test, predicate),
    };
    let is_whole = |(weights, bias): &(Vec<f64>, f64)| {
        weights.len() == saved.inputs.len()
            && weights
                .iter()
                .chain([bias])
                .all(|weight| weight.is_finite())
    };
    is_width(saved.units.len())
        && saved.second.is_none_or(is_width)
        && saved.inputs.iter().all(input_fits)
        && saved.units.iter().all(is_whole)
        && saved.upper.iter().all(|param| param.is_finite())
        && saved.upper.len() + saved.units.len()
            == Shape::new(1, saved.units.len(), saved.second).param_count()
}
