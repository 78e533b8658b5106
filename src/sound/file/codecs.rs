//! Coded packets to samples.

use opus_rs::OpusDecoder;
use opus_rs::multistream::{ChannelMappingTable, MultistreamDecoder};
use rusty_aac::AacDecoder;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, well_known as id};
use symphonia::core::packet::Packet;

use super::faults;
use crate::base::Error;

const OPUS_RATE: u32 = 48_000;
/// 120 ms.
const MAX_OPUS_FRAMES: usize = 5760;

/// symphonia makes room for a packet as long as the header says, and running out of memory cannot be caught.
const MAX_PACKET_SAMPLES: u64 = 1 << 24;

/// The name of a codec that can be decoded, or the refusal of one that cannot.
pub(super) fn name(coding: &AudioCodecParameters) -> Result<&'static str, Error> {
    let refuse = |name| Err(faults::unknown_codec(name));
    match coding.codec {
        id::CODEC_ID_AAC => Ok("aac"),
        id::CODEC_ID_OPUS => Ok("opus"),
        id::CODEC_ID_VORBIS => Ok("vorbis"),
        id::CODEC_ID_MP3 => Ok("mp3"),
        id::CODEC_ID_MP2 => Ok("mp2"),
        id::CODEC_ID_FLAC => Ok("flac"),
        id::CODEC_ID_ALAC => Ok("alac"),
        id::CODEC_ID_ADPCM_MS | id::CODEC_ID_ADPCM_IMA_WAV | id::CODEC_ID_ADPCM_IMA_QT => Ok("adpcm"),
        codec if symphonia::default::get_codecs().get_audio_decoder(codec).is_some() => Ok("pcm"),
        id::CODEC_ID_AC3 | id::CODEC_ID_EAC3 | id::CODEC_ID_TRUEHD => refuse("Dolby Digital (AC-3)"),
        id::CODEC_ID_DCA => refuse("DTS"),
        id::CODEC_ID_WMA => refuse("Windows Media Audio (WMA)"),
        id::CODEC_ID_SPEEX => refuse("Speex"),
        _ => Err(faults::unusual_codec()),
    }
}

pub(super) struct Decoder {
    codec: Codec,
    /// Seconds at the start that the codec's own header says are its priming.
    pub priming: f64,
}

enum Codec {
    Aac(Box<AacDecoder>),
    Opus { streams: Opus, channels: usize, gain: f32, interleaved: Vec<f32> },
    Other(Box<dyn AudioDecoder>),
}

enum Opus {
    One(Box<OpusDecoder>),
    Several(MultistreamDecoder),
}

impl Decoder {
    pub fn new(coding: &AudioCodecParameters) -> Result<Self, Error> {
        name(coding)?;
        let channels = coding.channels.as_ref().map_or(1, |channels| channels.count());
        if coding.max_frames_per_packet.unwrap_or(0).saturating_mul(channels as u64) > MAX_PACKET_SAMPLES {
            return Err(faults::unreadable());
        }
        let header = coding.extra_data.as_deref();
        let codec = match (coding.codec, header) {
            (id::CODEC_ID_OPUS, _) => {
                // CAF has no header for it.
                let plain = [&b"OpusHead\x01"[..], &[channels as u8], &[0; 9]].concat();
                let head = header.filter(|head| head.starts_with(b"OpusHead")).unwrap_or(&plain);
                return Self::opus(head).ok_or_else(faults::unreadable);
            }
            (id::CODEC_ID_AAC, None) => Codec::Aac(Box::default()),
            (id::CODEC_ID_AAC, Some(header)) => match AacDecoder::with_config_bytes(header) {
                Ok(decoder) => Codec::Aac(Box::new(decoder)),
                Err(rusty_aac::Error::Unsupported(_)) => {
                    return Err(faults::unknown_codec("a rare kind of AAC, such as xHE-AAC"));
                }
                Err(_) => return Err(faults::unreadable()),
            },
            _ => {
                let mut coding = coding.clone();
                // CAF gives the size of a companded sample, where the decoder wants its decoded size.
                if matches!(coding.codec, id::CODEC_ID_PCM_ALAW | id::CODEC_ID_PCM_MULAW) {
                    (coding.bits_per_sample, coding.bits_per_coded_sample) = (None, None);
                }
                let decoder =
                    symphonia::default::get_codecs().make_audio_decoder(&coding, &Default::default());
                Codec::Other(decoder.map_err(|_| faults::unreadable())?)
            }
        };
        Ok(Self { codec, priming: 0.0 })
    }

