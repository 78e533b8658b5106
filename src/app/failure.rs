//! How a failure is told to the front end, and what it means for the file that met it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;

use crate::base::{Error, ErrorKind, Remedy};
use crate::render::remedies;

/// An error as the front end gets it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Failure {
    /// The file, the cause and the next step, in words that name no flag.
    #[serde(rename = "error")]
    pub message: String,
    /// Null for a take's stored failure, of which only the words are kept.
    code: Option<ErrorKind>,
    /// The next step as data, where a screen may have a better way to put it.
    remedy: Option<Remedy>,
}

impl Failure {
    /// From the `message` that this release or an earlier one stored.
    pub fn stored(message: &str) -> Self {
        Self { message: remedies::stored(message).to_owned(), code: None, remedy: None }
    }
}

impl From<&Error> for Failure {
    fn from(error: &Error) -> Self {
        Self { message: remedies::error(error), code: Some(error.kind()), remedy: error.remedy().cloned() }
    }
}

/// Whether the same file would fail again, whatever the state of the device. Only such a failure is
/// stored as a take's result.
pub fn is_about_the_file(error: &Error) -> bool {
    !matches!(error.kind(), ErrorKind::Io | ErrorKind::Stopped)
}

/// Runs `work` on a file, and makes a panic that file's error, so that it harms no other work.
///
/// # Errors
/// If `work` fails or panics.
pub fn catching_panics<T>(file_name: &str, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(fault_in(file_name)))
}

/// The error of a request whose JSON is not what it should be.
pub fn unreadable_request(cause: &dyn std::fmt::Display) -> Error {
    Error::new(ErrorKind::Invalid, format!("cannot read the JSON ({cause})"), "see docs/app.md")
}

/// The error of a file that made notegrade panic.
pub fn fault_in(file_name: &str) -> Error {
    let cause = "notegrade met a fault of its own in this file";
    let next_step = "save it again in another format, and please report the fault";
    Error::new(ErrorKind::Internal, cause, next_step).in_file(file_name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_its_files_error_and_a_failing_disk_is_not() {
        let error = catching_panics::<()>("a.mid", || panic!("a fault")).unwrap_err();
        assert_eq!((error.kind(), error.file()), (ErrorKind::Internal, Some("a.mid")));
        assert!(is_about_the_file(&error));
        assert!(!is_about_the_file(&Error::new(ErrorKind::Io, "the disk failed", "try again")));
    }
}
