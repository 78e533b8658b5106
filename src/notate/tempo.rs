//! Metronome marks: one at the start, and one wherever a new tempo lasts.

use super::measures::{Measure, Measures};
use super::tree::{QUARTER, Value};
use crate::base::stats::median;
use crate::music::{Quarters, Reference};

/// A new tempo is marked if it differs by this share, and is kept within that for so many bars.
const NEW: f64 = 0.08;
const STEADY: f64 = 0.02;
const LASTING: usize = 4;

#[derive(Debug, Clone, Copy)]
pub(super) struct Mark {
    pub beat: Value,
    pub quarters_a_minute: f64,
}

impl Mark {
    fn new(measure: &Measure, quarters_a_minute: f64) -> Self {
        let unit = measure.full.unit;
        let beat = match measure.metre.is_compound() {
            true => Value { plain: 2 * unit, dots: 1 },
            false => Value { plain: unit, dots: 0 },
        };
        Self { beat, quarters_a_minute }
    }

    pub fn beats_a_minute(&self) -> f64 {
        let length = self.beat.plain as f64 * (1.0 + f64::from(self.beat.dots) / 2.0);
        (self.quarters_a_minute * QUARTER as f64 / length).round().max(1.0)
    }
}

/// For each measure, the mark over it. There are none if the file gives no tempo.
pub(super) fn marks(reference: &Reference, measures: &Measures) -> Vec<Option<Mark>> {
    let tempo_of = |measure: &Measure| {
        let length = (measure.end - measure.start) as f64 / QUARTER as f64;
        reference.tempo.tempo_at(measure.written_at + Quarters(length / 2.0))
    };
    let tempos: Vec<f64> = measures.iter().map(tempo_of).collect();
    let differ = |a: f64, b: f64, share: f64| (a / b).ln().abs() > share;
    let mut shown = None;
    let marks = measures.iter().enumerate().map(|(index, measure)| {
        let ahead = &tempos[index..tempos.len().min(index + LASTING)];
        let lasts = ahead.len() == LASTING && !ahead.iter().any(|&tempo| differ(tempo, ahead[0], STEADY));
        let tempo = match shown {
            None => median(&mut ahead[..ahead.len().min(3)].to_vec()),
            Some(shown) => (lasts && differ(ahead[0], shown, NEW)).then_some(ahead[0]),
        };
        shown = tempo.or(shown);
        tempo.filter(|_| reference.tempo.written).map(|tempo| Mark::new(measure, tempo))
    });
    marks.collect()
}
