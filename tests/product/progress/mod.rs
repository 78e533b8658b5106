//! That what progress says of a piece's takes is what happened in them.

mod cases;
mod student;
mod weeks;

use std::io::Cursor;
use std::sync::LazyLock;

use notegrade::Performance;
use notegrade::app::{Id, Piece, StoredFile, StoredResult, Task, Work};
use serde_json::Value;

use crate::pieces::MINUET;
use crate::tune::Note;
use crate::{midi, musicxml};

static PIECE: LazyLock<Piece> =
    LazyLock::new(|| Piece::read("minuet.musicxml", Cursor::new(musicxml::piece(&MINUET))).unwrap());

type Stored = (Work, Option<StoredResult>);

/// A take of the minuet, graded. Its time is also its id.
fn stored(time: i64, task: Task, notes: &[Note]) -> Stored {
    let graded =
        PIECE.grade(&Performance::from_bytes("take.mid", &midi::take(notes)).unwrap(), &task).unwrap();
    let id = Id::new(time.to_be_bytes());
    let stored = StoredFile { id, name: String::new(), file_name: "take.mid".to_owned(), time };
    (Work { stored, piece: Id::new([0; 8]), task }, Some(Ok(graded.summary)))
}

fn time_of(id: &Value) -> i64 {
    i64::from_str_radix(id.as_str().unwrap(), 16).unwrap()
}

fn progress(takes: &[Stored]) -> Value {
    serde_json::to_value(PIECE.progress(takes.to_vec())).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}
