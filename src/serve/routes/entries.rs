//! What pieces, takes and classes have in common: they can be renamed, downloaded and deleted.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use axum::{Extension, Json};
use serde::Deserialize;

use super::send;
use crate::base::text::tidy_name;
use crate::history::{Entry, Kind};
use crate::serve::app::App;
use crate::serve::refusal::{Answer, Refusal};
use crate::serve::request::Subject;

#[derive(Deserialize)]
struct Change {
    name: String,
}

pub(super) async fn rename(
    State(app): State<Arc<App>>,
    Extension(kind): Extension<Kind>,
    Subject(id): Subject,
    body: Body,
) -> Answer<Json<Entry>> {
    let name = tidy_name(&send::read_json::<Change>(body).await?.name);
    let name = name.ok_or_else(|| Refusal::bad_request("the name is blank", "give it a word or two"))?;
    let renamed =
        app.stored(move |history| history.rename(kind, &id, &name).and_then(|()| history.entry(kind, &id)));
    renamed.await.map(Json)
}

pub(super) async fn delete(
    State(app): State<Arc<App>>,
    Extension(kind): Extension<Kind>,
    Subject(id): Subject,
) -> Answer<StatusCode> {
    app.forget(&id);
    app.stored(move |history| history.delete(kind, &id)).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(super) async fn file(
    State(app): State<Arc<App>>,
    Extension(kind): Extension<Kind>,
    Subject(id): Subject,
) -> Answer<Response> {
    let entry = app.stored(move |history| history.entry(kind, &id)).await?;
    send::download(&app.history.file(&entry.id), &entry.file_name).await
}
