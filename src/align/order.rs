//! Step 3: put both sides in one reading order, and let the engine give the unit-cost script.

use super::claims::Claim;
use super::note_on::NoteOn;
use super::pair::Pairing;
use super::step::Step;
use super::timeline::{Expected, Timeline};
use crate::edit::{Edit, Table};
use crate::music::{Pitch, Role};
use crate::rules::{Op, Retries};

/// So many chords on either side show where each hand is.
const NEARBY_CHORDS: usize = 3;

/// A note as the engine sees it.
#[derive(Clone, Copy, PartialEq)]
struct Token {
    /// Its line in the reading order.
    place: usize,
    key: Option<Pitch>,
}

/// Unit costs, except that notes at different places cannot stand for each other.
fn unit_cost_in_place(edit: Edit<&Token>) -> u32 {
    match edit {
        Edit::Match(..) => 0,
        Edit::Replace(written, played) if written.place != played.place => u32::MAX,
        _ => 1,
    }
}

/// Every assigned written note and every played note, once, in reading order.
pub(super) fn script(
    timeline: &Timeline,
    note_ons: &[NoteOn],
    claims: &[Claim],
    retries: Retries,
) -> Vec<Step> {
    let mut steps = reading_order(timeline, note_ons, claims, retries);
    // The right key in its place is a match in every cheapest script, so the engine needs only the rest.
    let is_right = |step: &Step| {
        step.expected
            .zip(step.played)
            .is_some_and(|(note, note_on)| Some(timeline.notes[note].pitch) == note_ons[note_on].key)
    };
    let open: Vec<_> =
        steps.iter().enumerate().filter(|(_, step)| step.op.is_graded() && !is_right(step)).collect();
    let graded = || open.iter().copied();
    let written: Vec<Token> = graded()
        .filter_map(|(place, step)| Some(Token { place, key: Some(timeline.notes[step.expected?].pitch) }))
        .collect();
    let played: Vec<Token> =
        graded().filter_map(|(place, step)| Some(Token { place, key: note_ons[step.played?].key })).collect();

    let mut reached = 0;
    let mut band_start = |token: &Token| {
        reached += played[reached..].iter().take_while(|other| other.place < token.place).count();
        reached
    };
    let starts: Vec<usize> = written.iter().map(&mut band_start).collect();
    let band = |row: usize| starts[row]..played.len().min(starts[row] + 1);
    for &edit in Table::default().align_in_band(&unit_cost_in_place, &written, &played, band) {
        let place = edit.source().map_or_else(
            || edit.target().map_or(0, |index| played[index].place),
            |index| written[index].place,
        );
        steps[place].op = Op::of(edit);
    }
    steps
}

/// The steps, in which every written note that is graded is called a match.
fn reading_order(timeline: &Timeline, note_ons: &[NoteOn], claims: &[Claim], retries: Retries) -> Vec<Step> {
    let mut player_of = vec![None; timeline.notes.len()];
    let mut strays = Vec::new();
    for (index, claim) in claims.iter().enumerate() {
        match claim.pairing.note().filter(|&note| !claim.superseded && timeline.notes[note].assigned) {
            Some(note) => player_of[note] = Some(index),
            None => strays.push(index),
        }
    }
    // Abandoned attempts at a chord come before it, and other strays after it.
    strays.sort_by_key(|&index| (claims[index].chord, !claims[index].superseded));
    let mut strays = strays.into_iter().peekable();
    let stray = |index: usize| stray_step(timeline, (index, note_ons[index]), &claims[index], retries);

    let mut steps = Vec::with_capacity(timeline.notes.len() + strays.len());
    for (number, chord) in timeline.chords.iter().enumerate() {
        steps.extend(
            std::iter::from_fn(|| {
                strays.next_if(|&index| claims[index].chord == number && claims[index].superseded)
            })
            .map(stray),
        );
        for index in chord.notes.clone().filter(|&index| timeline.notes[index].assigned) {
            let (note, played) = (&timeline.notes[index], player_of[index]);
            let op = match (note.role, played) {
                (Role::Cue, None) => continue,
                (Role::Grace { .. }, None) => Op::Ornament,
                _ => Op::Match,
            };
            let attempt = played.and_then(|played| claims[played].attempt);
            steps.push(Step {
                op,
                expected: Some(index),
                played,
                position: note.position,
                visit: note.visit,
                attempt,
            });
        }
        steps
            .extend(std::iter::from_fn(|| strays.next_if(|&index| claims[index].chord == number)).map(stray));
    }
    steps
}

/// The step of a played note that stands for no assigned note.
fn stray_step(
    timeline: &Timeline,
    (index, note_on): (usize, NoteOn),
    claim: &Claim,
    retries: Retries,
) -> Step {
    let note = claim.pairing.note().map(|note| &timeline.notes[note]);
    let visit = note.map_or_else(|| timeline.visit_at(claim.position), |note| note.visit);
    let is_assigned = || timeline.visits[visit].assigned && !is_of_other_part(timeline, note_on, claim);
    let op = if !note.map_or_else(is_assigned, |note| note.assigned) {
        Op::Unassigned
    } else if claim.superseded && retries == Retries::Forgive {
        Op::Retry
    } else if claim.pairing == Pairing::Ornament && !claim.superseded {
        Op::Ornament
    } else if matches!(claim.pairing, Pairing::Accompaniment | Pairing::Tied) && !claim.superseded {
        Op::Unassigned
    } else {
        Op::Insertion
    };
    Step { op, expected: None, played: Some(index), position: claim.position, visit, attempt: claim.attempt }
}

/// Whether a note that is in no part lies nearest to one that is being played but was not assigned.
fn is_of_other_part(timeline: &Timeline, note_on: NoteOn, claim: &Claim) -> bool {
    let chords =
        claim.chord.saturating_sub(NEARBY_CHORDS)..timeline.chords.len().min(claim.chord + NEARBY_CHORDS + 1);
    // Where hands are a guess, the player may know better whose note it is.
    let may_be_played = |note: &Expected| {
        note.is_on(claim.side)
            || timeline.has_guessed_hands
                && Some(note.pitch) == note_on.key
                && note.chord.abs_diff(claim.chord) <= 1
    };
    let nearby = timeline.notes[timeline.note_range(&chords)]
        .iter()
        .filter(|note| timeline.visits[note.visit].assigned && may_be_played(note));
    let nearest = note_on.key.and_then(|key| {
        nearby.min_by_key(|note| (note.pitch.number().abs_diff(key.number()), !note.assigned))
    });
    nearest.is_some_and(|note| !note.assigned)
}
