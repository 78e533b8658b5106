//! Which bars and parts of a reference were set.

use std::ops::RangeInclusive;

use super::assigned_bars::AssignedBars;
use super::part_names::find_parts;
use crate::base::{Error, ErrorKind, Remedy};
use crate::music::{Hand, HandGuess, Pitch, Reference, Role, ScoreNote, guess_hands};
use crate::rules::Options;

/// One of the two halves of the music that a player may practise alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    /// The assigned parts if only some are, or else the right hand, or else the first part.
    First,
    Second,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct PartUse {
    pub assigned: bool,
    pub side: Side,
}

/// What is asked of one note.
pub(super) struct NoteUse {
    pub assigned: bool,
    pub side: Side,
    /// It may be the assigned hand's or the other's, so it is allowed and not demanded.
    pub is_either_hand: bool,
}

/// The hands of the parts that have both.
#[derive(Debug, Clone)]
struct Split {
    /// For each of the reference's notes, if it is in such a part.
    guesses: Vec<Option<HandGuess>>,
    /// The hand that was assigned alone.
    only: Option<Hand>,
}

#[derive(Debug, Clone)]
pub(crate) struct Assignment {
    /// For each of the reference's parts. `None` for drums and other players that are set aside.
    pub parts: Vec<Option<PartUse>>,
    pub bars: AssignedBars,
    /// Drums were asked for, so the take's drums count too.
    pub wants_percussion: bool,
    split: Option<Split>,
    /// One hand was asked for, and the file does not say which notes are its own.
    pub is_hand_guessed: bool,
    /// The semitones by which each side is played above where it is written.
    pub displaced: [i32; 2],
    /// The written keys that the player's keyboard has.
    pub compass: RangeInclusive<i32>,
}

impl Split {
    fn new(reference: &Reference, only: Option<Hand>) -> Self {
        let mut shared: Vec<usize> = (0..reference.notes.len())
            .filter(|&index| reference.parts[reference.notes[index].part].has_both_hands)
            .collect();
        shared.sort_by_key(|&index| reference.notes[index].part);
        let mut guesses = vec![None; reference.notes.len()];
        for part in shared.chunk_by(|&a, &b| reference.notes[a].part == reference.notes[b].part) {
            let notes: Vec<&ScoreNote> = part.iter().map(|&index| &reference.notes[index]).collect();
            part.iter().zip(guess_hands(&notes)).for_each(|(&index, guess)| guesses[index] = Some(guess));
        }
        Self { guesses, only }
    }
}

impl Assignment {
    pub fn new(reference: &Reference, options: &Options) -> Result<Self, Error> {
        let parts = &reference.parts;
        let only_drums = parts.iter().all(|part| part.percussion);
        let mut assigned: Vec<bool> =
            parts.iter().map(|part| options.parts.is_empty() && (only_drums || !part.percussion)).collect();
        let mut hands = Vec::new();
        for name in &options.parts {
            let named = find_parts(parts, name)?;
            named.parts.into_iter().for_each(|index| assigned[index] = true);
            hands.extend(named.hand.filter(|hand| !hands.contains(hand)));
        }
        let is_split = |index: usize| parts[index].has_both_hands && !assigned[index];
        let only = hands.first().copied().filter(|_| hands.len() == 1 && (0..parts.len()).any(is_split));
        let is_hand_guessed = hands.len() == 1 && parts.iter().any(|part| part.is_hand_guessed);
        let uses = parts.iter().zip(assigned).map(|(part, assigned)| {
            let assigned = assigned || part.has_both_hands && !hands.is_empty();
            (assigned || !part.percussion).then_some(assigned)
        });
        let split = only.map(|hand| Split::new(reference, Some(hand)));
        let bars = AssignedBars::new(reference, options)?;
        let assignment = Self { is_hand_guessed, ..Self::of(reference, uses.collect(), split, bars) };
        assignment.check(reference)?;
        Ok(assignment)
    }

    /// `uses` says for each part that is kept whether it is assigned.
    fn of(reference: &Reference, uses: Vec<Option<bool>>, split: Option<Split>, bars: AssignedBars) -> Self {
        let parts = || reference.parts.iter().zip(&uses);
        let is_partial =
            uses.contains(&Some(false)) || split.as_ref().is_some_and(|split| split.only.is_some());
        let has_hands =
            split.is_some() || parts().any(|(part, used)| used.is_some() && part.hand == Some(Hand::Left));
        let first = uses.iter().position(|&used| used == Some(true));
        let part_use = |index: usize| {
            let assigned = uses[index]?;
            let is_first = match (is_partial, has_hands) {
                (true, _) => assigned,
                (false, true) => reference.parts[index].hand != Some(Hand::Left),
                (false, false) => Some(index) == first,
            };
            Some(PartUse { assigned, side: if is_first { Side::First } else { Side::Second } })
        };
        Self {
            parts: (0..uses.len()).map(part_use).collect(),
            bars,
            wants_percussion: parts().any(|(part, &used)| used == Some(true) && part.percussion),
            split,
            is_hand_guessed: false,
            displaced: [0; 2],
            compass: 0..=127,
        }
    }

