//! Cutting the sound into notes with the piece as a guide: a segmental (semi-Markov) Viterbi search over
//! the slices, under beam pruning.
//!
//! It says which stretch of sound stands for which written note, and not whether that was right.

use std::ops::Range;

use foldhash::HashMap;

use super::costs::{STUTTER, WRONG};
use super::evidence::Evidence;
use super::hypothesis::{Hypothesis, Opening, SegmentKind};
use super::moves::{BEAM, Moves};
use super::route::Target;
use super::slices::Slice;
use super::tone::pitch_of_key;
use super::track::Frame;

const MAX_HYPOTHESES: usize = 120;

/// Staying in the key of a wrong note.
const NEW_KEY: f32 = 2.5;

/// A note of a written ornament.
const ORNAMENT: f32 = 0.5;

#[derive(Debug, Clone)]
pub(super) struct Segment {
    pub slices: Range<usize>,
    pub kind: SegmentKind,
    /// The target that comes next.
    pub next: usize,
    /// Semitones from the written pitch to the player's.
    pub key: f32,
}

pub(super) struct Segmentation {
    pub segments: Vec<Segment>,
    pub cost: f64,
}

/// A segment that some hypothesis has begun.
struct Backpointer {
    before: Option<u32>,
    first: u32,
    next: u32,
    key: f32,
    kind: SegmentKind,
}

/// The sound from some slice up to now, with its best pitch and that pitch's support.
struct Running {
    evidence: Evidence,
    best: (f32, f32),
}

pub(super) struct Search<'a> {
    pub frames: &'a [Frame],
    pub slices: &'a [Slice],
    pub moves: Moves<'a>,
}

