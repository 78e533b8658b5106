//! An error as the app answers it: a status, and a message that names no flag.

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use crate::base::{Error, ErrorKind};
use crate::history::HistoryError;
use crate::render::remedies;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct ApiError {
    pub status: StatusCode,
    pub message: String,
}

pub(super) type ApiResult<T> = Result<T, ApiError>;

impl ApiError {
    pub fn new(status: StatusCode, cause: &str, next_step: &str) -> Self {
        Self { status, message: Error::new(ErrorKind::Invalid, cause, next_step).to_string() }
    }

    pub fn bad_request(cause: &str, next_step: &str) -> Self {
        Self::new(StatusCode::BAD_REQUEST, cause, next_step)
    }

    /// An error that is in the request itself, and not in a file.
    pub fn in_request(error: Error) -> Self {
        Self { status: StatusCode::BAD_REQUEST, ..error.into() }
    }

    /// A file that was received, and cannot be used.
    pub fn unusable(message: String) -> Self {
        Self { status: StatusCode::UNPROCESSABLE_ENTITY, message }
    }

    pub fn no_such_address() -> Self {
        Self::new(StatusCode::NOT_FOUND, "there is nothing at this address", "check its spelling")
    }
}

impl From<Error> for ApiError {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Io => StatusCode::INTERNAL_SERVER_ERROR,
            ErrorKind::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            _ => StatusCode::UNPROCESSABLE_ENTITY,
        };
        Self { status, message: remedies::error(&error) }
    }
}

impl From<HistoryError> for ApiError {
    fn from(error: HistoryError) -> Self {
        let status = match error {
            HistoryError::Missing(_) => StatusCode::NOT_FOUND,
            HistoryError::Full => StatusCode::INSUFFICIENT_STORAGE,
            HistoryError::Busy => StatusCode::SERVICE_UNAVAILABLE,
            HistoryError::Newer(_) | HistoryError::Foreign | HistoryError::Failed(_) => {
                StatusCode::INTERNAL_SERVER_ERROR
            }
        };
        Self { status, message: remedies::error(&error.into_error()) }
    }
}

impl From<std::io::Error> for ApiError {
    fn from(error: std::io::Error) -> Self {
        HistoryError::from(error).into()
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        (self.status, Json(serde_json::json!({ "error": self.message }))).into_response()
    }
}
