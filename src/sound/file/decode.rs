//! A sound track to mono samples, as a stream.

use super::blocks::{Block, Blocks, guarded};
use super::reader::Reader;
use super::track::{Step, Track};
use super::{adts, codecs, containers, faults, mp4};
use crate::base::source::Source;
use crate::base::{Error, Warning};
use crate::sound::intake::{Intake, check_length, check_rate};

/// Once a take has lasted so long, its packets are counted, so that one past the limit is refused
/// without being decoded. Headers are not asked, as they may be wrong either way.
const COUNT_AFTER_SECONDS: f64 = 600.0;
/// A longer gap is a damaged time, not lost sound.
const MAX_GAP_SECONDS: f64 = 60.0;
/// Codecs' padding makes whole files differ from their stated length by less than this.
const LENGTH_LEEWAY_SECONDS: f64 = 0.25;
/// A file that changes its sample rate more often than this is damaged.
const MAX_RATE_CHANGES: usize = 100;

/// How a recording was stored.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
#[derive(Debug, Clone, Copy)]
pub(crate) struct Storage {
    pub container: &'static str,
    pub codec: &'static str,
    pub rate: u32,
    pub channels: usize,
    pub has_picture: bool,
}

pub(super) struct Decoded {
    pub storage: Storage,
    #[cfg(feature = "render")]
    pub choice: usize,
    /// How many sound tracks there are to choose from.
    pub choices: usize,
    pub warnings: Vec<Warning>,
}

/// The sound track that is `choice`th in order of preference, from 0.
pub(super) fn open(source: &dyn Source, choice: usize) -> Result<Track<'_>, Error> {
    let start = Reader::open(source).and_then(|mut reader| {
        let head = reader.bytes_at(0, 1 << 14)?;
        std::io::Seek::rewind(&mut reader).map(|()| (reader, head))
    });
    let (reader, head) = start.map_err(|_| faults::unreadable())?;
    if head.starts_with(b"OggS") && head.get(28..33) == Some(b"Speex") {
        Err(faults::unknown_codec("Speex"))
    } else if head.starts_with(b"OggS") && head.get(28..36) == Some(b"OpusHead") && head.get(46) > Some(&1) {
        // Its channel mapping is one that symphonia's Ogg reader takes for no stream at all.
        Err(faults::unknown_codec("Opus with ambisonic or unnamed channels"))
    } else if mp4::starts(&head) {
        mp4::open(reader, choice)
    } else if adts::starts(&head) {
        Ok(adts::open(reader))
    } else {
        containers::open(reader, choice)
    }
}

/// Hands `out` the whole of a sound track, in order, as mono at `rate`.
pub(super) fn decode(
    source: &dyn Source,
    choice: usize,
    rate: u32,
    out: impl FnMut(&[f32]),
) -> Result<Decoded, Error> {
    guarded(|| run(source, choice, Intake::new(rate, out)))
}

