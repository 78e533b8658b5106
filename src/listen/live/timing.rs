//! How long a chord lasts, and what that says of the player's pace.

/// The seconds that are added to both lengths before they are compared, as an onset's time is no more exact.
const JITTER: f32 = 0.04;

/// The variance of the logarithm of a length that is meant to be in time.
const UNEVENNESS: f32 = 0.15 * 0.15;

/// The share of lengths that are hesitations or slips of rhythm, with how much longer and broader they are.
const HESITANT: f32 = 0.15;
const HESITANT_SHIFT: f32 = 0.1;
const HESITANT_SCALE: f32 = 0.35;

/// The variance that the pace gains in a second, and at a length that it cannot explain.
const DRIFT: f32 = 0.05 * 0.05;
const SHOCK: f32 = 0.03;

/// Noise can be followed only at a pace under this, which is 2.7 times the written tempo.
const FASTEST: f32 = -1.0;

/// A number that is learnt as the player goes, by a Kalman filter.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    pub mean: f32,
    pub variance: f32,
}

impl Estimate {
    /// After a measurement with the variance `noise` that is off by `error`, and is believed so far.
    pub fn updated(self, error: f32, noise: f32, belief: f32) -> Self {
        let gain = belief * self.variance / (self.variance + noise);
        Self { mean: self.mean + gain * error, variance: (1.0 - gain) * self.variance }
    }

    pub fn loosened(self, variance: f32) -> Self {
        Self { variance: self.variance + variance, ..self }
    }
}

/// How a played length compares with a written one. Lengths are log-logistic.
pub(super) struct Timing {
    /// The chance of a longer one, and the density of this one, per second.
    pub survival: f32,
    pub density: f32,
    /// The pace, if the chord ends now.
    pub pace: Estimate,
}

/// The survival function and the density of a logistic distribution.
fn logistic(error: f32, scale: f32) -> (f32, f32) {
    let survival = (1.0 + (error / scale).min(60.0).exp()).recip();
    (survival, survival * (1.0 - survival) / scale)
}

impl Timing {
    /// `pace` is the logarithm of the played seconds to a written one.
    pub fn of(played: f32, written: f32, pace: Estimate) -> Self {
        /// A logistic distribution's scale, for a standard deviation of 1.
        const SCALE: f32 = 0.55;
        let (played, expected) = (played + JITTER, written * pace.mean.exp() + JITTER);
        let (error, scale) = ((played / expected).ln(), SCALE * (pace.variance + UNEVENNESS).sqrt());
        let (even, broad) =
            (logistic(error, scale), logistic(error - HESITANT_SHIFT, scale + HESITANT_SCALE));
        let (in_time, hesitant) = ((1.0 - HESITANT) * even.1, HESITANT * broad.1);
        let belief = in_time / (in_time + hesitant + 1e-20) * (1.0 - JITTER / expected);
        let pace = pace
            .updated(error, UNEVENNESS, belief)
            .loosened(DRIFT * played.min(1.0) + SHOCK * (1.0 - belief));
        Self {
            survival: (1.0 - HESITANT) * even.0 + HESITANT * broad.0,
            density: (in_time + hesitant) / played,
            pace: Estimate { mean: pace.mean.max(FASTEST), ..pace },
        }
    }
}
