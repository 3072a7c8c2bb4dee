//! Replays the engines' queries, as `record` wrote them down, in our solver and in the `z3` of the PATH.
//!
//! The files are those in `queries`, or in the folder that `QUERIES` names. Z3 is timed as a whole process.
#![allow(
    missing_docs,
    reason = "criterion's macros make an undocumented function"
)]

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use graybox_core::Budget;
use graybox_logic::sexpr::{Sexpr, parse};
use graybox_logic::{Sort, Term};
use graybox_smt::{Satisfiability, Session, Solver};

enum Action {
    Reset,
    Push,
    Pop,
    Assert(Term),
    Check(Vec<Term>),
}

/// Reads a term as the pipe prints it. `names` holds the assumptions and what `let` has bound.
fn term(text: &Sexpr, names: &mut HashMap<String, Term>) -> Term {
    if let Some(value) = text.integer() {
        return Term::int(value);
    } else if let Some(name) = text.symbol() {
        return match (name.split_at(1), name.parse()) {
            (_, Ok(value)) => Term::bool(value),
            (("i", index), _) => Term::var(index.parse().unwrap(), Sort::Int),
            (("b", index), _) => Term::var(index.parse().unwrap(), Sort::Bool),
            _ => names[name].clone(),
        };
    }
    let (symbol, args) = text.call().expect("an application");
    if let ("let", [bindings, body]) = (symbol, args) {
        let [name, value] = bindings.list().unwrap()[0].list().unwrap() else {
            panic!("one binding")
        };
        let value = term(value, names);
        names.insert(name.symbol().unwrap().to_owned(), value);
        return term(body, names);
    }
    let args: Vec<_> = args.iter().map(|arg| term(arg, names)).collect();
    let arg = |index: usize| args[index].clone();
    match symbol {
        "not" => !arg(0),
        "and" => Term::and(args),
        "or" => Term::or(args),
        "ite" => Term::ite(arg(0), arg(1), arg(2)),
        "=" => arg(0).equals(arg(1)),
        "<=" => arg(0).le(arg(1)),
        ">" => arg(0).gt(arg(1)),
        "+" => Term::sum(args),
        "-" => -arg(0),
        "*" => arg(0) * arg(1),
        "div" => arg(0).quotient(arg(1)),
        "mod" => arg(0).modulo(arg(1)),
        other => panic!("`{other}` cannot be replayed"),
    }
}

fn read(path: &Path) -> Vec<Action> {
    let mut names = HashMap::new();
    let action = |command: &Sexpr| match command.call()? {
        ("reset", _) => Some(Action::Reset),
        ("push", _) => Some(Action::Push),
        ("pop", _) => Some(Action::Pop),
        ("check-sat", _) => Some(Action::Check(Vec::new())),
        ("check-sat-assuming", [all]) => Some(Action::Check(
            all.list()?
                .iter()
                .map(|name| term(name, &mut names))
                .collect(),
        )),
        ("assert", [formula]) => {
            let Some(("=>", [name, assumption])) = formula.call() else {
                return Some(Action::Assert(term(formula, &mut names)));
            };
            let assumption = term(assumption, &mut names);
            names.insert(name.symbol()?.to_owned(), assumption);
            None
        }
        _ => None,
    };
    parse(&fs::read_to_string(path).unwrap())
        .unwrap()
        .iter()
        .filter_map(action)
        .collect()
}

/// The answers, and the work that was counted.
fn replay(actions: &[Action]) -> (Vec<Satisfiability>, u64) {
    let solver = Solver::builtin();
    let budget = Budget::default();
    let mut session = Session::new(&solver);
    let mut answers = Vec::new();
    let mut work = 0;
    for action in actions {
        match action {
            Action::Reset => work += std::mem::replace(&mut session, Session::new(&solver)).work(),
            Action::Push => session.push(),
            Action::Pop => session.pop(),
            Action::Assert(formula) => session.assert(formula),
            Action::Check(assumptions) => {
                answers.push(session.check(assumptions, 2_000_000, &budget))
            }
        }
    }
    (answers, work)
}

fn replays(criterion: &mut Criterion) {
    let folder = env::var_os("QUERIES").map_or(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/queries"),
        PathBuf::from,
    );
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    for path in paths {
        let actions = read(&path);
        let name = path.file_stem().unwrap().to_string_lossy();
        let (answers, work) = replay(&actions);
        let unknown = answers
            .iter()
            .filter(|&&answer| answer == Satisfiability::Unknown)
            .count();
        println!(
            "{name}: {} queries, {unknown} unknown, {work} units of work",
            answers.len()
        );
        let mut group = criterion.benchmark_group(name);
        group
            .sample_size(10)
            .throughput(Throughput::Elements(answers.len() as u64));
        group.bench_function("graybox", |bencher| bencher.iter(|| replay(&actions)));
        group.bench_function("z3", |bencher| {
            bencher.iter(|| Command::new("z3").arg(&path).output().unwrap())
        });
    }
}

criterion_group!(benches, replays);
criterion_main!(benches);
