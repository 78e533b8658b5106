//! The command line: arguments, files, progress and exit codes. Not part of the library's API.

mod batch;
mod completions;
mod distance;
mod export;
mod follow;
mod grade;
mod grading;
mod inspect;
mod licenses;
mod outcome;
mod output;
#[cfg(test)]
mod schemas;
mod serve;
mod show;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use outcome::Outcome;

/// Grades a music performance against its score.
#[derive(Parser)]
#[command(name = "notegrade", version, max_term_width = 100, arg_required_else_help = true)]
#[command(before_help = "Examples:
  notegrade serve
  notegrade grade piece.musicxml take.m4a --html report.html
  notegrade batch piece.musicxml submissions.zip --out results/
  notegrade inspect take.mid
  notegrade distance kitten sitting --table")]
#[command(
    after_help = "Exit codes: 0 done; 1 below --min-accuracy, or a submission was not graded; 2 bad usage or input."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Practise in the browser: see the score, record, and follow your progress
    Serve(serve::Args),
    /// Grade one take against its piece
    Grade(grade::Args),
    /// Grade a whole class, from folders or a zip
    Batch(batch::Args),
    /// Follow a recording or a microphone, and print where the player is as it changes
    Follow(follow::Args),
    /// Show what was read from a file: its parts, bars and tempo, or its sound, and any warnings
    Inspect(inspect::Args),
    /// Find the edit distance between two texts
    Distance(distance::Args),
    /// Print a completion script for your shell
    Completions(completions::Args),
    /// Print the licences of notegrade and of what it carries
    Licenses,
}

/// glibc gives each large block back to the system, and then faults in a new one page by page, until
/// it has seen a larger one freed. This shows it one, which is never touched and so costs nothing.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}

/// Runs the program on this process's arguments.
pub fn run() -> ExitCode {
    keep_freed_memory();
    // A decoder's panic becomes its file's error, which says all that a user needs.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::sound::file::is_decoding() {
            report_panic(panic);
        }
    }));
    let result = match Cli::parse().command {
        Command::Serve(args) => serve::run(&args),
        Command::Grade(args) => grade::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Batch(args) => batch::run(&args),
        Command::Follow(args) => follow::run(&args),
        Command::Distance(args) => distance::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
        Command::Licenses => licenses::run(),
    };
    match result {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::FellShort) => ExitCode::from(1),
        Err(error) => {
            output::error(&error);
            ExitCode::from(2)
        }
    }
}
