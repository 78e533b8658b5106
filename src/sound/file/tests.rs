//! Every format against the sum that its file was made from, by `tests/fixtures/sound/make.sh`.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use super::SoundFile;
use crate::base::WarningCode;
use crate::sound::samples::{RATE, Sound};

/// Each file, and the seconds by which its sound starts late. Those files do not say how long their
/// encoder's priming is, so every player has them late by as much.
const FILES: [(&str, f64); 23] = [
    ("adpcm.wav", 0.0),
    ("mp3.wav", 1105.0 / 16_000.0),
    ("pcm.aiff", 0.0),
    ("mulaw.caf", 0.0),
    ("alac.caf", 0.0),
    ("alac.m4a", 0.0),
    ("pcm.mov", 0.0),
    ("flac.flac", 0.0),
    ("mp3.mp3", 0.0),
    ("untagged.mp3", 1105.0 / 22_050.0),
    ("aac.aac", 1024.0 / 22_050.0),
    ("aac.m4a", 0.0),
    ("aac.3gp", 0.0),
    ("surround.m4a", 0.0),
    ("opus.mp4", 0.0),
    ("vorbis.ogg", 0.0),
    ("opus.ogg", 0.0),
    ("opposed.opus", 0.0),
    ("live.webm", 0.0),
    ("film.mov", 0.0),
    ("fragments.mp4", 1024.0 / 16_000.0),
    ("tracks.mkv", 1024.0 / 16_000.0),
    ("trimmed.m4a", -0.75),
];

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/sound").join(name)).unwrap()
}

fn read(bytes: &[u8]) -> (SoundFile, Vec<WarningCode>) {
    let (file, warnings) = SoundFile::read(&bytes).unwrap();
    (file, warnings.iter().map(|warning| warning.code).collect())
}

fn sweep(time: f64) -> f64 {
    0.5 * (PI * time / 1.5).sin() * (TAU * (200.0 * time + 400.0 * time * time)).sin()
}

/// The correlation over a span of the sweep's own time. Being 0.1 ms out takes it below 0.9.
fn likeness(sound: &Sound, late: f64, (from, to): (f64, f64), wanted: fn(f64) -> f64) -> f64 {
    let start = ((from + late) * RATE as f64) as isize;
    let mut samples = vec![0.0; ((to - from) * RATE as f64) as usize];
    sound.copy_to(start, &mut samples);
    let pairs =
        (start..).zip(samples).map(|(at, got)| (f64::from(got), wanted(at as f64 / RATE as f64 - late)));
    let [both, got, wanted] =
        pairs.fold([0.0; 3], |sums, (a, b)| [sums[0] + a * b, sums[1] + a * a, sums[2] + b * b]);
    both / (got * wanted).sqrt()
}

#[test]
fn every_format_gives_its_sound_on_time_and_without_a_warning() {
    for (name, late) in FILES {
        let (SoundFile { sound, .. }, warnings) = read(&fixture(name));
        let likeness = likeness(&sound, late, ((-late).max(0.0), 1.5), sweep);
        assert!(likeness > 0.9, "{name}: {likeness}");
        assert!((0.38..0.85).contains(&sound.peak()), "{name}: {}", sound.peak());
        assert!(
            (-0.01..0.12).contains(&(sound.seconds() - late - 1.5)) || name == "adpcm.wav",
            "{name}: {sound:?}"
        );
        assert_eq!(warnings, [], "{name}");
    }
}

