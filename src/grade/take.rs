//! The way in for any take, whether it holds notes or sound.

use super::{Grader, Report};
use crate::align::Alignment;
use crate::error::Error;
use crate::music::{Performance, Reference};
use crate::options::Options;

/// Grades a take against its piece.
///
/// # Errors
/// If the options assign a part or a bar that the piece does not have, or nothing to play, if
/// their weights are ones that [`MarkWeights::new`](crate::MarkWeights::new) refuses, or if the
/// take is a recording in which no notes can be heard.
pub fn grade(reference: &Reference, performance: &Performance, options: &Options) -> Result<Report, Error> {
    Ok(Grader::new(reference, options)?.grade_take(performance)?.0)
}

impl Grader<'_> {
    pub fn grade_take(&self, performance: &Performance) -> Result<(Report, Alignment), Error> {
        Ok(self.grade(performance))
    }
}
