//! Levels, hairpins and accents. Each is a contrast with the notes beside it, so a soft keyboard
//! and a loud one fare alike.

use super::ledger::{Demand, FAILED, Ledger};
use super::loudness::{HandChord, Lines, mean};
use crate::align::{Expected, Side};
use crate::music::{Expression, Hairpin, Level};

/// The contrast that earns full marks, as a share of the player's range: for each step between
/// two levels, up to three; for a hairpin; and for an accent.
const STEP: f64 = 0.1;
const SWELL: f64 = 0.12;
const STRESS: f64 = 0.12;

/// The least and the most credit for one mark, and the mean that earns full marks. A contrast the
/// wrong way takes credit away, or mere unevenness would earn half.
const LEAST_CREDIT: f64 = -0.75;
const MOST_CREDIT: f64 = 1.3;
const ENOUGH: f64 = 0.85;

/// Fewer steps of velocity than this are not heard, however narrow the range.
const LEAST_CONTRAST: f64 = 3.0;

/// A level is heard in so many bars from its change, or before it.
const LEVEL_BARS: usize = 4;

/// Fewer chords than this show no level and no slope.
const LEAST_CHORDS: usize = 3;

/// A recording's loudness is rough, so only a change of so many levels is judged, over so many chords.
const HEARD_LEVELS: i32 = 2;
const HEARD_NOTES: usize = 6;

/// One hand's answer to one mark.
struct Answer<'a> {
    /// Which mark it is, in which time through.
    mark: (usize, Option<u16>),
    demand: Demand,
    note: &'a Expected,
    /// The contrast that was made, as a share of what earns full marks.
    share: f64,
}

pub(super) fn judge(expression: &Expression, lines: &Lines, is_recording: bool, ledger: &mut Ledger) {
    let judge = Judge { expression, range: lines.range(), is_recording };
    enter(lines.0.iter().flat_map(|line| judge.levels(line)).collect(), ledger);
    if !is_recording {
        enter(lines.0.iter().flat_map(|line| judge.hairpins(line)).collect(), ledger);
        enter(lines.0.iter().flat_map(|line| judge.accents(line)).collect(), ledger);
    }
}

/// The hand that follows a mark best counts most, since the other may only accompany.
fn enter(mut answers: Vec<Answer>, ledger: &mut Ledger) {
    answers.sort_by_key(|answer| answer.note.chord);
    let is_same = |a: &Answer, b: &Answer| {
        a.demand == b.demand
            && a.mark.1 == b.mark.1
            && b.mark.0 <= a.mark.0 + 2 * usize::from(a.mark.1.is_some())
    };
    for both in answers.chunk_by(is_same) {
        let shares = || both.iter().map(|answer| answer.share);
        let (best, mean) = (shares().fold(f64::MIN, f64::max), shares().sum::<f64>() / both.len() as f64);
        let credit = ((best + mean) / 2.0).clamp(LEAST_CREDIT, MOST_CREDIT) / ENOUGH;
        ledger.enter(both[0].demand, both[0].note, credit, best < FAILED);
    }
}

struct Judge<'e> {
    expression: &'e Expression,
    range: f64,
    is_recording: bool,
}

/// The chords before the first hairpin, after which the level is no longer the marked one.
fn steady<'s, 'a>(section: &'s [HandChord<'a>]) -> &'s [HandChord<'a>] {
    let count = section.iter().take_while(|hand_chord| hand_chord.touch.hairpin.is_none()).count();
    &section[..count.max(LEAST_CHORDS).min(section.len())]
}

