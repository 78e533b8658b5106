//! What pieces, takes and classes have in common: they can be renamed, downloaded and deleted.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use axum::{Extension, Json};

use super::send;
use crate::app::{Kind, Rename, StoredFile};
use crate::serve::error::{ApiError, ApiResult};
use crate::serve::originals;
use crate::serve::request::{PathId, now};
use crate::serve::state::AppState;

pub(super) async fn rename(
    State(app): State<Arc<AppState>>,
    Extension(kind): Extension<Kind>,
    PathId(id): PathId,
    body: Body,
) -> ApiResult<Json<StoredFile>> {
    let change = send::read_json::<Rename>(body).await?;
    let renamed =
        app.with_history(move |history| history.rename(kind, &id, |stored| change.apply(stored, now())));
    renamed.await?.map(Json).map_err(ApiError::in_request)
}

pub(super) async fn delete(
    State(app): State<Arc<AppState>>,
    Extension(kind): Extension<Kind>,
    PathId(id): PathId,
) -> ApiResult<StatusCode> {
    app.forget(&id);
    app.with_history(move |history| history.delete(kind, &id)).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(super) async fn file(
    State(app): State<Arc<AppState>>,
    Extension(kind): Extension<Kind>,
    PathId(id): PathId,
) -> ApiResult<Response> {
    let stored = app.with_history(move |history| history.stored(kind, &id)).await?;
    send::download(&originals::path(&app.history, &stored)?, &stored.download_name(kind)).await
}
