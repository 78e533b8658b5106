//! Bytes to music. A file is known by its content, never by its name.

mod detect;
mod doubles;
mod files;
#[cfg(feature = "cli")]
mod inspect;
mod limits;
mod memory;
mod midi;
pub(crate) mod musicxml;
#[cfg(feature = "audio")]
mod on_disk;
#[cfg(feature = "audio")]
mod recording;
#[cfg(feature = "audio")]
mod stream;

#[cfg(feature = "audio")]
use std::io::{Read, Seek};
use std::path::Path;

use detect::Format;
#[cfg(feature = "render")]
pub(crate) use detect::is_midi;
#[cfg(feature = "app")]
pub(crate) use detect::{HEAD_BYTES, is_recording, is_zip};
#[cfg(feature = "cli")]
pub(crate) use inspect::{InspectedPart, InspectedRecording, Inspection};
#[cfg(feature = "app")]
pub(crate) use limits::MAX_FILE_BYTES;
pub use memory::WrittenNote;

use crate::base::text::printable;
use crate::base::{Error, ErrorKind, Remedy};
use crate::music::{Original, Performance, Reference};
#[cfg(feature = "batch")]
pub(crate) use files::cannot_read;
#[cfg(feature = "audio")]
pub(crate) use files::is_recording_file;
pub(crate) use files::read_file;
use files::{name_file, read_whole_file};
#[cfg(feature = "app")]
pub(crate) use stream::{read_all, starts_as_recording};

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
            Format::Recording => Err(recording_as_reference()),
        });
        let mut reference = read.map_err(|error| error.in_file(name))?;
        reference.name = printable(name);
        reference.original = Some(Original::new(bytes.to_vec()));
        name_file(&mut reference.warnings, name);
        Ok(reference)
    }
}

impl Performance {
    /// Reads a MIDI file or, with the `audio` feature, a recording: a sound file or a film.
    ///
    /// # Errors
    /// If the file cannot be read, is of another kind, has no notes or is past a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.to_string_lossy();
        #[cfg(feature = "audio")]
        if is_recording_file(path) {
            return named(recording::read(&on_disk::OnDisk::new(path)), &name);
        }
        Self::from_bytes(&name, &read_whole_file(path)?)
    }

    /// Reads a file from anything that reads and seeks, from its first byte. A recording is read by
    /// slices, so a film of any size takes little memory, and the take holds on to `reader` for the
    /// sound of its page.
    ///
    /// # Errors
    /// If `reader` fails, or the content is of another kind, has no notes or is past a limit.
    #[cfg(feature = "audio")]
    pub fn from_reader(name: &str, mut reader: impl Read + Seek + Send + 'static) -> Result<Self, Error> {
        if stream::starts_as_recording(&mut reader) {
            return named(recording::read(&crate::base::source::SharedReader::new(reader)), name);
        }
        Self::from_bytes(name, &stream::read_all(name, reader)?)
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
            #[cfg(feature = "audio")]
            Format::Recording => recording::read(&bytes),
            #[cfg(not(feature = "audio"))]
            Format::Recording => Err(Error::new(
                ErrorKind::WrongFormat,
                "this is an audio or video recording, and notegrade was built without its `audio` feature",
                "turn the feature on, or give a MIDI file",
            )),
        });
        named(read, name)
    }
}

fn named(read: Result<Performance, Error>, name: &str) -> Result<Performance, Error> {
    let mut performance = read.map_err(|error| error.in_file(name))?;
    performance.name = printable(name);
    name_file(&mut performance.warnings, name);
    Ok(performance)
}

fn score_as_take() -> Error {
    Error::with_remedy(
        ErrorKind::WrongFormat,
        "this is a MusicXML score, not a recording",
        Remedy::UseAsPiece,
    )
}

fn recording_as_reference() -> Error {
    Error::with_remedy(
        ErrorKind::WrongFormat,
        "this is an audio or video recording, which cannot be the reference",
        Remedy::UseAsTake,
    )
}
