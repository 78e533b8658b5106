//! The key to the marks that a score has.

use super::look::Look;
use super::marked::Marked;
use crate::base::text::describe_shift;
use crate::engrave::shapes::{Anchor, Face, Item, MARGIN, Rect, Role, Shape, System, bounds_of, point};
use crate::engrave::{enclosure, head_shape, text};
use crate::music::notation::events::{Enclosure, Head, HeadShape, Value};

const SIZE: f64 = 1.45;
const LEADING: f64 = 2.6;

fn head(shape: HeadShape, size: f64) -> Shape {
    head_shape(&Head { shape, ..Head::default() }, Value::QUARTER, 0, size)
}

fn word(words: &str) -> Shape {
    text::words(words, Face::Sans, SIZE, point(0.0, 0.5), Anchor::Start)
}

/// A look's sample, from the origin, and what it means.
fn entry(look: Look) -> Option<(Vec<Item>, &'static str)> {
    let oval = || head(HeadShape::Oval, 1.0).solid();
    let inside = |kind| vec![enclosure(kind, oval().bounds()).moved(0.4, 0.0), oval().moved(0.4, 0.0)];
    let ringed = || inside(Enclosure::Ring(look.ink()));
    Some(match look {
        // Their words explain themselves.
        Look::Plain | Look::Right | Look::Stop | Look::Timing | Look::Touch => return None,
        Look::Wrong => (
            [
                inside(Enclosure::Box(look.ink())),
                vec![head(HeadShape::Diamond, 1.0).solid().moved(2.2, -0.5)],
            ]
            .concat(),
            "wrong, and what was played",
        ),
        Look::Missed => (ringed(), "missed"),
        Look::Extra => (vec![head(HeadShape::Triangle, 1.0).solid()], "extra"),
        Look::Doubtful => (vec![word("?").solid()], "not heard clearly"),
        Look::Unplayed => (vec![oval()], "not played"),
        Look::Unassigned => (
            vec![head(HeadShape::Oval, 0.75).solid(), head(HeadShape::Cross, 0.75).solid().moved(1.4, 0.0)],
            "not graded",
        ),
        Look::Tuning => (vec![word("↑↓").solid()], "sharp, flat, in cents"),
        Look::Practise => {
            (vec![Shape::Block(Rect::new(0.0, -0.9, 2.6, 0.9)).with_role(Role::Shade)], "bars to practise")
        }
        Look::Few => (ringed(), "under 10% of the class"),
        Look::Some => (ringed(), "10% or more"),
        Look::Many => (ringed(), "25% or more"),
        Look::Most => (ringed(), "half or more"),
    })
}

pub(super) fn draw(marked: &Marked, caption: Option<&str>, width: f64) -> Option<System> {
    let inked = |look: Look| {
        entry(look)
            .map(|(items, meaning)| (items.into_iter().map(|it| it.inked(look.ink())).collect(), meaning))
    };
    let mut looks: Vec<Look> = marked.used.iter().copied().collect();
    // The mistakes are first, and the worst of them leads.
    let mistakes = looks.partition_point(|&look| look <= Look::Wrong);
    looks[..mistakes].reverse();
    let mut entries: Vec<(Vec<Item>, &str)> = looks.into_iter().filter_map(inked).collect();
    entries
        .extend(marked.names_passes.then(|| (vec![word("1st 2nd").solid()], "which time through a repeat")));
    let shift = (marked.transposition != 0)
        .then(|| format!("played {}, and shown in the written key", describe_shift(marked.transposition)));
    entries.extend(shift.as_deref().map(|words| (Vec::new(), words)));
    let (mut items, mut at) = (Vec::new(), point(0.0, 0.0));
    for line in caption.iter().flat_map(|caption| text::wrapped(caption, Face::Sans, SIZE, width)) {
        items.push(word(&line).solid().moved(0.0, at.y));
        at.y += LEADING;
    }
    for (mut sample, meaning) in entries {
        sample.push(word(meaning).with_role(Role::Faint).moved(bounds_of(&sample).right + 0.6, 0.0));
        let length = bounds_of(&sample).right;
        if at.x > 0.0 && at.x + length > width {
            at = point(0.0, at.y + LEADING);
        }
        items.extend(sample.into_iter().map(|item| item.moved(at.x, at.y)));
        at.x += length + 1.2;
    }
    let bounds = Rect::new(-MARGIN, -1.6, width + MARGIN / 2.0, bounds_of(&items).bottom + 0.8);
    (!items.is_empty()).then(|| System { bounds, items, bars: Vec::new() })
}
