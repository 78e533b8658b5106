//! How sharp or flat a piano is, which the network must know before it listens.

use std::ops::Range;

use super::features::{HOP, Levels};
use crate::listen::tuning::Tuning;
use crate::sound::Sound;
use crate::sound::spectrum::{Analyser, parabolic_peak, pitch_of};

/// From the strong partials in the middle of the keyboard, where a piano's octaves are least stretched.
pub(super) fn tuning(sound: &Sound, levels: &Levels) -> Tuning {
    const LOOKS: usize = 150;
    const WIDTH: usize = 4096;
    const MIDDLE_HERTZ: Range<f32> = 170.0..1100.0;
    let (mut analyser, mut samples, mut partials) = (Analyser::new(WIDTH, WIDTH), [0.0; WIDTH], Vec::new());
    let spacing = analyser.spacing();
    for frame in (0..levels.own.len()).step_by(levels.own.len().div_ceil(LOOKS).max(4)) {
        sound.copy_to((frame * HOP) as isize - WIDTH as isize / 2, &mut samples);
        let power = analyser.power(&samples);
        for line in (MIDDLE_HERTZ.start / spacing) as usize..(MIDDLE_HERTZ.end / spacing) as usize {
            let (around, size) =
                ([-1, 0, 1].map(|by| power[line.saturating_add_signed(by)]), power[line].sqrt());
            let stands_out = power[line] > 8.0 * power[line - 3].max(power[line + 3]);
            if stands_out && power[line] > around[0].max(around[2]) {
                let at = (line as f32 + parabolic_peak(around.map(|power| (power + 1e-30).ln()))) * spacing;
                partials.push((pitch_of(at), size / levels.around[frame]));
            }
        }
    }
    Tuning::of(partials.into_iter())
}
