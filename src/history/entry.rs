//! The things that the history holds.

use rusqlite::Row;
use serde::Serialize;

use super::id::Id;
use super::task::Task;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Piece,
    Take,
    Class,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Piece, Self::Take, Self::Class];

    pub fn noun(self) -> &'static str {
        match self {
            Self::Piece => "piece",
            Self::Take => "take",
            Self::Class => "class",
        }
    }

    /// Also the name of its table.
    pub fn plural(self) -> &'static str {
        match self {
            Self::Piece => "pieces",
            Self::Take => "takes",
            Self::Class => "classes",
        }
    }
}

/// A file that is kept.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Entry {
    pub id: Id,
    /// What the user calls it.
    pub name: String,
    pub file_name: String,
    /// Milliseconds since 1970.
    pub time: i64,
}

/// A take or a class: playing that is graded against a piece.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Work {
    #[serde(flatten)]
    pub entry: Entry,
    pub piece: Id,
    pub task: Task,
}

impl Entry {
    pub(super) fn of(row: &Row) -> rusqlite::Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            name: row.get("name")?,
            file_name: row.get("file_name")?,
            time: row.get("time")?,
        })
    }
}

impl Work {
    pub(super) fn of(row: &Row) -> rusqlite::Result<Self> {
        Ok(Self { entry: Entry::of(row)?, piece: row.get("piece")?, task: row.get("task")? })
    }
}
