//! Single situations, each with the very words.

use notegrade::app::Task;
use notegrade::{Reference, TargetTempo};
use serde_json::{Value, json};

use super::student::Hands::{Both, Left, Right};
use super::student::Incident::*;
use super::student::Take;
use super::{PIECE, Stored, list, progress, stored, time_of};
use crate::pieces::{RIGHT, minuet};
use crate::support::{grade, grade_with};
use crate::tune::{perform, then};

fn graded(takes: &[Take]) -> Vec<Stored> {
    takes.iter().zip(1..).map(|(take, time)| stored(time, take.task(), &take.notes(time as u64))).collect()
}

/// Both lists, as "+ 7: ..." for what has improved and "- 7: ..." for what has not.
fn findings(progress: &Value) -> Vec<String> {
    let lines = |(sign, name): (&'static str, &str)| {
        list(&progress[name])
            .iter()
            .map(move |it| format!("{sign} {}: {}", it["bar"], it["message"].as_str().unwrap()))
    };
    [("+", "improved"), ("-", "troubles")].into_iter().flat_map(lines).collect()
}

fn said(takes: &[Take]) -> Vec<String> {
    findings(&progress(&graded(takes)))
}

fn change<'a>(progress: &'a Value, measure: &str) -> Option<&'a Value> {
    list(&list(&progress["takes"]).last()?["result"]["changes"]).iter().find(|it| it["measure"] == measure)
}

fn whole() -> Take {
    Take::of(Both, 1, 16)
}

fn after_four_waits(last: Take) -> Vec<Take> {
    [vec![whole().with(7, Wait); 4], vec![last]].concat()
}

#[test]
fn a_stop_in_the_last_bar_that_was_played_is_still_a_stop() {
    let drill = Take::of(Both, 6, 7).with(7, Wait);
    for last in [drill.clone(), drill.chosen()] {
        assert_eq!(
            said(&after_four_waits(last)),
            ["- 7: wrong in 5 of the last 5 takes: a wait before it each time"]
        );
    }
    assert_eq!(
        said(&after_four_waits(whole().with(7, GivesUp))),
        ["- 7: wrong in 5 of the last 5 takes: a wait before it in 4 of them; last time, a stop"]
    );
    assert_eq!(
        said(&vec![whole().with(6, Leaves); 3]),
        ["- 6: wrong in 3 of the last 3 takes: a stop each time"]
    );
}

#[test]
fn a_wait_before_a_bar_is_shown_gone_only_by_playing_into_that_bar() {
    let seen = progress(&graded(&after_four_waits(Take::of(Both, 7, 8).chosen())));
    assert_eq!(
        findings(&seen),
        ["- 7: wrong in 4 of the last 4 takes that tested it: a wait before it each time"]
    );
    assert_eq!(
        (time_of(&seen["troubles"][0]["take"]), &seen["troubles"][0]["needs_lead_in"]),
        (4, &json!(true))
    );
    assert_eq!(change(&seen, "fluency").unwrap()["from"], 1.0);
    assert_eq!(
        said(&after_four_waits(Take::of(Both, 6, 7).chosen())),
        ["+ 7: right in the last take, after going wrong in the 4 before: a wait before it each time"]
    );
}

#[test]
fn a_clean_drill_is_no_trouble_even_in_tempo() {
    let reference: &Reference = PIECE.reference();
    for (hands, last, pauses) in [(Both, 8, true), (Both, 8, false), (Both, 16, false), (Right, 16, false)] {
        let drill = Take::of(hands, 1, last).with(8, Drills { pauses });
        assert_eq!(said(&[drill.clone(), drill.clone(), drill.clone(), drill]), [""; 0]);
    }
    for seed in 0..8 {
        let report = grade(reference, &whole().with(8, Drills { pauses: false }).notes(seed));
        assert_eq!((report.figures.accuracy, report.figures.fluency), (1.0, 1.0));
    }
}

