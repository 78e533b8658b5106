//! Music to an edit script: follow the player, pair the notes, put both sides in reading order.

mod assignment;
mod claims;
mod follow;
mod gaps;
mod model;
mod order;
mod pair;
mod repeats;
mod sequence;
mod strike;
mod timeline;
mod transpose;

pub(crate) use assignment::{Assignment, Side};
pub(crate) use follow::Attempt;
pub(crate) use gaps::Gap;
pub(crate) use timeline::{Attack, Expected, Timeline};

use std::sync::Arc;

use crate::{Error, Method, Op, Options, PlayedNote, Quarters, Reference, Retries, Transpose};
use follow::{Follower, Path};
use strike::{Gesture, Strike};

/// One line of the report.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub op: Op,
    /// Index into the timeline's notes.
    pub expected: Option<usize>,
    /// Index into the take's notes.
    pub played: Option<usize>,
    /// Where it is in the timeline, or where it fell.
    pub position: Quarters,
    pub visit: usize,
    /// Index into the attempts, for a played note that belongs to one.
    pub attempt: Option<usize>,
}

/// A take, laid against its piece.
#[derive(Debug, Clone)]
pub(crate) struct Alignment {
    pub timeline: Arc<Timeline>,
    /// In reading order. The graded ones are the edit script.
    pub steps: Vec<Step>,
    pub attempts: Vec<Attempt>,
    /// What was left out altogether, in order.
    pub gaps: Vec<Gap>,
    /// For each of the reference's repeats, whether it was taken. `None` inside one that was not.
    pub repeats: Vec<Option<bool>>,
    /// Semitones by which the take lies above the reference.
    pub transposition: i32,
    /// Whether the take looks like the piece at all.
    pub recognised: bool,
}

/// A reference made ready for any number of takes.
pub(crate) struct Aligner<'a> {
    pub reference: &'a Reference,
    pub options: Options,
    pub assignment: Assignment,
    /// For each repeat, what the options insist on.
    insisted: Vec<Option<bool>>,
    /// With every repeat that may be taken.
    timeline: Arc<Timeline>,
    follower: Follower,
}

impl<'a> Aligner<'a> {
    pub fn new(reference: &'a Reference, options: &Options) -> Result<Self, Error> {
        let assignment = Assignment::new(reference, options)?;
        let insisted = repeats::insisted(&reference.form, options.repeats);
        let allowed: Vec<bool> = insisted.iter().map(|&insisted| insisted != Some(false)).collect();
        let timeline = Timeline::new(reference, &assignment, &allowed);
        let follower = Follower::new(&timeline, &repeats::optional_spans(&reference.form, &insisted));
        Ok(Self {
            reference,
            options: options.clone(),
            assignment,
            insisted,
            timeline: Arc::new(timeline),
            follower,
        })
    }

    /// `played` is in order of time, and not empty.
    pub fn align(&self, played: &[PlayedNote]) -> Alignment {
        let as_played = Strike::all(played);
        let fixed_shift = match (self.options.transpose, self.options.method) {
            (Transpose::By(semitones), _) => Some(semitones.into()),
            (Transpose::Auto, Method::Sequence) => Some(0),
            (Transpose::Auto, Method::Chords) => None,
        };
        let (transposition, mut path) =
            transpose::follow_in_best_key(&self.follower, &as_played, fixed_shift);
        let strikes: Vec<Strike> = as_played.iter().map(|strike| strike.lowered(transposition)).collect();

        let taken = repeats::taken(&self.reference.form, &self.insisted, &self.timeline, &path);
        let mut timeline = Arc::clone(&self.timeline);
        if taken.iter().zip(&self.insisted).any(|(taken, insisted)| !taken && insisted.is_none()) {
            let shorter = Timeline::new(self.reference, &self.assignment, &taken);
            if shorter.notes.iter().any(Expected::is_demanded) {
                path = Follower::new(&shorter, &[]).follow(&strikes);
                timeline = Arc::new(shorter);
            }
        }
        let recognised = path.is_convincing();
        let repeats = repeats::reachable(&self.reference.form, &taken);
        let (steps, gaps, attempts) = self.script(&timeline, &strikes, path);
        Alignment { timeline, steps, attempts, gaps, repeats, transposition, recognised }
    }

    fn script(
        &self,
        timeline: &Timeline,
        strikes: &[Strike],
        path: Path,
    ) -> (Vec<Step>, Vec<Gap>, Vec<Attempt>) {
        let claims = claims::settle(timeline, strikes, &path);
        let retries = if path.is_convincing() { self.options.retries } else { Retries::Count };
        let mut steps = order::script(timeline, strikes, &claims, retries);
        if self.options.method == Method::Sequence {
            return (sequence::script(timeline, strikes, &steps), Vec::new(), Vec::new());
        }
        let gaps = gaps::mark_unplayed(self.reference, timeline, &mut steps);
        (steps, gaps, path.attempts)
    }
}
