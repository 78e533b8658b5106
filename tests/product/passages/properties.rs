//! What holds of any passage of any generated piece.

use fastrand::Rng;
use notegrade::{Report, WarningCode};
use proptest::prelude::*;

use super::generated::{Study, Task, practised, runs_with_restarts};
use crate::support::{codes, grade_with, mistakes};
use crate::testing::seeded;
use crate::tune::Note;

fn lesson(seed: u64) -> (Study, Task, Rng) {
    let mut random = Rng::with_seed(seed);
    loop {
        let study = Study::new(&mut random);
        if let Some(task) = study.task(&mut random) {
            return (study, task, random);
        }
    }
}

fn graded(study: &Study, task: Task, runs: &[&[Note]], random: &mut Rng) -> Report {
    grade_with(&study.reference(), &practised(runs, random), |options| task.set(options))
}

/// Its mistakes, what was not played, and any doubt about the piece or the key.
fn faults(report: &Report) -> Vec<String> {
    let doubts = codes(&report.warnings).into_iter();
    let doubts = doubts.filter(|code| matches!(code, WarningCode::WrongPiece | WarningCode::Transposed));
    let unplayed = report.unplayed.iter().map(|passage| format!("bar {}: not played", passage.bar));
    mistakes(report).into_iter().chain(unplayed).chain(doubts.map(|code| format!("{code:?}"))).collect()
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
    fn a_wrong_note_in_the_last_run_of_a_drill_is_its_one_mistake(seed: u64, times in 0..3usize) {
        let (study, task, mut random) = lesson(seed);
        let notes = study.notes(task);
        let mut slipped = notes.clone();
        // The pieces have only white keys.
        let wrong = &mut slipped[random.usize(..notes.len())];
        wrong.key = if matches!(wrong.key % 12, 4 | 11) { wrong.key - 1 } else { wrong.key + 1 };
        let runs = [vec![&notes[..]; times], vec![&slipped[..]]].concat();
        let report = graded(&study, task, &runs, &mut random);
        let faults = faults(&report);
        prop_assert_eq!((faults.len(), report.figures.counts.replacements), (1, 1), "{:?}: {:?} of {:?}", faults, task, study);
    }
}
