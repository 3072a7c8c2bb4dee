//! A program with holes, and the text that completes it.

use crate::layout::{Domain, Layout};
use crate::machine::{Code, End, Fault, Machine, compile};
use crate::program::Program;
use crate::syntax::{self, Ast, Expr};
use crate::typing::Hole;
use crate::{SourceError, Warning};

/// The longest sketch, which keeps parsing well within any timeout.
const MAX_BYTES: usize = 1 << 20;
/// Passes over the tree recurse, to a bounded depth. Untouched stack costs nothing.
const STACK_BYTES: usize = 256 << 20;

/// An OCaml program whose unbound names that start with `oracle` are holes.
#[derive(Clone, Debug)]
pub struct Sketch {
    text: String,
    pub(crate) ast: Ast,
    pub(crate) program: Program,
    pub(crate) code: Code,
}

/// Runs `work` on a stack that no sketch can exhaust, or on the caller's where no thread can be had.
pub(crate) fn on_large_stack<T: Send>(mut work: impl FnMut() -> T + Send) -> T {
    let on_thread = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, &mut work)
            .ok()?;
        Some(
            thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        )
    });
    on_thread.unwrap_or_else(work)
}

/// `head` applied to values, as OCaml text.
fn call(head: &str, layouts: &[Layout], row: &[i64]) -> String {
    let domains = Layout::domains(layouts);
    Layout::applied(head, layouts, row, &|at| match (domains[at], row[at]) {
        (Domain::Bool, value) => (value != 0).to_string(),
        (_, value) if value < 0 => format!("({value})"),
        (_, value) => value.to_string(),
    })
}

impl Sketch {
    /// Parses a sketch and checks its types.
    pub fn parse(text: &str) -> Result<Self, SourceError> {
        if text.len() > MAX_BYTES {
            return Err(SourceError::new(
                0..0,
                format!("a sketch may not be longer than {} MiB", MAX_BYTES >> 20),
            ));
        }
        on_large_stack(|| {
            let ast = syntax::parse(text)?;
            let program = Program::new(&ast)?;
            Ok(Self {
                text: text.into(),
                code: compile(&program),
                program,
                ast,
            })
        })
    }

    /// The scalars that make up the arguments of `main`, from left to right.
    pub fn inputs(&self) -> Vec<Domain> {
        Layout::domains(&self.program.interface.inputs)
    }

    /// The names of the holes, in order of first use.
    pub fn hole_names(&self) -> Vec<&str> {
        self.holes()
            .iter()
            .map(|hole| hole.predicate.name.as_str())
            .collect()
    }

    /// Runs `main` on `input` for about `steps` instructions at most. Booleans are 0 and 1.
    ///
    /// `answer` gets the index of a hole and its arguments. It must answer equal calls alike.
    pub fn run(
        &self,
        input: &[i64],
        steps: u64,
        mut answer: impl FnMut(usize, &[i64]) -> i64,
    ) -> End {
        Machine::new(&self.code)
            .run(
                input,
                &mut |hole, args| Some(syntax::wrap(answer(hole, args))),
                steps,
            )
            .end
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let can_fail = self.ast.own_exprs().any(|expr| match expr {
            Expr::Name(name) => ["raise", "failwith", "invalid_arg"].contains(&name.as_str()),
            _ => matches!(expr, Expr::Assert(_)),
        });
        let warnings = [
            (self.holes().is_empty(), Warning::NoHole),
            (!can_fail, Warning::NoAssertion),
        ];
        warnings
            .into_iter()
            .filter_map(|(applies, warning)| applies.then_some(warning))
            .collect()
    }

    pub(crate) fn holes(&self) -> &[Hole] {
        &self.program.interface.holes
    }

    pub(crate) fn main_call(&self, input: &[i64]) -> String {
        call("main", &self.program.interface.inputs, input)
    }

    pub(crate) fn hole_call(&self, hole: usize, args: &[i64]) -> String {
        let Hole {
            predicate, params, ..
        } = &self.holes()[hole];
        call(&predicate.name, params, args)
    }

    /// What a run does that ends in `fault`.
    pub(crate) fn describe(&self, fault: Fault) -> String {
        match fault {
            Fault::Assertion => "fails an assertion".into(),
            Fault::NoMatch => "matches no case".into(),
            Fault::DivisionByZero => "divides by zero".into(),
            Fault::Other(tag) => format!(
                "raises {}",
                self.program.interface.exceptions[usize::from(tag)]
            ),
        }
    }

    /// The line that defines a hole as `body`.
    pub(crate) fn definition(&self, hole: usize, body: &str) -> String {
        let Hole {
            predicate, params, ..
        } = &self.holes()[hole];
        let head = Layout::applied(&predicate.name, params, &[], &|at| {
            predicate.params[at].name.clone()
        });
        format!("let {head} = {body}\n")
    }

    /// The whole program. The definitions come first, where nothing of the user's can shadow what they use.
    pub(crate) fn completed(&self, definitions: &str) -> String {
        let separator = match definitions.is_empty() {
            true => "",
            false if self.ast.opens_with_expression => ";;\n",
            false => "\n",
        };
        format!(
            "{definitions}{separator}{}{}",
            self.text,
            if self.text.ends_with('\n') { "" } else { "\n" }
        )
    }
}
