//! The app with no server: bytes in and data out.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use notegrade::app::{ClassZip, Id, Piece, Scratch, StoredFile, StoredReport, Task, Work, is_about_the_file};
use notegrade::{ErrorKind, Performance};
use serde_json::{Value, json};

use crate::support::{Desk, zip};

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("samples/{name}")).unwrap()
}

fn piece(name: &str) -> Piece {
    Piece::read(name, Cursor::new(sample(name))).unwrap()
}

fn in_memory() -> io::Result<Box<dyn Scratch>> {
    Ok(Box::new(Cursor::new(Vec::new())))
}

fn part(name: &str) -> Task {
    Task { parts: vec![name.to_owned()], ..Task::default() }
}

#[test]
fn a_take_from_bytes_gets_the_report_of_the_program_and_a_page() {
    let desk = Desk::new();
    for name in ["minuet.musicxml", "minuet-take.mid"] {
        desk.put(name, sample(name));
    }
    let take = Performance::from_reader("minuet-take.mid", Cursor::new(sample("minuet-take.mid"))).unwrap();
    let graded = piece("minuet.musicxml").grade(&take, &part("right")).unwrap();
    assert_eq!(
        graded.report,
        desk.run("grade minuet.musicxml minuet-take.mid --part right --format json").out
    );
    let page =
        StoredReport::read(&graded.report).unwrap().page("My piece", "My take", || unreachable!()).unwrap();
    assert!(page.contains("My piece") && page.contains("My take"));
}

#[test]
fn a_class_from_bytes_gets_the_files_of_batch_on_the_callers_thread() {
    let (take, violin) = (sample("minuet-take.mid"), sample("minuet-violin.m4a"));
    let class = zip(&[("Zoë.mid", &take), ("Ben.mid", &take), ("Cy.mid", b"broken"), ("Di.m4a", &violin)]);
    let desk = Desk::new();
    desk.put("7b.zip", &class);
    desk.put("minuet.musicxml", sample("minuet.musicxml"));
    desk.run("batch minuet.musicxml 7b.zip --out results");

    let (files, caller) = (Mutex::new(BTreeMap::new()), std::thread::current().id());
    let store = |name: &str, content: &[u8]| {
        assert_eq!(std::thread::current().id(), caller);
        files.lock().unwrap().insert(name.to_owned(), content.to_vec());
        Ok(())
    };
    let class = ClassZip::open("7b.zip", Cursor::new(class), in_memory).unwrap();
    let piece = piece("minuet.musicxml");
    let pages = piece.grade_class(&class, &Task::default(), store, |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(pages, ["reports/Ben-report.html", "reports/Di-report.html", "reports/Zoë-report.html"]);
    let files = files.into_inner().unwrap();
    assert_eq!(files.len(), 3 + pages.len());
    for (name, content) in files {
        assert!(content == desk.get(&format!("results/{name}")), "{name}");
    }

    let full = |_: &str, _: &[u8]| Err(io::ErrorKind::StorageFull.into());
    let error = piece.grade_class(&class, &Task::default(), full, |_| ControlFlow::Continue(())).unwrap_err();
    assert!(!is_about_the_file(&error));
}

/// A recording, and then a gigabyte that a player passes over, as it does a film's picture.
struct Film {
    start: Vec<u8>,
    position: u64,
    bytes_read: Arc<AtomicUsize>,
}

const PICTURE_BYTES: u32 = 1 << 30;

impl Film {
    fn len(&self) -> u64 {
        self.start.len() as u64 + u64::from(PICTURE_BYTES) - 8
    }
}

impl Read for Film {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = buffer.len().min(self.len().saturating_sub(self.position) as usize);
        for (byte, at) in buffer[..count].iter_mut().zip(self.position as usize..) {
            *byte = self.start.get(at).copied().unwrap_or(0);
        }
        self.position += count as u64;
        self.bytes_read.fetch_add(count, Ordering::Relaxed);
        Ok(count)
    }
}

impl Seek for Film {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.len().saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}

#[test]
fn a_film_from_any_reader_is_read_by_slices_and_graded_as_its_sound_is() {
    let (sound, bytes_read) = (sample("minuet-violin.m4a"), Arc::new(AtomicUsize::new(0)));
    let start = [&sound[..], &PICTURE_BYTES.to_be_bytes(), b"mdat"].concat();
    let film = Film { start, position: 5, bytes_read: Arc::clone(&bytes_read) };
    let takes = [Performance::from_reader("take", film), Performance::from_bytes("take", &sound)];
    let piece = piece("minuet.musicxml");
    let [sliced, whole] = takes.map(|take| {
        let take = take.unwrap();
        let report = StoredReport::read(&piece.grade(&take, &Task::default()).unwrap().report).unwrap();
        report.page("piece", "take", || Some(take)).unwrap()
    });
    assert!(sliced == whole);
    assert!(bytes_read.load(Ordering::Relaxed) < 4 * sound.len() + (1 << 20));
}

struct Unplugged;

impl Read for Unplugged {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::NotConnected.into())
    }
}

impl Seek for Unplugged {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Ok(0)
    }
}

#[test]
fn a_bad_file_is_a_lasting_failure_and_a_failing_reader_is_not() {
    let bad = Performance::from_reader("a.mid", Cursor::new(b"plain words")).unwrap_err();
    assert!(is_about_the_file(&bad) && bad.file() == Some("a.mid"));
    let lost = Performance::from_reader("a.mid", Unplugged).unwrap_err();
    assert!(!is_about_the_file(&lost) && (lost.kind(), lost.file()) == (ErrorKind::Io, Some("a.mid")));
}

/// What progress says of the hands of each take.
fn hands(piece: &Piece, takes: &[(Task, Vec<u8>)]) -> Vec<Value> {
    let takes = takes.iter().map(|(task, file)| {
        let graded = piece.grade(&Performance::from_bytes("", file).unwrap(), task).unwrap();
        let stored =
            StoredFile { id: Id::new([1; 8]), name: String::new(), file_name: String::new(), time: 0 };
        (Work { stored, piece: Id::new([0; 8]), task: task.clone() }, Some(Ok(graded.summary)))
    });
    let progress = serde_json::to_value(piece.progress(takes.collect())).unwrap();
    progress["takes"].as_array().unwrap().iter().map(|take| take["result"]["hands"].clone()).collect()
}

#[test]
fn progress_knows_a_hand_whatever_its_track_is_called() {
    let right = crate::midi::take(&crate::tune::perform(&[crate::pieces::RIGHT], 100.0, 1));
    let mut file = sample("minuet.mid");
    for (old, new) in [(&b"Right hand"[..], &b"Rechte Hd."[..]), (b"Left hand", b"Linke Hd.")] {
        let at = file.windows(old.len()).position(|name| name == old).unwrap();
        file[at..at + old.len()].copy_from_slice(new);
    }
    let renamed = Piece::read("menuett.mid", Cursor::new(file)).unwrap();
    let takes = [(part("right"), right.clone()), (Task::default(), right)];
    for piece in [renamed, piece("minuet.musicxml")] {
        assert_eq!(hands(&piece, &takes), [json!("right hand"), json!("right hand")]);
    }
}

/// What holds a reader can still cross threads and panics.
const _: () = {
    const fn crosses<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    crosses::<Performance>();
    crosses::<notegrade::batch::Submissions>();
};
