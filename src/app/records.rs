//! What a back end stores, and lists to the front end.

use serde::{Deserialize, Serialize};

use super::id::Id;
use super::outline::Outline;
use super::task::Task;
use crate::base::text::tidy_name;
use crate::base::{Error, ErrorKind};
use crate::render::words::file_name;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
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

    /// Also the name of the place where a back end keeps them.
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
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct StoredFile {
    pub id: Id,
    /// What the user calls it.
    pub name: String,
    pub file_name: String,
    /// Milliseconds since 1970.
    pub time: i64,
}

/// A take or a class: playing that is graded against a piece.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Work {
    #[serde(flatten)]
    pub stored: StoredFile,
    pub piece: Id,
    pub task: Task,
}

/// A take's report or its summary in JSON, or else the reason why it has none.
pub type StoredResult = Result<String, String>;

/// A piece in the list of them.
#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ListedPiece {
    #[serde(flatten)]
    pub stored: StoredFile,
    pub takes: u32,
    /// When the last of them was played.
    pub played: Option<i64>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct PieceDetails {
    #[serde(flatten)]
    pub stored: StoredFile,
    #[serde(flatten)]
    pub outline: Outline,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ClassDetails {
    #[serde(flatten)]
    pub class: Work,
    #[serde(flatten)]
    pub status: ClassStatus,
}

/// How far the grading of a class is.
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ClassStatus {
    pub is_graded: bool,
    pub done: usize,
    /// Zero until its grading starts.
    pub total: usize,
    pub error: Option<String>,
    /// Once it is graded, the students' pages among its results, in the gradebook's order.
    pub reports: Vec<String>,
}

/// The answer to a file that is now kept.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Added {
    pub id: Id,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Rename {
    name: String,
}

impl Rename {
    /// # Errors
    /// If it is blank.
    pub fn name(&self) -> Result<String, Error> {
        tidy_name(&self.name)
            .ok_or_else(|| Error::new(ErrorKind::Invalid, "the name is blank", "give it a word or two"))
    }
}

/// What a file is called when it is added.
pub struct Names {
    /// Without any folders. It is only ever shown.
    pub file_name: String,
    /// The same without its ending.
    pub name: String,
}

impl Names {
    pub fn of(sent_as: &str) -> Self {
        let file_name = tidy_name(file_name(sent_as)).unwrap_or_else(|| "untitled".to_owned());
        let stem = file_name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty());
        Self { name: stem.unwrap_or(&file_name).to_owned(), file_name }
    }
}
