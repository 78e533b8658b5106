//! Grading every submission on threads, and into a folder.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::folder::ResultsFolder;
use super::submissions::Submissions;
use super::threads::Threads;
use crate::app::class::results::CLASS_PAGE;
use crate::app::class::run::{ClassGrader, Progress};
use crate::base::{Error, Warning};
use crate::grade::gradebook::Gradebook;
use crate::music::Reference;
use crate::rules::Options;

/// More threads than this only get in each other's way.
const MAX_THREADS: usize = 256;

/// Pieces made ready to grade a class. Each take is graded against the one that it fits best.
pub struct Batch<'a> {
    pieces: &'a [Reference],
    grader: ClassGrader<'a>,
    threads: usize,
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

impl<'a> Batch<'a> {
    /// Every take will be graded with these options, on a thread for each core.
    ///
    /// # Errors
    /// If there are no pieces, or the options do not fit one of them.
    pub fn new(pieces: &'a [Reference], options: &Options) -> Result<Self, Error> {
        Ok(Self { pieces, grader: ClassGrader::new(pieces, options)?, threads: 0 })
    }

    /// Grades so many takes at once, or one for each core if 0. The results do not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.min(MAX_THREADS), ..self }
    }

    /// For a caller that draws no page and reads no report, as listing the notes is a tenth of the work.
    #[cfg(feature = "cli")]
    pub(crate) fn rows_only(mut self) -> Self {
        self.grader.leave_out_notes();
        self
    }

    /// What was repaired or assumed in the pieces, which the rows do not repeat.
    pub fn warnings(&self) -> Vec<Warning> {
        self.grader.warnings()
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
        self.grader.grade(&submissions.all, &Threads::start(self.threads)?, None, &on_progress)
    }

    /// Grades as [`grade`](Self::grade) does, and writes `gradebook.csv`, `gradebook.json`, the class
    /// page `index.html` and each student's page in `reports` to a folder, in place of an earlier run's.
    /// If it fails or is stopped, the folder has the results that it had.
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
        let folder = ResultsFolder::prepare(path, self.pieces, submissions)?;
        let store = |name: &str, content: &[u8]| folder.store(name, content);
        let gradebook = self.grader.grade(
            &submissions.all,
            &Threads::start(self.threads)?,
            Some(&store),
            &on_progress,
        )?;
        let removed_reports = folder.finish(&gradebook)?;
        Ok(Results { gradebook, class_page: path.join(CLASS_PAGE), removed_reports })
    }
}
