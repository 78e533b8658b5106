//! A recording as a small M4A file, the one kind that every browser plays and seeks in exactly.
//!
//! The file is always written anew, so it holds no picture, no tags and no place of recording.

use std::fmt;
use std::sync::Arc;

use rusty_aac::{AacEncoder, AacEncoderConfig, audio_specific_config_bytes};
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;

use super::decode;
use super::mp4::Aac;
use super::track::Step;
use crate::base::source::Source;
use crate::sound::samples::{RATE, Sound};

/// A take's own AAC is kept up to this size.
const MAX_COPIED_BYTES: usize = 8 << 20;
/// A long take gets a lower bit rate, so as to stay near this size.
const WANTED_BYTES: f64 = 9e6;
const MIN_BIT_RATE: f64 = 16e3;
const MAX_BIT_RATE: f64 = 96e3;
/// The encoder sounds clean with so many bits a sample. Where they allow one of these rates, the
/// file is read again for the treble that listening drops.
const CLEAN_BITS: u32 = 3;
const BRIGHT_RATES: [u32; 2] = [32_000, 22_050];
/// A take that peaks below this is made louder.
const FAINT_PEAK: f32 = 0.1;
const MAX_GAIN: f32 = 100.0;

const FRAME: usize = 1024;
/// The encoder holds all that it is given, so it gets so many frames at a time.
const BATCH_FRAMES: usize = 1024;
/// So many of a batch's neighbours go with it on each side, to make the seams fit.
const OVERLAP_FRAMES: usize = 4;

/// The way back to a recording's own bytes, which sound better than what is kept for listening.
#[derive(Clone)]
pub(super) struct Origin {
    source: Arc<dyn Source>,
    /// Which of its tracks was heard.
    choice: usize,
}

impl Origin {
    pub fn of(source: &dyn Source, choice: usize) -> Option<Self> {
        Some(Self { source: source.keep()?, choice })
    }
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Origin").field("choice", &self.choice).finish_non_exhaustive()
    }
}

pub(super) fn m4a(sound: &Sound, origin: Option<&Origin>) -> Option<Vec<u8>> {
    let origin = origin.filter(|origin| origin.source.is_unchanged());
    let gain = if sound.peak() < FAINT_PEAK { (0.5 / sound.peak()).min(MAX_GAIN) } else { 1.0 };
    let bit_rate = (8.0 * WANTED_BYTES / sound.seconds()).clamp(MIN_BIT_RATE, MAX_BIT_RATE) as u32;
    let from_file = |origin: &Origin| {
        let rate = BRIGHT_RATES.into_iter().find(|rate| rate * CLEAN_BITS <= bit_rate)?;
        let mut encoder = Encoder::new(rate, bit_rate, gain);
        decode::decode(&*origin.source, origin.choice, rate, |samples| encoder.push(samples)).ok()?;
        encoder.finish()
    };
    let from_sound = || {
        let mut encoder = Encoder::new(RATE as u32, bit_rate.min(RATE as u32 * CLEAN_BITS), gain);
        let mut block = [0.0; FRAME];
        for start in (0..sound.len()).step_by(FRAME) {
            sound.copy_to(start as isize, &mut block);
            encoder.push(&block);
        }
        encoder.finish()
    };
    let aac = origin.filter(|_| gain == 1.0).and_then(copied);
    let aac = aac.or_else(|| origin.and_then(from_file)).or_else(from_sound)?;
    Some(aac.to_m4a())
}

/// The track's own packets, without any that were trimmed off, if they are small and of a usual kind.
fn copied(origin: &Origin) -> Option<Aac> {
    const LOW_COMPLEXITY: u8 = 2;
    let track = decode::open(&*origin.source, origin.choice)
        .ok()
        .filter(|track| track.coding.codec == CODEC_ID_AAC)?;
    let header = track.coding.extra_data?.into_vec();
    let stream = rusty_aac::config::parse(&header).ok().filter(|stream| {
        let is_usual = stream.object_type == LOW_COMPLEXITY && stream.frame_length == FRAME;
        is_usual
            && matches!(stream.channel_config, 1 | 2)
            && stream.sample_rate <= 48_000
            && header.len() <= 16
    })?;
    let samples = |seconds: f64| (seconds * f64::from(stream.sample_rate)).round() as usize;
    // A packet cannot be decoded without the two before it.
    let first = (samples(track.skip) / FRAME).saturating_sub(2);
    let end = track.keep.map_or(usize::MAX, |keep| samples(track.skip + keep).div_ceil(FRAME));
    let skip = (samples(track.skip) - first * FRAME) as u32;
    let mut aac = empty(header, stream.sample_rate, stream.channel_config.into(), skip);
    for step in track.steps.take(end).skip(first) {
        match step {
            Step::Packet(packet, _) if aac.packets.len() < MAX_COPIED_BYTES => aac.push(&packet.data),
            _ => return None,
        }
    }
    Some(aac)
}

fn empty(header: Vec<u8>, rate: u32, channels: u16, skip: u32) -> Aac {
    Aac { header, rate, channels, frames: FRAME as u32, skip, sizes: Vec::new(), packets: Vec::new() }
}

/// Encodes mono sound as it comes, in bounded memory.
struct Encoder {
    /// `None` once the encoder has failed.
    aac: Option<Aac>,
    bit_rate: u32,
    gain: f32,
    /// From the neighbours before the next batch on.
    pending: Vec<f32>,
}

impl Encoder {
    fn new(rate: u32, bit_rate: u32, gain: f32) -> Self {
        let header = audio_specific_config_bytes(rate, 1);
        Self {
            aac: Some(empty(header, rate, 1, FRAME as u32)),
            bit_rate,
            gain,
            pending: vec![0.0; OVERLAP_FRAMES * FRAME],
        }
    }

    fn push(&mut self, samples: &[f32]) {
        self.pending.extend(samples.iter().map(|sample| (sample * self.gain).clamp(-1.0, 1.0)));
        if self.pending.len() >= (BATCH_FRAMES + 2 * OVERLAP_FRAMES) * FRAME {
            self.encode(BATCH_FRAMES);
            self.pending.drain(..BATCH_FRAMES * FRAME);
        }
    }

    fn finish(mut self) -> Option<Aac> {
        self.encode(usize::MAX);
        self.aac
    }

    fn encode(&mut self, frames: usize) {
        self.aac = self.aac.take().and_then(|mut aac| {
            let mut encoder =
                AacEncoder::new(AacEncoderConfig { bitrate_bps: self.bit_rate, ..Default::default() });
            encoder.push_pcm(&self.pending, 1, aac.rate).ok()?;
            encoder.finish();
            let packets = std::iter::from_fn(|| encoder.next_packet().ok());
            packets.skip(OVERLAP_FRAMES).take(frames).for_each(|packet| aac.push(&packet.data));
            Some(aac)
        });
    }
}
