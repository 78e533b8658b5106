//! Made-up beginners' pieces, whose bars recur and whose hands are sparse, and ways to practise them.

use fastrand::Rng;
use notegrade::{Options, Reference};

use crate::midi::{self, Piece};
use crate::support::score_text;
use crate::tune::{Note, chords, parse};

const BEATS: f64 = 4.0;

/// Two hands in 4/4.
#[derive(Debug)]
pub struct Study {
    /// The right hand's bars, and the left's.
    hands: [Vec<String>; 2],
    /// The bar that ends with a repeat sign, counted from 1.
    repeat: Option<usize>,
    is_midi: bool,
}

/// Bars and hands that were set.
#[derive(Debug, Clone, Copy)]
pub struct Task {
    pub first: usize,
    pub last: usize,
    /// `None` for both.
    pub hand: Option<&'static str>,
}

/// So many bars, drawn from a few, so that some come again.
fn hand(random: &mut Rng, count: usize, keys: &[&str], rhythms: &[&[f64]]) -> Vec<String> {
    let bar = |_| {
        let rhythm = rhythms[random.usize(..rhythms.len())];
        let notes = rhythm.iter().map(|length| format!("{}:{length}", keys[random.usize(..keys.len())]));
        notes.collect::<Vec<_>>().join(" ")
    };
    let stock: Vec<String> = (0..2 + count / 2).map(bar).collect();
    (0..count).map(|_| stock[random.usize(..stock.len())].clone()).collect()
}

fn staff(bar: &str, number: usize) -> String {
    let notes = chords(bar).map(|(names, length)| {
        let names = if names.is_empty() { vec!["r"] } else { names };
        let notes = names
            .iter()
            .map(|name| format!("{name}:{length}{{<voice>{number}</voice><staff>{number}</staff>}}"));
        notes.collect::<Vec<_>>().join(" +")
    });
    notes.collect::<Vec<_>>().join(" ")
}

impl Study {
    pub fn new(random: &mut Rng) -> Self {
        let count = random.usize(4..=16);
        let tune = ["C4", "D4", "E4", "F4", "G4", "A4", "C5", "E4+G4", "r"];
        let rhythms: [&[f64]; 5] =
            [&[1.0; 4], &[2.0, 1.0, 1.0], &[1.5, 0.5, 2.0], &[0.5, 0.5, 0.5, 0.5, 1.0, 1.0], &[4.0]];
        let right = hand(random, count, &tune, &rhythms);
        let bass = ["C3", "F3", "G3", "G2", "C3+G3", "C3+E3+G3", "B2+F3+G3", "r"];
        let left = match random.u8(..4) {
            // The hands in octaves, as in a five-finger exercise.
            0 => right
                .iter()
                .map(|bar| bar.replace("4:", "2:").replace("4+", "2+").replace("5:", "3:"))
                .collect(),
            _ => hand(random, count, &bass, &[&[4.0], &[4.0], &[2.0, 2.0], &[3.0, 1.0]]),
        };
        let is_midi = random.u8(..4) == 0;
        let repeat = (!is_midi && random.bool()).then(|| random.usize(2..=count));
        Self { hands: [right, left], repeat, is_midi }
    }

    pub fn reference(&self) -> Reference {
        Reference::from_bytes("study", &self.file()).unwrap()
    }

    pub fn file(&self) -> Vec<u8> {
        if self.is_midi {
            let [right, left] = self.hands.each_ref().map(|bars| bars.join(" | "));
            let lines = [("Right hand", right.as_str()), ("Left hand", &left)];
            return midi::piece(&Piece { title: "", beats: 4, sharps: 0, tempo: 120, lines: &lines });
        }
        let measure = |((right, left), number): ((&String, &String), usize)| {
            let staves = if number == 1 { "[<attributes><staves>2</staves></attributes>]" } else { "" };
            let sign = "[<barline><repeat direction=\"backward\"/></barline>]";
            let sign = if self.repeat == Some(number) { sign } else { "" };
            format!(
                "{staves}{}[<backup><duration>48</duration></backup>]{}{sign}",
                staff(right, 1),
                staff(left, 2)
            )
        };
        let measures: Vec<String> = self.hands[0].iter().zip(&self.hands[1]).zip(1..).map(measure).collect();
        score_text(&measures.iter().map(String::as_str).collect::<Vec<_>>()).into_bytes()
    }

