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
use serde::Serialize;
use serde_json::{Value, json};

use super::send::{self, Scripts};
use crate::batch::Submissions;
use crate::grade::Grader;
use crate::history::{Kind, Work};
use crate::serve::app::App;
use crate::serve::classes::Standing;
use crate::serve::lanes::{blocking, caught};
use crate::serve::refusal::{Answer, Refusal};
use crate::serve::request::{Parameters, Subject};
use crate::serve::upload;

#[derive(Serialize)]
pub(super) struct Described {
    #[serde(flatten)]
    class: Work,
    #[serde(flatten)]
    standing: Standing,
}

pub(super) async fn list(State(app): State<Arc<App>>, Subject(piece): Subject) -> Answer<Json<Vec<Work>>> {
    app.stored(move |history| history.works(Kind::Class, &piece)).await.map(Json)
}

pub(super) async fn add(
    State(app): State<Arc<App>>,
    Subject(piece): Subject,
    parameters: Parameters,
    body: Body,
) -> Answer<Json<Value>> {
    let zip = upload::receive(&app.history, &parameters, body, upload::limit(Kind::Class)).await?;
    let (shared, task) = (Arc::clone(&app), parameters.task()?);
    let added = app.with_piece(piece.clone(), move |reference| {
        Grader::new(reference, &task.options())?;
        caught(&zip.file_name, || Submissions::in_zip(zip.file.path(), &zip.file_name))?;
        let id = shared.history.add_work(Kind::Class, &zip, (&piece, &task), parameters.get("key"))?;
        Ok(shared.history.work(Kind::Class, &id)?)
    });
    let class = added.await?;
    standing(&app, &class);
    Ok(Json(json!({ "id": class.entry.id })))
}

/// Has the class graded if it is not, as after a restart.
fn standing(app: &Arc<App>, class: &Work) -> Standing {
    if app.history.class_results(&class.entry.id).is_some() {
        return Standing::graded();
    }
    let (waiting, working, work) = (Arc::clone(app), Arc::clone(app), class.clone());
    let grade = move || working.classes.grade(&working.history, &work, &*working.reference(&work.piece)?);
    app.classes.watch(&class.entry.id, async move { waiting.lanes.classes.run(grade).await })
}

pub(super) async fn describe(State(app): State<Arc<App>>, Subject(id): Subject) -> Answer<Json<Described>> {
    let class = app.stored(move |history| history.work(Kind::Class, &id)).await?;
    Ok(Json(Described { standing: standing(&app, &class), class }))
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
    State(app): State<Arc<App>>,
    Subject(id): Subject,
    address: Result<extract::Path<HashMap<String, String>>, PathRejection>,
) -> Answer<Response> {
    let name = address.ok().and_then(|mut address| address.remove("name")).unwrap_or_default();
    let (class, path) = blocking(move || {
        let class = app.history.entry(Kind::Class, &id)?;
        let folder = app.history.class_results(&id).ok_or_else(|| {
            Refusal::new(StatusCode::CONFLICT, "the class is not graded yet", "wait until it is")
        })?;
        Ok((class, find_result(&folder, &name).ok_or_else(Refusal::no_such_address)?))
    })
    .await?;
    match path.file_name().unwrap_or_default().to_string_lossy() {
        name if name.ends_with(".html") => {
            send::page(tokio::fs::read_to_string(&path).await?, Scripts::AsStored)
        }
        name => send::download(&path, &format!("{} {name}", class.name)).await,
    }
}
