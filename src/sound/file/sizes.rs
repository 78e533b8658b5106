//! Mends the sizes in a header. A recorder writes them last, so they are wrong if it was interrupted.

use std::io;

use super::source::Reader;

/// No real file has so many chunks before its sound.
const MAX_CHUNKS: usize = 1000;

/// Returns whether the file is shorter than its header said.
pub(super) fn mend(reader: &mut Reader) -> io::Result<bool> {
    match &reader.bytes_at(0, 4)?[..] {
        b"RIFF" | b"RF64" | b"BW64" => mend_wav(reader).map(|()| false),
        b"caff" => mend_caf(reader),
        _ => Ok(false),
    }
}

fn mend_wav(reader: &mut Reader) -> io::Result<()> {
    const UNKNOWN: [u8; 4] = [0xff; 4];
    reader.patch(0, b"RIFF");
    reader.patch(4, &UNKNOWN);
    let mut at = 12;
    for _ in 0..MAX_CHUNKS {
        let header = reader.bytes_at(at, 8)?;
        let Some((name, Ok(size))) = header.split_at_checked(4).map(|(name, size)| (name, size.try_into()))
        else {
            break;
        };
        let size = u64::from(u32::from_le_bytes(size));
        let end = at + 8 + size.next_multiple_of(2);
        if name == b"data" {
            let after = reader.bytes_at(at + 8 + size, 5)?;
            let is_name =
                |name: &[u8]| name[..3].iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
            let is_too_small = after.len() == 5 && !after.windows(4).any(is_name);
            let is_placeholder = size >= 0x7fff_0000 && end > reader.len();
            if size == 0 || is_too_small || is_placeholder {
                reader.patch(at + 4, &UNKNOWN);
            }
            break;
        }
        // Tags are not needed, and a faulty one would fail the whole file.
        if name == b"LIST" {
            reader.patch(at, b"JUNK");
        }
        at = end;
    }
    Ok(())
}

fn mend_caf(reader: &mut Reader) -> io::Result<bool> {
    let mut at = 8;
    for _ in 0..MAX_CHUNKS {
        let header = reader.bytes_at(at, 12)?;
        let Some((name, Ok(size))) = header.split_at_checked(4).map(|(name, size)| (name, size.try_into()))
        else {
            break;
        };
        let (size, room) = (u64::from_be_bytes(size), reader.len() - at - 12);
        if size > room {
            if name == b"data" {
                reader.patch(at + 4, &room.to_be_bytes());
            }
            return Ok(size != u64::MAX);
        }
        at += 12 + size;
    }
    Ok(false)
}
