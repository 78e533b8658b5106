//! The one error type: which file, what is wrong with it, and what to do next.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::remedy::Remedy;
use super::text::printable;

/// Why something could not be read, graded or written.
///
/// It displays as the file (where there is one), the cause and the next step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    cause: String,
    next_step: String,
    remedy: Option<Remedy>,
}

/// The broad cause of an [`Error`], for programs that react to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not read or write a file.
    Io,
    /// The file is of another kind, such as a picture or a PDF.
    WrongFormat,
    /// The file is of the right kind but damaged beyond repair.
    Malformed,
    /// There are no notes to grade.
    NoNotes,
    /// The input is past one of the documented limits.
    TooLarge,
    /// An option or a value does not fit, such as a part that the piece does not have.
    Invalid,
    /// The caller asked for the work to stop.
    Stopped,
    /// A fault in notegrade itself, which was kept from harming other work.
    Internal,
}

impl Error {
    /// `cause` and `next_step` are lower-case clauses without a full stop. Both may quote a file.
    pub(crate) fn new(kind: ErrorKind, cause: impl AsRef<str>, next_step: impl AsRef<str>) -> Self {
        Self {
            kind,
            file: None,
            cause: printable(cause.as_ref()),
            next_step: printable(next_step.as_ref()),
            remedy: None,
        }
    }

    /// One whose next step depends on the front end.
    pub(crate) fn with_remedy(kind: ErrorKind, cause: impl AsRef<str>, remedy: Remedy) -> Self {
        let error = Self::new(kind, cause, remedy.for_terminal());
        Self { remedy: Some(remedy), ..error }
    }

    /// `None` if the next step holds anywhere.
    #[cfg(feature = "app")]
    pub(crate) fn remedy(&self) -> Option<&Remedy> {
        self.remedy.as_ref()
    }

    /// Names the file that the error is about, unless it has one already.
    pub(crate) fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        let name = printable(&file.as_ref().to_string_lossy());
        self.file = self.file.or(Some(name).filter(|name| !name.is_empty()));
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that it is about, if any.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// What is wrong, without the file's name.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What the user can do about it. It may name the program's flags.
    pub fn next_step(&self) -> &str {
        &self.next_step
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        write!(f, "{}; {}", self.cause, self.next_step)
    }
}

impl std::error::Error for Error {}
