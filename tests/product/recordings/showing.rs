//! A recording's report as text, a chart and a page.

use notegrade::render::{self, ImageFormat};
use notegrade::{Performance, Report};
use serde_json::{Value, json};

use super::sounds::{fixture, wav};
use crate::pieces::ODE;
use crate::sound;
use crate::support::{Desk, grade, melody, played};
use crate::tune::key;

/// A singer's report, an octave low, with a flat third note and a doubtful fourth.
fn sung() -> Report {
    let line = "C5 D5 E5 F5 | G5 F5 E5 D5 | C5 E5 G5 E5 | C5:4";
    let report = grade(&melody(line), &played(&line.replace('5', "4")));
    let mut report = serde_json::to_value(report).unwrap();
    report["recording"] = json!({"instrument": "voice", "seconds": 11.0, "tuning": 434.0});
    report["intonation"] = json!(0.8);
    report["counts"]["doubtful"] = json!(1);
    report["tuning_faults"] = json!([
        {"kind": "note", "cents": -26.0, "bars": [1, 2], "name": "E5", "times": 3, "out_of": 4},
        {"kind": "drift", "cents": -61.0, "bars": [2, 4]},
    ]);
    for (index, note) in report["notes"].as_array_mut().unwrap().iter_mut().enumerate() {
        let cents = if index == 2 { -50 } else { 0 };
        note["doubtful"] = Value::Bool(index == 3);
        note["played"]["deviation"] = json!(cents);
        note["played"]["curve"] = json!([cents, cents, cents]);
    }
    serde_json::from_value(report).unwrap()
}

#[test]
fn the_page_puts_tuning_and_doubt_in_a_teachers_words() {
    let page = render::html(&sung()).unwrap();
    for words in [
        "E5 is about 25 cents flat, 3 times out of 4 (bars 1, 2)",
        "the key sinks by about 60 cents from bar 2 to bar 4",
        "heard as a voice, pitched at A = 434 Hz (24 cents below 440)",
        "no mistake heard, 1 note doubtful",
        "F5 is not clear in the sound",
        "E5, 50 cents flat",
        "sung 1 octave lower than written, which is no mistake",
        "The recording is not in this page",
    ] {
        assert!(page.contains(words), "no {words:?}");
    }
}

#[test]
fn a_wrong_note_in_another_key_is_told_by_how_far_off_it_was() {
    for (pitch, deviation, words) in
        [(60, 0.0, "sang 2 semitones low, expected D5"), (63, -35.0, "sang 65 cents sharp")]
    {
        let mut report = serde_json::to_value(sung()).unwrap();
        report["notes"][1]["op"] = json!("replacement");
        report["notes"][1]["played"]["pitch"] = json!(pitch);
        report["notes"][1]["played"]["deviation"] = json!(deviation);
        assert!(
            render::html(&serde_json::from_value(report).unwrap()).unwrap().contains(words),
            "no {words:?}"
        );
    }
}

#[test]
fn the_roll_draws_each_curve_at_its_written_key_less_its_cents() {
    let svg = String::from_utf8(render::roll(&sung(), ImageFormat::Svg).unwrap()).unwrap();
    let height = |line: &str| line.split_once("points=\"")?.1.split([',', ' ']).nth(1)?.parse::<f64>().ok();
    let heights: Vec<f64> =
        svg.lines().filter(|line| line.contains("<polyline")).filter_map(height).collect();
    // The doubtful note has a question mark in place of a curve.
    assert_eq!((heights.len(), svg.lines().filter(|line| line.trim() == "?").count()), (12, 2));
    let semitone = (heights[0] - heights[1]) / 2.0;
    assert_eq!((heights[0] - heights[2]) / semitone, 3.5);
    assert!(svg.contains("\nC5\n") && !svg.contains("\nC4\n"));
}

#[test]
fn a_films_page_holds_its_sound_and_not_its_picture() {
    let film = fixture("film.mov");
    let page = render::html_with_take(&sung(), &Performance::from_bytes("film.mov", &film).unwrap()).unwrap();
    let sound = page
        .split_once("<script id=\"recording\" type=\"text/plain\">")
        .unwrap()
        .1
        .split_once('<')
        .unwrap()
        .0;
    assert!((3000..film.len()).contains(&(sound.len() * 3 / 4)), "{} for {}", sound.len(), film.len());
}

#[test]
fn a_page_still_has_its_sound_once_the_file_is_gone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, fixture("opus.ogg")).unwrap();
    let take = Performance::open(&file).unwrap();
    drop(file);
    assert!(render::html_with_take(&sung(), &take).unwrap().contains("<script id=\"recording\""));
}

#[test]
fn the_text_and_the_csv_say_which_note_is_flat() {
    let desk = Desk::new();
    let samples =
        sound::line(&played(ODE), sound::VIOLIN, |note| if note.key == key("G4") { -30.0 } else { 0.0 });
    desk.put("take.wav", wav(&samples));
    let text = desk.run("grade samples/ode-to-joy.mid take.wav --instrument line").out;
    for words in
        ["\nIntonation ", "heard as a melody instrument, tuned to A = 440 Hz\n", "G4 is about 30 cents flat"]
    {
        assert!(text.contains(words), "no {words:?} in {text}");
    }
    let csv = desk.run("grade samples/ode-to-joy.mid take.wav --instrument line --format csv").out;
    let row = csv.lines().find(|row| row.contains(",G4,")).unwrap();
    let [deviation, _, doubtful] = row.rsplit(',').skip(2).take(3).collect::<Vec<_>>()[..] else {
        panic!("{row}")
    };
    assert!(doubtful == "false" && (deviation.parse::<f64>().unwrap() + 30.0).abs() < 4.0, "{row}");
}
