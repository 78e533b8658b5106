//! The short words beside marked notes: which time through, early or late, sharp or flat, touch and stops.

use std::collections::{BTreeMap, BTreeSet};

use super::look::Look;
use super::marked::Marked;
use super::spot::Spot;
use crate::grade::{EventKind, GradedNote, Report, TimingKind, TouchKind};
use crate::music::Instrument;
use crate::render::words::ordinal;
use crate::rules::Op;

/// A right note is called sharp or flat from so many cents. A voice is less exact, and is measured less so.
const OUT_OF_TUNE: f64 = 25.0;
const SUNG_OUT_OF_TUNE: f64 = 40.0;

/// What is said at one place, perhaps of several times through.
struct Label {
    spot: Spot,
    passes: BTreeSet<u32>,
    count: usize,
}

#[derive(Default)]
struct Labels(BTreeMap<((usize, i64), usize, String, Look), Label>);

impl Labels {
    fn add(&mut self, spot: Option<Spot>, look: Look, words: &str, pass: Option<u32>) {
        let Some(spot) = spot else { return };
        let key = (spot.at.rank(), spot.staff, words.to_owned(), look);
        let label = self.0.entry(key).or_insert(Label { spot, passes: BTreeSet::new(), count: 0 });
        label.passes.extend(pass);
        label.count += 1;
    }
}

pub(super) fn add(marked: &mut Marked, report: &Report, spots: &[Option<Spot>]) {
    let mut labels = Labels::default();
    for (note, &spot) in report.notes.iter().zip(spots) {
        if note.doubtful {
            labels.add(spot, Look::Doubtful, "?", note.pass);
        } else if note.op.is_mistake() && note.pass.is_some() {
            labels.add(spot, Look::of_note(note), "", note.pass);
        } else if let Some(cents) = out_of_tune(note, report) {
            let arrow = if cents > 0.0 { '↑' } else { '↓' };
            labels.add(
                spot,
                Look::Tuning,
                &format!("{arrow}{:.0}", 5.0 * (cents.abs() / 5.0).round()),
                note.pass,
            );
        }
    }
    let mut written: Vec<(f64, Spot)> = report
        .notes
        .iter()
        .zip(spots)
        .filter(|it| it.0.expected.is_some() && it.0.op != Op::Unplayed)
        .filter_map(|(note, spot)| Some((note.position, (*spot)?)))
        .collect();
    written.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.staff.cmp(&b.1.staff)));
    let spot_at = |position: f64| {
        written.get(written.partition_point(|it| it.0 < position - 0.002)).or(written.last()).map(|it| it.1)
    };
    for fault in &report.timing {
        let words = if fault.kind == TimingKind::Early { "early" } else { "late" };
        labels.add(spot_at(fault.position), Look::Timing, words, fault.pass);
    }
    for fault in &report.touch {
        labels.add(spot_at(fault.position), Look::Touch, remedy(fault.kind), fault.pass);
    }
    for event in &report.events {
        let (words, pass) = match event.kind {
            EventKind::Restart if event.drill => ("↺ again", event.to_pass),
            EventKind::Restart => ("↺ restart", event.to_pass),
            EventKind::Skip => ("↷ skip", event.to_pass),
            EventKind::Hesitation => ("‖ pause", event.pass),
        };
        labels.add(spot_at(event.position), Look::Stop, words, pass);
    }
    for ((_, _, words, look), Label { spot, passes, count }) in labels.0 {
        marked.names_passes |= !passes.is_empty();
        let times = if look == Look::Stop && count > passes.len().max(1) {
            format!(" ×{count}")
        } else {
            String::new()
        };
        let passes = passes.into_iter().take(4).map(ordinal).collect::<Vec<_>>().join("+");
        marked.add_label(spot, look, format!("{words}{times} {passes}").trim().to_owned());
    }
}

/// What a teacher would pencil in.
fn remedy(kind: TouchKind) -> &'static str {
    match kind {
        TouchKind::Level => "more contrast",
        TouchKind::Hairpin => "more shape",
        TouchKind::Accent => "more accent",
        TouchKind::Balance => "more tune",
        TouchKind::Length => "hold",
        TouchKind::Rest => "lift",
        TouchKind::Staccato => "shorter",
        TouchKind::Slur => "join",
    }
}

fn out_of_tune(note: &GradedNote, report: &Report) -> Option<f64> {
    let least =
        if report.recording?.instrument == Instrument::Voice { SUNG_OUT_OF_TUNE } else { OUT_OF_TUNE };
    note.played.as_ref()?.deviation.filter(|cents| note.op == Op::Match && cents.abs() >= least)
}
