//! Why the history could not do something.

use std::io;

use rusqlite::ErrorCode;

use crate::app::Kind;
use crate::base::{Error, ErrorKind, Remedy};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum HistoryError {
    Missing(Kind),
    Full,
    /// The schema's version, which is past this program's.
    Newer(u32),
    /// The database is another program's, or none at all.
    Foreign,
    Damaged,
    Busy,
    /// A backup could not be made or used.
    Backup(Error),
    Failed(String),
}

impl From<Error> for HistoryError {
    fn from(error: Error) -> Self {
        Self::Backup(error)
    }
}

impl From<io::Error> for HistoryError {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        match error.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => Self::Full,
            _ => Self::Failed(error.to_string()),
        }
    }
}

impl From<rusqlite::Error> for HistoryError {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::Error::{
            FromSqlConversionFailure, IntegralValueOutOfRange, InvalidColumnName, InvalidColumnType,
            Utf8Error,
        };
        let is_bad_row = matches!(
            error,
            FromSqlConversionFailure(..)
                | IntegralValueOutOfRange(..)
                | InvalidColumnName(_)
                | InvalidColumnType(..)
                | Utf8Error(..)
        );
        let has_gone = error.sqlite_extended_error_code() == Some(rusqlite::ffi::SQLITE_READONLY_DBMOVED);
        match error.sqlite_error_code() {
            _ if is_bad_row || has_gone => Self::Damaged,
            Some(ErrorCode::NotADatabase | ErrorCode::DatabaseCorrupt) => Self::Damaged,
            Some(ErrorCode::DiskFull) => Self::Full,
            Some(ErrorCode::DatabaseBusy) => Self::Busy,
            _ => Self::Failed(error.to_string()),
        }
    }
}

impl HistoryError {
    pub fn into_error(self) -> Error {
        let (kind, cause, next_step) = match self {
            Self::Missing(kind) => {
                (ErrorKind::Invalid, format!("there is no such {}", kind.noun()), "it may have been deleted")
            }
            Self::Full => (
                ErrorKind::Io,
                "the disk is full, so this was not saved".to_owned(),
                "free some space and try again",
            ),
            Self::Newer(version) => {
                let cause = format!(
                    "this history is from a newer notegrade (schema {version}), and was left as it is"
                );
                return Error::with_remedy(ErrorKind::WrongFormat, cause, Remedy::UpdateProgram);
            }
            Self::Foreign => {
                let cause = "the database here is not a notegrade history, and was left as it is";
                return Error::with_remedy(ErrorKind::WrongFormat, cause, Remedy::RestoreHistory);
            }
            Self::Backup(error) => return error,
            Self::Damaged => (
                ErrorKind::Io,
                "the history's database is damaged or gone, though the original files are kept apart from it"
                    .to_owned(),
                "stop every notegrade that uses this folder, and the next to start rebuilds the library",
            ),
            Self::Busy => (
                ErrorKind::Io,
                "another program is holding the history".to_owned(),
                "close that program and try again",
            ),
            Self::Failed(cause) => (
                ErrorKind::Io,
                format!("cannot use the history ({cause})"),
                "check that its folder can be written to and that the disk has room",
            ),
        };
        Error::new(kind, cause, next_step)
    }
}
