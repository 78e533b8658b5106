//! A gradebook as a table for a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::style::{Ink, Paint, padded};
use crate::base::stats::median;
use crate::batch::{Gradebook, Row};
use crate::render::manner::rating;
use crate::render::words::{file_name, percent};

/// The last two are shown only where some take has them.
const FIGURES: [&str; 11] = [
    "Accuracy", "Rhythm", "Fluency", "Overall", "Rating", "Covered", "Wrong", "Missed", "Extra", "Doubtful",
    "In tune",
];

/// A longer name pushes its own row along, and not the whole table.
const MAX_NAME_WIDTH: usize = 32;

fn figures(row: &Row) -> Vec<String> {
    let [accuracy, rhythm, fluency, overall, coverage] = row.shares().map(|share| share.map(percent));
    let counts = row
        .counts
        .map_or([None; 3], |counts| [counts.replacements, counts.deletions, counts.insertions].map(Some));
    [accuracy, rhythm, fluency, overall, row.rating.map(rating), coverage]
        .into_iter()
        .chain(counts.map(|count| count.map(|count| count.to_string())))
        .chain([row.doubtful().map(|count| count.to_string()), row.intonation.map(percent)])
        .map(|cell| cell.unwrap_or_else(|| "-".to_owned()))
        .collect()
}

pub(in crate::cli) fn write_table(
    out: &mut impl Write,
    gradebook: &Gradebook,
    paint: Paint,
) -> io::Result<()> {
    let rows = &gradebook.submissions;
    let width =
        rows.iter().map(|row| row.student.width()).fold("Student".len(), usize::max).min(MAX_NAME_WIDTH);
    let several = gradebook.has_several_pieces();
    let shown = 9 + usize::from(gradebook.has_recordings()) + usize::from(gradebook.has_intonation());
    let line = |student: &str, cells: &[String], piece: &str| {
        let cells = cells
            .iter()
            .zip(FIGURES)
            .take(shown)
            .map(|(cell, heading)| format!("  {cell:>0$}", heading.len()));
        format!(
            "{}{}  {}",
            padded(student, width),
            cells.collect::<String>(),
            if several { piece } else { "" }
        )
        .trim_end()
        .to_owned()
    };
    writeln!(out, "{}", paint.with(Ink::Strong, line("Student", &FIGURES.map(str::to_owned), "Piece")))?;
    for row in rows {
        let text = line(&row.student, &figures(row), row.piece.as_deref().map_or("", file_name));
        let mark = match (&row.error, row.flags.is_empty()) {
            (Some(_), _) => paint.with(Ink::Wrong, "  not graded"),
            (None, false) => paint.with(Ink::Extra, "  flagged"),
            (None, true) => String::new(),
        };
        let file = row.has_namesake.then(|| paint.with(Ink::Faint, format!("  {}", row.file)));
        writeln!(out, "{text}{mark}{}", file.unwrap_or_default())?;
    }
    let typical = median(&mut gradebook.accuracies())
        .map(|accuracy| format!(", median accuracy {}", percent(accuracy)));
    writeln!(
        out,
        "\n{} of {} graded{}",
        rows.len() - gradebook.failures(),
        rows.len(),
        typical.unwrap_or_default()
    )?;
    for (index, row) in rows.iter().filter(|row| remarks(row).next().is_some()).enumerate() {
        writeln!(out, "{}{}", if index == 0 { "\n" } else { "" }, paint.with(Ink::Strong, &row.file))?;
        remarks(row).try_for_each(|remark| writeln!(out, "  {remark}"))?;
    }
    Ok(())
}

/// A row's error, flags and warnings.
fn remarks(row: &Row) -> impl Iterator<Item = &String> {
    let flags = row.flags.iter().map(|flag| &flag.message);
    row.error.iter().chain(flags).chain(row.warnings.iter().map(|warning| &warning.message))
}
