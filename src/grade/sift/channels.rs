//! Which channels of a take are the player: those whose notes fit the piece.

use super::players;
use super::trial::Trial;
use crate::align::{Aligner, Fit};
use crate::base::WarningCode;
use crate::music::{Keyboard, Performance, PlayedNote, Source, SourceKind};
use crate::rules::Op;

/// A channel with fewer notes is a finger that strayed past a split point, and no accompaniment.
const FEW_NOTES: usize = 8;

struct Sifter<'a> {
    aligner: &'a Aligner<'a>,
    take: &'a Performance,
    keyboard: &'a Keyboard,
    /// For each source, whether it is graded whatever it holds.
    insisted: Vec<bool>,
}

/// A trial, with the sources that it has.
struct Choice<'a> {
    kept: Vec<bool>,
    trial: Trial<'a>,
}

/// The best trial, and those of the take's notes that it leaves out.
pub(super) fn settle<'a>(
    aligner: &'a Aligner<'a>,
    take: &'a Performance,
    keyboard: &'a Keyboard,
) -> (Trial<'a>, Vec<PlayedNote>) {
    let options = &aligner.options;
    let is_insisted = |source: &Source| {
        options.keep_all
            || options.keep_channels.contains(&source.channel)
            || match source.kind {
                SourceKind::Drums => aligner.assignment.wants_percussion,
                kind => kind == SourceKind::Played && source.notes.len() < FEW_NOTES,
            }
    };
    let sifter =
        Sifter { aligner, take, keyboard, insisted: keyboard.sources.iter().map(is_insisted).collect() };
    let mut best = sifter.with(keyboard.likely_music());
    if keyboard.sources.len() > 1 {
        best = sifter.without_strangers(best);
        best = (0..keyboard.sources.len()).fold(best, |best, source| sifter.with_if_it_fits(best, source));
    }
    let left_out = take.notes.iter().filter(|note| !best.kept[usize::from(note.source)]);
    (best.trial, left_out.copied().collect())
}

/// A hand's wrong notes show that it is playing the piece, but a machine's are only luck.
fn counts(fit: Fit, kind: SourceKind) -> bool {
    fit == Fit::Right || fit != Fit::Extra && kind == SourceKind::Played
}

impl<'a> Sifter<'a> {
    fn with(&self, mut kept: Vec<bool>) -> Choice<'a> {
        kept.iter_mut().zip(&self.insisted).for_each(|(kept, insisted)| *kept |= insisted);
        let trial = if kept == self.keyboard.likely_music() {
            Trial::new(self.aligner, self.take.notes[..].into(), self.take.warnings.clone())
        } else {
            let Performance { notes, warnings, .. } = self.keyboard.take_of(&kept);
            let is_outdated = |code| matches!(code, WarningCode::DoubledNotes | WarningCode::DrumsSetAside);
            let of_file = self.take.warnings.iter().filter(|warning| !is_outdated(warning.code)).cloned();
            let named = warnings.iter().map(|warning| warning.in_file(&self.take.name));
            Trial::new(self.aligner, notes.into(), of_file.chain(named).collect())
        };
        Choice { kept, trial: players::settle(trial) }
    }

    /// For each source, whether at least half of its notes fit.
    fn fitting(&self, trial: &Trial) -> Vec<bool> {
        let mut leads = vec![0i64; self.keyboard.sources.len()];
        for (note, &fit) in trial.played.iter().zip(&trial.alignment.fits) {
            let source = usize::from(note.source);
            leads[source] += if counts(fit, self.keyboard.sources[source].kind) { 1 } else { -1 };
        }
        leads.into_iter().map(|lead| lead >= 0).collect()
    }

    fn without_strangers(&self, all: Choice<'a>) -> Choice<'a> {
        let count = all.kept.len();
        let fitting: Vec<bool> =
            self.fitting(&all.trial).into_iter().zip(&all.kept).map(|(fits, &kept)| fits && kept).collect();
        if all.trial.alignment.recognised && all.trial.alignment.transposition == 0 && fitting == all.kept {
            return all;
        }
        // What else sounds may hide the piece altogether, so each channel is also tried alone.
        let alone = (0..count).map(|only| (0..count).map(|source| source == only).collect());
        let choices = alone.chain(fitting.contains(&true).then_some(fitting)).map(|kept| self.with(kept));
        let best =
            choices.reduce(|best, next| if next.trial.merit() > best.trial.merit() { next } else { best });
        best.filter(|best| best.trial.alignment.recognised && best.trial.merit() > all.trial.merit())
            .unwrap_or(all)
    }

    fn with_if_it_fits(&self, best: Choice<'a>, source: usize) -> Choice<'a> {
        let Source { kind, notes, .. } = &self.keyboard.sources[source];
        let missing = best.trial.count(Op::Deletion) + best.trial.count(Op::Unplayed);
        if best.kept[source] || *kind == SourceKind::Drums && 4 * missing < notes.len() as i64 {
            return best;
        }
        let more =
            self.with(best.kept.iter().enumerate().map(|(index, &kept)| kept || index == source).collect());
        let fitting =
            |trial: &Trial| trial.alignment.fits.iter().filter(|&&fit| counts(fit, *kind)).count() as i64;
        let added = more.trial.played.len() as i64 - best.trial.played.len() as i64;
        let fits = 2 * (fitting(&more.trial) - fitting(&best.trial)) >= added;
        if fits && more.trial.alignment.recognised { more } else { best }
    }
}