impl Judge<'_> {
    fn share(&self, contrast: f64, of_range: f64) -> f64 {
        contrast / (of_range * self.range).max(LEAST_CONTRAST)
    }

    fn level(&self, hand_chord: &HandChord) -> Option<Level> {
        self.expression.levels[usize::from(hand_chord.touch.level?)]
    }

    fn levels<'a>(&self, line: &[HandChord<'a>]) -> Vec<Answer<'a>> {
        let sections: Vec<&[HandChord]> = line.chunk_by(|a, b| a.touch.level == b.touch.level).collect();
        sections.windows(2).filter_map(|pair| self.change(steady(pair[0]), steady(pair[1]))).collect()
    }

    fn change<'a>(&self, before: &[HandChord<'a>], after: &[HandChord<'a>]) -> Option<Answer<'a>> {
        let (last, first) = (before.last()?, after.first()?);
        let (from, to) = (self.level(last)?, self.level(first)?);
        let before = &before
            [before.partition_point(|hand_chord| hand_chord.note.visit + LEVEL_BARS <= last.note.visit)..];
        let after = &after
            [..after.partition_point(|hand_chord| hand_chord.note.visit < first.note.visit + LEVEL_BARS)];
        let (steps, least) =
            (to.steps_above(from), if self.is_recording { (HEARD_LEVELS, HEARD_NOTES) } else { (1, 1) });
        (steps.abs() >= least.0 && before.len().min(after.len()) >= least.1).then(|| {
            let contrast = (mean(after) - mean(before)) * f64::from(steps.signum());
            Answer {
                mark: (first.note.visit, first.touch.level),
                demand: Demand::Level(from, to),
                note: first.note,
                share: self.share(contrast, STEP * f64::from(steps.abs().min(3))),
            }
        })
    }

    fn hairpins<'a>(&self, line: &[HandChord<'a>]) -> Vec<Answer<'a>> {
        let (mut answers, mut end) = (Vec::new(), 0);
        for under in line.chunk_by(|a, b| a.touch.hairpin == b.touch.hairpin) {
            end += under.len();
            let Some(index) = under[0].touch.hairpin else { continue };
            let hairpin = self.expression.hairpins[usize::from(index)];
            let sign = if hairpin == Hairpin::Crescendo { 1.0 } else { -1.0 };
            // The note that it leads to may be its goal, or a sudden change.
            let with_goal = &line[end - under.len()..line.len().min(end + 1)];
            let slopes = [under, with_goal]
                .into_iter()
                .filter(|hand_chords| hand_chords.len() >= LEAST_CHORDS)
                .map(|hand_chords| {
                    let third = hand_chords.len().div_ceil(3);
                    sign * (mean(&hand_chords[hand_chords.len() - third..]) - mean(&hand_chords[..third]))
                });
            answers.extend(slopes.reduce(f64::max).map(|contrast| Answer {
                mark: (under[0].note.visit, Some(index)),
                demand: Demand::Hairpin(hairpin),
                note: under[0].note,
                share: self.share(contrast, SWELL),
            }));
        }
        answers
    }

    fn accents<'a>(&self, line: &[HandChord<'a>]) -> Vec<Answer<'a>> {
        let answer = |(index, hand_chord): (usize, &HandChord<'a>)| {
            let near = line[index.saturating_sub(2)..line.len().min(index + 3)].iter();
            let is_beside = |other: &&HandChord| other.note.visit.abs_diff(hand_chord.note.visit) <= 1;
            let plain: Vec<HandChord> =
                near.filter(|other| !other.touch.is_accented).filter(is_beside).copied().collect();
            (!plain.is_empty()).then(|| Answer {
                mark: (hand_chord.note.chord, None),
                demand: Demand::Accent,
                note: hand_chord.note,
                share: self.share(hand_chord.loudness - mean(&plain), STRESS),
            })
        };
        // In a soft accompaniment, an accent is a nuance and no blow.
        let is_nuance = |hand_chord: &HandChord| {
            hand_chord.note.side == Side::Second && self.level(hand_chord).is_some_and(Level::is_soft)
        };
        line.iter()
            .enumerate()
            .filter(|(_, hand_chord)| hand_chord.touch.is_accented && !is_nuance(hand_chord))
            .filter_map(answer)
            .collect()
    }
}
