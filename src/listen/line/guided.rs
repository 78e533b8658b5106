//! Cutting the sound into notes with the piece as a guide: a beam search over the slices.
//!
//! It says which stretch of sound stands for which written note, and not whether that was right.

use std::ops::Range;

use foldhash::HashMap;

use super::costs::{STUTTER, WRONG};
use super::evidence::Evidence;
use super::guess::{Guess, Opening, Part};
use super::moves::{BEAM, Moves};
use super::route::Target;
use super::slices::Slice;
use super::tone::pitch_of_key;
use super::track::Frame;

const MAX_GUESSES: usize = 120;

/// Staying in the key of a wrong note.
const NEW_KEY: f32 = 2.5;

/// A note of a written ornament.
const ORNAMENT: f32 = 0.5;

#[derive(Debug, Clone)]
pub(super) struct Segment {
    pub slices: Range<usize>,
    pub part: Part,
    /// The target that comes next.
    pub next: usize,
    /// Semitones from the written pitch to the player's.
    pub key: f32,
}

pub(super) struct Reading {
    pub segments: Vec<Segment>,
    pub cost: f64,
}

/// A segment that some guess has begun.
struct Footprint {
    before: Option<u32>,
    first: u32,
    next: u32,
    key: f32,
    part: Part,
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
    pub fn run(&self, openings: &[Opening], pace: f32) -> Reading {
        let costs = self.moves.costs;
        // Each guess twice: as it goes on, and as it would be if its segment ended here.
        let mut ended: Vec<Guess> = openings.iter().map(|&opening| Guess::waiting(opening, pace)).collect();
        let (mut going, mut trail, mut total) = (Vec::<Guess>::new(), Vec::new(), 0.0);
        let mut running = HashMap::<usize, Box<Running>>::default();
        for (number, slice) in self.slices.iter().enumerate() {
            let evidence = Evidence::of(self.frames, slice.frames.clone(), costs);
            running.retain(|&first, _| going.iter().any(|guess| guess.first == first));
            running.insert(number, Box::new(Running { evidence: Evidence::NONE, best: (0.0, 0.0) }));
            for running in running.values_mut() {
                running.evidence.add(&evidence);
                running.best = running.evidence.best();
            }
            let all = going.drain(..).chain(self.moves.begin(&ended, number, slice));
            let heard = all.map(|guess| self.hear(guess, &evidence));
            let pairs: Vec<_> = heard.map(|guess| (self.end(guess, &running[&guess.first]), guess)).collect();
            // Costs are kept relative to the best, where single precision is plenty.
            let least = pairs.iter().map(|pair| pair.0.cost).fold(f32::MAX, f32::min);
            let mut ranked: Vec<_> = pairs.iter().filter(|pair| pair.0.cost < least + BEAM).collect();
            ranked.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
            total += f64::from(least);
            ended.clear();
            for &(over, mut guess) in ranked.into_iter().take(MAX_GUESSES) {
                if guess.first == number {
                    let Guess { part, key, next, .. } = guess;
                    trail.push(Footprint {
                        before: guess.trail,
                        first: number as u32,
                        next: next as u32,
                        key,
                        part,
                    });
                    guess.trail = Some(trail.len() as u32 - 1);
                }
                let thinness = costs.of_thinness(running[&guess.first].evidence.mass, guess.needed);
                let over = Guess { trail: guess.trail, ..over.dearer(thinness - least) };
                ended.extend(
                    [Some(over), self.in_new_key(over, running[&guess.first].best.0)].into_iter().flatten(),
                );
                going.push(guess.dearer(-least));
            }
        }
        let last = ended.iter().map(|guess| (guess.cost + self.moves.cost_of_stopping(guess), guess.trail));
        let (cost, last) = last.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        Reading { segments: segments(&trail, last, self.slices.len()), cost: total + f64::from(cost) }
    }

    /// The target of a segment, if it is a double stop.
    fn chord(&self, part: Part) -> Option<&Target> {
        let Part::Written(target) = part else { return None };
        Some(&self.moves.route.targets[target]).filter(|target| target.is_chord())
    }

    /// A double stop may be heard as either note, as the one that is held, or as a blend of them.
    fn hear(&self, mut guess: Guess, slice: &Evidence) -> Guess {
        if let Some(Target { keys, held, .. }) = self.chord(guess.part) {
            let support = |key| slice.most_around(pitch_of_key(key, guess.key), 0.35);
            let [new, old] = [keys, held].map(|keys| keys.iter().map(support).fold(0.0, f32::max));
            let all: f32 = (*keys | *held).iter().map(support).sum();
            guess.chord_support += new.max(0.9 * old).max(0.7 * all).min(slice.mass);
        }
        guess
    }

    /// The guess with the cost of its current segment's sound.
    fn end(&self, guess: Guess, running @ Running { evidence, best }: &Running) -> Guess {
        let (targets, at_any_pitch) = (&self.moves.route.targets, evidence.mass - best.1);
        match guess.part {
            Part::Aside => guess.dearer(at_any_pitch),
            Part::Extra => {
                let near = &targets[guess.next.saturating_sub(1)..targets.len().min(guess.next + 1)];
                let is_at = |key| (pitch_of_key(key, guess.key) - best.0).abs() < 0.7;
                let repeats_last =
                    || targets[..guess.next].last().is_some_and(|last| last.keys.iter().any(is_at));
                let cost = match near.iter().flat_map(|target| target.ornament.iter()).any(is_at) {
                    true => ORNAMENT,
                    false if self.slices[guess.first].gap > 0.0 && repeats_last() => STUTTER,
                    false => self.moves.costs.extra,
                };
                guess.dearer(at_any_pitch + cost)
            }
            part if self.chord(part).is_some() => {
                guess.dearer((evidence.mass - guess.chord_support).min(at_any_pitch + WRONG))
            }
            Part::Written(target) => {
                let written =
                    targets[target].keys.iter().next().map_or(0.0, |key| pitch_of_key(key, guess.key));
                let (cost, error) = self.as_written(running, written);
                Guess { key: guess.key + self.moves.costs.drift * error, ..guess.dearer(cost) }
            }
        }
    }

    /// A singer who misses a note may go on from it, as if it had been right.
    fn in_new_key(&self, guess: Guess, sung: f32) -> Option<Guess> {
        let Part::Written(target) = guess.part else { return None };
        let key = sung - pitch_of_key(self.moves.route.targets[target].keys.iter().next()?, 0.0);
        let is_near_miss = self.moves.costs.is_voice && (0.6..2.5).contains(&(key - guess.key).abs());
        is_near_miss.then(|| Guess { key, ..guess.dearer(NEW_KEY) })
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

fn segments(trail: &[Footprint], mut last: Option<u32>, mut end: usize) -> Vec<Segment> {
    let mut segments = Vec::new();
    while let Some(&Footprint { before, first, next, key, part }) = last.map(|last| &trail[last as usize]) {
        segments.push(Segment { slices: first as usize..end, part, next: next as usize, key });
        (last, end) = (before, first as usize);
    }
    segments.reverse();
    segments
}
