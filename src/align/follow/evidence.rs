//! Whether a take is the piece at all: a log-likelihood ratio against keys that are struck at random.

use foldhash::HashSet;

use super::beam::Backpointer;
use super::hypothesis::{Jump, Reading};
use super::jumps::SWITCH_REACH;
use super::states::State;
use crate::align::model::{
    EVIDENCE_EXTRA, EVIDENCE_HIT, EVIDENCE_JUMP, EVIDENCE_LEAST, EVIDENCE_LEAST_PRIOR, EVIDENCE_LOST,
    EVIDENCE_MISS, EVIDENCE_PRIOR, EVIDENCE_PRIOR_DECAY, EVIDENCE_RESTRIKE, EVIDENCE_SKIP, EVIDENCE_WRONG,
    ln,
};
use crate::align::note_on::NoteOn;
use crate::music::PitchSet;

/// The kinds of move from one key to the next: none, a step or a third either way, and a leap.
const MOVES: usize = 6;
const LEAP: usize = MOVES - 1;

fn move_between(from: &NoteOn, to: &NoteOn) -> usize {
    match from.key.zip(to.key).map(|(from, to)| i16::from(to.number()) - i16::from(from.number())) {
        Some(0) => 0,
        Some(1 | 2) => 1,
        Some(-2 | -1) => 2,
        Some(3 | 4) => 3,
        Some(-4 | -3) => 4,
        _ => LEAP,
    }
}

/// Whether so many notes with so much evidence are the piece, given that they were handed in as it.
pub(super) fn is_convincing(evidence: f64, notes: usize) -> bool {
    let prior = (EVIDENCE_PRIOR - EVIDENCE_PRIOR_DECAY * notes as f32).max(EVIDENCE_LEAST_PRIOR);
    evidence + f64::from(prior) > 0.0
}

/// For each note, how much likelier its key is if the take is the piece than if it came at random, as a
/// logarithm. Timing is left out, since a struggling beginner's is no better than chance.
pub(super) fn gains(states: &[State], note_ons: &[NoteOn], backpointers: &[Backpointer]) -> Vec<f32> {
    let mut uses = [0u32; 128];
    note_ons.iter().filter_map(|note_on| note_on.key).for_each(|key| uses[usize::from(key.number())] += 1);
    // A key that the player strikes all the time is often right by luck.
    let luck = |uses: u32| ln((note_ons.len() as f32 + 12.0) / (uses as f32 + 1.0));
    let hit = uses.map(|uses| (luck(uses) - EVIDENCE_HIT).max(EVIDENCE_LEAST));
    // So is the next key up or down, from a player who always moves by step.
    let mut moves = [0u32; MOVES];
    note_ons.windows(2).for_each(|pair| moves[move_between(&pair[0], &pair[1])] += 1);
    moves[LEAP] = 0;
    let hit_by_move = moves.map(|uses| (luck(uses) - EVIDENCE_HIT).max(EVIDENCE_LEAST));

    let (mut gains, mut at, mut due) = (Vec::with_capacity(note_ons.len()), usize::MAX, 0u8);
    let (mut luck_left, mut wrong_notes) = (0.0, HashSet::default());
    for (number, (backpointer, note_on)) in backpointers.iter().zip(note_ons).enumerate() {
        let (index, state) = (backpointer.state as usize, &states[backpointer.state as usize]);
        let mut gain = 0.0;
        if index != at || backpointer.jump.is_some() {
            let passed = states.get(at.saturating_add(1)..index).filter(|passed| {
                backpointer.jump.is_none()
                    && passed.iter().take(SWITCH_REACH).all(|state| state.bypass.is_none())
            });
            let skipped = passed
                .map_or(0, |passed| passed.iter().take(SWITCH_REACH).filter(|state| state.due > 0).count());
            gain -= EVIDENCE_SKIP * skipped as f32
                + EVIDENCE_MISS * f32::from(due)
                + if backpointer.jump == Some(Jump::Leap) { EVIDENCE_JUMP } else { 0.0 };
            (at, due) = (index, state.due);
        }
        let in_octave = |key: crate::music::Pitch| {
            [-12, 12]
                .into_iter()
                .filter_map(|shift| key.shifted(shift))
                .collect::<PitchSet>()
                .meets(state.keys)
        };
        gain += match (backpointer.reading, note_on.key) {
            // Many pieces share their chords, so one that is begun rightly says less with each note.
            (Reading::Right, Some(key)) => {
                let moved =
                    number.checked_sub(1).map_or(LEAP, |before| move_between(&note_ons[before], note_on));
                hit[usize::from(key.number())].min(hit_by_move[moved])
                    * if due < state.due { 0.5 } else { 1.0 }
            }
            (Reading::Wrong, Some(key)) if in_octave(key) => EVIDENCE_LEAST,
            // A note that is misread is wrong each time, which says no more than the first.
            (Reading::Wrong, key) if !wrong_notes.insert((index, key)) => 0.0,
            (Reading::Wrong, _) => -EVIDENCE_WRONG,
            (Reading::Lost, _) => -EVIDENCE_LOST,
            _ if note_on.key.is_some_and(|key| state.ornaments.contains(key)) => 0.0,
            _ if note_on.key.is_some_and(|key| state.keys.contains(key)) => -EVIDENCE_RESTRIKE,
            _ => -EVIDENCE_EXTRA,
        };
        due = due.saturating_sub(matches!(backpointer.reading, Reading::Right | Reading::Wrong).into());
        // Going back is no sign of another piece, but the first notes after it may fit by luck.
        if let Some(jump) = backpointer.jump {
            luck_left = if jump == Jump::Restart { EVIDENCE_JUMP } else { 0.0 };
        }
        let lucky = gain.clamp(0.0, luck_left);
        luck_left -= lucky;
        gains.push(gain - lucky);
    }
    gains
}
