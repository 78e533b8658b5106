//! One system's staves while they are drawn, each from its own top line, before they are parted.

use super::shapes::{Item, Rect, Shape, on_curve};
use super::skyline::Skyline;
use crate::music::notation::Side;

pub(super) const STAFF_HEIGHT: f64 = 4.0;

/// A height that is measured from one staff's top line.
#[derive(Clone, Copy, Default)]
pub(super) struct Height {
    pub staff: usize,
    pub y: f64,
}

pub(super) struct Layer {
    pub items: Vec<Item>,
    pub above: Skyline,
    pub below: Skyline,
    /// The least distance to the next staff that the stems between them allow.
    pub least_distance: f64,
    /// The stretches in which stems cross to the next staff.
    pub crossings: Vec<(f64, f64)>,
}

pub(super) struct Canvas {
    pub layers: Vec<Layer>,
}

impl Canvas {
    pub fn new(staves: usize, width: f64) -> Self {
        let layer = |_| Layer {
            items: Vec::new(),
            above: Skyline::new(Side::Above, width),
            below: Skyline::new(Side::Below, width),
            least_distance: 0.0,
            crossings: Vec::new(),
        };
        Self { layers: (0..staves).map(layer).collect() }
    }

    pub fn outline(&self, staff: usize, side: Side) -> &Skyline {
        if side == Side::Above { &self.layers[staff].above } else { &self.layers[staff].below }
    }

    pub fn reserve(&mut self, staff: usize, area: Rect) {
        self.layers[staff].above.raise(area.left, area.right, area.top);
        self.layers[staff].below.raise(area.left, area.right, area.bottom);
    }

    pub fn add(&mut self, staff: usize, item: Item) {
        slices(&item.shape).into_iter().for_each(|area| self.reserve(staff, area));
        self.layers[staff].items.push(item);
    }

    /// Moves the items together to `side` until they clear the outline by `gap` and the staff by `margin`.
    pub fn place(&mut self, staff: usize, side: Side, items: Vec<Item>, gap: f64, margin: f64) {
        let staff_edge = side.outer(0.0, STAFF_HEIGHT) + side.sign() * margin;
        let needed = |item: &Item| {
            let area = item.bounds();
            let outline = self.outline(staff, side).at(area.left - gap, area.right + gap);
            let limit = outline.map_or(staff_edge, |y| side.outer(y + side.sign() * gap, staff_edge));
            limit - side.opposite().outer(area.top, area.bottom)
        };
        let shift = items.iter().map(needed).reduce(|a, b| side.outer(a, b)).unwrap_or(0.0);
        items.into_iter().for_each(|item| self.add(staff, item.moved(0.0, shift)));
    }

    /// The boxes of the items that pass the test and reach in between two places.
    pub fn boxes(&self, staff: usize, left: f64, right: f64, counts: impl Fn(&Item) -> bool) -> Vec<Rect> {
        let is_near = |area: &Rect| area.left < right && left < area.right;
        let items = self.layers[staff].items.iter().filter(|item| counts(item) && is_near(&item.bounds()));
        items.flat_map(|item| slices(&item.shape)).filter(is_near).collect()
    }

    /// Whether stems cross between staves on this side, anywhere from `left` to `right`.
    pub fn is_crossed(&self, staff: usize, side: Side, left: f64, right: f64) -> bool {
        let upper = if side == Side::Below { Some(staff) } else { staff.checked_sub(1) };
        upper.is_some_and(|upper| self.layers[upper].crossings.iter().any(|it| it.0 < right && left < it.1))
    }
}

/// Boxes that cover a shape closely: several for a curve or a beam that slopes, and else one.
pub(super) fn slices(shape: &Shape) -> Vec<Rect> {
    match shape {
        &Shape::Curve(curve) => {
            // Its tips are left out, so that the next curve can start where this one ends.
            let steps = ((curve[3].x - curve[0].x) * 2.0).clamp(6.0, 400.0) as u32;
            let at = |step: u32| on_curve(curve, f64::from(step) / f64::from(steps));
            (1..steps - 1).map(|step| Rect::around([at(step), at(step + 1)]).grown(0.0, 0.12)).collect()
        }
        Shape::Polygon(corners) if corners.len() == 4 && corners[0].x == corners[3].x => {
            let (start, end) = (corners[0], corners[1]);
            let (count, depth) =
                (((end.y - start.y).abs() * 8.0).clamp(1.0, 40.0) as u32, corners[3].y - start.y);
            let at = |step: u32| {
                let share = f64::from(step) / f64::from(count);
                super::shapes::point(start.x + share * (end.x - start.x), start.y + share * (end.y - start.y))
            };
            let edge = |step| Rect::around([at(step), at(step + 1)]);
            (0..count).map(|step| edge(step).union(edge(step).moved(0.0, depth))).collect()
        }
        _ => vec![shape.bounds()],
    }
}
