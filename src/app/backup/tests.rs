use std::collections::HashMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use serde_json::{Value, json};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::merge::{Held, Restored};
use super::read::Backup;
use super::write::{BackupWriter, SLICE_BYTES};
use crate::app::id::Id;
use crate::app::records::{Kind, Record, StoredFile};
use crate::app::take::{FirstReport, GRADER};
use crate::base::{Error, ErrorKind};

const REPORT: &str = include_str!("../../../tests/fixtures/report-v1.json");

fn id(number: u64) -> Id {
    Id::new(number.to_be_bytes())
}

/// The least that a back end can be.
#[derive(Debug, Clone, Default, PartialEq)]
struct Library {
    records: Vec<Record>,
    files: HashMap<Id, Vec<u8>>,
    reports: HashMap<Id, FirstReport>,
}

impl Library {
    fn add(&mut self, kind: Kind, number: u64, piece: Option<u64>, content: &str) -> &mut Record {
        let stored =
            StoredFile { id: id(number), name: content.to_owned(), file_name: "a.mid".to_owned(), time: 5 };
        self.files.insert(id(number), content.into());
        self.records.push_mut(Record::new(kind, stored, piece.map(id)))
    }

    fn graded(&mut self, take: u64, by: &str) {
        self.reports.insert(id(take), FirstReport { graded_by: by.to_owned(), report: REPORT.to_owned() });
    }

    /// A piece, a take with a task, a key and a report, and a class. Their ids start at `first`.
    fn small(first: u64) -> Self {
        let mut library = Self::default();
        library.add(Kind::Piece, first, None, "Zoë's piece");
        let take = library.add(Kind::Take, first + 1, Some(first), "take");
        (take.key, take.task.bars) = (Some("monday".to_owned()), vec![[1, 8]]);
        library.graded(first + 1, "1.1.0");
        library.add(Kind::Class, first + 2, Some(first), "class");
        library
    }

    fn backup(&self) -> Vec<u8> {
        let mut writer = BackupWriter::new(Vec::new()).unwrap();
        for record in &self.records {
            let file = self.files.get(&record.stored.id).cloned().unwrap_or_default();
            writer.add(record, Cursor::new(file), self.reports.get(&record.stored.id)).unwrap();
        }
        writer.finish().unwrap()
    }

    /// The counts of pieces, takes and classes that were added, and of records mended and left.
    fn restore(&mut self, bytes: &[u8]) -> Result<[u32; 5], Error> {
        let held = |record: &Record| Held {
            record: record.clone(),
            first_graded_by: self.reports.get(&record.stored.id).map(|first| first.graded_by.clone()),
        };
        let held: Vec<Held> = self.records.iter().map(held).collect();
        let mut backup = Backup::open("old.notegrade", Cursor::new(bytes), |_| {})?;
        let merge = backup.merge(&held, |id| self.files.get(id).cloned().map(Cursor::new))?;
        for change in merge.changes {
            let id = change.record.stored.id.clone();
            match self.records.iter_mut().find(|record| record.stored.id == id) {
                Some(record) => *record = change.record,
                None => self.records.push(change.record),
            }
            if let Some(file) = change.file {
                self.files.insert(id.clone(), bytes[file.start as usize..file.end as usize].to_vec());
            }
            if let Some(entry) = change.report {
                self.reports.insert(id, backup.first_report(&entry)?);
            }
        }
        let Restored { pieces, takes, classes, mended, already_there } = merge.restored;
        Ok([pieces, takes, classes, mended, already_there])
    }
}

