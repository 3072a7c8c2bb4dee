//! Formulas as OCaml.

use graybox_core::{Formula, Int, Kind, Predicate, Schema};

use super::arithmetic::is_fractional;
use super::export::{Function, Parameter, Returns, Target};
use super::infix::Infix;
use super::names::ascii_identifier;
use super::syntax::{Builtin, Expression, Level, Named, Syntax};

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

const CLOCK_KEY: &str = r#"(* A time of day as a number like 183000. *)
let clock_key text =
  let text = String.lowercase_ascii text in
  let digits = String.map (fun c -> if c >= '0' && c <= '9' then c else ' ') text in
  let n = Array.of_list (List.filter_map int_of_string_opt (String.split_on_char ' ' digits) @ [0; 0; 0]) in
  if String.contains text 'a' then n.(0) <- n.(0) mod 12;
  if String.contains text 'p' then n.(0) <- n.(0) mod 12 + 12;
  n.(0) * 10000 + n.(1) * 100 + n.(2)
"#;

const DAY_NUMBER: &str = "(* A count of days, for a key like 20240131. *)
let day_number key =
  let months = (key / 10000 + 400) * 12 + key / 100 mod 100 - 3 in
  let year = months / 12 in
  365 * year + year / 4 - year / 100 + year / 400 + (153 * (months mod 12) + 2) / 5 + key mod 100 + 1
";

const SECOND_NUMBER: &str = "(* A count of seconds, for a key like 20240131093000 or 93000. *)
let second_number key =
  day_number (key / 1000000) * 86400 + key / 10000 mod 100 * 3600 + key / 100 mod 100 * 60 + key mod 100
";

const WEEKDAY_OF: &str = r#"let weekday_of key = String.sub "MonTueWedThuFriSatSun" (day_number key mod 7 * 3) 3
"#;

const MONTH_OF: &str = r#"let month_of key = String.sub "DecJanFebMarAprMayJunJulAugSepOctNov" (key / 100 mod 100 mod 12 * 3) 3
"#;

pub(super) struct Ocaml;

impl Syntax for Ocaml {
    const TRUNCATING_REMAINDER: Option<&'static str> = Some("mod");
    const NOT: &'static str = "not ";
    const EQUAL: &'static str = "=";
    const UNEQUAL: &'static str = "<>";
    const DIVISION: [&'static str; 2] = ["/", "mod"];
    const NESTS_CHOICES: bool = true;
    const REAL_SUFFIX: &'static str = ".";

    fn string(text: &str) -> String {
        let escape = |byte: u8| match byte {
            b'"' | b'\\' => format!("\\{}", char::from(byte)),
            b' '..=b'~' => char::from(byte).to_string(),
            _ => format!("\\{byte:03}"),
        };
        format!("\"{}\"", text.bytes().map(escape).collect::<String>())
    }

    fn member(name: &str, values: &[String], inside: bool) -> String {
        let list = values
            .iter()
            .map(|value| Self::string(value))
            .collect::<Vec<_>>()
            .join("; ");
        match (values.len(), inside) {
            (1, _) => format!("{name} {} {list}", if inside { "=" } else { "<>" }),
            (_, true) => format!("List.mem {name} [{list}]"),
            (_, false) => format!("not (List.mem {name} [{list}])"),
        }
    }

    fn residue(operand: &str, modulus: &Int) -> String {
        format!("({operand} mod {modulus} + {modulus}) mod {modulus}")
    }

    fn blank(Named { name, input }: Named<'_>, is_blank: bool) -> String {
        let relation = if is_blank { "=" } else { "<>" };
        match input.kind {
            Kind::Int => format!("{name} {relation} min_int"),
            Kind::Real if is_blank => format!("Float.is_nan {name}"),
            Kind::Real => format!("not (Float.is_nan {name})"),
            _ => format!("{name} {relation} \"\""),
        }
    }

    fn to_real(operand: &str) -> Option<Expression> {
        Some(Expression::new(
            Level::Application,
            format!("float_of_int {operand}"),
        ))
    }

    fn call(name: &str, arguments: &[Expression]) -> Expression {
        let arguments: Vec<String> = arguments
            .iter()
            .map(|argument| argument.at(Level::Atom))
            .collect();
        Expression::new(
            Level::Application,
            format!("{name} {}", arguments.join(" ")),
        )
    }

    fn builtin(builtin: Builtin, real: bool) -> String {
        format!("{}{}", if real { "Float." } else { "" }, builtin.name())
    }

    fn choice(condition: &str, then: &Expression, otherwise: &Expression) -> Expression {
        Expression::new(
            Level::Choice,
            format!(
                "if {condition} then {} else {}",
                then.at(Level::Sum),
                otherwise.text
            ),
        )
    }
}

impl Target for Ocaml {
    const RESERVED: &'static str = "and as assert asr begin class constraint do done downto effect else end exception \
        external false for fun function functor if in include inherit initializer land lazy let lor lsl lsr lxor match \
        method mod module mutable new nonrec object of open or private rec sig struct then to true try type val \
        virtual when while with not float_of_int min_int";
    const BUILTINS: &'static str = "min max abs";
    const HELPERS: &'static [(&'static [&'static str], &'static str)] = &[
        (&["date_key "], DATE_KEY),
        (&["clock_key "], CLOCK_KEY),
        (&["day_number "], DAY_NUMBER),
        (&["second_number "], SECOND_NUMBER),
        (&["weekday_of "], WEEKDAY_OF),
        (&["month_of "], MONTH_OF),
    ];
    const BLANKS: Option<&'static str> = Some("A blank is min_int, nan, or an empty date or time.");

    fn spell(name: &str) -> String {
        ascii_identifier(name).to_lowercase()
    }

    fn function(function: &Function<'_>) -> String {
        let declare = |Parameter {
                           name,
                           input,
                           is_used,
                       }: &Parameter<'_>| {
            let kind = match input.kind {
                Kind::Int => "int",
                Kind::Real => "float",
                Kind::Bool => "bool",
                Kind::Text | Kind::Date(_) | Kind::Clock => "string",
            };
            format!("({}{name} : {kind})", if *is_used { "" } else { "_" })
        };
        let returns = match function.returns {
            Returns::Bool => "bool",
            Returns::Class => "string",
            Returns::Int => "int",
            Returns::Real => "float",
        };
        let cases =
            function.cases(|condition, value| format!("if {condition} then {value}\n  else "));
        let params: Vec<String> = function.params.iter().map(declare).collect();
        let params = match params.join(" ") {
            none if none.is_empty() => "()".into(),
            line if function.name.len() + line.len() <= 80 => line,
            _ => params.join("\n    "),
        };
        let comment = function.comment("(*", " *)");
        format!(
            "{comment}let {} {params} : {returns} =\n  {cases}{}\n",
            function.name,
            function.body.join("\n  ")
        )
    }
}

fn names(predicate: &Predicate) -> Vec<String> {
    predicate
        .params
        .iter()
        .map(|param| param.name.clone())
        .collect()
}

/// The formula as an expression on one line. It uses the parameters' names as they are, so those must be legal.
pub fn expression(predicate: &Predicate, formula: &Formula) -> String {
    Infix::<Ocaml>::new(&predicate.into(), &names(predicate)).formula(formula)
}

/// The same for a number. It calls nothing but `min`, `max` and `abs`.
pub fn function_expression(predicate: &Predicate, function: &graybox_core::Function) -> String {
    let schema = Schema::from(predicate);
    Infix::<Ocaml>::new(&schema, &names(predicate))
        .function(function, is_fractional(&schema, function))
        .text
}
