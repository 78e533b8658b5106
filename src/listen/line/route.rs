//! The written line as the listener needs it: what starts when, and where a player may go.

use std::ops::Range;

use crate::align::{Aligner, Alignment, Attack, Timeline};
use crate::music::{PitchSet, PlayedNote, Role};

/// A note, or a double stop.
#[derive(Debug, Clone)]
pub(super) struct Target {
    pub keys: PitchSet,
    /// Earlier notes that are held on through it.
    pub held: PitchSet,
    /// The keys of an ornament that goes on at its time.
    pub ornament: PitchSet,
    /// On the reference's clock.
    pub time: f32,
    /// Of its shortest note, on that clock.
    pub length: f32,
    pub is_optional: bool,
    /// Its time is not laid down exactly.
    pub is_loose: bool,
    pub is_assigned: bool,
    pub starts_bar: bool,
    /// The targets at which a player goes on who leaves out a repeat that begins here.
    pub bypasses: Vec<usize>,
    /// Its bar, as an index into the reference's route, and its place in that bar.
    place: (usize, usize),
}

/// Where the follower thinks that an attempt began.
#[derive(Debug, Clone, Copy)]
pub(super) struct Landing {
    pub time: f32,
    pub target: usize,
}

pub(super) struct Route {
    /// With every repeat taken.
    pub targets: Vec<Target>,
    pub first_assigned: usize,
}

impl Target {
    pub fn is_chord(&self) -> bool {
        (self.keys | self.held).len() > 1
    }
}

fn place(timeline: &Timeline, chord: usize) -> (usize, usize) {
    let visit = timeline.chords[chord].visit;
    (
        timeline.visits[visit].step,
        chord - timeline.chords.partition_point(|chord| chord.visit < visit).min(chord),
    )
}

impl Route {
    pub fn new(aligner: &Aligner) -> Self {
        let repeats = &aligner.reference.form.repeats;
        let timeline = Timeline::new(aligner.reference, &aligner.assignment, &vec![true; repeats.len()]);
        let mut ends = [f64::MIN; 128];
        let mut targets = Vec::with_capacity(timeline.chords.len());
        for (index, chord) in timeline.chords.iter().enumerate() {
            let notes = timeline.notes_of(index);
            let sounding = targets.last().map_or(PitchSet::EMPTY, |last: &Target| last.keys | last.held);
            let held =
                sounding.iter().filter(|key| ends[usize::from(key.number())] > chord.time.0 + 0.06).collect();
            notes
                .iter()
                .for_each(|note| ends[usize::from(note.pitch.number())] = (note.time + note.duration).0);
            let place = place(&timeline, index);
            targets.push(Target {
                keys: notes.iter().map(|note| note.pitch).collect(),
                held,
                ornament: PitchSet::EMPTY,
                time: chord.time.0 as f32,
                length: notes.iter().map(|note| note.duration.0 as f32).fold(f32::MAX, f32::min),
                is_optional: notes.iter().all(|note| note.role != Role::Main),
                is_loose: notes.iter().any(|note| note.attack != Attack::OnTime),
                is_assigned: notes.iter().any(|note| note.assigned),
                starts_bar: place.1 == 0,
                bypasses: Vec::new(),
                place,
            });
        }
        let first_assigned = targets.iter().position(|target| target.is_assigned).unwrap_or(0);
        let mut route = Self { targets, first_assigned };
        for zone in &timeline.zones {
            let before = |time: f64| timeline.chords.partition_point(|chord| chord.time.0 < time - 1e-6);
            let during = before(zone.time.start.0)..before(zone.time.end.0.max(zone.time.start.0 + 1e-3));
            route.targets[during].iter_mut().for_each(|target| target.ornament |= zone.keys);
        }
        for repeat in repeats {
            let Range { start, end } = route.at((repeat.span.start, 0))..route.at((repeat.span.end, 0));
            if start < end {
                route.targets[start].bypasses.push(end);
            }
        }
        route
    }

    /// The first target that is not before a place.
    fn at(&self, place: (usize, usize)) -> usize {
        self.targets.partition_point(|target| target.place < place)
    }

    pub fn landings(&self, alignment: &Alignment, played: &[PlayedNote]) -> Vec<Landing> {
        let landings = alignment.attempts.iter().map(|attempt| Landing {
            time: played[attempt.note_ons.start].time.0 as f32,
            target: self.at(place(&alignment.timeline, attempt.chords.start)),
        });
        landings.collect()
    }
}
