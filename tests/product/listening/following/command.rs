//! `notegrade follow`, as a program uses it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::streams::at_rate;
use super::{Take, in_a_room};
use crate::recordings::sounds::{wav, wav_of};
use crate::sound::{self, RATE, VIOLIN};
use crate::support::{Desk, Run, score_text};

fn lines(run: &Run) -> Vec<Value> {
    assert_eq!((run.code, run.err.as_str()), (0, ""));
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn places(lines: &[Value]) -> Vec<[Value; 3]> {
    lines[1..].iter().map(|line| ["time", "bar", "beat"].map(|field| line[field].clone())).collect()
}

fn command(desk: &Desk) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_notegrade"));
    command.current_dir(desk.path()).args(["follow", "samples/minuet.musicxml", "-"]);
    command
}

fn piped(desk: &Desk, bytes: &[u8]) -> Run {
    let output = assert_cmd::Command::from_std(command(desk)).write_stdin(bytes).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// The header states this size for the sound.
fn sized(mut wav: Vec<u8>, size: u32) -> Vec<u8> {
    wav[40..44].copy_from_slice(&size.to_le_bytes());
    wav
}

#[test]
fn places_are_named_as_the_report_names_them_with_repeats_taken_or_not() {
    const BARS: [&str; 4] = ["C4 D4 E4 F4", "G4 E4 A4 G4", "B4 C5 D5 B4", "E5 C5 F5 A4"];
    let desk = Desk::new();
    let repeat = format!("{} [<barline><repeat direction='backward'/></barline>]", BARS[1]);
    desk.put("piece.musicxml", score_text(&[BARS[0], &repeat, BARS[2], BARS[3]]));
    for route in [&[0, 1, 0, 1, 2, 3][..], &[0, 1, 2, 3]] {
        let line = route.iter().map(|&bar| BARS[bar]).collect::<Vec<_>>().join("|");
        let take = Take::of(&[&line], 0.0, || 0.6);
        desk.put("take.wav", wav(&in_a_room(&sound::line(&take.notes, VIOLIN, |_| 0.0))));
        let (said, report) = (
            lines(&desk.run("follow piece.musicxml take.wav")),
            desk.run("grade piece.musicxml take.wav --format json").json(),
        );
        assert_eq!(said[0], json!({"heard": 0.0, "time": null, "bar": null, "beat": null, "lost": false}));
        let graded = report["notes"].as_array().unwrap().iter();
        let graded: Vec<_> = graded
            .map(|note| [&note["expected"]["time"], &note["bar"], &note["beat"]].map(Value::clone))
            .collect();
        assert_eq!(places(&said), graded);
        let lags =
            said[1..].iter().zip(&take.chords).map(|(line, chord)| line["heard"].as_f64().unwrap() - chord.0);
        assert!(lags.clone().all(|lag| (0.0..0.25).contains(&lag)), "{:?}", lags.collect::<Vec<_>>());
    }
}

#[test]
fn a_stream_of_any_layout_is_followed_whatever_length_it_states() {
    let (desk, take) = (Desk::new(), Take::minuet(1..=2));
    let sound = in_a_room(&take.piano());
    let plain = lines(&piped(&desk, &wav(&sound)));
    assert_eq!(plain.len(), 1 + take.chords.len());
    for size in [0, 0x7fff_ffff, u32::MAX] {
        assert_eq!(lines(&piped(&desk, &sized(wav(&sound), size))), plain);
    }
    let fast = at_rate(&sound, 44_100);
    let bytes = |each: fn(f32) -> Vec<u8>| fast.iter().flat_map(|&sample| each(sample)).collect::<Vec<u8>>();
    let layouts = [
        wav_of(3, 2, 44_100, 32, &bytes(|sample| [sample.to_le_bytes(), (-sample).to_le_bytes()].concat())),
        wav_of(3, 1, 44_100, 64, &bytes(|sample| f64::from(sample).to_le_bytes().into())),
        wav_of(1, 1, 44_100, 24, &bytes(|sample| ((sample * 8e6) as i32).to_le_bytes()[..3].into())),
        wav_of(1, 1, 44_100, 8, &bytes(|sample| vec![(sample * 127.0 + 128.5) as u8])),
    ];
    for layout in layouts {
        assert_eq!(places(&lines(&piped(&desk, &layout))), places(&plain), "{:?}", &layout[20..36]);
    }
}

#[test]
fn a_line_rests_on_no_sound_after_heard() {
    let desk = Desk::new();
    let fast = at_rate(&in_a_room(&Take::minuet(1..=2).piano()), 44_100);
    let cut = |samples: usize| {
        let data: Vec<u8> = fast[..samples].iter().flat_map(|sample| sample.to_le_bytes()).collect();
        lines(&piped(&desk, &wav_of(3, 1, 44_100, 32, &data)))
    };
    let whole = cut(fast.len());
    for line in [1, 4] {
        let samples = (whole[line]["heard"].as_f64().unwrap() * 44_100.0).round() as usize;
        assert_eq!(cut(samples), whole[..=line]);
        assert_eq!(cut(samples - 1), whole[..line]);
    }
}

#[test]
fn a_line_comes_while_the_stream_is_open_and_the_program_ends_with_its_reader() {
    let desk = Desk::new();
    let mut child = command(&desk).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let bytes = sized(wav(&in_a_room(&Take::minuet(1..=2).piano())), u32::MAX);
    let (first_note, rest) = bytes.split_at(3 * RATE as usize);
    input.write_all(first_note).unwrap();
    assert!(output.nth(1).unwrap().unwrap().contains(r#""time":0.0,"bar":1,"beat":1.0"#));
    drop(output);
    // It may have gone before it has read all of this.
    let _ = input.write_all(rest);
    assert!(child.wait().unwrap().success());
}

#[test]
fn what_cannot_be_followed_is_refused_in_words() {
    let desk = Desk::new();
    desk.assert_refused(
        "follow samples/minuet.musicxml samples/minuet-take.mid",
        &["minuet-take.mid", "only sound"],
    );
    desk.assert_refused("follow samples/minuet.musicxml - --bars 99", &["minuet.musicxml", "no bar 99"]);
    let streams: [(&[u8], &str); 7] = [
        (b"", "no sound was sent"),
        (b"OggS and so on and so on", "not a WAV"),
        (&wav(&[])[..30], "header"),
        (b"RIFF\0\0\0\0WAVEdata\0\0\0\0", "no format"),
        (&wav_of(1, 0, 16_000, 16, &[]), "damaged"),
        (&wav_of(7, 1, 8_000, 8, &[]), "compressed"),
        (&wav_of(1, 1, 10, 16, &[]), "10 Hz"),
    ];
    for (bytes, words) in streams {
        let run = piped(&desk, bytes);
        assert_eq!((run.code, run.out.as_str()), (2, ""));
        assert!(run.err.contains("standard input") && run.err.contains(words), "{}", run.err);
    }
}
