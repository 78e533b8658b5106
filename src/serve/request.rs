//! What a request's address says: what it is about, and its parameters.

use std::time::{SystemTime, UNIX_EPOCH};

use axum::extract::{FromRequestParts, Query, RawPathParams};
use axum::http::request::Parts;

use super::error::{ApiError, ApiResult};
use crate::app::{Id, Names, Task};
use crate::rules::{parse_bars, parse_tempo, parse_transpose};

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
pub(super) struct Parameters(Vec<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Parameters {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> ApiResult<Self> {
        let unreadable = |_| ApiError::bad_request("cannot read the parameters", "write them as ?name=value");
        Query::try_from_uri(&parts.uri).map(|Query(pairs)| Self(pairs)).map_err(unreadable)
    }
}

impl Parameters {
    fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |pair| pair.0 == name && !pair.1.is_empty()).map(|pair| pair.1.as_str())
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.all(name).next()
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

    /// `parse` fails with what to give instead.
    fn parsed<T>(&self, name: &str, parse: impl Fn(&str) -> Result<T, &'static str>) -> ApiResult<Option<T>> {
        let unreadable = |next_step| ApiError::bad_request(&format!("cannot read `{name}`"), next_step);
        self.get(name).map(parse).transpose().map_err(unreadable)
    }

    /// From parameters that are written as the flags of `grade` are.
    pub fn task(&self) -> ApiResult<Task> {
        let bars = self.all("bars").flat_map(|list| list.split(',')).map(|text| {
            let bars = parse_bars(text)
                .map_err(|next_step| ApiError::bad_request("cannot read `bars`", next_step))?;
            Ok([*bars.start(), *bars.end()])
        });
        let instrument = self.get("instrument").filter(|&name| name != "auto").map(|name| {
            serde_json::from_value(name.into()).map_err(|_| {
                ApiError::bad_request("cannot read `instrument`", "give auto, piano, voice or line")
            })
        });
        Ok(Task {
            bars: bars.collect::<ApiResult<_>>()?,
            parts: self.all("part").map(str::to_owned).collect(),
            instrument: instrument.transpose()?,
            movement: self.parsed("movement", |text| text.parse().map_err(|_| "give its number, from 1"))?,
            tempo: self.parsed("tempo", parse_tempo)?,
            transpose: self.parsed("transpose", parse_transpose)?.unwrap_or_default(),
            count_rests: self
                .parsed("count_rests", |text| text.parse().map_err(|_| "give true or false"))?
                .unwrap_or_default(),
        })
    }
}
