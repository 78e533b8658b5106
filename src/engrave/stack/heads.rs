//! The shape of a head, and its ledger lines.

use crate::engrave::glyphs as font;
use crate::engrave::shapes::{Item, Rect, Role, Shape, point};
use crate::music::notation::events::{Enclosure, Head, HeadId, HeadShape, Value};

const LEDGER: f64 = 0.16;
const LEDGER_OVERHANG: f64 = 0.32;

/// A head whose left edge is at zero. One that is not drawn has the shape of a plain one.
pub(crate) fn shape(head: &Head, value: Value, position: i32, size: f64) -> Shape {
    let y = f64::from(position) / 2.0;
    let polygon = |corners: &[(f64, f64)]| {
        Shape::Polygon(corners.iter().map(|it| point(it.0 * size, y + it.1 * size)).collect())
    };
    let glyph = match (head.shape, value) {
        (HeadShape::Cross, _) => font::NOTEHEAD_XBLACK,
        (HeadShape::Diamond, Value(..=1)) => font::NOTEHEAD_DIAMOND_HALF,
        (HeadShape::Diamond, _) => return polygon(&[(0.0, 0.0), (0.7, -0.62), (1.4, 0.0), (0.7, 0.62)]),
        (HeadShape::Triangle, _) => return polygon(&[(0.0, 0.52), (0.7, -0.62), (1.4, 0.52)]),
        (HeadShape::Slash, _) => return polygon(&[(0.0, 0.9), (1.05, -0.9), (1.55, -0.9), (0.5, 0.9)]),
        (_, Value(..0)) => font::NOTEHEAD_DOUBLE_WHOLE,
        (_, Value::WHOLE) => font::NOTEHEAD_WHOLE,
        (_, Value::HALF) => font::NOTEHEAD_HALF,
        _ => font::NOTEHEAD_BLACK,
    };
    Shape::glyph(glyph, point(-glyph.left * size, y), size)
}

pub(super) fn item(id: HeadId, head: &Head, shape: Shape) -> Item {
    Item { owner: head.event, ..shape.with_role(Role::Head(id)).inked(head.ink) }
}

/// The line around one head, or around neighbours in a chord.
pub(crate) fn enclosure(kind: Enclosure, heads: Rect) -> Item {
    match kind {
        Enclosure::Ring(ink) => {
            let area = heads.grown(0.42, 0.32);
            Shape::Ring(area, area.width().min(area.height()) / 2.0).thin().inked(ink)
        }
        Enclosure::Box(ink) => Shape::Ring(heads.grown(0.24, 0.2), 0.1).thin().inked(ink),
    }
}

/// The ledger lines for heads that have these positions and boxes.
pub(super) fn ledger_lines(heads: impl Iterator<Item = (i32, Rect)> + Clone, size: f64) -> Vec<Item> {
    let positions = heads.clone().map(|head| head.0);
    let (highest, lowest) = (positions.clone().min().unwrap_or(0), positions.max().unwrap_or(0));
    let lines = (highest..=-2).chain(10..=lowest).filter(|line| line % 2 == 0);
    let ledger = |line: i32| {
        let beyond = heads.clone().filter(|head| if line < 0 { head.0 <= line } else { head.0 >= line });
        let Rect { left, right, .. } =
            beyond.map(|head| head.1).reduce(Rect::union)?.grown(LEDGER_OVERHANG * size, 0.0);
        Some(Shape::Block(Rect::level(left, right, f64::from(line) / 2.0, LEDGER)).thin())
    };
    lines.filter_map(ledger).collect()
}
