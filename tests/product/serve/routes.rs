//! What each route answers.

use serde_json::{Value, json};

use super::client::{Served, count, distinct_take, silence};
use crate::midi;
use crate::pieces::ODE_TO_JOY;
use crate::support::{Desk, score_text};

#[test]
fn a_takes_report_is_the_one_that_grade_gives_and_its_file_comes_back_unchanged() {
    let desk = Desk::new();
    let (app, file) = (Served::at(&desk), desk.get("samples/minuet-take.mid"));
    desk.put("minuet.musicxml", desk.get("samples/minuet.musicxml"));
    desk.put("take.mid", &file);
    let piece = app.add_minuet();
    for (parameters, flags) in [("", ""), ("&bars=1-4,9-&part=left", " --bars 1-4,9- --part left")] {
        let take = app.send_take(&piece, &format!("take.mid{parameters}"), &file).id();
        assert_eq!(
            app.report(&take),
            desk.run(&format!("grade minuet.musicxml take.mid --format json{flags}")).json()
        );
        assert_eq!(app.get(&format!("/api/takes/{take}/file")).body, file);
    }
}

#[test]
fn a_bad_file_gets_the_command_lines_message_and_is_not_kept() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let said = |line: &str| desk.run(line).err.trim_end().strip_prefix("error: ").unwrap().to_owned();
    for bad in [&b""[..], b"%PDF-1.4", b"MThd\0\0", b"<score-partwise><part", b"RIFF\0\0\0\0WAVEjunk"] {
        desk.put("bad", bad);
        assert_eq!(app.send_take(&piece, "bad", bad).error(422), said("grade samples/minuet.mid bad"));
        assert_eq!(
            app.send("POST /api/pieces?name=bad", bad).error(422),
            said("grade bad samples/minuet.mid")
        );
    }
    assert!(app.send_take(&piece, "a.mid&bars=40", distinct_take(1)).error(422).contains("no bar 40"));
    assert!(app.send_take(&piece, "a.mid&bars=4-1", distinct_take(1)).error(400).contains("swap them"));
    assert_eq!((count(&desk, "files"), count(&desk, "incoming")), (1, 0));
}

#[test]
fn a_recording_with_no_notes_is_kept_with_its_error() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let take = app.send_take(&piece, "quiet.wav", silence(2)).id();
    let error = app.get(&format!("/api/takes/{take}/report")).error(422);
    assert!(error.starts_with("quiet.wav: "), "{error}");
    assert_eq!(app.get(&format!("/api/pieces/{piece}/progress")).json()["takes"][0]["error"], error);
}

#[test]
fn pieces_and_takes_can_be_renamed_downloaded_and_deleted() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let takes = [1, 2].map(|seed| app.send_take(&piece, "Monday.mid", distinct_take(seed)).id());
    for (entry, name) in
        [(format!("/api/pieces/{piece}"), "Minuet in G"), (format!("/api/takes/{}", takes[0]), "Monday")]
    {
        assert_eq!(app.get(&entry).json()["name"], name);
        app.send(&format!("PATCH {entry}"), r#"{"name": " For  Zoë "}"#).json();
        app.send(&format!("PATCH {entry}"), r#"{"name": " "}"#).error(400);
        assert_eq!(app.get(&entry).json()["name"], "For Zoë");
    }
    assert_eq!(app.get(&format!("/api/pieces/{piece}/file")).body, desk.get("samples/minuet.musicxml"));
    assert_eq!(app.get("/api/pieces").json()[0]["takes"], 2);

    assert_eq!(app.send(&format!("DELETE /api/takes/{}", takes[0]), "").status, 204);
    assert_eq!(app.takes(&piece), [takes[1].clone()]);
    assert_eq!(app.send(&format!("DELETE /api/pieces/{piece}"), "").status, 204);
    app.get(&format!("/api/takes/{}/report", takes[1])).error(404);
    app.send_take(&piece, "late.mid", distinct_take(3)).error(404);
    assert_eq!((app.get("/api/pieces").json(), count(&desk, "files")), (json!([]), 0));
}

#[test]
fn a_take_that_is_sent_again_is_kept_once_and_at_the_time_that_it_was_played() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let later = app.send_take(&piece, "b.mid", distinct_take(1)).id();
    let sent = [(); 2].map(|()| app.send_take(&piece, "a.mid&key=k&time=1000", distinct_take(2)).id());
    assert_eq!((&sent[0], app.takes(&piece)), (&sent[1], vec![sent[1].clone(), later]));
}

