//! What to hold against what. A keyboard records more than its player, a reference may hold a band,
//! and a hand may sit an octave off. Each such doubt is settled by trying it against the piece.

mod channels;
mod compass;
mod ghosts;
mod hands;
mod players;
mod trial;

use crate::align::{Aligner, Step};
use crate::music::{Performance, PlayedNote};
use crate::rules::Op;
use trial::Trial;

/// The take, aligned in the way that explains it best, with a warning for whatever was set aside.
pub(super) fn best_reading<'a>(aligner: &'a Aligner<'a>, take: &'a Performance) -> Trial<'a> {
    let (trial, other_channels) = match &take.keyboard {
        Some(keyboard) => channels::settle(aligner, take, keyboard),
        None => {
            (players::settle(Trial::new(aligner, take.notes[..].into(), take.warnings.clone())), Vec::new())
        }
    };
    let mut trial = hands::settle(trial, &take.name);
    if take.keyboard.is_some() {
        trial = ghosts::settle(compass::settle(trial, &take.name), &take.name);
    }
    hands::judge_as_written(&mut trial);
    let set_aside = [other_channels, std::mem::take(&mut trial.ghosts)].concat();
    if !set_aside.is_empty() {
        list_as_unassigned(&mut trial, set_aside);
    }
    trial
}

/// Gives each note that was set aside a line in the report, after the note that was played before it.
fn list_as_unassigned(trial: &mut Trial, mut set_aside: Vec<PlayedNote>) {
    set_aside.sort_by(|a, b| a.time.0.total_cmp(&b.time.0));
    let (count, alignment) = (trial.played.len(), &mut trial.alignment);
    let follows =
        |other: &PlayedNote| trial.played.partition_point(|note| note.time <= other.time).saturating_sub(1);
    let after: Vec<usize> = set_aside.iter().map(follows).collect();
    let (mut steps, mut moved_to) = (Vec::new(), Vec::with_capacity(alignment.steps.len()));
    for &step in &alignment.steps {
        moved_to.push(steps.len());
        steps.push(step);
        let Some(played) = step.played else { continue };
        let others =
            after.partition_point(|&note| note < played)..after.partition_point(|&note| note <= played);
        steps.extend(others.map(|other| Step {
            op: Op::Unassigned,
            expected: None,
            played: Some(count + other),
            attempt: None,
            ..step
        }));
    }
    for gap in &mut alignment.gaps {
        gap.steps = moved_to[gap.steps.start]..moved_to[gap.steps.end - 1] + 1;
    }
    alignment.steps = steps;
    trial.played.to_mut().append(&mut set_aside);
}
