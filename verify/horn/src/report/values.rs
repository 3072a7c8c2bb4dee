//! The way back for derivations: the values of leaves as one SMT-LIB value.

use std::collections::BTreeSet;

use graybox_logic::sexpr::quote;
use rustc_hash::FxHashMap;

use super::model::{assembled, constructed};
use crate::Value;
use crate::types::{Structure, Type};

/// Writes values, and numbers those of uninterpreted sorts as they appear.
#[derive(Default)]
pub(super) struct Values(FxHashMap<(Type, Value), usize>);

impl Values {
    pub(super) fn text(&mut self, sort: &Type, leaves: &[Value]) -> String {
        match sort.structure() {
            None | Some(Structure::Unsupported(_)) => leaves.iter().map(Value::to_string).collect(),
            Some(Structure::Uninterpreted) => {
                let next = self.0.len();
                let number = self
                    .0
                    .entry((sort.clone(), leaves[0].clone()))
                    .or_insert(next);
                format!("(as {} {sort})", quote(&format!("@{number}")))
            }
            Some(Structure::Data(data)) => {
                let is_its =
                    |&at: &usize| data.tag(at).is_some_and(|tag| tag == leaves[0].to_term());
                let constructor = (0..data.constructors.len()).find(is_its).unwrap_or(0);
                let fields = data.constructors[constructor].fields.iter();
                let fields =
                    fields.map(|field| self.text(&field.sort, &leaves[field.leaves.clone()]));
                constructed(sort, data, constructor, fields)
            }
            Some(Structure::Array { index, element }) => {
                let depth = index.leaves().len();
                let defaults: Vec<_> = leaves
                    .iter()
                    .map(|leaf| default_at(leaf, depth).clone())
                    .collect();
                let mut keys = BTreeSet::new();
                let mut pairs = leaves.iter().zip(&defaults);
                if !pairs.all(|(leaf, default)| {
                    exceptions(leaf, default, depth, &mut Vec::new(), &mut keys)
                }) {
                    return assembled(
                        sort,
                        &leaves.iter().map(Value::to_string).collect::<Vec<_>>(),
                        0,
                    );
                }
                if let Some(count) = index.constants() {
                    keys.retain(|key| {
                        key[0]
                            .as_int()
                            .and_then(|tag| usize::try_from(tag).ok())
                            .is_some_and(|tag| tag < count)
                    });
                }
                let stores = "(store ".repeat(keys.len());
                let mut text = format!(
                    "{stores}((as const {sort}) {})",
                    self.text(element, &defaults)
                );
                for key in keys {
                    let at_key: Vec<_> = leaves
                        .iter()
                        .map(|leaf| key.iter().fold(leaf, get).clone())
                        .collect();
                    text += &format!(
                        " {} {})",
                        self.text(index, &key),
                        self.text(element, &at_key)
                    );
                }
                text
            }
        }
    }
}

fn get<'a>(array: &'a Value, index: &Value) -> &'a Value {
    array.as_array().map_or(array, |array| array.get(index))
}

/// What a curried array holds nearly everywhere.
fn default_at(array: &Value, depth: usize) -> &Value {
    (0..depth).fold(array, |array, _| {
        array
            .as_array()
            .map_or(array, |array| array.default_element())
    })
}

/// Adds the tuples of `depth` indices, after `prefix`, at which a curried array does not hold `default`.
/// False if there may be infinitely many.
fn exceptions(
    array: &Value,
    default: &Value,
    depth: usize,
    prefix: &mut Vec<Value>,
    keys: &mut BTreeSet<Vec<Value>>,
) -> bool {
    let Some(array) = array.as_array().filter(|_| depth > 0) else {
        keys.extend((array != default).then(|| prefix.clone()));
        return true;
    };
    let mut elsewhere = BTreeSet::new();
    exceptions(
        array.default_element(),
        default,
        depth - 1,
        &mut Vec::new(),
        &mut elsewhere,
    ) && elsewhere.is_empty()
        && array.entries().all(|(index, element)| {
            prefix.push(index.clone());
            let is_finite = exceptions(element, default, depth - 1, prefix, keys);
            prefix.pop();
            is_finite
        })
}
