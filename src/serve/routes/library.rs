//! The routes of the library as a whole: its backup, and its state.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use axum::Json;
use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use tokio::sync::mpsc;

use super::send;
use crate::app::backup::Restored;
use crate::serve::error::ApiResult;
use crate::serve::request::Parameters;
use crate::serve::semaphores::blocking;
use crate::serve::state::AppState;
use crate::serve::{notices, upload};

/// Only the disk limits a library.
const MAX_BACKUP_BYTES: u64 = 1 << 40;

/// Writes into a response's body, and waits while the receiver is behind.
struct BodyWriter(Option<mpsc::Sender<io::Result<Bytes>>>);

impl Write for BodyWriter {
    /// It fails only once, as a zip that is dropped tries to finish, and complains aloud if it cannot.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let has_gone = self.0.take_if(|body| body.blocking_send(Ok(Bytes::copy_from_slice(bytes))).is_err());
        if has_gone.is_some() { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// It is sent as it is made. A failure on the way breaks the connection, so that it is not taken for whole.
pub(super) async fn back_up(State(app): State<Arc<AppState>>) -> ApiResult<Response> {
    app.with_history(|history| history.records()).await?;
    let (sender, mut chunks) = mpsc::channel(2);
    let out = BufWriter::with_capacity(send::CHUNK_BYTES, BodyWriter(Some(sender.clone())));
    tokio::spawn(async move {
        if let Err(error) = app.with_history(|history| history.back_up(out)).await {
            let _ = sender.send(Err(io::Error::other(error.failure.message))).await;
        }
    });
    let body = Body::from_stream(futures_util::stream::poll_fn(move |context| chunks.poll_recv(context)));
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream"),
        (header::CONTENT_DISPOSITION, "attachment; filename=library.notegrade"),
    ];
    Ok((headers, body).into_response())
}

pub(super) async fn restore(
    State(app): State<Arc<AppState>>,
    parameters: Parameters,
    body: Body,
) -> ApiResult<Json<Restored>> {
    let backup = upload::receive(&app.history, &parameters, body, MAX_BACKUP_BYTES).await?;
    blocking(move || {
        let restored = app.history.restore(backup.file.path(), &backup.file_name)?;
        app.unkept().clear();
        app.backlog.wake();
        Ok(Json(restored))
    })
    .await
}

pub(super) async fn notices(State(app): State<Arc<AppState>>) -> ApiResult<Json<Vec<String>>> {
    blocking(move || Ok(Json(notices::notices(&app.history, app.loss, &app.strays)?))).await
}
