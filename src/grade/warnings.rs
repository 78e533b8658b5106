//! What a report warns of, beyond what reading and sifting found.

use super::scene::Scene;
use crate::align::Aligner;
use crate::base::text::{counted, describe_shift};
use crate::base::{Remedy, Warning, WarningCode};
use crate::music::Performance;
use crate::rules::{Options, Transpose};

/// Those that are about the piece, whatever the take.
pub(super) fn of_reference(Aligner { reference, options, assignment, .. }: &Aligner) -> Vec<Warning> {
    let uses = reference.parts.iter().zip(&assignment.parts);
    let set_aside = uses.filter(|(_, used)| used.is_none() && options.parts.is_empty());
    let drums = set_aside.map(|(part, _)| part.notes).reduce(|a, b| a + b).map(|notes| {
        let message = format!("set aside {} of drums or a metronome", counted(notes, "note"));
        Warning::with_remedy(WarningCode::DrumsSetAside, message, Remedy::AssignDrums)
    });
    let found = drums.into_iter().chain(assignment.is_hand_guessed.then(Warning::hands_guessed));
    reference.warnings.iter().cloned().chain(found.map(|warning| warning.in_file(&reference.name))).collect()
}

/// Those that are about how the take was played. It has so many `soft_misses`.
pub(super) fn of_playing(
    scene: &Scene,
    take: &Performance,
    options: &Options,
    soft_misses: usize,
) -> Vec<Warning> {
    let (alignment, mut warnings) = (scene.alignment, Vec::new());
    let mut warn = |warning: Warning| warnings.push(warning.in_file(&take.name));
    if scene.reference.looks_played && take.keyboard.as_ref().is_some_and(|keyboard| keyboard.looks_written) {
        let message = "it is exactly in time, like a score, and the reference is not, like a take; \
            if they are the wrong way round, give the piece first";
        warn(Warning::new(WarningCode::FilesSwapped, message));
    }
    if alignment.transposition != 0 && options.transpose == Transpose::Auto {
        let shift = describe_shift(alignment.transposition);
        let message = format!("the take is {shift} and was graded shifted");
        warn(Warning::with_remedy(WarningCode::Transposed, message, Remedy::ForbidTransposition));
    }
    if !alignment.after_end.is_empty() {
        let (notes, from) =
            (counted(alignment.after_end.len(), "note"), scene.played[alignment.after_end.start].time.0);
        let message = format!("set aside {notes} played after the piece, from {from:.0} s on");
        warn(Warning::with_remedy(WarningCode::PlayedOn, message, Remedy::KeepAll));
    }
    if soft_misses > 0 {
        let message = format!(
            "{soft_misses} of the missed notes are where the playing is very quiet, so the keys may have gone down \
            too gently to register; play them more firmly, or set a lighter touch on the keyboard"
        );
        warn(Warning::new(WarningCode::SoftNotesMissed, message));
    }
    if !alignment.recognised {
        let message =
            "this does not look like the piece; check that the take and the reference belong together";
        warn(Warning::new(WarningCode::WrongPiece, message));
    }
    warnings
}
