//! `notegrade completions`.

use std::io::Write;

use clap_complete::Shell;

use super::outcome::Outcome;
use super::output;
use crate::base::Error;

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade completions bash > ~/.local/share/bash-completion/completions/notegrade
  notegrade completions fish > ~/.config/fish/completions/notegrade.fish")]
pub(super) struct Args {
    /// The shell to write the script for
    shell: Shell,
}

pub(super) fn run(args: &Args, mut program: clap::Command) -> Result<Outcome, Error> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "notegrade", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Outcome::Done)
}
