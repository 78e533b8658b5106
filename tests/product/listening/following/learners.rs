//! The ways in which a learner goes through a piece.

use notegrade::Transpose;
use notegrade::app::Task;

use super::super::{CLARINET, SINGER};
use super::{Take, Trail, follower, in_a_room, minuet, tune};
use crate::midi;
use crate::pieces::{LEFT, MINUET, ODE, RIGHT, bars, with_bar};
use crate::sound::{self, RATE, Style, VIOLIN};

#[test]
fn each_instrument_is_followed_note_by_note() {
    let (both, line) = (Take::minuet(1..=16), Take::bars(&[RIGHT], 1..=8));
    Trail::of(minuet(), &both.piano()).assert_follows(&both);
    Trail::of(tune(&Task::default()), &line.piano()).assert_follows(&line);
    for style in [VIOLIN, CLARINET, SINGER] {
        Trail::of(tune(&Task::default()), &sound::line(&line.notes, style, |_| 0.0)).assert_follows(&line);
    }
}

#[test]
fn slurred_notes_are_followed() {
    let take = Take::bars(&[RIGHT], 5..=8);
    let sound = sound::line(&take.notes, Style { slurred: true, ..VIOLIN }, |_| 0.0);
    Trail::of(tune(&Task { bars: vec![[5, 8]], ..Task::default() }), &sound).assert_follows(&take);
}

#[test]
fn slow_and_uneven_playing_is_followed() {
    let mut random = fastrand::Rng::with_seed(1);
    let take = Take::of(&[&bars(RIGHT, 1, 8), &bars(LEFT, 1, 8)], 0.0, || 0.7 * 5f64.powf(random.f64()));
    Trail::of(minuet(), &take.piano()).assert_follows(&take);
}

#[test]
fn wrong_missed_and_extra_notes_cost_no_more_than_themselves() {
    let right = with_bar(&RIGHT.replace("F#", "F"), 5, "C5 D5:0.5 r:0.5 B4:0.5 A4:0.5");
    let mut take = Take::bars(&[&with_bar(&right, 2, "D5 A4 G4"), &with_bar(LEFT, 4, "A3:3")], 1..=10);
    let extra = crate::tune::Note { key: 73, start: take.chords[28].0 + 0.4, length: 0.2, velocity: 80 };
    take.notes.push(extra);
    let trail = Trail::of(minuet(), &take.piano());
    let is_wrong = |chord: usize| [4.0, 8.5, 18.0].contains(&take.chords[chord].1);
    trail.assert_follows_but(&take, is_wrong);
}

#[test]
fn a_start_in_the_middle_is_found_within_two_bars() {
    let take = Take::minuet(7..=12);
    Trail::of(minuet(), &take.piano()).assert_follows_but(&take, |chord| chord < 6);
}

#[test]
fn of_two_passages_that_are_alike_the_one_that_was_set_is_followed() {
    let take = Take::bars(&[RIGHT], 9..=12);
    let drill = take.clone().then(0.1, &take).then(2.0, &take);
    let task = Task { bars: vec![[9, 12]], parts: vec!["right".to_owned()], ..Task::default() };
    let again = take.chords.len();
    Trail::of(follower(&MINUET, &task), &drill.piano())
        .assert_follows_but(&drill, |chord| chord == again || chord == 2 * again);
}

#[test]
fn one_hand_is_followed_whether_or_not_it_was_set() {
    for (name, hand) in [("left", LEFT), ("right", RIGHT)] {
        let (take, task) =
            (Take::bars(&[hand], 1..=10), Task { parts: vec![name.to_owned()], ..Task::default() });
        Trail::of(follower(&MINUET, &task), &take.piano()).assert_follows(&take);
        Trail::of(minuet(), &take.piano()).assert_follows(&take);
    }
}

#[test]
fn going_back_is_followed_within_a_few_notes() {
    let first = Take::minuet(1..=8);
    for (bar, silence, notes) in [(1, 1.5, 4), (5, 1.5, 3), (7, 1.0, 3), (3, 0.1, 8)] {
        let take = first.clone().then(silence, &Take::minuet(bar..=bar + 3));
        let spared = first.chords.len()..first.chords.len() + notes;
        // The second half begins as the first does, and until they part it is the likelier.
        let is_alike = |chord: usize| bar == 1 && chord >= first.chords.len();
        Trail::of(minuet(), &take.piano())
            .assert_follows_but(&take, |chord| spared.contains(&chord) || is_alike(chord));
    }
}

