//! The take, bar by bar.

use std::ops::Range;

use super::events::Stop;
use super::marks::figure;
use super::report::{BarFigures, Counts, EventKind, TempoPoint};
use super::rests::Miscount;
use super::rhythm::{Rhythm, Tally};
use super::scene::{Scene, seconds};
use crate::music::{BarNumber, Seconds};

/// What happened in one time through one printed bar.
#[derive(Clone, Default)]
pub(super) struct BarTally {
    pub number: BarNumber,
    /// More than one where a repeat sign splits the bar.
    visits: Range<usize>,
    pub counts: Counts,
    pub timing: Tally,
    pub hesitations: usize,
    /// Those that end in it.
    pub miscounted_rests: usize,
    stops: usize,
    /// When its first timed chord was played.
    played: Option<Seconds>,
}

/// The bars that have something graded in them, in order.
pub(super) fn tally(scene: &Scene, rhythm: &Rhythm, stops: &[Stop], miscounts: &[Miscount]) -> Vec<BarTally> {
    let visits = &scene.timeline.visits;
    let (mut bars, mut bar_of) = (Vec::<BarTally>::new(), Vec::with_capacity(visits.len()));
    for (index, visit) in visits.iter().enumerate() {
        let number = scene.number(index);
        match bars.last_mut().filter(|last| last.number == number && visits[index - 1].bar + 1 == visit.bar) {
            Some(last) => last.visits.end += 1,
            None => bars.push(BarTally { number, visits: index..index + 1, ..BarTally::default() }),
        }
        bar_of.push(bars.len() - 1);
    }
    for step in &scene.alignment.steps {
        bars[bar_of[step.visit]].counts.add(step.op);
    }
    // A gap belongs to the note or rest that was held too long or cut short.
    for gap in &rhythm.gaps {
        let bar = &mut bars[bar_of[gap.from.visit]];
        bar.timing += gap.tally();
        bar.played.get_or_insert(gap.from.played);
    }
    for miscount in miscounts {
        bars[bar_of[miscount.visit]].miscounted_rests += 1;
    }
    for stop in stops.iter().filter(|stop| !stop.event.drill) {
        let bar = &mut bars[bar_of[stop.visit]];
        bar.stops += 1;
        bar.hesitations += usize::from(stop.event.kind == EventKind::Hesitation);
    }
    bars.retain(|bar| bar.counts.matches + bar.counts.distance() > 0);
    bars
}

impl BarTally {
    pub fn figures(&self, scene: &Scene) -> BarFigures {
        let (first, last) = (&scene.timeline.visits[self.visits.start], self.visits.end - 1);
        let end = scene.clock(last, scene.timeline.visits[last].start + scene.bar(last).length);
        BarFigures {
            bar: self.number.bar,
            movement: self.number.movement,
            pass: first.pass,
            position: seconds(first.time),
            duration: seconds(end - first.time),
            accuracy: figure(self.counts.accuracy()),
            rhythm: self.timing.rhythm().map(figure),
            tempo: self.timing.tempo(),
            matches: self.counts.matches,
            mistakes: self.counts.mistakes(),
            unplayed: self.counts.unplayed,
            stops: self.stops,
        }
    }

    pub fn tempo_point(&self, scene: &Scene) -> Option<TempoPoint> {
        Some(TempoPoint {
            time: seconds(self.played?),
            bar: self.number.bar,
            movement: self.number.movement,
            pass: scene.timeline.visits[self.visits.start].pass,
            tempo: self.timing.tempo()?,
            written: self.timing.written_tempo().filter(|_| scene.reference.tempo.written),
        })
    }
}
