//! Rests of several bars: where they are, and whether they were counted.

use std::collections::BTreeMap;
use std::ops::Range;

use super::report::{Shortfall, ShortfallKind, TimingFault, TimingKind};
use super::scene::{Scene, seconds};
use crate::align::{Attack, Expected};
use crate::base::stats::rounded;
use crate::base::text::counted;
use crate::music::{Quarters, Seconds};
use crate::rules::Op;

/// A silence of so many bars is a long rest. The margin is for a MIDI note that overlaps its end.
const LONG_BARS: f64 = 1.95;

/// An entry may be off by so many felt beats, or by this share of the wait up to half a bar, as
/// nobody's count is exact.
const FREE_BEATS: f64 = 0.6;
const FREE_SHARE: f64 = 0.02;

/// From the end of the last note before it to the entry after it, in the timeline.
pub(super) struct LongRest {
    span: Range<Quarters>,
    /// Index into the timeline's notes.
    entry: usize,
}

impl LongRest {
    pub fn middle(&self) -> Quarters {
        Quarters(f64::midpoint(self.span.start.0, self.span.end.0))
    }
}

/// An entry that came at the wrong time.
pub(super) struct Miscount {
    pub visit: usize,
    pub fault: TimingFault,
}

/// In order. A hand that was not assigned or not played does not break the silence.
pub(super) fn find(scene: &Scene) -> Vec<LongRest> {
    let (timeline, steps) = (scene.timeline, &scene.alignment.steps);
    let passages = scene.alignment.gaps.iter().filter(|gap| gap.side.is_none());
    let mut left_out = passages.map(|gap| gap.steps.start).peekable();
    // The visit of the latest note, and where all so far have ended.
    let (mut rests, mut sounded) = (Vec::new(), None::<(usize, Quarters)>);
    for (index, step) in steps.iter().enumerate() {
        if left_out.next_if(|&start| start <= index).is_some() {
            sounded = None;
        }
        let is_owed = matches!(step.op, Op::Match | Op::Replacement | Op::Deletion);
        let Some(entry) = step.expected.filter(|_| is_owed) else { continue };
        let note = &timeline.notes[entry];
        let (visit, silent_from) = sounded.unwrap_or((note.visit, note.position));
        let between = &timeline.visits[visit..note.visit.max(visit)];
        // The metre is that of the rest's last bar.
        let bar = scene.bar(note.visit.saturating_sub(1)).metre.bar();
        if (note.position - silent_from).0 >= LONG_BARS * bar.0
            && between.iter().all(|visit| visit.assigned)
            && scene.number(visit).movement == scene.number(note.visit).movement
        {
            rests.push(LongRest { span: silent_from..note.position, entry });
        }
        sounded = Some((note.visit, Quarters(silent_from.0.max((note.position + note.length).0))));
    }
    rests
}

/// The last time that each rest was waited through counts. `paces` gives the played seconds to a
/// written one at which the player may have been counting from a position.
pub(super) fn miscounts(
    scene: &Scene,
    rests: &[LongRest],
    paces: impl Fn(Quarters) -> Vec<f64>,
) -> Vec<Miscount> {
    if rests.is_empty() {
        return Vec::new();
    }
    let timed =
        scene.alignment.attempt_notes.iter().zip(scene.played).filter_map(|(attempt_note, played)| {
            let note = &scene.timeline.notes[attempt_note.note?];
            (note.assigned && note.attack != Attack::Floating && !played.doubtful)
                .then_some((note, played.time))
        });
    let mut onsets: Vec<(&Expected, Seconds)> = timed.collect();
    onsets.dedup_by_key(|onset| onset.0.chord);
    let mut waits = BTreeMap::new();
    for wait @ [(before, _), (after, _)] in onsets.array_windows() {
        let next = rests.partition_point(|rest| rest.span.start <= before.position);
        // A note or two beside the rest may be missed, but a leap from further off is no count.
        let near = scene.bar(after.visit).metre.bar();
        let is_across = |rest: &LongRest| {
            before.position + before.length + near >= rest.span.start
                && (rest.span.end..=rest.span.end + near).contains(&after.position)
        };
        if rests.get(next).is_some_and(is_across) {
            waits.insert(next, wait);
        }
    }
    let judge = |(rest, wait): (usize, &[(&Expected, Seconds); 2])| {
        miscount(scene, &rests[rest], *wait, &paces(rests[rest].span.start))
    };
    waits.into_iter().filter_map(judge).collect()
}

fn miscount(
    scene: &Scene,
    rest: &LongRest,
    [(before, left), (after, entered)]: [(&Expected, Seconds); 2],
    paces: &[f64],
) -> Option<Miscount> {
    let (quarters, written) = (after.position - before.position, (after.time - before.time).0);
    let lateness = paces.iter().map(|pace| ((entered - left).0 - pace * written, pace * written));
    let (late, due) = lateness.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))?;
    let entry = &scene.timeline.notes[rest.entry];
    let (off, metre) = (late.abs() / due * quarters.0, scene.bar(entry.visit).metre);
    let free = (FREE_SHARE * quarters.0).min(metre.bar().0 / 2.0).max(FREE_BEATS * metre.pulse().0);
    let place = scene.place(entry.visit, entry.position);
    (off > free && !scene.is_free(before.visit, before.position, quarters)).then(|| Miscount {
        visit: entry.visit,
        fault: TimingFault {
            kind: if late < 0.0 { TimingKind::Early } else { TimingKind::Late },
            time: seconds(entered),
            bar: place.bar,
            movement: place.movement,
            pass: place.pass,
            beat: place.beat,
            position: seconds(entry.time),
            seconds: rounded(late.abs(), 3),
            beats: rounded(off / metre.beat().0, 2),
        },
    })
}

impl Miscount {
    pub fn shortfall(&self, scene: &Scene) -> Shortfall {
        let TimingFault { kind, bar, movement, beats, .. } = self.fault;
        let (whole, in_bar) = (beats.round().max(1.0) as usize, scene.bar(self.visit).metre.beats as usize);
        let amount =
            if whole % in_bar == 0 { counted(whole / in_bar, "bar") } else { counted(whole, "beat") };
        let (way, by) = if kind == TimingKind::Early { ("early", -beats) } else { ("late", beats) };
        let message =
            format!("miscounted the rest, and came in about {amount} {way} at {}", scene.number(self.visit));
        Shortfall { bar: Some(bar), movement, ..Shortfall::new(ShortfallKind::Rest, Some(by), message) }
    }
}
