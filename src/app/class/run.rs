//! Grading every submission.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::copies::{self, Fingerprint, Timing};
use super::fingerprint::AudioFingerprint;
use super::pieces::{Graded, Repertoire};
use super::results::{Store, report_names, report_path, store_class_files};
use super::scheduler::{Scheduler, SoundLimit};
use super::submissions::Submission;
use crate::app::failure::catching_panics;
use crate::base::{Error, ErrorKind};
use crate::grade::Report;
use crate::grade::gradebook::{Gradebook, Row};
use crate::music::{Performance, Reference};
use crate::render::page::report_page;
use crate::render::words::file_name;
use crate::rules::Options;

/// Pieces made ready to grade a class. Each take is graded against the one that it fits best.
pub(crate) struct ClassGrader<'a> {
    pieces: &'a [Reference],
    repertoire: Repertoire<'a>,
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

type OnProgress<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

impl<'a> ClassGrader<'a> {
    pub fn new(pieces: &'a [Reference], options: &Options) -> Result<Self, Error> {
        Ok(Self { pieces, repertoire: Repertoire::new(pieces, options)? })
    }

    #[cfg(feature = "cli")]
    pub fn leave_out_notes(&mut self) {
        self.repertoire.leave_out_notes();
    }

    #[cfg(feature = "batch")]
    pub fn warnings(&self) -> Vec<crate::base::Warning> {
        self.repertoire.warnings()
    }

    /// A `store` gets each student's page as it is made, and then the class's own files.
    pub fn grade(
        &self,
        submissions: &[Submission],
        scheduler: &impl Scheduler,
        store: Option<Store>,
        on_progress: OnProgress,
    ) -> Result<Gradebook, Error> {
        let pages =
            store.map(|store| (store, report_names(submissions.iter().map(|one| one.student.as_str()))));
        let (total, done) = (submissions.len(), AtomicUsize::new(0));
        let graded = scheduler.map(total, |index, limit| {
            let submission = &submissions[index];
            let student = &submission.student;
            let mut outcome = catching_panics("", || self.grade_one(submission, scheduler, limit));
            if let (Some((store, names)), Ok(one)) = (&pages, &mut outcome) {
                // A panic is this take's error, while any other failure is the whole class's.
                match catching_panics("", || {
                    Ok(report_page(&one.report, Some(&one.take), Some(student), None))
                }) {
                    Ok(page) => store(one.row.page.insert(report_path(&names[index])), page?.as_bytes())?,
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
                |one| (one.row, Some(one.fingerprint)),
            ))
        })?;
        let (mut rows, fingerprints): (Vec<Row>, Vec<Option<Fingerprint>>) = graded.into_iter().unzip();
        scheduler.compute(|| copies::flag(&mut rows, &fingerprints));
        let gradebook = Gradebook::new(self.title(), rows);
        if let Some(store) = store {
            store_class_files(&gradebook, store)?;
        }
        Ok(gradebook)
    }

    fn grade_one(
        &self,
        submission: &Submission,
        scheduler: &impl Scheduler,
        limit: &mut dyn SoundLimit,
    ) -> Result<GradedSubmission, Error> {
        let take = submission.read(&mut |decode| {
            limit.wait_to_decode();
            scheduler.compute(decode)
        })?;
        let (Graded { mut report, .. }, fingerprint) = match take.sound() {
            Some(sound) => {
                limit.wait_to_listen(sound.seconds());
                (
                    scheduler.compute(|| self.repertoire.grade(&take))?,
                    Fingerprint::Sound(AudioFingerprint::new(sound)),
                )
            }
            None => {
                let graded = self.repertoire.grade(&take)?;
                let timing = Timing::new(&graded, &take);
                (graded, Fingerprint::Notes(Box::new(timing)))
            }
        };
        let row = submission.row().graded(&report, self.repertoire.is_choice());
        shorten_paths(&mut report, &submission.short_file);
        Ok(GradedSubmission { row, fingerprint, report, take })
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

struct GradedSubmission {
    row: Row,
    fingerprint: Fingerprint,
    report: Report,
    take: Performance,
}

/// A student's page is sent to the student, so it must tell nothing of the teacher's folders.
fn shorten_paths(report: &mut Report, take: &str) {
    let piece = file_name(&report.reference).to_owned();
    for (path, short) in [(&mut report.reference, piece), (&mut report.performance, take.to_owned())] {
        for warning in report.warnings.iter_mut().filter(|warning| warning.file.as_ref() == Some(path)) {
            *warning = warning.in_file(&short);
        }
        *path = short;
    }
}
