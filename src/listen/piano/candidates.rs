//! Every key that may have been struck in a recording, by peak picking on the network's onset odds.
//! The score plays no part.

use std::ops::Range;

use rayon::prelude::*;

use super::features::{FRAME_SECONDS, Features, LOWEST_KEY, Levels, log_amplitude};
use super::matrix::KEYS;
use super::network::{Answer, Network, REACH};
use super::pitch::tuning;
use super::timbre::Timbre;
use crate::base::stats::median;
use crate::listen::tuning::Tuning;
use crate::music::{Pitch, PitchSet, PlayedNote, Seconds};
use crate::sound::Sound;

/// Log odds below which a peak is not kept, unless its key sounds.
const FAINTEST: f32 = -7.0;

/// A peak is the highest of so many frames on either side.
const PEAK_REACH: usize = 2;

/// The most frames in one job. Jobs overlap, so no answer depends on where they are cut.
const JOB_FRAMES: usize = 800;

/// A frame under this share of the level around it is silence, and is not listened to.
const SILENT: f32 = 0.01;

/// No string rings for longer: half a minute.
const LONGEST_FRAMES: usize = 1200;

/// The seconds from a key going down to its sound reaching a microphone in the room.
const LAG: f32 = 0.012;

/// MIDI velocity for each unit of log amplitude, around the middle of the take's own range.
const VELOCITY_SLOPE: f32 = 30.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub note: PlayedNote,
    /// The logarithm of the odds that it was played.
    pub odds: f32,
    /// The same for its key sounding just afterwards, whether from this stroke or an earlier one.
    pub sounding: f32,
    /// Its key still sounded from an earlier stroke.
    pub was_ringing: bool,
}

pub(in crate::listen) struct Candidates {
    /// By time.
    pub(super) all: Vec<Candidate>,
    pub tuning: Tuning,
    pub timbre: Timbre,
}

/// What the network found in some frames.
#[derive(Default)]
struct Findings {
    peaks: Vec<(usize, Pitch, Answer)>,
    /// For each frame.
    sounding: Vec<PitchSet>,
    timbre: Timbre,
}

/// A recording made ready for the network.
pub(in crate::listen) struct Scanner<'a> {
    sound: &'a Sound,
    levels: Levels,
    tuning: Tuning,
    features: Features,
}

fn key(index: usize) -> Pitch {
    Pitch::from_data_byte(LOWEST_KEY + index as u8)
}

impl<'a> Scanner<'a> {
    pub fn new(sound: &'a Sound) -> Self {
        let levels = Levels::of(sound);
        let tuning = tuning(sound, &levels);
        Self { sound, levels, tuning, features: Features::new(tuning.offset) }
    }

    /// The timbre of a few short excerpts, each the loudest of its part of the take. Half of them
    /// will do if they leave no doubt.
    pub fn sample(&self) -> Timbre {
        const EXCERPT_FRAMES: usize = 32;
        let excerpts = (self.sound.seconds().sqrt() as usize / 2).next_multiple_of(2).max(4);
        let part = self.levels.own.len().div_ceil(excerpts);
        let loudest = |(number, own): (usize, &[f32])| {
            let loudness =
                own.chunks(EXCERPT_FRAMES).map(|frames| frames.iter().map(|own| own.sqrt()).sum::<f32>());
            let best = loudness.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
            let start = number * part + best * EXCERPT_FRAMES;
            self.listen(start..start + EXCERPT_FRAMES).timbre
        };
        let half = |odd: usize| -> Timbre {
            self.levels
                .own
                .par_chunks(part)
                .enumerate()
                .filter(|(number, _)| number % 2 == odd)
                .map(loudest)
                .sum()
        };
        let first = half(1);
        if first.is_plain() { first } else { [first, half(0)].into_iter().sum() }
    }

