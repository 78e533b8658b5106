//! The track cut wherever a note might begin: at the peaks of a novelty function of pitch, level and
//! spectral flux (Bello and others, 2005).

use std::ops::Range;

use super::track::{FRAME_SECONDS, Frame, loudest};
use crate::listen::salience::{larger, ramp};

/// No two cuts are nearer than so many frames, nor further apart while a note sounds.
const SPACING: Range<usize> = 3..14;

/// So many frames without a note are a pause.
const PAUSE_FRAMES: usize = 25;

/// The rise in decibels, and the share of the spectrum that is new, over which an attack gets clear.
const ATTACK_RISE: Range<f32> = 1.0..10.0;
const ATTACK_FLUX: Range<f32> = 0.05..0.2;

/// The decibels from which a dip may be a gap, in the smoothest take and in the roughest.
const GAP_DEPTH_IF_SMOOTH: f32 = 6.0;
const GAP_DEPTH_IF_ROUGH: f32 = 10.0;

/// From one possible start of a note to the next. A silence belongs to the slice before it.
#[derive(Debug, Clone)]
pub(super) struct Slice {
    pub frames: Range<usize>,
    /// From 0 to 1: how much its start sounds like a fresh attack, whatever the pitch.
    pub attack: f32,
    /// From 0 to 1: how surely the sound stopped before it.
    pub gap: f32,
    pub after_pause: bool,
}

impl Slice {
    pub fn time(&self) -> f32 {
        self.frames.start as f32 * FRAME_SECONDS
    }
}

/// The frames within these distances of one.
fn near(frames: &[Frame], at: usize, from: isize, to: isize) -> &[Frame] {
    let bound = |by: isize| at.saturating_add_signed(by).min(frames.len());
    &frames[bound(from)..bound(to + 1)]
}

fn quietest(frames: &[Frame]) -> f32 {
    -frames.iter().map(|frame| -frame.level).fold(-200.0, larger)
}

/// How much begins at a frame, in pitch, in loudness and in the spectrum.
fn novelty(frames: &[Frame], at: usize) -> f32 {
    let frame = |by: isize| &frames[at.saturating_add_signed(by).min(frames.len() - 1)];
    let leap =
        |back: isize, on: isize| (frame(on).pitch() - frame(back).pitch()).abs().min(1.5) * frame(on).voiced;
    let rise = (frame(2).level - frame(-2).level).clamp(0.0, 20.0);
    0.3 * (leap(-1, 0) + leap(-2, 1) + leap(-3, 2)) + 0.1 * rise + 4.0 * frame(1).flux
}

pub(super) fn cut(frames: &[Frame]) -> Vec<Slice> {
    let is_voiced = |at: usize| near(frames, at, 0, 5).iter().map(|frame| frame.voiced).sum::<f32>() > 1.0;
    let novelties: Vec<f32> =
        (0..frames.len()).map(|at| if is_voiced(at) { novelty(frames, at) } else { -1.0 }).collect();
    let mut slices: Vec<Slice> = Vec::new();
    for (at, &novelty) in novelties.iter().enumerate() {
        let since = slices.last().map_or(usize::MAX, |last| at - last.frames.start);
        let around = &novelties[at.saturating_sub(SPACING.start - 1)..frames.len().min(at + SPACING.start)];
        let is_top = around.iter().all(|&other| other <= novelty);
        let is_overdue = since >= SPACING.end && frames[at].voiced > 0.5;
        if novelty < 0.0 || since < SPACING.start || !(is_top || is_overdue) {
            continue;
        }
        let (low, next) = (quietest(near(frames, at, -5, 1)), loudest(near(frames, at, 1, 7)));
        let flux = near(frames, at, 0, 2).iter().map(|frame| frame.flux).fold(0.0, larger);
        let before = near(frames, at, -(PAUSE_FRAMES as isize), -2);
        if let Some(last) = slices.last_mut() {
            last.frames.end = at;
        }
        slices.push(Slice {
            frames: at..frames.len(),
            attack: 0.5 * ramp(next - low, ATTACK_RISE) + 0.5 * ramp(flux, ATTACK_FLUX),
            gap: 0.0,
            after_pause: before.iter().map(|frame| frame.voiced).sum::<f32>() < 2.0,
        });
    }
    measure_gaps(frames, &mut slices);
    slices
}

/// A dip is a gap if it is well beyond those within this take's notes, which a vibrato or a room
/// makes deep and a clarinet leaves shallow.
fn measure_gaps(frames: &[Frame], slices: &mut [Slice]) {
    let dip = |slice: &Slice| {
        let near = |from, to| near(frames, slice.frames.start, from, to);
        let before = if slice.after_pause { f32::MAX } else { loudest(near(-(PAUSE_FRAMES as isize), -1)) };
        before.min(loudest(near(1, 7))) - quietest(near(-5, 1))
    };
    let is_within_note = |slice: &&Slice| {
        let (around, pitch) = (near(frames, slice.frames.start, -8, 8), frames[slice.frames.start].plain);
        around.iter().all(|frame| frame.voiced > 0.5 && (frame.plain - pitch).abs() < 1.0)
    };
    let mut dips: Vec<f32> = slices.iter().filter(is_within_note).map(dip).collect();
    dips.sort_by(f32::total_cmp);
    let usual = dips.get(dips.len() * 9 / 10).filter(|_| dips.len() >= 20).copied().unwrap_or(f32::MAX);
    let least = (2.5 * usual).clamp(GAP_DEPTH_IF_SMOOTH, GAP_DEPTH_IF_ROUGH);
    slices.iter_mut().for_each(|slice| slice.gap = ramp(dip(slice), least..2.3 * least));
    // One dip must not count for two cuts.
    for at in 1..slices.len() {
        let [before, after] = &mut slices[at - 1..=at] else { continue };
        if before.frames.len() < SPACING.end - SPACING.start {
            let weaker = if before.gap + before.attack < after.gap + after.attack { before } else { after };
            weaker.gap = 0.0;
        }
    }
}
