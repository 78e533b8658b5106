//! What a back end stores, and lists to the front end.

use serde::{Deserialize, Serialize};

use super::id::Id;
use super::outline::Outline;
use super::task::Task;
use crate::base::text::tidy_name;
use crate::base::{Error, ErrorKind};
use crate::render::words::file_name;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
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

    /// The largest file that is kept. The readers have tighter limits of their own for all but recordings.
    pub fn max_bytes(self) -> u64 {
        match self {
            Self::Piece | Self::Take => 2 << 30,
            Self::Class => 16 << 30,
        }
    }
}

/// A file that is kept.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct StoredFile {
    pub id: Id,
    /// What the user calls it.
    pub name: String,
    pub file_name: String,
    /// Milliseconds since 1970.
    pub time: i64,
}

impl StoredFile {
    /// What its file is saved as: its name, with the file's ending. A piece is named by its title, and
    /// its file keeps the name that it came with.
    pub fn download_name(&self, kind: Kind) -> String {
        let ending = self.file_name.strip_prefix(&Names::of(&self.file_name).name).unwrap_or_default();
        let name = self.name.replace(['/', '\\'], "-");
        match kind {
            Kind::Piece => self.file_name.clone(),
            _ if name.to_lowercase().ends_with(&ending.to_lowercase()) => name,
            _ => name + ending,
        }
    }
}

/// A take or a class: playing that is graded against a piece.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Work {
    #[serde(flatten)]
    pub stored: StoredFile,
    pub piece: Id,
    pub task: Task,
}

/// All that is stored about an original, but for its results. It is kept as JSON, so a new field needs a default.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub kind: Kind,
    #[serde(flatten)]
    pub stored: StoredFile,
    /// The one that it is of, unless it is a piece itself.
    pub piece: Option<Id>,
    #[serde(default)]
    pub task: Task,
    /// The sender's own name for it, so that a second try adds nothing.
    pub key: Option<String>,
    /// Whether the record was lost, and this one was worked out from the file.
    #[serde(default)]
    pub is_guessed: bool,
}

impl Record {
    /// With no task and no key.
    pub fn new(kind: Kind, stored: StoredFile, piece: Option<Id>) -> Self {
        Self { kind, stored, piece, task: Task::default(), key: None, is_guessed: false }
    }

    /// Whether it is of a piece, as all but a piece must be.
    pub(crate) fn has_fitting_piece(&self) -> bool {
        self.piece.is_some() == (self.kind != Kind::Piece)
    }

    /// With names that are as safe to show as those that are sent.
    pub(crate) fn tidied(self) -> Self {
        let Names { file_name, name } = Names::of(&self.stored.file_name);
        let name = tidy_name(&self.stored.name).unwrap_or(name);
        Self { stored: StoredFile { name, file_name, ..self.stored }, ..self }
    }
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

/// A new name, a corrected time, or both.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(extend("required" = [])))]
pub struct Rename {
    name: Option<String>,
    /// Milliseconds since 1970.
    time: Option<i64>,
}

impl Rename {
    /// A time later today becomes `now`, so that a page may offer a day with no hour.
    ///
    /// # Errors
    /// If it changes nothing, the name is blank, or the time is before 1970 or over a day ahead.
    pub fn apply(&self, stored: StoredFile, now: i64) -> Result<StoredFile, Error> {
        const DAY: i64 = 24 * 60 * 60 * 1000;
        let invalid = |cause, next_step| Error::new(ErrorKind::Invalid, cause, next_step);
        let name = match (&self.name, self.time) {
            (None, None) => Err(invalid("there is nothing to change", "give a `name` or a `time`")),
            (None, Some(_)) => Ok(stored.name),
            (Some(name), _) => {
                tidy_name(name).ok_or_else(|| invalid("the name is blank", "give it a word or two"))
            }
        }?;
        let time = match self.time {
            None => stored.time,
            Some(..0) => return Err(invalid("that time is before 1970", "check the year")),
            Some(time) if time - DAY > now => {
                return Err(invalid("that time is in the future", "check the date"));
            }
            Some(time) => time.min(now),
        };
        Ok(StoredFile { name, time, ..stored })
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
