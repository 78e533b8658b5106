//! A recording that is decoded where it lies. It is opened anew each time, so that a take holds no file open.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::base::source::{ReadSeek, Source};

#[derive(Clone)]
pub(super) struct OnDisk {
    path: PathBuf,
    #[cfg_attr(not(feature = "render"), allow(dead_code))]
    stamp: Option<Stamp>,
}

/// What shows that a file has changed.
#[derive(Clone, PartialEq)]
struct Stamp {
    size: u64,
    modified: SystemTime,
}

fn stamp(path: &Path) -> Option<Stamp> {
    let file = path.metadata().ok()?;
    Some(Stamp { size: file.len(), modified: file.modified().ok()? })
}

impl OnDisk {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), stamp: stamp(path) }
    }
}

impl Source for OnDisk {
    fn open(&self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(File::open(&self.path)?))
    }

    #[cfg(feature = "render")]
    fn keep(&self) -> Option<std::sync::Arc<dyn Source>> {
        Some(std::sync::Arc::new(self.clone()))
    }

    #[cfg(feature = "render")]
    fn is_unchanged(&self) -> bool {
        self.stamp.is_some() && stamp(&self.path) == self.stamp
    }
}
