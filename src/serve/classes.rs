//! Grading a class's zip, and telling how far that is.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;

use super::lanes::caught;
use super::refusal::Answer;
use crate::batch::{Batch, Progress, Submissions};
use crate::history::{Fault, History, Id, Kind, Work};
use crate::music::Reference;

/// How far the grading of a class is.
#[derive(Debug, Clone, Default, Serialize)]
pub(super) struct Standing {
    is_graded: bool,
    done: usize,
    /// Zero until its turn comes.
    total: usize,
    error: Option<String>,
}

/// The classes that are being graded, and those whose failure is still to be told.
#[derive(Clone, Default)]
pub(super) struct Standings(Arc<Mutex<HashMap<Id, Standing>>>);

impl Standings {
    fn all(&self) -> MutexGuard<'_, HashMap<Id, Standing>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts `grading`, unless the class is in hand. A failure is told once, and then tried again.
    pub fn watch(&self, class: &Id, grading: impl Future<Output = Answer<()>> + Send + 'static) -> Standing {
        let mut all = self.all();
        let standing = all.entry(class.clone()).or_insert_with(|| {
            let (standings, class) = (self.clone(), class.clone());
            tokio::spawn(async move {
                match grading.await {
                    Ok(()) => standings.all().remove(&class),
                    Err(refusal) => standings
                        .all()
                        .insert(class, Standing { error: Some(refusal.message), ..Standing::default() }),
                };
            });
            Standing::default()
        });
        let standing = standing.clone();
        if standing.error.is_some() {
            all.remove(class);
        }
        standing
    }

    /// Blocks until the class's results are in the history.
    pub fn grade(&self, history: &History, class: &Work, reference: &Reference) -> Answer<()> {
        let (id, name) = (&class.entry.id, &class.entry.file_name);
        if history.class_results(id).is_some() {
            return Ok(());
        }
        let tell =
            |done, total| self.all().insert(id.clone(), Standing { done, total, ..Standing::default() });
        let on_progress = |progress: Progress| {
            tell(progress.done, progress.total);
            match history.entry(Kind::Class, id) {
                Err(Fault::Missing(_)) => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        };
        let results = history.incoming()?;
        caught(name, || {
            let submissions = Submissions::in_zip(history.file(id), name)?;
            tell(0, submissions.count());
            let batch = Batch::new(std::slice::from_ref(reference), &class.task.options())?;
            batch.grade_into(&submissions, results.path(), on_progress)
        })?;
        Ok(history.keep_class_results(id, &results)?)
    }
}

impl Standing {
    pub fn graded() -> Self {
        Self { is_graded: true, ..Self::default() }
    }
}
