//! Made-up pieces, and MIDI files with any tracks and channels.

use notegrade::{Options, Performance, Reference, Report};

use crate::tune::{Note, parse};

/// So many bars of 4/4 for each hand, all unlike each other.
pub struct Etude {
    pub right: Vec<String>,
    pub left: Vec<String>,
}

impl Etude {
    pub fn new(bars: usize, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut hand = |keys: &[&str], lengths: &[&[&str]]| -> Vec<String> {
            let bar = |_| {
                let mut keys = keys.to_vec();
                random.shuffle(&mut keys);
                let notes = keys.iter().zip(lengths[random.usize(..lengths.len())]);
                notes.map(|(key, length)| format!("{key}:{length}")).collect::<Vec<_>>().join(" ")
            };
            (0..bars).map(bar).collect()
        };
        let tune = ["D4", "E4", "F4", "G4", "A4", "B4", "C5", "D5", "E5"];
        let right = hand(&tune, &[&["1"; 4], &["1", "0.5", "0.5", "1", "1"], &["2", "1", "1"]]);
        Self { right, left: hand(&["G2", "A2", "B2", "C3", "D3", "E3", "F3", "G3"], &[&["2"; 2]]) }
    }

    /// Each hand's line along a route such as "1-4 1-3 5".
    pub fn lines(&self, route: &str) -> [String; 2] {
        let stretch = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            first.parse::<usize>().unwrap() - 1..last.parse().unwrap()
        };
        [&self.right, &self.left].map(|hand| {
            route.split(' ').flat_map(stretch).map(|bar| hand[bar].as_str()).collect::<Vec<_>>().join(" | ")
        })
    }

    pub fn played(&self, route: &str) -> Vec<Note> {
        let [right, left] = self.lines(route);
        crate::tune::perform(&[&right, &left], 96.0, 5)
    }
}

/// One track of a MIDI file. A quarter and a second are both 960 ticks.
#[derive(Clone, Default)]
pub struct Track {
    events: Vec<(u32, Vec<u8>)>,
}

impl Track {
    /// A written line on a channel, counted from 1.
    pub fn written(name: &str, channel: u8, line: &str) -> Self {
        Self::default()
            .event(0.0, &[&[0xff, 3, name.len() as u8], name.as_bytes()].concat())
            .notes(channel, &parse(line))
    }

    pub fn event(mut self, at: f64, bytes: &[u8]) -> Self {
        self.events.push(((at * 960.0).round() as u32, bytes.to_vec()));
        self
    }

    pub fn notes(self, channel: u8, notes: &[Note]) -> Self {
        notes.iter().fold(self, |track, note| {
            track
                .event(note.start, &[0x8f + channel, note.key, note.velocity])
                .event(note.start + note.length, &[0x7f + channel, note.key, 0])
        })
    }

    pub fn program(self, channel: u8, program: u8) -> Self {
        self.event(0.0, &[0xbf + channel, program])
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut events = self.events.clone();
        events.sort_by_key(|(tick, bytes)| (*tick, bytes[0] & 0xf0 == 0x90));
        let (mut body, mut last) = (b"\0\xff\x51\x03\x0f\x42\x40".to_vec(), 0);
        for (tick, bytes) in events {
            let delta = tick - std::mem::replace(&mut last, tick);
            body.extend([(delta >> 14) as u8 | 0x80, (delta >> 7) as u8 | 0x80, delta as u8 & 0x7f]);
            body.extend(bytes);
        }
        body.extend(b"\0\xff\x2f\0");
        [b"MTrk", &(body.len() as u32).to_be_bytes()[..], &body].concat()
    }
}

pub fn file(tracks: &[Track]) -> Vec<u8> {
    let header = [b"MThd\0\0\0\x06\0\x01\0", &[tracks.len() as u8, 3, 0xc0][..]].concat();
    header.into_iter().chain(tracks.iter().flat_map(Track::bytes)).collect()
}

pub fn reference(tracks: &[Track]) -> Reference {
    Reference::from_bytes("piece.mid", &file(tracks)).unwrap()
}

/// A track for each hand.
pub fn two_hands([right, left]: &[String; 2]) -> Reference {
    reference(&[Track::written("Right hand", 1, right), Track::written("Left hand", 1, left)])
}

/// Correct, wrong, missed, extra and not played.
pub fn tally(report: &Report) -> [usize; 5] {
    let counts = report.figures.counts;
    [counts.matches, counts.replacements, counts.deletions, counts.insertions, counts.unplayed]
}

pub fn direction(inside: &str) -> String {
    format!("[<direction><direction-type>{inside}</direction-type></direction>]")
}

pub fn words(text: &str) -> String {
    direction(&format!("<words>{text}</words>"))
}

pub fn grade_track(reference: &Reference, take: &Track, set: impl FnOnce(&mut Options)) -> Report {
    let mut options = Options::default();
    set(&mut options);
    let take = Performance::from_bytes("take.mid", &file(std::slice::from_ref(take))).unwrap();
    notegrade::grade(reference, &take, &options).unwrap()
}