impl Search<'_> {
    /// `pace` is the likely played seconds for a written one.
    pub fn run(&self, openings: &[Opening], pace: f32) -> Segmentation {
        let costs = self.moves.costs;
        // Each hypothesis twice: as it goes on, and as it would be if its segment ended here.
        let mut ended: Vec<Hypothesis> =
            openings.iter().map(|&opening| Hypothesis::waiting(opening, pace)).collect();
        let (mut going, mut traceback, mut total) = (Vec::<Hypothesis>::new(), Vec::new(), 0.0);
        let mut running = HashMap::<usize, Box<Running>>::default();
        for (number, slice) in self.slices.iter().enumerate() {
            let evidence = Evidence::of(self.frames, slice.frames.clone(), costs);
            running.retain(|&first, _| going.iter().any(|hypothesis| hypothesis.first == first));
            running.insert(number, Box::new(Running { evidence: Evidence::NONE, best: (0.0, 0.0) }));
            for running in running.values_mut() {
                running.evidence.add(&evidence);
                running.best = running.evidence.best();
            }
            let all = going.drain(..).chain(self.moves.begin(&ended, number, slice));
            let heard = all.map(|hypothesis| self.hear(hypothesis, &evidence));
            let pairs: Vec<_> = heard
                .map(|hypothesis| (self.end(hypothesis, &running[&hypothesis.first]), hypothesis))
                .collect();
            // Costs are kept relative to the best, where single precision is plenty.
            let least = pairs.iter().map(|pair| pair.0.cost).fold(f32::MAX, f32::min);
            let mut ranked: Vec<_> = pairs.iter().filter(|pair| pair.0.cost < least + BEAM).collect();
            ranked.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
            total += f64::from(least);
            ended.clear();
            for &(over, mut hypothesis) in ranked.into_iter().take(MAX_HYPOTHESES) {
                if hypothesis.first == number {
                    let Hypothesis { kind, key, next, .. } = hypothesis;
                    traceback.push(Backpointer {
                        before: hypothesis.traceback,
                        first: number as u32,
                        next: next as u32,
                        key,
                        kind,
                    });
                    hypothesis.traceback = Some(traceback.len() as u32 - 1);
                }
                let thinness = costs.of_thinness(running[&hypothesis.first].evidence.mass, hypothesis.needed);
                let over = Hypothesis { traceback: hypothesis.traceback, ..over.dearer(thinness - least) };
                ended.extend(
                    [Some(over), self.in_new_key(over, running[&hypothesis.first].best.0)]
                        .into_iter()
                        .flatten(),
                );
                going.push(hypothesis.dearer(-least));
            }
        }
        let last = ended.iter().map(|hypothesis| {
            (hypothesis.cost + self.moves.cost_of_stopping(hypothesis), hypothesis.traceback)
        });
        let (cost, last) = last.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        Segmentation {
            segments: segments(&traceback, last, self.slices.len()),
            cost: total + f64::from(cost),
        }
    }

    /// The target of a segment, if it is a double stop.
    fn chord(&self, kind: SegmentKind) -> Option<&Target> {
        let SegmentKind::Written(target) = kind else { return None };
        Some(&self.moves.route.targets[target]).filter(|target| target.is_chord())
    }

    /// A double stop may be heard as either note, as the one that is held, or as a blend of them.
    fn hear(&self, mut hypothesis: Hypothesis, slice: &Evidence) -> Hypothesis {
        if let Some(Target { keys, held, .. }) = self.chord(hypothesis.kind) {
            let support = |key| slice.most_around(pitch_of_key(key, hypothesis.key), 0.35);
            let [new, old] = [keys, held].map(|keys| keys.iter().map(support).fold(0.0, f32::max));
            let all: f32 = (*keys | *held).iter().map(support).sum();
            hypothesis.chord_support += new.max(0.9 * old).max(0.7 * all).min(slice.mass);
        }
        hypothesis
    }

    /// The hypothesis with the cost of its current segment's sound.
    fn end(&self, hypothesis: Hypothesis, running @ Running { evidence, best }: &Running) -> Hypothesis {
        let (targets, at_any_pitch) = (&self.moves.route.targets, evidence.mass - best.1);
        match hypothesis.kind {
            SegmentKind::Aside => hypothesis.dearer(at_any_pitch),
            SegmentKind::Extra => {
                let near =
                    &targets[hypothesis.next.saturating_sub(1)..targets.len().min(hypothesis.next + 1)];
                let is_at = |key| (pitch_of_key(key, hypothesis.key) - best.0).abs() < 0.7;
                let repeats_last =
                    || targets[..hypothesis.next].last().is_some_and(|last| last.keys.iter().any(is_at));
                let cost = match near.iter().flat_map(|target| target.ornament.iter()).any(is_at) {
                    true => ORNAMENT,
                    false if self.slices[hypothesis.first].gap > 0.0 && repeats_last() => STUTTER,
                    false => self.moves.costs.extra,
                };
                hypothesis.dearer(at_any_pitch + cost)
            }
            kind if self.chord(kind).is_some() => {
                hypothesis.dearer((evidence.mass - hypothesis.chord_support).min(at_any_pitch + WRONG))
            }
            SegmentKind::Written(target) => {
                let written =
                    targets[target].keys.iter().next().map_or(0.0, |key| pitch_of_key(key, hypothesis.key));
                let (cost, error) = self.as_written(running, written);
                Hypothesis { key: hypothesis.key + self.moves.costs.drift * error, ..hypothesis.dearer(cost) }
            }
        }
    }

    /// A singer who misses a note may go on from it, as if it had been right.
    fn in_new_key(&self, hypothesis: Hypothesis, sung: f32) -> Option<Hypothesis> {
        let SegmentKind::Written(target) = hypothesis.kind else { return None };
        let key = sung - pitch_of_key(self.moves.route.targets[target].keys.iter().next()?, 0.0);
        let is_near_miss = self.moves.costs.is_voice && (0.6..2.5).contains(&(key - hypothesis.key).abs());
        is_near_miss.then(|| Hypothesis { key, ..hypothesis.dearer(NEW_KEY) })
    }

    /// The cost of the sound as a written pitch, right or wrong, and how far out of tune a right one is.
    fn as_written(&self, Running { evidence, best }: &Running, written: f32) -> (f32, f32) {
        let costs = self.moves.costs;
        let as_right = evidence.around(written, 3.0 * costs.intonation).map(|(pitch, support)| {
            (evidence.mass - support + ((pitch - written) / costs.intonation).powi(2) / 2.0, pitch - written)
        });
        // Most wrong notes are near the right one, or an octave from it, and none is a mere scrap.
        let off = (best.0 - written).abs();
        let far = if (off - 12.0).abs() < 1.0 { 1.0 } else { (0.3 * (off - 2.0)).clamp(0.0, 3.0) };
        let scrap = costs.of_thinness(best.1, 2.0 * costs.least_mass) / 2.0;
        as_right
            .fold((evidence.mass - best.1 + WRONG + far + scrap, 0.0), |a, b| if b.0 < a.0 { b } else { a })
    }
}

fn segments(traceback: &[Backpointer], mut last: Option<u32>, mut end: usize) -> Vec<Segment> {
    let mut segments = Vec::new();
    while let Some(&Backpointer { before, first, next, key, kind }) =
        last.map(|last| &traceback[last as usize])
    {
        segments.push(Segment { slices: first as usize..end, kind, next: next as usize, key });
        (last, end) = (before, first as usize);
    }
    segments.reverse();
    segments
}
