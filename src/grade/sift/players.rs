//! Which instruments of a reference the take is of. The others are a backing band.

use std::collections::BTreeMap;

use super::trial::Trial;
use crate::align::Fit;
use crate::base::text::listed;
use crate::base::{Remedy, Warning, WarningCode};
use crate::rules::{Method, Op};

/// Only so many of an orchestra's instruments are tried, the keyboard first.
const MAX_PLAYERS: usize = 32;

/// An instrument is played if at least this share of its notes is. Fewer are shared by chance.
const PLAYED_SHARE: f64 = 0.5;

pub(super) fn settle(all: Trial) -> Trial {
    let aligner = all.aligner();
    if !aligner.options.parts.is_empty() || aligner.options.method == Method::Sequence {
        return all;
    }
    let kept =
        aligner.reference.parts.iter().zip(&aligner.assignment.parts).filter(|(_, used)| used.is_some());
    let mut players: Vec<usize> = kept.map(|(part, _)| part.player).collect();
    players.sort_unstable();
    players.dedup();
    if players.len() < 2 || all.alignment.recognised && are_all_played(&all) {
        return all;
    }
    let with = |some: &[usize]| all.against(aligner.assignment.of_players(aligner.reference, some), None);
    let alone = players.iter().take(MAX_PLAYERS).filter_map(|&player| Some((vec![player], with(&[player])?)));
    let best = alone.reduce(|best, next| if next.1.merit() > best.1.merit() { next } else { best });
    let Some((mut chosen, mut best)) = best else { return all };
    for &player in players.iter().take(MAX_PLAYERS) {
        let unexplained = best.played.len() as i64 - best.fitting(Fit::Right);
        let more = [&chosen[..], &[player]].concat();
        if let Some(trial) = (unexplained > 2 && !chosen.contains(&player)).then(|| with(&more)).flatten() {
            let gained = trial.fitting(Fit::Right) - best.fitting(Fit::Right);
            if gained > 2
                && 8 * gained >= unexplained
                && gained >= trial.count(Op::Deletion) - best.count(Op::Deletion)
            {
                (chosen, best) = (more, trial);
            }
        }
    }
    if chosen.len() == players.len() || !best.alignment.recognised {
        return all;
    }
    let parts =
        aligner.reference.parts.iter().filter(|part| !part.percussion && !chosen.contains(&part.player));
    let message = format!(
        "set aside {} as accompaniment that is not in the take",
        listed(parts.map(|part| format!("\"{}\"", part.name)))
    );
    best.warnings.push(
        Warning::with_remedy(WarningCode::PartsSetAside, message, Remedy::AssignAllParts)
            .in_file(&aligner.reference.name),
    );
    best
}

/// Whether every instrument is heard, in the stretch that was played.
fn are_all_played(trial: &Trial) -> bool {
    let (alignment, parts) = (&trial.alignment, &trial.aligner().reference.parts);
    let mut tallies: BTreeMap<usize, (f64, f64)> = BTreeMap::new();
    let is_played = |step: &crate::align::Step| step.expected.is_some() && step.played.is_some();
    let first = alignment.steps.iter().position(is_played).unwrap_or(0);
    let last = alignment.steps.iter().rposition(is_played).unwrap_or(0);
    for (index, step) in alignment.steps.iter().enumerate() {
        if let Some(note) = step.expected.map(|note| &alignment.timeline.notes[note]) {
            let (played, owed) = tallies.entry(parts[note.part].player).or_default();
            *played += f64::from(step.op == Op::Match);
            *owed += f64::from((first..=last).contains(&index));
        }
    }
    tallies.values().all(|&(played, owed)| played > 0.0 && played >= PLAYED_SHARE * owed)
}
