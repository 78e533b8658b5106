//! Bare AAC: a row of frames, each with its own header.

use std::io::{BufReader, Read};

use rusty_aac::{AdtsHeader, adts_raw_blocks, is_adts, parse_adts};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;

use super::reader::Reader;
use super::track::{Step, Track};

const HEADER_BYTES: usize = 9;

fn header(bytes: &[u8]) -> Option<AdtsHeader> {
    parse_adts(bytes).ok().filter(|header| header.sample_rate > 0 && header.frame_length > header.header_len)
}

/// Whether a frame starts here, and another after it, as seldom happens by chance.
pub(super) fn starts(bytes: &[u8]) -> bool {
    let next = header(bytes).and_then(|header| bytes.get(header.frame_length..));
    next.is_some_and(|next| next.get(..3) == bytes.get(..3))
}

pub(super) fn open(reader: Reader<'_>) -> Track<'_> {
    let mut coding = AudioCodecParameters::new();
    coding.for_codec(CODEC_ID_AAC);
    Track::new(
        "aac",
        coding,
        Frames { reader: BufReader::new(reader), ahead: Vec::new(), at: 0, read: (0, 0.0) },
    )
}

struct Frames<'a> {
    reader: BufReader<Reader<'a>>,
    ahead: Vec<u8>,
    at: usize,
    /// The bytes and seconds of the frames so far.
    read: (u64, f64),
}

impl Frames<'_> {
    /// Enough for the longest frame and the next header, unless the file ends first.
    fn ahead(&mut self) -> &[u8] {
        if self.ahead.len() - self.at < (1 << 13) + HEADER_BYTES {
            self.ahead.drain(..std::mem::take(&mut self.at));
            // A failure shows as the end of the file.
            let _ = self.reader.by_ref().take(1 << 16).read_to_end(&mut self.ahead);
        }
        &self.ahead[self.at..]
    }
}

impl Iterator for Frames<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let bytes = self.ahead();
        if let Some(header) = header(bytes) {
            let Some(frame) = bytes.get(..header.frame_length).map(<[u8]>::to_vec) else {
                self.at = self.ahead.len();
                return Some(Step::Cut);
            };
            let seconds = f64::from(adts_raw_blocks(&frame) + 1) * 1024.0 / f64::from(header.sample_rate);
            self.at += frame.len();
            self.read = (self.read.0 + frame.len() as u64, self.read.1 + seconds);
            return Some(Step::packet(frame, seconds));
        }
        let is_tag = bytes.starts_with(b"ID3");
        let mut skipped = 0.0;
        // What follows the last frame is a tag, not damage.
        while !(is_adts(self.ahead()) && starts(self.ahead())) {
            self.ahead().first()?;
            self.at += 1;
            skipped += 1.0;
        }
        if is_tag { self.next() } else { Some(Step::Lost(skipped * self.read.1 / self.read.0.max(1) as f64)) }
    }
}
