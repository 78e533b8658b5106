use std::fs;
use std::path::Path;

use rusqlite::Connection;

use super::add::Upload;
use super::delete::with_reserve;
use super::error::HistoryError;
use super::open::DATABASE;
use super::rebuild::Repair;
use super::records;
use super::store::History;
use crate::app::backup::BackupWriter;
use crate::app::{GradedTake, Id, Kind, Task};

fn graded(report: &str) -> GradedTake {
    GradedTake { report: report.to_owned(), summary: report.to_owned(), is_of_recording: false }
}

/// Text that packs to no less than half its length.
fn noise(length: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    (0..length).map(|_| random.alphanumeric()).collect()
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
    let (history, _) = History::open(folder.path()).unwrap();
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
    assert_eq!(History::open(folder.path()).unwrap().0.pieces().unwrap()[0].stored.name, "piece");
    assert_eq!(count(folder.path(), "files"), 1);
}

#[test]
fn a_full_database_refuses_a_take_and_is_whole_afterwards() {
    let (folder, history, piece) = with_piece();
    let kept = add_take(&history, &piece, "kept", None).unwrap();
    run(&history, "PRAGMA max_page_count = 1");
    let long = noise(50_000);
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
fn only_another_grader_tries_a_take_again_and_the_first_report_is_never_replaced() {
    let (_folder, history, piece) = with_piece();
    let take = add_take(&history, &piece, "take", None).unwrap();
    let update =
        || run(&history, "UPDATE summaries SET graded_by = '0.1'; UPDATE reports SET graded_by = '0.1'");
    let kept = || (history.summaries(&piece).unwrap().remove(0).1, history.report(&take).unwrap());
    let ok = |text: &str| Some(Ok(text.to_owned()));

    history.keep_result(&take, Err("silence")).unwrap();
    assert_eq!((kept().1, history.ungraded()), (Some(Err("silence".to_owned())), Ok(Vec::new())));
    update();
    assert_eq!((kept(), history.ungraded().unwrap().len()), ((None, None), 1));
    history.keep_result(&take, Ok(&graded("first"))).unwrap();
    assert_eq!(kept(), (ok("first"), ok("first")));
    update();
    assert_eq!(kept(), (None, None));
    history.keep_result(&take, Ok(&graded("quick"))).unwrap();
    assert_eq!(kept(), (ok("quick"), None));
    for slow in ["slow", "slower"] {
        update();
        history.keep_result(&take, Ok(&GradedTake { is_of_recording: true, ..graded(slow) })).unwrap();
        assert_eq!(kept(), (ok(slow), ok(slow)));
    }
    assert_eq!(history.first_report(&take).unwrap().unwrap().report, "first");
}

#[test]
fn a_result_that_is_damaged_counts_as_none_and_is_replaced() {
    let (_folder, history, piece) = with_piece();
    let take = add_take(&history, &piece, "take", None).unwrap();
    for table in ["summaries", "reports"] {
        history.keep_result(&take, Ok(&graded("report"))).unwrap();
        assert_eq!(history.report(&take), Ok(Some(Ok("report".to_owned()))));
        run(&history, &format!("UPDATE {table} SET packed = x'00'"));
        assert_eq!(history.report(&take), Ok(None));
    }
}

#[test]
fn a_notation_is_stored_once_and_goes_with_its_last_report() {
    let (_folder, history, piece) = with_piece();
    let takes = ["a", "b"].map(|name| add_take(&history, &piece, name, None).unwrap());
    takes.iter().for_each(|take| history.keep_result(take, Ok(&graded(r#"{"notation": "abc"}"#))).unwrap());
    let notations = || {
        history
            .database
            .read(|db| records::rows(db, "SELECT 1 FROM notations", [], |_| Ok(())))
            .unwrap()
            .len()
    };
    for take in &takes {
        assert_eq!(
            (notations(), history.report(take)),
            (1, Ok(Some(Ok(r#"{"notation": "abc"}"#.to_owned()))))
        );
        history.delete(Kind::Take, take).unwrap();
    }
    assert_eq!(notations(), 0);
}

#[test]
fn a_kill_on_either_side_of_the_commit_leaves_a_whole_take_or_nothing_even_beside_another_server() {
    let (folder, history, piece) = with_piece();
    let kept = add_take(&history, &piece, "committed", None).unwrap();
    fs::remove_file(folder.path().join(format!("labels/{}.json", kept.as_str()))).unwrap();
    fs::write(folder.path().join(format!("incoming/{}.unfinished", kept.as_str())), "").unwrap();
    let cut_short = upload(&history, "not committed");
    history.folder.put_file(cut_short.file.id(), &cut_short.file).unwrap();
    let unknown = Id::new([1; 8]);
    fs::write(history.file(&unknown), "of no known origin").unwrap();

    let (_, Repair { loss, strays }) = History::open(folder.path()).unwrap();
    assert_eq!((loss, strays.iter().map(|stray| &stray.id).collect()), (None, vec![&unknown]));
    assert_eq!(
        [&kept, cut_short.file.id(), &unknown].map(|id| history.file(id).exists()),
        [true, false, true]
    );
    assert_eq!((count(folder.path(), "labels"), count(folder.path(), "incoming")), (2, 0));
}

#[test]
fn no_file_counts_as_unfinished_once_the_database_is_lost() {
    let (folder, history, _) = with_piece();
    let take = upload(&history, "perhaps acknowledged");
    history.folder.put_file(take.file.id(), &take.file).unwrap();
    drop(history);
    fs::remove_file(folder.path().join(DATABASE)).unwrap();
    assert_eq!(History::open(folder.path()).unwrap().1.strays.len(), 1);
    assert_eq!(count(folder.path(), "files"), 2);
}

#[test]
fn a_take_whose_piece_has_lost_its_label_gets_that_piece_back_unnamed() {
    let (folder, history, piece) = with_piece();
    add_take(&history, &piece, "take", None).unwrap();
    drop(history);
    fs::write(folder.path().join(format!("labels/{}.json", piece.as_str())), "{").unwrap();
    fs::remove_file(folder.path().join(DATABASE)).unwrap();
    let (history, repair) = History::open(folder.path()).unwrap();
    let listed = history.pieces().unwrap().remove(0);
    assert_eq!((listed.stored.name.as_str(), listed.takes, repair.strays), ("Unnamed piece", 1, Vec::new()));
}

/// That is all that SQLite says of a full quota.
#[test]
fn a_write_that_fails_for_no_stated_reason_is_tried_again_in_the_reserve() {
    let (folder, history, _) = with_piece();
    let over_quota = rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_IOERR_WRITE);
    let write = || match folder.path().join("reserve").exists() {
        true => Err(rusqlite::Error::SqliteFailure(over_quota, None).into()),
        false => Ok(()),
    };
    assert!(write().is_err());
    assert_eq!(with_reserve(&history.folder, write), Ok(()));
}

#[test]
fn the_reserve_grows_to_hold_the_erasing_of_the_largest_report() {
    let (folder, history, piece) = with_piece();
    let take = add_take(&history, &piece, "take", None).unwrap();
    history.keep_result(&take, Ok(&graded(&noise(600_000)))).unwrap();
    let reserve = || folder.path().join("reserve").metadata().unwrap().len();
    assert!(reserve() > 1_200_000);
    history.folder.spend_reserve().unwrap();
    History::open(folder.path()).unwrap();
    assert!(reserve() > 1_200_000);
}

#[test]
fn a_piece_too_large_to_delete_at_once_goes_a_take_at_a_time() {
    let (folder, history, piece) = with_piece();
    ["a", "b"].iter().for_each(|name| drop(add_take(&history, &piece, name, None).unwrap()));
    run(
        &history,
        "CREATE TRIGGER no_room BEFORE DELETE ON pieces WHEN EXISTS (SELECT 1 FROM takes)
         BEGIN SELECT raise(ABORT, 'disk I/O error'); END",
    );
    assert_eq!(history.delete(Kind::Piece, &piece), Ok(()));
    assert_eq!((count(folder.path(), "files"), folder.path().join("reserve").exists()), (0, true));
}

#[test]
fn a_restore_that_runs_out_of_room_adds_nothing() {
    let (_source, other, piece) = with_piece();
    add_take(&other, &piece, "take", Some(&noise(50_000))).unwrap();
    let (folder, history, _) = with_piece();
    let backup = folder.path().join("backup");
    other.back_up(fs::File::create(&backup).unwrap()).unwrap();
    run(&history, "UPDATE pieces SET name = 'another'; PRAGMA max_page_count = 1");
    assert_eq!(history.restore(&backup, ""), Err(HistoryError::Full));
    assert_eq!(history.records().unwrap().len(), 1);
    assert_eq!(["files", "labels", "incoming"].map(|name| count(folder.path(), name)), [1, 1, 0]);
}

#[test]
fn a_restore_never_replaces_a_file_and_calls_off_its_removal() {
    let (folder, history, piece) = with_piece();
    let (backup, record) = (folder.path().join("backup"), history.records().unwrap().remove(0));
    let mut writer = BackupWriter::new(fs::File::create(&backup).unwrap()).unwrap();
    writer.add(&record, std::io::Cursor::new("other bytes"), None).unwrap();
    writer.finish().unwrap();
    run(&history, "DELETE FROM pieces");
    assert_eq!(history.restore(&backup, "").unwrap().pieces, 1);
    History::open(folder.path()).unwrap();
    assert_eq!(fs::read(history.file(&piece)).unwrap(), b"piece");
}

#[test]
fn a_migration_that_was_cut_short_goes_on_at_the_next_start() {
    let folder = tempfile::tempdir().unwrap();
    let version_1 = Connection::open(folder.path().join(DATABASE)).unwrap();
    let (piece, take) = ("printf('%016x', 0)", "printf('%016x', number)");
    let rows = format!(
        "PRAGMA application_id = 0x4e475244; PRAGMA user_version = 1;
         INSERT INTO pieces VALUES ({piece}, 'a', 'a', 0);
         WITH RECURSIVE numbers (number) AS (SELECT 1 UNION ALL SELECT number + 1 FROM numbers WHERE number < 100)
         INSERT INTO takes SELECT {take}, 'a', 'a', number, {piece}, '{{}}', NULL FROM numbers;
         INSERT INTO results SELECT id, '1.1.0', NULL, '', 'report ' || time FROM takes;
         CREATE TRIGGER kill BEFORE DELETE ON results WHEN old.report = 'report 90' BEGIN SELECT raise(ABORT, ''); END"
    );
    version_1.execute_batch(&[include_str!("schema.sql"), &rows].concat()).unwrap();
    assert!(History::open(folder.path()).is_err());
    assert_eq!(version_1.query_row("SELECT count(*) FROM results", [], |row| row.get(0)), Ok(36));
    version_1.execute_batch("DROP TRIGGER kill").unwrap();

    let (history, _) = History::open(folder.path()).unwrap();
    for number in 1..=100_u64 {
        let first = history.first_report(&Id::new(number.to_be_bytes())).unwrap().unwrap();
        assert_eq!((first.graded_by.as_str(), first.report), ("1.1.0", format!("report {number}")));
    }
}
