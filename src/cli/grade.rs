//! `notegrade grade`.

use std::path::PathBuf;

use super::grading::GradingArgs;
use super::show::{self, report::Text};
use super::{Outcome, TableFormat, output};
use crate::{Error, Performance, Reference, grade};

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade grade piece.mid take.mid
  notegrade grade piece.musicxml take.mid --bars 9-16 --part left
  notegrade grade piece.mxl take.mid --html report.html --roll roll.png")]
pub(super) struct Args {
    /// The piece as written: MIDI or MusicXML
    reference: PathBuf,
    /// What was played: MIDI
    performance: PathBuf,
    /// How to print the result; csv has a row for each note
    #[arg(long, default_value = "text")]
    format: TableFormat,
    /// List everything, however long, in the text
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    grading: GradingArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    let (reference, performance) = (
        Reference::open(&args.reference)?,
        Performance::open(&args.performance)?,
    );
    let report = grade(&reference, &performance, &args.grading.options())?;
    output::warn(&report.warnings);
    output::print(|out| match args.format {
        TableFormat::Text => Text {
            out,
            report: &report,
            paint: output::paint(),
            all: args.all,
        }
        .write(),
        TableFormat::Json => show::json::write(out, &report),
        TableFormat::Csv => show::csv::write_notes(out, &report),
    })?;
    if let Some(least) = args
        .grading
        .min_accuracy
        .filter(|_| args.grading.falls_short(&report.figures))
    {
        output::note(&format!(
            "the accuracy, {:.2}%, is below the minimum of {least}%",
            100.0 * report.figures.accuracy
        ));
        return Ok(Outcome::FellShort);
    }
    Ok(Outcome::Done)
}
