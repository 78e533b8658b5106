//! A student who plays the minuet as told, so that what happened in each bar is known.

use std::collections::BTreeMap;

use notegrade::app::Task;

use crate::pieces::{LEFT, RIGHT, bars, with_bar};
use crate::tune::{Note, parse, perform, then};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hands {
    Both,
    Right,
    Left,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Incident {
    /// The bar's second note is a semitone sharp.
    WrongNote,
    /// A long wait before the bar.
    Wait,
    /// Breaks off in the bar, and starts it again.
    BreaksOff,
    /// Has the wrong note, notices at the end of the next bar, and goes back to play it right.
    SlipsAndGoesBack,
    /// Breaks off in the bar three times, and ends the take.
    GivesUp,
    /// Ends the take in the bar.
    Leaves,
    /// After the bar, plays the last four again, with a pause first or in tempo.
    Drills { pauses: bool },
}

#[derive(Debug, Clone)]
pub struct Take {
    pub hands: Hands,
    pub first: usize,
    pub last: usize,
    pub incidents: BTreeMap<usize, Incident>,
    pub chose_hand: bool,
    pub chose_bars: bool,
    pub tempo: f64,
}

impl Hands {
    /// The first is the one that makes the mistakes.
    fn lines(self) -> &'static [&'static str] {
        match self {
            Self::Both => &[RIGHT, LEFT],
            Self::Right => &[RIGHT],
            Self::Left => &[LEFT],
        }
    }

    pub fn in_words(self) -> Option<&'static str> {
        [None, Some("right hand"), Some("left hand")][self as usize]
    }

    pub fn notes_in(self, bar: usize) -> usize {
        self.lines().iter().map(|line| parse(&bars(line, bar, bar)).len()).sum()
    }

    /// Whether a bar has enough notes for something to happen in the middle of it.
    pub fn is_busy_in(self, bar: usize) -> bool {
        bars(self.lines()[0], bar, bar).split_whitespace().count() >= 3
    }

    /// The name of the note that is played sharp.
    pub fn weak_note(self, bar: usize) -> String {
        bars(self.lines()[0], bar, bar).split_whitespace().nth(1).unwrap()[..2].to_owned()
    }

    fn sharpened(self, line: &str, bar: usize) -> String {
        let mut words: Vec<String> = bars(line, bar, bar).split_whitespace().map(str::to_owned).collect();
        words[1].insert(1, '#');
        with_bar(line, bar, &words.join(" "))
    }
}

impl Take {
    /// With nothing chosen beforehand.
    pub fn of(hands: Hands, first: usize, last: usize) -> Self {
        Self {
            hands,
            first,
            last,
            incidents: BTreeMap::new(),
            chose_hand: false,
            chose_bars: false,
            tempo: 100.0,
        }
    }

    pub fn with(mut self, bar: usize, incident: Incident) -> Self {
        self.incidents.insert(bar, incident);
        self
    }

    pub fn chosen(self) -> Self {
        Self { chose_hand: true, chose_bars: true, ..self }
    }

    pub fn task(&self) -> Task {
        let part = self.hands.in_words().filter(|_| self.chose_hand).map(|hand| hand.replace(" hand", ""));
        let bars = self.chose_bars.then_some([self.first as u32, self.last as u32]);
        Task { parts: Vec::from_iter(part), bars: Vec::from_iter(bars), ..Task::default() }
    }

    /// The bar in which the take ends early.
    pub fn broken_bar(&self) -> Option<usize> {
        self.incidents
            .iter()
            .find(|(_, it)| matches!(it, Incident::GivesUp | Incident::Leaves))
            .map(|it| *it.0)
    }

    pub fn played(&self) -> std::ops::RangeInclusive<usize> {
        self.first..=self.broken_bar().unwrap_or(self.last)
    }

    pub fn has(&self, bar: usize, incident: Incident) -> bool {
        self.incidents.get(&bar) == Some(&incident)
    }

    pub fn stops_at(&self, bar: usize) -> bool {
        [Incident::Wait, Incident::BreaksOff, Incident::GivesUp, Incident::Leaves]
            .iter()
            .any(|&it| self.has(bar, it))
    }

    pub fn went_wrong_in(&self, bar: usize) -> bool {
        self.stops_at(bar) || self.has(bar, Incident::WrongNote) || self.has(bar, Incident::SlipsAndGoesBack)
    }

    /// These bars, with their wrong notes and any further `slip`.
    fn run(&self, first: usize, last: usize, slip: Option<usize>, seed: u64) -> Vec<Note> {
        let mut lines: Vec<String> = self.hands.lines().iter().map(|&line| line.to_owned()).collect();
        for bar in (first..=last).filter(|&bar| self.has(bar, Incident::WrongNote)).chain(slip) {
            lines[0] = self.hands.sharpened(&lines[0], bar);
        }
        let lines: Vec<String> = lines.iter().map(|line| bars(line, first, last)).collect();
        perform(&Vec::from_iter(lines.iter().map(String::as_str)), self.tempo, seed + first as u64)
    }

    /// The same without the last bar's third beat.
    fn broken_run(&self, first: usize, last: usize, seed: u64) -> Vec<Note> {
        let end = 1.0 + 60.0 / self.tempo * (3.0 * (last - first) as f64 + 1.75);
        self.run(first, last, None, seed).into_iter().filter(|note| note.start < end).collect()
    }

    pub fn notes(&self, seed: u64) -> Vec<Note> {
        const STOP: f64 = 2.5;
        // Each run, and the silence after it.
        let (mut runs, mut from) = (Vec::new(), self.first);
        for (&bar, incident) in &self.incidents {
            match incident {
                Incident::WrongNote => continue,
                Incident::Wait => runs.push((self.run(from, bar - 1, None, seed), STOP)),
                Incident::BreaksOff | Incident::Leaves => runs.push((self.broken_run(from, bar, seed), STOP)),
                Incident::GivesUp => {
                    runs.extend([from, bar, bar].map(|from| (self.broken_run(from, bar, seed), STOP)))
                }
                Incident::SlipsAndGoesBack => runs.push((self.run(from, bar + 1, Some(bar), seed), STOP)),
                &Incident::Drills { pauses } => {
                    runs.push((self.run(from, bar, None, seed), if pauses { STOP } else { 0.05 }));
                }
            }
            from = if matches!(incident, Incident::Drills { .. }) { bar - 3 } else { bar };
        }
        if self.broken_bar().is_none() {
            runs.push((self.run(from, self.last, None, seed), 0.0));
        }
        runs.into_iter()
            .reduce(|(notes, silence), (next, after)| (then(notes, silence, &next), after))
            .unwrap()
            .0
    }
}