#[test]
fn going_back_for_a_slip_counts_against_the_bar_of_the_slip() {
    let takes =
        [whole().with(6, WrongNote), whole().with(6, SlipsAndGoesBack), whole().with(6, SlipsAndGoesBack)];
    assert_eq!(
        said(&takes),
        ["- 6: wrong in 3 of the last 3 takes: a slip that was played again in 2 of them"]
    );
}

#[test]
fn two_clean_tries_put_a_slip_right_within_its_take() {
    let mut takes = graded(&[whole().with(6, WrongNote)]);
    let drill = Take::of(Both, 6, 7).with(6, SlipsAndGoesBack);
    takes.push(stored(2, drill.task(), &then(drill.notes(1), 2.0, &minuet(6, 7, 2))));
    assert_eq!(
        findings(&progress(&takes)),
        ["+ 6: right by the end of the last take, after going wrong in the one before: C#5 for C5"]
    );
}

#[test]
fn going_on_to_other_bars_is_no_stop_and_no_whole_piece() {
    let skipping = |time| stored(time, Task::default(), &then(minuet(1, 4, 1), 2.0, &minuet(13, 16, 2)));
    let seen = progress(&[skipping(1), skipping(2)]);
    assert_eq!(
        (findings(&seen), &seen["takes"][1]["result"]["scope"]),
        (vec![], &json!("bars 1-4 and bars 13-16"))
    );
}

#[test]
fn leaving_a_bar_before_its_wrong_note_is_no_improvement_with_one_hand_or_two() {
    for hands in [Both, Right] {
        let mut takes = graded(
            &vec![Take::of(hands, 1, 8); 2].into_iter().map(|it| it.with(7, WrongNote)).collect::<Vec<_>>(),
        );
        let mut notes = Take::of(hands, 1, 7).notes(3);
        notes.retain(|note| note.start < 1.0 + 0.6 * 18.5);
        takes.push(stored(3, Task::default(), &notes));
        let seen = progress(&takes);
        assert_eq!(
            findings(&seen),
            ["- 7: wrong in 3 of the last 3 takes: G#4 for G4 in 2 of them; last time, a stop"]
        );
        assert!(seen["takes"][2]["result"]["scope"].as_str().unwrap().starts_with("bars 1-7, bar 7 in part"));
    }
}

#[test]
fn what_one_hand_got_wrong_is_over_once_it_is_right_with_both() {
    let alone = Take::of(Right, 1, 16).with(7, WrongNote);
    assert_eq!(said(&[alone.clone(), alone.clone(), whole()]), [""; 0]);
    let slipping = whole().with(7, WrongNote);
    assert_eq!(said(&[alone.clone(), alone.clone(), whole(), slipping]), [""; 0]);
    assert_eq!(
        said(&[alone.clone(), alone, Take::of(Left, 1, 16)]),
        ["- 7: wrong in 2 of the last 2 takes with that hand alone: G#4 for G4 each time"]
    );
}

#[test]
fn a_rating_is_compared_only_with_one_on_the_same_terms() {
    let alone = Take::of(Right, 1, 16).with(7, WrongNote);
    let seen = progress(&graded(&[alone.clone(), alone.clone().chosen()]));
    assert_eq!(change(&seen, "rating"), None);
    assert_eq!(seen["takes"][0]["result"]["scope"], seen["takes"][1]["result"]["scope"]);
    assert!(change(&seen, "accuracy").is_some_and(|it| it["from"] == it["to"] && it["bars"].is_null()));

    let mut takes = graded(&[alone.clone(), alone.clone().chosen(), alone.chosen()]);
    assert_eq!(time_of(&change(&progress(&takes), "rating").unwrap()["since"]), 2);
    let held = Task { tempo: Some(TargetTempo::Written), ..takes[2].0.task.clone() };
    takes.push(stored(4, held, &perform(&[RIGHT], 60.0, 1)));
    assert_eq!(change(&progress(&takes), "rating"), None);
}

#[test]
fn one_file_that_is_added_twice_counts_once() {
    let alone = Take::of(Right, 1, 16).with(7, WrongNote);
    let seen =
        progress(&[alone.task(), alone.clone().chosen().task()].map(|task| stored(1, task, &alone.notes(1))));
    assert_eq!((findings(&seen), change(&seen, "accuracy")), (vec![], None));
    assert_eq!([0, 1].map(|take| &seen["takes"][take]["result"]["is_double"]), [true, false]);
}

