//! Grading every submission.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::ThreadPool;

use super::copies::{self, Timing, Trace};
use super::folder::ResultsFolder;
use super::pieces::{Graded, Library};
use super::results::CLASS_PAGE;
use super::soundprint::Soundprint;
use super::submissions::{Submission, Submissions};
use super::workers::{self, Turn};
use crate::base::{Error, ErrorKind, Warning};
use crate::grade::Report;
use crate::grade::gradebook::{Gradebook, Row};
use crate::music::{Performance, Reference};
use crate::render::words::file_name;
use crate::rules::Options;

/// More threads than this only get in each other's way.
const MAX_THREADS: usize = 256;

/// Pieces made ready to grade a class. Each take is graded against the one that it fits best.
pub struct Batch<'a> {
    pieces: &'a [Reference],
    library: Library<'a>,
    threads: usize,
}

/// One submission that is done with. Several may be told of at once, from different threads.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// How many are done with, this one included.
    pub done: usize,
    /// How many there are.
    pub total: usize,
    /// Its place in the gradebook.
    pub index: usize,
    /// Whose it is.
    pub student: &'a str,
    /// Its report and take, or why it has none. The report's paths start at the submissions' folder.
    pub outcome: Result<(&'a Report, &'a Performance), &'a Error>,
}

/// What was written to a results folder.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Results {
    /// The class's results.
    pub gradebook: Gradebook,
    /// The page to open.
    pub class_page: PathBuf,
    /// How many reports of an earlier run were removed, as their takes are gone.
    pub removed_reports: usize,
}

type OnProgress<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

impl<'a> Batch<'a> {
    /// Every take will be graded with these options, on a thread for each core.
    ///
    /// # Errors
    /// If there are no pieces, or the options do not fit one of them.
    pub fn new(pieces: &'a [Reference], options: &Options) -> Result<Self, Error> {
        Ok(Self { pieces, library: Library::new(pieces, options)?, threads: 0 })
    }

