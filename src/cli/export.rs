//! `--export`: a report in the formats of other programs.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::output;
use crate::base::{Error, ErrorKind};
use crate::grade::Report;
use crate::music::Performance;
use crate::render::export;

#[derive(Clone, Copy)]
enum Kind {
    MusicXml,
    Match,
    Midi,
}

/// A file that was asked for.
pub(super) struct Export<'a> {
    path: &'a Path,
    kind: Kind,
}

impl<'a> Export<'a> {
    pub fn at(path: &'a Path) -> Result<Self, Error> {
        let refusal = |cause, next_step| Err(Error::new(ErrorKind::Invalid, cause, next_step).in_file(path));
        let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
        let kind = match ending.as_deref() {
            Some("musicxml" | "xml") => Kind::MusicXml,
            Some("match") => Kind::Match,
            Some("mid" | "midi") => Kind::Midi,
            _ => {
                return refusal(
                    "the ending says what to export, and this one is not known",
                    "end the name in .musicxml, .match or .mid",
                );
            }
        };
        if kind.would_destroy_work(&start_of(path)) {
            let cause = "this is no earlier export, and writing there would destroy it";
            return refusal(cause, "choose another name for --export, or delete the file first");
        }
        Ok(Self { path, kind })
    }

    pub fn write(&self, report: &Report, take: &Performance) -> Result<(), Error> {
        let bytes = match self.kind {
            Kind::MusicXml => {
                export::musicxml(report).map_err(|error| error.in_file(self.path))?.into_bytes()
            }
            Kind::Match => export::match_file(report, Some(take)).into_bytes(),
            Kind::Midi => export::midi(report, Some(take)),
        };
        output::write_file(self.path, &bytes)
    }
}

impl Kind {
    /// Whether a file that starts so is somebody's take or piece, which has the ending of an export too.
    fn would_destroy_work(self, start: &[u8]) -> bool {
        match self {
            Self::MusicXml => !start.is_empty() && !export::is_exported_score(start),
            Self::Match => false,
            Self::Midi => {
                (start.starts_with(b"MThd") || start.starts_with(b"RIFF")) && !export::is_exported_midi(start)
            }
        }
    }
}

/// The first bytes of an ordinary file, or none.
fn start_of(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    if path.is_file() {
        // If it cannot be read, writing will say what is wrong.
        let _ = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start));
    }
    start
}
