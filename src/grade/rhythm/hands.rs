//! One hand that comes after the other, chord upon chord.

use crate::align::{Attack, Side};
use crate::base::stats::median;
use crate::grade::habit::{is_habit, named};
use crate::grade::report::{Habit, HabitKind};
use crate::grade::scene::Scene;
use crate::grade::struck::{Struck, chords};

/// Hands so many seconds apart are heard as two strokes. A pianist's tune leads by about half of it.
const APART: f64 = 0.06;

#[derive(Clone, Copy)]
pub(super) struct Lag {
    pub side: Side,
    /// The usual delay, in seconds.
    pub usual: f64,
}

/// The seconds by which `side` begins the chord after the other, if both strike it at once.
fn delay(chord: &[Struck], side: Side) -> Option<f64> {
    let mut first = [f64::INFINITY; 2];
    for struck in chord {
        if struck.note.attack != Attack::OnTime || struck.attempt != chord[0].attempt {
            return None;
        }
        let time = &mut first[usize::from(struck.side == side)];
        *time = time.min(struck.played.time.0);
    }
    Some(first[1] - first[0]).filter(|delay| delay.is_finite())
}

impl Lag {
    pub fn find(scene: &Scene, struck: &[Struck]) -> Option<(Self, Habit)> {
        let delays =
            |side| chords(struck).filter_map(move |chord| Some((chord[0].note, delay(chord, side)?)));
        let (mut chances, mut late) = (0, [0, 0]);
        for (_, delay) in delays(Side::Second) {
            chances += 1;
            late[usize::from(delay > 0.0)] += usize::from(delay.abs() >= APART);
        }
        let side = if late[1] > late[0] { Side::Second } else { Side::First };
        let (count, opposed) = (late[0].max(late[1]), late[0].min(late[1]));
        if !is_habit(count, opposed, chances) || 2 * count < chances {
            return None;
        }
        let usual = median(&mut delays(side).map(|(_, delay)| delay).collect::<Vec<_>>())?;
        let message = format!("{} comes late", scene.side_name(side));
        let places =
            delays(side).filter(|(_, delay)| *delay >= APART).map(|(note, _)| (note.visit, note.time));
        Some((Self { side, usual }, named(scene, (HabitKind::HandsApart, message), places, (count, chances))))
    }

    /// The seconds by which the late hand audibly misses this chord.
    pub fn in_chord(self, chord: &[Struck]) -> f64 {
        delay(chord, self.side).filter(|&delay| delay >= APART / 2.0).unwrap_or(0.0)
    }
}
