//! What a backup adds to a library. Nothing is removed, and where both have a record, the library's stands.
//!
//! A record is there already if the library has its id, or has the same bytes: for a piece under the same
//! name, and for a take or a class of the same piece with the same task. Each of the library's records
//! stands for only one of the backup's, so a file that was added twice on purpose comes back twice.

use std::collections::{HashMap, HashSet};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use flate2::CrcWriter;
use serde::{Deserialize, Serialize};

use super::format::ReportEntry;
use super::read::Backup;
use super::write::SLICE_BYTES;
use crate::app::id::Id;
use crate::app::records::{Kind, Record};
use crate::app::take::GRADER;
use crate::base::{Error, ErrorKind};

/// A record of the library.
#[derive(Debug, Clone, Deserialize)]
pub struct Held {
    pub record: Record,
    /// The grader of its first report, if it has one.
    pub first_graded_by: Option<String>,
}

/// A record to store under its id, in place of any that has it.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Change {
    pub record: Record,
    /// The bytes of the backup that are its original, unless the library has that.
    pub file: Option<Range<u64>>,
    /// What becomes its first report, if that changes.
    pub report: Option<ReportEntry>,
}

/// What a restore did.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Restored {
    /// How many were added.
    pub pieces: u32,
    pub takes: u32,
    pub classes: u32,
    /// How many were there, and got back a name, a file or a first report.
    pub mended: u32,
    /// How many were there, and were left as they were.
    pub already_there: u32,
}

#[derive(Debug, Default, Serialize)]
pub struct Merge {
    /// The pieces come first. They are to be made all together, or not at all.
    pub changes: Vec<Change>,
    pub restored: Restored,
}

/// The library, and which of its records stands for which of the backup's.
struct Matcher<'a, Open> {
    open: Open,
    by_id: HashMap<&'a Id, &'a Held>,
    /// Only the originals that are there.
    by_size: HashMap<u64, Vec<&'a Held>>,
    has_file: HashSet<&'a Id>,
    crcs: HashMap<&'a Id, Option<u32>>,
    taken: HashSet<&'a Id>,
}

fn crc_of(mut file: impl Read + Seek) -> io::Result<u32> {
    let mut summing = CrcWriter::new(io::sink());
    file.rewind()?;
    io::copy(&mut io::BufReader::with_capacity(SLICE_BYTES, file), &mut summing)?;
    Ok(summing.crc().sum())
}

fn is_same_content(mut a: impl Read, mut b: impl Read + Seek) -> io::Result<bool> {
    let next_slice = |file: &mut dyn Read| {
        let mut slice = Vec::new();
        file.take(SLICE_BYTES as u64).read_to_end(&mut slice).map(|_| slice)
    };
    b.rewind()?;
    loop {
        match (next_slice(&mut a)?, next_slice(&mut b)?) {
            (a, b) if a != b => return Ok(false),
            (a, _) if a.is_empty() => return Ok(true),
            _ => {}
        }
    }
}

impl<'a, F: Read + Seek, Open: FnMut(&Id) -> Option<F>> Matcher<'a, Open> {
    fn new(library: &'a [Held], mut open: Open) -> Self {
        let (mut by_size, mut has_file) = (HashMap::<_, Vec<_>>::new(), HashSet::new());
        for held in library {
            let id = &held.record.stored.id;
            if let Some(size @ 1..) = open(id).and_then(|mut file| file.seek(SeekFrom::End(0)).ok()) {
                by_size.entry(size).or_default().push(held);
                has_file.insert(id);
            }
        }
        let by_id = library.iter().map(|held| (&held.record.stored.id, held)).collect();
        Self { open, by_id, by_size, has_file, crcs: HashMap::new(), taken: HashSet::new() }
    }

    fn with_id(&self, record: &Record) -> Option<&'a Held> {
        self.by_id.get(&record.stored.id).copied().filter(|held| held.record.kind == record.kind)
    }

    /// `record` is that of the backup's `item`, with the piece that it would have in the library.
    fn with_content(
        &mut self,
        backup: &mut Backup<impl Read + Seek>,
        item: usize,
        record: &Record,
    ) -> io::Result<Option<&'a Held>> {
        let is_alike = |held: &Record| match record.kind {
            Kind::Piece => held.stored.name == record.stored.name,
            Kind::Take | Kind::Class => (&held.piece, &held.task) == (&record.piece, &record.task),
        };
        let (file, crc) = (&backup.items[item].file, backup.items[item].crc);
        let mut candidates = self.by_size.get(&(file.end - file.start)).cloned().unwrap_or_default();
        candidates.retain(|Held { record: held, .. }| {
            held.kind == record.kind && is_alike(held) && !self.taken.contains(&held.stored.id)
        });
        candidates.sort_by_key(|held| held.record.stored.time.abs_diff(record.stored.time));
        for held in candidates {
            let id = &held.record.stored.id;
            if *self.crcs.entry(id).or_insert_with(|| crc_of((self.open)(id)?).ok()) == Some(crc)
                && let Some(file) = (self.open)(id)
                && is_same_content(backup.original(item)?, file)?
            {
                self.taken.insert(id);
                return Ok(Some(held));
            }
        }
        Ok(None)
    }
}

