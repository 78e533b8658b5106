//! A skyline, as LilyPond calls it: the outline of what has been drawn on one side of a staff.

use crate::music::notation::Side;

/// The width of one step of an outline.
const STEP: f64 = 0.2;
/// No line is wider than so many steps; what lies beyond counts as at its end.
const MAX_STEPS: usize = 20_000;

pub(super) struct Skyline {
    side: Side,
    /// How far out each step reaches, as y times the side's sign.
    reach: Vec<f64>,
}

impl Skyline {
    pub fn new(side: Side, width: f64) -> Self {
        Self { side, reach: vec![f64::NEG_INFINITY; ((width / STEP) as usize + 2).min(MAX_STEPS)] }
    }

    fn steps(&self, left: f64, right: f64) -> std::ops::RangeInclusive<usize> {
        let step = |x: f64| ((x / STEP) as usize).min(self.reach.len() - 1);
        step(left)..=step(right.max(left))
    }

    pub fn raise(&mut self, left: f64, right: f64, y: f64) {
        let (steps, out) = (self.steps(left, right), y * self.side.sign());
        self.reach[steps].iter_mut().for_each(|reach| *reach = reach.max(out));
    }

    /// The outermost y between two places, if anything is there.
    pub fn at(&self, left: f64, right: f64) -> Option<f64> {
        let reach = self.reach[self.steps(left, right)].iter().copied().fold(f64::NEG_INFINITY, f64::max);
        reach.is_finite().then(|| reach * self.side.sign())
    }

    /// How far below this staff's top line the next one's must be for their outlines to just touch.
    pub fn distance_to(&self, next: &Self) -> f64 {
        // Neighbouring steps count too, so that nothing is wedged between two stems.
        let near = next.reach.windows(5).map(|steps| steps.iter().copied().fold(0.0, f64::max));
        self.reach.iter().skip(2).zip(near).map(|(own, other)| own.max(4.0) + other).fold(4.0, f64::max)
    }
}
