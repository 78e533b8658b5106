//! The last few takes that have something to say of a bar or a habit, and how to name just those.

use super::parts::PartsPlayed;
use super::take::CountedTake;

/// A bar or a habit is judged by the last so many takes that test it.
const RECENT: usize = 6;

/// What one take of the hands in question says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Wrong,
    Right,
    /// It may have played the place, but would not have shown the fault.
    Untested,
    NotPlayed,
}

pub(super) struct Evidence<'a> {
    /// The latest first, each with whether it went wrong.
    pub recent: Vec<(&'a CountedTake, bool)>,
    /// For each of those, what was passed over since it.
    passed: Vec<PassedOver<'a>>,
    parts: &'a PartsPlayed,
}

#[derive(Clone, Copy, Default)]
struct PassedOver<'a> {
    not_played: bool,
    untested: bool,
    other_parts: Option<&'a PartsPlayed>,
}

impl<'a> Evidence<'a> {
    /// `verdicts` has every take of the piece, the earliest first. One that has no marks is `None`.
    pub fn of(
        parts: &'a PartsPlayed,
        verdicts: impl DoubleEndedIterator<Item = Option<(&'a CountedTake, Verdict)>>,
    ) -> Self {
        let (mut evidence, mut passed) =
            (Self { recent: Vec::new(), passed: Vec::new(), parts }, PassedOver::default());
        let mut is_right_together = None;
        for verdict in verdicts.rev() {
            match verdict {
                None => passed.untested = true,
                Some((_, Verdict::NotPlayed)) => passed.not_played = true,
                Some((take, verdict)) if take.parts != *parts => {
                    passed.other_parts = Some(&take.parts);
                    if take.parts.is_all() && verdict != Verdict::Untested {
                        is_right_together.get_or_insert(verdict == Verdict::Right);
                    }
                }
                Some((_, Verdict::Untested)) => passed.untested = true,
                // What one hand got wrong is over once it has come right with both.
                Some((_, Verdict::Wrong))
                    if evidence.recent.is_empty() && is_right_together == Some(true) =>
                {
                    break;
                }
                Some((take, verdict)) => {
                    evidence.recent.push((take, verdict == Verdict::Wrong));
                    evidence.passed.push(passed);
                }
            }
            if evidence.recent.len() == RECENT {
                break;
            }
        }
        evidence
    }

    pub fn times_wrong(&self) -> usize {
        self.recent.iter().filter(|(_, is_wrong)| *is_wrong).count()
    }

    /// The latest take, if it went wrong and was not the first to.
    pub fn wrong_again(&self) -> Option<&'a CountedTake> {
        self.recent.first().filter(|(_, is_wrong)| *is_wrong && self.times_wrong() > 1).map(|(take, _)| *take)
    }

    /// If it has come right: in how many takes, and how many there are back to the first that went wrong.
    pub fn come_right(&self) -> Option<(usize, usize)> {
        let is_wrong = |take: &(_, bool)| take.1;
        let right = self.recent.iter().position(is_wrong).filter(|&right| right > 0)?;
        Some((right, self.recent.iter().rposition(is_wrong)? + 1))
    }

    /// "The last 2 takes", and which kind where others came between or after. That kind holds for
    /// the last `span`.
    pub fn last(&self, count: usize, span: usize) -> String {
        let takes = if count == 1 { "the last take".to_owned() } else { format!("the last {count} takes") };
        let PassedOver { not_played, untested, other_parts } = self.passed[span - 1];
        let parts = other_parts.map_or("", |other| match (self.parts.is_all(), self.parts.hand()) {
            (true, _) if other.hand().is_some() => " with both hands",
            (true, _) => " with every part",
            (false, Some(_)) => " with that hand alone",
            (false, None) => " with just those parts",
        });
        match (untested, not_played) {
            (true, _) => format!("{takes} that tested it{parts}"),
            (false, true) => format!("{takes} that played it{parts}"),
            (false, false) => format!("{takes}{parts}"),
        }
    }
}
