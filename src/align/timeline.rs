//! The reference as it is to be played: repeats unfolded, unisons merged, notes in chords.

use std::ops::Range;

use super::assignment::{Assignment, Side};
use super::model::{CHORD_WIDTH, GRACE_STEP, GRACE_VALUE};
use crate::music::{PitchSet, Role, ScoreNote, Spelling};
use crate::{Pitch, Quarters, Reference, Seconds};

/// One time through one bar.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Visit {
    /// Index into the reference's bars.
    pub bar: usize,
    /// Index into the reference's route.
    pub step: usize,
    /// Which time through, where the bar comes more than once.
    pub pass: Option<u32>,
    pub assigned: bool,
    pub start: Quarters,
    pub time: Seconds,
    /// What unfolding adds to the written position and time of anything in the bar.
    pub shift: (Quarters, Seconds),
}

/// How exactly the time of a note is laid down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attack {
    OnTime,
    /// In a rolled chord, or after grace notes, which may take its place on the beat.
    Delayed,
    /// A grace note, or one written as short: anywhere between its neighbours will do.
    Floating,
}

/// A note to be played.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Expected {
    pub pitch: Pitch,
    pub spelling: Spelling,
    pub role: Role,
    /// Index into the reference's parts.
    pub part: usize,
    pub side: Side,
    /// Both sides have this note, so either may play it.
    pub shared: bool,
    pub assigned: bool,
    pub attack: Attack,
    pub position: Quarters,
    pub length: Quarters,
    pub time: Seconds,
    pub duration: Seconds,
    pub visit: usize,
    pub chord: usize,
}

/// The notes that start together.
#[derive(Debug, Clone)]
pub(crate) struct Chord {
    pub time: Seconds,
    pub position: Quarters,
    pub visit: usize,
    pub notes: Range<usize>,
}

/// A stretch in which some keys may be struck freely.
#[derive(Debug, Clone)]
pub(crate) struct Zone {
    pub keys: PitchSet,
    pub time: Range<Seconds>,
    pub sustained: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Timeline {
    pub visits: Vec<Visit>,
    /// In reading order: by chord, then from low to high.
    pub notes: Vec<Expected>,
    pub chords: Vec<Chord>,
    /// By their start.
    pub zones: Vec<Zone>,
}

/// The items of one bar, from a list that is in order of bar.
fn in_bar<T>(items: &[T], bar: usize, bar_of: impl Fn(&T) -> usize) -> &[T] {
    let rest = &items[items.partition_point(|item| bar_of(item) < bar)..];
    &rest[..rest.partition_point(|item| bar_of(item) == bar)]
}

impl Expected {
    pub fn is_demanded(&self) -> bool {
        self.assigned && self.role == Role::Main
    }

    pub fn is_on(&self, side: Option<Side>) -> bool {
        self.shared || side.is_none_or(|side| side == self.side)
    }

    /// Whether a note that is no earlier starts together with this one.
    fn sounds_with(&self, later: &Self) -> bool {
        let delay = (later.time - self.time).0;
        let is_near = delay <= CHORD_WIDTH && (later.position - self.position).0 < GRACE_VALUE;
        is_near && delay < (self.duration.0 - 1e-6).max(1e-6)
    }

    /// Takes in another voice's note on the same key, keeping the stronger claim of the two.
    fn absorb(&mut self, other: &Self) {
        let claim = |note: &Self| (note.is_demanded(), note.assigned, note.role == Role::Main, note.length);
        let shared = self.shared || self.side != other.side;
        if claim(other) > claim(self) {
            *self = Self { time: self.time, position: self.position, chord: self.chord, ..*other };
        }
        self.shared = shared;
    }
}

impl Timeline {
    /// `taken` says for each of the reference's repeats whether it is played.
    pub fn new(reference: &Reference, assignment: &Assignment, taken: &[bool]) -> Self {
        let mut timeline = Self { visits: visits(reference, assignment, taken), ..Self::default() };
        let mut notes = Vec::with_capacity(reference.notes.len());
        for (index, visit) in timeline.visits.iter().enumerate() {
            let written = in_bar(&reference.notes, visit.bar, |note| note.bar);
            notes.extend(
                written.iter().filter_map(|note| expected(reference, assignment, note, (index, visit))),
            );
            let time_of = |position: Quarters| reference.tempo.time_of(position) + visit.shift.1;
            timeline.zones.extend(
                in_bar(&reference.ornaments, visit.bar, |ornament| ornament.bar).iter().map(|ornament| {
                    Zone {
                        keys: ornament.keys,
                        time: time_of(ornament.onset)..time_of(ornament.onset + ornament.duration),
                        sustained: ornament.sustained,
                    }
                }),
            );
        }
        timeline.zones.sort_by(|a, b| a.time.start.0.total_cmp(&b.time.start.0));
        notes.sort_by(|a, b| a.time.0.total_cmp(&b.time.0));
        place_graces(&mut notes);
        timeline.gather_chords(notes);
        timeline.delay_after_graces();
        timeline
    }

