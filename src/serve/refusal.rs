//! An error as the app answers it: a status, and the message that the command line would give.

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use crate::base::{Error, ErrorKind};
use crate::history::Fault;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

pub(super) type Answer<T> = Result<T, Refusal>;

impl Refusal {
    pub fn new(status: StatusCode, cause: &str, next_step: &str) -> Self {
        Self { status, message: Error::new(ErrorKind::Invalid, cause, next_step).to_string() }
    }

    pub fn bad_request(cause: &str, next_step: &str) -> Self {
        Self::new(StatusCode::BAD_REQUEST, cause, next_step)
    }

    /// A file that was received, and cannot be used.
    pub fn unusable(message: String) -> Self {
        Self { status: StatusCode::UNPROCESSABLE_ENTITY, message }
    }

    pub fn no_such_address() -> Self {
        Self::new(StatusCode::NOT_FOUND, "there is nothing at this address", "check its spelling")
    }

    /// Whether the same file would be refused again, whatever the state of the disk.
    pub fn is_about_the_file(&self) -> bool {
        [StatusCode::UNPROCESSABLE_ENTITY, StatusCode::PAYLOAD_TOO_LARGE].contains(&self.status)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Io => StatusCode::INTERNAL_SERVER_ERROR,
            ErrorKind::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            _ => StatusCode::UNPROCESSABLE_ENTITY,
        };
        Self { status, message: error.to_string() }
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        let status = match fault {
            Fault::Missing(_) => StatusCode::NOT_FOUND,
            Fault::Full => StatusCode::INSUFFICIENT_STORAGE,
            Fault::Busy => StatusCode::SERVICE_UNAVAILABLE,
            Fault::Newer(_) | Fault::Foreign | Fault::Failed(_) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { status, message: fault.into_error().to_string() }
    }
}

impl From<std::io::Error> for Refusal {
    fn from(error: std::io::Error) -> Self {
        Fault::from(error).into()
    }
}

/// Of a stored report, since what is sent is refused where it is read.
impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        let cause = format!("cannot read the stored report ({error})");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, &cause, "download the take and add it again")
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.status, Json(serde_json::json!({ "error": self.message }))).into_response()
    }
}
