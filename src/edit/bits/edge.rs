//! The row between two strips, and the band: which of its columns still matter.

/// A cell to be reached, and the most that getting there may cost.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub row: usize,
    pub column: usize,
    pub budget: usize,
}

/// Part of a row of the matrix. A cell on a path within the budget is exact; others may be too high.
#[derive(Clone)]
pub(super) struct Edge {
    pub row: usize,
    pub first: usize,
    /// The cost at column `first`.
    pub cost: usize,
    /// From each column to the next: -1, 0 or 1.
    pub rises: Vec<i8>,
}

fn total(rises: &[i8]) -> isize {
    // Short sums fit 16 bits, which lets the compiler add many at once.
    rises
        .chunks(1 << 14)
        .map(|chunk| isize::from(chunk.iter().map(|&rise| i16::from(rise)).sum::<i16>()))
        .sum()
}

impl Edge {
    /// Row 0.
    pub fn top() -> Self {
        Self { row: 0, first: 0, cost: 0, rises: Vec::with_capacity(512) }
    }

    pub fn cost_at(&self, column: usize) -> usize {
        self.cost.wrapping_add_signed(total(&self.rises[..column - self.first]))
    }

    /// Makes `column` the last. New cells are reached by insertion, which is never too cheap.
    pub fn extend_to(&mut self, column: usize) {
        self.rises.resize(column - self.first, 1);
    }

    /// Keeps the columns through which `goal` may be reached in the next `height` rows. Returns
    /// false if there are none.
    pub fn fit(&mut self, goal: Goal, height: usize) -> bool {
        let Some(room) = goal.column.checked_sub(self.first) else {
            return false;
        };
        self.rises.truncate(room);
        // Each step off the goal's diagonal costs at least 1 to undo.
        let diagonal = room as isize - (goal.row - self.row) as isize;
        let excess = |at: usize, cost: isize| cost + (diagonal - at as isize).abs() - goal.budget as isize;
        // The excess falls by at most 2 a column, so whole runs can be passed over.
        let stride = |excess: isize| (excess as usize).div_ceil(2);

        let (mut left, mut left_cost) = (0, self.cost as isize);
        while let over @ 1.. = excess(left, left_cost) {
            let Some(passed) = self.rises.get(left..left + stride(over)) else {
                return false;
            };
            (left, left_cost) = (left + passed.len(), left_cost + total(passed));
        }
        let (mut right, mut right_cost) = (self.rises.len(), left_cost + total(&self.rises[left..]));
        while let over @ 1.. = excess(right, right_cost) {
            let passed = &self.rises[right - stride(over)..right];
            (right, right_cost) = (right - passed.len(), right_cost - total(passed));
        }
        let reach = (goal.budget as isize - right_cost + right as isize + diagonal) / 2;
        self.extend_to(self.first + room.min(reach as usize + height));
        self.rises.drain(..left);
        self.first += left;
        self.cost = left_cost as usize;
        true
    }
}
