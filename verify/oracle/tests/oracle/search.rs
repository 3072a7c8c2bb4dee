//! The search for Boolean holes.

use std::time::Duration;

use graybox_chc::Solver;
use graybox_core::Budget;
use graybox_oracle::{Integers, Options, Unknown, Unproved, Verdict, fill};

use crate::{blocked, completed, proved, verdict};

#[test]
fn planted_tests_come_back() {
    for planted in [
        "x > 100",
        "x = y",
        "x + y < -7",
        "x mod 3 = 0",
        "2 * x > y",
        "y > x * x",
        "3 * x - 5 * y > 11",
        "x > 5 && y < 0",
    ] {
        let text = format!("let main x y = assert (oracle x y = ({planted}))");
        let definitions = completed(&text, None).definitions;
        let mut parts: Vec<_> = definitions
            .trim_end()
            .trim_start_matches("let oracle x y = ")
            .split(" && ")
            .collect();
        parts.sort_unstable();
        assert_eq!(parts.join(" && "), planted);
    }
}

#[test]
fn holes_take_tuples_booleans_and_nothing() {
    let text = "let main flag n = assert (oracle (n, flag) () = not flag && oracle_constant)";
    assert_eq!(
        completed(text, None).definitions,
        "let oracle (n, flag) () = not flag\nlet oracle_constant = true\n"
    );
}

#[test]
fn a_loop_that_never_returns_counts_against_the_oracles() {
    let text = "let rec down n = if oracle n then 0 else 1 + down (n - 1) let main n = assert (n < 0 || down n = n); down n";
    let completion = completed(text, None);
    assert_eq!(
        (
            completion.definitions.as_str(),
            completion.coverage.set_aside.count
        ),
        ("let oracle n = n <= 0\n", 0)
    );
}

#[test]
fn so_does_entering_a_function_that_never_returns() {
    let text = "let rec fact n = if n = 0 then 1 else n * fact (n - 1)
                let main n = assert ((if oracle n then fact n else 1) >= n)";
    let completion = completed(text, Some("-5..12"));
    assert_eq!(
        (
            completion.coverage.passed,
            completion.coverage.set_aside.count
        ),
        (18, 0)
    );
}

#[test]
fn a_slow_specification_is_set_aside() {
    let text = "let rec count i n = if i >= n then 0 else count (i + 1) n
                let rec power n = if n <= 0 then 1 else 2 * power (n - 1)
                let main n = let r = if oracle n then n else 0 in assert (r = max n 0 + count 0 (power n))";
    let completion = completed(text, Some("-5..40"));
    assert_eq!(completion.definitions, "let oracle n = n > 0\n");
    assert!(
        completion.coverage.set_aside.count > 10 && completion.coverage.passed > 20,
        "{:?}",
        completion.coverage
    );
}

#[test]
fn a_correct_loop_may_outgrow_the_limits() {
    // An eighth power outgrows them within a few inputs.
    let text = "let rec up i n = if oracle i n then i else up (i + 1) n
                let main n = let m = n * n * n * n * n * n * n * n in assert (up 0 m = m)";
    let completion = completed(text, Some("0..8"));
    assert_eq!(completion.definitions, "let oracle i n = i >= n\n");
    assert!(completion.coverage.set_aside.count > 0);
}

#[test]
fn impossibility_names_the_fewest_inputs() {
    assert_eq!(
        blocked("let main x = assert (oracle x <> oracle x)"),
        ["main 0"]
    );
    assert_eq!(
        blocked("let main x = ignore (oracle x); assert (1 / (x + 17) < 5)"),
        ["main (-17)"]
    );
    assert_eq!(
        blocked("let main x = if x >= 0 then assert (oracle (x mod 3) <> oracle ((x + 1) mod 3))")
            .len(),
        3
    );
}

#[test]
fn an_input_with_thousands_of_runs_can_be_impossible() {
    let text = "let rec f n = if n <= 0 then 0 else (if oracle n then 1 else 2) + f (n - 1)
                let main n = if n > 11 then assert (f n < n)";
    assert_eq!(blocked(text), ["main 12"]);
}

