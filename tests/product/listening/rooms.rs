//! What else is in a recording: talk, clicks, noise and other music.

use notegrade::{ErrorKind, Instrument, WarningCode};

use super::{CLARINET, SINGER, TUNE, hear, in_tune, instrument, mixed, talk, try_hear, with_metronome};
use crate::sound::{self, VIOLIN};
use crate::support::{assert_flawless, codes, melody, played};

fn takes() -> [Vec<f32>; 3] {
    [in_tune(TUNE, VIOLIN), in_tune(TUNE, SINGER), sound::piano(&played(TUNE), 0.0)]
}

#[test]
fn talk_before_and_after_is_not_graded() {
    for take in takes() {
        assert_flawless(&hear(&melody(TUNE), &[talk(), take, talk()].concat()));
    }
}

#[test]
fn a_metronome_is_not_graded() {
    for take in takes() {
        assert_flawless(&hear(&melody(TUNE), &with_metronome(take)));
    }
}

#[test]
fn silence_noise_clicks_and_talk_have_no_notes() {
    let silence = vec![0.0; 48_000];
    for sound in
        [sound::in_a_room(&silence, 0.2), with_metronome(silence.clone()), talk(), vec![0.1; 10], silence]
    {
        for instrument in [None, Some(Instrument::Piano), Some(Instrument::Line), Some(Instrument::Voice)] {
            let heard = try_hear(&melody(TUNE), &sound, |options| options.instrument = instrument);
            assert_eq!(
                heard.map(|report| report.figures).map_err(|error| error.kind()),
                Err(ErrorKind::NoNotes),
                "{instrument:?}"
            );
        }
    }
}

#[test]
fn loud_noise_is_warned_of_and_still_accuses_nobody() {
    let report = hear(&melody(TUNE), &sound::in_a_room(&in_tune(TUNE, CLARINET), 0.2));
    assert_flawless(&report);
    assert_eq!(codes(&report.warnings), [WarningCode::Noisy]);
}

#[test]
fn other_music_is_warned_of() {
    let chords =
        "G2+D3+B3:2 B2+G3+D4:2 | A2+E3+C4:2 D3+A3+C4:2 | G2+D3+B3:2 C3+G3+E4:2 | D3+A3+C4:2 G2+D3+B3:2";
    let duet = mixed(&in_tune(TUNE, VIOLIN), &sound::piano(&played(chords), 0.0));
    for (piece, heard_as) in [(TUNE, Instrument::Line), (chords, Instrument::Piano)] {
        let report = hear(&melody(piece), &duet);
        assert_eq!(instrument(&report), heard_as);
        assert!(codes(&report.warnings).contains(&WarningCode::OtherMusic), "{:?}", report.warnings);
    }
}
