//! The class page: a sortable table, the spread of scores, and which bars the class finds hard.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;

use super::SCORE_STYLE;
use super::shade::level;
use crate::base::Error;
use crate::base::stats::median;
use crate::grade::gradebook::{Gradebook, Row};
use crate::music::BarNumber;
use crate::render::format::cannot_draw;
use crate::render::score::Sheet;
use crate::render::{manner, remedies, words};

const STYLE: &str = include_str!("assets/class.css");
pub(crate) const SCRIPT: &str = concat!(include_str!("assets/sheet.js"), include_str!("assets/class.js"));

/// A heat map with more cells than this shows only the class as a whole.
const MAX_CELLS: usize = 60_000;

/// So many students are named for a habit.
const MAX_NAMED: usize = 12;

/// So many of the hardest bars are named.
const HARDEST: usize = 5;

#[derive(Template)]
#[template(path = "class.html")]
struct Page<'a> {
    title: &'a str,
    gradebook: &'a Gradebook,
    rows: &'a [Row],
    median: Option<f64>,
    has_wrong_piece: bool,
    spreads: [(&'static str, Vec<Bin>); 2],
    habits: Vec<SharedHabit<'a>>,
    maps: Vec<HeatMap<'a>>,
}

struct SharedHabit<'a> {
    message: &'a str,
    /// The first few who have it, and how many more do.
    students: Vec<&'a str>,
    more: usize,
}

/// A tenth of the range of scores.
struct Bin {
    from: usize,
    count: usize,
    /// In percent of the fullest bin.
    height: usize,
}

struct HeatMap<'a> {
    piece: &'a str,
    /// The mean accuracy of those who played each bar.
    class: Vec<Cell>,
    students: Vec<(&'a str, Vec<Cell>)>,
    hardest: String,
    /// The score, shaded by how many missed each note.
    score: Option<String>,
}

struct Cell {
    bar: BarNumber,
    accuracy: Option<f64>,
}

impl Cell {
    fn class(&self) -> String {
        self.accuracy.map_or("silent".to_owned(), |accuracy| format!("level-{}", level(accuracy)))
    }

    fn title(&self) -> String {
        format!("{}: {}", self.bar, self.accuracy.map_or("not played".to_owned(), words::percent))
    }
}

pub(crate) fn class_page(gradebook: &Gradebook) -> Result<String, Error> {
    let right_piece = || gradebook.submissions.iter().filter(|row| !row.is_wrong_piece());
    let mut by_piece: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    // A stored gradebook has no bars.
    for (piece, row) in
        right_piece().filter(|row| !row.bars.is_empty()).filter_map(|row| Some((row.piece.as_deref()?, row)))
    {
        by_piece.entry(piece).or_default().push(row);
    }
    let page = Page {
        title: &gradebook.title,
        gradebook,
        rows: &gradebook.submissions,
        median: median(&mut gradebook.accuracies()),
        has_wrong_piece: gradebook.submissions.iter().any(Row::is_wrong_piece),
        spreads: [
            ("Accuracy", bins(right_piece().filter_map(|row| row.accuracy))),
            ("Overall", bins(right_piece().filter_map(|row| row.overall))),
        ],
        habits: shared_habits(&gradebook.submissions),
        maps: by_piece.into_iter().map(|(piece, rows)| heat_map(piece, &rows)).collect(),
    };
    page.render().map_err(cannot_draw)
}

/// A row's error, flags and warnings, with paths that tell nothing of the teacher's machine.
fn remarks(row: &Row) -> Vec<String> {
    let error = match row.error_cause.as_ref().zip(row.error_remedy.as_ref()) {
        Some((cause, remedy)) => Some(remedies::with_remedy(cause, remedy)),
        None => row.error.as_deref().map(|message| remedies::stored(message).to_owned()),
    };
    let flags = row.flags.iter().map(|flag| flag.short_message.as_ref().unwrap_or(&flag.message).clone());
    error.into_iter().chain(flags).chain(row.warnings.iter().map(remedies::warning)).collect()
}

/// The most common first.
fn shared_habits(rows: &[Row]) -> Vec<SharedHabit<'_>> {
    let mut students: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for row in rows {
        row.habits.iter().for_each(|habit| students.entry(&habit.message).or_default().push(&row.student));
    }
    let mut habits: Vec<_> = students.into_iter().collect();
    habits.sort_by_key(|(_, students)| std::cmp::Reverse(students.len()));
    let shared = habits.into_iter().map(|(message, mut students)| {
        let more = students.drain(students.len().min(MAX_NAMED)..).len();
        SharedHabit { message, students, more }
    });
    shared.collect()
}

fn bins(scores: impl Iterator<Item = f64>) -> Vec<Bin> {
    let mut counts = [0; 10];
    scores.for_each(|score| counts[((score * 10.0 + 1e-9) as usize).min(9)] += 1);
    let most = counts.into_iter().fold(1, usize::max);
    counts
        .into_iter()
        .enumerate()
        .map(|(index, count)| Bin { from: 10 * index, count, height: 100 * count / most })
        .collect()
}

fn heat_map<'a>(piece: &'a str, rows: &[&'a Row]) -> HeatMap<'a> {
    let mut totals: BTreeMap<BarNumber, (f64, usize)> = BTreeMap::new();
    for &(bar, accuracy) in rows.iter().flat_map(|row| &row.bars) {
        let total = totals.entry(bar).or_default();
        *total = accuracy.map_or(*total, |accuracy| (total.0 + f64::from(accuracy), total.1 + 1));
    }
    let class: Vec<Cell> = totals
        .into_iter()
        .map(|(bar, (sum, count))| Cell { bar, accuracy: (count > 0).then(|| sum / count as f64) })
        .collect();
    let cells_of = |row: &Row| {
        let accuracy = |bar: BarNumber| {
            row.bars.binary_search_by_key(&bar, |entry| entry.0).ok().and_then(|index| row.bars[index].1)
        };
        class.iter().map(|cell| Cell { bar: cell.bar, accuracy: accuracy(cell.bar).map(f64::from) }).collect()
    };
    let shown = if rows.len() * class.len() <= MAX_CELLS { rows } else { &[] };
    let mut hard: Vec<(BarNumber, f64)> = class
        .iter()
        .filter_map(|cell| Some((cell.bar, cell.accuracy.filter(|&accuracy| accuracy < 1.0)?)))
        .collect();
    hard.sort_by(|a, b| a.1.total_cmp(&b.1));
    let hardest: Vec<String> = hard
        .iter()
        .take(HARDEST)
        .map(|&(bar, accuracy)| format!("{bar} ({})", words::percent(accuracy)))
        .collect();
    HeatMap {
        piece: words::file_name(piece),
        students: shown.iter().map(|row| (row.student.as_str(), cells_of(row))).collect(),
        hardest: hardest.join(", "),
        score: shaded_score(rows),
        class,
    }
}

/// A student who handed in several takes counts once.
fn shaded_score(rows: &[&Row]) -> Option<String> {
    let sheet = Sheet::of_original(rows.first()?.notation.as_ref()?).ok()?;
    let missed = rows.iter().flat_map(|row| row.missed.iter().map(|note| (row.student.as_str(), note)));
    let class: BTreeSet<&str> = rows.iter().map(|row| row.student.as_str()).collect();
    Some(sheet.shaded(missed, class.len()).for_page())
}
