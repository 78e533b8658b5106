//! The piano network, run a frame at a time. `training/network.py` is its twin.

use std::collections::VecDeque;
use std::sync::LazyLock;

use super::features::{BINS, BINS_PER_KEY, Magnitudes};
use super::matrix::{KEYS, Matrix, Rows};

/// The bins from a key's own to those at 1/3, 1/2, 2/3, 1, 3/2 and 2 to 10 times its frequency.
const HARMONIC_BINS: [isize; 14] = [-57, -36, -21, 0, 21, 36, 57, 72, 84, 93, 101, 108, 114, 120];
const BINS_BELOW: usize = HARMONIC_BINS[0].unsigned_abs();
const PADDED_BINS: usize = BINS_BELOW + KEYS * BINS_PER_KEY + HARMONIC_BINS[13].unsigned_abs();
const PLANES: usize = 4;
const CHANNELS: usize = 48;
const MESSAGE: usize = 16;
const NEIGHBOURS: [isize; 12] = [-28, -24, -19, -12, -7, -2, -1, 1, 2, 12, 19, 24];
const KEYS_BELOW: usize = NEIGHBOURS[0].unsigned_abs();
/// A layer in time with this stride in frames, or one across the keys for 0.
const LAYERS: [usize; 7] = [1, 2, 0, 4, 1, 0, 2];
const OUTPUTS: usize = 6;

/// The frames on either side that an answer depends on: the layers' strides, and two for the rises.
pub(super) const REACH: usize = 12;

/// What the network says of one key in one frame. Chances are log odds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Answer {
    pub onset: f32,
    /// From the frame to the onset, in frames.
    pub delay: f32,
    /// The logarithm of the note's amplitude over the level.
    pub loudness: f32,
    pub sounding: f32,
    /// That a sounding note is a guitar's.
    pub plucked: f32,
    /// That a bowed, blown or sung note is at this pitch.
    pub held: f32,
}

enum Layer {
    InTime { stride: usize, mix: Matrix<CHANNELS> },
    AcrossKeys { tell: Matrix<MESSAGE>, mix: Matrix<CHANNELS> },
}

struct Weights {
    register: Box<Rows<CHANNELS>>,
    read: Matrix<CHANNELS>,
    layers: [Layer; LAYERS.len()],
    answer: Matrix<MESSAGE>,
}

static WEIGHTS: LazyLock<Weights> =
    LazyLock::new(|| Weights::read(&mut floats(include_bytes!("weights.bin"))));

fn floats(bytes: &[u8]) -> impl Iterator<Item = f32> {
    bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes))
}

/// The next `used` numbers, and zeros.
fn row<const WIDTH: usize>(numbers: &mut impl Iterator<Item = f32>, used: usize) -> [f32; WIDTH] {
    let mut numbers = numbers.take(used);
    std::array::from_fn(|_| numbers.next().unwrap_or(0.0))
}

fn matrix<const OUT: usize>(
    numbers: &mut impl Iterator<Item = f32>,
    inputs: usize,
    outputs: usize,
) -> Matrix<OUT> {
    Matrix { weights: (0..inputs).map(|_| row(numbers, outputs)).collect(), bias: row(numbers, outputs) }
}

impl Weights {
    fn read(numbers: &mut impl Iterator<Item = f32>) -> Self {
        Self {
            register: Box::new(std::array::from_fn(|_| row(numbers, CHANNELS))),
            read: matrix(numbers, HARMONIC_BINS.len() * BINS_PER_KEY * PLANES, CHANNELS),
            layers: LAYERS.map(|stride| match stride {
                0 => Layer::AcrossKeys {
                    tell: matrix(numbers, CHANNELS, MESSAGE),
                    mix: matrix(numbers, (NEIGHBOURS.len() + 1) * MESSAGE, CHANNELS),
                },
                _ => Layer::InTime { stride, mix: matrix(numbers, 3 * CHANNELS, CHANNELS) },
            }),
            answer: matrix(numbers, CHANNELS, OUTPUTS),
        }
    }
}

/// One frame between two layers.
struct State {
    sum: Rows<CHANNELS>,
    /// The positive part of the sum, which is what the next layer reads.
    active: Rows<CHANNELS>,
}

/// Takes frames in order, and answers for the one [`REACH`] frames back.
#[derive(Default)]
pub(super) struct Network {
    logs: VecDeque<Magnitudes>,
    /// The frames that each layer still needs.
    waiting: [VecDeque<Box<State>>; LAYERS.len()],
    spare: VecDeque<Box<State>>,
}

impl Network {
    /// `None` for the first 2 * [`REACH`] frames.
    pub fn push(&mut self, magnitudes: &Magnitudes) -> Option<[Answer; KEYS]> {
        let planes = self.planes(magnitudes)?;
        let partials = HARMONIC_BINS.map(|shift| {
            let bins = &planes[BINS_BELOW.saturating_add_signed(shift)..];
            bins.as_flattened().as_chunks::<{ BINS_PER_KEY * PLANES }>().0
        });
        let mut state = mixed(&mut self.spare, &WEIGHTS.read, &partials, &WEIGHTS.register);
        for (layer, waiting) in WEIGHTS.layers.iter().zip(&mut self.waiting) {
            waiting.push_back(state);
            state = match layer {
                Layer::InTime { stride, mix } => {
                    let frames = [waiting.front()?, waiting.get(*stride)?, waiting.get(2 * stride)?];
                    mixed(&mut self.spare, mix, &frames.map(|frame| &frame.active[..]), &frames[1].sum)
                }
                Layer::AcrossKeys { tell, mix } => across_keys(&mut self.spare, tell, mix, &waiting[0]),
            };
            self.spare.extend(waiting.pop_front());
        }
        let outputs = narrowed(&WEIGHTS.answer, &state);
        self.spare.push_back(state);
        Some(outputs.map(|[onset, delay, loudness, sounding, plucked, held, ..]| Answer {
            onset,
            delay,
            loudness,
            sounding,
            plucked,
            held,
        }))
    }

