//! Notation to placed glyphs and lines. It knows nothing of grading.
//!
//! The passes, in order: [`pairing`] joins the ends of slurs and lines; [`symbols`] and [`labels`] choose
//! glyphs and words; [`pitches`] and [`voices`] settle lines, accidentals and stems; [`stack`] sets
//! what one staff has at one time; [`spacing`] gives each bar its least and its natural widths;
//! [`breaks`] chooses the lines; [`frame`] justifies one; and [`line`] draws it, outwards from the notes,
//! and parts its staves by their outlines. All measures are in staff spaces, with y growing downwards.

mod boundary;
mod breaks;
mod canvas;
#[cfg(test)]
pub(crate) mod collisions;
mod frame;
pub(crate) mod glyphs;
mod heading;
mod labels;
mod line;
mod pairing;
mod pitches;
mod plan;
pub(crate) mod shapes;
mod skyline;
mod spacing;
mod stack;
mod syllables;
mod symbols;
pub(crate) mod text;
mod voices;

use crate::music::notation::Score;
use frame::Frame;
use plan::Plan;
use shapes::Line;
use spacing::SpacedBar;
pub(crate) use stack::heads::{shape as head_shape, surround};

/// A score that is spaced, and can be broken into lines of any width.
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
    pub fn heading(&self, width: f64) -> Option<Line> {
        heading::draw(self.plan.score, width)
    }

    /// The music, in lines of this width. A line that cannot be made to fit is wider.
    pub fn lines(&self, width: f64) -> Vec<Line> {
        let score = self.plan.score;
        let indent = heading::indent(score, width);
        let lines = breaks::choose(score, &self.bars, width, indent);
        let frames = lines.iter().map(|slices| Frame::justify(score, &self.bars, slices, width, indent));
        frames.map(|frame| line::draw(&self.plan, &self.bars, &frame)).collect()
    }
}
