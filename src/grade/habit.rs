//! When a fault is a habit.

use super::report::{Habit, HabitKind};
use super::scene::{Scene, seconds};
use crate::music::{BarNumber, Seconds};

/// So many times, and at this share of the chances.
struct Frequency {
    times: usize,
    share: f64,
}

/// A habit shows nearly always, or else very often.
const NEARLY_ALWAYS: Frequency = Frequency { times: 3, share: 0.6 };
const VERY_OFTEN: Frequency = Frequency { times: 8, share: 0.35 };

/// With more than this share of the opposite fault, the playing is merely unsteady.
const OPPOSED: f64 = 0.2;

pub(super) fn is_habit(count: usize, opposed: usize, chances: usize) -> bool {
    let reaches = |Frequency { times, share }| count >= times && count as f64 >= share * chances as f64;
    (reaches(NEARLY_ALWAYS) || reaches(VERY_OFTEN)) && opposed as f64 <= OPPOSED * count as f64
}

/// `places` are the visits and written times at which it shows, in order.
pub(super) fn named(
    scene: &Scene,
    (kind, message): (HabitKind, String),
    places: impl Iterator<Item = (usize, Seconds)>,
    (count, chances): (usize, usize),
) -> Habit {
    let mut places = places.peekable();
    let position = places.peek().map_or(0.0, |place| seconds(place.1));
    let (bars, movements) = BarNumber::parted(places.map(|(visit, _)| scene.number(visit)));
    Habit { kind, count, chances, bars, movements, position, message }
}
