//! Limits, and whose fault it is when a run meets one.

use graybox_oracle::{End, Fault, Sketch};

fn end(text: &str, input: i64) -> End {
    Sketch::parse(text).unwrap().run(&[input], 50_000_000, |_, _| false)
}

#[test]
fn runaway_recursion_ends_without_using_our_stack() {
    assert_eq!(end("let rec f n = if oracle n then 0 else 1 + f (n - 1) let main n = f n", 3), End::Runaway);
}

#[test]
fn tail_calls_need_no_depth() {
    assert_eq!(
        end("let rec f n = n = 0 || (let m = n - 1 in (); f m) let main n = assert (f n)", 500_000),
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
    assert_eq!(ending("let r = f n in assert (r = spin n)"), End::Stalled { avoidable: false });
    assert_eq!(ending("if oracle n then 0 else spin n"), End::Stalled { avoidable: true });
    assert_eq!(ending("spin (f n)"), End::Runaway);
}

#[test]
fn comparing_a_huge_shared_tuple_is_cut_short() {
    let doublings: String =
        (1..60).map(|level| format!("let f{level} x = f{} (x, x)\n", level - 1)).collect();
    let text = format!("let f0 x = x = x\n{doublings}let main n = assert (f59 n)");
    assert_eq!(
        Sketch::parse(&text).unwrap().run(&[0], 100_000, |_, _| false),
        End::Stalled { avoidable: false }
    );
}