    /// The same, with only the parts of these players.
    pub fn of_players(&self, reference: &Reference, players: &[usize]) -> Self {
        let uses = reference.parts.iter().zip(&self.parts);
        let uses = uses
            .map(|(part, used)| used.filter(|_| players.contains(&part.player)).map(|used| used.assigned));
        Self::of(reference, uses.collect(), None, self.bars.clone())
    }

    /// The same, with a side for each hand, if all that is kept is one part with both.
    pub fn with_guessed_hands(&self, reference: &Reference) -> Option<Self> {
        let mut kept = reference.parts.iter().zip(&self.parts).filter(|(_, used)| used.is_some());
        let is_one_part = kept.next()?.0.has_both_hands && kept.next().is_none() && self.split.is_none();
        is_one_part.then(|| Self { split: Some(Split::new(reference, None)), ..self.clone() })
    }

    /// What is asked of the reference's note at `index`, unless its part is set aside.
    #[inline]
    pub(super) fn note_use(&self, index: usize, note: &ScoreNote) -> Option<NoteUse> {
        let PartUse { assigned, side } = self.parts[note.part]?;
        let Some((guess, only)) =
            self.split.as_ref().and_then(|split| Some((split.guesses[index]?, split.only)))
        else {
            return Some(NoteUse { assigned, side, is_either_hand: false });
        };
        let is_either_hand = only.is_some() && !guess.is_sure;
        let is_first = is_either_hand || guess.hand == only.unwrap_or(Hand::Right);
        let side = if is_first { Side::First } else { Side::Second };
        Some(NoteUse { assigned: is_first || only.is_none(), side, is_either_hand })
    }

    /// The hand that was assigned alone, where its notes had to be guessed one by one.
    pub fn guessed_hand(&self) -> Option<Hand> {
        self.split.as_ref()?.only
    }

    /// Whether a hand or a part is there and was not assigned. It is then the second side.
    pub fn is_partial(&self) -> bool {
        self.guessed_hand().is_some() || self.parts.iter().flatten().any(|used| !used.assigned)
    }

    /// The hand that plays a side, if one does.
    pub fn hand_of(&self, reference: &Reference, side: Side) -> Option<Hand> {
        if let Some(split) = &self.split {
            let first = split.only.unwrap_or(Hand::Right);
            return Some(if side == Side::First { first } else { first.other() });
        }
        let uses = reference.parts.iter().zip(&self.parts);
        let mut hands =
            uses.filter(|(_, used)| used.is_some_and(|used| used.side == side)).map(|(part, _)| part.hand);
        hands.next()?.filter(|&first| hands.all(|hand| hand == Some(first)))
    }

    /// Such as "left hand".
    pub fn side_name(&self, reference: &Reference, side: Side) -> String {
        let uses = reference.parts.iter().zip(&self.parts);
        let mut parts =
            uses.filter(|(_, used)| used.is_some_and(|used| used.side == side)).map(|(part, _)| part);
        match (self.hand_of(reference, side), parts.next(), parts.next()) {
            (Some(hand), ..) => hand.in_words().to_owned(),
            (None, Some(only), None) => only.name.clone(),
            _ => "the other parts".to_owned(),
        }
    }

    /// The key that is written for one that is expected of `side`.
    pub fn written_key(&self, key: Pitch, side: Side) -> Pitch {
        key.shifted(-self.displaced[side as usize]).unwrap_or(key)
    }

    /// `bar` is an index into the reference's bars.
    pub fn has_bar(&self, bar: usize) -> bool {
        self.bars.contains(bar)
    }

    fn demands_notes(&self, reference: &Reference) -> bool {
        reference.notes.iter().enumerate().any(|(index, note)| {
            note.role == Role::Main
                && self.note_use(index, note).is_some_and(|used| used.assigned && !used.is_either_hand)
                && self.has_bar(note.bar)
        })
    }

    fn check(&self, reference: &Reference) -> Result<(), Error> {
        if reference.notes.iter().all(|note| note.role != Role::Main) {
            let cause = "the score has no notes to play, only cue, grace or hidden ones";
            return Err(Error::new(ErrorKind::NoNotes, cause, "export the part that is to be played"));
        }
        if !self.demands_notes(reference) {
            return Err(Error::with_remedy(
                ErrorKind::Invalid,
                "the assigned bars and parts have no notes",
                Remedy::ChooseOtherBarsOrPart,
            ));
        }
        Ok(())
    }
}
