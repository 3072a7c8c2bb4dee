//! The file of `--save-network` and `--load-network`. `docs/training.md` describes it.

use graybox_core::{Budget, Comparison, Formula, Int, Predicate, Qualifier, Relation, Rule};
use graybox_formats::print::smt2;
use graybox_formats::read_definitions;
use graybox_learn::{Input, SavedNetwork};
use graybox_nn::Activation;
use serde_json::{Value, json};

use super::Dataset;
use crate::Error;
use crate::run::Run;

/// The names of activations, in this file and in `--activation`.
pub const ACTIVATIONS: &[(&str, Activation)] = &[
    ("sigmoid", Activation::Sigmoid),
    ("tanh", Activation::Tanh),
    ("relu", Activation::Relu),
    ("leaky-relu", Activation::LeakyRelu),
];

const KIND: &str = "graybox-network";
const VERSION: u64 = 1;

impl Run {
    /// Whether a network was trained.
    pub fn has_networks(&self) -> bool {
        !self.search.networks.is_empty()
    }

    /// The file that stores the trained networks.
    pub fn saved_networks(&self, data: &Dataset) -> String {
        write(&data.predicates(), &self.search.networks)
    }
}

impl Dataset {
    /// The networks that a file stores for its predicates.
    pub fn networks(&self, text: &str) -> Result<Vec<SavedNetwork>, Error> {
        read(text, &self.predicates()).map_err(Error::Invalid)
    }
}

fn write(predicates: &[Predicate], networks: &[SavedNetwork]) -> String {
    let printers = smt2::Printer::for_all(predicates);
    let entry = |((network, predicate), printer): ((&SavedNetwork, &Predicate), &smt2::Printer)| {
        let text = |qualifier: Qualifier| {
            let test = Rule::of(predicate, &qualifier.into());
            printer.rule(&test.program).trim_end().to_owned()
        };
        let input = |input: &Input| match input {
            Input::Test(test) => json!({"test": text(test.clone())}),
            Input::Term(term) => {
                let positive = Comparison::new([(term.clone(), Int::ONE)], Relation::Gt, 0.into());
                json!({"number": text(Qualifier::Compare(positive))})
            }
        };
        json!({
            "predicate": predicate.name,
            "inputs": network.inputs.iter().map(input).collect::<Vec<_>>(),
            "activation": ACTIVATIONS.iter().find(|(_, known)| *known == network.activation).map(|(name, _)| name),
            "units": network.units.iter().map(|(weights, bias)| json!({"weights": weights, "bias": bias})).collect::<Vec<_>>(),
            "second": network.second,
            "upper": network.upper,
        })
    };
    let entries: Vec<Value> = networks
        .iter()
        .zip(predicates)
        .zip(&printers)
        .map(entry)
        .collect();
    format!(
        "{}\n",
        json!({"kind": KIND, "format": VERSION, "networks": entries})
    )
}

/// A network for each of `predicates`, or none if the run that saved them needed none. The learner checks that
/// they fit.
fn read(text: &str, predicates: &[Predicate]) -> Result<Vec<SavedNetwork>, String> {
    let file: Value =
        serde_json::from_str(text).map_err(|error| format!("not a saved network: {error}"))?;
    if file["kind"] != KIND {
        return Err("not a saved network".into());
    } else if file["format"] != VERSION {
        return Err(format!(
            "a network of format {}; this release reads format {VERSION}",
            file["format"]
        ));
    }
    let entries = file["networks"]
        .as_array()
        .ok_or("the list of networks is missing")?;
    let for_predicate = |predicate: &Predicate| {
        let name = &predicate.name;
        let entry = entries
            .iter()
            .find(|entry| entry["predicate"] == **name)
            .ok_or(format!("no network for `{name}`"))?;
        network(entry, predicate).ok_or(format!(
            "the network for `{name}` is damaged, or has other arguments"
        ))
    };
    predicates
        .iter()
        .filter(|_| !entries.is_empty())
        .map(for_predicate)
        .collect()
}

fn network(entry: &Value, predicate: &Predicate) -> Option<SavedNetwork> {
    let numbers = |list: &Value| {
        list.as_array()?
            .iter()
            .map(Value::as_f64)
            .collect::<Option<Vec<f64>>>()
    };
    let qualifier = |text: &Value| {
        let definition = read_definitions(text.as_str()?, |_| true, &Budget::default())
            .ok()?
            .pop()?;
        let fits = definition.predicate.params.len() <= predicate.params.len();
        if let Formula::Atom(qualifier) = definition.formula {
            fits.then_some(qualifier)
        } else {
            None
        }
    };
    let input = |input: &Value| match qualifier(&input["number"]) {
        Some(Qualifier::Compare(Comparison { mut sum, .. })) if sum.len() == 1 => {
            Some(Input::Term(sum.pop()?.0))
        }
        _ => qualifier(&input["test"]).map(Input::Test),
    };
    let unit = |unit: &Value| Some((numbers(&unit["weights"])?, unit["bias"].as_f64()?));
    Some(SavedNetwork {
        inputs: entry["inputs"]
            .as_array()?
            .iter()
            .map(input)
            .collect::<Option<_>>()?,
        units: entry["units"]
            .as_array()?
            .iter()
            .map(unit)
            .collect::<Option<_>>()?,
        second: if entry["second"].is_null() {
            None
        } else {
            Some(entry["second"].as_u64()?.try_into().ok()?)
        },
        activation: ACTIVATIONS
            .iter()
            .find(|(name, _)| entry["activation"] == *name)?
            .1,
        upper: numbers(&entry["upper"])?
            .into_iter()
            .map(|param| param as f32)
            .collect(),
    })
}
