//! The scores of single marks and notes, added up to figures, findings by bar, and habits.

use crate::align::Expected;
use crate::grade::habit::named;
use crate::grade::marks::figure;
use crate::grade::report::{Habit, HabitKind, TouchFault, TouchKind};
use crate::grade::scene::{Scene, seconds};
use crate::music::{Hairpin, Level, Seconds};

/// A score under this is a clear fault.
pub(super) const FAILED: f64 = 0.25;

/// Touch is a habit if it fails so many times, and its mean score is under this.
const HABIT_FAILURES: usize = 5;
const HABIT_SCORE: f64 = 0.35;

/// What one score is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    /// From the one level to the other.
    Level(Level, Level),
    Hairpin(Hairpin),
    Accent,
    Balance,
    LongNote,
    /// Any other note without a mark.
    PlainNote,
    Rest,
    Staccato,
    Slur,
}

/// What holds for all demands of one sort.
struct Sort {
    kind: TouchKind,
    /// In its figure, beside the square root of how many there are.
    weight: f64,
    /// The faults that make a bar worth naming.
    least: usize,
    habit: &'static str,
}

const fn sort(kind: TouchKind, weight: f64, least: usize, habit: &'static str) -> Sort {
    Sort { kind, weight, least, habit }
}

const SORTS: [Sort; 9] = [
    sort(TouchKind::Level, 4.0, 1, "loud and soft are not as the score marks them"),
    sort(TouchKind::Hairpin, 1.5, 1, "crescendos and diminuendos are not heard"),
    sort(TouchKind::Accent, 0.4, 1, "accents do not stand out"),
    sort(TouchKind::Balance, 0.5, 1, "the accompaniment is louder than the tune"),
    sort(TouchKind::Length, 2.0, 1, "long notes are let go early"),
    sort(TouchKind::Length, 1.0, 2, "notes are clipped, as if they were staccato"),
    sort(TouchKind::Rest, 1.5, 1, "notes are held through the rests"),
    sort(TouchKind::Staccato, 1.5, 2, "staccato notes are held"),
    sort(TouchKind::Slur, 1.5, 2, "slurred notes are not joined"),
];

impl Demand {
    fn sort(self) -> usize {
        match self {
            Self::Level(..) => 0,
            Self::Hairpin(_) => 1,
            Self::Accent => 2,
            Self::Balance => 3,
            Self::LongNote => 4,
            Self::PlainNote => 5,
            Self::Rest => 6,
            Self::Staccato => 7,
            Self::Slur => 8,
        }
    }

    /// What went wrong, so many times.
    fn fault(self, times: usize) -> String {
        let words = match (self, times) {
            (Self::Level(from, to), _) => {
                let way = if to > from { "louder" } else { "softer" };
                return format!("{} is no {way} than the {} before it", to.name(), from.name());
            }
            (Self::Hairpin(Hairpin::Crescendo), _) => "the crescendo does not grow",
            (Self::Hairpin(Hairpin::Diminuendo), _) => "the diminuendo does not fade",
            (Self::Accent, 1) => "the accent does not stand out",
            (Self::LongNote, 1) => "a long note is let go early",
            (Self::Rest, 1) => "a note is held through the rest",
            _ => SORTS[self.sort()].habit,
        };
        words.to_owned()
    }
}

/// The scores of one demand in one time through a bar.
struct BarScores {
    demand: Demand,
    visit: usize,
    /// Of the first fault.
    time: Seconds,
    count: usize,
    failed: usize,
    sum: f64,
}

struct Total {
    chances: usize,
    failed: usize,
    score: f64,
}

impl Total {
    fn of(entries: &[BarScores]) -> Self {
        let (chances, failed, sum) = entries
            .iter()
            .fold((0, 0, 0.0), |all, one| (all.0 + one.count, all.1 + one.failed, all.2 + one.sum));
        Self { chances, failed, score: (sum / chances as f64).clamp(0.0, 1.0) }
    }
}

/// For each sort, its entries in the order of the piece.
#[derive(Default)]
pub(super) struct Ledger([Vec<BarScores>; SORTS.len()]);

