//! Edits, and the script that they make up.

/// One step from a source to a target. A [`Script`] holds indices, and a cost model sees items.
///
/// These four are all that there will ever be, so a `match` needs no other arm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Edit<T> {
    /// A source item and the equal target item that it is paired with.
    Match(T, T),
    /// A source item and the different target item that takes its place.
    Replace(T, T),
    /// A source item that the target lacks.
    Delete(T),
    /// A target item that the source lacks.
    Insert(T),
}

impl<T> Edit<T> {
    /// The side that is in the source, if any.
    pub fn source(self) -> Option<T> {
        match self {
            Self::Match(item, _) | Self::Replace(item, _) | Self::Delete(item) => Some(item),
            Self::Insert(_) => None,
        }
    }

    /// The side that is in the target, if any.
    pub fn target(self) -> Option<T> {
        match self {
            Self::Match(_, item) | Self::Replace(_, item) | Self::Insert(item) => Some(item),
            Self::Delete(_) => None,
        }
    }

    /// A match or a replacement, as `equal` says.
    pub(super) fn pair(equal: bool, source: T, target: T) -> Self {
        if equal { Self::Match(source, target) } else { Self::Replace(source, target) }
    }
}

/// A cheapest way to turn a source into a target.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Script<C> {
    /// What the edits cost together.
    pub cost: C,
    /// Every index of the source and of the target once, in order, matches included.
    pub edits: Vec<Edit<usize>>,
}
