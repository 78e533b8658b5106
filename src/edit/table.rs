//! The general strategy: Wagner and Fischer's recurrence (1974), a row at a time, for any costs.

use std::ops::Range;

use super::cost::Cost;
use super::script::{Edit, Script};

/// Cells whose steps are kept at once. A larger table is halved, at the price of more passes.
const MAX_STEPS: usize = if cfg!(test) { 200 } else { 1 << 25 };

/// The last step of the cheapest way into a cell.
#[derive(Clone, Copy)]
enum Step {
    Pair,
    Delete,
    Insert,
}

/// The costs of one row, from column `first` on.
#[derive(Clone)]
struct Row<C> {
    first: usize,
    costs: Vec<C>,
}

impl<C> Default for Row<C> {
    fn default() -> Self {
        Self { first: 0, costs: Vec::new() }
    }
}

/// The one place where ties are broken: the way offered first wins.
#[inline]
fn cheaper<C: Cost>(preferred: Option<(C, Step)>, other: (C, Step)) -> (C, Step) {
    match preferred {
        Some(way) if way.0 <= other.0 => way,
        _ => other,
    }
}

impl<C: Cost> Row<C> {
    /// Becomes row 0, where everything is inserted.
    fn start<T: PartialEq>(&mut self, costs: &impl Fn(Edit<&T>) -> C, target: &[T]) {
        self.first = 0;
        self.costs.clear();
        self.costs.push(C::ZERO);
        self.costs.extend(target.iter().scan(C::ZERO, |sum, item| {
            *sum = sum.plus(costs(Edit::Insert(item)));
            Some(*sum)
        }));
    }

    #[inline]
    fn get(&self, column: usize) -> Option<C> {
        self.costs.get(column.checked_sub(self.first)?).copied()
    }

    fn last(&self) -> C {
        self.costs.last().copied().unwrap_or(C::ZERO)
    }

    /// Becomes the row of `item` below `above`, which must hold the first of `columns`.
    #[inline]
    fn fill<T: PartialEq>(
        &mut self,
        costs: &impl Fn(Edit<&T>) -> C,
        above: &Self,
        (item, target): (&T, &[T]),
        columns: Range<usize>,
        mut record: impl FnMut(Step),
    ) {
        self.first = columns.start;
        self.costs.clear();
        let deletion = costs(Edit::Delete(item));
        let mut left: Option<C> = None;
        for column in columns {
            let other = column.checked_sub(1).map(|index| &target[index]);
            let mut best = other.and_then(|other| {
                let edit = Edit::pair(item == other, item, other);
                Some((above.get(column - 1)?.plus(costs(edit)), Step::Pair))
            });
            if let Some(up) = above.get(column) {
                best = Some(cheaper(best, (up.plus(deletion), Step::Delete)));
            }
            if let (Some(left), Some(other)) = (left, other) {
                best = Some(cheaper(best, (left.plus(costs(Edit::Insert(other))), Step::Insert)));
            }
            let (cost, step) = best.expect("each row starts under the row above");
            self.costs.push(cost);
            record(step);
            left = Some(cost);
        }
    }
}

/// Works down from `row` through the whole rows of `source`, showing each to `visit`.
fn descend<T: PartialEq, C: Cost>(
    costs: &impl Fn(Edit<&T>) -> C,
    mut row: Row<C>,
    (source, target): (&[T], &[T]),
    mut visit: impl FnMut(&[C]),
) -> Row<C> {
    let mut next = Row::default();
    for item in source {
        next.fill(costs, &row, (item, target), 0..target.len() + 1, |_| {});
        visit(&next.costs);
        std::mem::swap(&mut row, &mut next);
    }
    row
}

/// Shows every row of the matrix to `visit`, and returns the corner cell.
pub(crate) fn for_each_row<T: PartialEq, C: Cost>(
    costs: &impl Fn(Edit<&T>) -> C,
    source: &[T],
    target: &[T],
    mut visit: impl FnMut(&[C]),
) -> C {
    let mut top = Row::default();
    top.start(costs, target);
    visit(&top.costs);
    descend(costs, top, (source, target), visit).last()
}