#[test]
fn a_report_shades_a_bar_by_what_was_played_of_it_as_progress_does() {
    let report = grade(PIECE.reference(), &Take::of(Right, 1, 8).notes(1));
    let left_out = |bar, to_bar| report.unplayed.iter().any(|it| (it.bar, it.to_bar) == (bar, to_bar));
    assert!(left_out(1, 8) && left_out(9, 16), "{:?}", report.unplayed);
    assert_eq!(report.unplayed.iter().map(|it| it.notes).sum::<usize>(), report.figures.counts.unplayed);
    let page = notegrade::app::StoredReport::read(&serde_json::to_string(&report).unwrap()).unwrap();
    let page = page.page("piece", "take", || None).unwrap();
    assert_eq!(page.matches("class=\"level-0 partial\" title").count(), 8);
    assert!(page.contains("bar 8: 100% right where played") && page.contains("bar 9: not played"));
}

#[test]
fn a_growing_passage_is_compared_in_the_bars_that_it_had_before() {
    let seen = progress(&graded(&[
        Take::of(Both, 1, 4).with(2, WrongNote),
        Take::of(Both, 1, 6).with(5, WrongNote),
    ]));
    let of = |measure| change(&seen, measure).map(|it| json!([it["bars"], it["from"], it["to"]]));
    assert_eq!(of("accuracy"), Some(json!(["bars 1-4", 0.9565, 1.0])));
    assert_eq!((of("bars"), of("rating")), (Some(json!([null, 4.0, 6.0])), None));
}

#[test]
fn every_bar_that_goes_wrong_or_comes_right_is_listed() {
    let poor = [1, 3, 5, 7, 9, 11, 13, 15].into_iter().fold(whole(), |take, bar| take.with(bar, WrongNote));
    assert_eq!(said(&[poor.clone(), poor.clone()]).len(), 8);
    assert_eq!(said(&[poor, whole()]).len(), 8);
}

#[test]
fn a_take_that_is_still_to_be_graded_is_not_spoken_for() {
    let mut takes = graded(&[whole().with(7, WrongNote), whole(), whole()]);
    takes[2].1 = None;
    assert_eq!(
        findings(&progress(&takes)),
        ["+ 7: right in the last take that tested it, after going wrong in the one before: G#4 for G4"]
    );
}

#[test]
fn two_habits_of_one_kind_are_not_taken_for_each_other() {
    let limping = |time: i64, lengths: [&str; 2]| {
        let mut lengths = lengths.into_iter().cycle();
        let limp = |word: &str| {
            word.strip_suffix("0.5").map_or(word.to_owned(), |it| it.to_owned() + lengths.next().unwrap())
        };
        stored(
            time,
            Task::default(),
            &perform(&[&RIGHT.split(' ').map(limp).collect::<Vec<_>>().join(" ")], 100.0, 1),
        )
    };
    let (long_short, short_long) = (["0.66", "0.34"], ["0.34", "0.66"]);
    assert_eq!(findings(&progress(&[limping(1, long_short), limping(2, short_long)])), [""; 0]);
    assert_eq!(findings(&progress(&[limping(1, long_short), limping(2, long_short)])).len(), 1);
}

#[test]
fn a_reports_advice_blames_the_same_bars_as_progress() {
    let advice = |take: Take| {
        let report = grade(PIECE.reference(), &take.notes(1));
        Vec::from_iter(report.practise.iter().map(|it| format!("{}: {}", it.bar, it.message)))
    };
    assert_eq!(advice(whole().with(6, SlipsAndGoesBack)), ["6: 1 corrected slip"]);
    assert_eq!(advice(whole().with(15, SlipsAndGoesBack)), ["15: 1 corrected slip"]);
    assert_eq!(advice(whole().with(7, BreaksOff)), ["7: 1 restart"]);
    let drill = Take::of(Both, 6, 7).with(7, BreaksOff).notes(1);
    let report = grade_with(PIECE.reference(), &drill, |options| options.bars = vec![6..=7]);
    assert_eq!(Vec::from_iter(report.practise.iter().map(|it| (it.bar, &*it.message))), [(7, "1 restart")]);
}

