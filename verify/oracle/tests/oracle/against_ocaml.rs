//! The reader, the type checker and the interpreter against the real OCaml, on seeded random programs.

use std::fs;
use std::process::Command;

use graybox_oracle::{End, Fault, Sketch};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::generator::{DECLARATIONS, Generator, Type};

const INPUTS: [[i64; 2]; 4] = [
    [0, 1],
    [3, -7],
    [-2, 6],
    [4_611_686_018_427_387_903, 1_234_567_891_011],
];

/// Prints each distinct call of the hole, in order, and how the run ends.
const HARNESS: &str = r#"
let seen : (int, unit) Hashtbl.t = Hashtbl.create 16
let oracle x = if not (Hashtbl.mem seen x) then (Hashtbl.add seen x (); Printf.printf " %d" x); x mod 3 <> 0
let report seed (main : int -> int -> unit) a b =
  Hashtbl.reset seen;
  Printf.printf "\nrun %d:" seed;
  print_endline (try main a b; " returned" with
    | Assert_failure _ -> " assertion" | Division_by_zero -> " division" | Match_failure _ -> " match"
    | Invalid_argument _ -> " 3" | Failure _ -> " 4" | Not_found -> " 5" | Exit -> " 6" | _ -> " 7");;
"#;

/// A program that shows the value of `body`, and that of each `see`.
fn program(body: &str) -> String {
    format!(
        "{DECLARATIONS}let ask (x : int) : bool = oracle x\nlet see x = ignore (ask x); x\n\
         let main (a : int) (b : int) = ignore (see ({body}))\n"
    )
}

/// What the harness would print for a program, which is nothing if it is rejected.
fn our_report(index: usize, program: &str) -> Vec<String> {
    let Ok(sketch) = Sketch::parse(program) else {
        return Vec::new();
    };
    let run = |input: &[i64; 2]| {
        let mut calls = Vec::new();
        let end = sketch.run(input, 1 << 20, |_, args| {
            calls.extend(
                args.iter()
                    .filter(|arg| !calls.contains(*arg))
                    .collect::<Vec<_>>(),
            );
            (args[0] % 3 != 0).into()
        });
        let end = match end {
            End::Returned => "returned".into(),
            End::Failed(Fault::Assertion) => "assertion".into(),
            End::Failed(Fault::DivisionByZero) => "division".into(),
            End::Failed(Fault::NoMatch) => "match".into(),
            End::Failed(Fault::Other(tag)) => tag.to_string(),
            _ => "cut short".into(),
        };
        format!(
            "run {index}:{} {end}",
            calls
                .iter()
                .map(|call| format!(" {call}"))
                .collect::<String>()
        )
    };
    INPUTS.iter().map(run).collect()
}

/// All that one OCaml toplevel prints for these numbered programs.
fn their_report(programs: &[(usize, &String)]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut script = HARNESS.to_owned();
    for (index, program) in programs {
        let runs = INPUTS
            .map(|[a, b]| format!("report {index} main ({a}) ({b})"))
            .join("; ");
        fs::write(
            folder.path().join(format!("{index}.ml")),
            format!("{program};;\n{runs}"),
        )
        .unwrap();
        script += &format!("#use \"{index}.ml\";;\n");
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
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Checks that both accept the same programs, and make the same calls in the same order. Returns how many they
/// accept, and all that OCaml printed.
fn compare(programs: &[String]) -> (usize, String) {
    // Each program shadows the types of the last, and OCaml's type checker slows down steeply with their number.
    let printed: String = Vec::from_iter(programs.iter().enumerate())
        .chunks(20)
        .map(their_report)
        .collect();
    let mut lines = printed
        .lines()
        .filter(|line| line.starts_with("run "))
        .peekable();
    let mut accepted = 0;
    let mut differences = Vec::new();
    for (index, program) in programs.iter().enumerate() {
        let theirs: Vec<_> =
            std::iter::from_fn(|| lines.next_if(|line| line.starts_with(&format!("run {index}:"))))
                .collect();
        let ours = our_report(index, program);
        if ours != theirs {
            let text = program.trim_start_matches(DECLARATIONS);
            let error = Sketch::parse(program).err();
            differences.push(format!(
                "{text}ours: {ours:?} {error:?}\ntheirs: {theirs:?}\n"
            ));
        }
        accepted += usize::from(!theirs.is_empty());
    }
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(4)].join("\n")
    );
    (accepted, printed)
}

/// Without its parentheses a loop may not end, and OCaml would then not either.
fn is_cut_short(program: &str) -> bool {
    our_report(0, program).concat().contains("cut short")
}

