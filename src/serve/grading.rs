//! Grading the takes of the history: once each, and whenever one that has no result is asked for.

use std::path::Path;
use std::sync::Arc;

use super::app::App;
use super::lanes::{Turn, blocking, caught};
use super::progress::summary;
use super::refusal::{Answer, Refusal};
use crate::base::Error;
use crate::grade::{Grader, Report};
use crate::history::{Arrival, Id, Kind, Task, Work};
use crate::music::Performance;
use crate::read::is_recording_file;
use crate::render::json;

pub(super) fn read_take(path: &Path, file_name: &str) -> Result<Performance, Error> {
    caught(file_name, || Performance::open_as(path, file_name))
}

impl App {
    /// Waits for a place in the lane of a take's file.
    pub async fn turn_for(&self, path: &Path) -> Answer<Turn> {
        let path = path.to_owned();
        let is_recording = blocking(move || Ok(is_recording_file(&path))).await?;
        Ok(self.lanes.of_take(is_recording).turn().await)
    }

    /// Keeps a take if it can be read, and starts grading it. It is on the disk when this returns.
    pub async fn add_take(
        self: Arc<Self>,
        take: Arrival,
        (piece, task): (Id, Task),
        key: Option<String>,
    ) -> Answer<Id> {
        let turn = self.turn_for(take.file.path()).await?;
        blocking(move || {
            Grader::new(&*self.reference(&piece)?, &task.options())?;
            let performance = read_take(take.file.path(), &take.file_name)?;
            let id = self.history.add_work(Kind::Take, &take, (&piece, &task), key.as_deref())?;
            // Under a key that is known, the take that counts is the one that was sent first.
            if id == *take.file.id() {
                let (app, take) = (Arc::clone(&self), id.clone());
                self.takes
                    .start(id.clone(), blocking(move || app.grade_take(&take, Some(performance), turn)));
            }
            Ok(id)
        })
        .await
    }

    /// A take's report in JSON, as soon as there is one.
    pub async fn report(self: &Arc<Self>, take: &Id) -> Answer<Arc<str>> {
        let id = take.clone();
        if let Some(graded) = self.stored(move |history| history.report(&id)).await? {
            return graded.map(Arc::from).map_err(Refusal::unusable);
        }
        let (app, id) = (Arc::clone(self), take.clone());
        let job = async move {
            let turn = app.turn_for(&app.history.file(&id)).await?;
            blocking(move || app.grade_take(&id, None, turn)).await
        };
        self.takes.start(take.clone(), job).outcome().await
    }

    fn grade_take(&self, id: &Id, performance: Option<Performance>, _turn: Turn) -> Answer<Arc<str>> {
        let take = self.history.work(Kind::Take, id)?;
        // A result that cannot be kept, as on a full disk, is still given, and is made again next time.
        match self.make_report(&take, performance) {
            Ok(report) => {
                let mut json = Vec::new();
                json::write(&mut json, &report)?;
                let json = String::from_utf8_lossy(&json);
                let _ = self.history.keep_result(id, Ok((&serde_json::to_string(&summary(report))?, &json)));
                Ok(json.into())
            }
            Err(refusal) => {
                if refusal.is_about_the_file() {
                    let _ = self.history.keep_result(id, Err(&refusal.message));
                }
                Err(refusal)
            }
        }
    }

    fn make_report(&self, take: &Work, performance: Option<Performance>) -> Answer<Report> {
        let (reference, name) = (self.reference(&take.piece)?, &take.entry.file_name);
        let performance =
            performance.map_or_else(|| read_take(&self.history.file(&take.entry.id), name), Ok)?;
        Ok(caught(name, || (self.grade)(&reference, &performance, &take.task.options()))?)
    }
}

#[cfg(test)]
mod tests {
    use axum::http::StatusCode;

    use super::*;
    use crate::history::History;

    fn arrival(history: &History, file_name: &str, content: &[u8]) -> Arrival {
        let file = history.incoming().unwrap();
        std::fs::write(file.path(), content).unwrap();
        Arrival { file, name: String::new(), file_name: file_name.to_owned(), time: 0 }
    }

    #[test]
    fn a_panic_while_grading_is_that_takes_error_and_holds_up_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let mut app = App::new(History::open(folder.path()).unwrap());
        app.grade = |piece, take, options| {
            assert_ne!(take.name, "cursed.mid", "a fault in the grader");
            crate::grade::grade(piece, take, options)
        };
        let app = Arc::new(app);
        let piece = arrival(&app.history, "ode.mid", include_bytes!("../../samples/ode-to-joy.mid"));
        let piece = app.history.add_piece(&piece).unwrap();
        let grade = async |name| {
            let take = arrival(&app.history, name, include_bytes!("../../samples/ode-to-joy-take.mid"));
            let id = Arc::clone(&app).add_take(take, (piece.clone(), Task::default()), None).await.unwrap();
            (app.report(&id).await, app.history.report(&id).unwrap())
        };
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            // More often than the lane has turns, so that a turn that was lost would show.
            for _ in 0..6 {
                let (report, kept) = grade("cursed.mid").await;
                let refusal = report.unwrap_err();
                assert_eq!(refusal.status, StatusCode::UNPROCESSABLE_ENTITY);
                assert!(refusal.message.starts_with("cursed.mid: notegrade met a fault of its own"));
                assert_eq!(kept, Some(Err(refusal.message)));
            }
            assert!(grade("fine.mid").await.0.unwrap().contains("\"accuracy\""));
        });
    }
}
