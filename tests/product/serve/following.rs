//! Following a player note by note, as the page does.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::client::{Client, Served};
use crate::pieces::{LEFT, RIGHT, bars, minuet, with_bar};
use crate::support::Desk;
use crate::tune::{Note, perform, then};

#[derive(Default)]
struct Followed {
    /// The bar of the cursor after each request.
    bars: Vec<u32>,
    /// The last verdict on each place and key.
    verdicts: BTreeMap<(u32, u64, u64), String>,
    /// How many times any fault was shown, if only for a moment.
    faults_shown: usize,
    most_notes_sent: usize,
}

impl Followed {
    fn faults(&self) -> Vec<String> {
        let faults = self.verdicts.iter().filter(|(_, verdict)| *verdict != "right");
        faults.map(|((bar, _, key), verdict)| format!("bar {bar}: {key} {verdict}")).collect()
    }

    /// The cursor's bars, each once.
    fn route(&self) -> Vec<u32> {
        self.bars.chunk_by(|a, b| a == b).map(|run| run[0]).collect()
    }
}

/// Sends the notes of the minuet so many at a time.
fn follow(app: &Client, parameters: &str, notes: &[Note], at_once: usize) -> Followed {
    let request = format!("POST /api/pieces/{}/follow?{parameters}", app.add_minuet());
    let (mut followed, mut open, mut anchor) = (Followed::default(), Vec::new(), Value::Null);
    let bar = |at: &Value| at.as_f64().map(|at| 1 + (at / 3.0) as u32);
    let mut chunks = notes.chunks(at_once).peekable();
    while let Some(chunk) = chunks.next() {
        open.extend(chunk.iter().map(|note| (note.start, note.key)));
        followed.most_notes_sent = followed.most_notes_sent.max(open.len());
        let seen = app.send(&request, json!({ "notes": open, "anchor": anchor }).to_string()).json();
        let settled = seen["settled"].as_u64().unwrap();
        for mark in seen["marks"].as_array().unwrap() {
            followed.faults_shown += usize::from(mark["verdict"] != "right" && mark["is_doubtful"] == false);
            if mark["note"].as_u64().unwrap() < settled || chunks.peek().is_none() {
                let place = (
                    bar(&mark["at"]).unwrap(),
                    mark["at"].as_f64().unwrap().to_bits(),
                    mark["key"].as_u64().unwrap(),
                );
                followed.verdicts.insert(place, mark["verdict"].as_str().unwrap().to_owned());
            }
        }
        followed.bars.extend(bar(&seen["at"]));
        open.drain(..settled as usize);
        anchor = seen["anchor"].clone();
    }
    followed
}

#[test]
fn a_flawless_take_is_followed_through_a_pause_and_like_passages_with_no_fault_shown() {
    let desk = Desk::new();
    let followed = follow(&Served::at(&desk), "", &then(minuet(1, 8, 1), 5.0, &minuet(9, 16, 2)), 1);
    assert_eq!(followed.route(), (1..=16).collect::<Vec<_>>());
    assert_eq!((followed.faults_shown, followed.verdicts.len()), (0, minuet(1, 16, 1).len()));
}

#[test]
fn wrong_missed_and_extra_notes_are_marked() {
    let desk = Desk::new();
    let right = with_bar(&RIGHT.replacen("F#", "F", 1), 14, "B4 C5+D5:0.5 B4:0.5 A4:0.5 G4:0.5");
    let take = perform(&[&right, &with_bar(LEFT, 6, "r:3")], 96.0, 3);
    let faults = follow(&Served::at(&desk), "", &take, 1).faults();
    assert_eq!(faults, ["bar 3: 78 wrong", "bar 6: 55 missed", "bar 14: 74 extra"]);
}

#[test]
fn a_wrong_note_is_marked_as_soon_as_it_is_played() {
    let desk = Desk::new();
    let take = perform(&["D5 G4:0.5 A4:0.5 Bb4:0.5"], 96.0, 3);
    assert_eq!(follow(&Served::at(&desk), "part=right", &take, 1).faults(), ["bar 1: 71 wrong"]);
}

#[test]
fn the_cursor_goes_back_with_a_restart_which_is_no_fault() {
    let desk = Desk::new();
    let followed = follow(&Served::at(&desk), "", &then(minuet(1, 7, 1), 1.5, &minuet(5, 10, 2)), 1);
    assert!(followed.route().ends_with(&[5, 6, 7, 8, 9, 10]), "{:?}", followed.route());
    assert_eq!(followed.faults_shown, 0);
}

#[test]
fn after_the_end_the_opening_is_meant_and_after_a_stumble_the_nearer_passage_that_is_like_it() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    for (last, expected) in [(14, [1, 2]), (11, [9, 10])] {
        let play = |last| perform(&[&bars(RIGHT, 1, last)], 100.0, 1);
        let route = follow(&app, "bars=1-14&part=right", &then(play(last), 2.0, &play(2)), 1).route();
        assert!(route.ends_with(&expected), "{route:?}");
    }
}

#[test]
fn chosen_bars_are_told_from_their_like_and_the_other_hand_is_not_missed() {
    let desk = Desk::new();
    let followed =
        follow(&Served::at(&desk), "bars=9-12&part=right", &perform(&[&bars(RIGHT, 9, 12)], 80.0, 1), 1);
    assert_eq!((followed.route(), followed.faults_shown), (vec![9, 10, 11, 12], 0));
}

#[test]
fn a_keyboard_that_is_set_an_octave_low_is_followed() {
    let desk = Desk::new();
    let take: Vec<Note> =
        minuet(1, 16, 1).into_iter().map(|note| Note { key: note.key - 12, ..note }).collect();
    let followed = follow(&Served::at(&desk), "", &take, 4);
    assert_eq!((followed.faults().len(), followed.bars.last()), (0, Some(&16)));
}

#[test]
fn late_in_a_long_take_a_request_holds_no_more_notes_than_early() {
    let desk = Desk::new();
    let take = (1..12).fold(minuet(1, 16, 0), |take, seed| then(take, 2.0, &minuet(1, 16, seed)));
    let followed = follow(&Served::at(&desk), "", &take, 8);
    assert!(take.len() > 1000 && followed.most_notes_sent <= 80, "{}", followed.most_notes_sent);
    assert_eq!((followed.faults().len(), followed.bars.last()), (0, Some(&16)));
}

#[test]
fn notes_that_make_no_sense_are_refused_and_any_anchor_is_survived() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let request = format!("POST /api/pieces/{}/follow", app.add_minuet());
    for notes in [
        json!([]),
        json!([[1, 60], [0, 60]]),
        json!([[0, 200]]),
        json!([[-1, 60]]),
        json!(vec![(0, 60); 257]),
    ] {
        app.send(&request, json!({ "notes": notes }).to_string()).error(400);
    }
    let anchor = json!({ "chord": u32::MAX, "second_alone": true, "shift": -128 });
    assert_eq!(app.send(&request, json!({ "notes": [[0, 60]], "anchor": anchor }).to_string()).status, 200);
}
