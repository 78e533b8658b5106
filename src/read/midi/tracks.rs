//! Events to notes, parts and signatures, still in ticks.

use std::collections::VecDeque;

use midly::{MetaMessage, MidiMessage, TrackEventKind};

use super::chunks::Track;
use super::events::{Damage, Events};
use super::names::decode_name;
use super::pedal::Pedals;
use super::sounds::Sounds;
use crate::base::Error;
use crate::base::text::tidy_name;
use crate::music::limits::{MAX_NOTES, too_many_notes};
use crate::music::{Key, Metre, Part, Pitch};

pub(super) struct RawNote {
    pub on: u64,
    pub off: Option<u64>,
    pub pitch: Pitch,
    pub velocity: u8,
    pub part: usize,
}

/// One channel of one track.
struct TrackChannel<'a> {
    track: usize,
    channel: u8,
    name: &'a [u8],
    notes: usize,
    /// The sound that its own track had chosen by its first note.
    program: Option<u8>,
}

/// Everything read from a file's tracks so far.
#[derive(Default)]
pub(super) struct RawTracks<'a> {
    pub notes: Vec<RawNote>,
    pub tempos: Vec<(u64, u32)>,
    pub metres: Vec<(u64, Metre)>,
    pub keys: Vec<(u64, Key)>,
    pub pedals: Pedals,
    pub tracks: usize,
    /// Tracks with notes that were laid end to end.
    pub patterns: usize,
    pub damage: Damage,
    voices: Vec<TrackChannel<'a>>,
    sounds: Sounds,
    title: &'a [u8],
    /// Where the next track starts, if tracks follow one another.
    next_start: Option<u64>,
    /// For each key, the notes that hold it down on each channel, oldest first.
    held: Vec<Vec<VecDeque<usize>>>,
}

/// What belongs to the track being read.
#[derive(Default)]
struct TrackState<'a> {
    first_note: usize,
    voices: [Option<usize>; 16],
    programs: [Option<u8>; 16],
    name: &'a [u8],
}

impl<'a> RawTracks<'a> {
    pub fn new(sequential: bool) -> Self {
        Self { next_start: sequential.then_some(0), held: vec![Vec::new(); 16], ..Self::default() }
    }

    pub fn read_track(&mut self, track: Track<'a>) -> Result<(), Error> {
        self.tracks += 1;
        let mut state = TrackState { first_note: self.notes.len(), ..TrackState::default() };
        // A note takes at least six bytes.
        self.notes.reserve((track.bytes.len() / 6).min(4096));
        let mut events = Events::new(track, self.next_start.unwrap_or(0));
        for (tick, event) in &mut events {
            match event {
                TrackEventKind::Midi { channel, message } => {
                    self.channel_message(&mut state, tick, channel.as_int(), message)?
                }
                TrackEventKind::Meta(message) => self.meta_message(&mut state, tick, message),
                TrackEventKind::SysEx(message) => self.sounds.sysex(message),
                TrackEventKind::Escape(_) => {}
            }
        }
        self.damage.cut_short |= events.damage.cut_short;
        self.damage.repairs += events.damage.repairs;
        let has_notes = self.notes.len() > state.first_note;
        if self.next_start.is_some() && has_notes {
            self.next_start = Some(events.tick);
            self.patterns += 1;
        }
        if self.tracks == 1 && !has_notes {
            self.title = state.name;
        }
        state.voices.iter().flatten().for_each(|&voice| self.voices[voice].name = state.name);
        Ok(())
    }

    fn holding(&mut self, channel: u8, pitch: Pitch) -> &mut VecDeque<usize> {
        let keys = &mut self.held[usize::from(channel)];
        if keys.is_empty() {
            keys.resize(128, VecDeque::new());
        }
        &mut keys[usize::from(pitch.number())]
    }

