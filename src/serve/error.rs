//! An error as the app answers it: a status, and the failure as its body.

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use crate::app::Failure;
use crate::base::{Error, ErrorKind};
use crate::history::HistoryError;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct ApiError {
    pub status: StatusCode,
    pub failure: Failure,
}

pub(super) type ApiResult<T> = Result<T, ApiError>;

impl ApiError {
    pub fn new(status: StatusCode, cause: &str, next_step: &str) -> Self {
        Self { status, failure: Failure::from(&Error::new(ErrorKind::Invalid, cause, next_step)) }
    }

    pub fn bad_request(cause: &str, next_step: &str) -> Self {
        Self::new(StatusCode::BAD_REQUEST, cause, next_step)
    }

    /// An error that is in the request itself, and not in a file.
    pub fn in_request(error: Error) -> Self {
        Self { status: StatusCode::BAD_REQUEST, ..error.into() }
    }

    /// A take that was kept, and could not be graded.
    pub fn unusable(message: String) -> Self {
        Self { status: StatusCode::UNPROCESSABLE_ENTITY, failure: Failure::stored(&message) }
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
        Self { status, failure: Failure::from(&error) }
    }
}

impl From<HistoryError> for ApiError {
    fn from(error: HistoryError) -> Self {
        let status = match error {
            HistoryError::Backup(error) => return error.into(),
            HistoryError::Missing(_) => StatusCode::NOT_FOUND,
            HistoryError::Full => StatusCode::INSUFFICIENT_STORAGE,
            HistoryError::Busy => StatusCode::SERVICE_UNAVAILABLE,
            HistoryError::Newer(_)
            | HistoryError::Foreign
            | HistoryError::Damaged
            | HistoryError::Failed(_) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { status, failure: Failure::from(&error.into_error()) }
    }
}

impl From<std::io::Error> for ApiError {
    fn from(error: std::io::Error) -> Self {
        HistoryError::from(error).into()
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        (self.status, Json(self.failure)).into_response()
    }
}
