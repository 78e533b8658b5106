//! A take's report, as it is stored and as it is shown again.

use std::io::{Read, Seek};

use serde::{Deserialize, Serialize};

use super::progress::summary;
use crate::base::{Error, ErrorKind};
use crate::grade::Report;
use crate::music::Performance;
use crate::read::starts_as_recording;
use crate::render::json;
use crate::render::page::report_page;

/// Today's grader: the version, and a hash of the sources that can change a mark. A back end stores it with
/// each result, and compares only results that have the same.
pub const GRADER: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("GRADING_SOURCES_HASH"));

/// Whether a take's file is sound or a film, which takes far longer to grade than MIDI.
pub fn is_recording(file: impl Read + Seek) -> bool {
    starts_as_recording(file)
}

/// What is stored of a take that was graded, both in JSON.
pub struct GradedTake {
    /// As `notegrade grade --format json` gives it.
    pub report: String,
    /// The same with only what progress is judged by.
    pub summary: String,
    /// If so, it is slow to make again.
    pub is_of_recording: bool,
}

impl GradedTake {
    pub(super) fn of(report: Report) -> Result<Self, Error> {
        let (mut whole, is_of_recording) = (Vec::new(), report.recording.is_some());
        json::write(&mut whole, &report).map_err(cannot_write)?;
        Ok(Self {
            report: String::from_utf8(whole).map_err(cannot_write)?,
            summary: summary_json(report)?,
            is_of_recording,
        })
    }
}

/// The first report that a take got. It is kept for good, since a later grader cannot make it again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FirstReport {
    /// What [`GRADER`] was then.
    pub graded_by: String,
    pub report: String,
}

impl FirstReport {
    /// Its summary in JSON, if it is by today's grader.
    pub fn summary(&self) -> Option<String> {
        let report = (self.graded_by == GRADER).then(|| StoredReport::read(&self.report))?;
        summary_json(report.ok()?.report).ok()
    }
}

fn summary_json(report: Report) -> Result<String, Error> {
    serde_json::to_string(&summary(report)).map_err(cannot_write)
}

fn cannot_write(error: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Internal, format!("cannot write the report ({error})"), "please report it")
}

/// A report that was stored by this release or an earlier one.
pub struct StoredReport {
    report: Report,
    played_at: Option<i64>,
}

impl StoredReport {
    /// # Errors
    /// If the store has damaged it.
    pub fn read(json: &str) -> Result<Self, Error> {
        serde_json::from_str(json).map(|report| Self { report, played_at: None }).map_err(|error| {
            let cause = format!("cannot read the stored report ({error})");
            Error::new(ErrorKind::Io, cause, "download the take and add it again")
        })
    }

    /// The file of the piece that it was graded against, byte for byte. Release 1.0 kept none.
    pub fn piece_file(&self) -> Option<Vec<u8>> {
        self.report.notation.as_ref().map(|file| file.bytes().to_vec())
    }

    /// Gives its page a date, in milliseconds since 1970.
    #[must_use]
    pub fn played_at(self, time: i64) -> Self {
        Self { played_at: Some(time), ..self }
    }

    /// The page of `grade --html`, under the names that the user has given. `read_take` is asked only
    /// for a recording. Without its sound, the page plays the notes that were heard.
    ///
    /// # Errors
    /// If its chart cannot be encoded.
    pub fn page(
        self,
        piece_name: &str,
        take_name: &str,
        read_take: impl FnOnce() -> Option<Performance>,
    ) -> Result<String, Error> {
        let report = Report { title: Some(piece_name.to_owned()), ..self.report };
        let sound = report.recording.as_ref().and_then(|_| read_take());
        report_page(&report, sound.as_ref(), Some(take_name), self.played_at)
    }
}
