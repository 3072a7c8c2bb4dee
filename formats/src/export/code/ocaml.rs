//! OCaml, with nothing but its standard library. Fractions have the operators `+/`, `-/`, `*/` and `//`.

use graybox_core::expr::Place;
use graybox_core::{Kind, Relation};

use super::Numeric::{Exact, Float, Whole};
use super::{Function, Helper, Numeric, Op, Parameter, Repr, Reserved, Returns, Syntax, symbol};
use crate::export::spelling::{Code, Level, Pattern, list};

const HELPERS: &[Helper] = &[
    Helper {
        names: "floor_div",
        needs: "",
        source: r#"(* The quotient rounded down, for negative numbers too. *)
let floor_div a m = if a mod m < 0 then a / m - 1 else a / m
"#,
    },
    Helper {
        names: "holds_at",
        needs: "",
        source: r#"let holds_at text part i =
  i >= 0 && i + String.length part <= String.length text && String.sub text i (String.length part) = part
"#,
    },
    Helper {
        names: "starts_with",
        needs: "holds_at",
        source: r#"let starts_with text start = holds_at text start 0
"#,
    },
    Helper {
        names: "ends_with",
        needs: "holds_at",
        source: r#"let ends_with text ending = holds_at text ending (String.length text - String.length ending)
"#,
    },
    Helper {
        names: "contains_text",
        needs: "holds_at",
        source: r#"let contains_text text part = List.exists (holds_at text part) (List.init (String.length text) Fun.id)
"#,
    },
    Helper {
        names: "exact_of",
        needs: "",
        source: r#"(* A fraction. If it outgrows its integers, bottom is 0 and it goes on as the float value. *)
type exact = { top : int; bottom : int; value : float }

(* (a * b + c * d) / (e * f) in lowest terms, or else value. *)
let exact_of a b c d e f value =
  let fits x y = Float.abs (float_of_int x *. float_of_int y) < 2e18 in
  let rec gcd x y = if y = 0 then abs x else gcd y (x mod y) in
  if e = 0 || f = 0 || not (fits a b && fits c d && fits e f) then { top = 0; bottom = 0; value }
  else
    let common = gcd (a * b + c * d) (e * f) * compare (e * f) 0 in
    let top = (a * b + c * d) / common and bottom = e * f / common in
    { top; bottom; value = float_of_int top /. float_of_int bottom }

let ( +/ ) a b = exact_of a.top b.bottom b.top a.bottom a.bottom b.bottom (a.value +. b.value)
let ( -/ ) a b = exact_of a.top b.bottom (-b.top) a.bottom a.bottom b.bottom (a.value -. b.value)
let ( */ ) a b = exact_of a.top b.top 0 0 a.bottom b.bottom (a.value *. b.value)
let ( // ) a b = exact_of a.top b.bottom 0 0 a.bottom b.top (a.value /. b.value)
"#,
    },
    Helper {
        names: "exact",
        needs: "exact_of",
        source: r#"(* A float stands for its decimal of 15 digits, so that 0.1 + 0.2 is 0.3. *)
let exact x =
  let rec at scale =
    let digits = Float.round (x *. scale) in
    if not (Float.abs digits <= 1e15 && scale <= 1e18) then exact_of 0 0 0 0 0 0 x
    else if digits /. scale = x || Float.abs digits >= 1e14 then exact_of (truncate digits) 1 0 0 (truncate scale) 1 x
    else at (scale *. 10.) in
  at 1.
"#,
    },
    Helper {
        names: "exact_int",
        needs: "exact_of",
        source: r#"let exact_int n = exact_of n 1 0 0 1 1 (float_of_int n)
"#,
    },
    Helper {
        names: "exact_neg",
        needs: "exact_of",
        source: r#"let exact_neg a = { a with top = -a.top; value = -.a.value }
"#,
    },
    Helper {
        names: "exact_abs",
        needs: "exact_neg",
        source: r#"let exact_abs a = if a.value < 0. then exact_neg a else a
"#,
    },
    Helper {
        names: "exact_min",
        needs: "exact_of",
        source: r#"let exact_min a b = if (a -/ b).value < 0. then a else b
"#,
    },
    Helper {
        names: "exact_max",
        needs: "exact_of",
        source: r#"let exact_max a b = if (a -/ b).value > 0. then a else b
"#,
    },
    Helper {
        names: "exact_floor",
        needs: "exact_int floor_div",
        source: r#"let exact_floor a =
  if a.bottom = 0 then { a with value = Float.floor a.value } else exact_int (floor_div a.top a.bottom)
"#,
    },
    Helper {
        names: "exact_whole",
        needs: "exact_of",
        source: r#"let exact_whole a = if a.bottom = 0 then truncate a.value else a.top
"#,
    },
    Helper {
        names: "date_key",
        needs: "",
        source: r#"(* A date as a number like 20240131, or with six fields 20240131093000. *)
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
"#,
    },
    Helper {
        names: "clock_key",
        needs: "",
        source: r#"(* A time of day as a number like 183000. *)
let clock_key text =
  let text = String.lowercase_ascii text in
  let digits = String.map (fun c -> if c >= '0' && c <= '9' then c else ' ') text in
  let n = Array.of_list (List.filter_map int_of_string_opt (String.split_on_char ' ' digits) @ [0; 0; 0]) in
  if String.contains text 'a' then n.(0) <- n.(0) mod 12;
  if String.contains text 'p' then n.(0) <- n.(0) mod 12 + 12;
  n.(0) * 10000 + n.(1) * 100 + n.(2)
"#,
    },
    Helper {
        names: "moment_text",
        needs: "",
        source: r#"(* 20240131 as 2024-01-31, 93000 as 09:30:00, and both as 2024-01-31T09:30:00. *)
let rec moment_text key =
  if key < 1000000 then Printf.sprintf "%02d:%02d:%02d" (key / 10000) (key / 100 mod 100) (key mod 100)
  else if key < 100000000 then Printf.sprintf "%d-%02d-%02d" (key / 10000) (key / 100 mod 100) (key mod 100)
  else moment_text (key / 1000000) ^ "T" ^ moment_text (key mod 1000000)
"#,
    },
];

pub(in crate::export) struct Ocaml;

fn type_name(repr: Repr) -> &'static str {
    match repr {
        Repr::Truth => "bool",
        Repr::Text => "string",
        Repr::Number(Whole) => "int",
        Repr::Number(Float) => "float",
        Repr::Number(Exact) => "exact",
    }
}

