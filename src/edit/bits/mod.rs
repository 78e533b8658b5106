//! The unit-cost strategy: Myers's bit-parallel recurrence (1999) in Hyyrö's form (2003), inside
//! Ukkonen's band (1985), which widens until the answer fits.
//!
//! The matrix is swept in strips of rows. Only the row between two strips is kept, and only the
//! columns of it from which the corner can still be reached within the budget.

mod band;
mod edge;
mod strip;
mod symbols;
mod trace;

use std::hash::Hash;

use edge::Edge;
use strip::Strips;
#[cfg(feature = "render")]
use strip::{Column, STRIP};
use symbols::Symbols;

use super::script::Script;
use band::widen;

pub(super) fn distance<T: Eq + Hash>(source: &[T], target: &[T]) -> usize {
    let prefix = source.iter().zip(target).take_while(|(a, b)| a == b).count();
    let (source, target) = (&source[prefix..], &target[prefix..]);
    let suffix = source.iter().rev().zip(target.iter().rev()).take_while(|(a, b)| a == b).count();
    let (source, target) = (&source[..source.len() - suffix], &target[..target.len() - suffix]);
    if source.is_empty() || target.is_empty() {
        return source.len() + target.len();
    }
    let symbols = Symbols::new(source, target);
    let mut strips = Strips::new(&symbols);
    widen(&symbols, |goal| strips.sweep(Edge::top(), goal, |_| {}))
}

pub(super) fn align<T: Eq + Hash>(source: &[T], target: &[T]) -> Script<usize> {
    trace::align(&Symbols::new(source, target))
}

/// The unit-cost matrix at these rows and columns only, both strictly rising, row by row.
#[cfg(feature = "render")]
pub(crate) fn sample_matrix<T: Eq + Hash>(
    (source, target): (&[T], &[T]),
    rows: &[usize],
    columns: &[usize],
) -> Vec<usize> {
    let symbols = Symbols::new(source, target);
    let mut strips = Strips::new(&symbols);
    let mut cells = vec![0; rows.len() * columns.len()];
    let mut edge = Edge::top();
    edge.extend_to(target.len());
    while edge.row <= source.len() {
        let top = edge.row;
        let inside = rows.partition_point(|&row| row < top)..rows.partition_point(|&row| row < top + STRIP);
        let mut sample = |index: usize, above: usize, column: &Column| {
            for row in inside.clone() {
                cells[row * columns.len() + index] = column.cost_below(above, rows[row] - top);
            }
        };
        let mut wanted = columns.iter().enumerate().peekable();
        if wanted.next_if(|&(_, &column)| column == 0).is_some() {
            sample(0, top, &Column::FIRST);
        }
        let (mut at, mut above) = (0, top);
        strips.cross(&mut edge, |rise, column| {
            (at, above) = (at + 1, above.wrapping_add_signed(rise.into()));
            if let Some((index, _)) = wanted.next_if(|&(_, &column)| column == at) {
                sample(index, above, column);
            }
        });
    }
    cells
}
