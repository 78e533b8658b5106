//! Step 2: within one attempt, say which written note each played note is.
//!
//! Each key's onsets are aligned on their own, by the engine, against the times at which the
//! neighbouring notes say that they are due. Rolled chords and hands that are not together then
//! need no rule of their own.

mod leftovers;
mod time_map;
mod windows;

use std::ops::Range;

use super::Strike;
use super::follow::{Attempt, Placing, Reading};
use super::model::{AGREEMENT, OPTIONAL, TRUST, UNPAIRED, ln};
use super::timeline::Timeline;
use crate::edit::{Edit, Table};
use crate::music::Role;
use time_map::Heard;
pub(super) use time_map::TimeMap;
use windows::Window;

/// Times that the map is built and the notes are paired. More change next to nothing.
const ROUNDS: usize = 2;

/// No note is sought further from where it is due than so many of its window's scales,
const MAX_SCALES: f64 = 16.0;
/// or than so many strikes of its key.
const MAX_RIVALS: usize = 24;

/// What a played note is, in its own attempt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pairing {
    /// This note of the timeline.
    Right(usize),
    /// In place of this note of the timeline.
    Wrong(usize),
    Ornament,
    Extra,
}

impl Pairing {
    pub fn note(self) -> Option<usize> {
        match self {
            Self::Right(note) | Self::Wrong(note) => Some(note),
            Self::Ornament | Self::Extra => None,
        }
    }
}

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

impl PartialEq for Onset {
    fn eq(&self, other: &Self) -> bool {
        self.chord == other.chord
    }
}

fn onset_cost(edit: Edit<&Onset>) -> f32 {
    match edit {
        Edit::Match(written, played) => written.window.cost(played.window.due) - AGREEMENT,
        Edit::Replace(written, played) => written.window.cost(played.window.due),
        Edit::Delete(onset) | Edit::Insert(onset) => onset.alone,
    }
}

struct Pairer<'a> {
    timeline: &'a Timeline,
    strikes: &'a [Strike],
    placings: &'a [Placing],
    /// For each of `strikes`.
    pairings: &'a mut [Pairing],
    heard: Heard,
    /// For each of the notes that `heard` covers.
    windows: Vec<Window>,
    /// The usual cost of leaving a note unpaired, and that of each written and each played note.
    unpaired: f32,
    alone_written: Vec<f32>,
    alone_played: Vec<f32>,
}

/// Fills in `pairings` for the attempt's notes, and returns its map of time.
pub(super) fn pair(
    timeline: &Timeline,
    (strikes, placings): (&[Strike], &[Placing]),
    attempt: &Attempt,
    pairings: &mut [Pairing],
) -> TimeMap {
    let (heard, played) = (
        Heard::new(timeline, attempt.chords.clone()),
        attempt.strikes.clone(),
    );
    let mut pairer = Pairer {
        timeline,
        strikes: &strikes[played.clone()],
        placings: &placings[played.clone()],
        unpaired: unpaired_cost(&placings[played.clone()]),
        alone_written: vec![0.0; heard.times.len()],
        alone_played: vec![0.0; played.len()],
        pairings: &mut pairings[played],
        windows: Vec::with_capacity(heard.times.len()),
        heard,
    };
    pairer.trust_follower();
    let by_key = ByKey::new(&pairer);
    for _ in 0..ROUNDS {
        pairer.map_time();
        pairer.price_leftovers();
        pairer.pair_keys(&by_key);
        pairer.find_wrong_notes();
    }
    let map = pairer.map_time();
    pairer.forget_wrong_notes();
    pairer.find_ornaments(&map);
    pairer.find_wrong_notes();
    map
}

/// The fewer wrong notes a player makes, the likelier a note that is merely out of time.
fn unpaired_cost(placings: &[Placing]) -> f32 {
    let wrong = placings
        .iter()
        .filter(|placing| placing.reading == Reading::Wrong)
        .count();
    let rate = (wrong as f32 + 2.0) / (placings.len() as f32 + 100.0);
    UNPAIRED + TRUST * ln(0.05 / rate.max(0.005))
}

/// The indices of an attempt's written and played notes, by key and then in order.
struct ByKey {
    written: Vec<Vec<usize>>,
    played: Vec<Vec<usize>>,
}

impl ByKey {
    fn new(pairer: &Pairer) -> Self {
        let (mut written, mut played) = (vec![Vec::new(); 128], vec![Vec::new(); 128]);
        for index in pairer.timeline.note_range(&pairer.heard.chords) {
            written[usize::from(pairer.timeline.notes[index].pitch.number())].push(index);
        }
        for (index, key) in pairer
            .strikes
            .iter()
            .enumerate()
            .filter_map(|(index, strike)| Some((index, strike.key?)))
        {
            played[usize::from(key.number())].push(index);
        }
        Self { written, played }
    }
}

impl Pairer<'_> {
    fn trust_follower(&mut self) {
        for (index, placing) in self
            .placings
            .iter()
            .enumerate()
            .filter(|(_, placing)| placing.reading == Reading::Right)
        {
            let mut notes = self.timeline.chords[placing.chord].notes.clone();
            if let Some(note) =
                notes.find(|&note| Some(self.timeline.notes[note].pitch) == self.strikes[index].key)
            {
                self.heard.set(note, Some(self.strikes[index].time.0));
                self.pairings[index] = Pairing::Right(note);
            }
        }
        self.map_time();
        self.find_wrong_notes();
    }

    fn map_time(&mut self) -> TimeMap {
        let map = TimeMap::new(self.timeline, &self.heard);
        windows::lay(self.timeline, &self.heard, &map, &mut self.windows);
        map
    }

    fn pair_keys(&mut self, by_key: &ByKey) {
        self.heard.times.fill(None);
        self.pairings.fill(Pairing::Extra);
        let (mut table, mut written, mut played, mut bands) =
            (Table::default(), Vec::new(), Vec::new(), Vec::new());
        for (notes, strikes) in by_key
            .written
            .iter()
            .zip(&by_key.played)
            .filter(|(notes, strikes)| !notes.is_empty() && !strikes.is_empty())
        {
            written.clear();
            written.extend(notes.iter().map(|&index| {
                let note = &self.timeline.notes[index];
                let alone = if note.role == Role::Main {
                    self.alone_written[index - self.heard.first]
                } else {
                    OPTIONAL
                };
                Onset {
                    index,
                    window: self.windows[index - self.heard.first],
                    chord: Some(note.chord),
                    alone,
                }
            }));
            played.clear();
            played.extend(strikes.iter().map(|&index| {
                let placing = self.placings[index];
                let window = Window::at(self.strikes[index].time.0);
                Onset {
                    index,
                    window,
                    chord: (placing.reading == Reading::Right).then_some(placing.chord),
                    alone: self.alone_played[index],
                }
            }));
            lay_bands(&written, &played, &mut bands);
            for edit in
                table.align_in_band(&onset_cost, &written, &played, |row| bands[row].clone())
            {
                if let Some((note, strike)) = edit
                    .source()
                    .zip(edit.target())
                    .map(|(a, b)| (written[a], played[b]))
                {
                    self.heard.set(note.index, Some(strike.window.due));
                    self.pairings[strike.index] = Pairing::Right(note.index);
                }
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
        due += played[due..]
            .iter()
            .take_while(|strike| strike.window.due < onset.window.due)
            .count();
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