    fn channel_message(
        &mut self,
        state: &mut TrackState,
        tick: u64,
        channel: u8,
        message: MidiMessage,
    ) -> Result<(), Error> {
        match message {
            MidiMessage::NoteOn { key, vel } if vel > 0 => {
                let (index, pitch) = (self.notes.len(), Pitch::from_data_byte(key.as_int()));
                if index == MAX_NOTES {
                    return Err(too_many_notes());
                }
                let program = state.programs[usize::from(channel)];
                let part = *state.voices[usize::from(channel)].get_or_insert_with(|| {
                    self.voices.push(TrackChannel {
                        track: self.tracks,
                        channel,
                        name: b"",
                        notes: 0,
                        program,
                    });
                    self.voices.len() - 1
                });
                self.voices[part].notes += 1;
                self.notes.push(RawNote { on: tick, off: None, pitch, velocity: vel.as_int(), part });
                self.holding(channel, pitch).push_back(index);
            }
            MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
                let holding = self.holding(channel, Pitch::from_data_byte(key.as_int()));
                // Notes that an earlier track never released are not this track's to end.
                if let Some(index) =
                    std::iter::from_fn(|| holding.pop_front()).find(|&index| index >= state.first_note)
                {
                    self.notes[index].off = Some(tick);
                }
            }
            MidiMessage::Controller { controller, value } if controller == 0 => {
                self.sounds.bank(channel, value.as_int())
            }
            MidiMessage::Controller { controller, value } => {
                self.pedals.control(tick, channel, controller.as_int(), value.as_int())
            }
            MidiMessage::ProgramChange { program } => {
                state.programs[usize::from(channel)] = Some(program.as_int());
                self.sounds.program(channel, program.as_int());
            }
            _ => {}
        }
        Ok(())
    }

    fn meta_message(&mut self, state: &mut TrackState<'a>, tick: u64, message: MetaMessage<'a>) {
        match message {
            MetaMessage::Tempo(microseconds) if microseconds > 0 => {
                self.tempos.push((tick, microseconds.as_int()))
            }
            MetaMessage::TimeSignature(beats @ 1.., power @ 0..=7, ..) => {
                self.metres.push((tick, Metre { beats: beats.into(), beat_type: 1 << power }));
            }
            MetaMessage::KeySignature(fifths @ -7..=7, _) => self.keys.push((tick, Key { fifths })),
            MetaMessage::TrackName(name) if !name.is_empty() => state.name = name,
            MetaMessage::InstrumentName(name) if state.name.is_empty() => state.name = name,
            _ => {}
        }
    }

    /// The parts by track and channel, which renumbers the notes' parts, and the file's title.
    pub fn parts_and_title(&mut self) -> (Vec<Part>, Option<String>) {
        let mut order: Vec<usize> = (0..self.voices.len()).collect();
        order.sort_by_key(|&voice| (self.voices[voice].track, self.voices[voice].channel));
        let mut part_of = vec![0; order.len()];
        order.iter().enumerate().for_each(|(part, &voice)| part_of[voice] = part);
        self.notes.iter_mut().for_each(|note| note.part = part_of[note.part]);

        let tracks = order.chunk_by(|&a, &b| self.voices[a].track == self.voices[b].track);
        let parts = tracks
            .flat_map(|voices| voices.iter().map(|&voice| self.part(&self.voices[voice], voices.len() > 1)));
        (parts.collect(), tidy_name(&decode_name(self.title)))
    }

    fn part(&self, voice: &TrackChannel, shares_track: bool) -> Part {
        let (track_name, channel) = (tidy_name(&decode_name(voice.name)), voice.channel + 1);
        let name = match (&track_name, shares_track) {
            (Some(name), false) => name.clone(),
            (Some(name), true) => format!("{name}, channel {channel}"),
            (None, false) => format!("Track {}", voice.track),
            (None, true) => format!("Channel {channel}"),
        };
        Part {
            percussion: self
                .sounds
                .is_percussion(voice.channel, track_name.as_deref().filter(|_| !shares_track)),
            may_be_drums: self.sounds.has_kit_bank[usize::from(voice.channel)],
            name,
            group: track_name,
            track: u32::try_from(voice.track).ok(),
            channel: Some(channel),
            program: voice.program.or(self.sounds.programs[usize::from(voice.channel)]),
            notes: voice.notes,
            ..Part::default()
        }
    }
}
