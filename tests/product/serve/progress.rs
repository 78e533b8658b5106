//! What is said of a piece's takes together.

use serde_json::{Value, json};

use super::client::Served;
use crate::midi;
use crate::pieces::{LEFT, ODE, RIGHT, bars, with_bar};
use crate::support::Desk;
use crate::tune::perform;

/// The progress after takes of the minuet, each given as its parameters and its lines.
fn progress(takes: &[(&str, &[&str])]) -> Value {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    for ((parameters, lines), seed) in takes.iter().zip(1..) {
        let file = midi::take(&perform(lines, 100.0, seed));
        app.report(&app.send_take(&piece, &format!("a.mid&{parameters}"), file).id());
    }
    app.get(&format!("/api/pieces/{piece}/progress")).json()
}

fn said(places: &Value) -> Vec<String> {
    let line = |place: &Value| {
        format!("{} {}: {}", place["bar"], place["parts"], place["message"].as_str().unwrap())
    };
    places.as_array().unwrap().iter().map(line).collect()
}

#[test]
fn a_bar_that_came_right_and_one_that_did_not_are_named_and_one_slip_is_not() {
    let flat = with_bar(RIGHT, 7, "F4 G4:0.5 A4:0.5 B4:0.5 G4:0.5");
    let (early, slip) = (with_bar(&flat, 2, "D5 G4 A4"), with_bar(&flat, 12, "G5 G4 A4"));
    let seen =
        progress(&[("", &[&early, LEFT]), ("", &[&early, LEFT]), ("", &[&flat, LEFT]), ("", &[&slip, LEFT])]);
    assert_eq!(
        said(&seen["improved"]),
        ["2 []: right in the last 2 takes, after going wrong in the 2 before: A4 for G4 each time"]
    );
    assert_eq!(said(&seen["troubles"]), ["7 []: wrong in 4 of the last 4 takes: F4 for F#4 each time"]);
    let second_bar = json!({"bar": 2, "movement": null, "accuracy": 0.75, "level": 2, "remarks": []});
    assert_eq!(seen["takes"][0]["result"]["bars"][1], second_bar);
}

#[test]
fn leaving_out_the_bar_or_the_hand_that_went_wrong_is_no_improvement() {
    let left = with_bar(LEFT, 6, "A3:3");
    let opening = [bars(RIGHT, 1, 4), bars(LEFT, 1, 4)];
    let seen = progress(&[
        ("", &[RIGHT, &left]),
        ("", &[RIGHT]),
        ("part=right", &[RIGHT]),
        ("", &[&opening[0], &opening[1]]),
    ]);
    assert_eq!(seen["improved"], json!([]));
    let scopes: Vec<&Value> =
        seen["takes"].as_array().unwrap().iter().map(|take| &take["result"]["scope"]).collect();
    assert_eq!(scopes, ["whole piece", "whole piece, right hand", "whole piece, right hand", "bars 1-4"]);
}

#[test]
fn a_take_of_another_piece_counts_for_nothing() {
    let seen = progress(&[("", &[ODE]), ("", &[ODE]), ("", &[RIGHT, LEFT])]);
    assert_eq!((&seen["takes"][0]["result"], &seen["improved"]), (&Value::Null, &json!([])));
    assert_eq!(
        seen["takes"][0]["error"],
        "this could not be matched with the piece; if it is a few bars of it, choose them and add it again"
    );
}

#[test]
fn a_habit_is_named_while_it_lasts_and_once_it_has_gone_from_the_same_bars() {
    let mut lengths = ["0.66", "0.34"].into_iter().cycle();
    let limp = |word: &str| {
        word.strip_suffix("0.5").map_or(word.to_owned(), |note| note.to_owned() + lengths.next().unwrap())
    };
    let limping = RIGHT.split(' ').map(limp).collect::<Vec<_>>().join(" ");
    let mut takes: Vec<(&str, &[&str])> = Vec::new();
    let (uneven, opening) = ([limping.as_str()], bars(RIGHT, 1, 2));
    let opening = [opening.as_str()];
    takes.extend([("part=right", &uneven[..]), ("part=right", &uneven), ("part=right", &opening)]);
    let seen = progress(&takes);
    assert!(
        said(&seen["troubles"])[0].starts_with("null [\"right\"]: in 2 of the last 2 takes that tested it: "),
        "{seen}"
    );
    takes.push(("part=right", &[RIGHT]));
    assert!(said(&progress(&takes)["improved"])[0].contains("not found in the last take. It was: "));
}
