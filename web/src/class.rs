//! A class's zip, and the grading of it.

use std::ops::ControlFlow;

use js_sys::{Function, Uint8Array};
use notegrade::app::{ClassProgress, ClassZip};
use wasm_bindgen::prelude::*;
use web_sys::Blob;

use crate::blob::{BlobFile, io_error};
use crate::json::{self, Thrown};
use crate::piece::Piece;

/// The takes in a zip.
#[wasm_bindgen]
pub struct Class(ClassZip);

#[wasm_bindgen]
impl Class {
    /// Throws if it is no zip of takes.
    #[wasm_bindgen(constructor)]
    pub fn new(file_name: &str, zip: Blob) -> Result<Self, Thrown> {
        Ok(Self(ClassZip::open(file_name, BlobFile::new(zip), || Ok(Box::new(BlobFile::empty()?)))?))
    }

    /// How many takes it has.
    pub fn count(&self) -> usize {
        self.0.count()
    }

    /// Has a take fail unread, as it made another instance panic.
    #[wasm_bindgen(js_name = giveUpOn)]
    pub fn give_up_on(&mut self, index: usize) {
        self.0.give_up_on(index);
    }

    /// Grades the takes in order. `store` gets the path and the bytes of each result, and `on_done` how many
    /// takes are done with. Gives the paths of the students' pages.
    pub fn grade(
        &self,
        piece: &Piece,
        task: &str,
        store: &Function,
        on_done: &Function,
    ) -> Result<Vec<String>, Thrown> {
        let store = |path: &str, bytes: &[u8]| {
            store.call2(&JsValue::NULL, &path.into(), &Uint8Array::from(bytes)).map(drop).map_err(io_error)
        };
        let on_progress = |progress: ClassProgress| match on_done.call1(&JsValue::NULL, &progress.done.into())
        {
            Ok(_) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        Ok(piece.0.grade_class(&self.0, &json::read(task)?, store, on_progress)?)
    }
}
