//! Whether two files hold one recording, by an audio fingerprint.
//!
//! Encoding again, trimming and turning up all keep a recording's waveform. Two performances never
//! share one, however well they keep to the same metronome, and a shared backing track is only a
//! part of each. So the waves are lined up by the cross-correlation of their loudness envelopes, through
//! the FFT, and then the signs of their samples are compared (polarity coincidence correlation).

use std::ops::Range;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use crate::sound::{RATE, Sound};

/// The samples that share one measure of loudness.
const BLOCK: usize = 256;
const WORDS: usize = BLOCK / 64;
/// Only the start of a longer take is kept, in 2.3 kB a second.
const MAX_SECONDS: usize = 20 * 60;
/// In hertz. Codecs keep this band best, and hum and a backing's bass lie below it.
const BAND: Range<f32> = 300.0..1500.0;

/// The least correlation of two takes' changes of loudness at which their waves are compared.
const ALIKE_IN_LOUDNESS: f32 = 0.3;
/// The takes are judged in stretches of so many blocks, about half a second.
const STRETCH: usize = 32;
/// A stretch is the same in both if this share of its signs is, which is a correlation of 0.89.
const SAME_SIGNS: f32 = 0.85;
/// The share of the sounding stretches that must be the same.
const MOST: f32 = 0.8;
/// Fewer sounding stretches in common prove nothing.
const MIN_STRETCHES: usize = 6;

pub(super) struct AudioFingerprint {
    /// A bit for each sample, set where it is above zero.
    signs: Vec<u64>,
    /// Each block's amplitude.
    levels: Vec<f32>,
    /// The level from which a block counts as sounding.
    floor: f32,
}

/// What two files have in common.
pub(super) struct Overlap {
    pub seconds: f64,
    /// How much later it comes in one than in the other.
    pub shift: f64,
}

impl AudioFingerprint {
    pub fn new(sound: &Sound) -> Self {
        let pull = |hertz: f32| 1.0 - (-std::f32::consts::TAU * hertz / RATE as f32).exp();
        let (low, high) = (pull(BAND.start), pull(BAND.end));
        let (mut signs, mut levels) = (Vec::new(), Vec::new());
        let (mut block, mut state) = ([0.0; BLOCK], [0.0f32; 3]);
        for index in 0..sound.len().min(MAX_SECONDS * RATE) / BLOCK {
            sound.copy_to((index * BLOCK) as isize, &mut block);
            for sample in &mut block {
                // The offset keeps silence from decaying into slow subnormal numbers.
                *sample += 1e-12;
                for bass in &mut state[..2] {
                    *bass += low * (*sample - *bass);
                    *sample += 1e-12 - *bass;
                }
                state[2] += high * (*sample - state[2]);
                *sample = state[2];
            }
            let word = |samples: &[f32]| {
                samples.iter().rfold(0, |word, &sample| word << 1 | u64::from(sample > 0.0))
            };
            signs.extend(block.chunks(64).map(word));
            levels.push(block.iter().map(|sample| sample * sample).sum::<f32>().sqrt());
        }
        let mut sorted = levels.clone();
        sorted.sort_unstable_by(f32::total_cmp);
        // 20 dB below the loud passages.
        let floor = sorted.get(sorted.len() * 19 / 20).map_or(0.0, |loud| loud / 10.0).max(1e-6);
        Self { signs, levels, floor }
    }

    pub fn overlap(&self, other: &Self, planner: &mut RealFftPlanner<f32>) -> Option<Overlap> {
        let blocks = self.blocks_later(other, planner)?;
        // Those that the other has too, with room to try a shift of two blocks either way.
        let shared = (0..self.levels.len()).filter(|&block| {
            let there = block as isize + blocks;
            there >= 2 && there + 3 < other.levels.len() as isize
        });
        let is_sounding = |&block: &usize| {
            self.levels[block] > self.floor || other.levels[block.wrapping_add_signed(blocks)] > other.floor
        };
        let sounding: Vec<usize> = shared.filter(is_sounding).collect();
        let count = |print: &Self| print.levels.iter().filter(|&&level| level > print.floor).count();
        // A shared count-in or introduction is not a shared take.
        if sounding.len() < (MIN_STRETCHES * STRETCH).max(count(self).min(count(other)) / 2) {
            return None;
        }
        let probes: Vec<usize> = sounding.iter().copied().step_by(sounding.len() / 128).collect();
        let shifts = (blocks - 2) * BLOCK as isize..=(blocks + 2) * BLOCK as isize;
        // A copy may be upside down.
        let likeness = |blocks: &[usize], shift| (self.same_signs(other, blocks, shift) - 0.5).abs() + 0.5;
        let scored = shifts.map(|shift| (shift, likeness(&probes, shift)));
        let (shift, _) = scored.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let stretches = sounding.chunks_exact(STRETCH);
        let needed = MOST * stretches.len() as f32;
        let same = stretches.filter(|stretch| likeness(stretch, shift) >= SAME_SIGNS).count();
        (same as f32 >= needed).then(|| Overlap {
            seconds: (same * STRETCH * BLOCK) as f64 / RATE as f64,
            shift: shift.unsigned_abs() as f64 / RATE as f64,
        })
    }