#[test]
fn the_whole_run_of_takes_that_went_wrong_is_counted() {
    assert_eq!(
        said(&[vec![whole().with(7, WrongNote); 7], vec![whole(); 8]].concat()),
        ["+ 7: right in the last 8 takes, after going wrong in the 7 before: G#4 for G4 each time"]
    );
}

#[test]
fn a_drill_of_one_hand_is_that_even_where_the_other_has_one_note() {
    let bar = Take::of(Right, 7, 7).notes(1);
    let sparse = Take::of(Right, 3, 3).notes(1);
    for (number, notes) in [(7, bar), (3, sparse.clone()), (3, then(sparse.clone(), 2.0, &sparse))] {
        let seen = progress(&[stored(1, Task { bars: vec![[number, number]], ..Task::default() }, &notes)]);
        let result = &seen["takes"][0]["result"];
        assert_eq!(result["scope"], format!("bar {number}, right hand"));
        assert_eq!(
            (&result["bars"][0]["accuracy"], &result["bars"][0]["remarks"]),
            (&json!(1.0), &json!([]))
        );
    }
}

#[test]
fn hands_in_turn_are_not_hands_together() {
    let mut takes = graded(&vec![Take::of(Both, 1, 8).with(7, WrongNote); 2]);
    let right = Take::of(Right, 1, 8).with(3, WrongNote).notes(1);
    takes.push(stored(3, Task::default(), &then(right, 3.0, &Take::of(Left, 1, 8).notes(2))));
    let seen = progress(&takes);
    assert_eq!(findings(&seen), ["- 7: wrong in 2 of the last 2 takes that tested it: G#4 for G4 each time"]);
    let result = &seen["takes"][2]["result"];
    assert_eq!((&result["scope"], &result["changes"]), (&json!("bars 1-8, with hands in turn"), &json!([])));
    assert_eq!(result["bars"][2]["remarks"], json!([]));
}

#[test]
fn a_drill_that_fits_two_places_tests_neither_unless_one_was_chosen() {
    let after =
        |drill: Take| progress(&graded(&[whole().with(3, WrongNote), whole().with(3, WrongNote), drill]));
    let seen = after(Take::of(Both, 11, 11));
    assert_eq!(findings(&seen), ["- 3: wrong in 2 of the last 2 takes that tested it: C#5 for C5 each time"]);
    assert_eq!(seen["takes"][2]["result"]["scope"], "bar 3 or bar 11, with the same notes");
    assert_eq!(change(&seen, "accuracy"), None);
    assert_eq!(list(&after(Take::of(Both, 3, 3).chosen())["improved"]).len(), 1);
}

#[test]
fn going_over_one_bar_for_a_slip_is_no_stop_and_no_loss_of_fluency() {
    let bar = Take::of(Both, 7, 7).chosen();
    let tries = then(then(bar.clone().with(7, WrongNote).notes(1), 2.0, &bar.notes(2)), 2.0, &bar.notes(3));
    let seen = progress(&[stored(1, bar.task(), &bar.notes(4)), stored(2, bar.task(), &tries)]);
    let result = &seen["takes"][1]["result"];
    assert_eq!((&result["bars"][0]["remarks"], &result["tries"]), (&json!(["slip"]), &json!(3)));
    assert_eq!([change(&seen, "fluency"), change(&seen, "rating")], [None, None]);
}

#[test]
fn a_wait_beyond_the_bars_in_common_is_not_held_against_them() {
    let seen = progress(&graded(&[Take::of(Both, 1, 4), Take::of(Both, 1, 8).with(5, Wait)]));
    assert_eq!((change(&seen, "rhythm"), &change(&seen, "fluency").unwrap()["to"]), (None, &json!(1.0)));
}
