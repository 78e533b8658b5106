//! A habit of rhythm in a teacher's words.

use super::figures::{Figure, Value};
use crate::grade::report::HabitKind;

/// A dotted rhythm that is bent by more than this logarithm is nearer to even than to a triplet.
const NEARLY_EVEN: f64 = 0.75;

fn notes(value: Value) -> &'static str {
    match value.0 {
        192 => "whole notes",
        144 => "dotted half notes",
        96 => "half notes",
        72 => "dotted quarter notes",
        48 => "quarter notes",
        36 => "dotted eighths",
        24 => "eighths",
        12 => "sixteenths",
        6 => "thirty-seconds",
        4 | 8 | 16 | 32 | 64 => "triplets",
        ..Value::QUARTER => "short notes",
        _ => "tied notes",
    }
}

/// `bend` is how much too long the figure's chosen gaps usually are.
pub(super) fn of(figure: Figure, bend: f64) -> (HabitKind, String) {
    let (odd_one, others) = if bend > 0.0 { ("long", "short") } else { ("short", "long") };
    let uneven = |value, count: usize, odd: usize| {
        let shape: Vec<&str> = (0..count).map(|at| if at == odd { odd_one } else { others }).collect();
        (HabitKind::Uneven, format!("the {} are uneven, {}", notes(value), shape.join("-")))
    };
    let length = |what: &str, [short, long]: [&str; 2]| match bend > 0.0 {
        true => (HabitKind::TooLong, format!("{what} are {long}")),
        false => (HabitKind::TooShort, format!("{what} are {short}")),
    };
    const HELD: [&str; 2] = ["cut short", "held too long"];
    let plain = |kind, message: &str| (kind, message.to_owned());
    match figure {
        Figure::Pair(value) => uneven(value, 2, 0),
        Figure::Three(value, odd) => uneven(value, 3, odd),
        Figure::Dotted if bend < -NEARLY_EVEN => plain(HabitKind::Evened, "dotted rhythms are played even"),
        Figure::Dotted => plain(HabitKind::Evened, "dotted rhythms are too lazy, like triplets"),
        Figure::LongShort => plain(HabitKind::Evened, "long-short rhythms are played even"),
        Figure::Snap => plain(HabitKind::Evened, "short-long rhythms are played even"),
        Figure::Swung => {
            plain(HabitKind::NotSwung, "the score asks for swing, but the notes are played straight")
        }
        Figure::Notes(value) if value.0 < Value::QUARTER => {
            length(&format!("the {}", notes(value)), ["rushed", "too slow"])
        }
        Figure::Notes(value) => length(notes(value), HELD),
        Figure::LongNotes => length("long notes", HELD),
        Figure::Rests => length("rests", HELD),
        Figure::BarLine => plain(HabitKind::BarLinePause, "there is a wait before each new bar"),
    }
}
