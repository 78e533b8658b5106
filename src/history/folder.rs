//! The files beside the database.

use std::fs::{self, DirBuilder, File};
use std::io;
use std::path::{Path, PathBuf};

use super::random::random_bytes;
use crate::app::Id;

const FILES: &str = "files";
const CLASSES: &str = "classes";
const INCOMING: &str = "incoming";
const LOCK: &str = "lock";

/// Even deleting needs room, for the database's journal. This file holds some back.
const RESERVE: &str = "reserve";
const RESERVE_BYTES: usize = 512 << 10;

pub(super) struct Folder {
    root: PathBuf,
    /// Shared by every running server, so that one knows when it is alone.
    _lock: File,
}

/// A place for a file or a folder that is still being written. Unless it is kept, it is removed.
pub(crate) struct Incoming {
    id: Id,
    path: PathBuf,
}

impl Incoming {
    /// The id that it has if it is kept.
    pub fn id(&self) -> &Id {
        &self.id
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Incoming {
    fn drop(&mut self) {
        // What stays is cleared at a later start.
        let _ = remove(&self.path);
    }
}

/// Recordings of someone at home are nobody else's business.
pub(super) fn create_private(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// A file or a folder, which may have gone already.
fn remove(path: &Path) -> io::Result<()> {
    match if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed,
    }
}

/// Flushes a file, or the names in a folder.
fn flush(path: &Path) -> io::Result<()> {
    if !path.is_dir() {
        return File::options().write(true).open(path)?.sync_all();
    }
    // Windows and some file systems cannot flush a folder, and order its changes themselves.
    let _ = File::open(path).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Clears what stopped servers were receiving. Only names that were given out here are touched.
fn clear_incoming(folder: &Path) -> io::Result<()> {
    let left = fs::read_dir(folder)?.flatten();
    let mut ours = left.filter(|entry| entry.file_name().to_str().and_then(Id::parse).is_some());
    ours.try_for_each(|entry| remove(&entry.path()))
}

impl Folder {
    pub fn open(root: PathBuf) -> io::Result<Self> {
        for name in [FILES, CLASSES, INCOMING] {
            create_private(&root.join(name))?;
        }
        flush(&root)?;
        let lock =
            File::options().read(true).write(true).create(true).truncate(false).open(root.join(LOCK))?;
        if lock.try_lock().is_ok() {
            // Leftovers do no harm, so failing to clear them stops nothing.
            let _ = clear_incoming(&root.join(INCOMING));
            lock.unlock()?;
        }
        // Where there are no locks, no server ever finds itself alone, so none clears another's files.
        let _ = lock.lock_shared();
        Ok(Self { root, _lock: lock })
    }

    /// Holds back as much of the reserve as there is room for.
    pub fn fill_reserve(&self) {
        let path = self.root.join(RESERVE);
        if !path.metadata().is_ok_and(|file| file.len() == RESERVE_BYTES as u64) {
            let _ = fs::write(path, vec![0; RESERVE_BYTES]);
        }
    }

    pub fn spend_reserve(&self) -> io::Result<()> {
        remove(&self.root.join(RESERVE))
    }

    pub fn incoming(&self) -> io::Result<Incoming> {
        let id = Id::new(random_bytes()?);
        Ok(Incoming { path: self.root.join(INCOMING).join(id.as_str()), id })
    }

    pub fn file(&self, id: &Id) -> PathBuf {
        self.root.join(FILES).join(id.as_str())
    }

    pub fn class_results(&self, id: &Id) -> PathBuf {
        self.root.join(CLASSES).join(id.as_str())
    }

    /// Moves a whole file to its place, and returns once it is on the disk.
    pub fn keep_file(&self, file: &Incoming) -> io::Result<()> {
        flush(file.path())?;
        fs::rename(file.path(), self.file(&file.id))?;
        flush(&self.root.join(FILES))
    }

    /// The same for a class's results, unless another server has put them there first.
    pub fn keep_class_results(&self, id: &Id, results: &Incoming) -> io::Result<()> {
        for entry in walkdir::WalkDir::new(results.path()) {
            flush(entry?.path())?;
        }
        let place = self.class_results(id);
        fs::rename(results.path(), &place).or_else(|error| if place.is_dir() { Ok(()) } else { Err(error) })
    }

    pub fn remove(&self, id: &Id) -> io::Result<()> {
        remove(&self.file(id))?;
        remove(&self.class_results(id))
    }
}
