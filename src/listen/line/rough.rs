//! The notes of a line as they seem without the piece: optimal partitioning (Jackson and others, 2005),
//! under beam pruning.

use super::costs::Costs;
use super::evidence::Evidence;
use super::slices::Slice;
use super::tone::Tone;
use super::track::Frame;

/// What every note costs, since no piece says that one is due.
const NOTE: f32 = 2.0;

/// A way to explain the slices so far, whose last note began at `first`.
struct Open {
    first: usize,
    cost: f32,
    evidence: Box<Evidence>,
}

/// The cheapest cut of the slices into tones.
pub(super) fn tones(frames: &[Frame], slices: &[Slice], costs: &Costs) -> Vec<Tone> {
    const BEAM: f32 = 15.0;
    const MAX_OPEN: usize = 24;
    let mut open: Vec<Open> = Vec::new();
    // For each slice, where the best tone that ends with it began, and its pitch.
    let mut best: Vec<(usize, f32)> = Vec::with_capacity(slices.len());
    for (number, slice) in slices.iter().enumerate() {
        let cost = costs.of_start(slice) + NOTE;
        open.push(Open { first: number, cost, evidence: Box::new(Evidence::NONE) });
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
