//! The reference as it is to be played: repeats unfolded, unisons merged, notes in chords.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::assignment::{Assignment, Side};
use super::model::{CHORD_WIDTH, GRACE_STEP, GRACE_VALUE};
use crate::base::stats::rounded;
use crate::music::{Bar, Pitch, PitchSet, Quarters, Reference, Role, ScoreNote, Seconds, Spelling};

/// One time through one bar.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Visit {
    /// Index into the reference's bars.
    pub bar: usize,
    /// Index into the reference's route.
    pub step: usize,
    /// Which time through, where the bar comes more than once.
    pub pass: Option<u32>,
    pub is_last_pass: bool,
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
    /// Index into the reference's notes.
    pub source: usize,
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
    /// The keys are those of a chord symbol.
    pub is_accompaniment: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Timeline {
    pub visits: Vec<Visit>,
    /// In reading order: by chord, then from low to high.
    pub notes: Vec<Expected>,
    pub chords: Vec<Chord>,
    /// By their start.
    pub zones: Vec<Zone>,
    /// Which hand has which note is a guess.
    pub has_guessed_hands: bool,
}

/// One of two texts for the same stretch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    Main,
    Ossia,
}

/// For each part that has an ossia among one bar's notes, how long it lasts.
pub(super) fn ossia_spans(notes: &[ScoreNote]) -> BTreeMap<usize, Range<f64>> {
    let mut spans = BTreeMap::new();
    for note in notes.iter().filter(|note| note.role == Role::Ossia) {
        let (start, end) = (note.onset.0 - 1e-6, (note.onset + note.duration).0 - 1e-6);
        let span = spans.entry(note.part).or_insert(start..end);
        *span = span.start.min(start)..span.end.max(end);
    }
    spans
}

pub(super) fn version_of(note: &ScoreNote, ossias: &BTreeMap<usize, Range<f64>>) -> Option<Version> {
    match note.role {
        Role::Ossia => Some(Version::Ossia),
        Role::Main => ossias.get(&note.part)?.contains(&note.onset.0).then_some(Version::Main),
        _ => None,
    }
}

/// The items of one bar, from a list that is in order of bar.
pub(super) fn in_bar<T>(items: &[T], bar: usize, bar_of: impl Fn(&T) -> usize) -> &[T] {
    let rest = &items[items.partition_point(|item| bar_of(item) < bar)..];
    &rest[..rest.partition_point(|item| bar_of(item) == bar)]
}

impl Visit {
    /// The beat of an unfolded position in this visit to `bar`, as a report gives it.
    pub fn beat_at(&self, bar: &Bar, position: Quarters) -> f64 {
        rounded(bar.beat_at(Quarters((position - self.start).0.max(0.0))), 3)
    }