    /// The log magnitudes two frames back, and how far the long window's is rising there.
    fn planes(&mut self, magnitudes: &Magnitudes) -> Option<[[f32; PLANES]; PADDED_BINS]> {
        self.logs.push_back(magnitudes.map(|bin| bin.map(|magnitude| (1.0 + magnitude).ln() / 4.0)));
        self.logs.get(4)?;
        let mut planes = [[0.0; PLANES]; PADDED_BINS];
        for (bin, out) in planes[BINS_BELOW..][..BINS].iter_mut().enumerate() {
            let [long, short, unforeseen] = self.logs[2][bin];
            *out = [long, short, unforeseen, 2.0 * (self.logs[4][bin][0] - self.logs[0][bin][0]).max(0.0)];
        }
        self.logs.pop_front();
        Some(planes)
    }
}

fn mixed<const IN: usize>(
    spare: &mut VecDeque<Box<State>>,
    matrix: &Matrix<CHANNELS>,
    inputs: &[&[[f32; IN]]],
    start: &Rows<CHANNELS>,
) -> Box<State> {
    let mut state = spare.pop_back().unwrap_or_else(|| Box::new(State { sum: *start, active: *start }));
    matrix.apply(inputs, start, &mut state.sum);
    for (active, &sum) in state.active.as_flattened_mut().iter_mut().zip(state.sum.as_flattened()) {
        *active = if sum > 0.0 { sum } else { 0.0 };
    }
    state
}

fn narrowed(matrix: &Matrix<MESSAGE>, state: &State) -> Rows<MESSAGE> {
    let mut out = [[0.0; MESSAGE]; KEYS];
    matrix.apply(&[&state.active], &[[0.0; MESSAGE]; KEYS], &mut out);
    out
}

fn across_keys(
    spare: &mut VecDeque<Box<State>>,
    tell: &Matrix<MESSAGE>,
    mix: &Matrix<CHANNELS>,
    state: &State,
) -> Box<State> {
    let (mut told, mut mean) = ([[0.0; MESSAGE]; KEYS + 2 * KEYS_BELOW], [0.0; MESSAGE]);
    for (told, message) in told[KEYS_BELOW..].iter_mut().zip(&narrowed(tell, state)) {
        *told = message.map(|value| value.max(0.0));
        mean.iter_mut().zip(told).for_each(|(mean, value)| *mean += *value / KEYS as f32);
    }
    let everyone = [mean; KEYS];
    let heard: [&[[f32; MESSAGE]]; NEIGHBOURS.len() + 1] = std::array::from_fn(|at| {
        NEIGHBOURS.get(at).map_or(&everyone[..], |&shift| &told[KEYS_BELOW.saturating_add_signed(shift)..])
    });
    mixed(spare, mix, &heard, &state.sum)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::super::features::{Features, Levels};
    use super::*;
    use crate::sound::{RATE, Sound};

    /// The signal of `training/export.py`.
    fn check_signal() -> Sound {
        let partial = |key: f64, since: f64, number: f64| {
            let hertz = 440.0 * ((key - 69.0) / 12.0).exp2();
            0.1 / number * (-number * since).exp() * (TAU * number * hertz * since).sin()
        };
        let sample = |at: usize| {
            let notes = [(48.0, 0.2), (64.0, 0.5), (79.0, 0.92)].into_iter().flat_map(|(key, start)| {
                (1..7).map(move |number| {
                    partial(key, (at as f64 / RATE as f64 - start).max(0.0), number.into())
                })
            });
            (notes.sum::<f64>() + 0.003 * (0.37 * (at * at) as f64).sin()) as f32
        };
        Sound::from_samples(&(0..3 * RATE / 2).map(sample).collect::<Vec<_>>())
    }

    #[test]
    fn features_and_outputs_agree_with_the_trainer() {
        let sound = check_signal();
        let (levels, mut features) = (Levels::of(&sound), Features::new(0.0));
        let mut expected = floats(include_bytes!("answers.bin"));
        for frame in [20, 37] {
            let mut magnitudes = |frame| features.magnitudes(&sound, &levels, frame);
            for (ours, theirs) in magnitudes(frame).as_flattened().iter().zip(&mut expected) {
                assert!((ours - theirs).abs() < 0.01 + 0.001 * theirs, "magnitude {ours} for {theirs}");
            }
            let mut network = Network::default();
            let around = frame - REACH as isize..=frame + REACH as isize;
            let answers: Vec<_> = around.filter_map(|frame| network.push(&magnitudes(frame))).collect();
            let [answers] = answers[..] else { panic!("the reach is not {REACH}") };
            let outputs = answers.map(|a| [a.onset, a.delay, a.loudness, a.sounding, a.plucked, a.held]);
            for (ours, theirs) in outputs.as_flattened().iter().zip(&mut expected) {
                assert!((ours - theirs).abs() < 0.02, "output {ours} for {theirs}");
            }
        }
        assert_eq!(expected.next(), None);
    }
}
