//! A whole library as one file, and that file merged into a library.
//!
//! A backup is a zip of these, in this order:
//!
//! | entry | holds |
//! | --- | --- |
//! | `notegrade-backup` | the format's version, in decimal. Every version starts with this entry, uncompressed |
//! | `files/ID` | each original, uncompressed, so that it can be sliced out |
//! | `reports/ID.json` | a take's first report |
//! | `library.json` | the records. It comes last, so a backup that was cut short has none |
//!
//! What can be made again is left out, such as a class's results. So a backup holds no page that could run a script.

mod format;
mod merge;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use format::ReportEntry;
pub use merge::{Change, Held, Merge, Restored};
pub use read::Backup;
pub use write::BackupWriter;
