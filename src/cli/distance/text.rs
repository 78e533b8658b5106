//! A comparison as text: the figures, the two aligned lines, and the table.

use std::collections::HashSet;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::comparison::Comparison;
use super::input::visible;
use crate::base::text::counted;
use crate::cli::show::padded;
use crate::edit::Edit;
use crate::rules::Op;

/// The aligned lines wrap at so many columns.
const LINE_WIDTH: usize = 76;

pub(super) fn write(
    out: &mut impl Write,
    comparison: &Comparison,
    table: Option<&[Vec<f64>]>,
    words: bool,
) -> io::Result<()> {
    writeln!(out, "{:<10}  {}", comparison.quantity(), comparison.total)?;
    writeln!(out, "similarity  {}", comparison.similarity())?;
    let kinds = [
        (Op::Replacement, "replacement", 'R'),
        (Op::Deletion, "deletion", 'D'),
        (Op::Insertion, "insertion", 'I'),
    ];
    let counts = kinds.map(|(op, name, sign)| format!("{} ({sign})", counted(comparison.count(op), name)));
    writeln!(out, "edits       {}", counts.join(", "))?;
    write_lines(out, comparison, if words { " " } else { "" })?;
    table.map_or(Ok(()), |table| write_table(out, comparison, table))
}

fn write_lines(out: &mut impl Write, comparison: &Comparison, separator: &str) -> io::Result<()> {
    let mut columns = comparison
        .edits
        .iter()
        .map(|&edit| {
            let side = |index: Option<usize>, items: &[&str]| {
                index.map_or("-".to_owned(), |index| visible(items[index]))
            };
            let sign = match edit {
                Edit::Match(..) => "=",
                Edit::Replace(..) => "R",
                Edit::Delete(_) => "D",
                Edit::Insert(_) => "I",
            };
            let cells =
                [side(edit.source(), &comparison.a), side(edit.target(), &comparison.b), sign.to_owned()];
            let width = cells.iter().map(|cell| cell.width()).max().unwrap_or(1);
            (cells.map(|cell| padded(&cell, width) + separator), width + separator.len())
        })
        .peekable();
    while columns.peek().is_some() {
        let (mut lines, mut used) = (["A  ", "B  ", "   "].map(str::to_owned), 0);
        while let Some((cells, width)) = columns.next_if(|(_, width)| used == 0 || used + width <= LINE_WIDTH)
        {
            lines.iter_mut().zip(cells).for_each(|(line, cell)| *line += &cell);
            used += width;
        }
        writeln!(out)?;
        lines.iter().try_for_each(|line| writeln!(out, "{}", line.trim_end()))?;
    }
    Ok(())
}

/// The cells on the path are in brackets.
fn write_table(out: &mut impl Write, comparison: &Comparison, table: &[Vec<f64>]) -> io::Result<()> {
    let arrivals = comparison.edits.iter().scan((0, 0), |cell, edit| {
        *cell =
            (cell.0 + usize::from(edit.source().is_some()), cell.1 + usize::from(edit.target().is_some()));
        Some(*cell)
    });
    let path: HashSet<(usize, usize)> = arrivals.chain([(0, 0)]).collect();
    let labels = |items: &[&str]| -> Vec<String> {
        [String::new()].into_iter().chain(items.iter().map(|item| visible(item))).collect()
    };
    let (rows, columns) = (labels(&comparison.a), labels(&comparison.b));
    let first = rows.iter().map(|label| label.width()).max().unwrap_or(0);
    let widest = table.iter().flatten().map(|cost| cost.to_string().len()).max().unwrap_or(1);
    let mut line = |label: &str, cells: &mut dyn Iterator<Item = String>| {
        let cells = cells.zip(&columns).map(|(cell, heading)| {
            " ".repeat((widest.max(heading.width()) + 3).saturating_sub(cell.width())) + &cell
        });
        write!(out, "\n{}", (padded(label, first) + &cells.collect::<String>()).trim_end())
    };
    line("", &mut columns.iter().map(|heading| format!("{heading} ")))?;
    for (row, (label, costs)) in rows.iter().zip(table).enumerate() {
        let cell = |(column, cost): (usize, &f64)| {
            if path.contains(&(row, column)) { format!("[{cost}]") } else { format!("{cost} ") }
        };
        line(label, &mut costs.iter().enumerate().map(cell))?;
    }
    writeln!(out)
}
