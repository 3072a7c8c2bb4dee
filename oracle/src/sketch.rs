//! A program with holes, and the text that completes it.

use graybox_core::{Formula, Sort};
use graybox_formats::print::ocaml;

use crate::SourceError;
use crate::machine::{Code, End, Machine, compile};
use crate::program::Program;
use crate::syntax::Expr;
use crate::typing::{Hole, Layout};

/// The longest sketch, which keeps parsing well within any timeout.
const MAX_BYTES: usize = 1 << 20;
/// Passes over the tree recurse, to a bounded depth. Untouched stack costs nothing.
const STACK_BYTES: usize = 256 << 20;

/// An OCaml program whose unbound names that start with `oracle` are Boolean holes.
#[derive(Clone, Debug)]
pub struct Sketch {
    text: String,
    pub(crate) program: Program,
    pub(crate) code: Code,
}

/// Runs `work` on a stack that no sketch can exhaust, or on the caller's where no thread can be had.
pub(crate) fn on_large_stack<T: Send>(mut work: impl FnMut() -> T + Send) -> T {
    let on_thread = std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &mut work).ok()?;
        Some(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    on_thread.unwrap_or_else(work)
}

/// `head` applied to values, as OCaml text.
fn call(head: &str, layouts: &[Layout], scalars: &[i64]) -> String {
    let show = |(sort, &value): (Sort, &i64)| match sort {
        Sort::Bool => (value != 0).to_string(),
        _ if value < 0 => format!("({value})"),
        _ => value.to_string(),
    };
    Layout::applied(head, layouts, &mut Layout::sorts(layouts).into_iter().zip(scalars).map(show))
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
            let program = Program::parse(text)?;
            Ok(Self { text: text.into(), code: compile(&program), program })
        })
    }

    /// The sorts of the integers and Booleans that `main` takes, from left to right, those in tuples too.
    pub fn inputs(&self) -> Vec<Sort> {
        Layout::sorts(&self.program.interface.inputs)
    }

    /// The names of the holes, in order of first use.
    pub fn hole_names(&self) -> Vec<&str> {
        self.holes().iter().map(|hole| hole.predicate.name.as_str()).collect()
    }

    /// Whether it has an `assert`. Without one, any oracles pass under which it returns.
    pub fn has_assertion(&self) -> bool {
        self.program.ast.exprs.iter().any(|node| matches!(node.kind, Expr::Assert(_)))
    }

    /// Runs `main` on `input` for about `steps` instructions at most. Booleans are 0 and 1.
    ///
    /// `answer` gets the index of a hole and its arguments. It must answer equal calls alike.
    pub fn run(&self, input: &[i64], steps: u64, mut answer: impl FnMut(usize, &[i64]) -> bool) -> End {
        Machine::new(&self.code).run(input, &mut |hole, args| Some(answer(hole, args)), steps).end
    }

    pub(crate) fn holes(&self) -> &[Hole] {
        &self.program.interface.holes
    }

    pub(crate) fn main_call(&self, input: &[i64]) -> String {
        call("main", &self.program.interface.inputs, input)
    }

    pub(crate) fn hole_call(&self, hole: usize, args: &[i64]) -> String {
        let Hole { predicate, params } = &self.holes()[hole];
        call(&predicate.name, params, args)
    }

    /// The line that defines a hole as `formula`.
    pub(crate) fn definition(&self, hole: usize, formula: &Formula) -> String {
        let Hole { predicate, params } = &self.holes()[hole];
        let head =
            Layout::applied(&predicate.name, params, &mut predicate.params.iter().map(|p| p.name.clone()));
        format!("let {head} = {}\n", ocaml::expression(predicate, formula))
    }

    /// The whole program. The definitions come first, where nothing of the user's can shadow what they use.
    pub(crate) fn completed(&self, definitions: &str) -> String {
        let separator = match definitions.is_empty() {
            true => "",
            false if self.program.ast.opens_with_expression => ";;\n",
            false => "\n",
        };
        format!("{definitions}{separator}{}{}", self.text, if self.text.ends_with('\n') { "" } else { "\n" })
    }
}
