//! Several channels to one.

/// A channel is turned over when its correlation with the loudest falls below this.
const INVERT_BELOW: f64 = -0.6;
/// It is turned back above this. The gap (hysteresis) is there because spaced microphones oppose
/// each other on some notes but not on all.
const RESTORE_ABOVE: f64 = -0.1;

/// Averages the channels, turning over any that a wiring fault has put in opposite phase.
#[derive(Default)]
pub(in crate::sound) struct Downmix {
    channels: Vec<Channel>,
    /// The loudest so far, which the others are compared with.
    leader: usize,
}

/// The sums are since the leader last changed.
#[derive(Clone)]
struct Channel {
    sign: f32,
    energy: f64,
    product_with_leader: f64,
}

impl Downmix {
    /// The planes are of one length.
    pub fn mix(&mut self, planes: &[Vec<f32>], out: &mut Vec<f32>) {
        out.clear();
        if let [only] = planes {
            return out.extend_from_slice(only);
        }
        if self.channels.len() != planes.len() {
            let channel = Channel { sign: 1.0, energy: 0.0, product_with_leader: 0.0 };
            *self = Self { channels: vec![channel; planes.len()], leader: 0 };
        }
        self.measure(planes);
        out.resize(planes[0].len(), 0.0);
        let leader = self.channels[self.leader].clone();
        let share = (planes.len() as f32).recip();
        for (channel, plane) in self.channels.iter_mut().zip(planes) {
            let from = channel.sign * share;
            let correlation = channel.product_with_leader / (channel.energy * leader.energy).sqrt();
            if correlation < INVERT_BELOW {
                channel.sign = -leader.sign;
            } else if correlation > RESTORE_ABOVE {
                channel.sign = leader.sign;
            }
            // A change of sign is spread over the block, so that it makes no click.
            let slope = (channel.sign * share - from) / plane.len() as f32;
            for ((sum, sample), at) in out.iter_mut().zip(plane).zip(0..i32::MAX) {
                *sum += sample * (from + slope * at as f32);
            }
        }
    }

    fn measure(&mut self, planes: &[Vec<f32>]) {
        for (channel, plane) in self.channels.iter_mut().zip(planes) {
            channel.energy += dot(plane, plane);
            channel.product_with_leader += dot(plane, &planes[self.leader]);
        }
        let to_beat = 4.0 * self.channels[self.leader].energy;
        if let Some(louder) = self.channels.iter().position(|channel| channel.energy > to_beat) {
            self.leader = louder;
            for (channel, plane) in self.channels.iter_mut().zip(planes) {
                channel.energy = dot(plane, plane);
                channel.product_with_leader = dot(plane, &planes[louder]);
            }
        }
    }
}

/// Leaves out the last few samples, so that it vectorises.
fn dot(a: &[f32], b: &[f32]) -> f64 {
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f32>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dead_and_opposed_channels_do_not_cancel_the_sound() {
        let wave: Vec<f32> = (0..1024).map(|at| (at as f32 * 0.2).sin()).collect();
        let cases: [(&[f32], f32); 5] = [
            (&[1.0, 1.0], 1.0),
            (&[1.0, -1.0], 1.0),
            (&[0.0, 1.0], 0.5),
            (&[0.0, 1.0, -1.0, 0.0], 0.5),
            (&[0.2, -1.0], 0.6),
        ];
        for (gains, level) in cases {
            let planes: Vec<Vec<f32>> =
                gains.iter().map(|gain| wave.iter().map(|x| x * gain).collect()).collect();
            let (mut downmix, mut out) = (Downmix::default(), Vec::new());
            downmix.mix(&planes, &mut out);
            downmix.mix(&planes, &mut out);
            assert!(
                out.iter().zip(&wave).all(|(got, x)| (got.abs() - level * x.abs()).abs() < 1e-6),
                "{gains:?}"
            );
        }
    }
}
