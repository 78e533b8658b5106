//! The chosen bars as something to listen to and play along with: their notes and their beats.

use std::collections::HashSet;

use serde::Serialize;

use crate::align::{Assignment, Timeline};
use crate::base::Error;
use crate::base::stats::rounded;
use crate::music::{Bar, Metre, Quarters, Reference, Role};
use crate::rules::Options;

/// No real bar has more clicks.
const MAX_PULSES: usize = 64;

/// Allowance for rounding, in quarters.
const HAIR: f64 = 1e-6;

/// Times are seconds at the written tempo, from the start of the first chosen bar.
#[derive(Debug, Default, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Guide {
    /// In order of time.
    notes: Vec<GuideNote>,
    /// In order. Those of the count-in come before zero.
    clicks: Vec<Click>,
    duration: f64,
    /// The clicks after the end that keep the bars whole for a metronome that goes round again.
    bridge: Vec<Click>,
    /// When it then starts again.
    period: f64,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct GuideNote {
    time: f64,
    duration: f64,
    key: u8,
    /// Quarters from the start of the piece as written.
    at: f64,
    /// It is in the chosen hand or part.
    is_chosen: bool,
}

#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Click {
    time: f64,
    starts_bar: bool,
}

/// What a player counts, in quarters: the pulse, or its three beats where a bar has only one, as in 3/8.
fn pulse(metre: Metre) -> f64 {
    if metre.pulse() < metre.bar() { metre.pulse().0 } else { metre.beat().0 }
}

/// The pulses from the start of a full bar up to `end`, in quarters.
fn pulses(metre: Metre, end: f64) -> impl Iterator<Item = f64> {
    (0..MAX_PULSES).map(move |count| count as f64 * pulse(metre)).take_while(move |&at| at < end - HAIR)
}

/// A full bar of clicks, and then those that come before a pickup.
fn count_in(reference: &Reference, bar: &Bar) -> impl Iterator<Item = Click> {
    let (full, lead) = (bar.metre.bar().0, bar.lead.0);
    let seconds = 60.0 / reference.tempo.tempo_at(bar.start);
    let whole = pulses(bar.metre, full).map(move |at| (at, at - full - lead));
    let clicks = whole.chain(pulses(bar.metre, lead).map(move |at| (at, at - lead)));
    clicks.map(move |(at, before)| Click { time: rounded(before * seconds, 4), starts_bar: at == 0.0 })
}

impl Guide {
    /// The whole piece has its repeats. Of chosen bars, each is heard once.
    pub(super) fn of(reference: &Reference, options: &Options) -> Result<Self, Error> {
        let assignment =
            Assignment::new(reference, options).map_err(|error| error.in_file(&reference.name))?;
        let taken: Vec<bool> = reference.form.repeats.iter().map(|repeat| repeat.customary).collect();
        let timeline = Timeline::new(reference, &assignment, &taken);
        let (mut guide, mut heard) = (Self::default(), HashSet::new());
        // For each visit that is heard, what turns the timeline's clock into the guide's.
        let mut offsets = vec![None; timeline.visits.len()];
        for (visit, offset) in timeline.visits.iter().zip(&mut offsets) {
            if visit.assigned && (options.bars.is_empty() || heard.insert(visit.bar)) {
                *offset = Some(guide.duration - visit.time.0);
                guide.add_bar(reference, &reference.bars[visit.bar]);
            }
        }
        let bars = timeline.visits.iter().zip(&offsets).filter(|(_, offset)| offset.is_some());
        let mut bars = bars.map(|(visit, _)| &reference.bars[visit.bar]);
        if let Some(first) = bars.next() {
            guide.add_bridge(reference, bars.next_back().unwrap_or(first), first);
        }
        let notes = timeline.notes.iter().filter(|note| note.role != Role::Ossia).filter_map(|note| {
            Some(GuideNote {
                time: rounded(note.time.0 + offsets[note.visit]?, 4),
                duration: rounded(note.duration.0, 4),
                key: note.pitch.number(),
                at: rounded((note.position - timeline.visits[note.visit].shift.0).0, 4),
                is_chosen: note.assigned,
            })
        });
        guide.notes = notes.collect();
        guide.notes.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(guide)
    }

    fn add_bar(&mut self, reference: &Reference, bar: &Bar) {
        if self.clicks.is_empty() {
            self.clicks.extend(count_in(reference, bar));
        }
        let start = self.duration - reference.tempo.time_of(bar.start).0;
        let time = |offset: f64| start + reference.tempo.time_of(bar.start + Quarters(offset)).0;
        let within = pulses(bar.metre, (bar.lead + bar.length).0).filter(|&at| at > bar.lead.0 - HAIR);
        self.clicks.extend(
            within.map(|at| Click { time: rounded(time(at - bar.lead.0), 4), starts_bar: at == 0.0 }),
        );
        self.duration = time(bar.length.0);
    }

    /// Counts on from where `last` ends to where in a bar `first` begins.
    fn add_bridge(&mut self, reference: &Reference, last: &Bar, first: &Bar) {
        let (end, lead) = ((last.lead + last.length).0, first.lead.0);
        let stretches = if last.metre == first.metre && end < lead + HAIR {
            vec![(last, end..lead)]
        } else {
            vec![(last, end..last.metre.bar().0), (first, 0.0..lead)]
        };
        self.period = self.duration;
        for (bar, quarters) in stretches {
            let (start, seconds) = (self.period, 60.0 / reference.tempo.tempo_at(bar.start));
            let time = |at: f64| start + (at - quarters.start).max(0.0) * seconds;
            let within = pulses(bar.metre, quarters.end).filter(|&at| at > quarters.start - HAIR);
            self.bridge.extend(within.map(|at| Click { time: rounded(time(at), 4), starts_bar: at == 0.0 }));
            self.period = time(quarters.end);
        }
    }
}
