//! The translation to Horn clauses: `Proved` is never wrong, and counterexamples come back.

use graybox_oracle::{End, Sketch, Unproved, Verdict};

use crate::generator::{DECLARATIONS, Generator, Type};
use crate::{proved, verdict};

/// The only input that matters lies outside the tested range, so the clauses alone must get its value right.
#[test]
fn clauses_agree_with_the_interpreter_on_random_programs() {
    let count = 150;
    let mut decided = 0;
    for seed in 0..count {
        let plain = Generator::new(seed, false).expression(&Type::Int, 2 + seed as u32 % 2);
        let a = 7;
        let b = -(seed as i64 % 40) - 1;
        let observed = |body: String| {
            let observer = Sketch::parse(&format!(
                "{DECLARATIONS}let main (a : int) (b : int) = oracle {body}"
            ));
            let mut value = 0;
            let observe = |_, args: &[i64]| {
                value = args[0];
                1
            };
            (observer.expect(&body).run(&[a, b], 1 << 24, observe) == End::Returned)
                .then_some((body, value))
        };
        let (body, value) = observed(plain.clone())
            .or_else(|| observed(format!("(try {plain} with _ -> 99)")))
            .unwrap();
        let claim = |relation| {
            format!(
                "{DECLARATIONS}let main a b = if a = {a} && b = {b} then assert ({body} {relation} {value})"
            )
        };
        let [right, wrong] = ["=", "<>"].map(|relation| verdict(&claim(relation), Some("0..0")));
        let is_open = |verdict: &Verdict| {
            matches!(
                verdict,
                Verdict::Tested(_, Unproved::Untranslatable(_) | Unproved::Undecided(_))
            )
        };
        assert!(
            matches!(right, Verdict::Proved(..)) || is_open(&right),
            "{right:?}"
        );
        assert!(
            matches!(wrong, Verdict::Tested(_, Unproved::FailsOutside(_))) || is_open(&wrong),
            "{wrong:?}"
        );
        decided += u64::from(!is_open(&right) && !is_open(&wrong));
    }
    assert!(decided >= count * 2 / 3, "only {decided} were decided");
}

#[test]
fn a_counterexample_leads_to_a_far_constant() {
    let text = "let hours n = 3600 * n let main t = assert (oracle t = (t = hours 24 + 7))";
    assert_eq!(proved(text), "let oracle t = t = 86407\n");
}

#[test]
fn a_far_division_by_zero_is_found() {
    let text = "let k n = 999 * n let main x = ignore (oracle x); ignore (1 / (x - k 999))";
    let Verdict::Impossible(blocked, _) = verdict(text, None) else {
        panic!()
    };
    assert_eq!(blocked[0].input, "main 998001");
}

#[test]
fn a_failure_outside_the_users_range_leaves_the_program_tested() {
    let text = "let main n = assert ((if oracle n then n else 0 - n) > 0)";
    let Verdict::Tested(_, reason) = verdict(text, Some("1..9")) else {
        panic!()
    };
    assert!(matches!(reason, Unproved::FailsOutside(_)), "{reason}");
}

#[test]
fn known_function_arguments_are_specialised_away() {
    let text = "let rec repeat stop f i x = if stop i then x else repeat stop f (i + 1) (f x)
                let add k x = x + k
                let main n = if n >= 0 then assert (repeat (oracle n) (add 3) 0 0 = 3 * n)";
    assert!(matches!(verdict(text, None), Verdict::Proved(..)));
}

#[test]
fn a_growing_continuation_is_only_tested() {
    let text = "let rec count n k = if oracle n then k 0 else count (n - 1) (fun r -> k (r + 1))
                let main n = count n (fun r -> assert (r = max n 0))";
    assert!(matches!(
        verdict(text, None),
        Verdict::Tested(_, Unproved::Untranslatable(_))
    ));
}

/// Each claim holds for all inputs but one far away, which only the clauses of its loop can find.
#[test]
fn loops_over_references_are_proved_and_refuted() {
    for (code, claim) in [
        (
            "let r = ref 0 in let alias = r in for _ = 1 to n do incr r; incr alias done",
            "!r = 2 * n",
        ),
        (
            "let r = ref 0 and s = ref n in while !s > 0 do decr s; r := !r + 3 done",
            "!r = 3 * n && !s = 0",
        ),
        (
            "let r = ref 0 in (try for i = 0 to 2 * n do r := i; if i = n then raise Exit done with Exit -> incr r)",
            "!r = n + 1",
        ),
        (
            "let r = ref 0 and s = ref 0 in let rec go k a b = if k > 0 then (incr a; go (k - 1) b a) in go n r s",
            "!r + !s = n",
        ),
        (
            "let rec find i = if i > n then None else if i = 5 then Some i else find (i + 1) in ()",
            "(find 0 = None) = (n < 5)",
        ),
    ] {
        let text = |exception| {
            format!("let main n = if n >= 0 then begin {code}; assert (({claim}){exception}) end")
        };
        assert_eq!(proved(&text("")), "", "{code}");
        let wrong = verdict(&text(" && n <> 9"), Some("0..3"));
        assert!(
            matches!(wrong, Verdict::Tested(_, Unproved::FailsOutside(_))),
            "{wrong:?}"
        );
    }
}

#[test]
fn a_list_of_any_length_is_only_tested() {
    for text in [
        "let main n = if n >= 0 then assert (List.length (List.init n succ) = n)",
        "let main l = assert (List.rev (List.rev l) = l)",
    ] {
        assert!(
            matches!(
                verdict(text, None),
                Verdict::Tested(_, Unproved::Untranslatable(_))
            ),
            "{text}"
        );
    }
}
