//! The follower's account of a take, and whether it is believable.

use std::ops::Range;

use super::beam::Backpointer;
use super::hypothesis::{Jump, Reading};
use super::jumps::SWITCH_REACH;
use super::states::State;
use super::{ending, evidence, warm_up};
use crate::align::assignment::Side;
use crate::align::note_on::NoteOn;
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
    pub note_ons: Range<usize>,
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
    /// How much better than chance the take fits the piece, as a logarithm and from its notes alone.
    pub evidence: f64,
}

impl Attempt {
    fn over(note_ons: Range<usize>, placings: &[Placing]) -> Option<Self> {
        let mut played = placings[note_ons.clone()]
            .iter()
            .filter(|placing| matches!(placing.reading, Reading::Right | Reading::Wrong));
        let first = played.next()?;
        Some(Self { note_ons, chords: first.chord..played.next_back().unwrap_or(first).chord + 1 })
    }
}

/// The ranges into which `items` falls when neighbours are kept together by `joins`.
fn runs<T>(items: &[T], joins: impl FnMut(&T, &T) -> bool) -> impl Iterator<Item = Range<usize>> {
    items.chunk_by(joins).scan(0, |start, run| Some(std::mem::replace(start, *start + run.len())..*start))
}

impl Path {
    pub(super) fn new(
        states: &[State],
        note_ons: &[NoteOn],
        backpointers: &[Backpointer],
        cost: f64,
    ) -> Self {
        let state_of = |backpointer: &Backpointer| &states[backpointer.state as usize];
        let placing = |backpointer: &Backpointer| Placing {
            chord: state_of(backpointer).chord,
            reading: backpointer.reading,
            side: state_of(backpointer).side,
        };
        let gains = evidence::gains(states, note_ons, backpointers);
        let piece_end = ending::notes_of_piece(states, note_ons, backpointers, &gains);
        let backpointers = &backpointers[..piece_end];
        let mut placings: Vec<Placing> = backpointers.iter().map(placing).collect();
        placings.resize(note_ons.len(), Placing { reading: Reading::Lost, ..placings[piece_end - 1] });
        let goes_on = |a: &Backpointer, b: &Backpointer| {
            let (from, to) = (state_of(a), state_of(b));
            let is_switch =
                from.side != to.side && (from.chord..=from.chord + SWITCH_REACH).contains(&to.chord);
            (a.reading == Reading::Lost) == (b.reading == Reading::Lost)
                && b.jump.is_none_or(|jump| jump == Jump::Leap && is_switch)
        };
        let evidence = gains[..piece_end].iter().copied().map(f64::from).sum::<f64>();
        let attempts: Vec<Attempt> = if evidence::is_convincing(evidence, piece_end) {
            runs(backpointers, goes_on).filter_map(|run| Attempt::over(run, &placings)).collect()
        } else {
            let clean = runs(backpointers, |a, b| {
                goes_on(a, b) && a.reading == Reading::Right && b.reading == Reading::Right
            });
            clean
                .filter(|run| run.len() >= BEYOND_LUCK)
                .filter_map(|run| Attempt::over(run, &placings))
                .collect()
        };
        let ends = attempts.iter().map(|attempt| state_of(&backpointers[attempt.note_ons.end - 1]));
        let finishes =
            ends.filter(|state| state.chords_left <= ending::LAST_CHORDS).map(|state| state.chord).collect();
        Self {
            placings,
            attempts,
            finishes,
            piece_start: warm_up::notes(note_ons, backpointers),
            piece_end,
            cost,
            evidence,
        }
    }

    /// Where an attempt has next to nothing of the parts that were not assigned, the player was
    /// not playing them, and a key that happens to be theirs is a slip.
    pub fn keep_to_assigned_side(&mut self, timeline: &Timeline, note_ons: &[NoteOn]) {
        let is_others = |note: &Expected| timeline.is_of_other_part(note);
        if !timeline.notes.iter().any(is_others) {
            return;
        }
        for attempt in &self.attempts {
            let (placings, note_ons) =
                (&mut self.placings[attempt.note_ons.clone()], &note_ons[attempt.note_ons.clone()]);
            let hits_other = |placing: &Placing, note_on: &NoteOn| {
                placing.reading == Reading::Right
                    && timeline
                        .notes_of(placing.chord)
                        .iter()
                        .any(|note| is_others(note) && Some(note.pitch) == note_on.key)
            };
            let hits = placings
                .iter()
                .zip(note_ons)
                .filter(|(placing, note_on)| hits_other(placing, note_on))
                .count();
            let written = timeline.notes[timeline.note_range(&attempt.chords)]
                .iter()
                .filter(|note| is_others(note))
                .count();
            if hits as f64 <= BY_CHANCE * written.min(placings.len()) as f64 {
                for (placing, note_on) in placings.iter_mut().zip(note_ons) {
                    let reading = if hits_other(placing, note_on) { Reading::Wrong } else { placing.reading };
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
