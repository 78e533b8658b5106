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
mod warm_up;

use std::ops::Range;

use super::model::{CREDIT_DECAY, EARLY_STOP, GET_LOST, LOST, SWITCH};
use super::strike::Strike;
use super::timeline::Timeline;
use beam::{Beam, Trail};
use course::Course;
use finder::Finder;
pub(super) use guess::Reading;
use guess::{Guess, Heard};
use jumps::Jumps;
pub(crate) use path::Attempt;
pub(super) use path::{Path, Placing};

pub(super) struct Follower {
    course: Course,
    finder: Finder,
    /// The usual written seconds from one chord to the next.
    usual_gap: Option<f32>,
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
            usual_gap: usual_gap(course.stops.iter().map(|stop| stop.gap)),
            times: timeline.chords.iter().map(|chord| chord.time.0).collect(),
            course,
        }
    }

    /// How well so many short patterns of the take, lowered by `shift`, fit the piece anywhere.
    pub fn fit(&self, strikes: &[Strike], samples: usize, shift: i32) -> usize {
        self.finder.fit(strikes, samples, shift)
    }

    pub fn follow(&self, strikes: &[Strike]) -> Path {
        let search = |straight| self.search(strikes, straight, self.first_guesses(strikes), EARLY_STOP);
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
        let (stops, mut first) = (&self.course.stops, self.first_guesses(strikes));
        if let Some((chord, side)) = from {
            let row = self.course.rows.iter().find(|row| stops[row.start].side == side);
            let row = row.unwrap_or(&self.course.rows[0]);
            let stop = row.start + stops[row.clone()].partition_point(|stop| stop.chord < chord);
            first = vec![Guess::waiting(stop.min(row.end - 1) - 1, 0.0, first[0].pace)];
        }
        self.search(strikes, &[], first, 0.0)
    }

    /// In the `straight` stretches of the take, which are in order, the player is taken to go on.
    /// `early_stop` is the cost of not ending at the end.
    fn search(
        &self,
        strikes: &[Strike],
        mut straight: &[Range<usize>],
        first: Vec<Guess>,
        early_stop: f32,
    ) -> Path {
        let stops = &self.course.stops;
        let mut guesses = first.clone();
        let mut lost = guesses[0].lost(GET_LOST / 2.0);
        let (mut beam, mut trail) = (Beam::new(stops.len()), Trail::new(strikes.len()));
        let mut jumps = Jumps::new(&self.course, &self.finder, strikes);
        let mut total = 0.0;
        for index in 0..strikes.len() {
            let (heard, best) = (Heard::new(strikes, index), guesses[0]);
            guesses.iter().for_each(|guess| guess.extend(stops, &heard, &mut beam));
            straight = &straight[straight.iter().take_while(|notes| notes.end <= index).count()..];
            if straight.first().is_some_and(|notes| notes.contains(&index)) {
                lost = best.lost(GET_LOST);
            } else {
                jumps.offer(&guesses, &lost, (index, &heard), &mut beam);
            }
            warm_up::offer_start(&first, &lost, (stops, &heard), &mut beam);
            if best.cost + GET_LOST < lost.cost {
                lost = best.lost(GET_LOST);
            }
            // Costs are kept relative to the best, where single precision is plenty.
            let rise = beam.best_cost();
            total += f64::from(rise);
            beam.settle(&mut guesses);
            beam.heed(rise, guesses[0].stop.abs_diff(best.stop));
            // The right key in its turn is never a sign of being lost, however badly it is timed.
            let is_in_turn = guesses[0].reading == Reading::Right
                && (best.stop..=best.stop + 1).contains(&guesses[0].stop);
            lost.cost += if is_in_turn { rise + LOST / 2.0 } else { LOST };
            for guess in guesses.iter_mut().chain([&mut lost]) {
                (guess.cost, guess.credit) = (guess.cost - rise, (guess.credit - CREDIT_DECAY).max(0.0));
                trail.mark(guess);
            }
        }
        let last = guesses
            .iter()
            .chain([&lost])
            .min_by(|a, b| self.final_cost(a, early_stop).total_cmp(&self.final_cost(b, early_stop)))
            .unwrap_or(&lost);
        Path::new(stops, strikes, &trail.of(last, strikes.len()), total + f64::from(last.cost))
    }

    /// Before the first assigned note of each row.
    fn first_guesses(&self, strikes: &[Strike]) -> Vec<Guess> {
        let played = usual_gap(strikes.windows(2).map(|pair| (pair[1].time - pair[0].time).0 as f32));
        let pace = played.zip(self.usual_gap).map_or(1.0, |(played, written)| played / written);
        let starts = self.course.rows.iter().enumerate().flat_map(|(number, row)| {
            let assigned =
                row.clone().find(|&stop| self.course.stops[stop].assigned).filter(|&stop| stop > row.start);
            let cost = if number == 0 { 0.0 } else { SWITCH / 2.0 };
            [Some(row.start), assigned]
                .into_iter()
                .flatten()
                .map(move |stop| Guess::waiting(stop - 1, cost, pace))
        });
        starts.collect()
    }

    fn final_cost(&self, guess: &Guess, early_stop: f32) -> f32 {
        let next = &self.course.stops[guess.stop + 1];
        let is_finished = next.is_border || next.bypass.is_some() || !next.assigned;
        guess.cost + if is_finished { 0.0 } else { early_stop }
    }
}
