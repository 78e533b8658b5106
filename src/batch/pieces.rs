//! The pieces in a folder.

use std::path::Path;

use super::submissions::walk;
use crate::base::{Error, ErrorKind};
use crate::music::Reference;
use crate::read::cannot_read;

/// The piece at `path` or all those in that folder, and an error for each file there that is no piece.
///
/// # Errors
/// If there is no piece, or one is damaged.
pub fn read_pieces(path: impl AsRef<Path>) -> Result<(Vec<Reference>, Vec<Error>), Error> {
    let path = path.as_ref();
    if !path.is_dir() {
        return Ok((vec![Reference::open(path)?], Vec::new()));
    }
    let (mut pieces, mut passed_over) = (Vec::new(), Vec::new());
    for entry in walk(path) {
        let entry = entry.map_err(|error| {
            let at = error.path().unwrap_or(path).to_owned();
            cannot_read(&at, &error.into())
        })?;
        match entry.file_type().is_file().then(|| Reference::open(entry.path())) {
            Some(Ok(piece)) => pieces.push(piece),
            Some(Err(error)) if error.kind() == ErrorKind::WrongFormat => passed_over.push(error),
            // Going on without a damaged piece would flag everyone who played it.
            Some(Err(error)) => return Err(error),
            None => {}
        }
    }
    if pieces.is_empty() {
        return Err(Error::new(
            ErrorKind::NoNotes,
            "the folder has no pieces in it",
            "put MIDI or MusicXML files there",
        )
        .in_file(path));
    }
    Ok((pieces, passed_over))
}
