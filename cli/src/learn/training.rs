//! The flags that choose how `learn` searches and trains. None is needed.

use std::path::PathBuf;

use graybox_api::commands::{ACTIVATIONS, Effort, Hidden, Options, Part, Preset, Training, Use};
use graybox_api::nn::{Activation, Loss};

/// Parses one of `names` to its value, and lists the names in help and completions.
fn choice<T: Copy + Send + Sync + 'static>(
    names: &'static [(&'static str, T)],
) -> impl clap::builder::TypedValueParser<Value = T> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(names.iter().map(|(name, _)| *name)).try_map(|given| {
        names
            .iter()
            .find(|(name, _)| *name == given)
            .map(|(_, value)| *value)
            .ok_or("unknown name")
    })
}

const USES: &[(&str, Use)] = &[
    ("auto", Use::Auto),
    ("always", Use::Always),
    ("never", Use::Never),
];
const PARTS: &[(&str, Part)] = &[
    ("columns", Part::Columns),
    ("equations", Part::Equations),
    ("remainders", Part::Remainders),
    ("sums", Part::Sums),
    ("net", Part::Net),
    ("trees", Part::Trees),
];

#[derive(clap::Args)]
#[command(next_help_heading = "Search and training")]
pub(super) struct TrainingFlags {
    /// The whole procedure: ours, or the one published in 2021
    #[arg(long, default_value = "default", value_parser = choice(&[("default", Preset::Default), ("paper", Preset::Paper)]))]
    preset: Preset,
    /// How long to look for a smaller formula
    #[arg(long, default_value = "full", value_parser = choice(&[("quick", Effort::Quick), ("full", Effort::Full)]))]
    effort: Effort,
    /// Switch off proposers of the default search, to measure what they add
    #[arg(long, value_name = "PARTS", value_delimiter = ',', value_parser = choice(PARTS))]
    without: Vec<Part>,
    /// When to try products of columns; under the paper preset, auto is never
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = choice(USES))]
    polynomials: Use,
    /// The highest degree of a product, 1 to 6 [default: 2]
    #[arg(long, value_name = "N")]
    degree: Option<u32>,
    /// When to try residues such as `x mod 3`; under the paper preset, auto is never
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = choice(USES))]
    residues: Use,
    /// The largest modulus, 2 to 64 [default: 12, and up to 1000 where one is fitted; paper: 2]
    #[arg(long, value_name = "M")]
    max_modulus: Option<u32>,
    /// The widths of one or two hidden layers, such as 32 or 32:8 [default: growing; paper: 32:32]
    #[arg(long, value_name = "WIDTHS", value_parser = widths)]
    hidden: Option<Hidden>,
    /// The most steps of one training [default: growing; paper: 30000]
    #[arg(long, value_name = "N")]
    steps: Option<u32>,
    /// The learning rate [default: 0.1; paper: 0.001]
    #[arg(long)]
    rate: Option<f32>,
    /// The most trainings after the first [default: as needed; paper: 3]
    #[arg(long, value_name = "N")]
    retries: Option<u32>,
    /// End a training that gets every example right once its loss is below this; 0: never [default: 0.0001]
    #[arg(long, value_name = "LOSS")]
    loss_threshold: Option<f32>,
    /// Paper preset: train on until the loss is below this share of the threshold [default: 1]
    #[arg(long, value_name = "FRACTION")]
    early_stop: Option<f32>,
    /// Paper preset: if a training converges but gives no formula, double the inputs and train on
    #[arg(long)]
    second_chance: bool,
    /// What a wrong example costs
    #[arg(long, default_value = "log", value_parser = choice(&[("log", Loss::Log), ("mse", Loss::Square), ("linear", Loss::Linear)]))]
    loss: Loss,
    /// The function of the hidden units
    #[arg(long, default_value = "sigmoid", value_parser = choice(ACTIVATIONS))]
    activation: Activation,
    /// A function for the output unit in place of the sigmoid; the loss is then its squared error
    #[arg(long, value_name = "ACTIVATION", conflicts_with = "loss", value_parser = choice(&[("relu", Loss::ReluSquare), ("leaky-relu", Loss::LeakyReluSquare)]))]
    output_activation: Option<Loss>,
    /// The L1 penalty on the weights into the first hidden layer [default: by the inputs; paper: 0]
    #[arg(long, value_name = "PENALTY")]
    l1_first: Option<f32>,
    /// The L1 penalty on the weights out of it [default: 0.0001; paper: 0]
    #[arg(long, value_name = "PENALTY")]
    l1_second: Option<f32>,
    /// The constant inputs, such as 1,100 [default: 1]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    constants: Vec<f32>,
    /// The largest coefficient read from a network; paper: the largest part of a ratio [default: any; paper: 4]
    #[arg(long, value_name = "N")]
    max_coefficient: Option<i64>,
    /// Also try each unit's constant up to this far to either side [default: 0; paper: 1]
    #[arg(long, value_name = "N")]
    offsets: Option<u32>,
    /// The share of the units to read, by priority [default: 1]
    #[arg(long, value_name = "FRACTION")]
    unit_share: Option<f64>,
    /// Store the trained networks
    #[arg(long, value_name = "FILE")]
    pub(super) save_network: Option<PathBuf>,
    /// Start the first training from stored networks
    #[arg(long, value_name = "FILE", conflicts_with_all = ["hidden", "activation"])]
    pub(super) load_network: Option<PathBuf>,
}

impl TrainingFlags {
    /// The learner checks the ranges.
    pub(super) fn options(&self) -> Options {
        Options {
            preset: self.preset,
            effort: self.effort,
            without: self.without.clone(),
            polynomials: self.polynomials,
            degree: self.degree,
            residues: self.residues,
            max_modulus: self.max_modulus,
            training: Training {
                hidden: self.hidden,
                steps: self.steps,
                rate: self.rate,
                retries: self.retries,
                loss_threshold: self.loss_threshold,
                early_stop: self.early_stop,
                second_chance: self.second_chance,
                loss: self.output_activation.unwrap_or(self.loss),
                activation: self.activation,
                l1_first: self.l1_first,
                l1_second: self.l1_second,
                constants: self.constants.clone(),
                max_coefficient: self.max_coefficient,
                offsets: self.offsets,
                keep: self.unit_share,
                start: Vec::new(),
            },
            ..Options::default()
        }
    }
}

fn widths(text: &str) -> Result<Hidden, &'static str> {
    let widths: Result<Vec<usize>, _> = text.split(':').map(str::parse).collect();
    match widths.as_deref() {
        Ok(&[first]) => Ok(Hidden {
            first,
            second: None,
        }),
        Ok(&[first, second]) => Ok(Hidden {
            first,
            second: Some(second),
        }),
        _ => Err("expected one width or two, such as 32 or 32:8"),
    }
}
