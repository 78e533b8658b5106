//! The recurrence itself, on all the rows of a strip at once.

use super::edge::{Edge, Goal};
use super::symbols::Symbols;

/// Words to a column. One word waits on its own last result; two keep the processor busy.
const WORDS: usize = 2;

/// Rows to a strip.
pub(super) const STRIP: usize = 64 * WORDS;

type Bits = [u64; WORDS];

/// One column of a strip, as each cell's difference from its neighbours. Bit 0 is the top row.
#[derive(Clone, Copy)]
pub(super) struct Column {
    /// 1 more than the cell above.
    up: Bits,
    /// 1 less than the cell above.
    down: Bits,
    /// The same as the cell above and to the left.
    level: Bits,
}

fn joined(bits: Bits) -> u128 {
    u128::from(bits[0]) | u128::from(bits[1]) << 64
}

impl Column {
    /// The band's left wall, where each cell is reached by a deletion.
    pub const FIRST: Self = Self { up: [!0; WORDS], down: [0; WORDS], level: [0; WORDS] };

    /// The cost `depth` rows below the edge, where it is `above`.
    pub fn cost_below(&self, above: usize, depth: usize) -> usize {
        let rows = u128::MAX.checked_shr((STRIP - depth) as u32).unwrap_or(0);
        let count = |bits: Bits| (joined(bits) & rows).count_ones() as usize;
        above + count(self.up) - count(self.down)
    }

    /// Whether a deletion leads into this row at no loss.
    pub fn deletes(&self, row: usize) -> bool {
        self.up[row / 64] >> (row % 64) & 1 == 1
    }

    /// Whether a replacement leads into this row at no loss.
    pub fn replaces(&self, row: usize) -> bool {
        self.level[row / 64] >> (row % 64) & 1 == 0
    }

    /// Moves one column to the right, given the rows that match there and the rise along the top.
    /// Returns the rise along the bottom.
    #[inline]
    fn advance(&mut self, matches: Bits, rise: i8) -> i8 {
        let (mut rises_in, mut falls_in) = (u64::from(rise > 0), u64::from(rise < 0));
        for (word, matches) in matches.into_iter().enumerate() {
            let (up, down) = (self.up[word], self.down[word]);
            let free = matches | falls_in;
            let level = ((free & up).wrapping_add(up) ^ up) | free | down;
            let (rises, falls) = (down | !(level | up), level & up);
            let (rises_above, falls_above) = (rises << 1 | rises_in, falls << 1 | falls_in);
            (rises_in, falls_in) = (rises >> 63, falls >> 63);
            self.up[word] = falls_above | !(level | rises_above);
            self.down[word] = rises_above & level;
            self.level[word] = level;
        }
        rises_in as i8 - falls_in as i8
    }
}

/// Carries an [`Edge`] down the matrix.
pub(super) struct Strips<'a> {
    symbols: &'a Symbols,
    /// For each symbol, the rows of the current strip that hold it.
    rows_of: Vec<Bits>,
}

impl<'a> Strips<'a> {
    pub fn new(symbols: &'a Symbols) -> Self {
        Self { symbols, rows_of: vec![[0; WORDS]; symbols.count] }
    }

    /// Moves `edge` down one strip, showing `visit` each column after the first with the rise along
    /// its top. Returns the last column.
    #[inline]
    pub fn cross(&mut self, edge: &mut Edge, mut visit: impl FnMut(i8, &Column)) -> Column {
        let source = &self.symbols.source;
        let rows = &source[edge.row..source.len().min(edge.row + STRIP)];
        for (word, symbols) in rows.chunks(64).enumerate() {
            for (bit, &symbol) in symbols.iter().enumerate() {
                self.rows_of[symbol][word % WORDS] |= 1 << bit;
            }
        }
        let mut column = Column::FIRST;
        for (rise, &symbol) in edge.rises.iter_mut().zip(&self.symbols.target[edge.first..]) {
            let above = *rise;
            *rise = column.advance(self.rows_of[symbol], above);
            visit(above, &column);
        }
        if self.rows_of.len() <= STRIP {
            self.rows_of.fill([0; WORDS]);
        } else {
            rows.iter().for_each(|&symbol| self.rows_of[symbol] = [0; WORDS]);
        }
        edge.row += STRIP;
        edge.cost += STRIP;
        column
    }

    /// The cost of `goal`, or the row at which its budget ran out. `keep` sees the top of each strip.
    pub fn sweep(&mut self, mut edge: Edge, goal: Goal, mut keep: impl FnMut(&Edge)) -> Result<usize, usize> {
        loop {
            let depth = goal.row - edge.row;
            if !edge.fit(goal, STRIP) {
                return Err(edge.row);
            }
            keep(&edge);
            if depth <= STRIP {
                let above = edge.cost_at(goal.column);
                let cost = self.cross(&mut edge, |_, _| {}).cost_below(above, depth);
                return if cost <= goal.budget { Ok(cost) } else { Err(goal.row) };
            }
            self.cross(&mut edge, |_, _| {});
        }
    }
}
