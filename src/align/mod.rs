//! Music to an edit script: follow the player, pair the notes, put both sides in reading order.

mod assigned_bars;
mod assignment;
mod attempt_notes;
mod claims;
mod follow;
mod gaps;
#[cfg(feature = "app")]
pub(crate) mod live;
mod model;
mod note_on;
mod order;
mod ossias;
mod pair;
mod part_names;
mod repeats;
mod sequence;
mod step;
mod timeline;
mod transpose;

pub(crate) use assignment::{Assignment, Side};
pub(crate) use attempt_notes::AttemptNote;
pub(crate) use follow::Attempt;
#[cfg(feature = "app")]
pub(crate) use follow::{Start, State, StateSpace, hands_cost};
pub(crate) use gaps::Gap;
pub(crate) use timeline::{Attack, Expected, Timeline};

use std::ops::Range;
use std::sync::Arc;

use crate::base::{Error, ErrorKind, Remedy};
use crate::music::{PlayedNote, Reference};
use crate::rules::{Method, Op, Options, Retries, Transpose};
use follow::Follower;
pub(crate) use note_on::NoteOn;
use pair::Pairing;
pub(crate) use step::Step;

/// How a played note fits the piece, in whichever attempt it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    /// It is a written note, or part of its ornament.
    Right,
    /// It stands in a written note's place, or is of the chord that a symbol names.
    Loose,
    Extra,
}

/// A take, laid against its piece.
#[derive(Debug, Clone)]
pub(crate) struct Alignment {
    pub timeline: Arc<Timeline>,
    /// In reading order. The graded ones are the edit script.
    pub steps: Vec<Step>,
    pub attempts: Vec<Attempt>,
    /// One for each played note.
    #[cfg(feature = "app")]
    pub note_ons: Vec<NoteOn>,
    /// One for each played note.
    pub fits: Vec<Fit>,
    /// One for each played note.
    pub attempt_notes: Vec<AttemptNote>,
    /// The played notes that were set aside, as they come after the piece.
    pub after_end: Range<usize>,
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

/// A piece as a follower sees it.
#[cfg(feature = "app")]
pub(crate) struct Ways<'a> {
    /// With every repeat that may be taken.
    pub timeline: &'a Timeline,
    pub space: &'a StateSpace,
    pub starts: &'a [Start],
    /// The stretches of the route that may be left out, by their start.
    pub optional: Vec<Range<usize>>,
}

impl<'a> Aligner<'a> {
    pub fn new(reference: &'a Reference, options: &Options) -> Result<Self, Error> {
        Self::of(reference, options.clone(), Assignment::new(reference, options)?)
    }

    /// The same for another assignment, unless that asks for nothing. With a `shift`, no other
    /// transposition is tried.
    pub fn varied(&self, assignment: Assignment, shift: Option<i32>) -> Option<Self> {
        let fixed = shift.and_then(|shift| shift.try_into().ok()).map(Transpose::By);
        let options = Options { transpose: fixed.unwrap_or(self.options.transpose), ..self.options.clone() };
        Self::of(self.reference, options, assignment).ok()
    }

    fn of(reference: &'a Reference, options: Options, assignment: Assignment) -> Result<Self, Error> {
        let insisted = repeats::insisted(reference, &assignment, options.repeats);
        let allowed: Vec<bool> = insisted.iter().map(|&insisted| insisted != Some(false)).collect();
        let timeline = Timeline::new(reference, &assignment, &allowed);
        if !timeline.notes.iter().any(Expected::is_demanded) {
            let cause = "the repeat signs lead past every note that was assigned";
            return Err(Error::with_remedy(ErrorKind::Invalid, cause, Remedy::ChooseOtherBarsOrRepeats));
        }
        let follower = Follower::new(&timeline, &repeats::optional_spans(&reference.form, &insisted));
        Ok(Self { reference, options, assignment, insisted, timeline: Arc::new(timeline), follower })
    }

    /// The same piece and assignment, for a take that is still going on.
    #[cfg(feature = "app")]
    pub fn into_live(self) -> live::Live {
        live::Live { timeline: self.timeline, follower: self.follower }
    }

