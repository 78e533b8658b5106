//! A few places at which every pair of takes is compared, before those that pass are compared in full:
//! filter and verify, as in approximate string matching.

const PROBES: usize = 32;

/// Keeps rounding from narrowing a margin.
const HAIR: f32 = 1e-5;

/// At each probe, where a note lies between two others or NaN, and how far that may differ in a copy.
pub(super) struct Probes {
    shares: [f32; PROBES],
    margins: [f32; PROBES],
}

/// The same in whole bytes, which a processor compares sixteen at a time.
pub(super) struct Bounds {
    low: [u8; PROBES],
    high: [u8; PROBES],
}

impl Probes {
    /// `places` are indices into `times`. A copy's gaps may be off by `tolerance`.
    pub fn new(times: &[f32], places: &[usize], tolerance: f32) -> Self {
        let (mut shares, mut margins) = ([f32::NAN; PROBES], [0.0; PROBES]);
        for (probe, run) in places.windows(3).step_by(places.len().div_ceil(PROBES)).enumerate() {
            let [first, middle, last] = [run[0], run[1], run[2]].map(|place| times[place]);
            (shares[probe], margins[probe]) =
                ((middle - first) / (last - first), tolerance / (last - first).abs());
        }
        Self { shares, margins }
    }

    /// Whether `other` agrees at two thirds of the probes that both have.
    pub fn admit(&self, other: &Self) -> bool {
        let (mut both, mut alike) = (0u32, 0u32);
        for probe in 0..PROBES {
            let apart = (self.shares[probe] - other.shares[probe]).abs();
            both += u32::from(!apart.is_nan());
            alike += u32::from(apart <= self.margins[probe]);
        }
        3 * alike >= 2 * both
    }

    pub fn own_bounds(&self) -> Bounds {
        self.bounds(|_| 0.0)
    }

    pub fn bounds_of_copies(&self) -> Bounds {
        self.bounds(|probe| self.margins[probe] + HAIR)
    }

    fn bounds(&self, margin: impl Fn(usize) -> f32) -> Bounds {
        let end = |sign: f32, unknown: u8| {
            std::array::from_fn(|probe| match self.shares[probe] + sign * margin(probe) {
                share if share.is_finite() => (256.0 * share) as u8,
                _ => unknown,
            })
        };
        Bounds { low: end(-1.0, u8::MIN), high: end(1.0, u8::MAX) }
    }
}

impl Bounds {
    /// False only where [`Probes::admit`] would be.
    #[inline]
    pub fn may_admit(&self, other: &Self) -> bool {
        let is_apart =
            |probe: usize| (other.high[probe] < self.low[probe]) | (other.low[probe] > self.high[probe]);
        let apart = (0..PROBES).fold(0u8, |count, probe| count.wrapping_add(is_apart(probe).into()));
        usize::from(apart) <= PROBES / 3
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_turn_away_only_what_the_probes_would() {
        let (mut random, places) = (fastrand::Rng::with_seed(1), Vec::from_iter(0..100));
        let mut take = |jitter: f32| {
            let time = |note: &usize| {
                if random.u8(..20) == 0 { f32::NAN } else { *note as f32 / 3.0 + jitter * random.f32() }
            };
            Probes::new(&places.iter().map(time).collect::<Vec<_>>(), &places, 0.008)
        };
        let pairs: Vec<_> =
            (0..500).map(|step| step as f32 * 2e-4).map(|jitter| (take(jitter), take(jitter))).collect();
        let verdicts: Vec<_> = pairs
            .iter()
            .map(|(a, b)| (a.admit(b), a.bounds_of_copies().may_admit(&b.own_bounds())))
            .collect();
        assert!(verdicts.contains(&(true, true)) && verdicts.contains(&(false, false)));
        assert!(!verdicts.contains(&(true, false)));
    }
}
