//! The rules of what is stored, which are the same in every back end.

use notegrade::app::{GRADER, Names, Rename};
use wasm_bindgen::prelude::*;

use crate::json::{self, Thrown};

/// The name of a file that is added, and then what it is to be called.
#[wasm_bindgen]
pub fn names(sent_as: &str) -> Vec<String> {
    let Names { file_name, name } = Names::of(sent_as);
    vec![file_name, name]
}

/// A `StoredFile` after a `Rename`. `now` is in milliseconds since 1970.
#[wasm_bindgen]
pub fn renamed(stored: &str, change: &str, now: f64) -> Result<String, Thrown> {
    Ok(json::write(&json::read::<Rename>(change)?.apply(json::read(stored)?, now as i64)?))
}

/// The stamp of today's grader.
#[wasm_bindgen]
pub fn grader() -> String {
    GRADER.to_owned()
}