#[test]
fn a_skip_forwards_is_followed_within_two_bars() {
    let first = Take::minuet(1..=2);
    let take = first.clone().then(1.0, &Take::minuet(7..=11));
    let spared = first.chords.len()..first.chords.len() + 10;
    Trail::of(minuet(), &take.piano()).assert_follows_but(&take, |chord| spared.contains(&chord));
}

#[test]
fn a_singer_is_followed_in_any_key_and_octave_and_while_it_sinks() {
    let take = Take::bars(&[RIGHT], 1..=8);
    for (cents, sinking) in [(-1200.0, 0.0), (-1540.0, 0.0), (230.0, 0.0), (-500.0, 10.0)] {
        let sound = sound::line(&take.notes, SINGER, |note| cents - sinking * note.start);
        Trail::of(tune(&Task::default()), &sound).assert_follows_but(&take, |chord| chord == 1);
    }
}

#[test]
fn a_flat_piano_and_a_transposed_one_are_followed() {
    let take = Take::minuet(1..=6);
    for cents in [-45.0, -100.0, 300.0] {
        Trail::of(minuet(), &sound::piano(&take.notes, cents)).assert_follows_but(&take, |chord| chord == 0);
    }
    let told = follower(&MINUET, &Task { transpose: Transpose::By(3), ..Task::default() });
    Trail::of(told, &sound::piano(&take.notes, 300.0)).assert_follows(&take);
}

#[test]
fn a_long_rest_may_be_counted_or_not() {
    let (before, after) = (bars(RIGHT, 1, 3), bars(RIGHT, 5, 7));
    let line = format!("{before} | r:3 | r:3 | r:3 | r:3 | r:3 | {after}");
    let score = midi::Piece { lines: &[("Flute", &line)], ..MINUET };
    for silence in [0.5, 11.3] {
        let take = Take::of(&[&before], 0.0, || 0.75).then(silence, &Take::of(&[&after], 24.0, || 0.75));
        Trail::of(follower(&score, &Task::default()), &sound::line(&take.notes, VIOLIN, |_| 0.0))
            .assert_follows(&take);
    }
}

#[test]
fn another_piece_loses_it_and_the_right_one_is_found_again() {
    let other = Take::of(
        &[&ODE.replace("E4", "Eb4").replace("D4", "Db4"), "Ab2:4 Eb3:4 Ab2:4 Eb3:4 Ab2:4 Eb3:4"],
        0.0,
        || 0.5,
    );
    let take = other.clone().then(1.5, &Take::minuet(1..=8));
    let trail = Trail::of(minuet(), &take.piano());
    let during = trail.0.iter().filter(|said| (other.end() - 4.0..other.end()).contains(&said.heard));
    assert!(
        during.clone().all(|said| said.is_lost && said.at.is_none()),
        "{:?}",
        trail.between(0.0, other.end())
    );
    assert!(
        trail.missed(&take).iter().all(|&chord| chord < other.chords.len() + 12),
        "{:?}",
        trail.missed(&take)
    );
}

#[test]
fn a_tap_moves_it_to_a_passage_that_sounds_like_another() {
    let (first, second) = (Take::bars(&[RIGHT], 1..=2), Take::bars(&[RIGHT], 9..=12));
    let sung = |take: &Take| sound::line(&take.notes, SINGER, |_| -700.0);
    let (mut fresh, mut under_way) = (tune(&Task::default()), tune(&Task::default()));
    assert_eq!(under_way.hear(&in_a_room(&sung(&first))).at, Some(5.0));
    for follower in [&mut fresh, &mut under_way] {
        assert_eq!(follower.move_to(24.1).at, Some(24.0));
        assert_eq!(follower.hear(&in_a_room(&[0.0; RATE as usize])).at, Some(24.0));
        assert_eq!(follower.hear(&in_a_room(&sung(&second))).at, Some(35.0));
    }
    let places = [-5.0, 1e9].map(|at| fresh.move_to(at).at);
    assert_eq!(places, [Some(0.0), Some(45.0)]);
}
