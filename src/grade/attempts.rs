//! The stretches that were played without a jump, each judged by itself.

use std::collections::BTreeMap;
use std::ops::{AddAssign, Range};

use super::report::{Attempt, Event, EventKind, Figures};
use super::scene::{Scene, seconds};
use crate::align::{Attack, AttemptNote, Expected, Side};
use crate::base::stats::{rounded, weighted_median};
use crate::music::{BarNumber, Seconds};
use crate::rules::Op;

/// Stray notes that follow an attempt within so many seconds each, up to so many, are why it stopped.
const STUMBLE_SECONDS: f64 = 1.0;
const STUMBLE_NOTES: usize = 3;

/// Of a silence, only so many seconds are time spent on the bar before it.
const THINKING: f64 = 4.0;

/// A gap over so many times its usual length is a hesitation, and no part of the tempo.
const HESITATION: f64 = 1.75;

/// The gaps between chords that it takes to tell a tempo.
const MIN_GAPS: usize = 4;

/// What one attempt did in some bars.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub right: usize,
    pub mistakes: usize,
    pub seconds: f64,
    /// The gaps from chord to chord that make its tempo: how many, their quarters and their seconds.
    gaps: (usize, f64, f64),
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.right += other.right;
        self.mistakes += other.mistakes;
        self.seconds += other.seconds;
        self.gaps = (self.gaps.0 + other.gaps.0, self.gaps.1 + other.gaps.1, self.gaps.2 + other.gaps.2);
    }
}

impl Tally {
    pub fn sum(tallies: impl IntoIterator<Item = Self>) -> Self {
        let mut sum = Self::default();
        tallies.into_iter().for_each(|tally| sum += tally);
        sum
    }

    pub fn notes(&self) -> usize {
        self.right + self.mistakes
    }

    pub fn accuracy(&self) -> f64 {
        rounded(self.right as f64 / self.notes().max(1) as f64, 4)
    }

    pub fn tempo(&self) -> Option<f64> {
        let (count, quarters, seconds) = self.gaps;
        (count >= MIN_GAPS).then(|| rounded(60.0 * quarters / seconds, 1))
    }
}

/// An attempt, with what it did in each bar by its printed number.
pub(super) struct JudgedAttempt {
    pub attempt: Attempt,
    pub bars: BTreeMap<BarNumber, Tally>,
}

/// In order of time. Those that touch nothing that was assigned are left out.
pub(super) fn find(scene: &Scene, events: &[Event], figures: &Figures) -> Vec<JudgedAttempt> {
    let stretches = stretches(scene, events);
    // A take with no jump is one attempt, which has been judged already.
    if stretches.len() <= 1 {
        return Vec::from_iter(
            whole(scene, figures).map(|attempt| JudgedAttempt { attempt, bars: BTreeMap::new() }),
        );
    }
    let mut is_owed: Vec<bool> = scene.timeline.notes.iter().map(|note| note.is_demanded()).collect();
    let unplayed = scene.alignment.steps.iter().filter(|step| step.op == Op::Unplayed);
    unplayed.filter_map(|step| step.expected).for_each(|note| is_owed[note] = false);
    let mut is_set_aside = vec![false; scene.played.len()];
    let unassigned = scene.alignment.steps.iter().filter(|step| step.op == Op::Unassigned);
    unassigned.filter_map(|step| step.played).for_each(|note| is_set_aside[note] = true);

    let judge = Judge { scene, is_owed, is_set_aside };
    let limits = stretches.iter().skip(1).map(|next| Some(next.start)).chain([None]);
    stretches.iter().zip(limits).filter_map(|(note_ons, next)| judge.judge(note_ons.clone(), next)).collect()
}

/// The played notes of each. A passage that was slid over parts two of them, as any skip does.
fn stretches(scene: &Scene, events: &[Event]) -> Vec<Range<usize>> {
    let skips = events.iter().filter(|event| event.kind == EventKind::Skip);
    let mut cuts = skips
        .map(|skip| scene.played.partition_point(|note| seconds(note.time) < skip.time - 0.05))
        .peekable();
    let mut stretches = Vec::new();
    for attempt in &scene.alignment.attempts {
        let mut start = attempt.note_ons.start;
        while let Some(cut) = cuts.next_if(|&cut| cut < attempt.note_ons.end) {
            if cut > start {
                stretches.push(std::mem::replace(&mut start, cut)..cut);
            }
        }
        stretches.push(start..attempt.note_ons.end);
    }
    stretches
}

