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
    pub tests: Vec<(&'a CountedTake, bool)>,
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
            (Self { tests: Vec::new(), passed: Vec::new(), parts }, PassedOver::default());
        for verdict in verdicts.rev() {
            match verdict {
                None => passed.untested = true,
                Some((_, Verdict::NotPlayed)) => passed.not_played = true,
                // How one hand went is old news once the place has been right with both.
                Some((take, Verdict::Right))
                    if take.parts.is_all() && !parts.is_all() && evidence.tests.is_empty() =>
                {
                    break;
                }
                Some((take, _)) if take.parts != *parts => passed.other_parts = Some(&take.parts),
                Some((_, Verdict::Untested)) => passed.untested = true,
                Some((take, verdict)) => {
                    evidence.tests.push((take, verdict == Verdict::Wrong));
                    evidence.passed.push(passed);
                }
            }
        }
        evidence
    }

    pub fn recent(&self) -> &[(&'a CountedTake, bool)] {
        &self.tests[..self.tests.len().min(RECENT)]
    }

    /// The recent takes that went wrong, if the latest is one and is not the only one.
    pub fn wrong_again(&self) -> Option<Vec<&'a CountedTake>> {
        let wrong: Vec<_> =
            self.recent().iter().filter(|(_, is_wrong)| *is_wrong).map(|(take, _)| *take).collect();
        (wrong.len() > 1 && self.tests[0].1).then_some(wrong)
    }

    /// If it has lately come right: in how many takes, and all that went wrong in a row before those.
    /// The longer it went wrong, the longer that is news.
    pub fn come_right(&self) -> Option<(usize, Vec<&'a CountedTake>)> {
        let right = self.tests.iter().position(|(_, is_wrong)| *is_wrong)?;
        let wrong: Vec<_> =
            self.tests[right..].iter().map_while(|&(take, is_wrong)| is_wrong.then_some(take)).collect();
        (1..RECENT.max(2 * wrong.len())).contains(&right).then_some((right, wrong))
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
