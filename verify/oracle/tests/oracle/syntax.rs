//! What is accepted, and what is refused where.

use graybox_oracle::{Domain, End, Range, Sketch};

#[test]
fn corners_of_the_syntax_mean_what_they_do_in_ocaml() {
    for claim in [
        "(if true then 1, 2 else 3, 4) = (1, 2)",
        "(let x = 1 in x, 2) = (1, 2)",
        "7 = 1 + if true then 6 else 2 * 3 + 1",
        "- 2 * 3 + 7 mod -4 = -3 && -7 / 2 = -3 && -7 mod 2 = -1",
        "max_int + 1 = min_int && -4611686018427387904 = min_int && min_int / -1 = min_int",
        "0x1F + 0o17 + 0b11 + 1_000 = 1049",
        "(* (* nested *) \"*)\" '\"' don't {|*)|} *) true",
        "( * ) 2 3 = 6 && (mod) 7 4 = 3 && 2 == 2 && (1 < 2) != false",
        "let id x = x in id (id 1 = 1)",
        "let f (x : 'a) (y, _ : 'a * _) : bool = x < y in f 1 (2, ())",
        "let x, y = 1, 2 and x' = 3 in begin (); x + y = x'; end",
        "(fun b -> b == true) true && [] == [] && Some 1 != None",
        "let rec limit = 3 and f n = n >= limit || f (n + 1) in f 0",
        "let ( |> ) a b = a - b and compare _ _ = 7 in (3 |> 1) + Stdlib.compare 1 2 = 1",
        "let empty = List.rev [] in 1 :: empty = [1] && true :: empty = [true]",
        "(fun x : int -> x) 1 = (1 : int) && begin end = ()",
    ] {
        let sketch = Sketch::parse(&format!(";; let main () = assert ({claim}) ;; ;; main ()"))
            .expect(claim);
        assert_eq!(sketch.run(&[], 10_000, |_, _| 0), End::Returned, "{claim}");
    }
}

#[test]
fn faults_are_named_and_placed() {
    for (text, place, cause) in [
        ("let main n = lazy n", "lazy", "outside the OCaml subset"),
        ("let main n = n +. 1", "+.", "operator"),
        ("let main n = 1.5", "1.5", "floats"),
        (
            "let main n = Hashtbl.create n",
            "Hashtbl.create",
            "outside the OCaml subset",
        ),
        ("let main (n : float) = ()", "float", "no type"),
        ("let main n = [n] == [n]", "[n]", "`==`"),
        ("let rec x = 1 :: x let main = ()", "x", "no function"),
        ("let a, b : int * int = 1, 2", ":", "expected `=`"),
        ("let main n =\r ()", "\r", "unexpected character"),
        (
            "let main n = match n with Some x | None -> x",
            "None",
            "the same names",
        ),
        ("let main n = Nome", "Nome", "not declared"),
        (
            "type t = A of int * int let main n = A n",
            "A",
            "2 argument",
        ),
        (
            "type t = { x : int } let main n = n.x <- 1",
            "x",
            "not mutable",
        ),
        (
            "type t = { x : int; y : int } let main n = { x = n }",
            "x",
            "2 fields",
        ),
        ("type t = t list let main n = ()", "t", "abbreviates itself"),
        (
            "let r = ref [] let main n = r := [1]; r := [true]",
            "true",
            "`bool`, but `int`",
        ),
        (
            "let main n = 4611686018427387905",
            "4611686018427387905",
            "63-bit",
        ),
        ("let main n = () (* open", "(*", "never closed"),
        ("let main n = (n + ) ", ")", "expected an expression"),
        ("let main n = let x = 1", "", "expected `in`"),
        ("let f x = x let y = 1 in y", "in", "expected `let` or `;;`"),
        ("let main (a, a) = ()", "a", "bound twice"),
        ("let main n = é", "é", "unexpected character"),
        ("let main n = orakle n", "orakle", "unbound name"),
        (
            "let main n = assert (n + true > 0)",
            "true",
            "`bool`, but `int`",
        ),
        ("let main n = if n > 0 then 1", "1", "`int`, but `unit`"),
        ("let main n = n > 0 && 2", "2", "`int`, but `bool`"),
        ("let main n = abs n 1", "abs", "too many arguments"),
        ("let main f = f f", "f", "is expected"),
        (
            "let id x = x let g = id id let main n = g 1, g true",
            "true",
            "`bool`, but `int`",
        ),
        (
            "let main n = 1 :: oracle n",
            "oracle",
            "a hole returns `bool` or `int`",
        ),
        (
            "let main n = assert (oracle [n])",
            "oracle",
            "ints, bools and tuples",
        ),
        (
            "let main n = assert (oracle abs)",
            "oracle",
            "ints, bools and tuples",
        ),
        (
            "let main n = assert (oracle 1 && oracle true)",
            "true",
            "`bool`, but `int`",
        ),
        ("let main f = assert (f 1)", "main", "ints, bools and data"),
        ("let f x = x", "f", "no `main`"),
        ("", "", "no `main`"),
    ] {
        let error = Sketch::parse(text).expect_err(text);
        assert_eq!(&text[error.span.clone()], place, "{text}: {error}");
        assert!(error.message.contains(cause), "{text}: {error}");
    }
}

