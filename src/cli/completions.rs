//! `notegrade completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Outcome, output};
use crate::Error;

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade completions bash > ~/.local/share/bash-completion/completions/notegrade
  notegrade completions fish > ~/.config/fish/completions/notegrade.fish")]
pub(super) struct Args {
    /// The shell to write the script for
    shell: Shell,
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "notegrade", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Outcome::Done)
}
