//! Refuses options that are out of range or don't fit the examples.

use graybox_core::{Examples, Int, Predicate, Qualifier, Sort, Term};
use graybox_nn::Shape;

use crate::{Error, Input, Options, SavedNetwork, Tolerance};

const MAX_WIDTH: usize = 1024;

pub(crate) fn validate(examples: &Examples, options: &Options) -> Result<(), Error> {
    let (training, predicates) = (&options.training, examples.predicates());
    let is_amount =
        |value: Option<f32>| value.is_none_or(|value| value.is_finite() && value >= 0.0);
    let mut widths = training
        .hidden
        .iter()
        .flat_map(|hidden| [hidden.first].into_iter().chain(hidden.second));
    let fits = |(owner, hint): &(usize, Qualifier)| {
        predicates
            .get(*owner)
            .is_some_and(|owner| is_well_sorted(hint, owner))
    };
    let starts_fit = training.start.len() == predicates.len()
        && training.start.iter().zip(predicates).all(network_fits);
    let rules = [
        (
            !matches!(options.tolerance, Tolerance::Share(share) if !(0.0..1.0).contains(&share)),
            "the tolerance must be at least 0 and below 1",
        ),
        (
            options.weights.is_empty() || options.weights.len() == examples.constraints().len(),
            "there must be one weight for each example",
        ),
        (
            training
                .early_stop
                .is_none_or(|share| (0.0..=1.0).contains(&share)),
            "the share of the threshold at which to stop must be from 0 to 1",
        ),
        (
            (1..=6).contains(&options.degree.unwrap_or(1)),
            "the degree must be from 1 to 6",
        ),
        (
            (2..=64).contains(&options.max_modulus()),
            "the largest modulus must be from 2 to 64",
        ),
        (
            widths.all(|width| (1..=MAX_WIDTH).contains(&width)),
            "a hidden layer must have from 1 to 1024 units",
        ),
        (
            is_amount(training.rate) && training.rate != Some(0.0),
            "the learning rate must be above 0",
        ),
        (
            is_amount(training.loss_threshold),
            "the loss threshold must be at least 0",
        ),
        (
            is_amount(training.l1_first) && is_amount(training.l1_second),
            "an L1 penalty must be at least 0",
        ),
        (
            training.constants.len() <= 16,
            "there can be at most 16 constant inputs",
        ),
        (
            training
                .constants
                .iter()
                .all(|c| (1e-9..=1e9).contains(&c.abs())),
            "a constant input must be from 1e-9 to 1e9 in size",
        ),
        (
            training
                .max_coefficient
                .is_none_or(|c| (1..=1_000_000).contains(&c)),
            "the largest coefficient must be from 1 to 1000000",
        ),
        (
            training.offsets.is_none_or(|offsets| offsets <= 100),
            "the offsets must be from 0 to 100",
        ),
        (
            training.keep.is_none_or(|keep| keep > 0.0 && keep <= 1.0),
            "the share of units kept must be above 0 and at most 1",
        ),
        (
            options.hints.iter().all(fits),
            "a hint does not fit its predicate's arguments, or uses an ignored one",
        ),
        (
            training.start.is_empty() || starts_fit,
            "the saved networks do not fit these predicates",
        ),
        (
            examples
                .constraints()
                .all(|example| is_amount(example.weight))
                && options
                    .weights
                    .iter()
                    .all(|&weight| is_amount(Some(weight))),
            "a weight must be finite and at least 0",
        ),
    ];
    rules
        .into_iter()
        .find(|(holds, _)| !holds)
        .map_or(Ok(()), |(_, rule)| Err(Error::Options(rule.into())))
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
    [saved.units.len()]
        .into_iter()
        .chain(saved.second)
        .all(|width| (1..=MAX_WIDTH).contains(&width))
        && saved.inputs.iter().all(input_fits)
        && saved.units.iter().all(is_whole)
        && saved.upper.iter().all(|param| param.is_finite())
        && saved.upper.len() + saved.units.len()
            == Shape::new(1, saved.units.len(), saved.second).param_count()
}
