//! The translation to Horn clauses: `Proved` is never wrong, and counterexamples come back.

use graybox_oracle::{End, Sketch, Unproved, Verdict};

use crate::generator::{Generator, Type};
use crate::{solver, verdict};

/// The only input that matters lies outside the tested range, so the clauses alone must get its value right.
#[test]
fn clauses_agree_with_the_interpreter_on_random_programs() {
    let (solver, mut decided) = (solver(), 0);
    for seed in 0..40 {
        let body = Generator::new(seed, false).expression(&Type::Int, 3);
        let (a, b, mut value) = (7, -(seed as i64) - 1, 0);
        let observer = Sketch::parse(&format!("let main a b = oracle ({body} + 0 * a * b)")).unwrap();
        let observe = |_, args: &[i64]| {
            value = args[0];
            true
        };
        assert_eq!(observer.run(&[a, b], 1 << 24, observe), End::Returned);
        let claim = |relation| {
            format!("let main a b = if a = {a} && b = {b} then assert ({body} {relation} {value})")
        };
        let [right, wrong] =
            ["=", "<>"].map(|relation| verdict(&claim(relation), Some("0..0"), Some(&solver)));
        let is_open = |verdict: &Verdict| {
            matches!(verdict, Verdict::Tested(_, Unproved::Untranslatable(_) | Unproved::Undecided(_)))
        };
        assert!(matches!(right, Verdict::Proved(_)) || is_open(&right), "{right:?}");
        assert!(
            matches!(wrong, Verdict::Tested(_, Unproved::FailsOutside(_))) || is_open(&wrong),
            "{wrong:?}"
        );
        decided += usize::from(!is_open(&right) && !is_open(&wrong));
    }
    assert!(decided >= 30, "only {decided} were decided");
}

#[test]
fn a_counterexample_leads_to_a_far_constant() {
    let text = "let hours n = 3600 * n let main t = assert (oracle t = (t = hours 24 + 7))";
    let Verdict::Proved(completion) = verdict(text, None, Some(&solver())) else { panic!() };
    assert_eq!(completion.definitions, "let oracle t = t = 86407\n");
}

#[test]
fn a_far_division_by_zero_is_found() {
    let text = "let k n = 999 * n let main x = ignore (oracle x); ignore (1 / (x - k 999))";
    let Verdict::Impossible(blocked) = verdict(text, None, Some(&solver())) else { panic!() };
    assert_eq!(blocked[0].input, "main 998001");
}

#[test]
fn a_failure_outside_the_users_range_leaves_the_program_tested() {
    let text = "let main n = assert ((if oracle n then n else 0 - n) > 0)";
    let Verdict::Tested(_, reason) = verdict(text, Some("1..9"), Some(&solver())) else { panic!() };
    assert!(matches!(reason, Unproved::FailsOutside(_)), "{reason}");
}

#[test]
fn known_function_arguments_are_specialised_away() {
    let text = "let rec repeat stop f i x = if stop i then x else repeat stop f (i + 1) (f x)
                let add k x = x + k
                let main n = if n >= 0 then assert (repeat (oracle n) (add 3) 0 0 = 3 * n)";
    assert!(matches!(verdict(text, None, Some(&solver())), Verdict::Proved(_)));
}

#[test]
fn a_growing_continuation_is_only_tested() {
    let text = "let rec count n k = if oracle n then k 0 else count (n - 1) (fun r -> k (r + 1))
                let main n = count n (fun r -> assert (r = max n 0))";
    assert!(matches!(verdict(text, None, Some(&solver())), Verdict::Tested(_, Unproved::Untranslatable(_))));
}
