//! Matching each key's written onsets with its played ones.

use std::ops::Range;

use super::windows::Window;
use super::{Pairer, Pairing};
use crate::align::assignment::Side;
use crate::align::follow::Reading;
use crate::align::model::{AGREEMENT, OPTIONAL};
use crate::edit::{Edit, Table};
use crate::music::Role;

/// No note is sought further from where it is due than so many of its window's scales,
const MAX_SCALES: f64 = 16.0;
/// or than so many strikes of its key.
const MAX_RIVALS: usize = 24;

/// A written or a played onset of one key, as the engine sees it.
#[derive(Clone, Copy)]
struct Onset {
    index: usize,
    /// Of a played note, only the time.
    window: Window,
    /// The chord that it belongs to, or in which the follower found it right.
    chord: Option<usize>,
    /// The cost of leaving it unpaired.
    alone: f32,
}

/// Two onsets are equal if the follower paired them.
impl PartialEq for Onset {
    fn eq(&self, other: &Self) -> bool {
        self.chord == other.chord
    }
}

#[inline]
fn onset_cost(edit: Edit<&Onset>) -> f32 {
    match edit {
        Edit::Match(written, played) => written.window.cost(played.window.due) - AGREEMENT,
        Edit::Replace(written, played) => written.window.cost(played.window.due),
        Edit::Delete(onset) | Edit::Insert(onset) => onset.alone,
    }
}

/// For each key that was both written and played in an attempt, those notes' indices in order.
pub(super) struct ByKey(Vec<(Vec<usize>, Vec<usize>)>);

impl Pairer<'_> {
    pub(super) fn by_key(&self) -> ByKey {
        let mut keys = vec![(Vec::new(), Vec::new()); 128];
        let is_alone = self.placings.iter().all(|placing| placing.side == Some(Side::First));
        for index in self.timeline.note_range(&self.heard.chords) {
            let note = &self.timeline.notes[index];
            if !(is_alone && self.timeline.is_of_other_part(note)) {
                keys[usize::from(note.pitch.number())].0.push(index);
            }
        }
        for (index, strike) in self.strikes.iter().enumerate() {
            strike.key.into_iter().for_each(|key| keys[usize::from(key.number())].1.push(index));
        }
        keys.retain(|(written, played)| !written.is_empty() && !played.is_empty());
        ByKey(keys)
    }

    fn written_onset(&self, index: usize) -> Onset {
        let note = &self.timeline.notes[index];
        let alone = if note.role == Role::Main {
            self.unpaired - self.relief_written[index - self.heard.first]
        } else {
            OPTIONAL
        };
        Onset { index, window: *self.window(index), chord: Some(note.chord), alone }
    }

    fn played_onset(&self, index: usize) -> Onset {
        let placing = self.placings[index];
        Onset {
            index,
            window: Window::at(self.strikes[index].time.0),
            chord: (placing.reading == Reading::Right).then_some(placing.chord),
            alone: self.unpaired
                - self.relief_played[index]
                - if placing.reading == Reading::Wrong { AGREEMENT / 2.0 } else { 0.0 },
        }
    }

    /// Pairs every key afresh, by the present windows.
    pub(super) fn pair_keys(&mut self, by_key: &ByKey) {
        self.heard.times.fill(None);
        self.pairings.fill(Pairing::Extra);
        let (mut table, mut written, mut played, mut bands) =
            (Table::default(), Vec::new(), Vec::new(), Vec::new());
        for (notes, strikes) in &by_key.0 {
            written.clear();
            written.extend(notes.iter().map(|&index| self.written_onset(index)));
            played.clear();
            played.extend(strikes.iter().map(|&index| self.played_onset(index)));
            lay_bands(&written, &played, &mut bands);
            let edits = table.align_in_band(&onset_cost, &written, &played, |row| bands[row].clone());
            for (note, strike) in edits.iter().filter_map(|edit| edit.source().zip(edit.target())) {
                self.heard.set(written[note].index, Some(played[strike].window.due));
                self.pairings[played[strike].index] = Pairing::Right(written[note].index);
            }
        }
    }
}

/// For each written onset, the played ones that are near enough to be worth pairing with it.
fn lay_bands(written: &[Onset], played: &[Onset], bands: &mut Vec<Range<usize>>) {
    bands.clear();
    let (mut due, mut end) = (0, 0);
    for onset in written {
        let near = onset.window.within(MAX_SCALES);
        due += played[due..].iter().take_while(|strike| strike.window.due < onset.window.due).count();
        let before = played[..due]
            .iter()
            .rev()
            .take(MAX_RIVALS)
            .take_while(|strike| strike.window.due >= near.start)
            .count();
        end = end.max(
            due + played[due..]
                .iter()
                .take(MAX_RIVALS)
                .take_while(|strike| strike.window.due <= near.end)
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
