//! `notegrade batch`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::grading::GradingArgs;
use super::outcome::{Outcome, TableFormat};
use super::{output, show};
use crate::base::Error;
use crate::base::text::{counted, printable};
use crate::batch::{Batch, Gradebook, Progress, Submissions, read_pieces};

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade batch piece.musicxml submissions/ --out results/
  notegrade batch piece.mid submissions.zip --format csv > grades.csv
  notegrade batch pieces/ submissions/")]
pub(super) struct Args {
    /// The piece as written, or a folder of pieces to match each take to
    reference: PathBuf,
    /// Takes (MIDI, audio or video), folders of them, or zips
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// How to print the gradebook
    #[arg(long, default_value = "text")]
    format: TableFormat,
    /// Also write the gradebook, a class page and each student's report to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Grade so many takes at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    grading: GradingArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    let (pieces, passed_over) = read_pieces(&args.reference)?;
    let batch = Batch::new(&pieces, &args.grading.options())?.threads(args.jobs.map_or(0, NonZeroUsize::get));
    passed_over.iter().for_each(|error| output::note(&format!("not used as a piece: {error}")));
    output::warn(&batch.warnings());
    let submissions = Submissions::find_beside(&args.submissions, args.out.as_deref())?;

    let bar = progress_bar(submissions.count());
    let advance = move |_: Progress| {
        bar.inc(1);
        ControlFlow::Continue(())
    };
    let Some(folder) = &args.out else {
        let gradebook = batch.rows_only().grade(&submissions, advance)?;
        print(args, &gradebook)?;
        return Ok(outcome(args, &gradebook));
    };
    let results = batch.grade_into(&submissions, folder, advance)?;
    if results.removed_reports > 0 {
        let reports = counted(results.removed_reports, "report");
        output::note(&format!("removed {reports} of an earlier run, with no take in this one"));
    }
    print(args, &results.gradebook)?;
    output::note(&format!("open {} for the class page", printable(&results.class_page.to_string_lossy())));
    Ok(outcome(args, &results.gradebook))
}

/// It draws itself only on a terminal, has no colour, and is cleared away when it is dropped.
fn progress_bar(total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("grading {wide_bar} {pos}/{len}, {elapsed} so far, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(total as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    // A long film is seconds of work, during which the clock shows that it goes on.
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}

fn print(args: &Args, gradebook: &Gradebook) -> Result<(), Error> {
    output::print(|out| match args.format {
        TableFormat::Text => show::class::write_table(out, gradebook, output::paint()),
        TableFormat::Json => gradebook.write_json(out),
        TableFormat::Csv => gradebook.write_csv(out, output::goes_to_file()),
    })
}

fn outcome(args: &Args, gradebook: &Gradebook) -> Outcome {
    let below = gradebook
        .submissions
        .iter()
        .filter(|row| row.accuracy.is_some_and(|accuracy| args.grading.falls_short(accuracy)))
        .count();
    let shortfalls =
        [(gradebook.failures(), "could not be graded"), (below, "fell below the minimum accuracy")];
    for (count, what) in shortfalls.iter().filter(|(count, _)| *count > 0) {
        output::note(&format!("{} {what}", counted(*count, "submission")));
    }
    if gradebook.failures() + below > 0 { Outcome::FellShort } else { Outcome::Done }
}
