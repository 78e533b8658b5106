//! Recordings in a class.

use serde_json::Value;

use super::sounds::{bowed, fixture, wav};
use crate::pieces::{ODE, RIGHT};
use crate::sound::RATE;
use crate::support::{Desk, zip};
use crate::{midi, tune};

fn take(line: &str, seed: u64) -> Vec<f32> {
    bowed(&tune::perform(&[line], 160.0, seed))
}

/// The fields of each row, parted by spaces.
fn rows(desk: &Desk, line: &str, fields: &[&str]) -> Vec<String> {
    let text =
        |value: Option<&Value>| value.map_or("null".to_owned(), |value| value.to_string().replace('"', ""));
    let row = |row: &Value| fields.iter().map(|field| text(row.pointer(field))).collect::<Vec<_>>().join(" ");
    desk.run(&format!("{line} --format json")).json()["submissions"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect()
}

/// A WAV file made too large for memory by a chunk that does not pack, as a film's picture does.
fn bulky(samples: &[f32]) -> Vec<u8> {
    let mut picture = vec![0; 9 << 20];
    fastrand::Rng::with_seed(1).fill(&mut picture);
    [&wav(samples)[..], b"JUNK", &(picture.len() as u32).to_le_bytes(), &picture].concat()
}

#[test]
fn a_zip_may_mix_midi_and_recordings_of_any_size() {
    let desk = Desk::new();
    desk.put(
        "class.zip",
        zip(&[
            ("a.mid", &midi::take(&tune::perform(&[ODE], 100.0, 1))),
            ("b.wav", &wav(&take(ODE, 2))),
            ("c.wav", &bulky(&take(ODE, 3))),
            ("d.mp4", &fixture("mute.mp4")),
            ("e.wav", &wav(&[0.0; 3 * RATE as usize])),
        ]),
    );
    let line = "batch samples/ode-to-joy.mid class.zip --out out";
    assert_eq!(
        rows(&desk, line, &["/student", "/status", "/instrument", "/accuracy", "/flags/0"]),
        [
            "a graded null 1.0 null",
            "b graded line 1.0 null",
            "c graded line 1.0 null",
            "d error null null null",
            "e error null null null"
        ]
    );
    let has_sound =
        |name: &str| desk.text(&format!("out/reports/{name}-report.html")).contains("id=\"recording\"");
    assert_eq!(["a", "b", "c"].map(has_sound), [false, true, true]);
    let csv = desk.text("out/gradebook.csv");
    assert!(
        csv.contains(",warnings,instrument,intonation,doubtful,") && csv.contains(",line,1.0,0,"),
        "{csv}"
    );
    assert_eq!(desk.run(&format!("{line} --jobs 1")).out, desk.run(&format!("{line} --jobs 6")).out);
}

#[test]
fn a_recording_that_unpacks_to_far_more_than_sound_can_is_refused_unread() {
    let desk = Desk::new();
    desk.put("class.zip", zip(&[("a.wav", &[wav(&[0.0; 100]), vec![0; 33 << 20]].concat())]));
    assert!(
        rows(&desk, "batch samples/ode-to-joy.mid class.zip", &["/error"])[0]
            .contains("20 times its packed size")
    );
}

#[test]
fn each_recording_finds_its_piece() {
    let desk = Desk::new();
    desk.put("pieces/minuet.xml", desk.get("samples/minuet.musicxml"));
    desk.put("pieces/ode.mid", desk.get("samples/ode-to-joy.mid"));
    desk.put("in/a.wav", wav(&take(ODE, 1)));
    desk.put("in/b.wav", wav(&take(RIGHT, 2)));
    desk.put("in/c.wav", wav(&take(&"C4 F#5 Bb4 E5 Ab4 D4 B5 ".repeat(4), 3)));
    assert_eq!(
        rows(&desk, "batch pieces in", &["/piece", "/flags/0/code"]),
        ["pieces/ode.mid null", "pieces/minuet.xml null", "null wrong-piece"]
    );
}

#[test]
fn a_trimmed_and_louder_recording_is_a_copy_and_another_player_is_not() {
    let desk = Desk::new();
    let copy: Vec<f32> = take(ODE, 1)[12_000..].iter().map(|sample| 3.0 * sample).collect();
    for (name, samples) in [("a", take(ODE, 1)), ("b", take(ODE, 2)), ("c", copy)] {
        desk.put(&format!("in/{name}.wav"), wav(&samples));
    }
    let line = "batch samples/ode-to-joy.mid in";
    assert_eq!(rows(&desk, line, &["/flags/0/code"]), ["duplicate", "null", "duplicate"]);
    assert!(desk.run(line).out.contains("the same waveform, 0.8 s later in one"));
}