    /// Mostly a few bars, and at times all of the piece. `None` where they have no notes.
    pub fn task(&self, random: &mut Rng) -> Option<Task> {
        let count = self.hands[0].len();
        let first = random.usize(1..=count);
        let (first, last) = match random.u8(..5) {
            0 => (1, count),
            _ => (first, count.min(first + random.usize(..4))),
        };
        let task = Task { first, last, hand: [None, Some("right"), Some("left")][random.usize(..3)] };
        let has_both_hands = self.hands.iter().all(|bars| !parse(&bars.join(" ")).is_empty());
        (has_both_hands && !self.notes(task).is_empty()).then_some(task)
    }

    /// As written, by time.
    pub fn notes(&self, task: Task) -> Vec<Note> {
        let hands = ["right", "left"].into_iter().zip(&self.hands);
        let played = hands.filter(|(name, _)| task.hand.is_none_or(|hand| hand == *name));
        let mut notes: Vec<Note> = played.flat_map(|(_, bars)| parse(&bars.join(" "))).collect();
        notes.retain(|note| (task.first..=task.last).contains(&bar_of(note)));
        notes.sort_by(|a, b| a.start.total_cmp(&b.start));
        notes
    }
}

impl Task {
    pub fn set(self, options: &mut Options) {
        options.bars = vec![self.first as u32..=self.last as u32];
        options.parts = self.hand.into_iter().map(str::to_owned).collect();
    }
}

/// A piece, a task in it, and more chance to practise by.
pub fn lesson(seed: u64) -> (Study, Task, Rng) {
    let mut random = Rng::with_seed(seed);
    loop {
        let study = Study::new(&mut random);
        if let Some(task) = study.task(&mut random) {
            return (study, task, random);
        }
    }
}

fn bar_of(note: &Note) -> usize {
    1 + (note.start / BEATS) as usize
}

/// Runs through `notes` that leave nothing out. Each but the last breaks off after any chord, and the
/// next picks up from the start of a bar that has been reached, or from one of the last three chords.
pub fn runs_with_restarts<'a>(notes: &'a [Note], restarts: usize, random: &mut Rng) -> Vec<&'a [Note]> {
    let begins = |is_new: &dyn Fn(&Note, &Note) -> bool| -> Vec<usize> {
        (0..notes.len()).filter(|&at| at == 0 || is_new(&notes[at - 1], &notes[at])).collect()
    };
    let (chords, bars) = (begins(&|a, b| a.start < b.start), begins(&|a, b| bar_of(a) < bar_of(b)));
    let (mut runs, mut from) = (Vec::new(), 0);
    for _ in 0..restarts {
        let ends: Vec<usize> = chords.iter().copied().filter(|&at| at > from).chain([notes.len()]).collect();
        let end = ends[random.usize(..ends.len())];
        runs.push(&notes[from..end]);
        let (places, most) = if random.u8(..4) == 0 { (&chords, 3) } else { (&bars, usize::MAX) };
        let behind: Vec<usize> = places.iter().copied().rev().filter(|&at| at < end).take(most).collect();
        from = behind[random.usize(..behind.len())];
    }
    runs.push(&notes[from..]);
    runs
}

/// The runs at a learner's pace, with a stop of one to three seconds after each.
pub fn practised(runs: &[&[Note]], random: &mut Rng) -> Vec<Note> {
    let (beat, mut take, mut start) = (0.4 + 0.6 * random.f64(), Vec::<Note>::new(), 1.0);
    for run in runs {
        take.extend(run.iter().map(|note| Note {
            start: start + beat * (note.start - run[0].start) + 0.04 * random.f64(),
            length: 0.9 * beat * note.length,
            velocity: random.u8(55..85),
            ..*note
        }));
        let end = run.iter().map(|note| note.start + note.length).fold(0.0, f64::max);
        start += beat * (end - run[0].start) + 1.0 + 2.0 * random.f64();
    }
    take.sort_by(|a, b| a.start.total_cmp(&b.start));
    take
}
