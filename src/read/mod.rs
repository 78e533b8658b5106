//! Bytes to music. A file is known by its content, never by its name.

mod detect;
mod doubles;
mod files;
#[cfg(feature = "cli")]
mod inspect;
mod limits;
mod memory;
mod midi;
mod musicxml;
#[cfg(feature = "audio")]
mod recording;

use std::path::Path;

use detect::Format;
#[cfg(feature = "batch")]
pub(crate) use detect::{HEAD_BYTES, is_recording, is_zip};
#[cfg(feature = "cli")]
pub(crate) use inspect::{InspectedPart, InspectedRecording, Inspection};
#[cfg(feature = "batch")]
pub(crate) use limits::MAX_FILE_BYTES;
pub use memory::WrittenNote;
#[cfg(feature = "render")]
pub(crate) use {detect::is_midi, musicxml::notation};

use crate::base::text::printable;
use crate::base::{Error, ErrorKind};
use crate::music::{Original, Performance, Reference};
#[cfg(feature = "audio")]
use crate::sound::file::Source;
#[cfg(feature = "batch")]
pub(crate) use files::cannot_read;
#[cfg(feature = "audio")]
pub(crate) use files::is_recording_file;
pub(crate) use files::read_file;
use files::{name_file, read_whole_file};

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
        Self::open_as(path.as_ref(), &path.as_ref().to_string_lossy())
    }

    /// The same, with another name for messages and reports.
    pub(crate) fn open_as(path: &Path, name: &str) -> Result<Self, Error> {
        #[cfg(feature = "audio")]
        if is_recording_file(path) {
            return named(recording::read(Source::File(path)), name);
        }
        Self::from_bytes(name, &read_whole_file(path)?)
    }

    /// A recording in a file that has no path.
    #[cfg(feature = "batch")]
    pub(crate) fn from_recording_file(name: &str, file: std::fs::File) -> Result<Self, Error> {
        named(recording::read(Source::Open(&file.into())), name)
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
            Format::Recording => recording::read(Source::Bytes(bytes)),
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
    Error::new(
        ErrorKind::WrongFormat,
        "this is a MusicXML score, not a recording",
        "a score goes first, as the reference, and the take must be MIDI, audio or video",
    )
}

fn recording_as_reference() -> Error {
    Error::new(
        ErrorKind::WrongFormat,
        "this is an audio or video recording, which cannot be the reference",
        "give the piece first, as a MusicXML or MIDI file, and the recording after it",
    )
}
