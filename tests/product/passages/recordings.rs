//! The same passages, heard from a recording.

use notegrade::{Instrument, Options, Performance};

use super::faults;
use super::generated::{Task, lesson, practised, runs_with_restarts};
use crate::sound::{self, RATE, VIOLIN};
use crate::tune::Note;

/// Each of the first so many lessons that suit, played once, twice, and with two restarts.
fn assert_no_mistake(instrument: Instrument, count: usize, suits: impl Fn(Task, &[Note]) -> bool) {
    let lessons = (0..)
        .map(lesson)
        .filter(|(study, task, _)| task.last - task.first < 3 && suits(*task, &study.notes(*task)));
    for (study, task, mut random) in lessons.take(count) {
        let notes = study.notes(task);
        for runs in [vec![&notes[..]], vec![&notes[..]; 2], runs_with_restarts(&notes, 2, &mut random)] {
            let take = practised(&runs, &mut random);
            let dry = match instrument {
                Instrument::Piano => sound::piano(&take, 0.0),
                _ => sound::line(&take, VIOLIN, |_| 0.0),
            };
            let recording = Performance::from_samples(&sound::in_a_room(&dry, 0.0005), RATE).unwrap();
            let mut options = Options::default();
            task.set(&mut options);
            let report = notegrade::grade(&study.reference(), &recording, &options).unwrap();
            assert_eq!(faults(&report), [""; 0], "{task:?} of {study:?}, as {take:?}");
        }
    }
}

#[test]
fn passages_on_a_melody_instrument_have_no_mistake() {
    let is_line = |notes: &[Note]| notes.windows(2).all(|pair| pair[0].start < pair[1].start);
    assert_no_mistake(Instrument::Line, 12, |task, notes| task.hand == Some("right") && is_line(notes));
}

#[test]
fn passages_on_a_piano_have_no_mistake() {
    assert_no_mistake(Instrument::Piano, 5, |_, _| true);
}
