//! Where in an MP4 file each packet of a track is, by its tables and then its fragments.

use std::collections::HashMap;
use std::iter::repeat_n;

use super::boxes::{Fields, find, named, table};
use super::sample_entry::PCM_PACKET_FRAMES;

/// More than the longest take allowed can have, in packets of 2.5 ms.
const MAX_PACKETS: usize = 4_400_000;
const MAX_PACKET_BYTES: u64 = 1 << 22;

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub offset: u64,
    pub bytes: u32,
    /// Its length, in the track's units.
    pub ticks: u32,
}

pub(super) struct Index {
    pub places: Vec<Place>,
    /// Whether it names packets past the end of the file.
    pub is_cut: bool,
    file_bytes: u64,
    frame_bytes: Option<u64>,
}

/// The length and size of a fragment's samples, where it does not give each its own.
#[derive(Clone, Copy, Default)]
pub(super) struct Defaults {
    ticks: u64,
    bytes: u64,
}

/// Each track's defaults, by its number.
pub(super) fn defaults(movie: &[u8]) -> HashMap<u64, Defaults> {
    let read = |bytes| {
        let (mut fields, ..) = Fields::versioned(bytes)?;
        let track = fields.number(4)?;
        fields.bytes(4)?;
        Some((track, Defaults { ticks: fields.number(4)?, bytes: fields.number(4)? }))
    };
    named(find(movie, "mvex").unwrap_or_default(), b"trex").filter_map(read).collect()
}

impl Index {
    pub fn new(file_bytes: u64, frame_bytes: Option<u64>) -> Self {
        Self { places: Vec::new(), is_cut: false, file_bytes, frame_bytes }
    }

    /// Adds `count` samples of one size in a row. `None` once no more can be added.
    fn add(&mut self, mut offset: u64, mut count: u64, each: Defaults) -> Option<()> {
        let (bytes, at_once) = self.frame_bytes.map_or((each.bytes, 1), |bytes| (bytes, PCM_PACKET_FRAMES));
        while count > 0 {
            let now = count.min(at_once);
            self.is_cut |= offset.saturating_add(now * bytes) > self.file_bytes;
            if self.is_cut || self.places.len() == MAX_PACKETS {
                return None;
            }
            // An absurd packet is read as an empty one, which fails to decode.
            let read = if now * bytes > MAX_PACKET_BYTES { 0 } else { now * bytes };
            self.places.push(Place { offset, bytes: read as u32, ticks: (now * each.ticks) as u32 });
            offset += now * bytes;
            count -= now;
        }
        Some(())
    }

    /// Adds what an `stbl` box lists.
    pub fn add_tables(&mut self, tables: &[u8]) -> Option<()> {
        let (mut sizes, ..) = Fields::versioned(find(tables, "stsz")?)?;
        let (same_size, mut left) = (sizes.number(4)?, sizes.number(4)?);
        let mut lengths =
            table(find(tables, "stts"), 4).flat_map(|[count, ticks]| repeat_n(ticks, count as usize));
        let mut runs = table::<3>(find(tables, "stsc"), 4).peekable();
        let chunks = table(find(tables, "stco"), 4).chain(table(find(tables, "co64"), 8));
        let mut in_chunk = 0;
        for (chunk, [mut offset]) in (1..).zip(chunks) {
            while let Some([_, count, _]) = runs.next_if(|run| run[0] <= chunk) {
                in_chunk = count;
            }
            let count = in_chunk.min(left);
            left -= count;
            if self.frame_bytes.is_some() {
                self.add(offset, count, Defaults { ticks: 1, bytes: 0 })?;
                continue;
            }
            for _ in 0..count {
                let bytes = if same_size > 0 { same_size } else { sizes.number(4)? };
                self.add(offset, 1, Defaults { ticks: lengths.next().unwrap_or(0), bytes })?;
                offset += bytes;
            }
        }
        Some(())
    }

    /// Adds what the `moof` box at `start` lists of one track.
    pub fn add_fragment(
        &mut self,
        fragment: &[u8],
        start: u64,
        wanted: u64,
        defaults: &HashMap<u64, Defaults>,
    ) -> Option<()> {
        // Data with no stated place follows the last, even another track's, so all are walked.
        let mut offset = start;
        for part in named(fragment, b"traf") {
            let (mut header, _, flags) = Fields::versioned(find(part, "tfhd")?)?;
            let track = header.number(4)?;
            let usual = defaults.get(&track).copied().unwrap_or_default();
            let base =
                header.number_if(flags & 1, 8).unwrap_or(if flags & 0x2_0000 != 0 { start } else { offset });
            header.number_if(flags & 2, 4);
            let ticks = header.number_if(flags & 8, 4).unwrap_or(usual.ticks);
            let bytes = header.number_if(flags & 0x10, 4).unwrap_or(usual.bytes);
            offset = base;
            for run in named(part, b"trun") {
                let (mut fields, _, flags) = Fields::versioned(run)?;
                let count = fields.number(4)?;
                if let Some(shift) = fields.number_if(flags & 1, 4) {
                    offset = base.checked_add_signed((shift as u32).cast_signed().into())?;
                }
                fields.number_if(flags & 4, 4);
                let row_bytes = 4 * (flags & 0xf00).count_ones() as usize;
                let (rows, in_row) = if row_bytes == 0 { (1, count) } else { (count, 1) };
                for _ in 0..rows {
                    let mut row = Fields(fields.bytes(row_bytes)?);
                    let ticks = row.number_if(flags & 0x100, 4).unwrap_or(ticks);
                    let bytes = row.number_if(flags & 0x200, 4).unwrap_or(bytes);
                    if track == wanted {
                        self.add(offset, in_row, Defaults { ticks, bytes })?;
                    }
                    offset = offset.checked_add(in_row * bytes)?;
                }
            }
        }
        Some(())
    }
}