fn operator(symbol: char, numeric: Numeric) -> String {
    match numeric {
        Whole => symbol.into(),
        Float => format!("{symbol}."),
        Exact => format!("{symbol}/"),
    }
}

fn relation_symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Eq => "=",
        Relation::Ne => "<>",
        Relation::Lt | Relation::Le | Relation::Ge | Relation::Gt => symbol(relation),
    }
}

fn blank(kind: Kind, is_blank: bool) -> Pattern {
    let relation = if is_blank { "=" } else { "<>" };
    let blank = match kind {
        Kind::Real if is_blank => return Pattern::new(Level::Application, "Float.is_nan $0"),
        Kind::Real => return Pattern::new(Level::Application, "not (Float.is_nan $0)"),
        Kind::Int => "min_int",
        Kind::Bool => "None",
        Kind::Text | Kind::Date(_) | Kind::Clock => "\"\"",
    };
    Pattern::new(Level::Test, format!("$0 {relation} {blank}"))
}

impl Syntax for Ocaml {
    fn reserved(&self) -> Reserved {
        Reserved {
            everywhere: "and as assert asr begin class constraint do done downto effect else end exception \
        external false for fun function functor if in include inherit initializer land lazy let lor lsl lsr lxor match \
        method mod module mutable new nonrec object of open or private rec sig struct then to true try type val \
        virtual when while with not float_of_int min_int",
            with_numbers: "min max abs",
        }
    }

