//! The parser, the type checker and the interpreter against the real OCaml, on seeded random programs.

use std::fs;
use std::process::Command;

use graybox_oracle::{End, Fault, Sketch};

use crate::generator::{Generator, Type};

const PROGRAMS: u64 = 800;
const INPUTS: [[i64; 2]; 4] = [[0, 1], [3, -7], [-2, 6], [4_611_686_018_427_387_903, 1_234_567_891_011]];

/// Prints each distinct call of the hole, in order, and how the run ends.
const HARNESS: &str = r#"
let seen : (int, unit) Hashtbl.t = Hashtbl.create 16
let oracle x = if not (Hashtbl.mem seen x) then (Hashtbl.add seen x (); Printf.printf " %d" x); x mod 3 <> 0
let report seed (main : int -> int -> unit) a b =
  Hashtbl.reset seen;
  Printf.printf "\nrun %d:" seed;
  print_endline (try main a b; " returned" with
    Assert_failure _ -> " assertion" | Division_by_zero -> " division" | Invalid_argument _ -> " functions");;
"#;

fn program(seed: u64) -> String {
    let body = Generator::new(seed, true).expression(&Type::Int, 2 + seed as u32 % 3);
    format!(
        "let ask (x : int) : bool = oracle x\nlet see x = ignore (ask x); x\n\
         let main (a : int) (b : int) = ignore (see ({body}))\n"
    )
}

/// What the harness prints for a program, which is nothing if it is rejected.
fn our_report(seed: u64) -> Vec<String> {
    let Ok(sketch) = Sketch::parse(&program(seed)) else { return Vec::new() };
    let run = |input: &[i64; 2]| {
        let mut calls = Vec::new();
        let end = sketch.run(input, 1 << 24, |_, args| {
            calls.extend(args.iter().filter(|arg| !calls.contains(*arg)).collect::<Vec<_>>());
            args[0] % 3 != 0
        });
        let end = match end {
            End::Returned => "returned",
            End::Failed(Fault::Assertion) => "assertion",
            End::Failed(Fault::DivisionByZero) => "division",
            End::Failed(Fault::ComparedFunctions) => "functions",
            _ => "cut short",
        };
        format!("run {seed}:{} {end}", calls.iter().map(|call| format!(" {call}")).collect::<String>())
    };
    INPUTS.iter().map(run).collect()
}

#[test]
fn both_accept_the_same_programs_and_make_the_same_calls_in_the_same_order() {
    let folder = tempfile::tempdir().unwrap();
    let mut script = HARNESS.to_owned();
    for seed in 0..PROGRAMS {
        let runs = INPUTS.map(|[a, b]| format!("report {seed} main ({a}) ({b})")).join("; ");
        fs::write(folder.path().join(format!("{seed}.ml")), format!("{};;\n{runs}", program(seed))).unwrap();
        script += &format!("#use \"{seed}.ml\";;\n");
    }
    fs::write(folder.path().join("all.ml"), script).unwrap();
    // The interactive toplevel goes on after a program that it rejects.
    let script = fs::File::open(folder.path().join("all.ml")).unwrap();
    let output = Command::new("ocaml")
        .args(["-w", "-a", "-noprompt", "-noinit"])
        .stdin(script)
        .current_dir(&folder)
        .output();
    let output = output.expect("this test needs `ocaml` on the PATH (Debian: ocaml-nox)");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    let mut lines = printed.lines().filter(|line| line.starts_with("run ")).peekable();
    let mut accepted = 0;
    for seed in 0..PROGRAMS {
        let theirs: Vec<_> =
            std::iter::from_fn(|| lines.next_if(|line| line.starts_with(&format!("run {seed}:")))).collect();
        assert_eq!(our_report(seed), theirs, "{}", program(seed));
        accepted += u64::from(!theirs.is_empty());
    }
    assert!((PROGRAMS / 2..PROGRAMS).contains(&accepted), "{accepted} accepted");
    assert!(["returned", "assertion", "division"].iter().all(|end| printed.contains(end)));
}
