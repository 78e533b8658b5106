//! Errors and warnings as a page words them. Its reader may have no command line, so it names no flag.

#[cfg(feature = "app")]
use crate::base::Error;
use crate::base::{Remedy, Warning};

/// `None` where only the command line can do it.
pub(crate) fn remedy(remedy: &Remedy) -> Option<String> {
    let words = match remedy {
        Remedy::ChooseBars { first, last } => return Some(format!("choose bars from {first} to {last}")),
        Remedy::ChooseMovement { count: 1 } => "choose no movement",
        Remedy::ChooseMovement { count } => return Some(format!("choose a movement from 1 to {count}")),
        Remedy::ChooseListedPart => "choose one of these",
        Remedy::ChooseOtherPart => "if it is another, choose that part and grade it again",
        Remedy::ChooseOtherBarsOrPart => "choose other bars, or another hand or part",
        Remedy::ChooseOtherBarsOrRepeats => "choose other bars, or check the signs",
        Remedy::GiveTempo => "set a number of quarter notes a minute",
        Remedy::HearAsPiano => "for a piano, choose that instrument and grade it again",
        Remedy::GradeFolderAsClass => "give the files that are in it",
        Remedy::GradeZipAsClass => "unpack it, or if it holds takes, grade it as a class",
        Remedy::UpdateProgram => "update notegrade",
        Remedy::RestoreHistory => "restore it from a backup",
        // These name no flag.
        Remedy::UseAsTake | Remedy::UseAsPiece | Remedy::ScanScore | Remedy::SaveInKnownFormat => {
            return Some(remedy.for_terminal());
        }
        Remedy::AssignDrums
        | Remedy::AssignAllParts
        | Remedy::KeepAll
        | Remedy::KeepChannels { .. }
        | Remedy::ForbidTransposition => return None,
    };
    Some(words.to_owned())
}

pub(crate) fn warning(warning: &Warning) -> String {
    warning.worded(remedy).unwrap_or_else(|| stored(&warning.message).to_owned())
}

/// Its file, its cause and the next step.
#[cfg(feature = "app")]
pub(crate) fn error(error: &Error) -> String {
    let file = error.file().map(|file| format!("{file}: ")).unwrap_or_default();
    match error.remedy() {
        Some(own) => format!("{file}{}", with_remedy(error.cause(), own)),
        None => error.to_string(),
    }
}

#[cfg(feature = "app")]
pub(crate) fn with_remedy(cause: &str, own: &Remedy) -> String {
    remedy(own).map_or_else(|| cause.to_owned(), |words| format!("{cause}; {words}"))
}

/// A message that an older release stored has only its words. Advice for the command line is its last clause.
pub(crate) fn stored(message: &str) -> &str {
    let is_for_terminal = |advice: &str| advice.contains(" --") || advice.contains("`notegrade ");
    message
        .rsplit_once("; ")
        .filter(|(_, advice)| is_for_terminal(advice))
        .map_or(message, |(cause, _)| cause)
}
