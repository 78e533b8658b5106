//! What a request's address says: what it is about, and its parameters.

use std::time::{SystemTime, UNIX_EPOCH};

use axum::extract::{FromRequestParts, Query, RawPathParams};
use axum::http::request::Parts;

use super::error::{ApiError, ApiResult};
use crate::app::{self, Id, Names, Task};

/// Milliseconds since 1970.
pub(super) fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64)
}

/// The `{id}` of a route.
pub(super) struct PathId(pub Id);

impl<S: Send + Sync> FromRequestParts<S> for PathId {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> ApiResult<Self> {
        let params = RawPathParams::from_request_parts(parts, state).await.ok();
        let id = params.and_then(|params| Id::parse(params.iter().find(|param| param.0 == "id")?.1));
        id.map(Self).ok_or_else(ApiError::no_such_address)
    }
}

/// What follows the question mark.
#[derive(Default)]
pub(super) struct Parameters(app::Parameters);

impl<S: Sync> FromRequestParts<S> for Parameters {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> ApiResult<Self> {
        let unreadable = |_| ApiError::bad_request("cannot read the parameters", "write them as ?name=value");
        Query::try_from_uri(&parts.uri).map(|Query(pairs)| Self(app::Parameters(pairs))).map_err(unreadable)
    }
}

impl Parameters {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name)
    }

    /// Those of the file that is sent.
    pub fn names(&self) -> Names {
        Names::of(self.get("name").unwrap_or_default())
    }

    /// When the file was made, in milliseconds since 1970: as it is said, but no later than now.
    pub fn time(&self) -> ApiResult<i64> {
        let now = now();
        let unreadable = |_| ApiError::bad_request("cannot read `time`", "give milliseconds since 1970");
        Ok(self.get("time").map_or(Ok(now), str::parse).map_err(unreadable)?.clamp(0, now))
    }

    pub fn task(&self) -> ApiResult<Task> {
        self.0.task().map_err(ApiError::in_request)
    }
}