    /// Grades so many takes at once, or one for each core if 0. The results do not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.min(MAX_THREADS), ..self }
    }

    /// For a caller that draws no page and reads no report, as listing the notes is a tenth of the work.
    #[cfg(feature = "cli")]
    pub(crate) fn rows_only(mut self) -> Self {
        self.library.leave_out_notes();
        self
    }

    /// What was repaired or assumed in the pieces, which the rows do not repeat.
    pub fn warnings(&self) -> Vec<Warning> {
        self.library.warnings()
    }

    /// Grades every submission. One that cannot be graded gets a row with its error.
    ///
    /// # Errors
    /// If `on_progress` breaks off, or threads cannot be started.
    pub fn grade(
        &self,
        submissions: &Submissions,
        on_progress: impl Fn(Progress) -> ControlFlow<()> + Sync,
    ) -> Result<Gradebook, Error> {
        self.run(&submissions.0, None, &on_progress)
    }

    /// Grades as [`grade`](Self::grade) does, and writes `gradebook.csv`, `gradebook.json`, the class
    /// page `index.html` and each student's page in `reports` to a folder, in place of an earlier run's.
    ///
    /// # Errors
    /// Also if the folder cannot be written to, or files that are not results would be replaced.
    pub fn grade_into(
        &self,
        submissions: &Submissions,
        folder: impl AsRef<Path>,
        on_progress: impl Fn(Progress) -> ControlFlow<()> + Sync,
    ) -> Result<Results, Error> {
        let path = folder.as_ref();
        let folder = ResultsFolder::prepare(path, self.pieces, &submissions.0)?;
        let gradebook = self.run(&submissions.0, Some(&folder), &on_progress)?;
        let removed_reports = folder.finish(&gradebook)?;
        Ok(Results { gradebook, class_page: path.join(CLASS_PAGE), removed_reports })
    }

    fn run(
        &self,
        submissions: &[Submission],
        folder: Option<&ResultsFolder>,
        on_progress: OnProgress,
    ) -> Result<Gradebook, Error> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build()
            .map_err(workers::cannot_start)?;
        let (total, done) = (submissions.len(), AtomicUsize::new(0));
        let graded = workers::map(total, pool.current_num_threads(), |index, turn| {
            let submission = &submissions[index];
            let student = &submission.student;
            let mut outcome = contained(|| self.grade_one(submission, turn, &pool));
            if let (Some(folder), Ok(one)) = (folder, &mut outcome) {
                match contained(|| Ok(folder.write_report(index, student, &one.report, &one.take))) {
                    Ok(page) => one.row.page = Some(page?),
                    Err(error) => outcome = Err(error),
                }
            }
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            let told = outcome.as_ref().map(|one| (&one.report, &one.take));
            if on_progress(Progress { done, total, index, student, outcome: told }).is_break() {
                return Err(Error::new(ErrorKind::Stopped, "the grading was stopped", "start it again"));
            }
            Ok(outcome.map_or_else(
                |error| (submission.row().failed(&error), None),
                |one| (one.row, Some(one.trace)),
            ))
        })?;
        let (mut rows, traces): (Vec<Row>, Vec<Option<Trace>>) = graded.into_iter().unzip();
        pool.install(|| copies::flag(&mut rows, &traces));
        Ok(Gradebook::new(self.title(), rows))
    }

    fn grade_one(&self, submission: &Submission, turn: &mut Turn, pool: &ThreadPool) -> Result<One, Error> {
        let take = submission.read(|decode| {
            turn.wait_to_decode();
            pool.install(decode)
        })?;
        let (Graded { mut report, .. }, trace) = match take.sound() {
            Some(sound) => {
                turn.wait_to_listen(sound.seconds());
                (pool.install(|| self.library.grade(&take))?, Trace::Sound(Soundprint::new(sound)))
            }
            None => {
                let graded = self.library.grade(&take)?;
                let timing = Timing::new(&graded, &take);
                (graded, Trace::Notes(Box::new(timing)))
            }
        };
        let row = submission.row().graded(&report, self.library.is_choice());
        shorten_paths(&mut report, &submission.short_file);
        Ok(One { row, trace, report, take })
    }

    /// The piece's title or name, or the name of the folder that holds several.
    fn title(&self) -> String {
        let first = &self.pieces[0];
        let folders = Path::new(&first.name).ancestors().skip(1);
        let mut shared = folders
            .filter(|folder| self.pieces.iter().all(|piece| Path::new(&piece.name).starts_with(folder)));
        let title = match self.pieces {
            [piece] => piece.title().or(Some(file_name(&piece.name))),
            _ => shared.next().and_then(Path::file_name).and_then(|name| name.to_str()),
        };
        title.unwrap_or("Several pieces").to_owned()
    }
}

/// A submission that was graded.
struct One {
    row: Row,
    trace: Trace,
    report: Report,
    take: Performance,
}

/// A fault that one file brings out must not take the rest of a class with it.
fn contained<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let next_step = "save it again in another format, and report this as a fault";
        Err(Error::new(ErrorKind::Internal, "notegrade itself failed on this file", next_step))
    })
}

/// A student's page is sent to the student, so it must tell nothing of the teacher's folders.
fn shorten_paths(report: &mut Report, take: &str) {
    let piece = file_name(&report.reference).to_owned();
    for (path, short) in [(&mut report.reference, piece), (&mut report.performance, take.to_owned())] {
        for warning in &mut report.warnings {
            if let Some(rest) = warning.message.strip_prefix(&*path).filter(|rest| rest.starts_with(": ")) {
                warning.message = format!("{short}{rest}");
            }
        }
        *path = short;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error() {
        assert_eq!(contained::<()>(|| panic!("a fault")).unwrap_err().kind(), ErrorKind::Internal);
    }
}
