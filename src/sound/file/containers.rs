//! The containers that symphonia reads: WAV, AIFF, CAF, FLAC, MP3, Ogg and Matroska.

use std::io::{self, Seek};

use symphonia::core::codecs::audio::{AudioCodecParameters, CODEC_ID_NULL_AUDIO};
use symphonia::core::errors::Error as Failure;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{self, FormatReader, TrackFlags, TrackType, well_known};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;

use super::reader::Reader;
use super::track::{Step, Track};
use super::{codecs, faults, sizes};
use crate::base::Error;

/// After so many failures in a row, the rest of the file is given up.
const MAX_FAILURES: usize = 100;
/// The seconds by which a whole film may outlast its sound.
const MAX_SILENT_PICTURE: f64 = 1.0;

/// The sound track that is `choice`th in order of preference, from 0.
pub(super) fn open(mut reader: Reader<'_>, choice: usize) -> Result<Track<'_>, Error> {
    let Prepared { is_cut, last_cluster } = prepare(&mut reader).map_err(|_| faults::unreadable())?;
    let stream = MediaSourceStream::new(Box::new(reader), Default::default());
    let format = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(|failure| match failure {
            Failure::Unsupported(why) if !why.contains("probe") && !why.contains("missing") => {
                faults::unusual_codec()
            }
            _ => faults::unreadable(),
        })?;
    let container = match format.format_info().format {
        well_known::FORMAT_ID_WAVE => "wav",
        well_known::FORMAT_ID_AIFF => "aiff",
        well_known::FORMAT_ID_CAF => "caf",
        well_known::FORMAT_ID_FLAC => "flac",
        well_known::FORMAT_ID_OGG => "ogg",
        well_known::FORMAT_ID_MKV => "matroska",
        _ => "mp3",
    };
    let has_picture = format.tracks().iter().any(|track| track.track_type() == Some(TrackType::Video));
    let tracks = sound_tracks(&*format);
    let choices = tracks.iter().filter(|(_, coding)| codecs::name(coding).is_ok()).count();
    let Some((track, coding)) = tracks.into_iter().nth(choice) else {
        return Err(if has_picture { faults::no_sound_track() } else { faults::unusual_codec() });
    };
    let tick = tick(&track);
    // Without its encoder's tag, an MP3's length is only a guess. A CAF's may count its padding.
    let is_stated = container != "caf" && (container != "mp3" || track.delay.is_some());
    let mut stated = track.num_frames.filter(|_| is_stated).map(|frames| frames as f64 * tick);
    let mut packets = Packets {
        format,
        track: track.id,
        tick,
        // Matroska's times are a recorder's clock, which jitters. The others count samples.
        leeway: if container == "matroska" { 0.25 } else { 0.01 },
        due: None,
        held: None,
        end: Some(if is_cut { End::Cut } else { End::Whole }),
    };
    let first = packets.next();
    let mut skip = 0.0;
    if container == "caf" {
        skip = f64::from(track.delay.unwrap_or(0)) * tick;
    } else if container == "matroska" {
        let start =
            if let Some(Step::Packet(packet, _)) = &first { packet.pts.get() as f64 * tick } else { 0.0 };
        skip = (-start).max(0.0);
        // Both times are of all the tracks, and a film's picture may outlast its sound a little.
        let whole = packets.format.media_info();
        let length =
            whole.time_base.zip(whole.duration).map(|(base, ticks)| base.calc_duration_saturating(ticks));
        let end = length.map(|length| length.as_secs_f64()).or(last_cluster.map(|ticks| ticks as f64 * tick));
        stated = end.map(|end| end - start.max(0.0) - if has_picture { MAX_SILENT_PICTURE } else { 0.0 });
    }
    let steps = first.into_iter().chain(packets);
    Ok(Track { has_picture, choices, skip, stated, ..Track::new(container, coding, steps) })
}

struct Prepared {
    is_cut: bool,
    last_cluster: Option<u64>,
}

fn prepare(reader: &mut Reader) -> io::Result<Prepared> {
    let mut prepared = Prepared { is_cut: sizes::mend(reader)?, last_cluster: None };
    if reader.bytes_at(0, 4)? == b"\x1a\x45\xdf\xa3" {
        prepared.last_cluster = sizes::last_cluster_time(reader)?;
        // Matroska's reader would go to the index at the end, and fail a file that has lost it.
        reader.is_seekable = false;
    }
    reader.rewind().map(|()| prepared)
}

/// Those that can be decoded come first, and of those the one that players would choose.
fn sound_tracks(format: &dyn FormatReader) -> Vec<(formats::Track, AudioCodecParameters)> {
    let coded = |track: &formats::Track| Some((track.clone(), track.codec_params.as_ref()?.audio()?.clone()));
    let mut tracks: Vec<_> = format.tracks().iter().filter_map(coded).collect();
    tracks.sort_by_key(|(track, coding)| {
        (
            codecs::name(coding).is_err(),
            coding.codec == CODEC_ID_NULL_AUDIO,
            !track.flags.contains(TrackFlags::DEFAULT),
        )
    });
    tracks
}

/// The seconds in one unit of a track's times.
fn tick(track: &formats::Track) -> f64 {
    track.time_base.map_or(0.0, |base| f64::from(base.numer.get()) / f64::from(base.denom.get()))
}

enum End {
    Whole,
    Cut,
}

struct Packets<'a> {
    format: Box<dyn FormatReader + 'a>,
    track: u32,
    tick: f64,
    /// How many seconds late a packet may be before sound is taken to be lost.
    leeway: f64,
    /// When the next packet should start.
    due: Option<f64>,
    /// The packet after a gap, which is reported first.
    held: Option<Step>,
    /// How the file is known to end, until it has.
    end: Option<End>,
}

impl Packets<'_> {
    fn timed(&mut self, mut packet: Packet) -> Step {
        // An MP3 is trimmed to its supposed length, which may be a guess or that of its first part.
        if self.format.format_info().short_name.starts_with("mp") {
            packet.dur = packet.dur.saturating_add(std::mem::take(&mut packet.trim_end));
        }
        let (start, seconds) =
            (packet.pts.get() as f64 * self.tick, packet.block_dur().get() as f64 * self.tick);
        let late = self.due.replace(start + seconds).map_or(0.0, |due| start - due);
        let step = Step::Packet(packet, seconds);
        if late <= self.leeway {
            return step;
        }
        self.held = Some(step);
        Step::Lost(late)
    }
}

impl Iterator for Packets<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if self.held.is_some() || self.end.is_none() {
            return self.held.take();
        }
        let mut failures = 0;
        while failures < MAX_FAILURES {
            match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track => return Some(self.timed(packet)),
                Ok(Some(_)) => {}
                // A live recording ends without notice, so an early end is no sign of a cut.
                Ok(None) | Err(Failure::IoError(_)) if failures == 0 => {
                    return matches!(self.end.take()?, End::Cut).then_some(Step::Cut);
                }
                Ok(None) | Err(Failure::IoError(_)) => break,
                Err(Failure::ResetRequired) => {
                    let Some((track, coding)) = sound_tracks(&*self.format).into_iter().next() else { break };
                    (self.track, self.tick, self.due) = (track.id, tick(&track), None);
                    return Some(Step::Joined(Box::new(coding)));
                }
                Err(_) => failures += 1,
            }
        }
        self.end = None;
        Some(Step::Cut)
    }
}
