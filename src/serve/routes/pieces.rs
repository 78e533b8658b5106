//! The routes of pieces.

use std::sync::Arc;

use axum::Json;
use axum::body::Body;
use axum::extract::State;

use super::send;
use crate::app::{
    Added, Drawing, FollowRequest, Following, Guide, Kind, Layout, ListedPiece, Piece, PieceDetails,
    Progress, catching_panics,
};
use crate::serve::error::{ApiError, ApiResult};
use crate::serve::originals::open;
use crate::serve::request::{Parameters, PathId};
use crate::serve::state::AppState;
use crate::serve::upload;

pub(super) async fn list(State(app): State<Arc<AppState>>) -> ApiResult<Json<Vec<ListedPiece>>> {
    app.with_history(|history| history.pieces()).await.map(Json)
}

pub(super) async fn add(
    State(app): State<Arc<AppState>>,
    parameters: Parameters,
    body: Body,
) -> ApiResult<Json<Added>> {
    let mut sent = upload::receive(&app.history, &parameters, body, Kind::Piece.max_bytes()).await?;
    let shared = Arc::clone(&app);
    let added = app.semaphores.notes.run(move || {
        let title =
            catching_panics(&sent.file_name, || Piece::admit(&sent.file_name, open(sent.file.path())?))?;
        sent.name = title.unwrap_or(sent.name);
        Ok(shared.history.add_piece(&sent)?)
    });
    Ok(Json(Added { id: added.await? }))
}

pub(super) async fn describe(
    State(app): State<Arc<AppState>>,
    PathId(id): PathId,
) -> ApiResult<Json<PieceDetails>> {
    let stored = app.with_history(move |history| history.stored(Kind::Piece, &id)).await?;
    let outline = app.with_piece(stored.id.clone(), |piece| Ok(piece.outline())).await?;
    Ok(Json(PieceDetails { stored, outline }))
}

pub(super) async fn score(
    State(app): State<Arc<AppState>>,
    PathId(id): PathId,
    parameters: Parameters,
) -> ApiResult<Json<Drawing>> {
    let layout = Layout {
        is_narrow: parameters.get("width") == Some("narrow"),
        is_first_system_only: parameters.get("lines") == Some("first"),
        spaces: parameters.get("spaces").and_then(|spaces| spaces.parse().ok()),
    };
    app.with_piece(id, move |piece| Ok(piece.score(layout))).await.map(Json)
}

pub(super) async fn guide(
    State(app): State<Arc<AppState>>,
    PathId(id): PathId,
    parameters: Parameters,
) -> ApiResult<Json<Guide>> {
    let task = parameters.task()?;
    app.with_piece(id, move |piece| Ok(piece.guide(&task)?)).await.map(Json)
}

pub(super) async fn follow(
    State(app): State<Arc<AppState>>,
    PathId(id): PathId,
    parameters: Parameters,
    body: Body,
) -> ApiResult<Json<Following>> {
    let (request, task) = (send::read_json::<FollowRequest>(body).await?, parameters.task()?);
    let (played, shared) = (request.check().map_err(ApiError::in_request)?, Arc::clone(&app));
    app.semaphores.live.run(move || Ok(shared.follower(&id, &task)?.follow(&played))).await.map(Json)
}

pub(super) async fn progress(
    State(app): State<Arc<AppState>>,
    PathId(id): PathId,
) -> ApiResult<Json<Progress>> {
    let takes = app.summaries(id.clone()).await?;
    app.with_piece(id, |piece| Ok(piece.progress(takes))).await.map(Json)
}
