//! What holds of any passage of any generated piece.

use fastrand::Rng;
use notegrade::Report;
use proptest::prelude::*;

use super::faults;
use super::generated::{Study, Task, lesson, practised, runs_with_restarts};
use crate::support::grade_with;
use crate::testing::seeded;
use crate::tune::Note;

fn graded(study: &Study, task: Task, runs: &[&[Note]], random: &mut Rng) -> Report {
    grade_with(&study.reference(), &practised(runs, random), |options| task.set(options))
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_passage_played_rightly_has_no_mistake_and_no_stop(seed: u64) {
        let (study, task, mut random) = lesson(seed);
        let report = graded(&study, task, &[&study.notes(task)], &mut random);
        prop_assert_eq!((faults(&report), report.events.len()), (vec![], 0), "{:?} of {:?}", task, study);
    }

    #[test]
    fn a_passage_played_rightly_with_any_restarts_after_stops_has_no_mistake(seed: u64, restarts in 1..5usize) {
        let (study, task, mut random) = lesson(seed);
        let notes = study.notes(task);
        let runs = runs_with_restarts(&notes, restarts, &mut random);
        let report = graded(&study, task, &runs, &mut random);
        prop_assert_eq!(faults(&report), [""; 0], "{:?} of {:?}", task, study);
    }

    #[test]
    fn a_passage_drilled_rightly_has_no_mistake(seed: u64, times in 2..8usize) {
        let (study, task, mut random) = lesson(seed);
        let report = graded(&study, task, &vec![&study.notes(task)[..]; times], &mut random);
        prop_assert_eq!(faults(&report), [""; 0], "{:?} of {:?}", task, study);
    }

    #[test]
    fn a_passage_played_with_each_hand_in_turn_has_no_mistake(seed: u64, is_left_first: bool) {
        let (study, task, mut random) = lesson(seed);
        let hands = if is_left_first { ["left", "right"] } else { ["right", "left"] };
        let hands = hands.map(|hand| study.notes(Task { hand: Some(hand), ..task }));
        let runs: Vec<&[Note]> = hands.iter().map(Vec::as_slice).filter(|run| !run.is_empty()).collect();
        let report = graded(&study, Task { hand: None, ..task }, &runs, &mut random);
        prop_assert_eq!(faults(&report), [""; 0], "{:?} of {:?}", task, study);
    }

    #[test]
    fn a_wrong_note_in_the_last_run_of_a_drill_is_its_one_mistake(seed: u64, times in 0..3usize) {
        let (study, task, mut random) = lesson(seed);
        let notes = study.notes(task);
        let mut slipped = notes.clone();
        // The pieces have only white keys.
        let wrong = &mut slipped[random.usize(..notes.len())];
        wrong.key = if matches!(wrong.key % 12, 4 | 11) { wrong.key - 1 } else { wrong.key + 1 };
        // Where the passage has only one key, a stray one at the very end cannot be told from a run.
        let times = if notes.iter().any(|note| note.key != notes[0].key) { times } else { 0 };
        let runs = [vec![&notes[..]; times], vec![&slipped[..]]].concat();
        let report = graded(&study, task, &runs, &mut random);
        let faults = faults(&report);
        prop_assert_eq!((faults.len(), report.figures.counts.replacements), (1, 1), "{:?}: {:?} of {:?}", faults, task, study);
    }
}