#[test]
fn a_loop_with_two_exits_goes_through_the_learner() {
    let text = "let rec go a b k = if oracle a b then k else go (a - 1) (b - 1) (k + 1)
                let main a b = assert (go a b 0 = max 0 (min a b))";
    assert_eq!(completed(text, None).definitions.matches("<= 0").count(), 2);
}

#[test]
fn runs_that_were_cut_short_never_make_a_sketch_impossible() {
    let never = "let rec f n = if oracle n then assert false else f (n + 1) let main n = f n";
    assert!(matches!(
        verdict(never, Some("0..3")),
        Verdict::Unknown(Unknown::NoReturn(_))
    ));
    let spin = "let rec spin n = spin n let main (n : int) = spin n; assert (oracle n)";
    assert_eq!(
        verdict(spin, None),
        Verdict::Unknown(Unknown::NothingReturns)
    );
}

#[test]
fn the_top_level_may_call_holes_and_open_with_an_expression() {
    let text = "assert (oracle 3);; let () = assert (not (oracle 0)) let main = ()";
    let completion = completed(text, None);
    assert_eq!(
        completion.program,
        format!("let oracle x = x > 0\n;;\n{text}\n")
    );
}

#[test]
fn a_spent_budget_gives_unknown() {
    let text = "let main x = assert (oracle x)";
    let budget = Budget::default().limited_to(Duration::ZERO);
    let outcome = fill(
        text,
        &Options::default(),
        &Solver::builtin(),
        &budget,
        &mut |_| {},
    )
    .unwrap();
    assert_eq!(outcome.verdict, Verdict::Unknown(Unknown::Stopped));
}

#[test]
fn a_weaker_specification_is_no_harder() {
    for bound in [101, 95, 50] {
        let text = format!(
            "let rec f n = if oracle n then n - 10 else f (f (n + 11)) let main n = if n <= {bound} then assert (f n = 91)"
        );
        assert_eq!(proved(&text), "let oracle n = n > 100\n");
    }
}

#[test]
fn inputs_that_no_answers_pass_are_named() {
    let text = "let rec count n = if oracle n then 0 else 1 + count (n - 1) let main n = assert (count n = n)";
    let Verdict::Tested(completion, Unproved::Endless(inputs)) = verdict(text, Some("-20..20"))
    else {
        panic!()
    };
    assert_eq!(
        (completion.definitions.as_str(), completion.coverage.passed),
        ("let oracle n = n = 0\n", 21)
    );
    assert_eq!(
        inputs.to_string(),
        "`main (-1)`, `main (-2)`, `main (-3)` and 17 other inputs in -20..-1"
    );
}

#[test]
fn an_overflow_guard_is_tried_near_max_int() {
    let text = "let add a b = if oracle a b then max_int else a + b
                let main a b = if a >= 0 && b >= 0 then assert (add a b = if a + b < 0 then max_int else a + b)";
    let Verdict::Proved(completion, Integers::Wrapping, _) = verdict(text, None) else {
        panic!()
    };
    assert_eq!(
        completion.definitions,
        "let oracle a b = b > 0 && a > max_int - b\n"
    );
}

#[test]
fn an_overflow_that_no_answer_avoids_is_set_aside() {
    let text =
        "let least a b = List.fold_left (fun m x -> if oracle x m then x else m) max_int [a; b]
                let main a b = assert (least a b = min a b && least a b + 1 > least a b)";
    let Verdict::Proved(completion, Integers::BoundedInputs, _) = verdict(text, None) else {
        panic!()
    };
    assert!(completion.coverage.set_aside.count > 0);
}

#[test]
fn main_takes_data() {
    let text =
        "type tree = Leaf | Node of tree * int * tree type side = { flag : bool; tree : tree }
                let main l { flag; tree } = match l, tree with
                  | [_; Some 1], Node (Leaf, _, _) -> assert flag
                  | _ -> ()";
    let [input] = &blocked(text)[..] else {
        panic!()
    };
    assert!(
        input.starts_with("main [")
            && input.contains("(Some 1)] {flag = false; tree = (Node (Leaf, "),
        "{input}"
    );
}

#[test]
fn a_bushy_type_is_unfolded_less() {
    let text = "type e = Num of int | Add of e * e | Mul of e * e | Neg of e
                let main = function Neg (Num 0) -> assert false | _ -> ()";
    assert_eq!(blocked(text), ["main (Neg (Num 0))"]);
}
