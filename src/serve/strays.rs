//! Working out what an original is, where both its row and its label are lost.
//!
//! Notation is a piece, and so is MIDI that was written and not played. Playing is a take or a class of
//! the piece that it fits. MIDI that fits none is a piece after all, and anything else goes to the piece
//! that was added last before it.

use std::io::Read;
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::app::{Id, Kind, Piece, Record, Task, catching_panics};
use crate::base::Error;
use crate::batch::{Batch, Progress, Submissions};
use crate::history::{History, Stray};
use crate::music::Reference;
use crate::read::{HEAD_BYTES, is_midi, is_recording, is_zip};
use crate::rules::Options;

/// The originals that had no record when the history was opened.
pub(super) struct Strays(Mutex<Sorting>);

#[derive(Clone)]
pub(super) struct Sorting {
    pub total: usize,
    pub waiting: Vec<Stray>,
    /// Those that nothing could be made of.
    pub left: Vec<Id>,
}

/// The library's pieces, each named by its id.
struct Pieces {
    references: Vec<Reference>,
    times: Vec<i64>,
}

fn head(history: &History, id: &Id) -> Vec<u8> {
    let mut head = Vec::new();
    let _ = std::fs::File::open(history.file(id))
        .and_then(|file| file.take(HEAD_BYTES as u64).read_to_end(&mut head));
    head
}

/// What the name of a file that starts so would end in.
fn ending(kind: Kind, head: &[u8]) -> Option<&'static str> {
    const RECORDINGS: [(usize, &[u8], &str); 9] = [
        (8, b"WAVE", "wav"),
        (8, b"AIF", "aiff"),
        (4, b"ftypM4A", "m4a"),
        (4, b"ftypqt", "mov"),
        (4, b"ftyp", "mp4"),
        (0, b"OggS", "ogg"),
        (0, b"fLaC", "flac"),
        (0, b"\x1a\x45\xdf\xa3", "webm"),
        (0, b"ID3", "mp3"),
    ];
    match kind {
        _ if is_midi(head) => Some("mid"),
        Kind::Piece => Some(if is_zip(head) { "mxl" } else { "musicxml" }),
        Kind::Class => Some("zip"),
        Kind::Take => {
            let fits = |(at, magic, _): &&(usize, &[u8], &str)| {
                head.get(*at..).is_some_and(|rest| rest.starts_with(magic))
            };
            RECORDINGS.iter().find(fits).map(|known| known.2)
        }
    }
}

fn read_piece(history: &History, id: &Id) -> Result<Reference, Error> {
    catching_panics("", || {
        let piece = Piece::read(id.as_str(), super::originals::open(&history.file(id))?)?;
        piece.check(&Task::default()).map(|()| piece.reference().clone())
    })
}

fn as_piece(stray: &Stray, reference: &Reference, head: &[u8]) -> Record {
    let mut record = stray.clone().guessed(Kind::Piece, None, ending(Kind::Piece, head));
    record.stored.name = reference.title().map_or(record.stored.name, str::to_owned);
    record
}

impl Pieces {
    fn of(history: &History) -> Self {
        let listed = history.pieces().unwrap_or_default().into_iter().map(|piece| piece.stored);
        let (references, times) =
            listed.filter_map(|piece| Some((read_piece(history, &piece.id).ok()?, piece.time))).unzip();
        Self { references, times }
    }

    /// The piece of the first take that is recognised.
    fn fitting(&self, takes: &Submissions) -> Option<Id> {
        let found = OnceLock::new();
        let on_graded = |progress: Progress| match progress.outcome {
            Ok((report, _)) if !report.is_wrong_piece() => {
                found.get_or_init(|| Id::parse(&report.reference));
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        };
        let _ = Batch::new(&self.references, &Options::default()).ok()?.threads(1).grade(takes, on_graded);
        found.into_inner().flatten()
    }

    fn last_before(&self, time: i64) -> Option<Id> {
        let pieces = self.references.iter().zip(&self.times);
        let (piece, _) = pieces.min_by_key(|&(_, &added)| (added > time, added.abs_diff(time)))?;
        Id::parse(&piece.name)
    }

    /// A stray that is not plainly a piece.
    fn guess(&mut self, history: &History, stray: &Stray) -> Option<Record> {
        let (head, path) = (head(history, &stray.id), history.file(&stray.id));
        let kind = if is_zip(&head) { Kind::Class } else { Kind::Take };
        let is_playing = is_midi(&head) || is_recording(&head) || is_zip(&head);
        let takes = is_playing.then(|| Submissions::find([path]).ok()).flatten()?;
        // Listening is slow, and with one piece it would decide nothing.
        let is_choice = is_midi(&head) || self.references.len() > 1;
        let piece = match is_choice.then(|| self.fitting(&takes)).flatten() {
            None if is_midi(&head) => {
                let reference = read_piece(history, &stray.id).ok()?;
                self.times.push(stray.time);
                return Some(as_piece(stray, self.references.push_mut(reference), &head));
            }
            fitting => fitting.or_else(|| self.last_before(stray.time))?,
        };
        Some(stray.clone().guessed(kind, Some(piece), ending(kind, &head)))
    }
}

impl Strays {
    pub fn new(waiting: Vec<Stray>) -> Self {
        Self(Mutex::new(Sorting { total: waiting.len(), waiting, left: Vec::new() }))
    }

    pub fn sorting(&self) -> MutexGuard<'_, Sorting> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Blocks until each has a record, or is left.
    pub fn sort(&self, history: &History) {
        let waiting = || self.sorting().waiting.clone();
        for stray in waiting() {
            let head = head(history, &stray.id);
            let reference = (!is_recording(&head)).then(|| read_piece(history, &stray.id).ok()).flatten();
            if let Some(reference) = reference.filter(|reference| !reference.looks_played) {
                self.settle(history, &stray, Some(as_piece(&stray, &reference, &head)));
            }
        }
        let mut pieces = None;
        for stray in waiting() {
            let guess = pieces.get_or_insert_with(|| Pieces::of(history)).guess(history, &stray);
            self.settle(history, &stray, guess);
        }
    }

    fn settle(&self, history: &History, stray: &Stray, guess: Option<Record>) {
        let is_adopted = guess.is_some_and(|record| history.adopt(&record).is_ok());
        let mut sorting = self.sorting();
        sorting.waiting.retain(|other| other != stray);
        sorting.left.extend((!is_adopted).then(|| stray.id.clone()));
    }
}
