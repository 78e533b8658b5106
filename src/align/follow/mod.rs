//! Step 1: give each played note a place in the piece, by a beam search over the rows of chords.

mod beam;
mod course;
mod detours;
mod ending;
mod evidence;
mod finder;
mod guess;
mod jumps;
mod path;
mod restarts;
mod search;
mod starts;
mod warm_up;

use std::ops::Range;

use super::model::FLAWLESS;
use super::strike::Strike;
use super::timeline::Timeline;
use course::{Course, Stop};
use finder::Finder;
use guess::Guess;
pub(super) use guess::Reading;
pub(crate) use path::Attempt;
pub(super) use path::{Path, Placing};
use search::{Ending, Found, Opening, Search};
use starts::Start;

pub(super) struct Follower {
    course: Course,
    finder: Finder,
    starts: Vec<Start>,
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
        let course = Course::new(timeline, optional);
        Self {
            finder: Finder::new(&course),
            starts: starts::find(&course),
            times: timeline.chords.iter().map(|chord| chord.time.0).collect(),
            course,
        }
    }

    /// How well so many short patterns of the take, lowered by `shift`, fit the piece anywhere.
    pub fn fit(&self, strikes: &[Strike], samples: usize, shift: i32) -> usize {
        self.finder.fit(strikes, samples, shift)
    }

    pub fn follow(&self, strikes: &[Strike]) -> Path {
        let opening = self.opening(strikes);
        let search = |straight| self.search(strikes, straight, &opening, Ending::Over);
        let path = search(&[]);
        let detours =
            if path.is_convincing() { detours::find(&path, strikes, &self.times) } else { Vec::new() };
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
        strikes: &[Strike],
        from: Option<(usize, Option<super::assignment::Side>)>,
    ) -> Path {
        let (stops, mut opening) = (&self.course.stops, self.opening(strikes));
        if let Some((chord, side)) = from {
            let row = self.course.rows.iter().find(|row| stops[row.start].side == side);
            let row = row.unwrap_or(&self.course.rows[0]);
            let stop = row.start + stops[row.clone()].partition_point(|stop| stop.chord < chord);
            let origin = self.waiting_for(stop.min(row.end - 1), 0.0, played_gap(strikes));
            opening = Opening { origin, guesses: vec![origin] };
        }
        self.search(strikes, &[], &opening, Ending::Open)
    }

    /// The cheapest reading, or one with no mistake if that is not much dearer. In the `straight`
    /// stretches of the take, which are in order, the player is taken to go on.
    fn search(
        &self,
        strikes: &[Strike],
        straight: &[Range<usize>],
        opening: &Opening,
        ending: Ending,
    ) -> Path {
        let search = Search { course: &self.course, starts: &self.starts, strikes, opening, ending };
        let best = search.with_mistakes(&self.finder, straight);
        let is_believed = |flawless: &Found| flawless.cost < best.cost + FLAWLESS;
        let flawless = best.has_mistake.then(|| search.flawless()).flatten().filter(is_believed);
        let Found { prints, cost, .. } = flawless.unwrap_or(best);
        Path::new(&self.course.stops, strikes, &prints, cost)
    }

    fn opening(&self, strikes: &[Strike]) -> Opening {
        let played = played_gap(strikes);
        let guesses = self.starts.iter().map(|start| self.waiting_for(start.stop, start.cost, played));
        Opening {
            origin: self.waiting_for(self.course.rows[0].start, 0.0, played),
            guesses: guesses.collect(),
        }
    }

    /// A player who is about to play `stop`, at the pace that makes the usual gap from there a `played` one.
    fn waiting_for(&self, stop: usize, cost: f32, played: Option<f32>) -> Guess {
        let stops = &self.course.stops;
        let is_ahead = |next: &&Stop| !next.is_border && (next.in_set_bars || !stops[stop].in_set_bars);
        let written = usual_gap(stops[stop + 1..].iter().take_while(is_ahead).map(|next| next.gap));
        let pace = played.zip(written).map_or(1.0, |(played, written)| played / written);
        Guess::waiting(stop - 1, cost, pace)
    }
}

fn played_gap(strikes: &[Strike]) -> Option<f32> {
    usual_gap(strikes.windows(2).map(|pair| (pair[1].time - pair[0].time).0 as f32))
}
