//! What the npm package offers, which needs neither a worker nor a blob.

use std::io::Cursor;

use notegrade::Performance;
use notegrade::app::{Parameters, Piece};
use wasm_bindgen::prelude::*;

use crate::json::{self, Thrown};

/// The report of `grade --format json`. `options` are `Parameters`.
#[wasm_bindgen]
pub fn grade(
    piece_name: &str,
    piece: &[u8],
    take_name: &str,
    take: &[u8],
    options: &str,
) -> Result<String, Thrown> {
    let task = json::read::<Parameters>(options)?.task()?;
    let piece = Piece::read(piece_name, Cursor::new(piece))?;
    Ok(piece.grade(&Performance::from_bytes(take_name, take)?, &task)?.report)
}