/// A small library's backup, written again with its entries changed. Its checksums are right.
fn rewritten(change: impl FnOnce(&mut Vec<(String, Vec<u8>, CompressionMethod)>)) -> Vec<u8> {
    let mut zip = ZipArchive::new(Cursor::new(Library::small(1).backup())).unwrap();
    let entry = |index| {
        let (mut entry, mut content) = (zip.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        (entry.name().unwrap().into_owned(), content, entry.compression())
    };
    let mut entries = (0..6).map(entry).collect();
    change(&mut entries);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content, method) in entries {
        zip.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(&content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn with_field(record: usize, field: &str, value: Value) -> Vec<u8> {
    rewritten(|entries| {
        let mut manifest: Value = serde_json::from_slice(&entries[5].1).unwrap();
        manifest["records"][record][field] = value;
        entries[5].1 = manifest.to_string().into();
    })
}

#[track_caller]
fn refusal(bytes: &[u8]) -> Error {
    let error = Library::default().restore(bytes).unwrap_err();
    assert_eq!(error.file(), Some("old.notegrade"));
    error
}

#[test]
fn a_backup_restores_the_whole_library_and_a_second_restore_adds_nothing() {
    let mut library = Library::small(1);
    for twin in [7, 8] {
        library.add(Kind::Take, twin, Some(1), "added twice");
    }
    let (backup, mut restored) = (library.backup(), Library::default());
    assert_eq!(restored.restore(&backup), Ok([1, 3, 1, 0, 0]));
    assert_eq!(restored, library);
    assert_eq!(restored.restore(&backup), Ok([0, 0, 0, 0, 5]));
    assert_eq!(Library::default().restore(&Library::default().backup()), Ok([0; 5]));
}

#[test]
fn a_take_may_be_written_before_its_piece_but_not_without_it() {
    let mut library = Library::small(1);
    library.records.reverse();
    let mut restored = Library::default();
    assert_eq!(restored.restore(&library.backup()), Ok([1, 1, 1, 0, 0]));
    assert_eq!((restored.records[0].kind, &restored.records[2].piece), (Kind::Piece, &Some(id(1))));

    let mut writer = BackupWriter::new(Vec::new()).unwrap();
    writer.add(&library.records[1], io::empty(), None).unwrap();
    assert!(writer.finish().is_err());
}

#[test]
fn the_same_files_added_on_two_devices_are_not_doubled_even_after_a_renaming() {
    let (mut phone, mut laptop) = (Library::small(1), Library::small(11));
    phone.records[1].stored.time = 99;
    phone.add(Kind::Take, 4, Some(1), "only on the phone");
    assert_eq!(laptop.restore(&phone.backup()), Ok([0, 1, 0, 0, 3]));
    assert_eq!(laptop.records[3].piece, Some(id(11)));

    laptop.records[0].stored.name = "renamed".to_owned();
    assert_eq!(laptop.restore(&phone.backup()), Ok([0, 0, 0, 0, 4]));
    assert_eq!(phone.restore(&laptop.backup()), Ok([0, 0, 0, 0, 4]));
}

#[test]
fn what_is_only_alike_is_kept_apart() {
    let backup = Library::small(1).backup();
    let restore_after = |change: fn(&mut Library)| {
        let mut library = Library::small(11);
        change(&mut library);
        (library.restore(&backup).unwrap(), library.records.pop().unwrap())
    };
    assert_eq!(restore_after(|own| own.records[0].stored.name = "Ben's piece".to_owned()).0, [1, 1, 1, 0, 0]);
    assert_eq!(restore_after(|own| own.records[1].task.bars.clear()).0, [0, 1, 0, 0, 2]);
    let (counts, added) = restore_after(|own| drop(own.files.insert(id(12), "cake".into())));
    assert_eq!((counts, added.key), ([0, 1, 0, 0, 2], None));
}

#[test]
fn the_librarys_names_stand_and_what_it_has_lost_comes_back() {
    let (whole, mut library) = (Library::small(1), Library::small(1));
    library.records[0].stored.name = "renamed since".to_owned();
    library.files.remove(&id(1));
    library.graded(2, GRADER);
    let guess = &mut library.records[2];
    (guess.stored.name, guess.is_guessed) = ("Unnamed class".to_owned(), true);

    assert_eq!(library.restore(&whole.backup()), Ok([0, 0, 0, 3, 0]));
    assert_eq!(library.records[0].stored.name, "renamed since");
    assert_eq!((&library.records[1..], &library.files), (&whole.records[1..], &whole.files));
    assert_eq!(library.reports, whole.reports);

    library.graded(2, "1.0.0");
    assert_eq!(library.restore(&whole.backup()), Ok([0, 0, 0, 0, 3]));
}

#[test]
fn a_take_that_was_guessed_to_be_a_piece_comes_back_once_under_another_id() {
    let (backup, mut library) = (Library::small(1).backup(), Library::default());
    library.add(Kind::Piece, 2, None, "take").is_guessed = true;
    assert_eq!(library.restore(&backup), Ok([1, 1, 1, 0, 0]));
    assert_eq!((&library.records[2].stored.id, library.reports.contains_key(&id(4))), (&id(4), true));
    assert_eq!(library.restore(&backup), Ok([0, 0, 0, 0, 3]));
}

#[test]
fn a_lost_original_or_a_damaged_report_does_not_spoil_a_backup() {
    let mut library = Library::small(1);
    library.files.remove(&id(2));
    library.reports.get_mut(&id(2)).unwrap().report.truncate(100);
    assert_eq!(Library::default().restore(&library.backup()), Ok([1, 1, 1, 0, 0]));
    assert_eq!(Library::small(1).restore(&library.backup()), Ok([0, 0, 0, 0, 3]));
}

#[test]
fn a_backup_cut_short_anywhere_is_refused_even_where_it_holds_another() {
    let mut library = Library::small(1);
    library.reports.clear();
    library.files.insert(id(3), library.backup());
    let backup = library.backup();
    for length in 60..backup.len() {
        assert!(refusal(&backup[..length]).cause().starts_with("this backup is damaged"), "{length}");
    }
}

#[test]
fn no_changed_byte_changes_what_is_restored() {
    let mut library = Library::small(1);
    let (mut refused, mut report) = (0, serde_json::from_str::<Value>(REPORT).unwrap());
    (report["notes"], report["bars"]) = (json!([]), json!([]));
    library.reports.get_mut(&id(2)).unwrap().report = report.to_string();
    let backup = library.backup();
    for at in 0..backup.len() {
        let (mut bytes, mut restored) = (backup.clone(), Library::default());
        bytes[at] ^= 1 << (at % 8);
        match restored.restore(&bytes) {
            Ok(_) => assert_eq!(restored, library, "{at}"),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > backup.len() / 2);
}

#[test]
fn what_no_release_would_write_is_refused() {
    use CompressionMethod::Deflated;
    assert!(Library::default().restore(&rewritten(|_| {})).is_ok());
    for (bytes, fault) in [
        (with_field(1, "id", json!("../../../../etc/")), "list of records"),
        (with_field(1, "kind", json!("script")), "list of records"),
        (with_field(1, "task", json!({"bars": "all"})), "list of records"),
        (with_field(1, "id", json!(id(1))), "one id"),
        (with_field(1, "piece", json!(id(3))), "piece that is not there"),
        (with_field(1, "piece", Value::Null), "piece that is not there"),
        (with_field(0, "piece", json!(id(1))), "piece that is not there"),
        (with_field(1, "time", json!(i64::MAX)), "impossible time"),
        (with_field(2, "graded_by", json!("1.1.0")), "of no take"),
        (with_field(2, "id", json!(id(9))), "is missing"),
        (rewritten(|entries| entries.push(("../x".into(), vec![], Deflated))), "not those that it lists"),
        (rewritten(|entries| entries[2].2 = Deflated), "packed again"),
        (rewritten(|entries| entries[3].1 = b"<script>".into()), "is no report"),
        (rewritten(|entries| entries[5].1 = vec![b' '; (64 << 20) + 1]), "is too large"),
    ] {
        let error = refusal(&bytes);
        assert!(error.kind() == ErrorKind::Malformed && error.cause().contains(fault), "{error}");
    }
}

#[test]
fn a_newer_backup_and_another_kind_of_file_are_each_called_what_they_are() {
    let newer = refusal(&rewritten(|entries| entries[0].1 = b"2\n".into()));
    assert!(newer.cause().contains("newer notegrade (format 2)"), "{newer}");
    for other in [vec![], b"MThd".repeat(50), rewritten(|entries| drop(entries.remove(0)))] {
        assert_eq!(refusal(&other).cause(), "this is not a notegrade backup");
    }
}

#[test]
fn names_from_a_backup_are_made_as_safe_as_those_that_are_sent() {
    let mut library = Library::default();
    library.restore(&with_field(0, "name", json!("a\u{1b}[31m\n".repeat(99)))).unwrap();
    let name = &library.records[0].stored.name;
    assert!(name.starts_with("a�[31m a") && name.chars().count() <= 120, "{name}");
    let mut library = Library::default();
    library.restore(&with_field(0, "file_name", json!("../..\\b.mid"))).unwrap();
    assert_eq!(library.records[0].stored.file_name, "b.mid");
}

/// Fails the test if it is asked for more than a slice.
struct Sliced<T>(T);

impl<T: Read> Read for Sliced<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        assert!(buffer.len() <= SLICE_BYTES);
        self.0.read(buffer)
    }
}

impl<T: Seek> Seek for Sliced<T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_film_is_read_by_slices_and_its_progress_is_told() {
    let (film, mut library) = (vec![7; 5 * SLICE_BYTES], Library::small(1));
    let mut writer = BackupWriter::new(Vec::new()).unwrap();
    writer.add(&library.records[0], Sliced(Cursor::new(&film)), None).unwrap();
    let mut shares = Vec::new();
    let backup = Backup::open("", Sliced(Cursor::new(writer.finish().unwrap())), |share| shares.push(share));
    assert!(shares.len() > 5 && shares.is_sorted() && shares.ends_with(&[1.0]), "{shares:?}");

    library.records[0].stored.id = id(11);
    let held = [Held { record: library.records.remove(0), first_graded_by: None }];
    let merge = backup.unwrap().merge(&held, |_| Some(Sliced(Cursor::new(&film)))).unwrap();
    assert_eq!(merge.restored.already_there, 1);
}