/// Of the played notes between two attempts, those that the first one broke down in.
pub(super) fn stumbles(scene: &Scene, between: Range<usize>) -> impl Iterator<Item = usize> {
    let is_prompt =
        |&index: &usize| (scene.played[index].time - scene.played[index - 1].time).0 < STUMBLE_SECONDS;
    between.take(STUMBLE_NOTES).take_while(is_prompt)
}

fn whole(scene: &Scene, figures: &Figures) -> Option<Attempt> {
    let paired =
        || scene.alignment.steps.iter().filter(|step| step.expected.is_some() && step.played.is_some());
    let (first, last) = (scene.number(paired().next()?.visit), scene.number(paired().next_back()?.visit));
    let played = || paired().filter_map(|step| step.played).map(|index| &scene.played[index]);
    let mistakes = scene.alignment.steps.iter().filter(|step| step.op.is_mistake());
    let (mistake_bars, mistake_movements) = BarNumber::parted(mistakes.map(|step| scene.number(step.visit)));
    Some(Attempt {
        part: None,
        mistake_bars,
        mistake_movements,
        start: seconds(Seconds(played().map(|note| note.time.0).fold(f64::INFINITY, f64::min))),
        end: seconds(Seconds(played().map(|note| (note.time + note.duration).0).fold(0.0, f64::max))),
        from_bar: first.bar,
        movement: first.movement,
        to_bar: last.bar,
        to_movement: last.movement,
        accuracy: figures.accuracy_where_played,
        tempo: figures.tempo,
    })
}

struct Judge<'a> {
    scene: &'a Scene<'a>,
    /// For each note of the timeline.
    is_owed: Vec<bool>,
    /// For each played note.
    is_set_aside: Vec<bool>,
}

