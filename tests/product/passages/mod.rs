//! Daily practice: a few bars, one hand, drills and restarts.

mod cases;
pub mod generated;
mod properties;
mod recordings;

use notegrade::{Report, WarningCode};

use crate::support::{codes, mistakes};

/// Its mistakes, what was not played, and any doubt about the piece or the key.
fn faults(report: &Report) -> Vec<String> {
    let doubts = codes(&report.warnings).into_iter();
    let doubts = doubts.filter(|code| matches!(code, WarningCode::WrongPiece | WarningCode::Transposed));
    let unplayed = report.unplayed.iter().map(|passage| format!("bar {}: not played", passage.bar));
    mistakes(report).into_iter().chain(unplayed).chain(doubts.map(|code| format!("{code:?}"))).collect()
}
