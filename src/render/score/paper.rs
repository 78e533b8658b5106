//! What the SVG and the PNG share: systems set one under another, the order of drawing, and colours.

use super::look::{BLACK, GREY, Look};
use super::marked::Marked;
use crate::engrave::shapes::{Item, Point, Rect, Role, Shape, System, point};

/// Around a picture, in staff spaces.
const BORDER: f64 = 2.5;
const BETWEEN_LINES: f64 = 1.6;
pub(super) const RING_WIDTH: f64 = 0.17;
pub(super) const DASH: f64 = 0.6;
/// The thickness of a tie or a slur at its tips.
pub(super) const CURVE_TIP: f64 = 0.07;

/// How a system gets onto the picture: it is scaled, and then moved.
#[derive(Clone, Copy)]
pub(super) struct Placing {
    pub scale: f64,
    pub shift: Point,
}

/// Each system's place, and the picture's size. A system that is too wide is drawn smaller.
pub(super) fn arrange(systems: &[System]) -> (Vec<Placing>, Point) {
    let width = systems.iter().map(|system| system.bounds.width()).reduce(f64::min).unwrap_or(0.0);
    let mut y = BORDER;
    let placings = systems.iter().map(|System { bounds, .. }| {
        let scale = if bounds.width() > width + BORDER { width / bounds.width() } else { 1.0 };
        let shift = point(BORDER - scale * bounds.left, y - scale * bounds.top);
        y += scale * bounds.height() + BETWEEN_LINES;
        Placing { scale, shift }
    });
    (placings.collect(), point(width + 2.0 * BORDER, y + BORDER - BETWEEN_LINES))
}

/// The tints that lie behind everything else, each with its item.
pub(super) fn tints(system: &System) -> impl Iterator<Item = (&Item, [u8; 3])> {
    let behind =
        system.items.iter().filter(|item| item.role == Role::Shade || matches!(item.shape, Shape::Ring(..)));
    behind.filter_map(|item| Some((item, Look::of(item.ink).tint()?)))
}

pub(super) fn colour(marked: &Marked, item: &Item) -> [u8; 3] {
    match marked.look_of_item(item) {
        Look::Plain if item.role == Role::Faint => GREY,
        Look::Plain => BLACK,
        look => look.colour(),
    }
}

/// The two edges of a tie or a slur: the second runs back to the start.
pub(super) fn edges([a, b, c, d]: [Point; 4]) -> [[Point; 4]; 2] {
    let swell = (0.05 + 0.012 * (d.x - a.x)).min(0.11);
    let moved = |at: Point, by: f64| point(at.x, at.y + by);
    [[a, moved(b, swell), moved(c, swell), d], [d, moved(c, -swell), moved(b, -swell), a]]
}

/// A rounded box's corners, clockwise: where each curve starts, the corner itself, and where it ends.
pub(super) fn rounded(Rect { left, top, right, bottom }: Rect, radius: f64) -> [[Point; 3]; 4] {
    [(left, top, 0.0, 1.0), (right, top, -1.0, 0.0), (right, bottom, 0.0, -1.0), (left, bottom, 1.0, 0.0)]
        .map(|(x, y, across, down)| {
            [
                point(x + radius * across, y + radius * down),
                point(x, y),
                point(x + radius * down, y - radius * across),
            ]
        })
}