impl Judge<'_> {
    fn bar_of(&self, chord: usize) -> BarNumber {
        self.scene.number(self.scene.timeline.chords[chord].visit)
    }

    /// `next` is the first played note of the attempt after this one.
    fn judge(&self, note_ons: Range<usize>, next: Option<usize>) -> Option<JudgedAttempt> {
        let (played, attempt_notes) = (self.scene.played, &self.scene.alignment.attempt_notes);
        let kept = || note_ons.clone().filter(|&index| !self.is_set_aside[index]);
        let chords = || {
            kept()
                .filter(|&index| attempt_notes[index].note.is_some())
                .map(|index| attempt_notes[index].chord)
        };
        let (first, last) = (chords().min()?, chords().max()?);
        let stumbles = stumbles(self.scene, note_ons.end..next.unwrap_or(note_ons.end));

        let mut bars: BTreeMap<BarNumber, Tally> = BTreeMap::new();
        for index in kept().chain(stumbles.filter(|&index| !self.is_set_aside[index])) {
            let (attempt_note, note) = (attempt_notes[index], &played[index]);
            let tally = bars.entry(self.bar_of(attempt_note.chord.clamp(first, last))).or_default();
            tally.right += usize::from(attempt_note.note.is_some() && !attempt_note.is_mistake);
            tally.mistakes += usize::from(attempt_note.is_mistake);
            tally.seconds +=
                played.get(index + 1).map_or(note.duration, |next| next.time - note.time).0.min(THINKING);
        }
        // A player who breaks off may do so in the middle of a chord.
        for chord in self.missed(&attempt_notes[note_ons.clone()], first..last + usize::from(next.is_none()))
        {
            bars.entry(self.bar_of(chord)).or_default().mistakes += 1;
        }
        for (chord, quarters, seconds) in self.steady_gaps(note_ons.clone()) {
            if let Some(tally) = bars.get_mut(&self.bar_of(chord)) {
                *tally += Tally { gaps: (1, quarters, seconds), ..Tally::default() };
            }
        }
        let total = Tally::sum(bars.values().copied());
        let released =
            kept().map(|index| (played[index].time + played[index].duration).0).fold(0.0, f64::max);
        let (mistake_bars, mistake_movements) =
            BarNumber::parted(bars.iter().filter(|(_, tally)| tally.mistakes > 0).map(|(&bar, _)| bar));
        let alone = self.side_alone(&attempt_notes[note_ons.clone()], first..last + 1);
        let attempt = Attempt {
            part: alone.map(|side| self.scene.assignment.side_name(self.scene.reference, side)),
            mistake_bars,
            mistake_movements,
            start: seconds(played[kept().next()?].time),
            end: seconds(Seconds(next.map_or(released, |next| released.min(played[next].time.0)))),
            from_bar: self.bar_of(first).bar,
            movement: self.bar_of(first).movement,
            to_bar: self.bar_of(last).bar,
            to_movement: self.bar_of(last).movement,
            accuracy: total.accuracy(),
            tempo: total.tempo(),
        };
        Some(JudgedAttempt { attempt, bars })
    }

    /// The side that has all the right notes, though the other has some of its own among these chords.
    fn side_alone(&self, attempt_notes: &[AttemptNote], chords: Range<usize>) -> Option<Side> {
        let timeline = self.scene.timeline;
        let right = || attempt_notes.iter().filter(|it| !it.is_mistake).filter_map(|it| it.note);
        let written = &timeline.notes[timeline.note_range(&chords)];
        [Side::First, Side::Second].into_iter().find(|&side| {
            right().all(|note| timeline.notes[note].is_on(Some(side)))
                && written.iter().any(|note| note.is_demanded() && !note.is_on(Some(side)))
        })
    }

    /// The chord of each note that the notes passed over, on the side that they were playing.
    fn missed(&self, attempt_notes: &[AttemptNote], chords: Range<usize>) -> impl Iterator<Item = usize> {
        let timeline = self.scene.timeline;
        let mut paired: Vec<_> = attempt_notes
            .iter()
            .filter_map(|attempt_note| Some((attempt_note.note?, attempt_note.side)))
            .collect();
        paired.sort_unstable_by_key(|pair| pair.0);
        let notes = chords.flat_map(|chord| timeline.chords[chord].notes.clone());
        notes.filter(|&note| self.is_owed[note]).filter_map(move |note| {
            let after = paired.binary_search_by_key(&note, |pair| pair.0).err()?;
            let mut neighbours = paired[after.saturating_sub(1)..].iter().take(2);
            neighbours.all(|pair| timeline.notes[note].is_on(pair.1)).then_some(timeline.notes[note].chord)
        })
    }

    /// Each gap from one played chord to the next that is no hesitation: its chord, quarters and seconds.
    fn steady_gaps(&self, note_ons: Range<usize>) -> impl Iterator<Item = (usize, f64, f64)> {
        let Scene { timeline, alignment, played, .. } = self.scene;
        let timed = note_ons.filter_map(|index| {
            let note = &timeline.notes[alignment.attempt_notes[index].note?];
            (note.attack != Attack::Floating && !played[index].doubtful).then_some((note, played[index].time))
        });
        let mut beats: Vec<_> = timed.collect();
        beats.dedup_by(|later, earlier| later.0.position <= earlier.0.position);
        let gap = |pair: &[(&Expected, Seconds)]| {
            (pair[0].0.chord, (pair[1].0.position - pair[0].0.position).0, (pair[1].1 - pair[0].1).0)
        };
        let gaps: Vec<_> = beats.windows(2).map(gap).filter(|gap| gap.2 > 0.0).collect();
        let mut paces: Vec<_> =
            gaps.iter().map(|&(_, quarters, seconds)| (seconds / quarters, quarters)).collect();
        let pace = weighted_median(&mut paces).unwrap_or(0.0);
        gaps.into_iter().filter(move |&(_, quarters, seconds)| {
            seconds <= pace * (HESITATION * quarters).max(quarters + 1.0)
        })
    }
}