fn run(source: &dyn Source, choice: usize, mut intake: Intake<impl FnMut(&[f32])>) -> Result<Decoded, Error> {
    let track = open(source, choice)?;
    let mut blocks = Blocks::new(&track.coding, track.steps)?;
    let (mut skip, keep) = (track.skip, track.keep.unwrap_or(f64::INFINITY));
    let mut progress = Progress::default();
    while let Some(block) = blocks.next_block()? {
        let lost = match block {
            Block::Sound(mut planes, rate) if progress.accepts(rate, &planes)? => {
                trim(&mut planes, rate, &mut skip, keep - intake.seconds());
                intake.push(&mut planes, rate)?;
                intake.mended().then_some(0.0)
            }
            Block::Sound(..) | Block::Bad(None) => Some(progress.packet_seconds),
            Block::Bad(Some(seconds)) | Block::Lost(seconds) => Some(seconds),
            Block::Start(priming) => {
                skip = skip.max(priming);
                None
            }
            Block::Cut => {
                progress.is_cut = true;
                None
            }
        };
        if let Some(seconds) = lost {
            progress.damage.get_or_insert(intake.seconds());
            progress.lost += seconds;
            let skipped = skip.min(seconds);
            skip -= skipped;
            intake.push_silence(if seconds <= MAX_GAP_SECONDS { seconds - skipped } else { 0.0 })?;
        }
        if intake.seconds() > COUNT_AFTER_SECONDS && !std::mem::replace(&mut progress.is_counted, true) {
            let each = if progress.is_uneven { 0.0 } else { progress.packet_seconds };
            count(open(source, choice)?, each)?;
        }
        if intake.seconds() >= keep - 1e-4 {
            break;
        }
    }
    let seconds = intake.seconds();
    let (rate, channels) = progress.layout.filter(|_| seconds > 0.0).ok_or_else(faults::unreadable)?;
    let is_short = track.stated.is_some_and(|stated| seconds < stated - LENGTH_LEEWAY_SECONDS);
    let is_cut = progress.is_cut || is_short;
    let is_the_cut = |at: &f64| is_cut && at + progress.lost >= seconds - 0.01;
    // Encoders start and stop in mid-frame, so a bad packet at either end loses nothing of the take.
    let is_inside = |at: &f64| progress.lost > 0.1 || (0.1..seconds - 0.1).contains(at) || intake.mended();
    let warnings = [
        is_cut.then(|| faults::cut_short(seconds, track.stated.filter(|_| !track.has_picture))),
        progress.damage.filter(|at| is_inside(at) && !is_the_cut(at)).map(faults::damaged),
        intake.finish(),
    ];
    let (container, has_picture) = (track.container, track.has_picture);
    Ok(Decoded {
        storage: Storage { container, codec: codecs::name(&track.coding)?, rate, channels, has_picture },
        #[cfg(feature = "render")]
        choice,
        choices: track.choices,
        warnings: warnings.into_iter().flatten().collect(),
    })
}

/// What the packets so far have shown.
#[derive(Default)]
struct Progress {
    /// The sample rate and the channel count of the last good packet.
    layout: Option<(u32, usize)>,
    rate_changes: usize,
    packet_seconds: f64,
    packets: usize,
    /// Whether the packets differ in length.
    is_uneven: bool,
    /// When the first damage was.
    damage: Option<f64>,
    /// The seconds lost to it all.
    lost: f64,
    is_cut: bool,
    is_counted: bool,
}

impl Progress {
    fn accepts(&mut self, rate: u32, planes: &[Vec<f32>]) -> Result<bool, Error> {
        match self.layout {
            None => check_rate(rate)?,
            Some((last, _)) if last == rate => {}
            Some(_) if self.rate_changes == MAX_RATE_CHANGES || check_rate(rate).is_err() => {
                return Ok(false);
            }
            Some(_) => self.rate_changes += 1,
        }
        let seconds = planes[0].len() as f64 / f64::from(rate);
        // The first few are trimmed.
        self.is_uneven |= self.packets > 3 && seconds != self.packet_seconds;
        self.packets += 1;
        (self.layout, self.packet_seconds) = (Some((rate, planes.len())), seconds);
        Ok(true)
    }
}

/// Drops what is left to `skip` from the start, and whatever is past `wanted` seconds after that.
fn trim(planes: &mut [Vec<f32>], rate: u32, skip: &mut f64, wanted: f64) {
    let frames = |seconds: f64| (seconds * f64::from(rate)).round() as usize;
    let dropped = frames(*skip).min(planes[0].len());
    *skip = (*skip - dropped as f64 / f64::from(rate)).max(0.0);
    for plane in planes {
        plane.drain(..dropped);
        plane.truncate(frames(wanted));
    }
}

/// Refuses a track whose packets add up to too much. One of unknown length counts as `each` seconds.
fn count(track: Track, each: f64) -> Result<(), Error> {
    let mut total = 0.0;
    for step in track.steps {
        if let Step::Packet(_, seconds) = step {
            total += if seconds > 0.0 { seconds.min(MAX_GAP_SECONDS) } else { each };
            check_length(total.min(track.skip + track.keep.unwrap_or(total)))?;
        }
    }
    Ok(())
}