    pub fn scan(&self) -> Candidates {
        let found: Vec<_> = self.jobs().into_par_iter().map(|job| (job.start, self.listen(job))).collect();
        let mut sounding = vec![PitchSet::EMPTY; self.levels.own.len()];
        for (start, findings) in &found {
            sounding[*start..][..findings.sounding.len()].copy_from_slice(&findings.sounding);
        }
        let peaks: Vec<_> = found.iter().flat_map(|(_, findings)| &findings.peaks).collect();
        let loudness = |frame: usize, answer: &Answer| answer.loudness + self.levels.around[frame].ln();
        let likely = peaks.iter().filter(|peak| peak.2.onset > 0.0);
        let mut usual: Vec<f64> = likely.map(|peak| loudness(peak.0, &peak.2).into()).collect();
        let usual = median(&mut usual).unwrap_or(0.0) as f32;

        let mut struck_again = [sounding.len(); 128];
        let candidates = peaks.iter().rev().map(|&&(frame, pitch, answer)| {
            let next = &mut struck_again[usize::from(pitch.number())];
            let ringing = sounding[frame..*next]
                .iter()
                .take(LONGEST_FRAMES)
                .skip(PEAK_REACH)
                .take_while(|keys| keys.contains(pitch));
            let duration = (ringing.count() + PEAK_REACH) as f32 * FRAME_SECONDS;
            if answer.onset > 0.0 {
                *next = frame;
            }
            let time = ((frame as f32 + answer.delay.clamp(-1.0, 1.0)) * FRAME_SECONDS - LAG).max(0.0);
            let mut note = PlayedNote::new(pitch, Seconds(time.into()), Seconds(duration.into()));
            note.velocity =
                (64.0 + VELOCITY_SLOPE * (loudness(frame, &answer) - usual)).clamp(1.0, 127.0) as u8;
            Candidate {
                note,
                odds: answer.onset,
                sounding: answer.sounding,
                was_ringing: sounding[frame.saturating_sub(PEAK_REACH + 1)].contains(pitch),
            }
        });
        let mut all: Vec<Candidate> = candidates.collect();
        all.sort_by(|a, b| a.note.time.0.total_cmp(&b.note.time.0));
        Candidates {
            all,
            tuning: self.tuning,
            timbre: found.iter().map(|(_, findings)| findings.timbre).sum(),
        }
    }

    /// The stretches that are not silent, in pieces that keep every core busy.
    fn jobs(&self) -> Vec<Range<usize>> {
        let Levels { own, around } = &self.levels;
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for frame in (0..own.len()).filter(|&frame| own[frame] > SILENT * around[frame]) {
            let end = own.len().min(frame + PEAK_REACH + 1);
            match stretches.last_mut().filter(|last| frame < last.end + 2 * REACH) {
                Some(last) => last.end = end,
                None => stretches.push(frame.saturating_sub(PEAK_REACH)..end),
            }
        }
        let pieces = stretches.into_iter().flat_map(|stretch| {
            let size = stretch.len().div_ceil(stretch.len().div_ceil(JOB_FRAMES).next_multiple_of(2));
            stretch.clone().step_by(size).map(move |start| start..stretch.end.min(start + size))
        });
        pieces.collect()
    }

    fn listen(&self, frames: Range<usize>) -> Findings {
        let (mut features, mut network) = (self.features.clone(), Network::default());
        let margin = (REACH + PEAK_REACH) as isize;
        let needed = frames.start as isize - margin..frames.end as isize + margin;
        let magnitudes: Vec<_> =
            needed.map(|frame| features.magnitudes(self.sound, &self.levels, frame)).collect();
        let answers: Vec<[Answer; KEYS]> =
            magnitudes.iter().filter_map(|frame| network.push(frame)).collect();
        let mut findings = Findings::default();
        let just_after = &magnitudes[REACH + 2 * PEAK_REACH..];
        for ((frame, around), just_after) in frames.zip(answers.windows(2 * PEAK_REACH + 1)).zip(just_after) {
            let mut sounding = PitchSet::EMPTY;
            for (index, answer) in around[PEAK_REACH].iter().enumerate() {
                let after = around[2 * PEAK_REACH][index].sounding;
                let is_possible = answer.onset > FAINTEST || after > 0.0;
                if is_possible && around.iter().all(|other| other[index].onset <= answer.onset) {
                    // The network allows for other notes' partials but plays safe, and the bins do neither.
                    let loudness = (answer.loudness + log_amplitude(just_after, index)) / 2.0;
                    findings.peaks.push((frame, key(index), Answer { sounding: after, loudness, ..*answer }));
                }
                if answer.sounding > 0.0 {
                    sounding |= PitchSet::of(key(index));
                    findings.timbre.struck += 1;
                    findings.timbre.plucked += usize::from(answer.plucked > 0.0);
                }
                findings.timbre.held += usize::from(answer.held > 0.0);
            }
            findings.timbre.frames += 1;
            findings.sounding.push(sounding);
        }
        findings
    }
}