/// A linear scale from no marks to full ones.
pub(super) struct Ramp {
    pub worst: f64,
    pub best: f64,
}

impl Ramp {
    /// From 0 to 1.
    pub fn score(&self, value: f64) -> f64 {
        ((value - self.worst) / (self.best - self.worst)).clamp(0.0, 1.0)
    }
}

impl Ledger {
    /// `score` runs from 0 to 1.
    pub fn add(&mut self, demand: Demand, note: &Expected, score: f64) {
        self.enter(demand, note, score, score < FAILED);
    }

    /// Here only the mean of the scores is held within 0 and 1.
    pub fn enter(&mut self, demand: Demand, note: &Expected, score: f64, is_fault: bool) {
        let (entries, visit) = (&mut self.0[demand.sort()], note.visit);
        if entries.last().is_none_or(|last| (last.demand, last.visit) != (demand, visit)) {
            entries.push(BarScores { demand, visit, time: note.time, count: 0, failed: 0, sum: 0.0 });
        }
        let Some(entry) = entries.last_mut() else { return };
        if is_fault {
            entry.time = if entry.failed == 0 { note.time } else { entry.time };
            entry.failed += 1;
        }
        (entry.count, entry.sum) = (entry.count + 1, entry.sum + score);
    }

    fn sorts(&self) -> impl Iterator<Item = (&Sort, &[BarScores])> {
        SORTS.iter().zip(self.0.iter().map(Vec::as_slice)).filter(|(_, entries)| !entries.is_empty())
    }

    /// The figure for dynamics, or else for articulation.
    pub fn figure(&self, is_dynamics: bool) -> Option<f64> {
        let (mut sum, mut total) = (0.0, 0.0);
        for (sort, entries) in self.sorts().filter(|(sort, _)| sort.kind.is_dynamics() == is_dynamics) {
            let Total { chances, score, .. } = Total::of(entries);
            let weight = sort.weight * (chances as f64).sqrt();
            (sum, total) = (sum + weight * score, total + weight);
        }
        (total > 0.0).then(|| figure(sum / total))
    }

    /// Neighbouring bars with the same fault are one finding.
    pub fn faults(&self, scene: &Scene) -> Vec<TouchFault> {
        let mut faults = Vec::new();
        for (sort, entries) in self.sorts() {
            let is_failed =
                |entry: &&BarScores| entry.failed >= sort.least && 2 * entry.failed >= entry.count;
            let failed: Vec<&BarScores> = entries.iter().filter(is_failed).collect();
            let goes_on = |a: &&BarScores, b: &&BarScores| {
                let visits = &scene.timeline.visits;
                a.demand == b.demand
                    && b.visit == a.visit + 1
                    && visits[b.visit].bar == visits[a.visit].bar + 1
                    && scene.number(a.visit).movement == scene.number(b.visit).movement
            };
            faults.extend(failed.chunk_by(goes_on).map(|run| TouchFault {
                kind: sort.kind,
                bar: scene.number(run[0].visit).bar,
                movement: scene.number(run[0].visit).movement,
                pass: scene.timeline.visits[run[0].visit].pass,
                to_bar: scene.number(run[run.len() - 1].visit).bar,
                position: seconds(run[0].time),
                message: run[0].demand.fault(run.iter().map(|entry| entry.failed).sum()),
            }));
        }
        faults.sort_by(|a, b| a.position.total_cmp(&b.position));
        faults
    }

    pub fn habits(&self, scene: &Scene) -> Vec<Habit> {
        let habit = |(sort, entries): (&Sort, &[BarScores])| {
            let Total { chances, failed, score } = Total::of(entries);
            (failed >= HABIT_FAILURES && score < HABIT_SCORE).then(|| {
                let kind =
                    if sort.kind.is_dynamics() { HabitKind::Dynamics } else { HabitKind::Articulation };
                let places =
                    entries.iter().filter(|entry| entry.failed > 0).map(|entry| (entry.visit, entry.time));
                named(scene, (kind, sort.habit.to_owned()), places, (failed, chances))
            })
        };
        self.sorts().filter_map(habit).collect()
    }
}
