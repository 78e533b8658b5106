//! `notegrade batch`.

mod folder;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::grading::GradingArgs;
use super::{Outcome, TableFormat, output, show};
use crate::batch::{Gradebook, Library, Submission, find_submissions, grade_all, read_pieces};
use crate::error::Error;
use crate::render::words::file_name;
use crate::text::{counted, printable};
use folder::ResultsFolder;

/// More threads than this only get in each other's way.
const MAX_JOBS: usize = 256;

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
    let library = Library::new(&pieces, &args.grading.options())?;
    passed_over.iter().for_each(|error| output::note(&format!("not used as a piece: {error}")));
    output::warn(&library.warnings());
    let submissions = find_submissions(&args.submissions, args.out.as_deref())?;
    let folder = args
        .out
        .as_deref()
        .map(|out| ResultsFolder::prepare(out, &args.reference, &submissions))
        .transpose()?;

    let gradebook = grade_with_progress(&library, &submissions, folder.as_ref(), args.jobs)?;
    if let Some(folder) = &folder {
        let name = printable(&args.reference.to_string_lossy());
        let title =
            pieces[0].title().filter(|_| pieces.len() == 1).unwrap_or(file_name(name.trim_end_matches('/')));
        folder.finish(title, &gradebook)?;
    }
    output::print(|out| match args.format {
        TableFormat::Text => show::class::write_table(out, &gradebook, output::paint()),
        TableFormat::Json => show::json::write(out, &gradebook),
        TableFormat::Csv => show::csv::write_gradebook(out, &gradebook, output::goes_to_file()),
    })?;
    if let Some(folder) = &folder {
        output::note(&format!(
            "open {} for the class page",
            printable(&folder.class_page().to_string_lossy())
        ));
    }
    Ok(outcome(args, &gradebook))
}

fn grade_with_progress(
    library: &Library,
    submissions: &[Submission],
    folder: Option<&ResultsFolder>,
    jobs: Option<NonZeroUsize>,
) -> Result<Gradebook, Error> {
    // The bar draws itself only on a terminal, and has no colour.
    let style = ProgressStyle::with_template("grading {wide_bar} {pos}/{len}, {elapsed} so far, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let progress = ProgressBar::new(submissions.len() as u64).with_style(style);
    // A long film is seconds of work, during which the clock shows that it goes on.
    if !progress.is_hidden() {
        progress.enable_steady_tick(Duration::from_millis(250));
    }
    let threads = jobs.map_or(0, |jobs| jobs.get().min(MAX_JOBS));
    let gradebook = grade_all(library, submissions, threads, |index, graded| {
        if let Some((folder, (report, take))) = folder.zip(graded) {
            folder.write_report(index, &submissions[index].student, report, take)?;
        }
        progress.inc(1);
        Ok(())
    });
    progress.finish_and_clear();
    gradebook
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
