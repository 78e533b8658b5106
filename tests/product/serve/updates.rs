//! A library after an update: it opens whole, and is graded again without losing its first marks.

use serde_json::{Value, json};

use super::client::{Served, distinct_take};
use super::libraries::{
    assert_has_released_records, desk_with, first_reports, holdings, id, notices, released_reports, settle,
    settled_progress,
};
use crate::support::Desk;

fn run(desk: &Desk, sql: &str) {
    rusqlite::Connection::open(desk.path().join("data/history.sqlite")).unwrap().execute_batch(sql).unwrap();
}

#[test]
fn a_history_of_each_version_opens_whole_and_its_reports_stay_as_they_were() {
    for history in ["history-v1-notation.zip", "history-v2.zip"] {
        let desk = desk_with(history);
        for _start in 0..2 {
            let app = Served::at(&desk);
            assert_has_released_records(&app, &desk);
            settle(&app);
            assert_eq!((first_reports(&app), notices(&app)), (released_reports(), String::new()));
        }
    }
}

#[test]
fn a_mended_grader_is_not_taken_for_the_students_progress() {
    let desk = desk_with("history-v1-notation.zip");
    let harsher = |column| format!("{column} = json_set({column}, '$.rating', 1.5)");
    run(
        &desk,
        &format!("UPDATE results SET {}, {} WHERE error IS NULL", harsher("report"), harsher("summary")),
    );
    let app = Served::at(&desk);
    let all = holdings(&app);
    let (piece, old) = (id(&all[0]), id(&all[2]));
    let new = app.send_take(piece, "same.mid", desk.get("samples/minuet-take.mid")).id();
    let today = app.report(&new)["rating"].clone();
    assert!(today.as_f64().unwrap() > 3.0);

    let takes = &settled_progress(&app, piece)["takes"];
    assert_eq!([&takes[0]["result"]["rating"], &takes[3]["result"]["rating"]], [&today, &today]);
    let rating =
        |take: &str, route: &str| app.get(&format!("/api/takes/{take}/{route}")).json()["rating"].clone();
    let routes = ["report", "report/current", "report/earlier"];
    assert_eq!(routes.map(|route| rating(old, route)), [json!(1.5), today.clone(), json!(1.5)]);
    assert_eq!(routes.map(|route| rating(&new, route)), [today.clone(), today, Value::Null]);
    let page = |name| app.get(&format!("/view/{}/takes/{old}/{name}", app.token));
    assert_eq!(
        ["report.html", "first-report.html"].map(|name| page(name).text().contains(">1.5<")),
        [false, true]
    );
}

#[test]
fn an_old_take_whose_file_is_lost_keeps_its_report_and_is_not_left_waiting() {
    let desk = desk_with("history-v1-notation.zip");
    let all = holdings(&Served::at(&desk));
    run(&desk, "DELETE FROM summaries");
    std::fs::remove_file(desk.path().join("data/files").join(id(&all[2]))).unwrap();
    let app = Served::at(&desk);
    let missing = "Monday.mid: the library's copy of this file is missing; restore it from a backup";
    let takes = &settled_progress(&app, id(&all[0]))["takes"];
    assert_eq!((&takes[0]["error"], takes[1]["result"].is_object()), (&missing.into(), true));
    let take = format!("/api/takes/{}", id(&all[2]));
    assert_eq!(app.get(&format!("{take}/file")).error(500), missing);
    assert_eq!(Some(app.get(&format!("{take}/report/current")).text()), released_reports()[0].as_deref());
    assert!(notices(&app).contains("missing for the take “Monday”"));
}

#[test]
fn a_piece_whose_file_is_lost_or_garbled_is_read_from_one_of_its_reports() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let (piece, unplayed) = (app.add_minuet(), app.add_minuet());
    app.report(&app.send_take(&piece, "a.mid", distinct_take(1)).id());
    drop(app);
    let (path, other) = (format!("data/files/{piece}"), format!("data/files/{unplayed}"));
    let whole = desk.get(&path);
    for (damage, after) in [(&b"garbled"[..], &b"garbled"[..]), (b"", &whole)] {
        [&path, &other].iter().for_each(|path| desk.put(path, damage));
        run(&desk, "DELETE FROM summaries");
        let app = Served::at(&desk);
        assert_eq!(settled_progress(&app, &piece)["takes"][0]["result"]["counts"]["matches"], 23);
        assert_eq!(desk.get(&path), after);
        assert!(app.get(&format!("/api/pieces/{unplayed}")).text().contains("minuet.musicxml: "));
    }
    assert_eq!(Served::at(&desk).send(&format!("DELETE /api/pieces/{unplayed}"), "").status, 204);
}

#[test]
fn long_takes_are_migrated_into_a_sixth_of_their_room_however_often_they_are_graded_again() {
    const TAKES: u64 = 10;
    let (desk, mut random) = (desk_with("history-v1-notation.zip"), fastrand::Rng::with_seed(1));
    let keys = ["C4", "D4", "E4", "F4", "G4", "A4", "B4", "C5"];
    let line: Vec<&str> = (0..1200).map(|_| keys[random.usize(..keys.len())]).collect();
    let played = |seed| crate::midi::take(&crate::tune::perform(&[&line.join(" ")], 160.0, seed));
    desk.put("long.mid", played(0));
    let database = rusqlite::Connection::open(desk.path().join("data/history.sqlite")).unwrap();
    let piece = format!("{:016x}", 0);
    desk.put(&format!("data/files/{piece}"), played(0));
    database.execute("INSERT INTO pieces VALUES (?, 'long', 'long.mid', 0)", [&piece]).unwrap();
    let store = |seed: u64| {
        let take = format!("{seed:016x}");
        desk.put(&format!("data/files/{take}"), played(seed));
        let report = desk.run(&format!("grade long.mid data/files/{take} --format json")).out;
        database
            .execute("INSERT INTO takes VALUES (?, 'a', 'a.mid', 0, ?, '{}', NULL)", [&take, &piece])
            .unwrap();
        database.execute("INSERT INTO results VALUES (?, '1.1.0', NULL, '{}', ?)", [&take, &report]).unwrap();
        (take, report)
    };
    let stored: Vec<_> = (1..=TAKES).map(store).collect();
    let size = || desk.get("data/history.sqlite").len() as u64;
    let before = size();
    assert!(before > TAKES * 275_000, "{before}");

    let app = Served::at(&desk);
    settled_progress(&app, &piece);
    for (take, report) in stored {
        app.get(&format!("/api/takes/{take}/report/current")).json();
        assert!(app.get(&format!("/api/takes/{take}/report")).text() == report);
    }
    assert!(6 * size() < before, "{} from {before}", size());
}

#[test]
fn room_that_a_full_disk_kept_from_being_given_back_is_told_of_until_it_is() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    run(
        &desk,
        "PRAGMA auto_vacuum = NONE; VACUUM; CREATE TABLE old AS SELECT zeroblob(2500000); DROP TABLE old",
    );
    assert!(notices(&app).contains("takes 3 MB that it no longer needs"), "{}", notices(&app));
    assert_eq!(app.send(&format!("DELETE /api/pieces/{piece}"), "").status, 204);
    assert!(notices(&app).is_empty() && desk.get("data/history.sqlite").len() < 100_000);
}
