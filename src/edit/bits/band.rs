//! Ukkonen's band, widened until the answer fits.

use super::edge::Goal;
use super::strip::STRIP;
use super::symbols::Symbols;

/// The first budget, beyond the difference in length. A narrower band would save little, since a
/// strip covers its own height in columns anyway.
const FIRST_SLACK: usize = if cfg!(test) { 2 } else { 48 };

/// How much wider than the last a band may be, in case the edits are all near the start.
const MAX_WIDENING: usize = 16;

/// Calls `sweep` with ever larger budgets until it gets through. Where it fails, it gives the row.
pub(super) fn widen(symbols: &Symbols, mut sweep: impl FnMut(Goal) -> Result<usize, usize>) -> usize {
    let (row, column) = (symbols.source.len(), symbols.target.len());
    let mut slack = FIRST_SLACK;
    loop {
        let budget = (row.abs_diff(column) + slack).min(row.max(column));
        let reached = match sweep(Goal { row, column, budget }) {
            Ok(distance) => return distance,
            Err(reached) => reached,
        };
        // Edits tend to go on at the rate so far. The budget ran out somewhere in the last strip.
        let rate = slack as f64 / reached.saturating_sub(STRIP / 2).max(1) as f64;
        let mut needed = (1.2 * rate * row as f64) as usize;
        while needed > MAX_WIDENING * slack {
            needed /= 4;
        }
        slack = needed.max(slack + slack / 2);
    }
}
