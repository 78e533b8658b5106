//! `notegrade grade`.

use std::path::{Path, PathBuf};

use super::export::Export;
use super::grading::GradingArgs;
use super::outcome::{Outcome, TableFormat};
use super::output::{self, Image};
use super::show;
use super::show::report::Text;
use crate::base::Error;
use crate::grade::{Report, grade};
use crate::music::{Performance, Reference};
use crate::render;
use crate::render::score::Sheet;

/// A take that covers less than this was probably meant as a passage or a hand, not the piece.
const PARTIAL_COVERAGE: f64 = 0.75;

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade grade piece.mid take.mid
  notegrade grade piece.musicxml take.mid --bars 9-16 --part left
  notegrade grade piece.mxl take.m4a --html report.html --score marked.png")]
pub(super) struct Args {
    /// The piece as written: MIDI or MusicXML
    reference: PathBuf,
    /// What was played: MIDI, or a recording (audio or video)
    performance: PathBuf,
    /// How to print the result; csv has a row for each note
    #[arg(long, default_value = "text")]
    format: TableFormat,
    /// List everything, however long, in the text
    #[arg(long)]
    all: bool,
    /// Engrave the piece with the mistakes marked, as .png or .svg
    #[arg(long, value_name = "FILE")]
    score: Option<PathBuf>,
    /// Draw the cost matrix with its path, as .png or .svg
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Draw the alignment as a piano roll, as .png or .svg
    #[arg(long, value_name = "FILE")]
    roll: Option<PathBuf>,
    /// Write a report as one page that opens offline
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the marked score as .musicxml, the alignment as .match, or the notes played or heard as .mid; repeatable
    #[arg(long, value_name = "FILE")]
    export: Vec<PathBuf>,
    #[command(flatten)]
    grading: GradingArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    let outputs: Vec<&Path> = [&args.score, &args.plot, &args.roll, &args.html]
        .into_iter()
        .flatten()
        .chain(&args.export)
        .map(PathBuf::as_path)
        .collect();
    output::check_outputs(&outputs, &[&args.reference, &args.performance])?;
    let score = args.score.as_deref().map(Image::at).transpose()?;
    let plot = args.plot.as_deref().map(Image::at).transpose()?;
    let roll = args.roll.as_deref().map(Image::at).transpose()?;
    args.html.as_deref().map(output::check_page).transpose()?;
    let exports = args.export.iter().map(|path| Export::at(path)).collect::<Result<Vec<_>, _>>()?;

    let (reference, performance) = (Reference::open(&args.reference)?, Performance::open(&args.performance)?);
    let report = grade(&reference, &performance, &args.grading.options())?;
    if let Some(Image { path, format }) = score {
        let picture = match Sheet::of_report(&report) {
            Ok(sheet) => sheet.picture(&report, format)?,
            Err(reason) => {
                output::note(&format!("{reason} The picture is a piano roll instead."));
                render::roll(&report, format)?
            }
        };
        output::write_file(path, &picture)?;
    }
    if let Some(Image { path, format }) = plot {
        output::write_file(path, &render::matrix(&report, format)?)?;
    }
    if let Some(Image { path, format }) = roll {
        output::write_file(path, &render::roll(&report, format)?)?;
    }
    if let Some(path) = &args.html {
        output::write_file(path, render::html_with_take(&report, &performance)?.as_bytes())?;
    }
    exports.iter().try_for_each(|export| export.write(&report, &performance))?;
    output::warn(&report.warnings);
    output::print(|out| match args.format {
        TableFormat::Text => Text { out, report: &report, paint: output::paint(), all: args.all }.write(),
        TableFormat::Json => show::json::write(out, &report),
        TableFormat::Csv => show::csv::write_notes(out, &report),
    })?;
    if matches!(args.format, TableFormat::Text) && could_use_assignment(&report) {
        let movement = if report.movements.is_empty() { "" } else { "--movement, " };
        output::note(&format!("to grade only what was practised, add {movement}--bars or --part"));
    }
    if let Some(least) =
        args.grading.min_accuracy.filter(|_| args.grading.falls_short(report.figures.accuracy))
    {
        output::note(&format!(
            "the accuracy, {:.2}%, is below the minimum of {least}%",
            100.0 * report.figures.accuracy
        ));
        return Ok(Outcome::FellShort);
    }
    // The process is about to end, and freeing thousands of notes one by one would only delay that.
    std::mem::forget(report);
    Ok(Outcome::Done)
}

/// Whether much of the piece was left out, though all of it was assigned.
fn could_use_assignment(report: &Report) -> bool {
    let is_all_assigned = report.has_all_bars() && report.assigned_parts.is_empty();
    is_all_assigned && report.figures.coverage < PARTIAL_COVERAGE && !report.is_wrong_piece()
}
