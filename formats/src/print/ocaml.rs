//! Formulas as OCaml.

use graybox_core::{Formula, Int, Predicate};

use super::infix::{Infix, Syntax};

struct Ocaml;

impl Syntax for Ocaml {
    const TRUNCATING_REMAINDER: Option<&'static str> = Some("mod");
    const NOT: &'static str = "not ";
    const EQUAL: &'static str = "=";
    const UNEQUAL: &'static str = "<>";
    const REAL_SUFFIX: &'static str = ".";

    fn member(&self, name: &str, values: &[String], inside: bool) -> String {
        let list = values.iter().map(|value| string(value)).collect::<Vec<_>>().join("; ");
        match (values.len(), inside) {
            (1, _) => format!("{name} {} {list}", if inside { "=" } else { "<>" }),
            (_, true) => format!("List.mem {name} [{list}]"),
            (_, false) => format!("not (List.mem {name} [{list}])"),
        }
    }

    fn residue(&self, operand: &str, modulus: &Int) -> String {
        format!("({operand} mod {modulus} + {modulus}) mod {modulus}")
    }

    fn to_real(&self, operand: &str) -> Option<String> {
        Some(format!("(float_of_int {operand})"))
    }
}

fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

/// The formula as an expression on one line. It uses the parameters' names as they are, so those must be legal.
pub fn expression(predicate: &Predicate, formula: &Formula) -> String {
    let names: Vec<String> = predicate.params.iter().map(|param| param.name.clone()).collect();
    Infix { syntax: Ocaml, predicate, names: &names }.formula(formula)
}
