//! Following sound as it arrives.

mod command;
mod learners;
mod rooms;
mod streams;

use std::collections::BTreeMap;
use std::io::Cursor;
use std::ops::RangeInclusive;

use notegrade::app::{Piece, SoundFollower, Task, Whereabouts};

use crate::midi;
use crate::pieces::{self, LEFT, MINUET, RIGHT};
use crate::sound::{self, RATE};
use crate::tune::{self, Note};

/// The seconds after a note by which the cursor is to be on it.
const PROMPT: f64 = 0.28;

/// Notes as they were played, and each chord's time with its place in quarters.
#[derive(Clone, Default)]
struct Take {
    notes: Vec<Note>,
    chords: Vec<(f64, f64)>,
}

impl Take {
    /// The lines from `at` quarters into the piece, with `seconds` giving each quarter's length in turn.
    fn of(lines: &[&str], at: f64, mut seconds: impl FnMut() -> f64) -> Self {
        let written: Vec<Note> = lines.iter().flat_map(|line| tune::parse(line)).collect();
        let tick = |quarters: f64| (quarters * 4.0).round() as u32;
        let ticks = written.iter().flat_map(|note| [tick(note.start), tick(note.start + note.length)]);
        let mut clock: BTreeMap<u32, f64> = ticks.map(|tick| (tick, 0.0)).collect();
        let (mut last, mut now) = (0, 1.0);
        for (&tick, time) in &mut clock {
            (last, now) = (tick, now + f64::from(tick - last) / 4.0 * seconds());
            *time = now;
        }
        let mut take = Self::default();
        for note in written {
            let (start, end) = (clock[&tick(note.start)], clock[&tick(note.start + note.length)]);
            take.notes.push(Note { start, length: 0.88 * (end - start), ..note });
            take.chords.push((start, at + note.start));
        }
        take.notes.sort_by(|a, b| a.start.total_cmp(&b.start));
        take.chords.sort_by(|a, b| a.0.total_cmp(&b.0));
        take.chords.dedup();
        take
    }

    /// Bars of lines in 3/4, at 80 quarters a minute.
    fn bars(lines: &[&str], bars: RangeInclusive<usize>) -> Self {
        let lines: Vec<String> =
            lines.iter().map(|line| pieces::bars(line, *bars.start(), *bars.end())).collect();
        Self::of(
            &lines.iter().map(String::as_str).collect::<Vec<_>>(),
            3.0 * (bars.start() - 1) as f64,
            || 0.75,
        )
    }

    fn minuet(bars: RangeInclusive<usize>) -> Self {
        Self::bars(&[RIGHT, LEFT], bars)
    }

    fn end(&self) -> f64 {
        self.notes.iter().map(|note| note.start + note.length).fold(0.0, f64::max)
    }

    fn then(mut self, silence: f64, next: &Self) -> Self {
        let by = self.end() + silence - next.notes[0].start;
        self.notes.extend(next.notes.iter().map(|&note| Note { start: note.start + by, ..note }));
        self.chords.extend(next.chords.iter().map(|&(time, at)| (time + by, at)));
        self
    }

    fn piano(&self) -> Vec<f32> {
        sound::piano(&self.notes, 0.0)
    }
}

/// What the follower said after each 20 ms.
struct Trail(Vec<Whereabouts>);

impl Trail {
    fn of(mut follower: SoundFollower, dry: &[f32]) -> Self {
        Self(in_a_room(dry).chunks(RATE as usize / 50).map(|chunk| follower.hear(chunk)).collect())
    }

    fn at(&self, time: f64) -> Option<f64> {
        self.0[self.0.partition_point(|said| said.heard <= time) - 1].at
    }

    /// Each place that the cursor had between two times.
    fn between(&self, from: f64, to: f64) -> Vec<Option<f64>> {
        let mut places: Vec<_> =
            self.0.iter().filter(|said| (from..to).contains(&said.heard)).map(|said| said.at).collect();
        places.dedup();
        places
    }

    /// The numbers, from 0, of the chords that the cursor was not on in time.
    fn missed(&self, take: &Take) -> Vec<usize> {
        let is_missed = |&chord: &usize| self.at(take.chords[chord].0 + PROMPT) != Some(take.chords[chord].1);
        (0..take.chords.len()).filter(is_missed).collect()
    }

    /// It is on every chord, but perhaps for these, and is never lost.
    #[track_caller]
    fn assert_follows_but(&self, take: &Take, spared: impl Fn(usize) -> bool) {
        let missed = self.missed(take);
        assert!(
            missed.iter().all(|&chord| spared(chord)),
            "missed {missed:?} by {:?}",
            self.between(0.0, f64::MAX)
        );
        assert!(self.0.iter().all(|said| !said.is_lost));
    }

    #[track_caller]
    fn assert_follows(&self, take: &Take) {
        self.assert_follows_but(take, |_| false);
    }
}

fn in_a_room(dry: &[f32]) -> Vec<f32> {
    sound::in_a_room(dry, 0.0005)
}

fn read(piece: &midi::Piece) -> Piece {
    Piece::read("piece.mid", Cursor::new(midi::piece(piece))).unwrap()
}

fn follower(piece: &midi::Piece, task: &Task) -> SoundFollower {
    read(piece).sound_follower(task, RATE).unwrap()
}

fn minuet() -> SoundFollower {
    follower(&MINUET, &Task::default())
}

/// The minuet's right hand as a piece of its own.
fn tune(task: &Task) -> SoundFollower {
    follower(&midi::Piece { lines: &[("Melody", RIGHT)], ..MINUET }, task)
}