    fn helpers(&self) -> &'static [Helper] {
        HELPERS
    }

    fn integer_bits(&self) -> Option<u32> {
        Some(63)
    }

    fn fraction_digits(&self) -> Option<u32> {
        Some(18)
    }

    fn blanks(&self) -> Option<&'static str> {
        Some("a blank is min_int, nan, None or empty text")
    }

    fn string(&self, text: &str) -> String {
        let escape = |byte: u8| match byte {
            b'"' | b'\\' => format!("\\{}", char::from(byte)),
            b' '..=b'~' => char::from(byte).to_string(),
            _ => format!("\\{byte:03}"),
        };
        format!("\"{}\"", text.bytes().map(escape).collect::<String>())
    }

    fn nothing(&self, returns: Returns) -> Pattern {
        Pattern::atom(match returns {
            Returns::Value(Repr::Truth) => "false",
            Returns::Value(Repr::Text) | Returns::Copy | Returns::Moment(_) => "\"\"",
            Returns::Value(Repr::Number(Whole)) => "min_int",
            Returns::Value(Repr::Number(Float | Exact)) => "Float.nan",
        })
    }

    fn pattern(&self, op: Op) -> Pattern {
        let function = |name: &str, numeric, count| match numeric {
            Whole => self.call(name, count),
            Float => self.call(&format!("Float.{name}"), count),
            Exact => self.call(&format!("exact_{name}"), count),
        };
        match op {
            Op::Add(numeric) => Pattern::sum(&operator('+', numeric)),
            Op::Subtract(numeric) => Pattern::sum(&operator('-', numeric)),
            Op::Multiply(numeric) => Pattern::product(&operator('*', numeric)),
            Op::Negate(Exact) => function("neg", Exact, 1),
            Op::Negate(numeric) => Pattern::new(Level::Sum, operator('-', numeric) + "*0"),
            Op::Abs(numeric) => function("abs", numeric, 1),
            Op::Extreme(extreme, numeric) => function(extreme.name(), numeric, 2),
            Op::Compare(relation, Whole | Float) | Op::CompareText(relation) => {
                Pattern::test(relation_symbol(relation))
            }
            Op::Compare(relation, Exact) => Pattern::new(
                Level::Test,
                format!("(+0 -/ /1).value {} 0.", relation_symbol(relation)),
            ),
            Op::Divide { .. } => Pattern::quotient("//"),
            Op::Floor => function("floor", Exact, 1),
            Op::FloorDivide => self.call("floor_div", 2),
            Op::Modulo => Pattern::new(Level::Quotient, "(@0 mod $1 + $1) mod $1"),
            Op::Remainder => Pattern::new(Level::Quotient, "@0 mod $1"),
            Op::WholeToFloat => self.call("float_of_int", 1),
            Op::WholeToExact { .. } => function("int", Exact, 1),
            Op::FloatToExact => self.call("exact", 1),
            Op::ExactToFloat => Pattern::atom("@0.value"),
            Op::ExactToWhole => function("whole", Exact, 1),
            Op::Not => self.call("not", 1),
            Op::Matches(Place::Start) => self.call("starts_with", 2),
            Op::Matches(Place::End) => self.call("ends_with", 2),
            Op::Matches(Place::Anywhere) => self.call("contains_text", 2),
            Op::Blank { kind, is_blank } => blank(kind, is_blank),
            Op::Unwrap(Kind::Bool) => Pattern::new(Level::Test, "$0 = Some true"),
            Op::Name => Pattern::new(Level::Application, "List.nth [$1] @0"),
            Op::Return(Returns::Moment(_)) => self.call("moment_text", 1),
            Op::Widen | Op::Unwrap(_) | Op::Return(Returns::Value(_) | Returns::Copy) => {
                Pattern::same()
            }
        }
    }

    fn call(&self, name: &str, count: usize) -> Pattern {
        let operands: String = (0..count).map(|position| format!(" @{position}")).collect();
        Pattern::new(Level::Application, format!("{name}{operands}"))
    }

    fn has_long_modulo(&self) -> bool {
        true
    }

    fn list_separator(&self) -> &'static str {
        "; "
    }

    fn member(&self, text: &Code, set: &[Code], inside: bool) -> Option<Code> {
        let test = format!("List.mem {} [{}]", text.at(Level::Atom), list(set, "; "));
        let test = if inside {
            test
        } else {
            format!("not ({test})")
        };
        Some(Code::new(Level::Application, test))
    }

    fn cases(&self, cases: &[(Code, Code)], otherwise: &Code, gap: &str) -> String {
        let case = |(condition, value): &(Code, Code)| {
            format!(
                "if {} then {}{gap}else ",
                condition.at(Level::Logic),
                value.at(Level::Logic)
            )
        };
        cases.iter().map(case).collect::<String>() + &otherwise.text
    }

    fn function(&self, function: &Function) -> String {
        let declare = |parameter: &Parameter| {
            let mark = if parameter.is_used { "" } else { "_" };
            let is_option = parameter.takes_blanks && parameter.repr == Repr::Truth;
            let option = if is_option { " option" } else { "" };
            format!(
                "({mark}{} : {}{option})",
                parameter.name,
                type_name(parameter.repr)
            )
        };
        let declared: Vec<String> = function.parameters.iter().map(declare).collect();
        let parameters = match declared.join(" ") {
            none if none.is_empty() => "()".into(),
            line if function.has_room_for(&line) => line,
            _ => declared.join("\n    "),
        };
        let returns = match function.returns {
            Returns::Value(repr) => type_name(repr),
            Returns::Copy | Returns::Moment(_) => "string",
        };
        let mut source = function.comment("(*", " *)");
        source += &format!("let {} {parameters} : {returns} =\n  ", function.name);
        for step in &function.steps {
            source += &format!(
                "let {} = {} in\n  ",
                step.name,
                step.body.expression(self, "\n    ")
            );
        }
        let last = Code::atom(function.body.last("  ".len(), "\n  "));
        source + &self.cases(&function.body.cases, &last, "\n  ") + "\n"
    }
}
