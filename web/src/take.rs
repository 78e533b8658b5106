//! A take: reading it, grading it, and its page.

use js_sys::Function;
use notegrade::Performance;
use notegrade::app::{GradedTake, StoredFile, StoredReport};
use wasm_bindgen::prelude::*;
use web_sys::Blob;

use crate::blob::BlobFile;
use crate::json::{self, Thrown};
use crate::piece::Piece;

/// Its notes, or its sound.
#[wasm_bindgen]
pub struct Take(Performance);

#[wasm_bindgen]
impl Take {
    /// `on_progress` is told how far into the file the reading is.
    #[wasm_bindgen(constructor)]
    pub fn new(file_name: &str, file: Blob, on_progress: Option<Function>) -> Result<Self, Thrown> {
        Ok(Self(Performance::from_reader(file_name, BlobFile::watched(file, on_progress))?))
    }

    /// Its report at a `Task`, and then the summary of that.
    pub fn grade(&self, piece: &Piece, task: &str) -> Result<Vec<String>, Thrown> {
        let GradedTake { report, summary, .. } = piece.0.grade(&self.0, &json::read(task)?)?;
        Ok(vec![report, summary])
    }

    /// A second handle on the same sound.
    pub fn share(&self) -> Self {
        Self(self.0.clone())
    }
}

/// The page of a stored report. `stored` is its take's `StoredFile`, and `take` gives it its sound.
#[wasm_bindgen(js_name = reportPage)]
pub fn report_page(
    report: &str,
    stored: &str,
    piece_name: &str,
    take: Option<Take>,
) -> Result<String, Thrown> {
    let StoredFile { name, time, .. } = json::read(stored)?;
    Ok(StoredReport::read(report)?.played_at(time).page(piece_name, &name, || Some(take?.0))?)
}
