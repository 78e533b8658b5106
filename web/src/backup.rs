//! Making a backup, and merging one into the library.

use js_sys::Function;
use notegrade::app::backup::{self, Held};
use notegrade::app::{FirstReport, Id};
use wasm_bindgen::prelude::*;
use web_sys::Blob;

use crate::blob::BlobFile;
use crate::json::{self, Thrown};

/// As `notegrade::app::backup::BackupWriter`.
#[wasm_bindgen]
pub struct BackupWriter(backup::BackupWriter<BlobFile>);

#[wasm_bindgen]
impl BackupWriter {
    /// `empty` is a blob with nothing in it.
    #[wasm_bindgen(constructor)]
    pub fn new(empty: Blob) -> Result<Self, Thrown> {
        Ok(Self(backup::BackupWriter::new(BlobFile::new(empty))?))
    }

    /// A `Record` with its original, and its first report if it has one.
    pub fn add(
        &mut self,
        record: &str,
        file: Blob,
        graded_by: Option<String>,
        report: Option<String>,
    ) -> Result<(), Thrown> {
        let first = graded_by.zip(report).map(|(graded_by, report)| FirstReport { graded_by, report });
        Ok(self.0.add(&json::read(record)?, BlobFile::new(file), first.as_ref())?)
    }

    /// The backup.
    pub fn finish(self) -> Result<Blob, Thrown> {
        Ok(self.0.finish()?.into_flushed())
    }
}

/// As `notegrade::app::backup::Backup`.
#[wasm_bindgen]
pub struct Backup(backup::Backup<BlobFile>);

#[wasm_bindgen]
impl Backup {
    /// Checks every byte, and tells `on_progress` what share is done.
    #[wasm_bindgen(constructor)]
    pub fn new(file_name: &str, file: Blob, on_progress: &Function) -> Result<Self, Thrown> {
        let tell = |share: f64| drop(on_progress.call1(&JsValue::NULL, &share.into()));
        Ok(Self(backup::Backup::open(file_name, BlobFile::new(file), tell)?))
    }

    /// The `Merge` into a list of `Held`. `open` gives the blob of an id, or nothing if that is lost.
    pub fn merge(&mut self, library: &str, open: &Function) -> Result<String, Thrown> {
        let open = |id: &Id| {
            open.call1(&JsValue::NULL, &id.as_str().into()).ok()?.dyn_into().ok().map(BlobFile::new)
        };
        Ok(json::write(&self.0.merge(&json::read::<Vec<Held>>(library)?, open)?))
    }

    /// For a `ReportEntry`: its grader, the report, and then its summary if that is today's grader.
    #[wasm_bindgen(js_name = firstReport)]
    pub fn first_report(&mut self, entry: &str) -> Result<Vec<String>, Thrown> {
        let first = self.0.first_report(&json::read(entry)?)?;
        let summary = first.summary();
        Ok([first.graded_by, first.report].into_iter().chain(summary).collect())
    }
}
