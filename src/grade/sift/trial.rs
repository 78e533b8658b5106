//! One way of laying a take against its piece, and how well that works out.

use std::borrow::Cow;
use std::rc::Rc;

use crate::align::{Aligner, Alignment, Assignment, Fit};
use crate::base::Warning;
use crate::music::PlayedNote;
use crate::rules::Op;

pub(in crate::grade) struct Trial<'a> {
    /// The one that the options made, and the one that was used instead, if any.
    asked: &'a Aligner<'a>,
    varied: Option<Rc<Aligner<'a>>>,
    pub played: Cow<'a, [PlayedNote]>,
    /// Notes that were kept out of the alignment, as nobody would hear them.
    pub(super) ghosts: Vec<PlayedNote>,
    pub alignment: Alignment,
    pub warnings: Vec<Warning>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        asked: &'a Aligner<'a>,
        mut played: Cow<'a, [PlayedNote]>,
        warnings: Vec<Warning>,
    ) -> Self {
        let has_ghosts = played.iter().any(|note| note.is_ghost) && !played.iter().all(|note| note.is_ghost);
        let ghosts = match has_ghosts && !asked.options.keep_all {
            true => played.to_mut().extract_if(.., |note| note.is_ghost).collect(),
            false => Vec::new(),
        };
        Self { asked, varied: None, alignment: asked.align(&played), played, ghosts, warnings }
    }

    pub fn aligner(&self) -> &Aligner<'a> {
        self.varied.as_deref().unwrap_or(self.asked)
    }

    /// The same notes against another assignment, unless that asks for nothing. With a `shift`, no
    /// other transposition is tried.
    pub(super) fn against(&self, assignment: Assignment, shift: Option<i32>) -> Option<Self> {
        let varied = self.asked.varied(assignment, shift)?;
        Some(Self {
            asked: self.asked,
            played: self.played.clone(),
            ghosts: self.ghosts.clone(),
            alignment: varied.align(&self.played),
            varied: Some(Rc::new(varied)),
            warnings: self.warnings.clone(),
        })
    }

    /// How many played notes fit in this way.
    pub(super) fn fitting(&self, fit: Fit) -> i64 {
        self.alignment.fits.iter().filter(|&&found| found == fit).count() as i64
    }

    pub(super) fn count(&self, op: Op) -> i64 {
        self.alignment.steps.iter().filter(|step| step.op == op).count() as i64
    }

    /// Which of several trials explains its notes best. The written key settles a tie.
    pub(super) fn merit(&self) -> (bool, i64, bool) {
        let balance = 3 * self.fitting(Fit::Right) - self.played.len() as i64 - self.count(Op::Deletion);
        (self.alignment.recognised, balance, self.alignment.transposition == 0)
    }
}
