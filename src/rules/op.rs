//! The kinds of note in an alignment.

use serde::{Deserialize, Serialize};

use crate::edit::Edit;

/// What the player did to the reference.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Op {
    /// A correct note.
    Match,
    /// A wrong note.
    Replacement,
    /// A missed note.
    Deletion,
    /// An extra note.
    Insertion,
    /// A note of a passage or a hand that was left out altogether.
    Unplayed,
    /// A note of an attempt that was abandoned and played again. Not graded.
    Retry,
    /// A note of a written ornament, or an optional note left out. Not graded.
    Ornament,
    /// A played note from outside the assigned bars or parts, or one that was set aside. Not graded.
    Unassigned,
}

impl Op {
    /// Whether it counts towards the accuracy.
    pub fn is_graded(self) -> bool {
        self.is_mistake() || matches!(self, Self::Match | Self::Unplayed)
    }

    /// Whether it is a wrong, a missed or an extra note.
    pub fn is_mistake(self) -> bool {
        matches!(self, Self::Replacement | Self::Deletion | Self::Insertion)
    }

    pub(crate) fn of<T>(edit: Edit<T>) -> Self {
        match edit {
            Edit::Match(..) => Self::Match,
            Edit::Replace(..) => Self::Replacement,
            Edit::Delete(_) => Self::Deletion,
            Edit::Insert(_) => Self::Insertion,
        }
    }
}
