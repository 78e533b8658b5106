//! The notes of a line as they seem without the piece.

use std::ops::Range;

use super::costs::Costs;
use super::slices::{Evidence, Slice};
use super::track::{FRAME_SECONDS, Frame};
use crate::listen::knob;
use crate::stats::weighted_median;

/// A stretch of sound at one pitch.
#[derive(Debug, Clone)]
pub(super) struct Tone {
    /// From its first clear frame to its last.
    pub frames: Range<usize>,
    pub pitch: f32,
    /// The frames' worth of sound in it.
    pub mass: f32,
    /// The share of that which is at its pitch, give or take a vibrato.
    pub steadiness: f32,
}

impl Tone {
    /// The tone in these frames whose pitch is about `rough`.
    pub fn measure(frames: &[Frame], within: Range<usize>, rough: f32, costs: &Costs) -> Option<Self> {
        let reach = 2.0 * costs.width;
        let own =
            |at: usize| costs.peaks(&frames[at]).into_iter().find(|peak| (peak.pitch - rough).abs() < reach);
        let mut pitches: Vec<(f64, f64)> = Vec::new();
        let (mut mass, mut clear) = (0.0, None::<Range<usize>>);
        for at in within {
            let weight = costs.weight(frames, at);
            mass += weight;
            if let Some(peak) = own(at).filter(|_| weight > 0.0) {
                pitches.push((peak.pitch.into(), (weight * peak.strength.powi(4)).into()));
            }
            if frames[at].voiced > 0.3 {
                let clear = clear.get_or_insert(at..at + 1);
                clear.end = if own(at).is_some() { at + 1 } else { clear.end };
            }
        }
        let pitch = weighted_median(&mut pitches)?;
        let within = |reach: f32| pitches.iter().filter(move |entry| (entry.0 - pitch).abs() < reach.into());
        let weight = |reach: f32| within(reach).map(|entry| entry.1).sum::<f64>();
        // The median of a vibrato jumps about with the cycles that are cut off, and its mean does not.
        let near = knob("meanreach", 0.6) * costs.width;
        let centre = pitch
            + within(near).map(|entry| (entry.0 - pitch) * entry.1).sum::<f64>() / (weight(near) + 1e-9);
        Some(Self { frames: clear?, pitch: centre as f32, mass, steadiness: weight(0.7) as f32 / mass })
    }

    pub fn time(&self) -> f32 {
        self.frames.start as f32 * FRAME_SECONDS
    }

    pub fn seconds(&self) -> f32 {
        self.frames.len() as f32 * FRAME_SECONDS
    }
}

/// A way to explain the slices so far, whose last note began at `first`.
struct Open {
    first: usize,
    cost: f32,
    evidence: Evidence,
}

/// The cheapest cut of the slices into tones.
pub(super) fn tones(frames: &[Frame], slices: &[Slice], costs: &Costs) -> Vec<Tone> {
    const BEAM: f32 = 15.0;
    const MAX_OPEN: usize = 24;
    let mut open: Vec<Open> = Vec::new();
    // For each slice, where the best tone that ends with it began, and its pitch.
    let mut best: Vec<(usize, f32)> = Vec::with_capacity(slices.len());
    for (number, slice) in slices.iter().enumerate() {
        let cost = costs.of_start(slice) - costs.gap * slice.gap + knob("rough", 2.0);
        open.push(Open { first: number, cost, evidence: Evidence::NONE });
        let evidence = Evidence::of(frames, slice.frames.clone(), costs);
        open.iter_mut().for_each(|open| open.evidence.add(&evidence));
        let running = |open: &Open| open.cost + open.evidence.mass - open.evidence.best().1;
        let mut ranked: Vec<(f32, Open)> = open.drain(..).map(|open| (running(&open), open)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let closed = ranked
            .iter()
            .map(|(cost, open)| (cost + costs.of_thinness(open.evidence.mass, costs.least_mass), open));
        let Some((least, winner)) = closed.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        best.push((winner.first, winner.evidence.best().0));
        let kept = ranked.into_iter().take(MAX_OPEN).filter(|(cost, _)| *cost < least + BEAM);
        open.extend(kept.map(|(_, open)| Open { cost: open.cost - least, ..open }));
    }
    let (mut tones, mut end) = (Vec::new(), best.len());
    while let Some(&(first, pitch)) = best[..end].last() {
        let within = slices[first].frames.start..slices[end - 1].frames.end;
        tones
            .extend(Tone::measure(frames, within, pitch, costs).filter(|tone| tone.mass >= costs.least_mass));
        end = first;
    }
    tones.reverse();
    tones
}
