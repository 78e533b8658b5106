//! The model of the page to placed glyphs and lines. It knows nothing of grading, or of any file.
//!
//! The passes, in order: [`pairing`] joins the ends of slurs and lines; [`symbols`] and [`labels`] choose
//! glyphs and words; [`pitches`] and [`voices`] settle staff positions, accidentals and stems; [`stack`]
//! sets what one staff has at one time; [`spacing`] gives each bar its least and its natural widths;
//! [`breaks`] chooses the systems; [`frame`] justifies one; and [`system`] draws it, outwards from the
//! notes, and parts its staves by their outlines. All measures are in staff spaces, with y growing downwards.

mod boundary;
mod breaks;
mod canvas;
#[cfg(test)]
pub(crate) mod collisions;
mod frame;
pub(crate) mod glyphs;
mod heading;
mod labels;
mod pairing;
mod pitches;
mod plan;
pub(crate) mod shapes;
mod skyline;
mod spacing;
mod stack;
mod syllables;
mod symbols;
mod system;
pub(crate) mod text;
mod voices;

use crate::music::notation::Score;
use frame::Frame;
use plan::Plan;
use shapes::System;
use spacing::SpacedBar;
pub(crate) use stack::heads::{enclosure, shape as head_shape};

/// A score that is spaced, and can be broken into systems of any width.
pub(crate) struct Engraver<'a> {
    plan: Plan<'a>,
    bars: Vec<SpacedBar>,
}

impl<'a> Engraver<'a> {
    pub fn new(score: &'a Score) -> Self {
        let mut plan = Plan::new(score);
        plan.stems = voices::settle(score, &plan.written);
        let bars = (0..score.measures.len()).map(|measure| spacing::space(&mut plan, measure)).collect();
        Self { plan, bars }
    }

    /// The title and the composer, if there are any.
    pub fn heading(&self, width: f64) -> Option<System> {
        heading::draw(self.plan.score, width)
    }

    /// The music, in systems of this width. A system that cannot be made to fit is wider.
    pub fn systems(&self, width: f64) -> Vec<System> {
        let score = self.plan.score;
        let indent = heading::indent(score, width);
        let systems = breaks::choose(score, &self.bars, width, indent);
        let frames = systems.iter().map(|slices| Frame::justify(score, &self.bars, slices, width, indent));
        frames.map(|frame| system::draw(&self.plan, &self.bars, &frame)).collect()
    }
}
