//! Step 1: give each played note a place in the piece.
//!
//! This is score following with a hidden Markov model whose states are chords, with transitions for
//! mistakes, repeats and skips, as in Nakamura, Nakamura and Sagayama (2016). It is decoded by Viterbi's
//! algorithm (1967) under beam pruning. Each hypothesis carries its own tempo, so the result is not exact.

mod beam;
mod detours;
mod ending;
mod evidence;
mod finder;
mod hypothesis;
mod jumps;
mod observation;
mod path;
mod restarts;
mod search;
mod starts;
mod states;
mod warm_up;

use std::ops::Range;

use super::model::FLAWLESS;
use super::note_on::NoteOn;
use super::timeline::Timeline;
use finder::Finder;
use hypothesis::Hypothesis;
pub(super) use hypothesis::Reading;
pub(crate) use path::Attempt;
pub(super) use path::{Path, Placing};
use search::{Ending, Found, Opening, Search};
pub(crate) use starts::Start;
#[cfg(feature = "app")]
pub(crate) use starts::hands_cost;
pub(crate) use states::{State, StateSpace};

pub(super) struct Follower {
    pub space: StateSpace,
    finder: Finder,
    pub starts: Vec<Start>,
    /// Each chord's written time.
    times: Vec<f64>,
}

/// The median of the gaps that are too long to lie within a chord.
fn usual_gap(gaps: impl Iterator<Item = f32>) -> Option<f32> {
    let mut gaps: Vec<f32> = gaps.filter(|&gap| gap > 0.07).take(64).collect();
    gaps.sort_by(f32::total_cmp);
    gaps.get(gaps.len() / 2).copied()
}

impl Follower {
    /// `optional` are the stretches of the route that the player may leave out.
    pub fn new(timeline: &Timeline, optional: &[Range<usize>]) -> Self {
        let space = StateSpace::new(timeline, optional);
        Self {
            finder: Finder::new(&space),
            starts: starts::find(&space),
            times: timeline.chords.iter().map(|chord| chord.time.0).collect(),
            space,
        }
    }

    /// How well so many short patterns of the take, lowered by `shift`, fit the piece anywhere.
    pub fn fit(&self, note_ons: &[NoteOn], samples: usize, shift: i32) -> usize {
        self.finder.fit(note_ons, samples, shift)
    }

    pub fn follow(&self, note_ons: &[NoteOn]) -> Path {
        let opening = self.opening(note_ons);
        let search = |straight| self.search(note_ons, straight, &opening, Ending::Over);
        let path = search(&[]);
        let detours =
            if path.is_convincing() { detours::find(&path, note_ons, &self.times) } else { Vec::new() };
        if detours.is_empty() {
            return path;
        }
        let straighter = search(&detours);
        if straighter.is_convincing() && straighter.attempts.len() < path.attempts.len() {
            straighter
        } else {
            path
        }
    }

    /// The same for a take that is still going on. The notes start it, or else follow on `from` a
    /// chord, with the side that was being played alone.
    #[cfg(feature = "app")]
    pub fn follow_so_far(
        &self,
        note_ons: &[NoteOn],
        from: Option<(usize, Option<super::assignment::Side>)>,
    ) -> Path {
        let states = &self.space.states;
        let resumed = from.map(|(chord, side)| {
            let row = self.space.rows.iter().find(|row| states[row.start].side == side);
            let row = row.unwrap_or(&self.space.rows[0]);
            let state = row.start + states[row.clone()].partition_point(|state| state.chord < chord);
            let origin = self.waiting_for(state.min(row.end - 1), 0.0, played_gap(note_ons));
            Opening { origin, hypotheses: vec![origin] }
        });
        let opening = resumed.unwrap_or_else(|| self.opening(note_ons));
        self.search(note_ons, &[], &opening, Ending::Open)
    }

    /// The cheapest reading, or one with no mistake if that is not much dearer. In the `straight`
    /// stretches of the take, which are in order, the player is taken to go on.
    fn search(
        &self,
        note_ons: &[NoteOn],
        straight: &[Range<usize>],
        opening: &Opening,
        ending: Ending,
    ) -> Path {
        let search = Search { space: &self.space, starts: &self.starts, note_ons, opening, ending };
        let best = search.with_mistakes(&self.finder, straight);
        let is_believed = |flawless: &Found| flawless.cost < best.cost + FLAWLESS;
        let flawless = best.has_mistake.then(|| search.flawless()).flatten().filter(is_believed);
        let Found { backpointers, cost, .. } = flawless.unwrap_or(best);
        Path::new(&self.space.states, note_ons, &backpointers, cost)
    }

    fn opening(&self, note_ons: &[NoteOn]) -> Opening {
        let played = played_gap(note_ons);
        let hypotheses = self.starts.iter().map(|start| self.waiting_for(start.state, start.cost, played));
        Opening {
            origin: self.waiting_for(self.space.rows[0].start, 0.0, played),
            hypotheses: hypotheses.collect(),
        }
    }

    /// A player who is about to play `state`, at the pace that makes the usual gap from there a `played` one.
    fn waiting_for(&self, state: usize, cost: f32, played: Option<f32>) -> Hypothesis {
        let states = &self.space.states;
        let is_ahead = |next: &&State| !next.is_border && (next.in_set_bars || !states[state].in_set_bars);
        let written = usual_gap(states[state + 1..].iter().take_while(is_ahead).map(|next| next.gap));
        let pace = played.zip(written).map_or(1.0, |(played, written)| played / written);
        Hypothesis::waiting(state - 1, cost, pace)
    }
}

fn played_gap(note_ons: &[NoteOn]) -> Option<f32> {
    usual_gap(note_ons.windows(2).map(|pair| (pair[1].time - pair[0].time).0 as f32))
}
