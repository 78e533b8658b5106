//! How an MP4 or QuickTime sound track is coded.

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, well_known as id};

use super::boxes::{Fields, children, find};
use crate::base::Error;
use crate::sound::file::faults;

/// Plain samples are read so many frames at a time.
pub(super) const PCM_PACKET_FRAMES: u64 = 2048;

pub(super) struct SampleEntry {
    pub coding: AudioCodecParameters,
    /// The size of a frame of plain samples. The index counts those singly, not in packets.
    pub frame_bytes: Option<u64>,
}

/// The fields that every kind of entry starts with.
struct Common<'a> {
    channels: u16,
    bits: u64,
    rate: u32,
    /// Core Audio's: 1 for floats, 2 for big-endian.
    flags: u64,
    boxes: &'a [u8],
}

/// Reads the first entry of an `stsd` box.
pub(super) fn read(descriptions: &[u8]) -> Result<SampleEntry, Error> {
    let first = descriptions.get(8..).and_then(|entries| children(entries).next());
    let (name, bytes) = first.ok_or_else(faults::unreadable)?;
    let common = common(bytes).ok_or_else(faults::unreadable)?;
    // QuickTime wraps a codec's boxes in another.
    let inner = |name| find(common.boxes, name).or_else(|| find(find(common.boxes, "wave")?, name));
    let after = |name, skip: usize| inner(name).and_then(|bytes| bytes.get(skip..)).map(<[u8]>::to_vec);
    let is_big = inner("enda").is_none_or(|order| order.last() != Some(&1));
    let plain = |bits, is_float, is_big| (pcm(bits, is_float, is_big), None, Some(bits / 8));
    let (codec, header, sample_bytes) = match &name {
        b"mp4a" => match inner("esds").and_then(descriptor).ok_or_else(faults::unreadable)? {
            (0x40 | 0x66..=0x68, header) => (Some(id::CODEC_ID_AAC), Some(header.to_vec()), None),
            (0x69 | 0x6b, _) => (Some(id::CODEC_ID_MP3), None, None),
            _ => (None, None, None),
        },
        b".mp3" => (Some(id::CODEC_ID_MP3), None, None),
        b"alac" => (Some(id::CODEC_ID_ALAC), after("alac", 4), None),
        b"fLaC" => (Some(id::CODEC_ID_FLAC), after("dfLa", 8), None),
        b"Opus" => (Some(id::CODEC_ID_OPUS), inner("dOps").map(|head| [b"OpusHead", head].concat()), None),
        b"ulaw" => (Some(id::CODEC_ID_PCM_MULAW), None, Some(1)),
        b"alaw" => (Some(id::CODEC_ID_PCM_ALAW), None, Some(1)),
        b"raw " => (Some(id::CODEC_ID_PCM_U8), None, Some(1)),
        b"sowt" | b"twos" => plain(common.bits, false, name == *b"twos"),
        b"in24" => plain(24, false, is_big),
        b"in32" | b"fl32" => plain(32, name == *b"fl32", is_big),
        b"fl64" => plain(64, true, is_big),
        b"lpcm" => plain(common.bits, common.flags & 1 != 0, common.flags & 2 != 0),
        b"ipcm" | b"fpcm" => match inner("pcmC") {
            Some(&[_, _, _, _, order, bits, ..]) => plain(bits.into(), name == *b"fpcm", order & 1 == 0),
            _ => return Err(faults::unreadable()),
        },
        b"ac-3" | b"ec-3" => (Some(id::CODEC_ID_AC3), None, None),
        b"samr" | b"sawb" => return Err(faults::unknown_codec("AMR, a codec for speech")),
        b"enca" | b"drms" => return Err(faults::unknown_codec("a copy-protected form")),
        _ => (None, None, None),
    };
    let codec =
        codec.ok_or_else(|| faults::unknown_codec(&format!("the coding \"{}\"", name.escape_ascii())))?;
    let mut coding = AudioCodecParameters::new();
    coding.for_codec(codec).with_sample_rate(common.rate).with_channels(Channels::Discrete(common.channels));
    coding.extra_data = header.map(Vec::into_boxed_slice);
    coding.max_frames_per_packet = sample_bytes.map(|_| PCM_PACKET_FRAMES);
    Ok(SampleEntry { coding, frame_bytes: sample_bytes.map(|bytes| bytes * u64::from(common.channels)) })
}

fn common(bytes: &[u8]) -> Option<Common<'_>> {
    let mut fields = Fields(bytes.get(8..)?);
    let version = fields.number(2)?;
    fields.bytes(6)?;
    let (mut channels, mut bits) = (fields.number(2)?, fields.number(2)?);
    fields.bytes(4)?;
    let (mut rate, mut flags) = ((fields.number(4)? >> 16) as u32, 0);
    // ISO's version 1 has no more fields, where QuickTime's has four.
    let is_box_next = fields.0.get(4..8).is_some_and(|name| name.iter().all(u8::is_ascii_alphanumeric));
    if version == 1 && !is_box_next {
        fields.bytes(16)?;
    } else if version == 2 {
        fields.bytes(4)?;
        (rate, channels) = (f64::from_bits(fields.number(8)?) as u32, fields.number(4)?);
        fields.bytes(4)?;
        (bits, flags) = (fields.number(4)?, fields.number(4)?);
        fields.bytes(8)?;
    }
    Some(Common { channels: u8::try_from(channels).ok()?.max(1).into(), bits, rate, flags, boxes: fields.0 })
}

/// The object type and the decoder's header in an `esds` box (ISO 14496-1, section 7.2.6).
fn descriptor(bytes: &[u8]) -> Option<(u64, &[u8])> {
    fn enter(fields: &mut Fields, tag: u64) -> Option<usize> {
        fields.number(1).filter(|&found| found == tag)?;
        let mut size = 0;
        for _ in 0..4 {
            let byte = fields.number(1)?;
            size = size << 7 | (byte & 0x7f) as usize;
            if byte < 0x80 {
                break;
            }
        }
        Some(size)
    }
    let mut fields = Fields(bytes.get(4..)?);
    enter(&mut fields, 3)?;
    let flags = fields.number(3)?;
    fields.number_if(flags & 0x80, 2);
    let address = fields.number_if(flags & 0x40, 1).unwrap_or(0);
    fields.bytes(address as usize)?;
    fields.number_if(flags & 0x20, 2);
    enter(&mut fields, 4)?;
    let object = fields.number(1)?;
    fields.bytes(12)?;
    Some((object, enter(&mut fields, 5).and_then(|size| fields.bytes(size)).unwrap_or_default()))
}

fn pcm(bits: u64, is_float: bool, is_big: bool) -> Option<AudioCodecId> {
    let (little, big) = match (bits, is_float) {
        (8, false) => (id::CODEC_ID_PCM_S8, id::CODEC_ID_PCM_S8),
        (16, false) => (id::CODEC_ID_PCM_S16LE, id::CODEC_ID_PCM_S16BE),
        (24, false) => (id::CODEC_ID_PCM_S24LE, id::CODEC_ID_PCM_S24BE),
        (32, false) => (id::CODEC_ID_PCM_S32LE, id::CODEC_ID_PCM_S32BE),
        (32, true) => (id::CODEC_ID_PCM_F32LE, id::CODEC_ID_PCM_F32BE),
        (64, true) => (id::CODEC_ID_PCM_F64LE, id::CODEC_ID_PCM_F64BE),
        _ => return None,
    };
    Some(if is_big { big } else { little })
}
