//! MP4, M4A, MOV and 3GP (ISO 14496-12).
//!
//! Only the sound track's own boxes and bytes are read. So a film's picture costs no time, and
//! nothing odd about it can fail the file, as it does in general readers.

mod boxes;
mod index;
mod sample_entry;
#[cfg(feature = "render")]
mod write;

use boxes::{Fields, find, named};
use index::Index;
use memchr::memmem;
#[cfg(feature = "render")]
pub(super) use write::Aac;

use super::reader::Reader;
use super::track::{Step, Track};
use super::{codecs, faults};
use crate::base::Error;

/// The index of a three-hour film is a tenth of this.
const MAX_INDEX_BYTES: u64 = 128 << 20;

pub(super) fn starts(bytes: &[u8]) -> bool {
    matches!(bytes.get(4..8), Some(b"ftyp" | b"moov" | b"mdat" | b"wide" | b"free" | b"skip"))
}

/// The sound track that is `choice`th in order of preference, from 0.
pub(super) fn open(mut reader: Reader<'_>, choice: usize) -> Result<Track<'_>, Error> {
    let mut at = 0;
    let (_, movie) = next_box(&mut reader, &mut at, b"moov").ok_or_else(faults::no_index)?;
    let is_index_cut = at > reader.len();
    let of_kind = |kind: &'static [u8]| {
        named(&movie, b"trak")
            .filter(move |track| find(track, "mdia/hdlr").and_then(|it| it.get(8..12)) == Some(kind))
    };
    let has_picture = of_kind(b"vide").next().is_some();
    let described = |track| {
        let entry =
            find(track, "mdia/minf/stbl/stsd").ok_or_else(faults::unreadable).and_then(sample_entry::read);
        (track, entry.and_then(|entry| codecs::name(&entry.coding).map(|_| entry)))
    };
    let mut tracks: Vec<_> = of_kind(b"soun").map(described).collect();
    let is_enabled =
        |track| find(track, "tkhd").and_then(Fields::versioned).is_some_and(|header| header.2 & 1 != 0);
    tracks.sort_by_key(|(track, entry)| (entry.is_err(), !is_enabled(track)));
    let choices = tracks.iter().filter(|(_, entry)| entry.is_ok()).count();
    let (track, entry) = tracks.into_iter().nth(choice).ok_or_else(|| match (is_index_cut, has_picture) {
        (true, _) => faults::no_index(),
        (false, true) => faults::no_sound_track(),
        (false, false) => faults::unreadable(),
    })?;
    let mut entry = entry?;
    let ticks =
        after_dates(track, "mdia/mdhd").filter(|&ticks| ticks > 0).ok_or_else(faults::unreadable)? as f64;
    // The entry's own field cannot hold a rate past 65,535.
    if entry.frame_bytes.is_some() && (ticks > 65_535.0 || entry.coding.sample_rate == Some(0)) {
        entry.coding.sample_rate = Some(ticks as u32);
    }

    let mut index = Index::new(reader.len(), entry.frame_bytes);
    let mut is_whole = find(track, "mdia/minf/stbl").and_then(|tables| index.add_tables(tables)).is_some();
    let is_fragmented = find(&movie, "mvex").is_some();
    if is_fragmented {
        let (number, defaults) = (after_dates(track, "tkhd").unwrap_or(0), index::defaults(&movie));
        is_whole = true;
        while let Some((start, fragment)) = next_box(&mut reader, &mut at, b"moof") {
            is_whole &= index.add_fragment(&fragment, start, number, &defaults).is_some();
        }
        is_whole &= at <= reader.len() && reader.len() - at < 1024;
    }

    let listed = index.places.iter().map(|place| f64::from(place.ticks)).sum::<f64>() / ticks;
    let (skip, keep) = edited(&movie, track, ticks).unwrap_or_else(|| (itunes_priming(&movie) / ticks, None));
    let keep = keep.filter(|_| !is_fragmented);
    let is_cut = (index.is_cut || !is_whole) && keep.is_none_or(|keep| listed < skip + keep);
    let packets = index.places.into_iter().map(move |place| {
        let bytes = reader.bytes_at(place.offset, place.bytes.into());
        bytes.map_or(Step::Lost(0.0), |bytes| Step::packet(bytes, f64::from(place.ticks) / ticks))
    });
    let steps = packets.chain(is_cut.then_some(Step::Cut));
    let stated = keep.filter(|_| is_cut);
    Ok(Track { has_picture, choices, skip, keep, stated, ..Track::new("mp4", entry.coding, steps) })
}

/// The start and content of the next box of a name at the top of the file. Leaves `at` after it.
fn next_box(reader: &mut Reader, at: &mut u64, wanted: &[u8; 4]) -> Option<(u64, Vec<u8>)> {
    loop {
        let start = *at;
        let (name, header, size) = boxes::header(&reader.bytes_at(start, 16).ok()?)?;
        // Padding or a tag after the last box.
        if !name.iter().all(u8::is_ascii_graphic) {
            return None;
        }
        let size = size.unwrap_or(reader.len() - start);
        *at = start.saturating_add(size);
        if name == *wanted {
            return Some((
                start,
                reader.bytes_at(start + header, (size - header).min(MAX_INDEX_BYTES)).ok()?,
            ));
        }
    }
}

/// The number after a header's two dates: a track's number, or the ticks in a second.
fn after_dates(parent: &[u8], path: &str) -> Option<u64> {
    let (mut fields, width, _) = Fields::versioned(find(parent, path)?)?;
    fields.bytes(2 * width)?;
    fields.number(4)
}

/// The seconds that the edit list skips and then keeps. It hides the encoder's priming, and what was
/// trimmed off on the phone.
fn edited(movie: &[u8], track: &[u8], ticks: f64) -> Option<(f64, Option<f64>)> {
    let movie_ticks = after_dates(movie, "mvhd").filter(|&ticks| ticks > 0)? as f64;
    let (mut fields, width, _) = Fields::versioned(find(track, "edts/elst")?)?;
    let edits = (0..fields.number(4)?).map_while(|_| {
        let (length, start) = (fields.number(width)?, fields.number(width)?);
        let is_pause = start >> (8 * width - 1) == 1;
        fields.bytes(4).map(|_| (!is_pause).then(|| (start as f64 / ticks, length as f64 / movie_ticks)))
    });
    let spans = edits
        .flatten()
        .map(|(start, length)| (start, if length > 0.0 { start + length } else { f64::INFINITY }));
    let (start, end) = spans.reduce(|all, span| (all.0.min(span.0), all.1.max(span.1)))?;
    Some((start, Some(end - start).filter(|length| length.is_finite())))
}

/// The samples of priming that Apple's encoders note in a tag, in place of an edit list.
fn itunes_priming(movie: &[u8]) -> f64 {
    let read = || {
        let tags = find(movie, "udta")?;
        let text = find(&tags[memmem::find(tags, b"iTunSMPB")? + 8..], "data")?.get(8..)?;
        u16::from_str_radix(str::from_utf8(text).ok()?.split_whitespace().nth(1)?, 16).ok()
    };
    read().map_or(0.0, f64::from)
}
