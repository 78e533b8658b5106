//! Grading the takes of the history: once by each grader, and whenever a report that is not stored is asked for.

use std::path::Path;
use std::sync::Arc;

use super::backlog::Chores;
use super::error::{ApiError, ApiResult};
use super::originals::{self, open, read_take};
use super::semaphores::{Permit, blocking};
use super::state::AppState;
use crate::app::{
    Failure, GRADER, GradedTake, Id, Kind, Piece, StoredResult, Task, Work, catching_panics,
    is_about_the_file, is_recording,
};
use crate::base::Error;
use crate::history::Upload;
use crate::music::Performance;

/// Which of a take's reports.
#[derive(Clone, Copy)]
pub(super) enum Which {
    /// An update never changes it.
    First,
    /// The one by today's grader, or the first if that cannot grade the take.
    Current,
}

impl AppState {
    /// Waits for a permit to work on a take's file.
    pub async fn permit_for(&self, path: &Path) -> ApiResult<Permit> {
        let path = path.to_owned();
        let is_recording = blocking(move || Ok(open(&path).is_ok_and(is_recording))).await?;
        Ok(self.semaphores.of_take(is_recording).acquire().await)
    }

    /// Keeps a take if it can be read, and starts grading it. It is on the disk when this returns.
    pub async fn add_take(
        self: Arc<Self>,
        take: Upload,
        (piece, task): (Id, Task),
        key: Option<String>,
    ) -> ApiResult<Id> {
        let permit = self.permit_for(take.file.path()).await?;
        blocking(move || {
            self.piece(&piece)?.check(&task)?;
            let performance = read_take(take.file.path(), &take.file_name)?;
            let id = self.history.add_work(Kind::Take, &take, (&piece, &task), key.as_deref())?;
            // Under a key that is known, the take that counts is the one that was sent first.
            if id == *take.file.id() {
                let (app, take) = (Arc::clone(&self), id.clone());
                self.takes.start(
                    id.clone(),
                    blocking(move || app.grade_take(&take, Some(performance), Some(permit))),
                );
            }
            Ok(id)
        })
        .await
    }

    /// A take's report in JSON, as soon as there is one.
    pub async fn report(self: &Arc<Self>, take: &Id, which: Which) -> ApiResult<Arc<str>> {
        let first = async || {
            let id = take.clone();
            self.with_history(move |history| {
                Ok(history.first_report(&id)?.map(|first| Arc::from(first.report)))
            })
            .await
        };
        if let Which::First = which
            && let Some(first) = first().await?
        {
            return Ok(first);
        }
        match self.todays_report(take).await {
            Err(error) => first().await?.ok_or(error),
            report => report,
        }
    }

    /// A take's first report, if an earlier grader made it.
    pub async fn earlier_report(self: &Arc<Self>, take: Id) -> ApiResult<Option<String>> {
        let first = self.with_history(move |history| history.first_report(&take)).await?;
        Ok(first.filter(|first| first.graded_by != GRADER).map(|first| first.report))
    }

    /// A piece's takes with their summaries by today's grader, the earliest first.
    pub async fn summaries(self: &Arc<Self>, piece: Id) -> ApiResult<Vec<(Work, Option<StoredResult>)>> {
        self.backlog.watch(&piece);
        let mut takes = self.with_history(move |history| history.summaries(&piece)).await?;
        let unkept = self.unkept();
        for (take, summary) in takes.iter_mut().filter(|(_, summary)| summary.is_none()) {
            *summary = unkept.get(&take.stored.id).cloned();
        }
        Ok(takes)
    }

    async fn todays_report(self: &Arc<Self>, take: &Id) -> ApiResult<Arc<str>> {
        let id = take.clone();
        if let Some(graded) = self.with_history(move |history| history.report(&id)).await? {
            return graded.map(Arc::from).map_err(ApiError::unusable);
        }
        let (app, id) = (Arc::clone(self), take.clone());
        let job = async move {
            let permit = app.permit_for(&app.history.file(&id)).await?;
            blocking(move || app.grade_take(&id, None, Some(permit))).await
        };
        self.takes.start(take.clone(), job).outcome().await
    }