#[test]
fn a_piece_offers_its_hands_only_if_it_has_two() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let minuet = app.get(&format!("/api/pieces/{}", app.add_minuet())).json();
    assert_eq!(minuet["bars"], json!([1, 16]));
    assert_eq!(column(&minuet["parts"], "part"), json!(["right", "left"]));
    let ode = app.add_piece("ode.mid", midi::piece(&ODE_TO_JOY));
    assert_eq!(app.get(&format!("/api/pieces/{ode}")).json()["parts"], json!([]));
}

#[test]
fn a_piece_is_engraved_unless_it_was_played_freely_and_then_it_is_a_roll_with_the_same_hooks() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let free = app.add_piece("played.mid", desk.get("samples/class/student-1.mid"));
    for (piece, is_roll) in [(app.add_minuet(), false), (free, true)] {
        let drawing = app.get(&format!("/api/pieces/{piece}/score")).json();
        let count = |text| drawing["html"].as_str().unwrap().matches(text).count();
        assert_eq!((drawing["remark"].is_string(), count("system roll") > 0), (is_roll, is_roll));
        assert_eq!((count("data-key="), count("data-bar=\"1\"")), (101, 1));
        let opening = app.get(&format!("/api/pieces/{piece}/score?lines=first")).json();
        assert_eq!(opening["html"].as_str().unwrap().matches("class=\"system").count(), 1);
    }
}

fn column(rows: &Value, field: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

#[test]
fn the_guide_to_a_repeated_bar_has_it_once_with_the_other_hand_and_a_count_in() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let guide = app.get(&format!("/api/pieces/{}/guide?bars=2&part=right", app.add_minuet())).json();
    assert_eq!(column(&guide["notes"], "key"), json!([59, 74, 67, 67]));
    assert_eq!(column(&guide["notes"], "is_chosen"), json!([false, true, true, true]));
    assert_eq!(column(&guide["notes"], "at"), json!([3.0, 3.0, 4.0, 5.0]));
    assert_eq!(column(&guide["clicks"], "time"), json!([-1.5, -1.0, -0.5, 0.0, 0.5, 1.0]));
}

#[test]
fn the_count_in_leads_up_to_a_pickup() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_piece("a.xml", score_text(&["G4", "C5:4"]));
    let clicks = &app.get(&format!("/api/pieces/{piece}/guide")).json()["clicks"];
    let strong = clicks.as_array().unwrap().iter().filter(|click| click["starts_bar"] == true);
    assert_eq!(strong.map(|click| click["time"].as_f64().unwrap()).collect::<Vec<_>>(), [-3.5, -1.5, 0.5]);
}

#[test]
fn a_metronome_that_goes_round_again_keeps_every_bar_whole() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    for (bars, bridge, period) in [
        (["G4", "C5:4", "C5:4"], json!([4.5, 5.0, 5.5]), 6.0),
        (["G4", "C5:4", "C5:3"], json!([]), 4.0),
        (["G4:0.5", "C5:4", "C5:2"], json!([3.25, 3.75]), 4.0),
        (["G4:2", "C5:4", "C5:3"], json!([4.5, 5.0, 5.5]), 6.0),
        (["G4:4", "C5:4", "C5:4"], json!([]), 6.0),
    ] {
        let piece = app.add_piece("a.xml", score_text(&bars));
        let guide = app.get(&format!("/api/pieces/{piece}/guide")).json();
        assert_eq!(
            (column(&guide["bridge"], "time"), &guide["period"]),
            (bridge, &json!(period)),
            "{bars:?}"
        );
    }
}