impl<R: Read + Seek> Backup<R> {
    /// `open` gives an original of the library, or `None` if that is lost.
    ///
    /// # Errors
    /// If a file cannot be read to its end.
    pub fn merge<F: Read + Seek>(
        &mut self,
        library: &[Held],
        open: impl FnMut(&Id) -> Option<F>,
    ) -> Result<Merge, Error> {
        self.items.sort_by_key(|item| item.record.kind != Kind::Piece);
        let mut matcher = Matcher::new(library, open);
        let mut known = self.known_by_id(&matcher);
        matcher.taken.extend(known.values().map(|held| &held.record.stored.id));
        let mut free = Free::beside(library, self.items.iter().map(|item| &item.record));
        let (mut merge, mut pieces) = (Merge::default(), HashMap::new());

        for index in 0..self.items.len() {
            let mut record = self.items[index].record.clone();
            let own_id = record.stored.id.clone();
            record.piece = record.piece.and_then(|piece| pieces.get(&piece).cloned());
            let held = match known.remove(&own_id) {
                Some(held) => Some(held),
                None => matcher.with_content(self, index, &record).map_err(|error| {
                    Error::new(ErrorKind::Io, format!("cannot compare it ({error})"), "try again")
                        .in_file(&record.stored.file_name)
                })?,
            };
            let (file, report) = (self.items[index].file.clone(), self.items[index].report.clone());
            let change = match held {
                None => {
                    record.stored.id = free.id(own_id.clone(), |id| matcher.by_id.contains_key(id));
                    Change { record: free.keyed(record), file: Some(file), report }
                }
                Some(held) => {
                    let is_better = held.record.is_guessed && !record.is_guessed;
                    record.stored.id = held.record.stored.id.clone();
                    Change {
                        file: (!file.is_empty() && !matcher.has_file.contains(&record.stored.id))
                            .then_some(file),
                        report: report.filter(|entry| is_better || is_earlier(entry, held)),
                        record: if is_better { free.keyed(record) } else { held.record.clone() },
                    }
                }
            };
            if change.record.kind == Kind::Piece {
                pieces.insert(own_id, change.record.stored.id.clone());
            }
            merge.add(change, held);
        }
        Ok(merge)
    }

    /// The library's record for each id of the backup that needs no comparing. A piece is also known by
    /// a take that an earlier restore gave it, whatever either is called by now.
    fn known_by_id<'a, F: Read + Seek>(
        &self,
        matcher: &Matcher<'a, impl FnMut(&Id) -> Option<F>>,
    ) -> HashMap<Id, &'a Held> {
        let same =
            || self.items.iter().filter_map(|item| Some((&item.record, matcher.with_id(&item.record)?)));
        let mut known: HashMap<_, _> =
            same().map(|(record, held)| (record.stored.id.clone(), held)).collect();
        for (record, held) in same().filter(|(record, held)| !record.is_guessed && !held.record.is_guessed) {
            let owner = held.record.piece.as_ref().and_then(|piece| matcher.by_id.get(piece));
            if let (Some(piece), Some(owner)) = (&record.piece, owner) {
                known.entry(piece.clone()).or_insert(owner);
            }
        }
        known
    }
}

/// A report by today's grader can be made again, so it gives way to one that cannot.
fn is_earlier(entry: &ReportEntry, held: &Held) -> bool {
    held.first_graded_by.as_ref().is_none_or(|own| own == GRADER && entry.graded_by != GRADER)
}

/// Keeps ids and keys apart.
struct Free {
    ids: HashSet<Id>,
    keys: HashSet<(Kind, Option<Id>, String)>,
}

impl Free {
    fn beside<'a>(library: &'a [Held], backup: impl Iterator<Item = &'a Record>) -> Self {
        let held = || library.iter().map(|held| &held.record);
        Self {
            ids: held().chain(backup).map(|record| record.stored.id.clone()).collect(),
            keys: held().filter_map(Self::key_of).collect(),
        }
    }

    fn key_of(record: &Record) -> Option<(Kind, Option<Id>, String)> {
        Some((record.kind, record.piece.clone(), record.key.clone()?))
    }

    /// An id is in use for another kind of record where a rebuilt library guessed the kind wrongly.
    fn id(&mut self, mut id: Id, is_in_use: impl Fn(&Id) -> bool) -> Id {
        if is_in_use(&id) {
            while !self.ids.insert(id.clone()) {
                id = id.next();
            }
        }
        id
    }

    /// A key that another file has is dropped, so that both files are kept.
    fn keyed(&mut self, record: Record) -> Record {
        let is_free = Self::key_of(&record).is_none_or(|key| self.keys.insert(key));
        Record { key: record.key.filter(|_| is_free), ..record }
    }
}

impl Merge {
    fn add(&mut self, change: Change, held: Option<&Held>) {
        let restored = &mut self.restored;
        let count = match (held, change.record.kind) {
            (Some(held), _)
                if held.record == change.record && change.file.is_none() && change.report.is_none() =>
            {
                restored.already_there += 1;
                return;
            }
            (Some(_), _) => &mut restored.mended,
            (None, Kind::Piece) => &mut restored.pieces,
            (None, Kind::Take) => &mut restored.takes,
            (None, Kind::Class) => &mut restored.classes,
        };
        *count += 1;
        self.changes.push(change);
    }
}
