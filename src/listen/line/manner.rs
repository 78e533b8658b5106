//! How a line's pitch behaves, which tells music from talk and a voice from an instrument.

use super::tone::Tone;
use super::track::{FRAME_SECONDS, Frame, Track};
use crate::listen::salience::ramp;
use crate::listen::tuning::Tuning;

#[derive(Debug, Clone, Copy)]
pub(in crate::listen) struct Manner {
    /// From 0 to 1: how nearly the pitches sit on the keys of one tuning.
    pub on_keys: f32,
    /// The share of the time in which the pitch slides further within 60 ms than a violin's vibrato does.
    pub sliding: f32,
    /// The share of the time in which a held note grows louder, as a piano's seldom does.
    pub swelling: f32,
    /// The seconds in which there is a clear pitch.
    pub seconds: f32,
}

/// The seconds that a note usually lasts.
const USUAL_NOTE: f32 = 0.6;

/// The share of the answers that are yes.
fn share(answers: impl Iterator<Item = bool>) -> f32 {
    let (yes, all) = answers.fold((0.0, 1.0), |(yes, all), answer| (yes + f32::from(answer), all + 1.0));
    yes / all
}

impl Manner {
    pub fn of(track: &Track) -> Self {
        const BLOCK: usize = 200;
        let frames = &track.frames;
        let is_clear = |frames: &[Frame]| frames.iter().all(|frame| frame.voiced > 0.5);
        // Talk slides all the time, and is left out by its never staying on a pitch.
        let stays = |run: &[Frame; 12]| {
            is_clear(run) && run.iter().all(|frame| (frame.plain - run[6].plain).abs() < 0.6)
        };
        let music = frames
            .chunks(BLOCK)
            .filter(|block| block.array_windows().filter(|run| stays(run)).count() > BLOCK / 8);
        let slides =
            music.flat_map(<[Frame]>::array_windows::<7>).filter(|seven| is_clear(*seven)).map(|seven| {
                let is_smooth = seven.array_windows().all(|[a, b]| (b.plain - a.plain).abs() < 0.5);
                is_smooth && (seven[6].plain - seven[0].plain).abs() > 0.8
            });
        let is_held = |long: &&[Frame; 16]| {
            is_clear(*long) && long.iter().all(|frame| (frame.plain - long[15].plain).abs() < 0.7)
        };
        let seconds = frames.iter().map(|frame| frame.voiced).sum::<f32>() * FRAME_SECONDS;
        let agreement = Tuning::of(frames.iter().map(|frame| (frame.plain, frame.voiced))).agreement;
        // A few notes agree by chance, so this is the unbiased estimate of the mean resultant length.
        let others = (seconds / USUAL_NOTE - 1.0).max(1.0);
        Self {
            on_keys: (agreement.powi(2) - (1.0 - agreement.powi(2)) / others).max(0.0).sqrt(),
            sliding: share(slides),
            swelling: share(
                frames.array_windows().step_by(2).filter(is_held).map(|long| long[13].level > long[6].level),
            ),
            seconds,
        }
    }
}

/// Whether some tones are held at their pitches, as those of talk are not. The quicker they are, the
/// more exactly they must be.
pub(super) fn is_music<'t>(frames: &[Frame], tones: impl Iterator<Item = &'t Tone>) -> bool {
    let (mut held, mut all) = (0.0, 0.0);
    for tone in tones {
        let (own, reach) = (&frames[tone.frames.clone()], 0.2 + 0.6 * ramp(tone.seconds(), 0.2..0.6));
        all += own.iter().map(|frame| frame.voiced).sum::<f32>();
        held += own
            .iter()
            .filter(|frame| (frame.pitch() - tone.pitch).abs() < reach)
            .map(|frame| frame.voiced)
            .sum::<f32>();
    }
    held > 0.65 * all
}
