//! The tempo and the key that were set, and whether a take kept to them.

use super::report::{Report, Shortfall, ShortfallKind};
use super::rhythm::Tally;
use crate::base::stats::rounded;
use crate::base::text::describe_shift;
use crate::base::{Error, ErrorKind, Remedy};
use crate::music::{Instrument, Reference};
use crate::rules::{Options, TargetTempo, Transpose};

/// A tempo within this share of the one that was set is free.
pub(super) const FREE_TEMPO: f64 = 0.1;

/// Refuses a tempo that no take could be held to.
pub(super) fn check(reference: &Reference, options: &Options) -> Result<(), Error> {
    match options.tempo {
        Some(TargetTempo::Written) if !reference.tempo.written => {
            let cause = "the piece has no written tempo";
            Err(Error::with_remedy(ErrorKind::Invalid, cause, Remedy::GiveTempo).in_file(&reference.name))
        }
        Some(tempo) if !tempo.is_possible() => {
            let next_step = "give from 10 to 1000 quarter notes a minute";
            Err(Error::new(ErrorKind::Invalid, "the tempo is impossible", next_step))
        }
        _ => Ok(()),
    }
}

/// In quarters a minute, over what was `timed`.
pub(super) fn target_tempo(options: &Options, timed: Tally) -> Option<f64> {
    match options.tempo? {
        TargetTempo::Written => timed.written_tempo(),
        TargetTempo::QuartersPerMinute(tempo) => Some(tempo),
    }
}

pub(super) fn tempo(target: Option<f64>, timed: Tally) -> Option<Shortfall> {
    let (target, tempo) = (target?, timed.tempo()?);
    let (share, way) = (tempo / target, if tempo < target { "slow" } else { "fast" });
    // The words give whole numbers, which must bear the verdict out.
    let is_off = |share: f64| (share - 1.0).abs() > FREE_TEMPO + 1e-9;
    (is_off(share) && is_off(tempo.round() / target.round())).then(|| {
        let message = format!("too {way}: {tempo:.0} quarter notes a minute, where {target:.0} was set");
        Shortfall::new(ShortfallKind::Tempo, Some(rounded(share, 4)), message)
    })
}

/// Of a whole report, as listening may have settled the shift before its notes were graded.
pub(super) fn key(report: &Report, options: &Options) -> Option<Shortfall> {
    let shift = report.figures.transposition;
    (options.transpose == Transpose::Octaves && shift % 12 != 0).then(|| {
        let is_sung = report.recording.is_some_and(|recording| recording.instrument == Instrument::Voice);
        let verb = if is_sung { "sung" } else { "played" };
        let message = format!("{verb} {}, which is not the key that was set", describe_shift(shift));
        Shortfall::new(ShortfallKind::Key, Some(shift.into()), message)
    })
}
