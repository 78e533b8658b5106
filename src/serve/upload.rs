//! Receiving a file: straight to the disk, and only up to a limit.

use std::time::Duration;

use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::http::StatusCode;
use futures_util::StreamExt;
use tokio::io::AsyncWriteExt;

use super::error::{ApiError, ApiResult};
use super::request::Parameters;
use crate::app::Names;
use crate::history::{History, Upload};

/// A sender that is silent for so long has gone.
const PATIENCE: Duration = Duration::from_secs(60);

/// A request's body, counted as it comes.
struct Chunks<'a> {
    stream: BodyDataStream,
    file_name: &'a str,
    limit: u64,
    received: u64,
}

fn too_large(file_name: &str, limit: u64) -> ApiError {
    let cause = format!("{file_name}: too large: past the app's limit of {} GiB", limit >> 30);
    ApiError::new(
        StatusCode::PAYLOAD_TOO_LARGE,
        &cause,
        "send a smaller file, or grade it on the command line",
    )
}

impl Chunks<'_> {
    async fn next(&mut self) -> ApiResult<Option<Bytes>> {
        let chunk = tokio::time::timeout(PATIENCE, self.stream.next()).await.ok();
        let chunk = chunk.and_then(|chunk| chunk.transpose().ok()).ok_or_else(|| {
            ApiError::bad_request(&format!("{}: the upload broke off", self.file_name), "send it again")
        })?;
        self.received += chunk.as_ref().map_or(0, |chunk| chunk.len() as u64);
        if self.received > self.limit { Err(too_large(self.file_name, self.limit)) } else { Ok(chunk) }
    }

    async fn write_to(&mut self, path: &std::path::Path) -> ApiResult<()> {
        let mut file = tokio::fs::File::create_new(path).await?;
        while let Some(chunk) = self.next().await? {
            file.write_all(&chunk).await?;
        }
        Ok(file.flush().await?)
    }
}

/// The body as a file that is not yet kept.
pub(super) async fn receive(
    history: &History,
    parameters: &Parameters,
    body: Body,
    limit: u64,
) -> ApiResult<Upload> {
    let (Names { file_name, name }, time) = (parameters.names(), parameters.time()?);
    if body.size_hint().lower() > limit {
        return Err(too_large(&file_name, limit));
    }
    let mut chunks = Chunks { stream: body.into_data_stream(), file_name: &file_name, limit, received: 0 };
    let file = history.incoming()?;
    if let Err(error) = chunks.write_to(file.path()).await {
        drop(file);
        // A sender that is cut off sees a broken connection, and never the reason.
        while error.status.is_server_error() && matches!(chunks.next().await, Ok(Some(_))) {}
        return Err(error);
    }
    Ok(Upload { file, name, file_name, time })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_of_no_stated_length_is_cut_off_at_the_limit_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let (history, _) = History::open(folder.path()).unwrap();
        let endless = futures_util::stream::repeat_with(|| Ok::<_, std::io::Error>(vec![0; 100]));
        let parameters = Parameters::default();
        let received = receive(&history, &parameters, Body::from_stream(endless), 1000);
        let error = tokio::runtime::Runtime::new().unwrap().block_on(received).err().unwrap();
        assert_eq!(error.status, StatusCode::PAYLOAD_TOO_LARGE);
        assert_eq!(std::fs::read_dir(folder.path().join("incoming")).unwrap().count(), 0);
    }
}
