//! What a file holds, for someone who wants to check how it was read.

use std::path::Path;

use serde::Serialize;

use super::detect::{self, Format};
use super::files::{is_recording_file, name_file, read_whole_file};
use super::midi;
use crate::base::stats::rounded;
use crate::base::{Error, Warning};
use crate::music::{Bar, BarNumber, Movement, Part, Performance, Quarters, Reference, RepeatKind};
use crate::sound::file::SoundFile;

/// The JSON of `notegrade inspect`.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Inspection {
    /// The version of this format, which is 1.
    pub format_version: u32,
    /// The file's name.
    pub file: String,
    /// `midi`, `musicxml` or `audio`. A film is `audio` too.
    pub format: &'static str,
    /// How a recording is stored, or null. A recording has no parts, and its bars and key are 0.
    pub recording: Option<InspectedRecording>,
    /// The piece's title, if the file gives one.
    pub title: Option<String>,
    /// Each channel of each track, or each staff of each instrument, that has notes.
    pub parts: Vec<InspectedPart>,
    /// How many bars there are, from the first with a note to the last, as written.
    pub bars: u64,
    /// The printed number of the first of them.
    pub first_bar: u32,
    /// The printed number of the last.
    pub last_bar: u32,
    /// The movements or variations, where the bars' numbers start again in each. Otherwise empty.
    pub movements: Vec<Movement>,
    /// Such as `3/4`, each once, in order of appearance.
    pub time_signatures: Vec<String>,
    /// Sharps, or flats if negative, in the first bar. Guessed from the notes if the file has none.
    pub key_signature: i8,
    /// Quarters a minute at the first note, if the file gives a tempo.
    pub tempo: Option<f64>,
    /// Seconds to the end of the last note, without repeats, or of a recording.
    pub duration: f64,
    /// The repeats and jumps of a score.
    pub repeats: Vec<InspectedRepeat>,
    /// What was repaired, and what would be merged or set aside if the file were a take.
    pub warnings: Vec<Warning>,
}

/// How a recording is stored.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct InspectedRecording {
    /// `wav`, `aiff`, `caf`, `flac`, `mp3`, `aac`, `ogg`, `matroska` (also WebM) or `mp4` (also M4A, MOV and 3GP).
    pub container: &'static str,
    /// `pcm`, `adpcm`, `flac`, `alac`, `mp2`, `mp3`, `aac`, `vorbis` or `opus`.
    pub codec: &'static str,
    /// Samples a second.
    pub sample_rate: u32,
    /// How many channels are mixed into one.
    pub channels: usize,
    /// Whether it is the sound track of a film.
    pub video: bool,
    /// The loudest sample of the mix, in decibels from full scale. Null for silence.
    pub peak: Option<f64>,
}

/// One part of a file.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct InspectedPart {
    /// What `--part` calls it, from 1.
    pub number: usize,
    /// Its name.
    pub name: String,
    /// Every note-on, or every pitched note with ties joined.
    pub notes: usize,
    /// `left` or `right`, if known.
    pub hand: Option<&'static str>,
    /// The MIDI track, from 1.
    pub track: Option<u32>,
    /// The MIDI channel, from 1.
    pub channel: Option<u8>,
    /// The MusicXML staff, from 1.
    pub staff: Option<u32>,
    /// Whether it is drums or a metronome.
    pub percussion: bool,
}

/// A passage that a score plays again.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct InspectedRepeat {
    /// The sign that asks for it.
    pub kind: RepeatKind,
    /// Its first bar.
    pub bar: u32,
    /// Its last bar.
    pub to_bar: u32,
    /// The movement that it is in, if the piece has them.
    pub movement: Option<u32>,
}

