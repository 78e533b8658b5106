//! Matching each key's written onsets with its played ones, by banded edit distance.

use std::ops::Range;

use super::agreement::Agreement;
use super::onset::{self, MAX_RIVALS, MAX_SCALES, Onset};
use super::windows::Window;
use super::{Pairer, Pairing};
use crate::align::assignment::Side;
use crate::align::follow::Reading;
use crate::align::model::{AGREEMENT, OPTIONAL};
use crate::edit::Table;
use crate::music::{Pitch, Role};

/// Indices of notes, in order of key and then of index.
pub(super) struct ByKey {
    indices: Vec<usize>,
    /// Where each key's begin, and where the last end.
    starts: [usize; 129],
}

impl ByKey {
    fn new(notes: impl DoubleEndedIterator<Item = (usize, Pitch)> + Clone) -> Self {
        let mut starts = [0; 129];
        notes.clone().for_each(|(_, key)| starts[usize::from(key.number())] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut indices = vec![0; starts[128]];
        for (index, key) in notes.rev() {
            let start = &mut starts[usize::from(key.number())];
            *start -= 1;
            indices[*start] = index;
        }
        Self { indices, starts }
    }

    fn each(&self) -> impl Iterator<Item = &[usize]> {
        self.starts.windows(2).map(|ends| &self.indices[ends[0]..ends[1]])
    }
}

impl Pairer<'_> {
    /// The attempt's written notes, and its played ones.
    pub(super) fn by_key(&self) -> [ByKey; 2] {
        let is_alone = self.placings.iter().all(|placing| placing.side == Some(Side::First));
        let written = self.timeline.note_range(&self.heard.chords).filter_map(|index| {
            let note = &self.timeline.notes[index];
            (!(is_alone && self.timeline.is_of_other_part(note))).then_some((index, note.pitch))
        });
        let played =
            self.note_ons.iter().enumerate().filter_map(|(index, note_on)| Some((index, note_on.key?)));
        [ByKey::new(written), ByKey::new(played)]
    }

    fn written_onset(&self, index: usize) -> Onset<'_> {
        let (note, window) = (&self.timeline.notes[index], self.window(index));
        let alone = if note.role == Role::Main {
            self.unpaired - self.relief_written[index - self.heard.first]
        } else {
            OPTIONAL
        };
        Onset { time: window.due, window, chord: Some(note.chord as u32), alone }
    }

    fn played_onset(&self, index: usize) -> Onset<'_> {
        let placing = self.placings[index];
        Onset {
            time: self.note_ons[index].time.0,
            window: &Window::NONE,
            chord: (placing.reading == Reading::Right).then_some(placing.chord as u32),
            alone: self.unpaired
                - self.relief_played[index]
                - if placing.reading == Reading::Wrong { AGREEMENT / 2.0 } else { 0.0 },
        }
    }

    /// Pairs every key afresh, by the present windows.
    pub(super) fn pair_keys(&mut self, by_key: &[ByKey; 2]) {
        let pairs = self.cheapest_pairs(by_key);
        self.heard.times.fill(f64::NAN);
        self.pairings.fill(Pairing::Extra);
        for (note, note_on) in pairs {
            self.heard.set(note, Some(self.note_ons[note_on].time.0));
            self.pairings[note_on] = Pairing::Right(note);
        }
    }

    fn cheapest_pairs(&self, [notes, note_ons]: &[ByKey; 2]) -> Vec<(usize, usize)> {
        let (mut agreement, mut table) = (Agreement::default(), Table::default());
        let (mut written, mut played, mut bands) = (Vec::new(), Vec::new(), Vec::new());
        let mut pairs = Vec::with_capacity(self.note_ons.len());
        let keys = notes.each().zip(note_ons.each());
        for (notes, note_ons) in keys.filter(|(notes, note_ons)| !notes.is_empty() && !note_ons.is_empty()) {
            written.clear();
            written.extend(notes.iter().map(|&index| self.written_onset(index)));
            played.clear();
            played.extend(note_ons.iter().map(|&index| self.played_onset(index)));
            if let Some(partners) = agreement.partners(&written, &played) {
                pairs.extend(
                    notes
                        .iter()
                        .zip(partners)
                        .filter_map(|(&note, &note_on)| Some((note, note_ons[note_on?]))),
                );
            } else {
                lay_bands(&written, &played, &mut bands);
                let edits = table.align_in_band(&onset::cost, &written, &played, |row| bands[row].clone());
                pairs.extend(
                    edits.iter().filter_map(|edit| Some((notes[edit.source()?], note_ons[edit.target()?]))),
                );
            }
        }
        pairs
    }
}

/// For each written onset, the played ones that are near enough to be worth pairing with it.
fn lay_bands(written: &[Onset], played: &[Onset], bands: &mut Vec<Range<usize>>) {
    bands.clear();
    let (mut due, mut end) = (0, 0);
    for onset in written {
        let near = onset.window.within(MAX_SCALES);
        due += played[due..].iter().take_while(|note_on| note_on.time < onset.time).count();
        let before = played[..due]
            .iter()
            .rev()
            .take(MAX_RIVALS)
            .take_while(|note_on| note_on.time >= near.start)
            .count();
        end = end.max(
            due + played[due..]
                .iter()
                .take(MAX_RIVALS)
                .take_while(|note_on| note_on.time <= near.end)
                .count(),
        );
        bands.push(due - before..end);
    }
    let mut start = played.len();
    for band in bands.iter_mut().rev() {
        start = start.min(band.start);
        band.start = start;
    }
}
