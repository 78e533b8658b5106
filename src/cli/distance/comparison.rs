//! Two texts aligned, under the prices that were asked for.

use serde::Serialize;

use super::input::visible;
use crate::base::stats::rounded;
use crate::base::{Error, ErrorKind};
use crate::edit::{self, Costs, Edit, Weights};
use crate::grade::FORMAT_VERSION;
use crate::render::words::short_number;
use crate::render::{Axis, ImageFormat, MatrixChart, Move, sample_lines};
use crate::rules::Op;

/// The most cells for unit costs, for other prices, and in a printed table. The first two take
/// some tens of seconds at worst.
const MAX_UNIT_CELLS: usize = 1_000_000_000_000;
const MAX_PRICED_CELLS: usize = 1_000_000_000;
const MAX_TABLE_CELLS: usize = 250_000;

#[derive(Clone, Copy)]
pub(super) enum Pricing {
    Unit,
    /// Of an insertion, a deletion and a replacement.
    Costs([f64; 3]),
    /// Of a match, a mismatch and a gap.
    Scores([f64; 3]),
}

pub(super) struct Comparison<'a> {
    pub a: Vec<&'a str>,
    pub b: Vec<&'a str>,
    pub edits: Vec<Edit<usize>>,
    /// The distance, or the score.
    pub total: f64,
    pricing: Pricing,
}

/// The JSON of `notegrade distance`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(in crate::cli) struct Summary<'a> {
    /// The version of this format, which is 1.
    format_version: u32,
    /// The least cost of turning A into B. Absent with `--scores`.
    #[serde(skip_serializing_if = "Option::is_none")]
    distance: Option<serde_json::Number>,
    /// The highest score. Present only with `--scores`.
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<serde_json::Number>,
    /// The share of the operations that are matches, from 0 to 1.
    similarity: f64,
    /// Every item of A and of B once, in order.
    operations: Vec<Operation<'a>>,
    /// With `--table`: a row for each prefix of A, and in it a cell for each prefix of B.
    #[serde(skip_serializing_if = "Option::is_none")]
    matrix: Option<Vec<Vec<Option<serde_json::Number>>>>,
}

/// One step from A to B.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Operation<'a> {
    /// A match, a replacement, a deletion or an insertion.
    op: Op,
    /// The item of A.
    a: Option<&'a str>,
    /// The item of B.
    b: Option<&'a str>,
}

/// A whole number stays one in JSON.
fn number(value: f64) -> Option<serde_json::Number> {
    if value.fract() == 0.0 { Some((value as i64).into()) } else { serde_json::Number::from_f64(value) }
}

impl Pricing {
    fn weights(self) -> Weights<f64> {
        match self {
            Self::Unit => Weights::new(1.0, 1.0, 1.0),
            Self::Costs([insert, delete, replace]) => Weights::new(insert, delete, replace),
            Self::Scores([matched, mismatched, gap]) => Weights::from_scores(matched, mismatched, gap),
        }
    }

    /// A cost as it is shown: negated for a score, and without the dust of adding tenths.
    fn shown(self, cost: f64) -> f64 {
        rounded(if matches!(self, Self::Scores(_)) { -cost } else { cost }, 9) + 0.0
    }
}

fn check_size(a: &[&str], b: &[&str], most: usize, next_step: &str) -> Result<(), Error> {
    if a.len().saturating_mul(b.len()) <= most {
        return Ok(());
    }
    let cause = format!("{} by {} items is past the limit of {most} cells", a.len(), b.len());
    Err(Error::new(ErrorKind::TooLarge, cause, next_step))
}

impl<'a> Comparison<'a> {
    pub fn new(a: Vec<&'a str>, b: Vec<&'a str>, pricing: Pricing) -> Result<Self, Error> {
        let (cost, edits) = if matches!(pricing, Pricing::Unit) {
            check_size(&a, &b, MAX_UNIT_CELLS, "compare --words, or compare the texts in parts")?;
            let script = edit::align(&a, &b);
            (script.cost as f64, script.edits)
        } else {
            check_size(&a, &b, MAX_PRICED_CELLS, "compare --words, or leave out --costs and --scores")?;
            let script = pricing.weights().align(&a, &b);
            (script.cost, script.edits)
        };
        Ok(Self { a, b, edits, total: pricing.shown(cost), pricing })
    }

