//! Mends the sizes in a header. A recorder writes them last, so they are wrong if it was interrupted.

use std::io;

use memchr::memmem;

use super::reader::Reader;

/// No real file has so many chunks before its sound.
const MAX_CHUNKS: usize = 1000;

/// Returns whether the file is shorter than it should be, where its reader would not tell.
pub(super) fn mend(reader: &mut Reader) -> io::Result<bool> {
    match &reader.bytes_at(0, 4)?[..] {
        b"RIFF" | b"RF64" | b"BW64" => mend_wav(reader).map(|()| false),
        b"FORM" => mend_aiff(reader),
        b"caff" => mend_caf(reader),
        b"OggS" => ends_inside_ogg_page(reader),
        _ => Ok(false),
    }
}

/// The name of the chunk at `at`, and the bytes of its size.
fn chunk<const N: usize>(reader: &mut Reader, at: u64) -> io::Result<Option<([u8; 4], [u8; N])>> {
    let header = reader.bytes_at(at, 4 + N as u64)?;
    Ok(header.split_first_chunk().and_then(|(name, size)| Some((*name, size.try_into().ok()?))))
}

fn mend_wav(reader: &mut Reader) -> io::Result<()> {
    const UNKNOWN: [u8; 4] = [0xff; 4];
    const MP3_TAG: [u8; 2] = [0x55, 0];
    reader.patch(0, b"RIFF");
    reader.patch(4, &UNKNOWN);
    let (mut at, mut holds_mp3) = (12, false);
    for _ in 0..MAX_CHUNKS {
        let Some((name, size)) = chunk(reader, at)? else { break };
        let size = u64::from(u32::from_le_bytes(size));
        let end = at + 8 + size;
        match &name {
            b"fmt " => holds_mp3 = reader.bytes_at(at + 8, 2)? == MP3_TAG,
            // Tags are not needed, and a faulty one would fail the whole file.
            b"LIST" => reader.patch(at, b"JUNK"),
            b"data" => {
                let is_placeholder = size >= 0x7fff_0000 && end > reader.len();
                if holds_mp3 {
                    reader.drop_start(at + 8);
                } else if size == 0 || is_placeholder || is_sound_at(reader, end)? {
                    reader.patch(at + 4, &UNKNOWN);
                }
                break;
            }
            _ => {}
        }
        at = end + size % 2;
    }
    Ok(())
}

/// Whether more sound follows where the header says it ends, and not a chunk, a tag or padding.
fn is_sound_at(reader: &mut Reader, at: u64) -> io::Result<bool> {
    const MAX_PADDING: u64 = 1 << 13;
    let after = reader.bytes_at(at, 9)?;
    let available = reader.len().saturating_sub(at);
    let is_chunk = |header: &[u8]| {
        let fits = header.last_chunk().is_some_and(|&size| u64::from(u32::from_le_bytes(size)) <= available);
        header.starts_with(b"ID3") || header[..4].iter().all(|byte| (b' '..=b'z').contains(byte)) && fits
    };
    Ok(available > MAX_PADDING && !after.windows(8).any(is_chunk))
}

fn mend_aiff(reader: &mut Reader) -> io::Result<bool> {
    let (mut at, mut is_described) = (12, false);
    for _ in 0..MAX_CHUNKS {
        let Some((name, size)) = chunk(reader, at)? else { break };
        let (stated, available) = (u64::from(u32::from_be_bytes(size)), reader.len() - at - 8);
        is_described |= name == *b"COMM";
        if name == *b"SSND" && is_described {
            // The file is made to end with its sound, as only tags can follow.
            let size = if stated <= 8 { available } else { stated.min(available) } & !1;
            reader.patch(at + 4, &(size as u32).to_be_bytes());
            reader.patch(4, &((at + size) as u32).to_be_bytes());
            return Ok(stated > available && stated < 0x7f00_0000);
        }
        at += 8 + stated.next_multiple_of(2);
    }
    Ok(false)
}

fn mend_caf(reader: &mut Reader) -> io::Result<bool> {
    let mut at = 8;
    for _ in 0..MAX_CHUNKS {
        let Some((name, size)) = chunk(reader, at)? else { break };
        let (size, available) = (u64::from_be_bytes(size), reader.len() - at - 12);
        if size > available {
            reader.patch(at + 4, &available.to_be_bytes());
            return Ok(name == *b"data" && size != u64::MAX);
        }
        at += 12 + size;
    }
    Ok(false)
}

/// Ogg states no length, and recorders often leave out its closing mark, so only this shows a cut.
fn ends_inside_ogg_page(reader: &mut Reader) -> io::Result<bool> {
    const MAX_PAGE_BYTES: u64 = 65_307;
    let tail = reader.tail(MAX_PAGE_BYTES)?;
    let is_whole = |page: &[u8]| {
        let (sizes, body) = page.get(27..)?.split_at_checked(page[26].into())?;
        Some(sizes.iter().map(|&size| usize::from(size)).sum::<usize>() <= body.len())
    };
    Ok(memmem::rfind(&tail, b"OggS\0").is_some_and(|last| is_whole(&tail[last..]) != Some(true)))
}

/// The time of a Matroska file's last cluster, in its own units. A live recording states no length.
pub(super) fn last_cluster_time(reader: &mut Reader) -> io::Result<Option<u64>> {
    let tail = reader.tail(1 << 18)?;
    let time = |cluster: &[u8]| {
        let content = cluster.get(5 + cluster.get(4)?.leading_zeros() as usize..)?;
        let after_checksum = content.strip_prefix(b"\xbf\x84").map_or(Some(content), |rest| rest.get(4..))?;
        let [0xe7, width @ 0x81..=0x84, digits @ ..] = after_checksum else { return None };
        Some(digits.get(..usize::from(width & 7))?.iter().fold(0, |time, &byte| time << 8 | u64::from(byte)))
    };
    Ok(memmem::rfind(&tail, b"\x1f\x43\xb6\x75").and_then(|last| time(&tail[last..])))
}
