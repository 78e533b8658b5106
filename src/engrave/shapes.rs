//! What the engraver gives: systems, each a list of shapes.

use super::glyphs::Glyph;
use crate::music::notation::Ink;
use crate::music::notation::events::{EventId, HeadId};

/// To the left of the staves, for a brace.
pub(crate) const MARGIN: f64 = 2.2;

#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

#[derive(Clone)]
pub(crate) enum Shape {
    Glyph {
        glyph: Glyph,
        at: Point,
        scale: Point,
    },
    Block(Rect),
    Polygon(Vec<Point>),
    Stroke {
        points: Vec<Point>,
        width: f64,
        is_dashed: bool,
    },
    /// A cubic curve that swells in its middle: a tie or a slur.
    Curve([Point; 4]),
    /// A line around this box, whose corners have this radius.
    Ring(Rect, f64),
    /// `at` is on the baseline. A viewer's font may be narrower than `width`, so `anchor` matters.
    Text {
        text: String,
        face: Face,
        size: f64,
        at: Point,
        width: f64,
        anchor: Anchor,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Face {
    Roman,
    Italic,
    Bold,
    Sans,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Role {
    Head(HeadId),
    /// A sign or a word, which nothing may touch.
    Solid,
    /// The same in grey: a bar number.
    Faint,
    Stem,
    Beam,
    /// A line that others may cross.
    Thin,
    StaffLine,
    /// A tint behind the music.
    Shade,
}

#[derive(Clone)]
pub(crate) struct Item {
    pub shape: Shape,
    pub role: Role,
    pub ink: Ink,
    /// The event whose head, stem or flag it is.
    pub owner: Option<EventId>,
}

/// One system, or the heading.
#[derive(Clone, Default)]
pub(crate) struct System {
    /// All of it, with its margins.
    pub bounds: Rect,
    /// From the back to the front.
    pub items: Vec<Item>,
    pub bars: Vec<BarArea>,
}

/// Where a bar is, or the part of it that one line has.
#[derive(Clone, Copy)]
pub(crate) struct BarArea {
    pub number: u32,
    /// In quarters from the start of the piece.
    pub from: f64,
    pub to: f64,
    pub area: Rect,
}

impl Rect {
    pub const fn new(left: f64, top: f64, right: f64, bottom: f64) -> Self {
        Self { left, top, right, bottom }
    }

    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().map(|at| Self::new(at.x, at.y, at.x, at.y)).reduce(Self::union).unwrap_or_default()
    }

    /// An upright line of this thickness between two heights.
    pub fn upright(x: f64, from: f64, to: f64, thickness: f64) -> Self {
        Self::new(x - thickness / 2.0, from.min(to), x + thickness / 2.0, from.max(to))
    }

    pub fn level(left: f64, right: f64, y: f64, thickness: f64) -> Self {
        Self::new(left, y - thickness / 2.0, right, y + thickness / 2.0)
    }

    pub fn union(self, other: Self) -> Self {
        let Self { left, top, right, bottom } = other;
        Self::new(self.left.min(left), self.top.min(top), self.right.max(right), self.bottom.max(bottom))
    }

    pub fn moved(self, x: f64, y: f64) -> Self {
        Self::new(self.left + x, self.top + y, self.right + x, self.bottom + y)
    }

    pub fn grown(self, x: f64, y: f64) -> Self {
        Self::new(self.left - x, self.top - y, self.right + x, self.bottom + y)
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        point((self.left + self.right) / 2.0, (self.top + self.bottom) / 2.0)
    }

    pub fn is_level_with(self, other: Self) -> bool {
        self.top < other.bottom && other.top < self.bottom
    }

    pub fn meets(self, other: Self) -> bool {
        self.is_level_with(other) && self.left < other.right && other.left < self.right
    }
}

/// The point of a cubic curve at `t`, from 0 to 1.
pub(crate) fn on_curve([a, b, c, d]: [Point; 4], t: f64) -> Point {
    let s = 1.0 - t;
    let mix = |a: f64, b: f64, c: f64, d: f64| s * s * (s * a + 3.0 * t * b) + t * t * (3.0 * s * c + t * d);
    point(mix(a.x, b.x, c.x, d.x), mix(a.y, b.y, c.y, d.y))
}

impl Shape {
    pub fn glyph(glyph: Glyph, at: Point, size: f64) -> Self {
        Self::Glyph { glyph, at, scale: point(size, size) }
    }

    /// A glyph whose ink is centred on `x`.
    pub fn centred(glyph: Glyph, x: f64, y: f64, size: f64) -> Self {
        Self::glyph(glyph, point(x - size * (glyph.left + glyph.right) / 2.0, y), size)
    }

    pub fn stroke(points: impl Into<Vec<Point>>, width: f64) -> Self {
        Self::Stroke { points: points.into(), width, is_dashed: false }
    }

    pub fn bounds(&self) -> Rect {
        match self {
            Self::Glyph { glyph, at, scale } => Rect::new(
                glyph.left * scale.x,
                glyph.top * scale.y,
                glyph.right * scale.x,
                glyph.bottom * scale.y,
            )
            .moved(at.x, at.y),
            Self::Block(rect) | Self::Ring(rect, _) => *rect,
            Self::Polygon(points) => Rect::around(points.iter().copied()),
            Self::Stroke { points, width, .. } => {
                Rect::around(points.iter().copied()).grown(width / 2.0, width / 2.0)
            }
            Self::Curve(curve) => {
                Rect::around((0..=8).map(|step| on_curve(*curve, f64::from(step) / 8.0))).grown(0.0, 0.15)
            }
            Self::Text { text, size, at, width, anchor, .. } => {
                let before = match anchor {
                    Anchor::Start => 0.0,
                    Anchor::Middle => width / 2.0,
                    Anchor::End => *width,
                };
                let descent = if text.bytes().all(|byte| byte.is_ascii_digit()) { 0.02 } else { 0.22 };
                Rect::new(at.x - before, at.y - 0.76 * size, at.x - before + width, at.y + descent * size)
            }
        }
    }

    pub fn shift(&mut self, x: f64, y: f64) {
        let shift = |at: &mut Point| *at = point(at.x + x, at.y + y);
        match self {
            Self::Glyph { at, .. } | Self::Text { at, .. } => shift(at),
            Self::Block(rect) | Self::Ring(rect, _) => *rect = rect.moved(x, y),
            Self::Polygon(points) | Self::Stroke { points, .. } => points.iter_mut().for_each(shift),
            Self::Curve(points) => points.iter_mut().for_each(shift),
        }
    }

    pub fn with_role(self, role: Role) -> Item {
        Item { shape: self, role, ink: Ink::default(), owner: None }
    }

    pub fn solid(self) -> Item {
        self.with_role(Role::Solid)
    }

    pub fn thin(self) -> Item {
        self.with_role(Role::Thin)
    }
}

impl Item {
    pub fn moved(mut self, x: f64, y: f64) -> Self {
        self.shape.shift(x, y);
        self
    }

    pub fn inked(self, ink: Ink) -> Self {
        Self { ink, ..self }
    }

    pub fn of(self, owner: EventId) -> Self {
        Self { owner: Some(owner), ..self }
    }

    pub fn bounds(&self) -> Rect {
        self.shape.bounds()
    }
}

pub(crate) fn bounds_of(items: &[Item]) -> Rect {
    items.iter().map(Item::bounds).reduce(Rect::union).unwrap_or_default()
}
