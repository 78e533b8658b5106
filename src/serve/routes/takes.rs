//! The routes of takes.

use std::sync::Arc;

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use super::send::{self, Scripts};
use crate::grade::Report;
use crate::history::{Kind, Work};
use crate::render::page::{SCRIPTS, report_page};
use crate::serve::app::App;
use crate::serve::grading::read_take;
use crate::serve::lanes::blocking;
use crate::serve::refusal::Answer;
use crate::serve::request::{Parameters, Subject};
use crate::serve::upload;

pub(super) async fn list(State(app): State<Arc<App>>, Subject(piece): Subject) -> Answer<Json<Vec<Work>>> {
    app.stored(move |history| history.works(Kind::Take, &piece)).await.map(Json)
}

pub(super) async fn add(
    State(app): State<Arc<App>>,
    Subject(piece): Subject,
    parameters: Parameters,
    body: Body,
) -> Answer<Json<Value>> {
    let take = upload::receive(&app.history, &parameters, body, upload::limit(Kind::Take)).await?;
    let key = parameters.get("key").map(str::to_owned);
    Ok(Json(json!({ "id": app.add_take(take, (piece, parameters.task()?), key).await? })))
}

pub(super) async fn describe(State(app): State<Arc<App>>, Subject(id): Subject) -> Answer<Json<Work>> {
    app.stored(move |history| history.work(Kind::Take, &id)).await.map(Json)
}

pub(super) async fn report(State(app): State<Arc<App>>, Subject(id): Subject) -> Answer<Response> {
    let json = app.report(&id).await?;
    Ok(([(header::CONTENT_TYPE, "application/json")], json.to_string()).into_response())
}

/// The page of `grade --html`, under the names that the user has given.
pub(super) async fn page(State(app): State<Arc<App>>, Subject(id): Subject) -> Answer<Response> {
    let (json, path) = (app.report(&id).await?, app.history.file(&id));
    let turn = app.turn_for(&path).await?;
    blocking(move || {
        let _turn = turn;
        let take = app.history.work(Kind::Take, &id)?;
        let title = Some(app.history.entry(Kind::Piece, &take.piece)?.name);
        let report = Report { title, ..serde_json::from_str(&json)? };
        // Without its sound, the page plays the notes that were heard.
        let sound = report.recording.as_ref().and_then(|_| read_take(&path, &take.entry.file_name).ok());
        send::page(report_page(&report, sound.as_ref(), Some(&take.entry.name))?, Scripts::Only(&SCRIPTS))
    })
    .await
}
