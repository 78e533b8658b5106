//! A gradebook as CSV and JSON.

use std::io::{self, Write};

use serde::Serialize;

use crate::grade::gradebook::Gradebook;
use crate::render::json;

impl Gradebook {
    /// Writes a row for each submission. With `for_excel`, the text starts with the byte-order mark
    /// without which Excel does not take it for UTF-8.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, mut out: impl Write, for_excel: bool) -> io::Result<()> {
        out.write_all(if for_excel { "\u{feff}" } else { "" }.as_bytes())?;
        write_rows(out, self)
    }

    /// Writes the JSON of `notegrade batch`, with a submission to a line.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        json::write(&mut out, self)
    }
}

/// Keeps the cause of a failed write, so that a closed pipe is still known as one.
pub(crate) fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

const GRADEBOOK_COLUMNS: &str = "student file piece status error accuracy accuracy_where_played coverage distance rhythm fluency \
    overall tempo transposition matches replacements insertions deletions unplayed retries ornaments unassigned flags warnings \
    instrument intonation doubtful dynamics articulation rating habits error_code";

/// Text that no spreadsheet will run as a formula, even one that splits cells at semicolons.
fn inert(text: &str) -> String {
    let guard = |piece: &str| {
        let is_formula = piece
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    text.split_inclusive(';').map(guard).collect()
}

/// "code: message" for each, with " | " between them.
fn listed<'a>(entries: impl Iterator<Item = (impl Serialize, &'a String)>) -> String {
    let entry = |(code, message)| {
        format!("{}: {message}", serde_json::to_string(&code).unwrap_or_default().trim_matches('"'))
    };
    inert(&entries.map(entry).collect::<Vec<_>>().join(" | "))
}

fn write_rows(out: impl Write, gradebook: &Gradebook) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    writer.write_record(GRADEBOOK_COLUMNS.split_whitespace()).map_err(io_error)?;
    for row in &gradebook.submissions {
        let who = (
            inert(&row.student),
            inert(&row.file),
            row.piece.as_deref().map(inert),
            row.status,
            row.error.as_deref().map(inert),
        );
        let figures = (
            row.accuracy,
            row.accuracy_where_played,
            row.coverage,
            row.distance,
            row.rhythm,
            row.fluency,
            row.overall,
            row.tempo,
            row.transposition,
        );
        let counts = row.counts.map_or([None; 8], |c| {
            [
                c.matches,
                c.replacements,
                c.insertions,
                c.deletions,
                c.unplayed,
                c.retries,
                c.ornaments,
                c.unassigned,
            ]
            .map(Some)
        });
        let flags = listed(row.flags.iter().map(|flag| (flag.code, &flag.message)));
        let warnings = listed(row.warnings.iter().map(|warning| (warning.code, &warning.message)));
        let heard = (row.instrument, row.intonation, row.counts.map(|counts| counts.doubtful));
        let habits = listed(row.habits.iter().map(|habit| (habit.kind, &habit.message)));
        let manner = (row.dynamics, row.articulation, row.rating, habits);
        writer
            .serialize((who, figures, counts, flags, warnings, heard, manner, row.error_code))
            .map_err(io_error)?;
    }
    writer.flush()
}
