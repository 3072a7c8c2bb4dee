//! Shell completions and manual pages, generated from the flags' own declarations.

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::failure::{Failure, Status};
use crate::output;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  graybox completions bash > ~/.local/share/bash-completion/completions/graybox"
)]
pub(crate) struct CompletionsArgs {
    /// The shell
    shell: Shell,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  graybox man > graybox.1\n  graybox man learn | man -l -")]
pub(crate) struct ManArgs {
    /// The command whose page to print [default: the overview]
    command: Option<String>,
}

pub(crate) fn completions(args: &CompletionsArgs) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "graybox", &mut script);
    print(&script)
}

pub(crate) fn man(args: &ManArgs) -> Result<Status, Failure> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let command = match &args.command {
        Some(name) => root
            .find_subcommand(name)
            .ok_or_else(|| Failure::new(format!("no command `{name}`")))?,
        None => &root,
    };
    let source = concat!("graybox ", env!("CARGO_PKG_VERSION"));
    let mut page = Vec::new();
    clap_mangen::Man::new(command.clone())
        .source(source)
        .render(&mut page)
        .map_err(Failure::new)?;
    print(&page)
}

fn print(text: &[u8]) -> Result<Status, Failure> {
    output::to_stdout(&String::from_utf8_lossy(text)).map(|()| Status::Answered)
}
