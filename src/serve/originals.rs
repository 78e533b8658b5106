//! Opening the files of the history, for `app` to read.

use std::fs::File;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use crate::app::{Piece, StoredFile, catching_panics};
use crate::base::{Error, ErrorKind, Remedy};
use crate::history::History;
use crate::music::Performance;
use crate::read::cannot_read;

pub(super) fn open(path: &Path) -> Result<File, Error> {
    File::open(path).map_err(|error| cannot_read(path, &error))
}

/// Where an original is, unless it is lost.
pub(super) fn path(history: &History, stored: &StoredFile) -> Result<PathBuf, Error> {
    if history.is_lost(&stored.id) {
        let cause = "the library's copy of this file is missing";
        return Err(
            Error::with_remedy(ErrorKind::Io, cause, Remedy::RestoreHistory).in_file(&stored.file_name)
        );
    }
    Ok(history.file(&stored.id))
}

pub(super) fn read_take(path: &Path, file_name: &str) -> Result<Performance, Error> {
    catching_panics(file_name, || Performance::from_reader(file_name, open(path)?))
}

/// Where its file cannot be read, the copy in one of its reports serves.
pub(super) fn read_piece(history: &History, piece: &StoredFile) -> Result<Piece, Error> {
    let name = &piece.file_name;
    catching_panics(name, || {
        let own = path(history, piece).and_then(|path| Piece::read(name, open(&path)?));
        own.or_else(|error| Piece::read(name, Cursor::new(history.copy_of_piece(&piece.id).ok_or(error)?)))
    })
}
