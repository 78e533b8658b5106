//! What to tell someone whose recording cannot be read, or only in part.

use crate::base::{Error, ErrorKind, Warning, WarningCode};

const SAVE_AGAIN: &str = "save or upload it again from the device that recorded it";

pub(super) fn unreadable() -> Error {
    Error::new(
        ErrorKind::Malformed,
        "the audio is incomplete or damaged, and none of it can be read",
        SAVE_AGAIN,
    )
}

pub(super) fn no_index() -> Error {
    let cause = "the file is incomplete: it is cut short before the index of its audio, so none can be read";
    Error::new(ErrorKind::Malformed, cause, SAVE_AGAIN)
}

pub(super) fn no_sound_track() -> Error {
    Error::new(
        ErrorKind::NoNotes,
        "this film has no sound track",
        "record it again with the microphone allowed and switched on, or export it with its audio",
    )
}

pub(super) fn unknown_codec(name: &str) -> Error {
    Error::new(
        ErrorKind::WrongFormat,
        format!("the audio is in {name}, which cannot be read"),
        "convert it to M4A, MP3 or WAV, or set the recorder to one of those",
    )
}

pub(super) fn unusual_codec() -> Error {
    unknown_codec("an unusual coding")
}

pub(super) fn cut_short(seconds: f64, stated: Option<f64>) -> Warning {
    let of = stated.filter(|&stated| stated > seconds + 0.1).map(|stated| format!(" of {stated:.1}"));
    let message = format!(
        "the recording is cut short after {seconds:.1}{} seconds, and was read as far as it goes; {SAVE_AGAIN}",
        of.unwrap_or_default()
    );
    Warning::new(WarningCode::Truncated, message)
}

pub(super) fn damaged(first_at: f64) -> Warning {
    let message = format!(
        "the recording is damaged, first at {first_at:.1} seconds, so notes may be lost or misplaced; {SAVE_AGAIN}"
    );
    Warning::new(WarningCode::Damaged, message)
}
