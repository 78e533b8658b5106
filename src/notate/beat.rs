//! Whether the notes keep to the file's beats, and by how much they lag behind them.
//!
//! Each onset is a phase on a grid. Rayleigh's test says whether the phases gather, and their circular mean
//! is the lag.

use std::f64::consts::TAU;

use super::feel::{EXACT_SHARE, HAIR, off_plain_grid};
use super::tree::{EIGHTH, QUARTER, SIXTEENTH, Ticks, off_grid, ticks};
use crate::music::{Quarters, Reference};

/// Onsets this close, in quarters, are one chord's.
const TOGETHER: f64 = 0.08;

/// How closely onsets must gather at the points of a grid, from 0 to 1, to have been played to it.
const MIN_GATHERING: f64 = 0.25;
/// The same for few onsets, times the root of their number. Chance gets there once in 800 times.
const SIGNIFICANT: f64 = 2.6;
/// The quarters by which a player and the keyboard's delay may be behind or ahead of the click.
const MAX_LAG: f64 = 0.12;

/// The music has slipped where, of so many onsets, so few are on the grid and so many on another.
const SLIP_WINDOW: usize = 16;
const MAX_ON_OLD_GRID: usize = 2;
const MIN_ON_NEW_GRID: usize = 12;

/// How far the notes are behind their beats, from each of some places on.
pub(super) struct Lags(Vec<(Quarters, Ticks)>);

struct Onset {
    at: Quarters,
    /// From the first beat of its bar.
    offset: Ticks,
    /// The quarters for which its notes are held, which are most on strong beats.
    weight: f64,
}

impl Lags {
    /// `None` if the notes keep to no beat.
    pub fn of(reference: &Reference) -> Option<Self> {
        let onsets = onsets(reference);
        let slips = slips(&onsets);
        let exact = onsets.iter().filter(|onset| onset.is_exact(slips.at(onset.at))).count();
        if exact as f64 >= EXACT_SHARE * onsets.len() as f64 {
            return Some(slips);
        }
        let offsets: Vec<f64> = onsets.iter().map(|onset| onset.offset as f64 / QUARTER as f64).collect();
        let grids =
            [1.0, 2.0, 3.0, 4.0, 6.0, 8.0].into_iter().filter_map(|points| gathering(&offsets, points));
        let is_too_short_to_tell = onsets.len() < 8 && !reference.looks_played;
        let lag = grids.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
        Some(Self(vec![(Quarters(0.0), ticks(lag.or(is_too_short_to_tell.then_some(0.0))?))]))
    }

    pub fn at(&self, onset: Quarters) -> Ticks {
        self.0[..self.0.partition_point(|lag| lag.0 <= onset)].last().map_or(0, |lag| lag.1)
    }
}

impl Onset {
    fn is_exact(&self, lag: Ticks) -> bool {
        off_plain_grid(self.offset - lag) <= HAIR / 3
    }
}

fn onsets(reference: &Reference) -> Vec<Onset> {
    let mut onsets: Vec<Onset> = Vec::new();
    // A metronome's track is on the beat whatever the player does.
    let has_tune = reference.parts.iter().any(|part| !part.percussion && part.notes > 0);
    for note in reference.notes.iter().filter(|note| !has_tune || !reference.parts[note.part].percussion) {
        let bar = &reference.bars[note.bar];
        let (offset, weight) = (ticks((note.onset - bar.start + bar.lead).0), note.duration.0.min(2.0));
        match onsets.last_mut().filter(|last| (note.onset - last.at).0 <= TOGETHER) {
            // Of a grace note and its main note, the longer counts.
            Some(last) if weight > 2.0 * last.weight => (last.offset, last.weight) = (offset, weight),
            Some(last) => last.weight += weight,
            None => onsets.push(Onset { at: note.onset, offset, weight }),
        }
    }
    onsets
}

/// A cadenza or an overfull bar puts all that follows beside the beats, though in strict time.
fn slips(onsets: &[Onset]) -> Lags {
    let (mut lags, mut lag) = (Vec::new(), 0);
    for (index, onset) in onsets.iter().enumerate() {
        let ahead = &onsets[index..onsets.len().min(index + SLIP_WINDOW)];
        let exact = |lag: Ticks| ahead.iter().filter(|onset| onset.is_exact(lag)).count();
        if onset.is_exact(lag) || exact(lag) > MAX_ON_OLD_GRID {
            continue;
        }
        let strength = |lag: Ticks| -> f64 {
            let levels = |onset: &Onset| {
                [QUARTER, EIGHTH].map(|step| f64::from(off_grid(onset.offset - lag, step) <= HAIR))
            };
            let further = onsets[index..].iter().take(4 * SLIP_WINDOW);
            further.map(|onset| onset.weight * levels(onset).iter().sum::<f64>()).sum()
        };
        let candidates =
            (-2..2).map(|sixteenths| onset.offset.rem_euclid(SIXTEENTH) + sixteenths * SIXTEENTH);
        let best = candidates
            .filter(|&lag| exact(lag) >= MIN_ON_NEW_GRID)
            .max_by(|&a, &b| strength(a).total_cmp(&strength(b)));
        if let Some(best) = best {
            lag = if onset.is_exact(0) { 0 } else { best };
            lags.push((onset.at, lag));
        }
    }
    Lags(lags)
}

/// How closely and how late the onsets gather at so many points to a quarter, if they do throughout.
fn gathering(offsets: &[f64], points: f64) -> Option<(f64, f64)> {
    let mean = |offsets: &[f64], wave: &dyn Fn(f64) -> f64| {
        offsets.iter().map(|offset| wave(TAU * points * offset)).sum::<f64>() / offsets.len() as f64
    };
    let (sine, cosine) = (mean(offsets, &f64::sin), mean(offsets, &f64::cos));
    let (strength, phase) = (sine.hypot(cosine), sine.atan2(cosine));
    let lag = phase / TAU / points;
    // A steady player with no click drifts through the grid, and is on it for a while.
    let mut thirds = offsets.chunks(offsets.len().div_ceil(3));
    let is_kept = strength >= MIN_GATHERING.max(SIGNIFICANT / (offsets.len() as f64).sqrt())
        && lag.abs() <= MAX_LAG.min(0.3 / points)
        && thirds.all(|third| mean(third, &|angle| (angle - phase).cos()) >= strength / 2.0);
    is_kept.then_some((strength, lag))
}