#[test]
fn enormous_programs_are_refused_not_crashed_on() {
    let squarings: String = (1..40)
        .map(|level| format!("let f{level} x = f{0} (f{0} x) in ", level - 1))
        .collect();
    for body in [
        "(".repeat(100_000),
        "1 + ".repeat(100_000) + "1",
        "true && ".repeat(100_000) + "true",
        "- ".repeat(100_000) + "1",
        format!("fun {}", "(".repeat(100_000)),
        format!("(1 : {}int)", "int -> ".repeat(100_000)),
        format!("[{}]", "1; ".repeat(100_000)),
        format!("match n with {}_ -> ()", "1 :: ".repeat(100_000)),
        format!("match n with {}_ -> ()", "1 -> () | ".repeat(50_000)),
        format!("match n with {}_ -> ()", "Some ".repeat(100_000)),
        format!("([] : int{})", " list".repeat(100_000)),
        format!("n{}", ".(0)".repeat(100_000)),
        "! ".repeat(100_000) + "n",
        format!("let f0 x = (x, x) in {squarings}()"),
    ] {
        let message = Sketch::parse(&format!("let main n = {body}"))
            .unwrap_err()
            .message;
        assert!(
            message.contains("nested") || message.contains("too large"),
            "{message}"
        );
    }
    assert!(
        Sketch::parse(&format!(
            "let main n = {}",
            "assert (n = n); ".repeat(20_000)
        ))
        .is_ok()
    );
}

#[test]
fn holes_and_inputs_come_from_the_types() {
    let sketch = Sketch::parse(
        "let oracle_own x = x let main (a, b) () c = oracle2 (a, not b) && oracle && oracle_own c",
    )
    .unwrap();
    assert_eq!(sketch.hole_names(), ["oracle2", "oracle"]);
    assert_eq!(sketch.inputs(), [Domain::Int, Domain::Bool, Domain::Bool]);
}

#[test]
fn a_spec_file_gives_a_range_for_each_input() {
    let sketch = Sketch::parse("let main a b = assert (oracle (a + b))").unwrap();
    assert_eq!(
        sketch.read_spec("1 2\n-3 4\t0 0\n").unwrap(),
        [Range::new(-3, 4).unwrap(), Range::new(0, 0).unwrap()]
    );
    for (text, place) in [
        ("1 3 0 1", "3"),
        ("1 2 0 1 5", ""),
        ("1 2 0 x", "x"),
        ("1 2 4 3", "4 3"),
        ("1 2 0 1 0 1 9", "9"),
    ] {
        assert_eq!(&text[sketch.read_spec(text).unwrap_err().span], place);
    }
}
