//! Music as a line of text, and a synthetic player for it. The tests use this too.

/// A note, in quarters when written and in seconds when played.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Note {
    pub key: u8,
    pub start: f64,
    pub length: f64,
    pub velocity: u8,
}

/// The MIDI key of a name such as `F#4` or `Bb3`.
pub fn key(name: &str) -> u8 {
    let letter = "C D EF G A B".find(&name[..1]).expect("a letter from A to G");
    let octave: usize = name[name.len() - 1..].parse().expect("an octave");
    (12 * (octave + 1) + letter + name.matches('#').count() - name.matches('b').count()) as u8
}

/// Each word of a bar as its note names and its length: `C4` is a quarter, `C4+E4:2` a chord of two
/// quarters, and `r` a rest.
pub fn chords(bar: &str) -> impl Iterator<Item = (Vec<&str>, f64)> {
    bar.split_whitespace().map(|word| {
        let (names, length) = word.split_once(':').unwrap_or((word, "1"));
        (names.split('+').filter(|&name| name != "r").collect(), length.parse().expect("a length"))
    })
}

/// The notes of a line, whose bar lines are only for the reader.
pub fn parse(line: &str) -> Vec<Note> {
    let (mut notes, mut start) = (Vec::new(), 0.0);
    for (names, length) in line.split('|').flat_map(chords) {
        notes.extend(names.iter().map(|name| Note { key: key(name), start, length, velocity: 80 }));
        start += length;
    }
    notes
}

/// The lines played together at `tempo`, with a person's unevenness of time and touch.
pub fn perform(lines: &[&str], tempo: f64, seed: u64) -> Vec<Note> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (beat, phase) = (60.0 / tempo, random.f64() * 6.0);
    let play = |note: Note| Note {
        start: 1.0 + beat * (note.start + 0.08 * (note.start / 3.0 + phase).sin()) + 0.03 * random.f64(),
        length: beat * note.length * (0.8 + 0.15 * random.f64()),
        velocity: random.u8(55..85),
        ..note
    };
    let mut notes: Vec<Note> = lines.iter().flat_map(|line| parse(line)).map(play).collect();
    notes.sort_by(|a, b| a.start.total_cmp(&b.start));
    notes
}

/// `first`, a silence of so many seconds, and then `second`.
pub fn then(mut first: Vec<Note>, silence: f64, second: &[Note]) -> Vec<Note> {
    let end = first.iter().map(|note| note.start + note.length).fold(0.0, f64::max);
    first.extend(
        second.iter().map(|&note| Note { start: note.start - second[0].start + end + silence, ..note }),
    );
    first
}