    fn grade_take(
        &self,
        id: &Id,
        performance: Option<Performance>,
        _permit: Option<Permit>,
    ) -> ApiResult<Arc<str>> {
        let take = self.history.work(Kind::Take, id)?;
        let unkept = |result| drop(self.unkept().insert(id.clone(), result));
        // What is wrong with the piece is not the take's, and a restore may mend it.
        let piece =
            self.piece(&take.piece).inspect_err(|error| unkept(Err(error.failure.message.clone())))?;
        match self.make_report(&piece, &take, performance) {
            Ok(graded) => {
                if self.history.keep_result(id, Ok(&graded)).is_err() {
                    unkept(Ok(graded.summary));
                }
                Ok(graded.report.into())
            }
            Err(error) => {
                let message = Failure::from(&error).message;
                if !is_about_the_file(&error) || self.history.keep_result(id, Err(&message)).is_err() {
                    unkept(Err(message));
                }
                Err(error.into())
            }
        }
    }

    fn make_report(
        &self,
        piece: &Piece,
        take: &Work,
        performance: Option<Performance>,
    ) -> Result<GradedTake, Error> {
        let name = &take.stored.file_name;
        let read = || read_take(&originals::path(&self.history, &take.stored)?, name);
        let performance = performance.map_or_else(read, Ok)?;
        catching_panics(name, || (self.grade)(piece, &performance, &take.task))
    }
}

impl Chores for AppState {
    fn prepare(&self) {
        self.strays.sort(&self.history);
    }

    fn ungraded(&self) -> Vec<Work> {
        self.history.ungraded().unwrap_or_default()
    }

    fn grade(&self, take: &Id) {
        // It may have been asked for meanwhile.
        if self.history.is_graded(take) == Ok(false) && !self.takes.is_running(take) {
            let _ = self.grade_take(take, None, None);
        }
    }
}

#[cfg(test)]
mod tests {
    use axum::http::StatusCode;

    use super::*;
    use crate::history::History;

    fn upload(history: &History, file_name: &str, content: &[u8]) -> Upload {
        let file = history.incoming().unwrap();
        std::fs::write(file.path(), content).unwrap();
        Upload { file, name: String::new(), file_name: file_name.to_owned(), time: 0 }
    }

    #[test]
    fn a_panic_while_grading_is_that_takes_error_and_holds_up_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let mut app = AppState::new(History::open(folder.path()).unwrap());
        app.grade = |piece, take, task| {
            assert_ne!(take.name, "cursed.mid", "a fault in the grader");
            piece.grade(take, task)
        };
        let app = Arc::new(app);
        let piece = upload(&app.history, "ode.mid", include_bytes!("../../samples/ode-to-joy.mid"));
        let piece = app.history.add_piece(&piece).unwrap();
        let grade = async |name| {
            let take = upload(&app.history, name, include_bytes!("../../samples/ode-to-joy-take.mid"));
            let id = Arc::clone(&app).add_take(take, (piece.clone(), Task::default()), None).await.unwrap();
            (app.report(&id, Which::Current).await, app.history.report(&id).unwrap())
        };
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            // More often than there are permits, so that a permit that was lost would show.
            for _ in 0..6 {
                let (report, kept) = grade("cursed.mid").await;
                let error = report.unwrap_err();
                assert_eq!(error.status, StatusCode::UNPROCESSABLE_ENTITY);
                assert!(error.failure.message.starts_with("cursed.mid: notegrade met a fault of its own"));
                assert_eq!(kept, Some(Err(error.failure.message)));
            }
            assert!(grade("fine.mid").await.0.unwrap().contains("\"accuracy\""));
        });
    }
}
