//! A whole library as one file.

use std::fs;

use serde_json::{Value, json};

use super::client::{Client, Served, count, distinct_take};
use super::libraries::{
    assert_has_released_records, desk_with, first_reports, fixture, holdings, id, notices, released_reports,
    settled_progress,
};
use crate::support::Desk;

/// The counts of pieces, takes and classes that were added, and of records mended and left.
#[track_caller]
fn restore(app: &Client, backup: &[u8]) -> Value {
    let said = app.send("POST /api/backup?name=old.notegrade", backup).json();
    json!(["pieces", "takes", "classes", "mended", "already_there"].map(|count| &said[count]))
}

#[test]
fn a_backup_of_today_and_one_of_format_1_each_restore_the_whole_library_once() {
    let source = desk_with("history-v1-notation.zip");
    let today = Served::at(&source).get("/api/backup").body;
    for backup in [today, fs::read(fixture("backup-v1.notegrade")).unwrap()] {
        let desk = Desk::new();
        let app = Served::at(&desk);
        assert_eq!(restore(&app, &backup), json!([2, 4, 1, 0, 0]));
        assert!(settled_progress(&app, id(&holdings(&app)[0]))["takes"][0]["result"].is_object());
        assert_has_released_records(&app, &desk);
        assert_eq!(first_reports(&app), released_reports());
        assert_eq!(restore(&app, &backup), json!([0, 0, 0, 0, 7]));
        assert_eq!(["files", "labels", "incoming"].map(|folder| count(&desk, folder)), [7, 7, 0]);
    }
}

#[test]
fn two_libraries_that_restore_each_others_backups_have_every_take_once() {
    let desks = [Desk::new(), Desk::new()];
    let apps = desks.each_ref().map(Served::at);
    let pieces = apps.each_ref().map(|app| app.add_minuet());
    for ((app, piece), seeds) in apps.iter().zip(&pieces).zip([[1, 2], [2, 3]]) {
        seeds
            .iter()
            .for_each(|&seed| drop(app.report(&app.send_take(piece, "a.mid", distinct_take(seed)).id())));
    }
    for (to, from) in [(0, 1), (1, 0)] {
        assert_eq!(restore(&apps[to], &apps[from].get("/api/backup").body)[1], 1);
        // Today's reports come with their summaries, so that nothing need be graded again.
        let progress = apps[to].get(&format!("/api/pieces/{}/progress", pieces[to])).json();
        let is_marked = progress["takes"].as_array().unwrap().iter().map(|take| take["result"].is_object());
        assert_eq!((is_marked.collect::<Vec<_>>(), holdings(&apps[to]).len()), (vec![true; 3], 4));
    }
}

#[test]
fn a_restore_brings_back_what_was_deleted_and_a_file_that_was_lost() {
    let desk = desk_with("history-v1-notation.zip");
    let app = Served::at(&desk);
    let (all, backup) = (holdings(&app), app.get("/api/backup").body);
    assert_eq!(app.send(&format!("DELETE /api/pieces/{}", id(&all[1])), "").status, 204);
    fs::remove_file(desk.path().join("data/files").join(id(&all[3]))).unwrap();
    let without = app.get("/api/backup").body;
    assert_eq!(restore(&app, &without), json!([0, 0, 0, 0, 5]));
    assert_eq!(restore(&app, &backup), json!([1, 1, 0, 1, 4]));
    assert_eq!((holdings(&app), notices(&app)), (all, String::new()));
}

#[test]
fn a_backup_that_is_refused_changes_nothing() {
    let backup = fs::read(fixture("backup-v1.notegrade")).unwrap();
    let changed = |at: usize, byte: u8| [&backup[..at], &[byte], &backup[at + 1..]].concat();
    let last_original = backup.windows(7).position(|name| name == b"Ben.mid").unwrap();
    let desk = Desk::new();
    let app = Served::at(&desk);
    app.add_minuet();
    let before = desk.get("data/history.sqlite");
    for (bytes, words) in [
        (backup[..backup.len() - 1].to_vec(), "this backup is damaged"),
        (changed(last_original, b'b'), "this backup is damaged"),
        (changed(46, b'7'), "newer notegrade"),
        (distinct_take(1), "not a notegrade backup"),
        (fs::read(fixture("history-v1.zip")).unwrap(), "not a notegrade backup"),
    ] {
        let error = app.send("POST /api/backup?name=old.notegrade", bytes).error(422);
        assert!(error.starts_with("old.notegrade: ") && error.contains(words), "{error}");
        assert!(desk.get("data/history.sqlite") == before);
        assert_eq!(["files", "labels", "incoming"].map(|folder| count(&desk, folder)), [1, 1, 0]);
    }
}

#[test]
fn a_renamed_take_is_downloaded_under_its_new_name() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let take =
        format!("/api/takes/{}", app.send_take(&app.add_minuet(), "Take.1.mid", distinct_take(1)).id());
    let saved_as = || app.get(&format!("{take}/file")).header("content-disposition").unwrap().to_owned();
    assert!(saved_as().ends_with("''Take.1.mid"));
    for (name, file_name) in
        [("Best", "''Best.mid"), ("../3/4 time", "''..-3-4%20time.mid"), ("b.MID", "''b.MID")]
    {
        app.send(&format!("PATCH {take}"), json!({ "name": name }).to_string()).json();
        assert!(saved_as().ends_with(file_name), "{}", saved_as());
    }
}
