//! The script, in bounded memory.
//!
//! The sweep keeps some of its edges. Walking back, the stretch below each is worked out again,
//! which is quick because the cell to be reached and its cost are now known exactly.

use super::band::widen;
use super::edge::{Edge, Goal};
use super::strip::{Column, STRIP, Strips};
use super::symbols::Symbols;
use crate::edit::script::{Edit, Script};

/// Bytes of edges that one sweep may keep.
const KEPT_BYTES: usize = if cfg!(test) { 200 } else { 1 << 24 };

struct Tracer<'a> {
    symbols: &'a Symbols,
    strips: Strips<'a>,
    columns: Vec<Column>,
    /// The script so far, from the end backwards.
    edits: Vec<Edit<usize>>,
}

pub(super) fn align(symbols: &Symbols) -> Script<usize> {
    let (row, column) = (symbols.source.len(), symbols.target.len());
    let mut tracer = Tracer {
        symbols,
        strips: Strips::new(symbols),
        columns: Vec::with_capacity(2 * STRIP),
        edits: Vec::with_capacity(row.max(column) + row.min(column) / 8),
    };
    let mut kept = Vec::new();
    let cost = widen(symbols, |goal| tracer.sweep(Edge::top(), goal, &mut kept));
    let origin = tracer.walk_back(kept, Goal { row, column, budget: cost });
    let mut edits = tracer.edits;
    edits.extend((0..origin.column).rev().map(Edit::Insert));
    edits.reverse();
    Script { cost, edits }
}

impl Tracer<'_> {
    /// Sweeps to `goal`, leaving evenly spaced edges in `kept`: at least two, if there are two.
    fn sweep(&mut self, from: Edge, goal: Goal, kept: &mut Vec<Edge>) -> Result<usize, usize> {
        let strips = (goal.row - from.row).div_ceil(STRIP);
        let room = (KEPT_BYTES / (goal.budget.min(goal.column) + STRIP)).max(2);
        let (top, spacing) = (from.row, STRIP * strips.div_ceil(room).max(1));
        kept.clear();
        self.strips.sweep(from, goal, |edge| {
            if (edge.row - top).is_multiple_of(spacing) {
                kept.push(edge.clone());
            }
        })
    }

    /// Walks from `cell`, whose budget is its exact cost, up to the first of the `kept` edges.
    fn walk_back(&mut self, kept: Vec<Edge>, mut cell: Goal) -> Goal {
        for edge in kept.into_iter().rev() {
            cell = if cell.row - edge.row <= STRIP {
                self.walk_strip(edge, cell)
            } else {
                let mut between = Vec::new();
                self.sweep(edge, cell, &mut between).expect("a cell's own cost is enough to reach it");
                self.walk_back(between, cell)
            };
        }
        cell
    }

    fn walk_strip(&mut self, mut edge: Edge, mut cell: Goal) -> Goal {
        edge.fit(cell, STRIP);
        let (top, first) = (edge.row, edge.first);
        self.columns.clear();
        self.columns.push(Column::FIRST);
        self.strips.cross(&mut edge, |_, column| self.columns.push(*column));
        let Symbols { source, target, .. } = self.symbols;
        while cell.row > top {
            let (row, column) = (cell.row - 1, &self.columns[cell.column - first]);
            let edit = if cell.column == first {
                Edit::Delete(row)
            } else if source[row] == target[cell.column - 1] {
                Edit::Match(row, cell.column - 1)
            } else if column.replaces(row - top) {
                Edit::Replace(row, cell.column - 1)
            } else if column.deletes(row - top) {
                Edit::Delete(row)
            } else {
                Edit::Insert(cell.column - 1)
            };
            cell = Goal {
                row: edit.source().unwrap_or(cell.row),
                column: edit.target().unwrap_or(cell.column),
                budget: cell.budget - usize::from(!matches!(edit, Edit::Match(..))),
            };
            self.edits.push(edit);
        }
        cell
    }
}
