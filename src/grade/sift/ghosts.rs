//! What becomes of notes too faint or too far off to be meant: they count only where they fit.

use super::trial::Trial;
use crate::align::Step;
use crate::base::text::counted;
use crate::base::{Remedy, Warning, WarningCode};
use crate::music::PlayedNote;
use crate::rules::Op;

/// The seconds by which a note may come before the one written ahead of it, or after the next.
const MARGIN: f64 = 0.1;

pub(super) fn settle<'a>(mut trial: Trial<'a>, take: &str) -> Trial<'a> {
    if trial.ghosts.is_empty() {
        return trial;
    }
    let mut wanted = wanted(&trial);
    // Where most of them are notes of the piece, they are the player's staccato, slips and all.
    if 2 * wanted.len() > trial.ghosts.len() {
        wanted.clone_from(&trial.ghosts);
    }
    if !wanted.is_empty() {
        let mut played = [&trial.played[..], &wanted].concat();
        played.sort_by(|a, b| a.time.0.total_cmp(&b.time.0).then(a.pitch.cmp(&b.pitch)));
        trial.alignment = trial.aligner().align(&played);
        trial.played = played.into();
        let mut wanted = wanted.iter().peekable();
        trial.ghosts.retain(|ghost| wanted.next_if(|&wanted| wanted == ghost).is_none());
    }
    if !trial.ghosts.is_empty() {
        let message = format!(
            "set aside {} too faint to hear or beyond any keyboard, which a sensor or a cable sends",
            counted(trial.ghosts.len(), "note")
        );
        trial
            .warnings
            .push(Warning::with_remedy(WarningCode::GhostNotes, message, Remedy::KeepAll).in_file(take));
    }
    trial
}

/// The ghosts that come just where their key was missed, in order.
fn wanted(trial: &Trial) -> Vec<PlayedNote> {
    /// So many ghosts are looked at for each missed note.
    const MAX_RIVALS: usize = 32;
    let (alignment, mut is_wanted) = (&trial.alignment, vec![false; trial.ghosts.len()]);
    let written: Vec<&Step> = alignment.steps.iter().filter(|step| step.expected.is_some()).collect();
    let time = |step: &&Step| step.played.map(|index| trial.played[index].time.0);
    let (mut before, mut runs) =
        (f64::NEG_INFINITY, written.chunk_by(|a, b| a.played.is_none() && b.played.is_none()).peekable());
    while let Some(run) = runs.next() {
        before = time(&run[0]).unwrap_or(before);
        let after = runs.peek().and_then(|next| time(&next[0])).unwrap_or(f64::INFINITY);
        let (from, to) = (before.min(after) - MARGIN, before.max(after) + MARGIN);
        for note in run
            .iter()
            .filter(|step| matches!(step.op, Op::Deletion | Op::Unplayed))
            .filter_map(|step| step.expected)
        {
            let key = alignment.timeline.notes[note].pitch.shifted(alignment.transposition);
            let first = trial.ghosts.partition_point(|ghost| ghost.time.0 < from);
            let mut near = (first..trial.ghosts.len())
                .take(MAX_RIVALS)
                .take_while(|&index| trial.ghosts[index].time.0 <= to);
            if let Some(index) =
                near.find(|&index| Some(trial.ghosts[index].pitch) == key && !is_wanted[index])
            {
                is_wanted[index] = true;
            }
        }
    }
    trial.ghosts.iter().zip(is_wanted).filter(|(_, is_wanted)| *is_wanted).map(|(ghost, _)| *ghost).collect()
}
