//! From 1 to 5: roughly the mark that a teacher would give.

use super::marks::overall;
use super::report::{Report, Shortfall, ShortfallKind};
use super::requirements::FREE_TEMPO;
use crate::base::stats::rounded;
use crate::rules::MarkWeights;

const LOWEST: f64 = 1.0;
const HIGHEST: f64 = 5.0;

/// The most for a take in which any fault is listed.
const HIGHEST_WITH_FAULT: f64 = 4.9;

/// Teachers' marks lie near a straight line in ln(`ASYMPTOTE` - overall).
const INTERCEPT: f64 = 0.9;
const SLOPE: f64 = -0.96;
const ASYMPTOTE: f64 = 1.02;

/// That line ends short of full marks, so between these values of `overall` it is lifted to them.
/// What is left above is the unevenness of any hand.
const LIFT_FROM: f64 = 0.99;
const FLAWLESS: f64 = 0.997;

/// Intonation from here up costs nothing. Each point below it costs one in a hundred.
const IN_TUNE: f64 = 0.9;

/// The share of the rating above its lowest that is kept: in another key, for each miscounted rest,
/// just outside the tempo, and at half or double the tempo.
const OTHER_KEY: f64 = 0.4;
const MISCOUNTED: f64 = 0.7;
const NEAR_TEMPO: f64 = 0.95;
const FAR_FROM_TEMPO: f64 = 0.25;

/// It goes by the default weights, which the line was fitted to.
pub(super) fn of(report: &Report) -> f64 {
    let figures = &report.figures;
    let played =
        on_teachers_scale(overall(&figures.counts, figures.rhythm, figures.fluency, MarkWeights::default()));
    let tuning = figures.intonation.map_or(1.0, |intonation| 1.0 - (IN_TUNE - intonation).max(0.0));
    let kept = tuning * report.unmet.iter().map(share_kept).product::<f64>();
    let has_fault = figures.distance > 0 || figures.fluency < 1.0 || !report.timing.is_empty();
    let most = if has_fault { HIGHEST_WITH_FAULT } else { HIGHEST };
    rounded(LOWEST + (played.min(most) - LOWEST) * kept, 1)
}

fn on_teachers_scale(overall: f64) -> f64 {
    let line = |overall: f64| INTERCEPT + SLOPE * (ASYMPTOTE - overall).ln();
    let lift = (HIGHEST - line(FLAWLESS)) * ((overall - LIFT_FROM) / (FLAWLESS - LIFT_FROM)).max(0.0);
    (line(overall) + lift).clamp(LOWEST, HIGHEST)
}

fn share_kept(shortfall: &Shortfall) -> f64 {
    match shortfall.kind {
        ShortfallKind::Tempo => {
            let off = shortfall.by.map_or(0.0, |share| share.ln().abs());
            let way = ((off - FREE_TEMPO) / (std::f64::consts::LN_2 - FREE_TEMPO)).clamp(0.0, 1.0);
            NEAR_TEMPO + way * (FAR_FROM_TEMPO - NEAR_TEMPO)
        }
        ShortfallKind::Key => OTHER_KEY,
        ShortfallKind::Rest => MISCOUNTED,
        // What was left out for them has lowered `overall` already.
        ShortfallKind::OtherPart | ShortfallKind::OtherBars => 1.0,
    }
}