fn body(seed: u64) -> String {
    Generator::new(seed, true).expression(&Type::Int, 2 + seed as u32 % 3)
}

#[test]
fn random_programs_mean_the_same() {
    let programs: Vec<_> = (0..500)
        .map(|seed| program(&body(seed)))
        .filter(|program| !is_cut_short(program))
        .collect();
    let (accepted, printed) = compare(&programs);
    assert!((200..500).contains(&accepted), "{accepted} accepted");
    assert!(
        ["returned", "assertion", "division", "match"]
            .iter()
            .all(|end| printed.contains(end))
    );
}

/// The subset may refuse what OCaml takes, but never the reverse.
#[test]
fn damaged_programs_that_we_accept_mean_the_same() {
    let mut random = StdRng::seed_from_u64(0);
    let strays: Vec<_> =
        ": int , ; ;; | -> = ( ) _ as in rec - ! . <- := :: [] Some when and done 1"
            .split(' ')
            .collect();
    let damaged = (0..3000).map(|seed| {
        let text = body(seed / 8 * 3).replace('(', "( ").replace(')', " )");
        let mut words: Vec<_> = text.split(' ').collect();
        let at = random.random_range(0..words.len());
        let stray = strays[random.random_range(0..strays.len())];
        match random.random_range(0..3) {
            0 => drop(words.remove(at)),
            1 => words.insert(at, stray),
            _ => words[at] = stray,
        }
        program(&words.join(" "))
    });
    let programs: Vec<_> = damaged
        .filter(|program| Sketch::parse(program).is_ok() && !is_cut_short(program))
        .collect();
    assert!(compare(&programs).0 > 40);
}

fn soup(random: &mut StdRng, fragments: &[&str], most: usize) -> String {
    (0..random.random_range(1..=most))
        .map(|_| fragments[random.random_range(0..fragments.len())])
        .collect()
}

#[test]
fn comments_end_in_the_same_places() {
    let fragments = [
        "'",
        "'",
        "\"",
        "\"",
        "'\"'",
        "_",
        "a",
        "A",
        "1",
        "\\",
        "'\\123'",
        "'\\o12",
        "3",
        "'\\x2",
        "{",
        "{|",
        "{a|",
        "{%e|",
        "{%%e.f",
        "{%e a|",
        "%",
        "|}",
        "|a}",
        "|",
        " ",
        "\n",
        "\r",
        "(*",
        "*)",
        "(",
        "*",
        "é",
        "\\u{d800}",
        "'\\q",
        "'\\ ",
    ];
    let mut random = StdRng::seed_from_u64(0);
    let programs: Vec<_> = (0..800)
        .map(|_| {
            let [first, closer] = [
                (&fragments[..], 5),
                (&["\"", "|}", "|a}", "'\"'", " "][..], 1),
            ]
            .map(|(from, most)| soup(&mut random, from, most));
            program(&format!(
                "see 1 (* {first} *) + see 2 (* {closer} *) + see 4 (* '\"' *)"
            ))
        })
        .collect();
    let (accepted, printed) = compare(&programs);
    assert!(
        accepted > 150 && printed.contains(" 4 2 1 7 ") && printed.contains(" 4 1 5 "),
        "{accepted} accepted"
    );
}

#[test]
fn literals_and_blanks_mean_the_same() {
    let escapes = [
        "a", "b", "\\097", "\\x61", "\\o141", "\\256", "\\o400", "\\n", "\n", "\r", "\\\n ", "\\",
        "'", "\\u{61}", "\\q", " ",
    ];
    let digits = [
        "0",
        "1",
        "9",
        "_",
        "0x",
        "0b",
        "0o",
        "f",
        "7fffffffffffffff",
        "461168601842738790",
        "4",
        "5",
    ];
    let mut random = StdRng::seed_from_u64(0);
    let programs: Vec<_> = (0..400)
        .map(|index| match index % 4 {
            0 => format!("Char.code '{}'", soup(&mut random, &escapes, 1)),
            1 => format!(
                "compare \"{}\" \"{}\"",
                soup(&mut random, &escapes, 2),
                soup(&mut random, &escapes, 2)
            ),
            2 => format!(
                "{}{}",
                ["", "-"][index / 4 % 2],
                soup(&mut random, &digits, 3)
            ),
            _ => format!(
                "1{}+ 2",
                soup(
                    &mut random,
                    &[" ", "\t", "\r", "\n", "\x0c", "\x0b", "\u{a0}"],
                    3
                )
            ),
        })
        .map(|body| program(&body))
        .collect();
    assert!((130..380).contains(&compare(&programs).0));
}
