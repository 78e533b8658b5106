//! A blob as a file. It is read and written by slices, so its size is no matter to memory. Only a
//! worker can read one so.

use std::io::{self, Read, Seek, SeekFrom, Write};

use js_sys::{Array, Function, Reflect, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, FileReaderSync};

/// Each slice is a call to the browser, and leaves garbage of its size. A film's sound lies in small parts
/// between its pictures, so slices are small, and grow while each follows the last.
const MIN_SLICE_BYTES: usize = 16 << 10;
const MAX_SLICE_BYTES: usize = 1 << 20;
const WRITE_BYTES: usize = 4 << 20;

pub fn io_error(thrown: JsValue) -> io::Error {
    let words = thrown.dyn_ref::<js_sys::Error>().map(|error| String::from(error.message()));
    io::Error::other(words.unwrap_or_else(|| "the browser gave no reason".to_owned()))
}

/// Whatever is written goes to its end.
pub struct BlobFile {
    blob: Blob,
    unwritten: Vec<u8>,
    position: u64,
    /// The slice that was read last, and where it starts.
    slice: Vec<u8>,
    slice_start: u64,
    /// Is told how far into the blob the reading is.
    on_progress: Option<Function>,
}

impl BlobFile {
    pub fn new(blob: Blob) -> Self {
        Self {
            blob,
            unwritten: Vec::new(),
            position: 0,
            slice: Vec::new(),
            slice_start: 0,
            on_progress: None,
        }
    }

    pub fn watched(blob: Blob, on_progress: Option<Function>) -> Self {
        Self { on_progress, ..Self::new(blob) }
    }

    pub fn empty() -> io::Result<Self> {
        Blob::new().map(Self::new).map_err(io_error)
    }

    /// All that was written before the last flush.
    pub fn into_flushed(self) -> Blob {
        self.blob
    }

    fn read_slice(&mut self) -> Result<(), JsValue> {
        let follows = self.position == self.slice_start + self.slice.len() as u64;
        let length = (if follows { 2 * self.slice.len() } else { 0 }).clamp(MIN_SLICE_BYTES, MAX_SLICE_BYTES);
        let (start, end) = (self.position as f64, (self.position + length as u64) as f64);
        let bytes =
            FileReaderSync::new()?.read_as_array_buffer(&self.blob.slice_with_f64_and_f64(start, end)?)?;
        (self.slice, self.slice_start) = (Uint8Array::new(&bytes).to_vec(), self.position);
        // Where the browser can, this frees it now and not at some later collection.
        if let Ok(transfer) = Reflect::get(&bytes, &"transfer".into())?.dyn_into::<Function>() {
            transfer.call1(&bytes, &0.into())?;
        }
        if let Some(tell) = &self.on_progress {
            tell.call1(&JsValue::NULL, &(end / self.blob.size()).min(1.0).into())?;
        }
        Ok(())
    }
}

impl Read for BlobFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.flush()?;
        if !(self.slice_start..self.slice_start + self.slice.len() as u64).contains(&self.position) {
            self.read_slice().map_err(io_error)?;
        }
        let count = (&self.slice[(self.position - self.slice_start) as usize..]).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for BlobFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => (self.blob.size() as u64).checked_add_signed(offset),
        };
        self.position = position.filter(|&at| at <= i64::MAX as u64).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl Write for BlobFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unwritten.extend_from_slice(bytes);
        if self.unwritten.len() >= WRITE_BYTES {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.unwritten.is_empty() {
            let parts = Array::of2(&self.blob, &Uint8Array::from(&self.unwritten[..]));
            self.blob = Blob::new_with_blob_sequence(&parts).map_err(io_error)?;
            self.unwritten.clear();
        }
        Ok(())
    }
}
