//! What edits cost.

use std::hash::Hash;
use std::ops::Neg;

use super::bits;
use super::cost::Cost;
use super::matrix::Matrix;
use super::script::{Edit, Script};
use super::table::{self, Table};

/// A price for every edit, and the cheapest scripts under those prices.
///
/// [`Unit`], [`Weights`] and any closure from `Edit<&T>` to a number are cost models. Costs may be
/// negative. With a NaN among them, the result is unspecified. The provided methods use the
/// Wagner-Fischer recurrence, in O(nm) time.
pub trait Costs<T: PartialEq> {
    /// The number that costs are counted in.
    type Cost: Cost;

    /// The price of one edit.
    fn cost(&self, edit: Edit<&T>) -> Self::Cost;

    /// The least cost of turning `source` into `target`, in O(m) space.
    fn distance(&self, source: &[T], target: &[T]) -> Self::Cost {
        table::for_each_row(&|edit| self.cost(edit), source, target, |_| {})
    }

    /// A cheapest script. Long inputs take O(m log n) space and a few more passes.
    fn align(&self, source: &[T], target: &[T]) -> Script<Self::Cost> {
        Table::default().align(&|edit| self.cost(edit), source, target)
    }

    /// The least cost for every pair of prefixes, in O(nm) space.
    fn matrix(&self, source: &[T], target: &[T]) -> Matrix<Self::Cost> {
        let mut cells = Vec::new();
        table::for_each_row(&|edit| self.cost(edit), source, target, |row| cells.extend_from_slice(row));
        Matrix::new(target.len() + 1, cells)
    }
}

impl<T: PartialEq, C: Cost, F: Fn(Edit<&T>) -> C> Costs<T> for F {
    type Cost = C;

    #[inline]
    fn cost(&self, edit: Edit<&T>) -> C {
        self(edit)
    }
}

/// Levenshtein's costs: a match is free and any other edit costs 1.
///
/// It is fast because it hashes the items. For items without `Hash`, use `Weights::new(1, 1, 1)`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Unit;

impl<T: Eq + Hash> Costs<T> for Unit {
    type Cost = usize;

    #[inline]
    fn cost(&self, edit: Edit<&T>) -> usize {
        usize::from(!matches!(edit, Edit::Match(..)))
    }

    fn distance(&self, source: &[T], target: &[T]) -> usize {
        bits::distance(source, target)
    }

    fn align(&self, source: &[T], target: &[T]) -> Script<usize> {
        bits::align(source, target)
    }
}

/// One price for each kind of edit, whatever the items.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weights<C> {
    insert: C,
    delete: C,
    replace: C,
    keep: C,
}

impl<C: Cost> Weights<C> {
    /// These costs, with matches free.
    pub fn new(insert: C, delete: C, replace: C) -> Self {
        Self { insert, delete, replace, keep: C::ZERO }
    }

    /// Needleman-Wunsch scores as costs. Each is negated, so the best score is minus the distance.
    ///
    /// # Panics
    /// If negating a score overflows, as `i32::MIN` does, in a build with overflow checks.
    pub fn from_scores(matched: C, mismatched: C, gap: C) -> Self
    where
        C: Neg<Output = C>,
    {
        Self { insert: -gap, delete: -gap, replace: -mismatched, keep: -matched }
    }
}

impl<T: PartialEq, C: Cost> Costs<T> for Weights<C> {
    type Cost = C;

    #[inline]
    fn cost(&self, edit: Edit<&T>) -> C {
        match edit {
            Edit::Match(..) => self.keep,
            Edit::Replace(..) => self.replace,
            Edit::Delete(_) => self.delete,
            Edit::Insert(_) => self.insert,
        }
    }
}
