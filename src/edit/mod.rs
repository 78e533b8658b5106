//! A string-edit engine for sequences of anything. It knows nothing of music.
//!
//! [`distance`] and [`align`] use unit costs and pick a bit-parallel strategy by themselves:
//!
//! ```
//! use notegrade::edit::{self, Edit};
//!
//! assert_eq!(edit::distance(b"kitten", b"sitting"), 3);
//!
//! let script = edit::align(b"CLOCK", b"COOK");
//! assert_eq!(script.cost, 2);
//! assert_eq!(
//!     script.edits,
//!     [Edit::Match(0, 0), Edit::Delete(1), Edit::Match(2, 1), Edit::Replace(3, 2), Edit::Match(4, 3)]
//! );
//! ```
//!
//! Any other prices are a [`Costs`], which gives the same answers and the whole [`Matrix`]:
//!
//! ```
//! use notegrade::edit::{Costs, Edit, Weights};
//!
//! assert_eq!(Weights::new(1, 1, 2).distance(b"intention", b"execution"), 8);
//!
//! // Needleman-Wunsch: the best score is the least cost, negated.
//! assert_eq!(-Weights::from_scores(2, -1, -1).distance(b"ACAATCC", b"AGCATGC"), 7);
//!
//! // A closure prices each item. Here near pitches are cheap to mistake for each other.
//! let by_interval = |edit: Edit<&i32>| match edit {
//!     Edit::Match(..) => 0.0,
//!     Edit::Replace(a, b) => f64::from((a - b).abs()) / 4.0,
//!     Edit::Delete(_) | Edit::Insert(_) => 1.0,
//! };
//! assert_eq!(by_interval.distance(&[60, 64, 67], &[60, 63, 67]), 0.25);
//! ```
//!
//! # Ties
//!
//! Among equally cheap scripts, every strategy returns the same one: walking back from the ends of
//! both sequences, it pairs two items if that is no dearer, or else deletes if that is no dearer,
//! or else inserts.

mod bits;
mod cost;
mod costs;
mod matrix;
mod script;
mod table;
mod vocabulary;

use std::hash::Hash;

#[cfg(feature = "render")]
pub(crate) use bits::sample_matrix;
pub use cost::Cost;
pub use costs::{Costs, Unit, Weights};
pub use matrix::Matrix;
pub use script::{Edit, Script};
pub(crate) use table::Table;
#[cfg(feature = "cli")]
pub(crate) use table::for_each_row;
pub use vocabulary::{Correction, Vocabulary};

/// The fewest insertions, deletions and replacements that turn `source` into `target`.
///
/// For `n` items at distance `d` it takes O(n + nd/64) time and O(n) space.
pub fn distance<T: Eq + Hash>(source: &[T], target: &[T]) -> usize {
    bits::distance(source, target)
}

/// A shortest script that turns `source` into `target`.
///
/// It takes little longer than [`distance`], and O(n) space plus a few tens of megabytes at most.
pub fn align<T: Eq + Hash>(source: &[T], target: &[T]) -> Script<usize> {
    bits::align(source, target)
}

#[cfg(test)]
mod tests;
