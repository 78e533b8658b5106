//! What the tests share.

use std::io::{Cursor, Write};
use std::path::Path;

use assert_cmd::Command;
use notegrade::{Options, Performance, Reference, Report, Warning, WarningCode};
use serde_json::Value;

use crate::midi::{self, Piece};
use crate::tune::{self, Note};

pub fn piece(piece: &Piece) -> Reference {
    Reference::from_bytes("piece.mid", &midi::piece(piece)).unwrap()
}

/// A piece of one line in 4/4.
pub fn melody(line: &str) -> Reference {
    piece(&Piece { title: "", beats: 4, sharps: 0, tempo: 120, lines: &[("Melody", line)] })
}

/// One line, played at an easy pace.
pub fn played(line: &str) -> Vec<Note> {
    tune::perform(&[line], 100.0, 7)
}

pub fn grade_with(reference: &Reference, notes: &[Note], set: impl FnOnce(&mut Options)) -> Report {
    let mut options = Options::default();
    set(&mut options);
    notegrade::grade(reference, &Performance::from_bytes("take.mid", &midi::take(notes)).unwrap(), &options)
        .unwrap()
}

pub fn grade(reference: &Reference, notes: &[Note]) -> Report {
    grade_with(reference, notes, |_| {})
}

/// Each mistake as "bar 2: F#4 for F4", "bar 5: missed F4" or "bar 7: extra B3".
pub fn mistakes(report: &Report) -> Vec<String> {
    let named = report.notes.iter().filter(|note| note.op.is_mistake()).map(|note| {
        match (&note.expected, &note.played) {
            (Some(expected), Some(played)) => {
                format!("bar {}: {} for {}", note.bar, played.name, expected.name)
            }
            (Some(expected), None) => format!("bar {}: missed {}", note.bar, expected.name),
            (None, played) => format!("bar {}: extra {}", note.bar, played.as_ref().unwrap().name),
        }
    });
    named.collect()
}

#[track_caller]
pub fn assert_flawless(report: &Report) {
    assert_eq!(mistakes(report), [""; 0]);
    assert_eq!((report.figures.accuracy, report.figures.counts.retries), (1.0, 0));
}

pub fn codes(warnings: &[Warning]) -> Vec<WarningCode> {
    warnings.iter().map(|warning| warning.code).collect()
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// What a run of the program left.
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON; it said {}", self.err))
    }
}

/// A folder of its own, holding the samples, in which to run the program.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        crate::pieces::samples().iter().for_each(|(name, bytes)| desk.put(&format!("samples/{name}"), bytes));
        desk
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(self.path().join(name), bytes).unwrap();
    }

    pub fn get(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.get(name)).unwrap()
    }

    /// Runs the program with the words of `line`.
    pub fn run(&self, line: &str) -> Run {
        self.run_with(&line.split(' ').collect::<Vec<_>>())
    }

    pub fn run_with(&self, arguments: &[&str]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_notegrade"));
        let output =
            command.current_dir(self.path()).env_remove("CLICOLOR_FORCE").args(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn assert_refused(&self, line: &str, words: &[&str]) {
        let run = self.run(line);
        assert_eq!((run.code, run.out.as_str()), (2, ""), "{}", run.err);
        words.iter().for_each(|word| assert!(run.err.contains(word), "no {word:?} in {}", run.err));
    }
}

/// MusicXML from measures that are written in short. `C4`, `F#4:2` and `r` are notes and rests of
/// so many quarters, `+E4` joins a chord, `C4{...}` has more inside its element, and whatever is
/// between `[` and `]` stands as it is.
pub fn score_text(measures: &[&str]) -> String {
    let opening = "<attributes><divisions>12</divisions><time><beats>4</beats><beat-type>4</beat-type></time></attributes>";
    let measure = |(index, text): (usize, &&str)| {
        let pieces = text
            .split(['[', ']'])
            .enumerate()
            .map(|(at, piece)| if at % 2 == 1 { piece.to_owned() } else { notes_text(piece) });
        format!(
            "<measure number=\"{}\">{}{}</measure>\n",
            index + 1,
            if index == 0 { opening } else { "" },
            pieces.collect::<String>()
        )
    };
    let list = "<part-list><score-part id=\"P\"><part-name>Piano</part-name></score-part></part-list>";
    format!(
        "<score-partwise>\n{list}\n<part id=\"P\">\n{}</part></score-partwise>",
        measures.iter().enumerate().map(measure).collect::<String>()
    )
}

fn notes_text(mut text: &str) -> String {
    let mut xml = String::new();
    while let rest @ [_, ..] = text.trim_start().as_bytes() {
        text = &text[text.len() - rest.len()..];
        let (word, after) = text.split_at(text.find([' ', '{']).unwrap_or(text.len()));
        let (inside, after) =
            after.strip_prefix('{').and_then(|rest| rest.split_once('}')).unwrap_or(("", after));
        let (name, length) =
            word.trim_start_matches('+').split_once(':').unwrap_or((word.trim_start_matches('+'), "1"));
        let alter = name.matches('#').count() as i32 - name.matches('b').count() as i32;
        let pitch = format!(
            "<pitch><step>{}</step><alter>{alter}</alter><octave>{}</octave></pitch>",
            &name[..1],
            &name[name.len() - 1..]
        );
        let (chord, sound) = (
            if word.starts_with('+') { "<chord/>" } else { "" },
            if name == "r" { "<rest/>" } else { &pitch },
        );
        xml += &format!(
            "<note>{chord}{sound}<duration>{}</duration>{inside}</note>",
            (length.parse::<f64>().unwrap() * 12.0).round()
        );
        text = after;
    }
    xml
}

pub fn read_score(text: &str) -> Reference {
    Reference::from_bytes("score.xml", text.as_bytes()).unwrap()
}

pub fn score(measures: &[&str]) -> Reference {
    read_score(&score_text(measures))
}
