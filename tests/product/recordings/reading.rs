//! What is read, refused and warned of.

use notegrade::{ErrorKind, Performance, WarningCode};
use serde_json::json;

use super::sounds::{bowed, fixture, wav, wav_of};
use crate::sound::RATE;
use crate::support::{Desk, codes, played};

fn scale() -> Vec<f32> {
    bowed(&played("C5 D5 E5 F5"))
}

fn inspected(bytes: &[u8]) -> serde_json::Value {
    let desk = Desk::new();
    desk.put("take.mid", bytes);
    desk.run("inspect take.mid --format json").json()
}

#[test]
fn inspect_describes_a_recording_by_its_content() {
    let mut film = inspected(&fixture("film.mov"));
    let peak = film["recording"].as_object_mut().unwrap().remove("peak").unwrap().as_f64().unwrap();
    assert!((-7.0..-1.0).contains(&peak), "{peak}");
    assert_eq!(
        film["recording"],
        json!({"container": "mp4", "codec": "aac", "sample_rate": 16_000, "channels": 1, "video": true})
    );
    assert_eq!(
        [&film["format"], &film["duration"], &film["bars"]],
        [&json!("audio"), &json!(1.5), &json!(0)]
    );

    let desk = Desk::new();
    desk.put("note.opus", fixture("opposed.opus"));
    let text = desk.run("inspect note.opus").out;
    assert!(text.contains("note.opus (Ogg audio)") && text.contains("Opus, 48000 Hz, 2 channels"), "{text}");
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause_and_a_next_step() {
    let desk = Desk::new();
    let cases: [(&[u8], [&str; 2]); 7] = [
        (b"\x30\x26\xb2\x75\x8e\x66\xcf\x11", ["WMA", "convert it"]),
        (b"#!AMR\n<", ["AMR", "convert it"]),
        (b"RIFF\0\0\0\0AVI LIST", ["AVI", "convert it"]),
        (&fixture("dolby.mp4"), ["Dolby", "convert it"]),
        (&fixture("mute.mp4"), ["no sound track", "microphone"]),
        (&fixture("film.mov")[..3000], ["incomplete", "upload it again"]),
        (&wav(&[]), ["incomplete", "upload it again"]),
    ];
    for (bytes, [cause, next_step]) in cases {
        desk.put("take", bytes);
        desk.assert_refused("grade samples/minuet.mid take", &["take: ", cause, next_step]);
    }
    desk.put("take.m4a", fixture("aac.m4a"));
    desk.assert_refused(
        "grade take.m4a samples/minuet.mid",
        &["take.m4a", "cannot be the reference", "piece first"],
    );
}

#[test]
fn a_wav_whose_sizes_were_never_finished_is_read_whole() {
    let whole = wav(&scale());
    for size in [0, 2000, 0x7fff_ffff, u32::MAX] {
        let mut bytes = whole.clone();
        [4, 40].into_iter().for_each(|at| bytes[at..at + 4].copy_from_slice(&size.to_le_bytes()));
        let file = inspected(&bytes);
        assert_eq!(
            (&file["duration"], &file["warnings"]),
            (&inspected(&whole)["duration"], &json!([])),
            "{size}"
        );
    }
    let tagged = [&whole[..], b"id3 \0\x40\0\0", &[7; 0x4000]].concat();
    assert_eq!(inspected(&tagged)["duration"], inspected(&whole)["duration"]);
}

#[test]
fn samples_that_are_not_numbers_are_silenced_with_a_warning() {
    let mut samples = scale();
    samples[20_000..20_003].copy_from_slice(&[f32::NAN, f32::INFINITY, 1e30]);
    let data: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    let file = inspected(&wav_of(3, 1, RATE, 32, &data));
    assert_eq!(file["warnings"][0]["code"], "damaged");
    assert!(file["recording"]["peak"].as_f64().unwrap() < -6.0);
    assert_eq!(codes(Performance::from_samples(&samples, RATE).unwrap().warnings()), [WarningCode::Damaged]);
}

#[test]
fn only_bad_clipping_is_warned_of() {
    let peak = scale().iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    let warnings = |gain: f32| {
        let samples: Vec<f32> =
            scale().iter().map(|sample| (sample * gain / peak).clamp(-1.0, 1.0)).collect();
        codes(Performance::from_samples(&samples, RATE).unwrap().warnings())
    };
    assert_eq!([warnings(1.0), warnings(1.1), warnings(5.0)], [vec![], vec![], vec![WarningCode::Clipped]]);
}

/// Opus packets of one byte each stand for 60 ms, so a small file holds hours.
fn webm_of_nothing(packets: usize) -> Vec<u8> {
    let live = fixture("live.webm");
    let header = &live[..live.windows(4).position(|id| id == b"\x1f\x43\xb6\x75").unwrap()];
    let cluster = |index: usize| {
        let block = |at: u16| [&b"\xa3\x85\x81"[..], &(60 * at).to_be_bytes(), b"\x80\x18"].concat();
        let blocks: Vec<u8> = (0..500).flat_map(block).collect();
        let size = (0x4000 + 6 + blocks.len() as u16).to_be_bytes();
        [&b"\x1f\x43\xb6\x75"[..], &size, b"\xe7\x84", &(30_000 * index as u32).to_be_bytes(), &blocks]
            .concat()
    };
    header.iter().copied().chain((0..packets / 500).flat_map(cluster)).collect()
}

#[test]
fn a_small_file_that_holds_more_than_three_hours_is_refused() {
    let error = Performance::from_bytes("long.webm", &webm_of_nothing(200_000)).unwrap_err();
    assert!(error.kind() == ErrorKind::TooLarge && error.cause().contains("3 hours"), "{error}");
    assert_eq!(inspected(&webm_of_nothing(500))["duration"].as_f64().unwrap().round(), 30.0);
}

#[test]
fn an_impossible_sample_rate_is_refused() {
    assert_eq!(Performance::from_samples(&scale(), 0).unwrap_err().kind(), ErrorKind::Invalid);
    let error = Performance::from_bytes("take.wav", &wav_of(1, 1, 1, 16, &[1; 40_000])).unwrap_err();
    assert!(error.cause().contains("sample rate of 1 Hz"), "{error}");
}

#[test]
fn a_take_can_still_go_to_any_thread() {
    fn shared<
        T: Send + Sync + Clone + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug,
    >(
        take: T,
    ) -> String {
        format!("{take:?}")
    }
    let text = shared(Performance::from_bytes("take.m4a", &fixture("aac.m4a")).unwrap());
    assert!(text.contains("1.5 s") && text.len() < 500, "{text}");
}
