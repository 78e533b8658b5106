//! The routes of takes.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};

use super::send::{self, Scripts};
use crate::app::{Added, Kind, StoredReport, Work};
use crate::render::page::SCRIPTS;
use crate::serve::error::ApiResult;
use crate::serve::grading::Which;
use crate::serve::originals::read_take;
use crate::serve::request::{Parameters, PathId};
use crate::serve::semaphores::blocking;
use crate::serve::state::AppState;
use crate::serve::upload;

pub(super) async fn list(
    State(app): State<Arc<AppState>>,
    PathId(piece): PathId,
) -> ApiResult<Json<Vec<Work>>> {
    app.with_history(move |history| history.works(Kind::Take, &piece)).await.map(Json)
}

pub(super) async fn add(
    State(app): State<Arc<AppState>>,
    PathId(piece): PathId,
    parameters: Parameters,
    body: Body,
) -> ApiResult<Json<Added>> {
    let take = upload::receive(&app.history, &parameters, body, Kind::Take.max_bytes()).await?;
    let key = parameters.get("key").map(str::to_owned);
    Ok(Json(Added { id: app.add_take(take, (piece, parameters.task()?), key).await? }))
}

pub(super) async fn describe(State(app): State<Arc<AppState>>, PathId(id): PathId) -> ApiResult<Json<Work>> {
    app.with_history(move |history| history.work(Kind::Take, &id)).await.map(Json)
}

fn json_text(json: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], json).into_response()
}

pub(super) async fn report(
    State(app): State<Arc<AppState>>,
    Extension(which): Extension<Which>,
    PathId(id): PathId,
) -> ApiResult<Response> {
    Ok(json_text(app.report(&id, which).await?.to_string()))
}

pub(super) async fn earlier_report(
    State(app): State<Arc<AppState>>,
    PathId(id): PathId,
) -> ApiResult<Response> {
    Ok(json_text(app.earlier_report(id).await?.unwrap_or_else(|| "null".to_owned())))
}

pub(super) async fn page(
    State(app): State<Arc<AppState>>,
    Extension(which): Extension<Which>,
    PathId(id): PathId,
) -> ApiResult<Response> {
    let (json, path) = (app.report(&id, which).await?, app.history.file(&id));
    let permit = app.permit_for(&path).await?;
    blocking(move || {
        let _permit = permit;
        let take = app.history.work(Kind::Take, &id)?;
        let piece = app.history.stored(Kind::Piece, &take.piece)?;
        let sound = || read_take(&path, &take.stored.file_name).ok();
        let page = StoredReport::read(&json)?.played_at(take.stored.time).page(
            &piece.name,
            &take.stored.name,
            sound,
        )?;
        send::page(page, Scripts::Only(&SCRIPTS))
    })
    .await
}
