//! Who may ask, and what a browser may do with the answer.
//!
//! Any web page can send requests to the loopback address, and so can any other user of the
//! computer. The token keeps both out. Checking `Host` also defeats a foreign name that is made to
//! point here.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::Json;
use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::error::{ApiError, ApiResult};
use crate::app::assets;
use crate::history::random_hex;

const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub(super) struct Guard {
    port: u16,
    token: String,
    /// Stands for the token where other users could read it, and is exchanged for it once.
    pass: String,
    is_pass_used: AtomicBool,
}

/// The policy of a report or a class page, which holds its own styles, pictures, sound and scripts.
pub(super) fn page_policy(nonce: &str) -> String {
    format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; img-src data:; \
         media-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
    )
}

/// Takes as long wherever the first difference is.
fn is_same_secret(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).fold(0, |sum, (a, b)| std::hint::black_box(sum | (a ^ b))) == 0
}

impl Guard {
    pub fn new(port: u16) -> io::Result<Self> {
        Ok(Self { port, token: random_hex()?, pass: random_hex()?, is_pass_used: AtomicBool::new(false) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    /// An address that lets one browser in.
    #[cfg(feature = "cli")]
    pub fn invitation(&self) -> String {
        format!("http://127.0.0.1:{}/?pass={}", self.port, self.pass)
    }

    fn redeem(&self, request: &Request) -> Option<Response> {
        let is_pass = request.uri().path() == "/api/token"
            && is_same_secret(bearer(request.headers())?.as_bytes(), self.pass.as_bytes());
        let is_first = is_pass && !self.is_pass_used.swap(true, Ordering::SeqCst);
        is_first.then(|| Json(serde_json::json!({ "token": self.token })).into_response())
    }

    fn is_own_host(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port == self.port.to_string()
    }

    fn check_sender(&self, request: &Request) -> ApiResult<()> {
        let all = |name| request.headers().get_all(name).iter().map(|value| value.to_str().unwrap_or(""));
        let is_for_us = request.headers().contains_key(header::HOST)
            && all(header::HOST).all(|host| self.is_own_host(host))
            && request.uri().authority().is_none_or(|host| self.is_own_host(host.as_str()));
        let is_from_us = all(header::ORIGIN)
            .all(|origin| origin.strip_prefix("http://").is_some_and(|host| self.is_own_host(host)));
        if is_for_us && is_from_us {
            return Ok(());
        }
        let cause = "this request is from another site, or for one";
        Err(ApiError::new(StatusCode::FORBIDDEN, cause, "open the address that `notegrade serve` printed"))
    }

    fn check_token(&self, request: &Request) -> ApiResult<()> {
        // A frame or a download cannot send a header, so their addresses hold the token.
        let given = match request.uri().path().strip_prefix("/view/") {
            Some(path) => path.split('/').next(),
            None => bearer(request.headers()),
        };
        if given.is_some_and(|given| is_same_secret(given.as_bytes(), self.token.as_bytes())) {
            return Ok(());
        }
        let cause = "the token is missing, or is from an earlier start";
        Err(ApiError::new(StatusCode::UNAUTHORIZED, cause, "open the address that `notegrade serve` printed"))
    }
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(token.trim())
}

/// Only the app's own files, which hold no data, need no token.
async fn answer(guard: &Guard, request: Request, next: Next) -> ApiResult<Response> {
    guard.check_sender(&request)?;
    if let Some(token) = guard.redeem(&request) {
        return Ok(token);
    }
    if assets::find(request.uri().path()).is_none() {
        guard.check_token(&request)?;
    }
    Ok(next.run(request).await)
}

/// Stands before every route.
pub(super) async fn admit(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut response = answer(&guard, request, next).await.into_response();
    if response.status() == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    for (name, value) in HEADERS {
        response
            .headers_mut()
            .entry(HeaderName::from_static(name))
            .or_insert(HeaderValue::from_static(value));
    }
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pass_is_exchanged_for_the_token_once_and_opens_nothing_else() {
        let guard = Guard::new(1).unwrap();
        let request = |address, secret: &str| {
            let request = Request::post(address).header(header::AUTHORIZATION, format!("Bearer {secret}"));
            request.body(axum::body::Body::empty()).unwrap()
        };
        assert!(guard.check_token(&request("/api/pieces", &guard.pass)).is_err());
        assert!(guard.redeem(&request("/api/token", "guess")).is_none());
        assert!(guard.redeem(&request("/api/token", &guard.pass)).is_some());
        assert!(guard.redeem(&request("/api/token", &guard.pass)).is_none());
    }
}
