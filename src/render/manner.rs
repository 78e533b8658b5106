//! Habits, touch and the rating in words, the same on a terminal and on a page.

use super::words;
use crate::base::WarningCode;
use crate::base::text::counted;
use crate::grade::{Habit, Report, TouchFault};

/// A habit's bars are named up to so many.
const MAX_BARS: usize = 5;

pub(crate) const RATING_REMARK: &str = "out of 5, roughly as a teacher would mark it";

pub(crate) fn rating(rating: f64) -> String {
    format!("{rating:.1}")
}

/// The name, the figure and a remark for dynamics and for articulation, where there is anything to say.
pub(crate) fn touch_figures(report: &Report) -> Vec<(&'static str, Option<f64>, String)> {
    let judged = |name, figure: Option<f64>, is_dynamics: bool, what: &str| {
        let faults = report.touch.iter().filter(|fault| fault.kind.is_dynamics() == is_dynamics);
        let remark = match faults.count() {
            0 => what.to_owned(),
            count => format!("{what}, {} to look at", counted(count, "place")),
        };
        figure.map(|figure| (name, Some(figure), remark))
    };
    let is_fixed = report.warnings.iter().any(|warning| warning.code == WarningCode::FixedVelocity);
    let dynamics = judged("Dynamics", report.figures.dynamics, true, "loud and soft")
        .or(is_fixed.then(|| ("Dynamics", None, "the keyboard sends one loudness".to_owned())));
    dynamics
        .into_iter()
        .chain(judged("Articulation", report.figures.articulation, false, "note lengths"))
        .collect()
}

/// "half notes are cut short (3 times of 4, in bars 2, 6 and 8)".
pub(crate) fn habit(habit: &Habit) -> String {
    let bars = match &habit.numbers()[..] {
        [] => String::new(),
        [only] => format!(", in {only}"),
        few @ [first, .., last] if few.len() <= MAX_BARS && first.movement == last.movement => {
            let numbers = crate::base::text::listed(few.iter().map(|number| number.bar.to_string()));
            format!(", in bars {numbers}{}", first.of_movement())
        }
        [first, ..] => format!(", from {first} on"),
    };
    format!("{} ({} of {}{bars})", habit.message, counted(habit.count, "time"), habit.chances)
}

/// Notes and rhythm come first, so touch is advised only where they leave room in a list of three.
pub(crate) fn touch_to_practise(report: &Report) -> &[TouchFault] {
    &report.touch[..report.touch.len().min(3usize.saturating_sub(report.practise.len()))]
}

pub(crate) fn touch_place(fault: &TouchFault) -> String {
    words::with_pass(fault.number().through(fault.last()), fault.pass)
}

/// "dynamics" or "articulation".
pub(crate) fn touch_kind(fault: &TouchFault) -> &'static str {
    if fault.kind.is_dynamics() { "dynamics" } else { "articulation" }
}
