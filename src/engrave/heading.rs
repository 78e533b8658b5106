//! The title, the composer, and the room for the instruments' names.

use super::shapes::{Anchor, Face, MARGIN, Rect, System, bounds_of, point};
use super::text;
use crate::music::notation::{Instrument, Score};

pub(super) const NAME_SIZE: f64 = 1.8;
/// Between a name and its staff, for a brace or a bracket.
pub(super) const NAME_GAP: f64 = 2.2;

pub(super) fn draw(score: &Score, width: f64) -> Option<System> {
    let rows = [
        (&score.heading.title, Face::Bold, 3.3, Anchor::Middle),
        (&score.heading.subtitle, Face::Roman, 2.3, Anchor::Middle),
        (&score.heading.composer, Face::Roman, 1.9, Anchor::End),
    ];
    let (mut items, mut y) = (Vec::new(), 0.0);
    for (words, face, size, anchor) in rows {
        for line in words.iter().flat_map(|words| text::wrapped(words, face, size, width)) {
            y += 1.35 * size;
            let x = if anchor == Anchor::End { width } else { width / 2.0 };
            items.push(text::words(&line, face, size, point(x, y), anchor).solid());
        }
    }
    let bounds = Rect::new(-MARGIN, 0.0, width + MARGIN / 2.0, bounds_of(&items).bottom + 0.5);
    (!items.is_empty()).then(|| System { bounds, items, bars: Vec::new() })
}

/// How far the first line is set in for the names. It is zero where there is one instrument, or no room.
pub(super) fn indent(score: &Score, width: f64) -> f64 {
    let names = score.printed_instruments().filter_map(Instrument::printed_name);
    let widest = names.map(|name| text::width(name, Face::Roman, NAME_SIZE)).reduce(f64::max);
    widest
        .filter(|&widest| score.printed_instruments().count() > 1 && widest < width / 6.0)
        .map_or(0.0, |it| it + NAME_GAP)
}