    /// Keeps `notes`, which are in order of time, as chords.
    fn gather_chords(&mut self, notes: Vec<Expected>) {
        let mut last_on_key: [Option<usize>; 128] = [None; 128];
        self.notes.reserve(notes.len());
        for note in notes {
            let (index, twin) = (self.notes.len(), &mut last_on_key[usize::from(note.pitch.number())]);
            if let Some(twin) = twin.filter(|&twin| self.notes[twin].sounds_with(&note)) {
                self.notes[twin].absorb(&note);
                continue;
            }
            let joins = |chord: &Chord| {
                self.notes[chord.notes.start].sounds_with(&note) && *twin < Some(chord.notes.start)
            };
            let Expected { time, position, visit, .. } = note;
            match self.chords.last_mut().filter(|chord| joins(chord)) {
                Some(chord) => chord.notes.end += 1,
                None => self.chords.push(Chord { time, position, visit, notes: index..index + 1 }),
            }
            *twin = Some(index);
            self.notes.push(Expected { chord: self.chords.len() - 1, ..note });
        }
        for chord in &self.chords {
            self.notes[chord.notes.clone()].sort_by_key(|note| note.pitch);
        }
    }

    /// Grace notes may take the place of the note that they lead to.
    fn delay_after_graces(&mut self) {
        for pair in self.chords.windows(2) {
            let before = &self.notes[pair[0].notes.clone()];
            let floats = [Side::First, Side::Second]
                .map(|side| before.iter().any(|note| note.attack == Attack::Floating && note.side == side));
            for note in &mut self.notes[pair[1].notes.clone()] {
                if note.attack == Attack::OnTime && floats[note.side as usize] {
                    note.attack = Attack::Delayed;
                }
            }
        }
    }

    pub fn notes_of(&self, chord: usize) -> &[Expected] {
        &self.notes[self.chords[chord].notes.clone()]
    }

    /// The notes of these chords, which are not none.
    pub fn note_range(&self, chords: &Range<usize>) -> Range<usize> {
        self.chords[chords.start].notes.start..self.chords[chords.end - 1].notes.end
    }

    /// The visit in which `position` falls.
    pub fn visit_at(&self, position: Quarters) -> usize {
        self.visits.partition_point(|visit| visit.start.0 <= position.0 + 1e-6).saturating_sub(1)
    }
}

fn visits(reference: &Reference, assignment: &Assignment, taken: &[bool]) -> Vec<Visit> {
    let mut left_out = reference
        .form
        .repeats
        .iter()
        .zip(taken)
        .filter(|(_, taken)| !**taken)
        .map(|(repeat, _)| &repeat.span)
        .peekable();
    let (mut resume, mut passes) = (0, vec![0; reference.bars.len()]);
    let mut visits: Vec<Visit> = Vec::new();
    for (step, &index) in reference.form.route.iter().enumerate() {
        while let Some(span) = left_out.next_if(|span| span.start <= step) {
            resume = resume.max(span.end);
        }
        if step < resume {
            continue;
        }
        let (bar, time_of) = (&reference.bars[index], |position| reference.tempo.time_of(position));
        let shift = match visits.last() {
            Some(last) if last.bar + 1 != index => {
                let end = reference.bars[last.bar].start + reference.bars[last.bar].length;
                (last.shift.0 + end - bar.start, last.shift.1 + time_of(end) - time_of(bar.start))
            }
            last => last.map(|last| last.shift).unwrap_or_default(),
        };
        passes[index] += 1;
        let (start, time, assigned) =
            (bar.start + shift.0, time_of(bar.start) + shift.1, assignment.has_bar(bar.number));
        visits.push(Visit { bar: index, step, pass: Some(passes[index]), assigned, start, time, shift });
    }
    visits.iter_mut().filter(|visit| passes[visit.bar] == 1).for_each(|visit| visit.pass = None);
    visits
}

fn expected(
    reference: &Reference,
    assignment: &Assignment,
    note: &ScoreNote,
    (index, visit): (usize, &Visit),
) -> Option<Expected> {
    let part = assignment.parts[note.part]?;
    let time = reference.tempo.time_of(note.onset);
    Some(Expected {
        pitch: note.pitch,
        spelling: note.spelling,
        role: note.role,
        part: note.part,
        side: part.side,
        shared: false,
        assigned: part.assigned && visit.assigned,
        attack: match note.rolled {
            _ if note.duration.0 <= GRACE_VALUE => Attack::Floating,
            true => Attack::Delayed,
            false => Attack::OnTime,
        },
        position: note.onset + visit.shift.0,
        length: note.duration,
        time: time + visit.shift.1,
        duration: reference.tempo.time_of(note.onset + note.duration) - time,
        visit: index,
        chord: 0,
    })
}

/// Moves grace notes from their main note's time to just before it, leaving the notes in order.
fn place_graces(notes: &mut [Expected]) {
    let steps_before = |note: &Expected| match note.role {
        Role::Grace { before } => before,
        _ => 0,
    };
    let mut last_time = Seconds(f64::NEG_INFINITY);
    for together in notes.chunk_by_mut(|a, b| (b.time - a.time).0 < 1e-6) {
        let (time, most) = (together[0].time, together.iter().map(steps_before).max().unwrap_or(0));
        if most > 0 {
            let step = GRACE_STEP.min((time - last_time).0 / f64::from(most.saturating_add(1)));
            together.sort_by_key(|note| std::cmp::Reverse(steps_before(note)));
            for note in together.iter_mut().filter(|note| steps_before(note) > 0) {
                (note.time, note.duration) =
                    (time - Seconds(step * f64::from(steps_before(note))), Seconds(step));
            }
        }
        last_time = time;
    }
}
