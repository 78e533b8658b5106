//! The files beside the database.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::random::random_bytes;
use crate::app::{Id, Record};

pub(super) const FILES: &str = "files";
const LABELS: &str = "labels";
const CLASSES: &str = "classes";
const INCOMING: &str = "incoming";
const LOCK: &str = "lock";

/// An empty file in `incoming`, named by an id and this, says that the original of that id has been put in
/// its place and is not yet acknowledged.
const UNFINISHED: &str = ".unfinished";

/// Even deleting needs room, for the database's journal. This file holds some back.
const RESERVE: &str = "reserve";
const RESERVE_BYTES: u64 = 512 << 10;
/// The journal has each page that is erased, the one that is moved there, and those that point to them.
const JOURNAL_BYTES_PER_BYTE: u64 = 3;

pub(super) struct Folder {
    root: PathBuf,
    /// Shared by every running server, so that one knows when it is alone.
    lock: File,
}

/// Whether other servers use the folder.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Others {
    /// Any that start wait until the folder is shared.
    None,
    Running,
    /// The file system has no locks.
    Unknown,
}

/// A place for a file or a folder that is still being written. Unless it is kept, it is removed.
pub(crate) struct Incoming {
    id: Id,
    path: PathBuf,
}

impl Incoming {
    /// A new one, for it to have if it is kept.
    pub fn id(&self) -> &Id {
        &self.id
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Returns once all that was written there is on the disk.
    pub(super) fn flush(&self) -> io::Result<()> {
        walkdir::WalkDir::new(&self.path).into_iter().try_for_each(|entry| flush(entry?.path()))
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

impl Folder {
    /// Until [`share`](Self::share) is called, it keeps other servers from starting if there are none.
    pub fn open(root: PathBuf) -> io::Result<(Self, Others)> {
        for name in [FILES, CLASSES, INCOMING] {
            create_private(&root.join(name))?;
        }
        flush(&root)?;
        let lock =
            File::options().read(true).write(true).create(true).truncate(false).open(root.join(LOCK))?;
        let others = match lock.try_lock() {
            Ok(()) => Others::None,
            Err(TryLockError::WouldBlock) => lock.lock_shared().map(|()| Others::Running)?,
            Err(TryLockError::Error(_)) => Others::Unknown,
        };
        Ok((Self { root, lock }, others))
    }

    pub fn share(&self) -> io::Result<()> {
        self.lock.unlock()?;
        self.lock.lock_shared()
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The ids that name something in a folder, before this ending. Only names that were given out here count.
    fn ids(&self, folder: &str, ending: &str) -> io::Result<Vec<Id>> {
        let id = |entry: fs::DirEntry| Id::parse(entry.file_name().to_str()?.strip_suffix(ending)?);
        Ok(fs::read_dir(self.root.join(folder))?.flatten().filter_map(id).collect())
    }

    fn place(&self, folder: &str, id: &Id, ending: &str) -> PathBuf {
        self.root.join(folder).join([id.as_str(), ending].concat())
    }

    /// Clears what stopped servers were receiving or rebuilding. No other may be running.
    pub fn clear_incoming(&self) -> io::Result<()> {
        ["", "-journal"].into_iter().try_for_each(|ending| {
            self.ids(INCOMING, ending)?.iter().try_for_each(|id| remove(&self.place(INCOMING, id, ending)))
        })
    }

    /// Holds back enough to delete a report of so many bytes, or as much of that as there is room for.
    pub fn fill_reserve(&self, report_bytes: u64) {
        let fill = || {
            let mut file = File::options().append(true).create(true).open(self.root.join(RESERVE))?;
            let wanted = RESERVE_BYTES.max(RESERVE_BYTES / 2 + JOURNAL_BYTES_PER_BYTE * report_bytes);
            io::copy(&mut io::repeat(0).take(wanted.saturating_sub(file.metadata()?.len())), &mut file)
        };
        let _ = fill();
    }

    pub fn spend_reserve(&self) -> io::Result<()> {
        remove(&self.root.join(RESERVE))
    }

    pub fn incoming(&self) -> io::Result<Incoming> {
        let id = Id::new(random_bytes()?);
        Ok(Incoming { path: self.place(INCOMING, &id, ""), id })
    }

    pub fn file(&self, id: &Id) -> PathBuf {
        self.place(FILES, id, "")
    }

    pub fn files(&self) -> io::Result<Vec<Id>> {
        self.ids(FILES, "")
    }

    /// Moves a flushed file to its place. Unless it mends one that was there, it is marked as unfinished.
    pub fn put_file(&self, id: &Id, file: &Incoming) -> io::Result<()> {
        if !self.file(id).exists() {
            File::create(self.place(INCOMING, id, UNFINISHED))?;
        }
        fs::rename(file.path(), self.file(id))
    }

    pub fn flush_files(&self) -> io::Result<()> {
        flush(&self.root.join(FILES))
    }

    pub fn unfinished(&self) -> io::Result<Vec<Id>> {
        self.ids(INCOMING, UNFINISHED)
    }

    pub fn mark_finished(&self, id: &Id) -> io::Result<()> {
        remove(&self.place(INCOMING, id, UNFINISHED))
    }

    /// `None` if it is missing or damaged.
    pub fn label(&self, id: &Id) -> Option<Record> {
        let record: Record = serde_json::from_slice(&fs::read(self.place(LABELS, id, ".json")).ok()?).ok()?;
        (record.stored.id == *id && record.has_fitting_piece()).then_some(record)
    }

    /// It is not flushed, as each start makes the labels agree with the database.
    pub fn write_label(&self, record: &Record) -> io::Result<()> {
        let label = self.incoming()?;
        create_private(&self.root.join(LABELS))?;
        fs::write(label.path(), serde_json::to_string_pretty(record)? + "\n")?;
        fs::rename(label.path(), self.place(LABELS, &record.stored.id, ".json"))
    }

    pub fn class_results(&self, id: &Id) -> PathBuf {
        self.place(CLASSES, id, "")
    }

    /// Moves a class's flushed results to their place, unless another server has put them there first.
    pub fn put_class_results(&self, id: &Id, results: &Incoming) -> io::Result<()> {
        let place = self.class_results(id);
        fs::rename(results.path(), &place).or_else(|error| if place.is_dir() { Ok(()) } else { Err(error) })
    }

    pub fn remove_class_results(&self, id: &Id) -> io::Result<()> {
        remove(&self.class_results(id))
    }

    pub fn remove(&self, id: &Id) -> io::Result<()> {
        [self.file(id), self.place(LABELS, id, ".json"), self.class_results(id)]
            .iter()
            .try_for_each(|path| remove(path))
    }
}
