//! Made-up music of any length, for the benchmarks.

#[path = "../../examples/make_samples/midi.rs"]
mod midi;
#[path = "../../examples/make_samples/musicxml.rs"]
mod musicxml;
#[path = "../../examples/make_samples/tune.rs"]
#[allow(dead_code, reason = "the samples use the rest")]
mod tune;

/// A wandering tune over two-note chords, with ten notes to a bar.
pub struct Piece {
    right: String,
    left: String,
}

impl Piece {
    pub fn new(notes: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let name = |step: usize| format!("{}{}", &"CDEFGAB"[step % 7..][..1], step / 7);
        let (mut right, mut left, mut step) = (String::new(), String::new(), 35);
        for bar in 0..notes / 10 {
            if bar > 0 {
                right += "| ";
                left += "| ";
            }
            for length in [0.5, 0.5, 1.0, 0.5, 0.5, 1.0] {
                step = (step + random.usize(0..5)).clamp(30, 44) - 2;
                right += &format!("{}:{length} ", name(step));
            }
            for root in [random.usize(14..23), random.usize(14..23)] {
                left += &format!("{}+{}:2 ", name(root), name(root + 4));
            }
        }
        Self { right, left }
    }

    fn written<T>(&self, write: impl Fn(&midi::Piece) -> T) -> T {
        let lines = [("Right hand", self.right.as_str()), ("Left hand", self.left.as_str())];
        write(&midi::Piece { title: "Study", beats: 4, sharps: 0, tempo: 120, lines: &lines })
    }

    pub fn reference(&self) -> Vec<u8> {
        self.written(midi::piece)
    }

    #[allow(dead_code, reason = "only one benchmark reads MusicXML")]
    pub fn score(&self) -> String {
        self.written(musicxml::piece)
    }

    /// A take in which 6% of the notes are wrong, missed or doubled by the next key.
    pub fn take(&self, seed: u64) -> Vec<u8> {
        let mut random = fastrand::Rng::with_seed(seed);
        let tempo = 80.0 + 50.0 * random.f64();
        let mut notes = Vec::new();
        for note in tune::perform(&[&self.right, &self.left], tempo, seed) {
            let neighbour = tune::Note { key: note.key + 1, ..note };
            match random.u8(..50) {
                0 => notes.push(neighbour),
                1 => notes.extend([note, neighbour]),
                2 => {}
                _ => notes.push(note),
            }
        }
        midi::take(&notes)
    }
}
