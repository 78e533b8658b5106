//! The way back to a recording's own bytes, which sound better than what is kept for listening.

use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::source::Source;

/// More than this is not worth a second copy in memory.
const MAX_KEPT_BYTES: usize = 32 << 20;

#[derive(Clone)]
pub(super) enum Origin {
    /// With its size and when it was last changed.
    File(PathBuf, (u64, SystemTime)),
    Open(Arc<File>),
    Bytes(Arc<[u8]>),
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let file = path.metadata().ok()?;
    Some((file.len(), file.modified().ok()?))
}

impl Origin {
    pub fn of(source: Source) -> Option<Self> {
        match source {
            Source::File(path) => Some(Self::File(path.to_owned(), stamp(path)?)),
            Source::Open(file) => Some(Self::Open(Arc::clone(file))),
            Source::Bytes(bytes) => (bytes.len() <= MAX_KEPT_BYTES).then(|| Self::Bytes(bytes.into())),
        }
    }

    /// `None` if the file has gone or changed.
    pub fn source(&self) -> Option<Source<'_>> {
        match self {
            Self::File(path, then) => (stamp(path)? == *then).then_some(Source::File(path)),
            Self::Open(file) => Some(Source::Open(file)),
            Self::Bytes(bytes) => Some(Source::Bytes(bytes)),
        }
    }
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path, _) => path.fmt(f),
            Self::Open(file) => file.fmt(f),
            Self::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
        }
    }
}