    /// The same position in quarters from the start of the piece as written.
    pub fn written_at(&self, bar: &Bar, position: Quarters) -> f64 {
        rounded((position - self.shift.0).0.max(bar.start.0), 4)
    }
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
        Self::with_ossias(reference, assignment, taken, &BTreeSet::new())
    }

    /// `ossias` are the steps of the route, each with a part, at which the ossia is played.
    pub(super) fn with_ossias(
        reference: &Reference,
        assignment: &Assignment,
        taken: &[bool],
        ossias: &BTreeSet<(usize, usize)>,
    ) -> Self {
        let has_guessed_hands = assignment.guessed_hand().is_some();
        let mut timeline =
            Self { visits: visits(reference, assignment, taken), has_guessed_hands, ..Self::default() };
        let mut notes = Vec::with_capacity(reference.notes.len());
        for (index, visit) in timeline.visits.iter().enumerate() {
            let first = reference.notes.partition_point(|note| note.bar < visit.bar);
            let written = in_bar(&reference.notes[first..], visit.bar, |note| note.bar);
            let spans = if ossias.is_empty() { BTreeMap::new() } else { ossia_spans(written) };
            notes.extend(written.iter().zip(first..).filter_map(|(note, number)| {
                let is_ossia_played = ossias.contains(&(visit.step, note.part));
                let role = match version_of(note, &spans) {
                    Some(version) if (version == Version::Ossia) == is_ossia_played => Role::Main,
                    Some(_) => Role::Cue,
                    None => note.role,
                };
                expected(reference, assignment, (number, note, role), (index, visit))
            }));
            let time_of = |position: Quarters| reference.tempo.time_of(position) + visit.shift.1;
            timeline.zones.extend(
                in_bar(&reference.ornaments, visit.bar, |ornament| ornament.bar).iter().map(|ornament| {
                    Zone {
                        keys: ornament.keys,
                        time: time_of(ornament.onset)..time_of(ornament.onset + ornament.duration),
                        sustained: ornament.sustained,
                        is_accompaniment: ornament.is_accompaniment,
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

    /// Whether the note is in an assigned bar, but only in a part that was not assigned.
    pub fn is_of_other_part(&self, note: &Expected) -> bool {
        !note.assigned && !note.shared && self.visits[note.visit].assigned
    }

    pub fn notes_of(&self, chord: usize) -> &[Expected] {
        &self.notes[self.chords[chord].notes.clone()]
    }

    /// The notes of these chords, which are not none.
    pub fn note_range(&self, chords: &Range<usize>) -> Range<usize> {
        self.chords[chords.start].notes.start..self.chords[chords.end - 1].notes.end
    }

    /// For each chord, its number in a timeline that leaves out some of these visits. `None` if the
    /// two differ in any other way.
    pub(super) fn chords_in(&self, shorter: &Self) -> Option<Vec<Option<usize>>> {
        let step = |timeline: &Self, chord: usize| timeline.visits[timeline.chords[chord].visit].step;
        let (mut numbers, mut own) = (vec![None; self.chords.len()], 0..self.chords.len());
        for chord in 0..shorter.chords.len() {
            let twin = own.find(|&own| step(self, own) >= step(shorter, chord))?;
            let asked = |note: &Expected| (note.source, note.role, note.attack);
            if step(self, twin) != step(shorter, chord)
                || !self.notes_of(twin).iter().map(asked).eq(shorter.notes_of(chord).iter().map(asked))
            {
                return None;
            }
            numbers[twin] = Some(chord);
        }
        Some(numbers)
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
            (bar.start + shift.0, time_of(bar.start) + shift.1, assignment.has_bar(index));
        visits.push(Visit {
            bar: index,
            step,
            pass: Some(passes[index]),
            is_last_pass: false,
            assigned,
            start,
            time,
            shift,
        });
    }
    for visit in &mut visits {
        visit.is_last_pass = visit.pass == Some(passes[visit.bar]);
        visit.pass = visit.pass.filter(|_| passes[visit.bar] > 1);
    }
    visits
}

fn expected(
    reference: &Reference,
    assignment: &Assignment,
    (number, note, role): (usize, &ScoreNote, Role),
    (index, visit): (usize, &Visit),
) -> Option<Expected> {
    let (used, pass) = (assignment.note_use(number, note)?, visit.pass.unwrap_or(1));
    // A note that is kept for a time through which never comes may be played the last time.
    let is_due = note.times.includes(pass);
    if !(is_due || visit.is_last_pass && note.times.has_later_than(pass)) {
        return None;
    }
    let pitch = note.pitch.shifted(assignment.displaced[used.side as usize])?;
    let is_owed = is_due && !used.is_either_hand && assignment.compass.contains(&pitch.number().into());
    let time = reference.tempo.time_of(note.onset);
    Some(Expected {
        pitch,
        spelling: note.spelling,
        role: if is_owed || role != Role::Main { role } else { Role::Cue },
        source: number,
        part: note.part,
        side: used.side,
        shared: used.is_either_hand,
        assigned: used.assigned && visit.assigned,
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
