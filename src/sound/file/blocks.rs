//! A track's packets to blocks of samples, on several cores where the codec allows.
//!
//! A lossy decoder that starts in mid-stream, as it does after a seek, soon gives what it would
//! have given anyway. So runs of packets are decoded side by side, each after a pre-roll that is
//! thrown away. The runs are the same for any number of threads, and so is the sound.

use std::cell::Cell;
use std::collections::VecDeque;
use std::iter::Peekable;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;
use symphonia::core::codecs::audio::{AudioCodecParameters, well_known as id};

use super::codecs::Decoder;
use super::faults;
use super::track::Step;
use crate::base::Error;

/// In packets. The pre-roll is four times what Opus asks for, and covers MP3's borrowed bits.
const RUN: usize = 400;
const PRE_ROLL: usize = 16;
const MAX_RUNS_AT_ONCE: usize = 8;

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread will be reported as its file's error.
#[cfg(feature = "cli")]
pub(crate) fn is_decoding() -> bool {
    IS_DECODING.get()
}

/// A decoder that panics on a damaged file must not take the rest of a class with it.
pub(super) fn guarded<T>(decode: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let before = IS_DECODING.replace(true);
    let result = catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(before);
    result.unwrap_or_else(|_| Err(faults::unreadable()))
}

pub(super) enum Block {
    /// A plane for each channel, and the sample rate.
    Sound(Vec<Vec<f32>>, u32),
    /// A packet that cannot be decoded, and its seconds if they are known.
    Bad(Option<f64>),
    Lost(f64),
    /// A stream starts, with so many seconds of priming.
    Start(f64),
    Cut,
}

pub(super) struct Blocks<'a> {
    steps: Peekable<Box<dyn Iterator<Item = Step> + 'a>>,
    coding: AudioCodecParameters,
    decoder: Decoder,
    ready: VecDeque<Block>,
    /// The last steps so far, until it is clear that the track cannot be split.
    pre_roll: Option<Vec<Step>>,
}

fn block(decoder: &mut Decoder, step: &Step) -> Result<Block, Error> {
    Ok(match step {
        Step::Packet(packet, seconds) => {
            let mut planes = Vec::new();
            match decoder.decode(packet, &mut planes) {
                Some(rate) => Block::Sound(planes, rate),
                None => Block::Bad(Some(*seconds).filter(|&seconds| seconds > 0.0)),
            }
        }
        Step::Lost(seconds) => Block::Lost(*seconds),
        Step::Joined(coding) => {
            *decoder = Decoder::new(coding)?;
            Block::Start(decoder.priming)
        }
        Step::Cut => Block::Cut,
    })
}

impl<'a> Blocks<'a> {
    pub fn new(
        coding: &AudioCodecParameters,
        steps: Box<dyn Iterator<Item = Step> + 'a>,
    ) -> Result<Self, Error> {
        let decoder = Decoder::new(coding)?;
        let ready = [Block::Start(decoder.priming)].into();
        Ok(Self {
            steps: steps.peekable(),
            coding: coding.clone(),
            decoder,
            ready,
            pre_roll: Some(Vec::new()),
        })
    }

    pub fn next_block(&mut self) -> Result<Option<Block>, Error> {
        if self.ready.is_empty()
            && let Some(pre_roll) = self.pre_roll.take_if(|steps| steps.len() == PRE_ROLL)
        {
            self.decode_runs(pre_roll)?;
        }
        if let Some(block) = self.ready.pop_front() {
            return Ok(Some(block));
        }
        let Some(step) = self.steps.next() else { return Ok(None) };
        let block = block(&mut self.decoder, &step)?;
        // The first packets may be trimmed, so the last of the pre-roll decides.
        let is_open = |steps: &Vec<Step>| steps.len() + 1 < PRE_ROLL || self.can_split(&block);
        let is_open = self.pre_roll.as_ref().is_some_and(is_open) && !matches!(step, Step::Joined(_));
        self.pre_roll = self.pre_roll.take().filter(|_| is_open);
        if let Some(steps) = &mut self.pre_roll {
            steps.push(step);
        }
        Ok(Some(block))
    }

    /// Longer AAC packets may be HE-AAC, whose settings come too seldom for a pre-roll to hold them.
    fn can_split(&self, block: &Block) -> bool {
        let Block::Sound(planes, rate) = block else { return false };
        let longest = match self.coding.codec {
            id::CODEC_ID_AAC | id::CODEC_ID_MP3 => 0.033,
            id::CODEC_ID_OPUS => 0.061,
            _ => return false,
        };
        planes.len() <= 2 && (0.018..longest).contains(&(planes[0].len() as f64 / f64::from(*rate)))
    }

    fn decode_runs(&mut self, mut steps: Vec<Step>) -> Result<(), Error> {
        let wanted = RUN * rayon::current_num_threads().min(MAX_RUNS_AT_ONCE);
        let same_stream = || self.steps.next_if(|step| !matches!(step, Step::Joined(_)));
        steps.extend(std::iter::from_fn(same_stream).take(wanted));
        let coding = &self.coding;
        let decode_run = |start: usize| {
            let mut decoder = Decoder::new(coding)?;
            let run = steps[start - PRE_ROLL..].iter().take(PRE_ROLL + RUN);
            let mut blocks = run.map(|step| block(&mut decoder, step)).collect::<Result<Vec<_>, Error>>()?;
            Ok(blocks.split_off(PRE_ROLL))
        };
        let starts = (PRE_ROLL..steps.len()).into_par_iter().step_by(RUN);
        let runs: Result<Vec<_>, Error> = starts.map(|start| guarded(|| decode_run(start))).collect();
        self.ready.extend(runs?.into_iter().flatten());
        self.pre_roll = (steps.len() == PRE_ROLL + wanted).then(|| steps.split_off(wanted));
        Ok(())
    }
}
