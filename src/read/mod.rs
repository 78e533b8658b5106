//! Bytes to music. A file is known by its content, never by its name.

mod detect;
mod doubles;
#[cfg(feature = "cli")]
mod inspect;
mod limits;
mod memory;
mod midi;
mod musicxml;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use detect::Format;
#[cfg(feature = "cli")]
pub(crate) use detect::is_zip;
#[cfg(feature = "cli")]
pub(crate) use inspect::{InspectedPart, Inspection};
pub(crate) use limits::{MAX_FILE_BYTES, too_large};
pub use memory::WrittenNote;

use crate::text::printable;
use crate::{Error, ErrorKind, Performance, Reference, Warning};

impl Reference {
    /// Reads a MIDI or MusicXML file, compressed or not.
    ///
    /// # Errors
    /// If the file cannot be read, is of another kind, has no notes or is past a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_bytes(&path.to_string_lossy(), &read_file(path)?)
    }

    /// Reads the content of a file, as [`open`](Self::open) does. `name` is for messages and reports.
    ///
    /// # Errors
    /// If the content is of another kind, has no notes or is past a limit.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let read = detect::format(bytes).and_then(|format| match format {
            Format::Midi(bytes) => Ok(midi::read(bytes)?.into_reference()),
            Format::Xml => musicxml::read(bytes),
            Format::Zip => musicxml::read_compressed(bytes),
        });
        let mut reference = read.map_err(|error| error.in_file(name))?;
        reference.name = printable(name);
        name_file(&mut reference.warnings, name);
        Ok(reference)
    }
}

impl Performance {
    /// Reads a MIDI file.
    ///
    /// # Errors
    /// If the file cannot be read, is of another kind, has no notes or is past a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_bytes(&path.to_string_lossy(), &read_file(path)?)
    }

    /// Reads the content of a file, as [`open`](Self::open) does. `name` is for messages and reports.
    ///
    /// # Errors
    /// If the content is of another kind, has no notes or is past a limit.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let read = detect::format(bytes).and_then(|format| match format {
            Format::Midi(bytes) => Ok(midi::read(bytes)?.to_performance()),
            Format::Xml => musicxml::read(bytes).and(Err(score_as_take())),
            Format::Zip => musicxml::read_compressed(bytes).and(Err(score_as_take())),
        });
        let mut performance = read.map_err(|error| error.in_file(name))?;
        performance.name = printable(name);
        name_file(&mut performance.warnings, name);
        Ok(performance)
    }
}

fn score_as_take() -> Error {
    Error::new(
        ErrorKind::WrongFormat,
        "this is a MusicXML score, not a MIDI recording",
        "a score goes first, as the reference, and the take must be a MIDI file",
    )
}

fn name_file(warnings: &mut [Warning], name: &str) {
    for warning in warnings {
        *warning = warning.in_file(name);
    }
}

/// The whole of a file, unless it is past the size limit.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let size = file.metadata()?.len().min(MAX_FILE_BYTES as u64);
        let mut bytes = Vec::with_capacity(size as usize + 1);
        // One byte past the limit is enough to refuse a file, and to say what kind it is.
        file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error| cannot_read(path, &error))
}

pub(crate) fn cannot_read(path: &Path, error: &io::Error) -> Error {
    let (cause, next_step) = match error.kind() {
        io::ErrorKind::NotFound => ("there is no such file".to_owned(), "check the name and the folder"),
        io::ErrorKind::IsADirectory => {
            ("this is a folder".to_owned(), "name one file, or grade a whole folder with `notegrade batch`")
        }
        kind => (format!("cannot read the file: {kind}"), "check that you may open it"),
    };
    Error::new(ErrorKind::Io, cause, next_step).in_file(path)
}