    /// The share of signs in these blocks that the other has too, so many samples later.
    fn same_signs(&self, other: &Self, blocks: &[usize], shift: isize) -> f32 {
        let (words, bits) = (shift.div_euclid(64), shift.rem_euclid(64));
        let same = blocks.iter().flat_map(|block| block * WORDS..(block + 1) * WORDS).map(|word| {
            let there = word.wrapping_add_signed(words);
            let pair = u128::from(other.signs[there + 1]) << 64 | u128::from(other.signs[there]);
            (self.signs[word] ^ (pair >> bits) as u64).count_zeros()
        });
        same.sum::<u32>() as f32 / (blocks.len() * BLOCK) as f32
    }

    /// How many blocks later the other's loudness best follows this one's, if it does at all.
    fn blocks_later(&self, other: &Self, planner: &mut RealFftPlanner<f32>) -> Option<isize> {
        let size = (self.levels.len() + other.levels.len()).next_power_of_two().max(2);
        let (here, there) = (self.changes(), other.changes());
        let forward = planner.plan_fft_forward(size);
        let spectrum = |changes: &[f32]| {
            let (mut padded, mut spectrum) = (changes.to_vec(), forward.make_output_vec());
            padded.resize(size, 0.0);
            forward.process(&mut padded, &mut spectrum).ok().map(|()| spectrum)
        };
        let mut product: Vec<Complex32> =
            spectrum(&here)?.iter().zip(spectrum(&there)?).map(|(here, there)| here.conj() * there).collect();
        let mut sums = vec![0.0; size];
        planner.plan_fft_inverse(size).process(&mut product, &mut sums).ok()?;
        let (at, best) = sums.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let blocks = if at < other.levels.len() { at as isize } else { at as isize - size as isize };
        let pairs =
            here.iter().skip(blocks.min(0).unsigned_abs()).zip(there.iter().skip(blocks.max(0) as usize));
        let energies = pairs.fold((0.0, 0.0), |sums, (a, b)| (sums.0 + a * a, sums.1 + b * b));
        (best / size as f32 > ALIKE_IN_LOUDNESS * f32::sqrt(energies.0 * energies.1)).then_some(blocks)
    }

    /// The rise in loudness around each block, which hardly depends on where the blocks fall.
    fn changes(&self) -> Vec<f32> {
        let loudness: Vec<f32> = self.levels.iter().map(|level| (level / self.floor).sqrt()).collect();
        loudness.windows(4).map(|run| run[3] + run[2] - run[1] - run[0]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Twelve seconds of a tune, to a metronome so well that no note is 5 ms out.
    fn tune(lowest: f32, seed: u64) -> Vec<f32> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut samples = vec![0.0; 13 * RATE];
        for (beat, step) in [0u8, 4, 7, 5, 2, 9, 7, 12].into_iter().cycle().take(24).enumerate() {
            let turn = std::f32::consts::TAU * lowest * (f32::from(step) / 12.0).exp2() / RATE as f32;
            let start = beat * RATE / 2 + random.usize(..80);
            for (at, sample) in samples[start..start + RATE / 2].iter_mut().enumerate() {
                let phase = turn * at as f32;
                *sample += 0.2 * (-(at as f32) / 4000.0).exp() * (phase.sin() + 0.5 * (2.0 * phase).sin());
            }
        }
        samples
    }

    fn overlap(a: &[f32], b: &[f32]) -> Option<Overlap> {
        let print = |samples| AudioFingerprint::new(&Sound::from_samples(samples));
        print(a).overlap(&print(b), &mut RealFftPlanner::new())
    }

    #[test]
    fn a_copy_is_found_though_trimmed_inverted_overloaded_and_noisy() {
        let (original, mut random) = (tune(330.0, 1), fastrand::Rng::with_seed(9));
        let disguise = |sample: &f32| (-6.0 * sample + 0.05 * (random.f32() - 0.5)).clamp(-1.0, 1.0);
        let copy: Vec<f32> = original[12_345..11 * RATE].iter().map(disguise).collect();
        for found in [overlap(&original, &copy), overlap(&copy, &original)] {
            assert_eq!(found.map(|found| (found.shift * RATE as f64).round()), Some(12_345.0));
        }
    }

    #[test]
    fn players_who_share_an_instrument_a_metronome_and_a_backing_track_are_not_copies() {
        let backing = tune(440.0, 0);
        for level in [0.0, 1.0, 1.5] {
            let take =
                |seed| Vec::from_iter(tune(330.0, seed).iter().zip(&backing).map(|(a, b)| a + level * b));
            assert!((2..8).all(|seed| overlap(&take(1), &take(seed)).is_none()), "{level}");
        }
    }

    #[test]
    fn silence_and_scraps_are_not_copies() {
        let scrap = &tune(330.0, 1)[..RATE];
        assert!(overlap(&[0.0; 5 * RATE], &[0.0; 5 * RATE]).is_none());
        assert!(
            overlap(scrap, scrap).is_none() && overlap(&[], scrap).is_none() && overlap(&[], &[]).is_none()
        );
    }
}