    pub fn quantity(&self) -> &'static str {
        if matches!(self.pricing, Pricing::Scores(_)) { "score" } else { "distance" }
    }

    pub fn count(&self, op: Op) -> usize {
        self.edits.iter().filter(|&&edit| Op::of(edit) == op).count()
    }

    pub fn similarity(&self) -> f64 {
        if self.edits.is_empty() {
            1.0
        } else {
            crate::grade::figure(self.count(Op::Match) as f64 / self.edits.len() as f64)
        }
    }

    pub fn table(&self) -> Result<Vec<Vec<f64>>, Error> {
        check_size(&self.a, &self.b, MAX_TABLE_CELLS, "use --plot, not --table, for a matrix of this size")?;
        let matrix = self.pricing.weights().matrix(&self.a, &self.b);
        Ok(matrix.rows().map(|row| row.iter().map(|&cost| self.pricing.shown(cost)).collect()).collect())
    }

    pub fn summary(&self, table: Option<&[Vec<f64>]>) -> Summary<'a> {
        let operation = |&edit: &Edit<usize>| Operation {
            op: Op::of(edit),
            a: edit.source().map(|index| self.a[index]),
            b: edit.target().map(|index| self.b[index]),
        };
        let total_as = |quantity: &str| number(self.total).filter(|_| self.quantity() == quantity);
        Summary {
            format_version: FORMAT_VERSION,
            distance: total_as("distance"),
            score: total_as("score"),
            similarity: self.similarity(),
            operations: self.edits.iter().map(operation).collect(),
            matrix: table
                .map(|rows| rows.iter().map(|row| row.iter().copied().map(number).collect()).collect()),
        }
    }

    pub fn chart(&self, format: ImageFormat) -> MatrixChart {
        let is_textbook = MatrixChart::is_textbook(self.a.len(), self.b.len());
        let axis = |title: &str, items: &[&str]| {
            let step = if is_textbook { 1 } else { 10usize.pow(items.len().max(10).ilog10() - 1) * 5 };
            let label =
                |index: usize| (index, if is_textbook { visible(items[index]) } else { index.to_string() });
            Axis {
                title: title.to_owned(),
                length: items.len(),
                labels: (0..items.len()).step_by(step).map(label).collect(),
                lines: sample_lines(items.len(), format),
            }
        };
        let (rows, columns) = (axis("A", &self.a), axis("B", &self.b));
        let step = |edit: &Edit<usize>| match edit {
            Edit::Match(..) => Move::Match,
            Edit::Replace(..) => Move::Replace,
            Edit::Delete(_) => Move::Delete,
            Edit::Insert(_) => Move::Insert,
        };
        MatrixChart {
            title: format!("From A to B: {} {}", self.quantity(), short_number(self.total)),
            subtitle: format!("Similarity {}", self.similarity()),
            quantity: if self.quantity() == "score" { "score" } else { "cost" },
            names: ["matches", "replacements", "deletions", "insertions"],
            cells: self.cells(&rows.lines, &columns.lines),
            path: self.edits.iter().map(step).collect(),
            rows,
            columns,
        }
    }

    fn cells(&self, rows: &[usize], columns: &[usize]) -> Vec<f64> {
        if matches!(self.pricing, Pricing::Unit) {
            return edit::sample_matrix((&self.a, &self.b), rows, columns)
                .into_iter()
                .map(|cost| cost as f64)
                .collect();
        }
        let (mut cells, mut index) = (Vec::new(), 0);
        let weights = self.pricing.weights();
        edit::for_each_row(&|edit| weights.cost(edit), &self.a, &self.b, |row| {
            if rows.binary_search(&index).is_ok() {
                cells.extend(columns.iter().map(|&column| self.pricing.shown(row[column])));
            }
            index += 1;
        });
        cells
    }
}