#[test]
fn a_tag_in_front_changes_nothing() {
    for name in ["flac.flac", "aac.aac", "aac.m4a", "mp3.mp3", "adpcm.wav"] {
        let tagged = [&b"ID3\x03\0\0\0\0\x01\0"[..], &[0xff; 128], &fixture(name)].concat();
        assert_eq!(read(&tagged).0.sound.len(), read(&fixture(name)).0.sound.len(), "{name}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_read_as_far_as_it_goes() {
    let names =
        "adpcm.wav pcm.aiff mulaw.caf flac.flac mp3.mp3 aac.aac aac.m4a opus.mp4 opus.ogg fragments.mp4";
    for (name, late) in FILES.into_iter().filter(|file| names.split(' ').any(|name| name == file.0)) {
        let bytes = fixture(name);
        let (file, warnings) = read(&bytes[..bytes.len() * 3 / 4]);
        assert!(likeness(&file.sound, late, (0.0, 0.6), sweep) > 0.9, "{name}");
        assert_eq!(warnings, [WarningCode::Truncated], "{name}");
    }
}

#[test]
fn what_follows_damage_keeps_its_time() {
    for name in ["flac.flac", "opus.ogg", "aac.m4a"] {
        let mut bytes = fixture(name);
        let middle = bytes.len() / 2;
        bytes[middle..middle + 150].fill(0xdb);
        let (file, warnings) = read(&bytes);
        assert!(likeness(&file.sound, 0.0, (1.15, 1.5), sweep) > 0.9, "{name}");
        assert_eq!(warnings, [WarningCode::Damaged], "{name}");
    }
}

#[test]
fn files_that_were_joined_are_read_to_the_end() {
    for name in ["mp3.mp3", "aac.aac", "opus.ogg"] {
        let seconds = read(&fixture(name).repeat(2)).0.sound.seconds();
        assert!((2.99..3.2).contains(&seconds), "{name}: {seconds}");
    }
}

#[test]
fn a_long_stream_has_no_seams_and_is_the_same_on_any_number_of_threads() {
    let bytes = fixture("mp3.mp3").repeat(20);
    let samples = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (file, warnings) = pool.install(|| read(&bytes));
        let mut samples = vec![0.0; file.sound.len()];
        file.sound.copy_to(0, &mut samples);
        assert_eq!(warnings, []);
        (file.sound, samples)
    };
    let (sound, on_one) = samples(1);
    assert!(on_one == samples(3).1);
    let each = (sound.seconds() + 1105.0 / 44_100.0) / 20.0;
    let each = (each * 44_100.0 / 1152.0).round() * 1152.0 / 44_100.0;
    for copy in 0..20 {
        let likeness = likeness(&sound, f64::from(copy) * each, (0.0, 1.5), sweep);
        assert!(likeness > 0.998, "{copy}: {likeness}");
    }
}

#[test]
fn a_decoders_panic_is_an_error() {
    let error = super::blocks::guarded::<()>(|| panic!("out of bounds")).unwrap_err();
    assert_eq!(error.kind(), crate::base::ErrorKind::Malformed);
}

#[test]
fn no_damage_gets_past_the_reader_as_a_panic_or_as_samples_that_are_not_numbers() {
    let mut random = fastrand::Rng::with_seed(1);
    for (name, _) in FILES {
        for round in 0..20 {
            let mut bytes = fixture(name);
            let reach = if round % 2 == 0 { bytes.len() } else { bytes.len().min(700) };
            (0..4).for_each(|_| bytes[random.usize(..reach)] = random.u8(..));
            if let Ok((file, _)) = SoundFile::read(&bytes.as_slice()) {
                assert!(file.sound.peak().is_finite(), "{name}");
            }
        }
    }
}

#[cfg(feature = "render")]
#[test]
fn a_page_gets_the_same_sound_on_the_same_clock() {
    for (name, late) in FILES {
        let (copy, warnings) = read(&read(&fixture(name)).0.to_m4a().unwrap());
        let likeness = likeness(&copy.sound, late, ((-late).max(0.0), 1.5), sweep);
        assert!(likeness > 0.9 && warnings.is_empty() && !copy.storage.has_picture, "{name}: {likeness}");
    }
}

#[cfg(feature = "render")]
#[test]
fn a_long_faint_take_is_made_audible_and_has_no_seams() {
    let tone = |time: f64| (TAU * 443.0 * time).sin();
    let samples: Vec<f32> = (0..70 * RATE).map(|at| 0.01 * tone(at as f64 / RATE as f64) as f32).collect();
    let m4a = SoundFile::of_samples(&samples, RATE as u32).unwrap().0.to_m4a().unwrap();
    let sound = read(&m4a).0.sound;
    assert!((0.45..0.7).contains(&sound.peak()) && m4a.len() < 450_000, "{} in {}", sound.peak(), m4a.len());
    for tenth in 1..699 {
        let from = f64::from(tenth) / 10.0;
        assert!(likeness(&sound, 0.0, (from, from + 0.1), tone) > 0.99, "at {from}");
    }
}

#[test]
fn opus_with_unnamed_channels_is_not_called_damaged() {
    let mut bytes = fixture("opus.ogg");
    bytes[46] = 255;
    assert!(SoundFile::read(&bytes.as_slice()).unwrap_err().cause().contains("unnamed channels"));
}

#[test]
fn a_header_that_asks_for_gigabytes_is_refused() {
    const FRAMES_PER_PACKET: std::ops::Range<usize> = 40..44;
    let mut bytes = fixture("mulaw.caf");
    bytes[FRAMES_PER_PACKET].copy_from_slice(&[0x7f, 0xff, 0xff, 0xff]);
    assert!(SoundFile::read(&bytes.as_slice()).unwrap_err().cause().contains("damaged"));
}
