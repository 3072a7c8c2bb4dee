//! Formulas as OCaml.

use graybox_core::{Formula, Int, Predicate, Sort};

use super::export::{Dates, Function, Target};
use super::infix::{Infix, Syntax};
use super::names::ascii_identifier;

const DATE_KEY: &str = r#"(* A date as a number like 20240131, or with six fields 20240131093000. *)
let date_key text year month day fields =
  let months = ["jan"; "feb"; "mar"; "apr"; "may"; "jun"; "jul"; "aug"; "sep"; "oct"; "nov"; "dec"] in
  let months = List.mapi (fun i name -> (name, i + 1)) months in
  let text = String.lowercase_ascii text in
  let kind i = if i >= String.length text then -1 else match text.[i] with '0' .. '9' -> 1 | 'a' .. 'z' -> 2 | _ -> 0 in
  let rec run_end i = if kind (i + 1) = kind i then run_end (i + 1) else i + 1 in
  let rec words i = if kind i < 0 then [] else (kind i, String.sub text i (run_end i - i)) :: words (run_end i) in
  let number (kind, word) =
    if kind = 1 then int_of_string_opt word else List.assoc_opt (String.sub (word ^ "  ") 0 3) months in
  let n = Array.of_list (List.filter_map number (words 0) @ [0; 0; 0; 0; 0; 0]) in
  if List.mem (2, "am") (words 0) then n.(3) <- n.(3) mod 12;
  if List.mem (2, "pm") (words 0) then n.(3) <- n.(3) mod 12 + 12;
  let century = if n.(year) < 69 then 2000 else if n.(year) < 100 then 1900 else 0 in
  let key = (n.(year) + century) * 10000 + n.(month) * 100 + n.(day) in
  if fields = 3 then key else key * 1000000 + n.(3) * 10000 + n.(4) * 100 + n.(5)
"#;

#[derive(Clone, Copy)]
pub(super) struct Ocaml<'a>(pub(super) Dates<'a>);

impl Syntax for Ocaml<'_> {
    const TRUNCATING_REMAINDER: Option<&'static str> = Some("mod");
    const NOT: &'static str = "not ";
    const EQUAL: &'static str = "=";
    const UNEQUAL: &'static str = "<>";
    const REAL_SUFFIX: &'static str = ".";

    fn member(&self, name: &str, values: &[String], inside: bool) -> String {
        let list = values.iter().map(|value| Self::string(value)).collect::<Vec<_>>().join("; ");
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

    fn dates(&self, arg: usize, name: &str, date: &Int) -> (String, String) {
        match self.0.key_arguments(arg, " ") {
            Some(arguments) => (format!("date_key {name} {arguments}"), date.to_string()),
            None => self.0.operands(arg, name, date),
        }
    }
}

impl Target for Ocaml<'_> {
    const RESERVED: &'static str = "and as assert asr begin class constraint do done downto effect else end exception \
        external false for fun function functor if in include inherit initializer land lazy let lor lsl lsr lxor match \
        method mod module mutable new nonrec object of open or private rec sig struct then to true try type val \
        virtual when while with not float_of_int";
    const HELPERS: &'static [(&'static str, &'static str)] = &[("date_key ", DATE_KEY)];

    fn spell(name: &str) -> String {
        ascii_identifier(name).to_lowercase()
    }

    fn string(text: &str) -> String {
        let escape = |byte: u8| match byte {
            b'"' | b'\\' => format!("\\{}", char::from(byte)),
            b' '..=b'~' => char::from(byte).to_string(),
            _ => format!("\\{byte:03}"),
        };
        format!("\"{}\"", text.bytes().map(escape).collect::<String>())
    }

    fn function(function: &Function<'_>) -> String {
        let declare = |&(name, sort, used): &(&str, Sort, bool)| {
            let sort = match sort {
                Sort::Int => "int",
                Sort::Real => "float",
                Sort::Bool => "bool",
                Sort::Text | Sort::Date => "string",
            };
            format!("({}{name} : {sort})", if used { "" } else { "_" })
        };
        let params: Vec<String> = function.params.iter().map(declare).collect();
        let params = match params.join(" ") {
            none if none.is_empty() => "()".into(),
            line if function.name.len() + line.len() <= 80 => line,
            _ => params.join("\n    "),
        };
        let comment = function.comment("(*", " *)");
        format!("{comment}let {} {params} : bool =\n  {}\n", function.name, function.body.join("\n  "))
    }
}

/// The formula as an expression on one line. It uses the parameters' names as they are, so those must be legal.
pub fn expression(predicate: &Predicate, formula: &Formula) -> String {
    let names: Vec<String> = predicate.params.iter().map(|param| param.name.clone()).collect();
    Infix { syntax: Ocaml(Dates(&[])), predicate, names: &names }.formula(formula)
}
