//! Bodies other than plain JSON: small ones that come in, and files and pages that go out.

use std::fmt::Display;
use std::path::Path;

use axum::body::{Body, Bytes};
use axum::http::header;
use axum::response::{Html, IntoResponse, Response};
use serde::de::DeserializeOwned;
use tokio::io::AsyncReadExt;

use crate::app::unreadable_request;
use crate::history::random_hex;
use crate::serve::error::{ApiError, ApiResult};
use crate::serve::guard::page_policy;

const MAX_JSON_BYTES: usize = 1 << 16;
pub(super) const CHUNK_BYTES: usize = 1 << 16;

/// A request's JSON, whatever its media type is said to be.
pub(super) async fn read_json<T: DeserializeOwned>(body: Body) -> ApiResult<T> {
    let unreadable = |cause: &dyn Display| ApiError::in_request(unreadable_request(cause));
    let bytes = axum::body::to_bytes(body, MAX_JSON_BYTES).await.map_err(|error| unreadable(&error))?;
    serde_json::from_slice(&bytes).map_err(|error| unreadable(&error))
}

/// A file to be saved under `name`, and never shown.
pub(super) async fn download(path: &Path, name: &str) -> ApiResult<Response> {
    let file = tokio::fs::File::open(path).await?;
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let name: String = name.bytes().map(escape).collect();
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream".to_owned()),
        (header::CONTENT_LENGTH, file.metadata().await?.len().to_string()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename*=UTF-8''{name}")),
    ];
    let chunks = futures_util::stream::try_unfold(file, async |mut file| {
        let mut chunk = Vec::with_capacity(CHUNK_BYTES);
        let count = file.read_buf(&mut chunk).await?;
        Ok::<_, std::io::Error>((count > 0).then(|| (Bytes::from(chunk), file)))
    });
    Ok((headers, Body::from_stream(chunks)).into_response())
}

/// Which of a page's scripts are let run.
pub(super) enum Scripts<'a> {
    Only(&'a [&'a str]),
    /// The page may be an earlier release's, whose scripts this one does not know.
    AsStored,
}

/// A page that holds its own scripts.
pub(super) fn page(mut html: String, scripts: Scripts) -> ApiResult<Response> {
    let nonce = random_hex()?;
    let beginnings = match scripts {
        Scripts::Only(scripts) => scripts,
        Scripts::AsStored => &[""],
    };
    for script in beginnings {
        html = html.replace(&format!("<script>\n{script}"), &format!("<script nonce=\"{nonce}\">\n{script}"));
    }
    Ok(([(header::CONTENT_SECURITY_POLICY, page_policy(&nonce))], Html(html)).into_response())
}
