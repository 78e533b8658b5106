//! WAV from a pipe. A file's reader seeks, and waits for whole packets; this hands on each 5 ms as it comes.

use std::io::{self, Read};

use super::intake::{Downmix, check_rate};
use crate::base::{Error, ErrorKind};

const BLOCKS_A_SECOND: usize = 200;
const MAX_CHANNELS: usize = 64;

/// No recorder puts more than this before the sound.
const MAX_HEADER_BYTES: u64 = 1 << 24;

/// A recorder that cannot know the size states none, or one from here up.
const PLACEHOLDER: u32 = 0x7fff_0000;

const NEXT_STEP: &str = "send plain WAV, as `ffmpeg -i TAKE -f wav -` does";

#[derive(Clone, Copy)]
struct Layout {
    channels: usize,
    rate: u32,
    /// The bytes of a sample, and how to read them.
    width: usize,
    sample: fn(&[u8]) -> f32,
}

pub(crate) struct WavStream<R> {
    source: io::Take<R>,
    layout: Layout,
    downmix: Downmix,
    bytes: Vec<u8>,
    planes: Vec<Vec<f32>>,
    mono: Vec<f32>,
}

fn refusal(kind: ErrorKind, cause: &str) -> Error {
    Error::new(kind, cause, NEXT_STEP)
}

fn unreadable(error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read the sound ({error})"), "check the program that sends it")
}

/// So many bytes, or as many as come.
fn read_up_to(source: &mut impl Read, count: u64, bytes: &mut Vec<u8>) -> Result<(), Error> {
    bytes.clear();
    source.take(count).read_to_end(bytes).map(drop).map_err(|error| unreadable(&error))
}

/// Little-endian bytes as the high ones of `N`.
fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut whole = [0; N];
    whole[N - bytes.len()..].copy_from_slice(bytes);
    whole
}

impl Layout {
    fn of(chunk: &[u8]) -> Result<Self, Error> {
        const EXTENSIBLE: usize = 0xfffe;
        let field = |at: usize| {
            chunk.get(at..at + 2).map_or(0, |bytes| usize::from(u16::from_le_bytes(padded(bytes))))
        };
        let (channels, rate, width) = (field(2), (field(4) | field(6) << 16) as u32, field(14).div_ceil(8));
        if !(1..=MAX_CHANNELS).contains(&channels) || width == 0 {
            return Err(refusal(ErrorKind::Malformed, "the WAV header is damaged"));
        }
        let sample: fn(&[u8]) -> f32 =
            match (if field(0) == EXTENSIBLE { field(24) } else { field(0) }, width) {
                (1, 1) => |bytes| f32::from(bytes[0]) / 128.0 - 1.0,
                (1, 2..=4) => |bytes| i32::from_le_bytes(padded(bytes)) as f32 / -(i32::MIN as f32),
                (3, 4) => |bytes| f32::from_le_bytes(padded(bytes)),
                (3, 8) => |bytes| f64::from_le_bytes(padded(bytes)) as f32,
                _ => {
                    return Err(refusal(
                        ErrorKind::WrongFormat,
                        "this WAV is compressed, which a stream cannot be",
                    ));
                }
            };
        check_rate(rate)?;
        Ok(Self { channels, rate, width, sample })
    }
}

impl<R: Read> WavStream<R> {
    /// Reads the header.
    pub fn open(source: R) -> Result<Self, Error> {
        let (mut source, mut bytes, mut layout) = (source.take(MAX_HEADER_BYTES), Vec::new(), None);
        read_up_to(&mut source, 12, &mut bytes)?;
        match bytes[..] {
            [] => return Err(refusal(ErrorKind::NoNotes, "no sound was sent")),
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E']
            | [b'R', b'F', b'6', b'4', _, _, _, _, b'W', b'A', b'V', b'E'] => {}
            _ => return Err(refusal(ErrorKind::WrongFormat, "this is not a WAV stream")),
        }
        loop {
            read_up_to(&mut source, 8, &mut bytes)?;
            let Some((&name, size @ [_, _, _, _])) = bytes.split_first_chunk::<4>() else {
                return Err(refusal(ErrorKind::Malformed, "the WAV header is not followed by any sound"));
            };
            let size = u32::from_le_bytes(padded(size));
            if name == *b"data" {
                let layout: Layout =
                    layout.ok_or_else(|| refusal(ErrorKind::Malformed, "the WAV header gives no format"))?;
                source.set_limit(if (1..PLACEHOLDER).contains(&size) { size.into() } else { u64::MAX });
                let planes = vec![Vec::new(); layout.channels];
                return Ok(Self {
                    source,
                    layout,
                    downmix: Downmix::default(),
                    bytes,
                    planes,
                    mono: Vec::new(),
                });
            }
            read_up_to(&mut source, u64::from(size).next_multiple_of(2), &mut bytes)?;
            if name == *b"fmt " {
                layout = Some(Layout::of(&bytes)?);
            }
        }
    }

    pub fn rate(&self) -> u32 {
        self.layout.rate
    }

    /// Waits for the next block, and gives it as mono. `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<&[f32]>, Error> {
        let Layout { channels, rate, width, sample } = self.layout;
        read_up_to(
            &mut self.source,
            (rate as usize / BLOCKS_A_SECOND * channels * width) as u64,
            &mut self.bytes,
        )?;
        for (channel, plane) in self.planes.iter_mut().enumerate() {
            plane.clear();
            plane.extend(
                self.bytes
                    .chunks_exact(channels * width)
                    .map(|frame| sample(&frame[channel * width..][..width])),
            );
        }
        self.downmix.mix(&self.planes, &mut self.mono);
        Ok(Some(&self.mono[..]).filter(|mono| !mono.is_empty()))
    }
}
