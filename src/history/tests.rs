use std::fs;
use std::path::Path;

use rusqlite::Connection;

use super::error::HistoryError;
use super::store::{DATABASE, History, Upload};
use crate::app::{GradedTake, Id, Kind, Task};

fn graded(report: &str) -> GradedTake {
    GradedTake { report: report.to_owned(), summary: report.to_owned() }
}

fn upload(history: &History, content: &str) -> Upload {
    let file = history.incoming().unwrap();
    fs::write(file.path(), content).unwrap();
    Upload { file, name: content.to_owned(), file_name: "a.mid".to_owned(), time: 0 }
}

fn add_take(history: &History, piece: &Id, content: &str, key: Option<&str>) -> Result<Id, HistoryError> {
    history.add_work(Kind::Take, &upload(history, content), (piece, &Task::default()), key)
}

fn with_piece() -> (tempfile::TempDir, History, Id) {
    let folder = tempfile::tempdir().unwrap();
    let history = History::open(folder.path()).unwrap();
    let piece = history.add_piece(&upload(&history, "piece")).unwrap();
    (folder, history, piece)
}

fn count(root: &Path, folder: &str) -> usize {
    fs::read_dir(root.join(folder)).unwrap().count()
}

fn run(history: &History, sql: &str) {
    history.database.write(|connection| Ok(connection.execute_batch(sql)?)).unwrap();
}

#[test]
fn a_take_that_is_sent_twice_under_one_key_is_kept_once() {
    let (folder, history, piece) = with_piece();
    let first = add_take(&history, &piece, "take", Some("key"));
    assert_eq!(add_take(&history, &piece, "take", Some("key")), first);
    assert_ne!(add_take(&history, &piece, "take", None), add_take(&history, &piece, "take", None));
    assert_eq!((count(folder.path(), "files"), count(folder.path(), "incoming")), (4, 0));
}

#[test]
fn deleting_a_piece_removes_its_takes_their_results_and_their_files() {
    let (folder, history, piece) = with_piece();
    let take = add_take(&history, &piece, "take", None).unwrap();
    history.keep_result(&take, Ok(&graded("report"))).unwrap();
    history.delete(Kind::Piece, &piece).unwrap();
    assert_eq!(history.report(&take), Err(HistoryError::Missing(Kind::Take)));
    assert_eq!(add_take(&history, &piece, "late", None), Err(HistoryError::Missing(Kind::Piece)));
    assert_eq!(count(folder.path(), "files"), 0);
}

#[test]
fn a_deletion_that_was_cut_short_is_finished_at_the_next_start() {
    let (folder, history, piece) = with_piece();
    add_take(&history, &piece, "take", None).unwrap();
    run(&history, "DELETE FROM takes");
    drop(history);
    History::open(folder.path()).unwrap();
    assert_eq!(count(folder.path(), "files"), 1);
}

#[test]
fn the_original_files_outlive_a_lost_database() {
    let (folder, history, _) = with_piece();
    drop(history);
    fs::remove_file(folder.path().join(DATABASE)).unwrap();
    assert_eq!(History::open(folder.path()).unwrap().pieces(), Ok(Vec::new()));
    assert_eq!(count(folder.path(), "files"), 1);
}

#[test]
fn a_full_database_refuses_a_take_and_is_whole_afterwards() {
    let (folder, history, piece) = with_piece();
    let kept = add_take(&history, &piece, "kept", None).unwrap();
    run(&history, "PRAGMA max_page_count = 1");
    let long = "long ".repeat(10_000);
    assert_eq!(add_take(&history, &piece, &long, None), Err(HistoryError::Full));
    assert_eq!(history.keep_result(&kept, Ok(&graded(&long))), Err(HistoryError::Full));

    assert_eq!(history.report(&kept), Ok(None));
    assert_eq!((history.works(Kind::Take, &piece).unwrap().len(), count(folder.path(), "files")), (1, 2));
    let check = Connection::open(folder.path().join(DATABASE)).unwrap();
    assert_eq!(check.query_row("PRAGMA integrity_check", [], |row| row.get(0)), Ok("ok".to_owned()));
    assert_eq!(history.delete(Kind::Take, &kept), Ok(()));
}

#[test]
fn a_server_stops_using_a_history_that_a_newer_one_has_taken_over() {
    let (folder, history, piece) = with_piece();
    Connection::open(folder.path().join(DATABASE)).unwrap().execute_batch("PRAGMA user_version = 9").unwrap();
    assert_eq!(history.delete(Kind::Piece, &piece), Err(HistoryError::Newer(9)));
    assert!(history.file(&piece).exists());
}

#[test]
fn another_programs_database_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(DATABASE);
    Connection::open(&path).unwrap().execute_batch("CREATE TABLE visits (url)").unwrap();
    for content in [fs::read(&path).unwrap(), b"plain text".repeat(100)] {
        fs::write(&path, &content).unwrap();
        assert_eq!(History::open(folder.path()).err(), Some(HistoryError::Foreign));
        assert_eq!((fs::read(&path).unwrap(), count(folder.path(), "")), (content, 1));
    }
}

#[test]
fn only_another_version_tries_a_failed_take_again_and_a_report_is_never_replaced() {
    let (_folder, history, piece) = with_piece();
    let take = add_take(&history, &piece, "take", None).unwrap();
    history.keep_result(&take, Err("silence")).unwrap();
    assert_eq!(history.report(&take), Ok(Some(Err("silence".to_owned()))));
    run(&history, "UPDATE results SET graded_by = '0.1'");
    assert_eq!(history.report(&take), Ok(None));
    for report in ["first", "second"] {
        history.keep_result(&take, Ok(&graded(report))).unwrap();
    }
    assert_eq!(history.report(&take), Ok(Some(Ok("first".to_owned()))));
}
