//! A class at once: finding the submissions, matching each to its piece, and spotting copies.

mod archive;
mod class_page;
mod copies;
mod gradebook;
mod pieces;
mod results;
mod students;
mod submissions;

pub(crate) use class_page::class_page;
pub(crate) use gradebook::{Gradebook, Row};
pub(crate) use pieces::{Library, read_pieces};
pub(crate) use results::{
    CLASS_PAGE, CSV_FILE, JSON_FILE, REPORTS_FOLDER, REPORTS_LIST, is_result, report_names,
};
pub(crate) use submissions::{Submission, find_submissions};

use rayon::prelude::*;

use crate::{Error, Report};
use copies::Timing;

/// Grades every submission on the current thread pool. `on_done` gets each one's index and its
/// report, if it has one, and may fail. The result does not depend on the number of threads.
pub(crate) fn grade_all(
    library: &Library,
    submissions: &[Submission],
    on_done: impl Fn(usize, Option<&Report>) -> Result<(), Error> + Sync,
) -> Result<Gradebook, Error> {
    let graded = submissions.par_iter().with_max_len(16).enumerate().map(|(index, submission)| {
        let outcome = submission.read().map(|take| (library.grade(&take), take));
        on_done(index, outcome.as_ref().ok().map(|(graded, _)| &graded.report))?;
        Ok(match outcome {
            Ok((graded, take)) => (
                Row::graded(submission, &graded.report, library.is_choice()),
                Some(Timing::new(&graded, &take)),
            ),
            Err(error) => (Row::failed(submission, &error), None),
        })
    });
    let (mut rows, timings): (Vec<Row>, Vec<Option<Timing>>) = graded.collect::<Result<_, Error>>()?;
    copies::flag(&mut rows, &timings);
    Ok(Gradebook::new(rows))
}
