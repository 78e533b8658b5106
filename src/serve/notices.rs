//! What the user should know about the state of the library.

use super::strays::Strays;
use crate::app::{Id, Record};
use crate::base::text::{counted, listed, printable};
use crate::history::{History, HistoryError, Loss};

fn shown(path: &std::path::Path) -> String {
    printable(&path.to_string_lossy())
}

fn rebuilt(loss: Loss) -> &'static str {
    match loss {
        Loss::Missing => {
            "The library's database was missing or empty, so the library was rebuilt from the original files. \
             Its takes are marked afresh."
        }
        Loss::Damaged => {
            "The library's database was damaged, so the library was rebuilt from the original files and from \
             what could still be read. A take whose report was lost is marked afresh."
        }
        Loss::Incomplete => {
            "The library's database lacked some of the original files, as an older copy of it would. \
             They are back in the library."
        }
    }
}

/// `loss` and `strays` are what was found when the history was opened, and are told of until the app stops.
pub(super) fn notices(
    history: &History,
    loss: Option<Loss>,
    strays: &Strays,
) -> Result<Vec<String>, HistoryError> {
    let (sorting, records) = (strays.sorting().clone(), history.records()?);
    let mut notices: Vec<String> = loss.map(rebuilt).map(str::to_owned).into_iter().collect();
    notices.extend(history.damaged_files().iter().map(|path| {
        format!(
            "A damaged database is kept as {}. What you delete is not erased from it, so remove it once the \
             library looks right.",
            shown(path)
        )
    }));
    let room = history.room()?;
    if room.spare > 0 {
        // The copy is made among the temporary files, which may be on the same disk as the journal.
        let [spare, needed] = [room.spare, 2 * room.used].map(|bytes| bytes.div_ceil(1_000_000));
        notices.push(format!(
            "The library's database takes {spare} MB that it no longer needs, with old copies of reports. It is \
             given back at the next start or deletion that finds {needed} MB free on the disk."
        ));
    }
    if !sorting.waiting.is_empty() {
        let files = counted(sorting.waiting.len(), "file");
        notices.push(format!(
            "notegrade is working out what to make of {files} that the library has no name for."
        ));
    }
    let guessed = records.iter().filter(|record| record.is_guessed).count();
    if guessed > 0 && (sorting.total > 0 || loss.is_some()) {
        notices.push(format!(
            "No name was stored beside {}. Such a take comes back unnamed, under the piece that it seems to be \
             of, with its file's date, and marked as the whole piece. Restoring a backup that has it puts that right.",
            counted(guessed, "file")
        ));
    }
    let is_left =
        |id: &&Id| history.file(id).exists() && records.iter().all(|record| record.stored.id != **id);
    let left: Vec<String> = sorting.left.iter().filter(is_left).map(|id| shown(&history.file(id))).collect();
    if !left.is_empty() {
        notices.push(format!(
            "Left out of the library, as unreadable or of no piece, and not removed: {}.",
            listed(left)
        ));
    }
    let named = |record: &Record| format!("the {} “{}”", record.kind.noun(), record.stored.name);
    let lost: Vec<String> =
        records.iter().filter(|record| history.is_lost(&record.stored.id)).map(named).collect();
    if !lost.is_empty() {
        notices.push(format!(
            "The original file is missing for {}. Restoring a backup that has it brings it back.",
            listed(lost)
        ));
    }
    Ok(notices)
}