    /// The ways that a player may take through the piece, for a follower of another kind.
    #[cfg(feature = "app")]
    pub fn ways(&self) -> Ways<'_> {
        Ways {
            timeline: &self.timeline,
            space: &self.follower.space,
            starts: &self.follower.starts,
            optional: repeats::optional_spans(&self.reference.form, &self.insisted),
        }
    }

    /// `played` is in order of time, and not empty.
    pub fn align(&self, played: &[PlayedNote]) -> Alignment {
        let as_played = NoteOn::all(played);
        let fixed_shift = match (self.options.transpose, self.options.method) {
            (Transpose::By(semitones), _) => Some(semitones.into()),
            (Transpose::Auto | Transpose::Octaves, Method::Sequence) => Some(0),
            (Transpose::Auto | Transpose::Octaves, Method::Chords) => None,
        };
        let (transposition, mut path) =
            transpose::follow_in_best_key(&self.follower, &as_played, fixed_shift);
        let mut note_ons: Vec<NoteOn> =
            as_played.iter().map(|note_on| note_on.lowered(transposition)).collect();

        let taken = repeats::taken(&self.reference.form, &self.insisted, &self.timeline, &path);
        let mut timeline = Arc::clone(&self.timeline);
        let ossias = ossias::chosen(self.reference, &self.timeline, &note_ons, &path);
        let is_shorter =
            taken.iter().zip(&self.insisted).any(|(taken, insisted)| !taken && insisted.is_none());
        let is_cut_short = || repeats::passes_over_owed(&self.reference.form, &taken, &self.timeline, &path);
        if is_shorter || !ossias.is_empty() || is_cut_short() {
            let shorter = Timeline::with_ossias(self.reference, &self.assignment, &taken, &ossias);
            if shorter.notes.iter().any(Expected::is_demanded) {
                if is_cut_short() || !path.move_to(&self.timeline, &shorter) {
                    path = Follower::new(&shorter, &[]).follow(&note_ons);
                }
                timeline = Arc::new(shorter);
            }
        }
        path.keep_to_assigned_side(&timeline, &note_ons);
        let claims = claims::settle(&timeline, &note_ons, &path);
        // A wrong note has been placed as the key that it was aimed at, and is graded as what it is.
        for (note_on, note) in note_ons.iter_mut().zip(played).filter(|(_, note)| note.aim.is_some()) {
            note_on.key = note.pitch.shifted(-transposition);
        }
        let recognised = path.is_convincing();
        let after_end = if self.options.keep_all { 0..0 } else { path.piece_end..played.len() };
        let retries = if recognised { self.options.retries } else { Retries::Count };
        let mut steps = order::script(&timeline, &note_ons, &claims, retries);
        let is_plain = self.options.method == Method::Sequence;
        let gaps = if is_plain {
            steps = sequence::script(&timeline, &note_ons, &steps);
            Vec::new()
        } else {
            let is_after_end = |step: &&mut Step| step.played.is_some_and(|index| after_end.contains(&index));
            steps.iter_mut().filter(is_after_end).for_each(|step| step.op = Op::Unassigned);
            gaps::mark_unplayed(self.reference, &timeline, &mut steps)
        };
        Alignment {
            timeline,
            steps,
            #[cfg(feature = "app")]
            note_ons,
            attempts: if is_plain { Vec::new() } else { path.attempts },
            fits: claims.iter().map(|claim| fit_of(claim.pairing)).collect(),
            attempt_notes: claims.iter().map(AttemptNote::of).collect(),
            after_end: if is_plain { 0..0 } else { after_end },
            gaps,
            repeats: repeats::reachable(&self.reference.form, &taken),
            transposition,
            recognised,
        }
    }
}

fn fit_of(pairing: Pairing) -> Fit {
    match pairing {
        Pairing::Right(_) | Pairing::Ornament | Pairing::Tied => Fit::Right,
        Pairing::Wrong(_) | Pairing::Accompaniment => Fit::Loose,
        Pairing::Extra => Fit::Extra,
    }
}