#[test]
fn a_score_has_more_systems_the_fewer_spaces_wide_it_is_asked_for() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let systems = [0, 24, 40, 80, 400, 60000].map(|spaces| {
        let drawn = app.get(&format!("/api/pieces/{piece}/score?spaces={spaces}")).json();
        drawn["html"].as_str().unwrap().matches("<svg class=\"system").count()
    });
    assert!(systems[1..5].is_sorted_by(|a, b| a > b), "{systems:?}");
    assert_eq!([systems[0], systems[5]], [systems[1], systems[4]], "a width is held within bounds");
}

#[test]
fn a_task_that_does_not_fit_is_refused_without_naming_a_flag() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    for (task, next_step) in [
        ("bars=40", "choose bars from 1 to 16"),
        ("movement=2", "choose no movement"),
        ("part=trombone", "choose one of these"),
        ("tempo=0", "quarter notes a minute"),
    ] {
        let reply = app.send_take(&piece, &format!("a.mid&{task}"), desk.get("samples/minuet-take.mid"));
        assert!(
            reply.status >= 400 && reply.text().contains(next_step) && !reply.text().contains("--"),
            "{}",
            reply.text()
        );
    }
}

#[test]
fn the_metronome_beats_a_compound_metre_in_threes_unless_that_is_the_whole_bar() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let clicks_in_a_bar = |beats: u8, value: u8| {
        let time = format!(
            "[<attributes><time><beats>{beats}</beats><beat-type>{value}</beat-type></time></attributes>]"
        );
        let bar = format!("{time} C5:{}", f64::from(4 * beats) / f64::from(value));
        let piece = app.add_piece("a.xml", score_text(&[&bar]));
        let guide = app.get(&format!("/api/pieces/{piece}/guide")).json();
        guide["clicks"].as_array().unwrap().iter().filter(|click| click["time"].as_f64() >= Some(0.0)).count()
    };
    let metres = [(6, 8), (6, 4), (9, 4), (3, 4), (3, 8)];
    assert_eq!(metres.map(|(beats, value)| clicks_in_a_bar(beats, value)), [2, 2, 3, 3, 3]);
}

#[test]
fn an_error_has_its_code_and_its_remedy_as_data() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let refusal = |name: &str, file: &str| {
        let reply = app.send_take(&piece, name, desk.get(file));
        let body: serde_json::Value = serde_json::from_str(reply.text()).unwrap();
        serde_json::json!([body["code"], body["remedy"]])
    };
    assert_eq!(
        refusal("a.xml", "samples/minuet.musicxml"),
        serde_json::json!(["wrong-format", {"action": "use-as-piece"}])
    );
    assert_eq!(
        refusal("a.mid&bars=40", "samples/minuet-take.mid"),
        serde_json::json!(["invalid", {"action": "choose-bars", "first": 1, "last": 16}])
    );
}

#[test]
fn a_corrected_time_moves_a_take_among_the_others_and_an_impossible_one_changes_nothing() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let [first, second] = [1, 2].map(|seed| app.send_take(&piece, "a.mid", distinct_take(seed)).id());
    let change = |body: &str| app.send(&format!("PATCH /api/takes/{second}"), body);
    let added = app.get(&format!("/api/takes/{second}")).json()["time"].as_i64().unwrap();

    let changed = change(r#"{"time": 1000}"#).json();
    assert_eq!((&changed["name"], &changed["time"]), (&"a".into(), &1000.into()));
    assert_eq!(app.takes(&piece), [second.clone(), first]);
    for (body, words) in [
        (r#"{"name": "b", "time": -1}"#, "before 1970"),
        (r#"{"name": "b", "time": 9223372036854775807}"#, "in the future"),
        (r#"{"name": " ", "time": 5}"#, "blank"),
        ("{}", "nothing to change"),
    ] {
        assert!(change(body).error(400).contains(words), "{body}");
    }
    assert_eq!(change(r#"{"name": "a"}"#).json(), changed);

    let tonight = added + 20 * 60 * 60 * 1000;
    let kept = change(&format!(r#"{{"time": {tonight}}}"#)).json()["time"].as_i64().unwrap();
    assert!((added..tonight).contains(&kept));
}
