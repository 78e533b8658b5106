//! A class at once: finding the submissions, matching each to its piece, and spotting copies.

mod archive;
mod class_page;
mod code_page;
mod copies;
mod gradebook;
mod pieces;
mod platforms;
mod results;
mod shadowed;
mod soundprint;
mod students;
mod submissions;
mod workers;

pub(crate) use class_page::class_page;
pub(crate) use gradebook::{Gradebook, Row};
pub(crate) use pieces::{Library, read_pieces};
pub(crate) use results::{
    CLASS_PAGE, CSV_FILE, JSON_FILE, REPORTS_FOLDER, REPORTS_LIST, is_result, report_names,
};
pub(crate) use submissions::{Submission, find_submissions};

use crate::error::Error;
use crate::grade::Report;
use crate::music::Performance;
use copies::{Timing, Trace};
use soundprint::Soundprint;

/// Grades every submission on so many threads, or one for each core if 0. `on_done` gets each one's
/// index, and its report and take if it has them, and may fail. The result does not depend on the
/// number of threads.
pub(crate) fn grade_all(
    library: &Library,
    submissions: &[Submission],
    threads: usize,
    on_done: impl Fn(usize, Option<(&Report, &Performance)>) -> Result<(), Error> + Sync,
) -> Result<Gradebook, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(workers::cannot_start)?;
    let graded = workers::map(submissions.len(), pool.current_num_threads(), |index, turn| {
        let submission = &submissions[index];
        let read = submission.read(|decode| {
            turn.wait_to_decode();
            pool.install(decode)
        });
        let outcome = read.and_then(|take| {
            let graded = match take.sound() {
                Some(sound) => {
                    turn.wait_to_listen(sound.seconds());
                    pool.install(|| library.grade(&take))
                }
                None => library.grade(&take),
            };
            Ok((graded?, take))
        });
        on_done(index, outcome.as_ref().ok().map(|(graded, take)| (&graded.report, take)))?;
        Ok(match outcome {
            Ok((graded, take)) => {
                let trace = match take.sound() {
                    Some(sound) => Trace::Sound(Soundprint::new(sound)),
                    None => Trace::Notes(Box::new(Timing::new(&graded, &take))),
                };
                (Row::graded(submission, &graded.report, library.is_choice()), Some(trace))
            }
            Err(error) => (Row::failed(submission, &error), None),
        })
    })?;
    let (mut rows, traces): (Vec<Row>, Vec<Option<Trace>>) = graded.into_iter().unzip();
    pool.install(|| copies::flag(&mut rows, &traces));
    Ok(Gradebook::new(rows))
}
