//! `graybox solve`: Horn clauses in, a verdict out for each question that the script asks.

mod args;
mod commands;
mod dialogue;
pub(crate) mod links;
mod replies;
mod watchdog;

pub(crate) use self::args::Args;
use self::commands::Commands;
use self::dialogue::Dialogue;
use crate::context::Context;
use crate::failure::{Failure, Status};

pub(crate) fn run(args: &Args) -> Result<Status, Failure> {
    let context = Context::start(&args.run, &[&args.file])?;
    let dialogue = Dialogue::new(args, &context);
    dialogue.hold(Commands::open(args, &context)?)
}
