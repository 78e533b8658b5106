//! The whole table of costs, for those who want to look at it.

/// The least cost of turning each prefix of a source into each prefix of a target.
///
/// ```
/// use notegrade::edit::{Costs, Unit};
///
/// let matrix = Unit.matrix(b"CLOCK", b"COOK");
/// assert_eq!(matrix.get(2, 1), Some(1)); // CL to C
/// assert_eq!(matrix.rows().last(), Some(&[5, 4, 3, 3, 2][..]));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix<C> {
    width: usize,
    cells: Vec<C>,
}

impl<C: Copy> Matrix<C> {
    pub(super) fn new(width: usize, cells: Vec<C>) -> Self {
        Self { width, cells }
    }

    /// The cost for the first `row` items of the source and the first `column` of the target.
    pub fn get(&self, row: usize, column: usize) -> Option<C> {
        self.cells.chunks_exact(self.width).nth(row)?.get(column).copied()
    }

    /// The rows, from the empty prefix of the source to all of it.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[C]> {
        self.cells.chunks_exact(self.width)
    }
}
