//! The way in for any take, whether it holds notes or sound.

#[cfg(feature = "audio")]
mod intonation;
mod movement;
#[cfg(feature = "audio")]
mod recording;

use super::grader::Grader;
use super::report::Report;
use super::{rating, requirements};
use crate::align::Alignment;
use crate::base::Error;
#[cfg(feature = "audio")]
use crate::listen::Ear;
use crate::music::{Performance, Reference};
use crate::rules::Options;

/// Grades a take against its piece.
///
/// # Errors
/// If the options assign a part, a bar, a movement or a written tempo that the piece does not have,
/// or nothing to play, if their tempo is out of range, if their weights are ones that
/// [`MarkWeights::new`](crate::MarkWeights::new) refuses, or if the take is a recording in which no
/// notes can be heard.
pub fn grade(reference: &Reference, performance: &Performance, options: &Options) -> Result<Report, Error> {
    Ok(Take::new(performance).grade(&Grader::new(reference, options)?)?.0)
}

/// A performance made ready for any number of pieces, so that a recording is analysed only once.
pub(crate) struct Take<'a> {
    performance: &'a Performance,
    #[cfg(feature = "audio")]
    ear: Option<Ear<'a>>,
}

impl<'a> Take<'a> {
    pub fn new(performance: &'a Performance) -> Self {
        Self {
            performance,
            #[cfg(feature = "audio")]
            ear: performance.sound().map(Ear::new),
        }
    }

    /// The notes by time. A recording's are rough, as no piece has guided the listening.
    #[cfg(feature = "app")]
    pub fn notes(&self, options: &Options) -> std::borrow::Cow<'_, [crate::music::PlayedNote]> {
        match &self.ear {
            Some(ear) => ear.rough_notes(options.instrument).into(),
            None => self.performance.notes().into(),
        }
    }

    pub fn grade(&self, grader: &Grader) -> Result<(Report, Alignment), Error> {
        let options = &grader.aligner.options;
        let (mut report, alignment) = movement::best(grader, |grader| self.grade_as_set(grader))?;
        report.options = Some(options.clone());
        report.unmet.extend(requirements::key(&report, options).filter(|_| alignment.recognised));
        report.figures.rating = Some(rating::of(&report));
        Ok((report, alignment))
    }

    fn grade_as_set(&self, grader: &Grader) -> Result<(Report, Alignment), Error> {
        #[cfg(feature = "audio")]
        if let Some(ear) = &self.ear {
            return recording::grade(grader, self.performance, ear)
                .map_err(|error| error.in_file(&self.performance.name));
        }
        Ok(grader.grade(self.performance))
    }
}