/// Working memory for finding scripts, which many small alignments can share.
pub(crate) struct Table<C> {
    row: Row<C>,
    next: Row<C>,
    steps: Vec<Step>,
    /// For each row: its first column, and where its steps begin.
    starts: Vec<(usize, usize)>,
    /// The script so far, from the end backwards.
    edits: Vec<Edit<usize>>,
}

impl<C> Default for Table<C> {
    fn default() -> Self {
        Self {
            row: Row::default(),
            next: Row::default(),
            steps: Vec::new(),
            starts: Vec::new(),
            edits: Vec::new(),
        }
    }
}

impl<C: Cost> Table<C> {
    pub(super) fn align<T: PartialEq>(
        mut self,
        costs: &impl Fn(Edit<&T>) -> C,
        source: &[T],
        target: &[T],
    ) -> Script<C> {
        self.row.start(costs, target);
        let (cost, column) = self.trace_by_halves(costs, (source, target), 0);
        self.finish(column);
        Script { cost, edits: self.edits }
    }

    /// The cheapest script, given that no source item is worth pairing outside its `band`.
    /// Time and space are those of the band. Neither end of it may move backwards.
    pub fn align_in_band<T: PartialEq>(
        &mut self,
        costs: &impl Fn(Edit<&T>) -> C,
        source: &[T],
        target: &[T],
        band: impl Fn(usize) -> Range<usize>,
    ) -> &[Edit<usize>] {
        // A row reaches as far as the next one, whose pairs start from it.
        let reach = |row: usize| {
            if row < source.len() { band(row).end } else { target.len() }
        };
        self.edits.clear();
        self.row.start(costs, &target[..reach(0)]);
        let column = self.trace(costs, (source, target), 0, |row| band(row).start..reach(row + 1) + 1);
        self.finish(column);
        &self.edits
    }

    /// Traces back to `self.row`, which is row `top`. Returns the corner cell and the column reached.
    fn trace_by_halves<T: PartialEq>(
        &mut self,
        costs: &impl Fn(Edit<&T>) -> C,
        (source, target): (&[T], &[T]),
        top: usize,
    ) -> (C, usize) {
        let rows = source.len() - top;
        if rows < 2 || rows.saturating_mul(target.len() + 1) <= MAX_STEPS {
            let column = self.trace(costs, (source, target), top, |_| 0..target.len() + 1);
            return (self.row.last(), column);
        }
        let middle = top + rows / 2;
        let top_row = std::mem::take(&mut self.row);
        self.row = descend(costs, top_row.clone(), (&source[top..middle], target), |_| {});
        let (cost, column) = self.trace_by_halves(costs, (source, target), middle);
        self.row = top_row;
        (cost, self.trace_by_halves(costs, (&source[..middle], &target[..column]), top).1)
    }

    /// Fills the rows below `top`, then walks back from the corner. Returns the column reached.
    fn trace<T: PartialEq>(
        &mut self,
        costs: &impl Fn(Edit<&T>) -> C,
        (source, target): (&[T], &[T]),
        top: usize,
        columns: impl Fn(usize) -> Range<usize>,
    ) -> usize {
        self.steps.clear();
        self.starts.clear();
        for (row, item) in source.iter().enumerate().skip(top) {
            let columns = columns(row);
            self.starts.push((columns.start, self.steps.len()));
            self.next.fill(costs, &self.row, (item, target), columns, |step| self.steps.push(step));
            std::mem::swap(&mut self.row, &mut self.next);
        }
        let (mut row, mut column) = (source.len(), target.len());
        while row > top {
            let (first, offset) = self.starts[row - 1 - top];
            let edit = match self.steps[offset + column - first] {
                Step::Pair => Edit::pair(source[row - 1] == target[column - 1], row - 1, column - 1),
                Step::Delete => Edit::Delete(row - 1),
                Step::Insert => Edit::Insert(column - 1),
            };
            row = edit.source().unwrap_or(row);
            column = edit.target().unwrap_or(column);
            self.edits.push(edit);
        }
        column
    }

    /// Walks along row 0 to the origin, and puts the script in order.
    fn finish(&mut self, column: usize) {
        self.edits.extend((0..column).rev().map(Edit::Insert));
        self.edits.reverse();
    }
}
