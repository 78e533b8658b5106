//! Samples of any rate and channel count to mono at one rate.

mod clipping;
mod downmix;
mod resample;

use std::ops::RangeInclusive;

use clipping::ClipMeter;
pub(super) use downmix::Downmix;
pub(super) use resample::Resampler;

use super::samples::peak;
use crate::base::{Error, ErrorKind, Warning};

const MAX_HOURS: u32 = 3;
const RATES: RangeInclusive<u32> = 2_000..=768_000;
/// Some programs write whole-number levels as floats. Anything louder than that is not sound.
const MAX_LEVEL: f32 = 65_536.0;

pub(super) fn is_usable(level: f32) -> bool {
    level.abs() <= MAX_LEVEL
}

/// Refuses sound that is past the limit. A second is allowed for a codec's padding.
pub(super) fn check_length(seconds: f64) -> Result<(), Error> {
    if seconds <= f64::from(MAX_HOURS * 3600 + 1) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::TooLarge,
        format!("too long: the recording is past the limit of {MAX_HOURS} hours"),
        "cut out the take and save it on its own",
    ))
}

pub(super) fn check_rate(rate: u32) -> Result<(), Error> {
    if RATES.contains(&rate) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::Invalid,
        format!("the sample rate of {rate} Hz is outside {} to {} Hz", RATES.start(), RATES.end()),
        "save the recording at 44,100 or 48,000 Hz",
    ))
}

/// Takes sound block by block, and hands it on as finite mono samples at one rate.
pub(super) struct Intake<F> {
    out: F,
    out_rate: u32,
    /// Of the last block. Files that were joined may change it midway.
    rate: u32,
    resampler: Option<Resampler>,
    downmix: Downmix,
    clipping: ClipMeter,
    mono: Vec<f32>,
    seconds: f64,
    mended: bool,
}

impl<F: FnMut(&[f32])> Intake<F> {
    pub fn new(out_rate: u32, out: F) -> Self {
        Self {
            out,
            out_rate,
            rate: out_rate,
            resampler: None,
            downmix: Downmix::default(),
            clipping: ClipMeter::new(),
            mono: Vec::new(),
            seconds: 0.0,
            mended: false,
        }
    }

    /// How much has come in.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// Whether any sample was not a usable number, and was made zero.
    pub fn mended(&self) -> bool {
        self.mended
    }

    /// There is a plane for each channel, and at least one, all of one length.
    pub fn push(&mut self, planes: &mut [Vec<f32>], rate: u32) -> Result<(), Error> {
        if rate != self.rate {
            check_rate(rate)?;
            self.flush();
            self.rate = rate;
            self.resampler =
                (rate != self.out_rate).then(|| Resampler::new(rate as usize, self.out_rate as usize));
        }
        for plane in planes.iter_mut() {
            let peak = peak(plane);
            if is_usable(peak) {
                self.clipping.measure(plane, peak);
            } else {
                plane.iter_mut().filter(|sample| !is_usable(**sample)).for_each(|sample| *sample = 0.0);
                self.mended = true;
            }
        }
        self.downmix.mix(planes, &mut self.mono);
        self.pass_on()
    }

    /// Stands in for sound that was lost, so that what follows keeps its time.
    pub fn push_silence(&mut self, seconds: f64) -> Result<(), Error> {
        self.mono.clear();
        self.mono.resize((seconds * f64::from(self.rate)).round() as usize, 0.0);
        self.pass_on()
    }

    /// Hands on the rest, and says whether the sound was overloaded.
    pub fn finish(mut self) -> Option<Warning> {
        self.flush();
        self.clipping.warning()
    }

    fn pass_on(&mut self) -> Result<(), Error> {
        self.seconds += self.mono.len() as f64 / f64::from(self.rate);
        check_length(self.seconds)?;
        match &mut self.resampler {
            Some(resampler) => resampler.push(&self.mono, &mut self.out),
            None => (self.out)(&self.mono),
        }
        Ok(())
    }

    fn flush(&mut self) {
        if let Some(resampler) = self.resampler.take() {
            resampler.finish(&mut self.out);
        }
    }
}
