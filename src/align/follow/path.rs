//! The follower's account of a take, and whether it is believable.

use std::ops::Range;

use super::beam::Footprint;
use super::course::Stop;
use super::guess::Reading;
use super::jumps::SWITCH_REACH;
use crate::align::Strike;
use crate::align::assignment::Side;
use crate::align::model::{
    EVIDENCE_EXTRA, EVIDENCE_HIT, EVIDENCE_JUMP, EVIDENCE_LEAST, EVIDENCE_LOST, EVIDENCE_MISS,
    EVIDENCE_PRIOR, EVIDENCE_SKIP, EVIDENCE_WRONG, ln,
};
use crate::music::PitchSet;

/// In a take that is not the piece, only so many right notes in a row are more than luck.
const BEYOND_LUCK: usize = 6;

/// Where one played note was put.
#[derive(Debug, Clone, Copy)]
pub(in crate::align) struct Placing {
    pub chord: usize,
    pub reading: Reading,
    /// The side that the player was playing alone, if any.
    pub side: Option<Side>,
}

/// A stretch of the take that goes straight on through the piece.
#[derive(Debug, Clone)]
pub(crate) struct Attempt {
    pub strikes: Range<usize>,
    pub chords: Range<usize>,
}

pub(in crate::align) struct Path {
    /// One for each played note.
    pub placings: Vec<Placing>,
    /// In order. Notes between them are not from the piece.
    pub attempts: Vec<Attempt>,
    pub cost: f64,
    /// Above zero if the take fits the piece better than chance would.
    pub evidence: f64,
}

impl Attempt {
    fn over(strikes: Range<usize>, placings: &[Placing]) -> Option<Self> {
        let mut played = placings[strikes.clone()]
            .iter()
            .filter(|placing| matches!(placing.reading, Reading::Right | Reading::Wrong));
        let first = played.next()?;
        Some(Self { strikes, chords: first.chord..played.next_back().unwrap_or(first).chord + 1 })
    }
}

/// The ranges into which `items` falls when neighbours are kept together by `joins`.
fn runs<T>(items: &[T], joins: impl FnMut(&T, &T) -> bool) -> impl Iterator<Item = Range<usize>> {
    items.chunk_by(joins).scan(0, |start, run| Some(std::mem::replace(start, *start + run.len())..*start))
}

impl Path {
    pub(super) fn new(stops: &[Stop], strikes: &[Strike], prints: &[Footprint], cost: f64) -> Self {
        let stop_of = |print: &Footprint| &stops[print.stop as usize];
        let placing = |print: &Footprint| Placing {
            chord: stop_of(print).chord,
            reading: print.reading,
            side: stop_of(print).side,
        };
        let placings: Vec<Placing> = prints.iter().map(placing).collect();
        let goes_on = |a: &Footprint, b: &Footprint| {
            let (from, to) = (stop_of(a), stop_of(b));
            let is_switch =
                from.side != to.side && (from.chord..=from.chord + SWITCH_REACH).contains(&to.chord);
            (a.reading == Reading::Lost) == (b.reading == Reading::Lost) && (!b.jumped || is_switch)
        };
        let evidence = evidence(stops, strikes, prints);
        let attempts = if evidence > 0.0 {
            runs(prints, goes_on).filter_map(|run| Attempt::over(run, &placings)).collect()
        } else {
            let clean = runs(prints, |a, b| {
                goes_on(a, b) && a.reading == Reading::Right && b.reading == Reading::Right
            });
            clean
                .filter(|run| run.len() >= BEYOND_LUCK)
                .filter_map(|run| Attempt::over(run, &placings))
                .collect()
        };
        Self { placings, attempts, cost, evidence }
    }

    pub fn is_convincing(&self) -> bool {
        self.evidence > 0.0
    }

    /// The share of the played notes that are right where they were put.
    pub fn share_right(&self) -> f64 {
        self.placings.iter().filter(|placing| placing.reading == Reading::Right).count() as f64
            / self.placings.len() as f64
    }
}

/// How much likelier the keys are if the take is the piece than if they came at random, as a
/// logarithm. Timing is left out, since a struggling beginner's is no better than chance.
fn evidence(stops: &[Stop], strikes: &[Strike], prints: &[Footprint]) -> f64 {
    let mut uses = [0u32; 128];
    strikes.iter().filter_map(|strike| strike.key).for_each(|key| uses[usize::from(key.number())] += 1);
    // A key that the player strikes all the time is often right by luck.
    let luck = |uses: u32| ln((strikes.len() as f32 + 12.0) / (uses as f32 + 1.0));
    let hit = uses.map(|uses| (luck(uses) - EVIDENCE_HIT).max(EVIDENCE_LEAST));

    let (mut total, mut at, mut due) = (f64::from(EVIDENCE_PRIOR), usize::MAX, 0u8);
    for (print, strike) in prints.iter().zip(strikes) {
        let (index, stop) = (print.stop as usize, &stops[print.stop as usize]);
        let mut gain = 0.0;
        if index != at || print.jumped {
            let passed = stops.get(at.saturating_add(1)..index).filter(|passed| {
                !print.jumped && passed.iter().take(SWITCH_REACH).all(|stop| stop.bypass.is_none())
            });
            let skipped = passed
                .map_or(0, |passed| passed.iter().take(SWITCH_REACH).filter(|stop| stop.due > 0).count());
            gain -= EVIDENCE_SKIP * skipped as f32
                + EVIDENCE_MISS * f32::from(due)
                + if print.jumped { EVIDENCE_JUMP } else { 0.0 };
            (at, due) = (index, stop.due);
        }
        let in_octave = |key: crate::Pitch| {
            [-12, 12]
                .into_iter()
                .filter_map(|shift| key.shifted(shift))
                .collect::<PitchSet>()
                .meets(stop.keys)
        };
        gain += match (print.reading, strike.key) {
            // Many pieces share their chords, so one that is begun rightly says less with each note.
            (Reading::Right, Some(key)) => {
                hit[usize::from(key.number())] * if due < stop.due { 0.5 } else { 1.0 }
            }
            (Reading::Wrong, Some(key)) if in_octave(key) => EVIDENCE_LEAST,
            (Reading::Wrong, _) => -EVIDENCE_WRONG,
            (Reading::Lost, _) => -EVIDENCE_LOST,
            _ if strike.key.is_some_and(|key| stop.ornaments.contains(key)) => 0.0,
            _ => -EVIDENCE_EXTRA,
        };
        due = due.saturating_sub(matches!(print.reading, Reading::Right | Reading::Wrong).into());
        total += f64::from(gain);
    }
    total
}
