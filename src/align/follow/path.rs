//! The follower's account of a take, and whether it is believable.

use std::ops::Range;

use super::beam::Footprint;
use super::course::Stop;
use super::guess::{Jump, Reading};
use super::jumps::SWITCH_REACH;
use super::{ending, evidence, warm_up};
use crate::align::assignment::Side;
use crate::align::strike::Strike;
use crate::align::timeline::{Expected, Timeline};

/// In a take that is not the piece, only so many right notes in a row are more than luck.
const BEYOND_LUCK: usize = 6;

/// Up to this share of the other hand's notes may be struck by the slips of one hand.
const BY_CHANCE: f64 = 0.2;

/// The most chords that a player who goes straight on passes from one note to the next.
const STRIDE: usize = 16;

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
    /// The chords at which attempts ended with nothing left to play, or next to nothing.
    pub finishes: Vec<usize>,
    /// How many of the notes are a warm-up.
    pub piece_start: usize,
    /// How many of the notes come before the player went on to something else.
    pub piece_end: usize,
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
        let gains = evidence::gains(stops, strikes, prints);
        let piece_end = ending::notes_of_piece(stops, strikes, prints, &gains);
        let prints = &prints[..piece_end];
        let mut placings: Vec<Placing> = prints.iter().map(placing).collect();
        placings.resize(strikes.len(), Placing { reading: Reading::Lost, ..placings[piece_end - 1] });
        let goes_on = |a: &Footprint, b: &Footprint| {
            let (from, to) = (stop_of(a), stop_of(b));
            let is_switch =
                from.side != to.side && (from.chord..=from.chord + SWITCH_REACH).contains(&to.chord);
            (a.reading == Reading::Lost) == (b.reading == Reading::Lost)
                && b.jump.is_none_or(|jump| jump == Jump::Leap && is_switch)
        };
        let evidence = gains[..piece_end].iter().copied().map(f64::from).sum::<f64>();
        let attempts: Vec<Attempt> = if evidence::is_convincing(evidence, piece_end) {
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
        let ends = attempts.iter().map(|attempt| stop_of(&prints[attempt.strikes.end - 1]));
        let finishes =
            ends.filter(|stop| stop.chords_left <= ending::LAST_CHORDS).map(|stop| stop.chord).collect();
        Self {
            placings,
            attempts,
            finishes,
            piece_start: warm_up::notes(strikes, prints),
            piece_end,
            cost,
            evidence,
        }
    }

    /// Where an attempt has next to nothing of the parts that were not assigned, the player was
    /// not playing them, and a key that happens to be theirs is a slip.
    pub fn keep_to_assigned_side(&mut self, timeline: &Timeline, strikes: &[Strike]) {
        let is_others = |note: &Expected| timeline.is_of_other_part(note);
        if !timeline.notes.iter().any(is_others) {
            return;
        }
        for attempt in &self.attempts {
            let (placings, strikes) =
                (&mut self.placings[attempt.strikes.clone()], &strikes[attempt.strikes.clone()]);
            let hits_other = |placing: &Placing, strike: &Strike| {
                placing.reading == Reading::Right
                    && timeline
                        .notes_of(placing.chord)
                        .iter()
                        .any(|note| is_others(note) && Some(note.pitch) == strike.key)
            };
            let hits =
                placings.iter().zip(strikes).filter(|(placing, strike)| hits_other(placing, strike)).count();
            let written = timeline.notes[timeline.note_range(&attempt.chords)]
                .iter()
                .filter(|note| is_others(note))
                .count();
            if hits as f64 <= BY_CHANCE * written.min(placings.len()) as f64 {
                for (placing, strike) in placings.iter_mut().zip(strikes) {
                    let reading = if hits_other(placing, strike) { Reading::Wrong } else { placing.reading };
                    *placing = Placing { reading, side: Some(Side::First), ..*placing };
                }
            }
        }
    }

    /// Moves it to a timeline that only lacks some of its own, if it goes straight through what is
    /// left. Following the take again would then find the same way.
    pub fn move_to(&mut self, from: &Timeline, to: &Timeline) -> bool {
        let Some(numbers) =
            (self.attempts.len() == 1 && self.is_convincing()).then(|| from.chords_in(to)).flatten()
        else {
            return false;
        };
        let is_kept =
            |placing: &Placing| placing.reading != Reading::Lost && numbers[placing.chord].is_some();
        // A repeat that was passed over must have been the only leap.
        let goes_on =
            |pair: &[Placing]| numbers[pair[1].chord] <= numbers[pair[0].chord].map(|chord| chord + STRIDE);
        if !(self.placings.iter().all(is_kept) && self.placings.windows(2).all(goes_on)) {
            return false;
        }
        let moved = |chord: usize| numbers[chord].unwrap_or_default();
        self.placings.iter_mut().for_each(|placing| placing.chord = moved(placing.chord));
        self.finishes.iter_mut().for_each(|chord| *chord = moved(*chord));
        let chords = &mut self.attempts[0].chords;
        *chords = moved(chords.start)..moved(chords.end - 1) + 1;
        true
    }

    pub fn is_convincing(&self) -> bool {
        evidence::is_convincing(self.evidence, self.piece_end)
    }

    /// The share of the played notes that are right where they were put.
    pub fn share_right(&self) -> f64 {
        self.placings.iter().filter(|placing| placing.reading == Reading::Right).count() as f64
            / self.piece_end as f64
    }
}
