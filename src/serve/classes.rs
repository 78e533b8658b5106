//! Grading a class's zip, and telling how far that is.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::error::ApiResult;
use super::originals;
use crate::app::{ClassStatus, Id, Kind, Piece, Work, catching_panics};
use crate::batch::{Batch, Progress, Submissions};
use crate::history::{History, HistoryError};

/// The classes that are being graded, and those whose failure is still to be told.
#[derive(Clone, Default)]
pub(super) struct ClassJobs(Arc<Mutex<HashMap<Id, ClassStatus>>>);

impl ClassJobs {
    fn all(&self) -> MutexGuard<'_, HashMap<Id, ClassStatus>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts `grading`, unless the class is in hand. A failure is told once, and then tried again.
    pub fn watch(
        &self,
        class: &Id,
        grading: impl Future<Output = ApiResult<()>> + Send + 'static,
    ) -> ClassStatus {
        let mut all = self.all();
        let status = all.entry(class.clone()).or_insert_with(|| {
            let (jobs, class) = (self.clone(), class.clone());
            tokio::spawn(async move {
                match grading.await {
                    Ok(()) => jobs.all().remove(&class),
                    Err(error) => jobs.all().insert(
                        class,
                        ClassStatus { error: Some(error.failure.message), ..ClassStatus::default() },
                    ),
                };
            });
            ClassStatus::default()
        });
        let status = status.clone();
        if status.error.is_some() {
            all.remove(class);
        }
        status
    }

    /// Blocks until the class's results are in the history.
    pub fn grade(&self, history: &History, class: &Work, piece: &Piece) -> ApiResult<()> {
        let (id, name) = (&class.stored.id, &class.stored.file_name);
        if history.class_results(id).is_some() {
            return Ok(());
        }
        let tell = |done, total| {
            self.all().insert(id.clone(), ClassStatus { done, total, ..ClassStatus::default() })
        };
        let on_progress = |progress: Progress| {
            tell(progress.done, progress.total);
            match history.stored(Kind::Class, id) {
                Err(HistoryError::Missing(_)) => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        };
        let results = history.incoming()?;
        catching_panics(name, || {
            let submissions = Submissions::in_zip(originals::path(history, &class.stored)?, name)?;
            tell(0, submissions.count());
            let batch = Batch::new(std::slice::from_ref(piece.reference()), &class.task.options())?;
            batch.grade_into(&submissions, results.path(), on_progress)
        })?;
        Ok(history.keep_class_results(id, &results)?)
    }
}