impl Inspection {
    pub fn of(path: &Path, format_version: u32) -> Result<Self, Error> {
        if is_recording_file(path) {
            return Ok(Self::of_recording(Performance::open(path)?, format_version));
        }
        let (name, bytes) = (&*path.to_string_lossy(), &read_whole_file(path)?);
        let bytes = match detect::format(bytes) {
            Ok(Format::Midi(bytes)) => bytes,
            Ok(Format::Recording) => {
                return Ok(Self::of_recording(Performance::from_bytes(name, bytes)?, format_version));
            }
            _ => return Ok(Self::new(Reference::from_bytes(name, bytes)?, "musicxml", format_version)),
        };
        let midi = midi::read(bytes).map_err(|error| error.in_file(name))?;
        let mut warnings = midi.to_performance().warnings;
        name_file(&mut warnings, name);
        Ok(Self::new(
            Reference { name: crate::base::text::printable(name), warnings, ..midi.into_reference() },
            "midi",
            format_version,
        ))
    }

    fn of_recording(take: Performance, format_version: u32) -> Self {
        let describe = |SoundFile { sound, storage, .. }: &SoundFile| InspectedRecording {
            container: storage.container,
            codec: storage.codec,
            sample_rate: storage.rate,
            channels: storage.channels,
            video: storage.has_picture,
            peak: (sound.peak() > 0.0).then(|| rounded(20.0 * f64::from(sound.peak()).log10(), 1)),
        };
        Self {
            format_version,
            format: "audio",
            recording: take.recording.as_ref().map(describe),
            duration: take.sound().map_or(0.0, |sound| rounded(sound.seconds(), 3)),
            file: take.name,
            warnings: take.warnings,
            ..Self::default()
        }
    }

    fn new(reference: Reference, format: &'static str, format_version: u32) -> Self {
        let numbers = || reference.notes.iter().map(|note| reference.bars[note.bar].number);
        let (first_bar, last_bar) = (numbers().min().unwrap_or(1), numbers().max().unwrap_or(1));
        let end = reference.notes.iter().map(|note| (note.onset + note.duration).0).fold(0.0, f64::max);
        let start = reference.notes.first().map_or(Quarters(0.0), |note| note.onset);
        let movements = Movement::all(&reference.bars);
        let movement_at = |step: usize| {
            let bar = &reference.bars[*reference.form.route.get(step)?];
            BarNumber::of(&movements, bar.number, bar.start.0).movement
        };
        let in_movements =
            movements.iter().map(|it| u64::from(it.last_bar - it.first_bar) + 1).reduce(|a, b| a + b);
        let customary = reference.form.repeats.iter().filter(|repeat| repeat.customary);
        Self {
            format_version,
            format,
            recording: None,
            parts: reference.parts.iter().enumerate().map(inspected_part).collect(),
            bars: in_movements.unwrap_or(u64::from(last_bar - first_bar) + 1),
            first_bar,
            last_bar,
            time_signatures: time_signatures(&reference.bars),
            key_signature: reference.bars.first().map_or(0, |bar| bar.key.fifths),
            tempo: reference.tempo.written.then(|| rounded(reference.tempo.tempo_at(start), 1)),
            duration: rounded(reference.tempo.time_of(Quarters(end)).0, 3),
            repeats: customary
                .map(|repeat| InspectedRepeat {
                    kind: repeat.kind,
                    bar: repeat.first_bar,
                    to_bar: repeat.last_bar,
                    movement: movement_at(repeat.span.start),
                })
                .collect(),
            movements,
            file: reference.name,
            title: reference.title,
            warnings: reference.warnings,
        }
    }
}

fn inspected_part((index, part): (usize, &Part)) -> InspectedPart {
    let Part { track, channel, staff, percussion, notes, .. } = *part;
    InspectedPart {
        number: index + 1,
        name: part.name.clone(),
        notes,
        hand: part.hand.map(|hand| hand.name()),
        track,
        channel,
        staff,
        percussion,
    }
}

fn time_signatures(bars: &[Bar]) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let metres = bars.iter().map(|bar| (bar.metre.beats, bar.metre.beat_type));
    metres
        .filter(|&metre| seen.insert(metre))
        .map(|(beats, beat_type)| format!("{beats}/{beat_type}"))
        .collect()
}
