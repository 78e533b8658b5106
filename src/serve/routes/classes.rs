//! The routes of classes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use axum::Json;
use axum::body::Body;
use axum::extract::rejection::PathRejection;
use axum::extract::{self, State};
use axum::http::StatusCode;
use axum::response::Response;

use super::send::{self, Scripts};
use crate::app::class::results::report_path;
use crate::app::{Added, ClassDetails, ClassStatus, Kind, Work, catching_panics};
use crate::batch::{Submissions, listed_reports};
use crate::serve::error::{ApiError, ApiResult};
use crate::serve::request::{Parameters, PathId};
use crate::serve::semaphores::blocking;
use crate::serve::state::AppState;
use crate::serve::upload;

pub(super) async fn list(
    State(app): State<Arc<AppState>>,
    PathId(piece): PathId,
) -> ApiResult<Json<Vec<Work>>> {
    app.with_history(move |history| history.works(Kind::Class, &piece)).await.map(Json)
}

pub(super) async fn add(
    State(app): State<Arc<AppState>>,
    PathId(piece): PathId,
    parameters: Parameters,
    body: Body,
) -> ApiResult<Json<Added>> {
    let zip = upload::receive(&app.history, &parameters, body, Kind::Class.max_bytes()).await?;
    let (shared, task) = (Arc::clone(&app), parameters.task()?);
    let added = app.with_piece(piece.clone(), move |music| {
        music.check(&task)?;
        catching_panics(&zip.file_name, || Submissions::in_zip(zip.file.path(), &zip.file_name))?;
        let id = shared.history.add_work(Kind::Class, &zip, (&piece, &task), parameters.get("key"))?;
        Ok(shared.history.work(Kind::Class, &id)?)
    });
    let class = added.await?;
    status(&app, &class);
    Ok(Json(Added { id: class.stored.id }))
}

/// Has the class graded if it is not, as after a restart.
fn status(app: &Arc<AppState>, class: &Work) -> ClassStatus {
    if let Some(folder) = app.history.class_results(&class.stored.id) {
        let reports = listed_reports(&folder).iter().map(|name| report_path(name)).collect();
        return ClassStatus { is_graded: true, reports, ..ClassStatus::default() };
    }
    let (waiting, working, work) = (Arc::clone(app), Arc::clone(app), class.clone());
    let grade = move || working.classes.grade(&working.history, &work, &*working.piece(&work.piece)?);
    app.classes.watch(&class.stored.id, async move { waiting.semaphores.classes.run(grade).await })
}

pub(super) async fn describe(
    State(app): State<Arc<AppState>>,
    PathId(id): PathId,
) -> ApiResult<Json<ClassDetails>> {
    let class = app.with_history(move |history| history.work(Kind::Class, &id)).await?;
    Ok(Json(ClassDetails { status: status(&app, &class), class }))
}

/// The file that is called `name`, among those that there are. The name itself is never used as a path.
fn find_result(folder: &Path, name: &str) -> Option<PathBuf> {
    let files =
        walkdir::WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let is_named =
        |path: &PathBuf| path.strip_prefix(folder).is_ok_and(|inner| inner.iter().eq(name.split('/')));
    files.map(walkdir::DirEntry::into_path).find(is_named)
}

/// One of the files that `batch --out` writes.
pub(super) async fn result(
    State(app): State<Arc<AppState>>,
    PathId(id): PathId,
    address: Result<extract::Path<HashMap<String, String>>, PathRejection>,
) -> ApiResult<Response> {
    let name = address.ok().and_then(|mut address| address.remove("name")).unwrap_or_default();
    let (class, path) = blocking(move || {
        let class = app.history.stored(Kind::Class, &id)?;
        let folder = app.history.class_results(&id).ok_or_else(|| {
            ApiError::new(StatusCode::CONFLICT, "the class is not graded yet", "wait until it is")
        })?;
        Ok((class, find_result(&folder, &name).ok_or_else(ApiError::no_such_address)?))
    })
    .await?;
    match path.file_name().unwrap_or_default().to_string_lossy() {
        name if name.ends_with(".html") => {
            send::page(tokio::fs::read_to_string(&path).await?, Scripts::AsStored)
        }
        name => send::download(&path, &format!("{} {name}", class.name)).await,
    }
}
