//! Mono sound as it arrives, in chunks of any size and at any rate, to even hops at one rate.

use super::intake::{Resampler, check_rate, is_usable};
use super::samples::RATE;
use crate::base::Error;

/// The samples in a hop: 20 ms.
pub(crate) const HOP: usize = 320;

/// A rate is taken as the nearest multiple of this, which is at most 3 cents off from 8 kHz up. The
/// resampler's blocks would else be up to a second long.
const RATE_STEP: usize = 25;

pub(crate) struct Hops {
    rate: u32,
    resampler: Option<Resampler>,
    /// The samples that have come in.
    count: u64,
    mended: Vec<f32>,
    /// Less than a hop, between calls.
    ready: Vec<f32>,
}

impl Hops {
    pub fn new(rate: u32) -> Result<Self, Error> {
        check_rate(rate)?;
        let near = (rate as usize + RATE_STEP / 2) / RATE_STEP * RATE_STEP;
        let resampler = (near != RATE).then(|| Resampler::prompt(near, RATE, RATE / HOP));
        Ok(Self { rate, resampler, count: 0, mended: Vec::new(), ready: Vec::new() })
    }

    /// How much has come in.
    pub fn seconds(&self) -> f64 {
        self.count as f64 / f64::from(self.rate)
    }

    /// Hands `out` each hop that is now whole, with the seconds of sound that were needed for it.
    /// Neither depends on how the sound is cut into chunks.
    pub fn push(&mut self, mut samples: &[f32], mut out: impl FnMut(&[f32; HOP], f64)) {
        while !samples.is_empty() {
            let wanted = self.resampler.as_ref().map_or(HOP - self.ready.len(), Resampler::wanted);
            let (now, later) = samples.split_at(wanted.min(samples.len()));
            (samples, self.count) = (later, self.count + now.len() as u64);
            self.mended.clear();
            self.mended.extend(now.iter().map(|&sample| if is_usable(sample) { sample } else { 0.0 }));
            let mut keep = |samples: &[f32]| self.ready.extend_from_slice(samples);
            match &mut self.resampler {
                Some(resampler) => resampler.push(&self.mended, &mut keep),
                None => keep(&self.mended),
            }
            let (whole, _) = self.ready.as_chunks::<HOP>();
            whole.iter().for_each(|hop| out(hop, self.seconds()));
            self.ready.drain(..whole.len() * HOP);
        }
    }
}
