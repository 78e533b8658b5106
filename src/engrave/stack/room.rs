//! What has been set so far, and the room that is left beside it.

use crate::engrave::shapes::{Item, Rect};

pub(super) const DOT_STEP: f64 = 0.62;

/// Measured from its column and from its staff's top line.
#[derive(Default)]
pub(in crate::engrave) struct Stack {
    pub items: Vec<Item>,
    /// The room that it takes: its items, and what is drawn later, such as stems that go to a beam.
    pub boxes: Vec<Rect>,
    /// Rests that are to stand in the middle of the bar.
    pub centred: Vec<Item>,
}

impl Stack {
    pub fn add(&mut self, item: Item) {
        self.boxes.push(item.bounds());
        self.items.push(item);
    }

    pub(super) fn is_clear(&self, area: Rect) -> bool {
        self.boxes.iter().all(|other| !other.meets(area))
    }

    /// How far `area` must go to the right, or with a negative `way` to the left, to be clear.
    pub(super) fn clearance(&self, area: Rect, way: f64) -> f64 {
        let mut shift = 0.0;
        while let Some(other) = self.boxes.iter().find(|other| other.meets(area.moved(shift, 0.0))) {
            shift = 1e-6 * way + if way > 0.0 { other.right - area.left } else { other.left - area.right };
        }
        shift
    }
}