    /// `head` is an `OpusHead` (RFC 7845), or MP4's big-endian form of it, whose version is 0.
    fn opus(head: &[u8]) -> Option<Self> {
        let (&[version, channels, skip_0, skip_1, _, _, _, _, gain_0, gain_1, family], mapping) =
            head.strip_prefix(b"OpusHead")?.split_first_chunk()?;
        let number = if version == 0 { u16::from_be_bytes } else { u16::from_le_bytes };
        let streams = match ChannelMappingTable::parse(family, channels, mapping) {
            Some(table) => Opus::Several(MultistreamDecoder::new(OPUS_RATE as i32, table).ok()?),
            None => Opus::One(Box::new(OpusDecoder::new(OPUS_RATE as i32, channels.into()).ok()?)),
        };
        let decibels = f32::from(number([gain_0, gain_1]).cast_signed()) / 256.0;
        let channels = usize::from(channels);
        let interleaved = vec![0.0; MAX_OPUS_FRAMES * channels];
        Some(Self {
            codec: Codec::Opus { streams, channels, gain: 10f32.powf(decibels / 20.0), interleaved },
            priming: f64::from(number([skip_0, skip_1])) / f64::from(OPUS_RATE),
        })
    }

    /// Fills a plane for each channel and returns the sample rate, or `None` if the packet is damaged.
    pub fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Option<u32> {
        let rate = match &mut self.codec {
            Codec::Aac(decoder) => {
                let sound = decoder.decode(&packet.data, None).ok()?;
                split(&sound.samples, sound.channels.into(), 1.0, planes);
                sound.sample_rate
            }
            Codec::Opus { streams, channels, gain, interleaved } => {
                let frames = opus_frames(&packet.data)?;
                let out = interleaved.get_mut(..frames * *channels)?;
                match streams {
                    Opus::One(decoder) => decoder.decode(&packet.data, frames, out).ok()?,
                    Opus::Several(decoder) => decoder.decode(&packet.data, frames, out).ok()?,
                };
                let kept = frames.saturating_sub(packet.trim_end.get() as usize);
                split(&out[..kept * *channels], *channels, *gain, planes);
                OPUS_RATE
            }
            Codec::Other(decoder) => {
                let sound = decoder.decode(packet).ok()?;
                sound.copy_to_vecs_planar(planes);
                sound.spec().rate()
            }
        };
        (!planes.is_empty()).then_some(rate)
    }
}

/// How many samples a channel an Opus packet holds, by its first bytes (RFC 6716, section 3.1).
fn opus_frames(packet: &[u8]) -> Option<usize> {
    let (&contents, rest) = packet.split_first()?;
    let configuration = usize::from(contents >> 3);
    let each = match configuration {
        ..12 => [480, 960, 1920, 2880][configuration % 4],
        12..16 => [480, 960][configuration % 2],
        _ => [120, 240, 480, 960][configuration % 4],
    };
    let count = match contents & 3 {
        0 => 1,
        1 | 2 => 2,
        _ => rest.first()? & 0x3f,
    };
    Some(each * usize::from(count))
}

fn split(interleaved: &[f32], channels: usize, gain: f32, planes: &mut Vec<Vec<f32>>) {
    planes.resize_with(channels, Vec::new);
    for (channel, plane) in planes.iter_mut().enumerate() {
        plane.clear();
        plane.extend(interleaved.chunks_exact(channels).map(|frame| frame[channel] * gain));
    }
}
