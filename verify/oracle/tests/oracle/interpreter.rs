//! Limits, and whose fault it is when a run meets one.

use graybox_oracle::{End, Fault, Sketch};

fn end(text: &str, input: i64) -> End {
    Sketch::parse(text)
        .unwrap()
        .run(&[input], 50_000_000, |_, _| 0)
}

#[test]
fn runaway_recursion_ends_without_using_our_stack() {
    assert_eq!(
        end(
            "let rec f n = if oracle n then 0 else 1 + f (n - 1) let main n = f n",
            3
        ),
        End::Runaway
    );
}

#[test]
fn tail_calls_need_no_depth() {
    assert_eq!(
        end(
            "let rec f n = n = 0 || (let m = n - 1 in (); f m) let main n = assert (f n)",
            500_000
        ),
        End::Returned
    );
}

#[test]
fn a_naive_fibonacci_takes_linear_time() {
    let text = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
                let main n = assert (fib n = 23416728348467685)";
    assert_eq!(end(text, 80), End::Returned);
    assert_eq!(end(text, 79), End::Failed(Fault::Assertion));
}

#[test]
fn steps_that_no_oracle_affects_are_told_apart() {
    let ending = |main: &str| {
        end(
            &format!(
                "let rec spin n = if n = 0 then 0 else 1 + spin (n - 1) let f n = if oracle n then 1 else n let main n = {main}"
            ),
            -1,
        )
    };
    assert_eq!(
        ending("let r = f n in assert (r = spin n)"),
        End::Stalled { avoidable: false }
    );
    assert_eq!(
        ending("if oracle n then 0 else spin n"),
        End::Stalled { avoidable: true }
    );
    assert_eq!(ending("spin (f n)"), End::Runaway);
}

#[test]
fn comparing_a_huge_shared_tuple_is_cut_short() {
    let doublings: String = (1..60)
        .map(|level| format!("let f{level} x = f{} (x, x)\n", level - 1))
        .collect();
    let text = format!("let f0 x = x = x\n{doublings}let main n = assert (f59 n)");
    assert_eq!(
        Sketch::parse(&text).unwrap().run(&[0], 100_000, |_, _| 0),
        End::Stalled { avoidable: false }
    );
}

/// OCaml 4 overflows its stack on the second, at a depth that the first passes.
#[test]
fn the_limit_on_depth_counts_words() {
    assert_eq!(
        end(
            "let rec f n = if n = 0 then 0 else f (n - 1) + 1 let main n = f n",
            90_000
        ),
        End::Returned
    );
    let wide =
        "let rec f n a b c d e g h i j = if n = 0 then 0 else f (n - 1) a b c d e g h i j + 1
                let main n = f n 1 2 3 4 5 6 7 8 9";
    assert_eq!(end(wide, 90_000), End::Stalled { avoidable: false });
}

#[test]
fn results_that_touch_references_are_not_remembered() {
    let text = "let calls = ref 0 let rec fib n = incr calls; if n < 2 then n else fib (n - 1) + fib (n - 2)
                let main n = assert (fib n = 55 && !calls = 177)";
    assert_eq!(end(text, 10), End::Returned);
}

#[test]
fn each_run_starts_from_a_fresh_top_level() {
    assert_eq!(
        crate::proved("let seen = ref 0 let main (_ : int) = incr seen; assert (!seen = 1)"),
        ""
    );
}

#[test]
fn a_loop_up_to_max_int_ends() {
    let text = "let main n = let c = ref 0 in for _ = max_int - n to max_int do incr c done; assert (!c = n + 1)";
    assert_eq!(end(text, 2), End::Returned);
}
