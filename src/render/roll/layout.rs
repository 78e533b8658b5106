//! Bars into rows, like lines of music.

use crate::base::stats::median;
use crate::grade::{BarFigures, Report};
use crate::render::heard;

/// The width that a usual gap between two onsets gets, and the least and most that a bar does.
const GAP_WIDTH: f64 = 13.0;
const MIN_BAR_WIDTH: f64 = 56.0;
const MAX_BAR_WIDTH: f64 = 520.0;

/// A longer run of bars in which nothing was played is folded into one block of this width.
const MAX_UNFOLDED_BARS: usize = 4;
const FOLDED_WIDTH: f64 = 230.0;

/// A longer piece is squeezed into about so many rows, which bounds the size of the picture.
const MAX_ROWS: f64 = 48.0;

/// A bar, or a folded run of them, in its row.
pub(super) struct Block<'a> {
    pub bars: &'a [BarFigures],
    pub row: usize,
    pub left: f64,
    pub width: f64,
}

pub(super) struct Layout<'a> {
    pub blocks: Vec<Block<'a>>,
}

impl Block<'_> {
    pub fn is_folded(&self) -> bool {
        self.bars.len() > 1
    }

    /// Where `position` is, kept inside the block.
    pub fn x_of(&self, position: f64) -> f64 {
        self.left
            + self.width
                * ((position - self.bars[0].position) / self.bars[0].duration.max(1e-9)).clamp(0.0, 1.0)
    }
}

/// Units of width to a second of the reference.
fn scale(report: &Report) -> f64 {
    let onsets: Vec<f64> =
        report.notes.iter().filter(|note| note.expected.is_some()).map(|note| note.position).collect();
    let mut gaps: Vec<f64> =
        onsets.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.01).collect();
    // A curve needs room for its vibrato.
    let width = if heard::has_curves(report) { 2.0 * GAP_WIDTH } else { GAP_WIDTH };
    width / median(&mut gaps).unwrap_or(0.5)
}

impl<'a> Layout<'a> {
    pub fn new(report: &'a Report, row_width: f64) -> Self {
        let is_silent = |bar: &BarFigures| bar.matches + bar.mistakes == 0;
        let runs = report.bars.chunk_by(|a, b| is_silent(a) && is_silent(b));
        let scale = scale(report);
        let mut blocks: Vec<Block> = Vec::new();
        for bars in runs.flat_map(|run| run.chunks(if run.len() > MAX_UNFOLDED_BARS { run.len() } else { 1 }))
        {
            let width = if bars.len() > 1 {
                FOLDED_WIDTH
            } else {
                (bars[0].duration * scale).clamp(MIN_BAR_WIDTH, MAX_BAR_WIDTH)
            };
            blocks.push(Block { bars, row: 0, left: 0.0, width });
        }
        // Every row gets an equal share of the whole, so that the last is not a stub.
        let total: f64 = blocks.iter().map(|block| block.width).sum();
        let per_row = total / (total / row_width).ceil().clamp(1.0, MAX_ROWS);
        let (mut reached, mut row) = (0.0, 0);
        for block in &mut blocks {
            row += usize::from(reached > 0.0 && reached + block.width / 2.0 > (row + 1) as f64 * per_row);
            (block.row, reached) = (row, reached + block.width);
        }
        for row in blocks.chunk_by_mut(|a, b| a.row == b.row) {
            let (stretch, mut left) = (row_width / row.iter().map(|block| block.width).sum::<f64>(), 0.0);
            for block in row {
                (block.left, block.width) = (left, block.width * stretch);
                left += block.width;
            }
        }
        Self { blocks }
    }

    /// The block in which `position` falls. A report has at least one bar.
    pub fn block_at(&self, position: f64) -> &Block<'a> {
        &self.blocks
            [self.blocks.partition_point(|block| block.bars[0].position <= position + 1e-3).saturating_sub(1)]
    }
}
