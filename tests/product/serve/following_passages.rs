//! Following a few bars or one hand, note by note.

use serde_json::{Value, json};

use super::client::{Client, Served};
use crate::passages::generated::{Task, lesson, practised, runs_with_restarts};
use crate::pieces::{LEFT, RIGHT, bars};
use crate::support::{Desk, played};
use crate::tune::{Note, parse};

/// The answer to each note of a take that is too short for any to be settled.
fn sightings(app: &Client, piece: &str, task: Task, take: &[Note]) -> Vec<Value> {
    let part = task.hand.map(|hand| format!("&part={hand}")).unwrap_or_default();
    let request = format!("POST /api/pieces/{piece}/follow?bars={}-{}{part}", task.first, task.last);
    let notes: Vec<_> = take.iter().map(|note| (note.start, note.key)).collect();
    (1..=notes.len())
        .map(|count| app.send(&request, json!({ "notes": notes[..count] }).to_string()).json())
        .collect()
}

fn faults(seen: &Value) -> impl Iterator<Item = &Value> {
    seen["marks"].as_array().unwrap().iter().filter(|mark| mark["verdict"] != "right")
}

#[track_caller]
fn assert_followed(seen: &[Value], written: &[Note], what: &str) {
    let places: Vec<_> = seen.iter().map(|seen| seen["at"].as_f64()).collect();
    assert_eq!(places, written.iter().map(|note| Some(note.start)).collect::<Vec<_>>(), "{what}");
    assert_eq!(seen.iter().flat_map(faults).next(), None, "{what}");
}

#[test]
fn every_short_passage_of_the_minuet_is_followed_with_either_hand() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    for (hand, line) in [("left", LEFT), ("right", RIGHT)] {
        for (first, last) in
            (1..=16).flat_map(|first| (first..=16.min(first + 2)).map(move |last| (first, last)))
        {
            let (task, passage) = (Task { first, last, hand: Some(hand) }, bars(line, first, last));
            let placed = |note: Note| Note { start: note.start + 3.0 * (first - 1) as f64, ..note };
            let written: Vec<Note> = parse(&passage).into_iter().map(placed).collect();
            assert_followed(
                &sightings(&app, &piece, task, &played(&passage)),
                &written,
                &format!("{task:?}"),
            );
        }
    }
}

#[test]
fn a_generated_passage_is_followed_and_no_restart_shows_as_a_fault() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    for (study, task, mut random) in
        (0..).map(lesson).filter(|(_, task, _)| task.last - task.first < 4).take(100)
    {
        let (piece, notes) = (app.add_piece("study", study.file()), study.notes(task));
        let what = format!("{task:?} of {study:?}");
        assert_followed(&sightings(&app, &piece, task, &practised(&[&notes], &mut random)), &notes, &what);

        let take = practised(&runs_with_restarts(&notes, 2, &mut random), &mut random);
        let seen = sightings(&app, &piece, task, &take);
        assert_eq!(seen.iter().flat_map(faults).find(|mark| mark["is_doubtful"] == false), None, "{what}");
    }
}
