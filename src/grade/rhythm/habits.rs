//! Figures that are bent the same way again and again.
//!
//! One fault looks like several: where half notes are cut short, the quarters beside them seem
//! slow. So the habit that explains most is taken out, and the search is made again.

use super::figures::{Figure, Instance, Survey, Value};
use super::gap::Gap;
use super::wording;
use crate::base::stats::median;
use crate::grade::habit::{is_habit, named};
use crate::grade::report::Habit;
use crate::grade::scene::Scene;

/// No lesson has room for more.
const MAX_HABITS: usize = 3;

/// Taking a habit out must smooth the pace by so much for each time that it shows.
const LEAST_GAIN: f64 = 0.15;

/// A habit is in this share of the bars, and its bend is so many times the take's usual step in pace.
const LEAST_REACH: f64 = 0.1;
const ABOVE_NOISE: f64 = 4.0;

/// Or else it takes this share of its chances, and its bend times its share of the bars is this much.
const PERVASIVE_SHARE: f64 = 0.55;
const PERVASIVE_BEND: f64 = 0.19;

/// Even the best fingers group notes of under so many seconds, so a habit in those needs this
/// share of its chances, and of the bars.
const QUICK: f64 = 0.12;
const QUICK_HABIT_SHARE: f64 = 0.75;
const QUICK_HABIT_REACH: f64 = 0.4;

/// A larger step in pace than this logarithm is a stop, and says no more.
const LARGEST_STEP: f64 = 1.5;

/// How much too short and too long a figure's chosen gaps must be for a fault, as logarithms.
/// Musicians sharpen dotted rhythms, and linger on long notes and on beats, so those have room.
fn limits(figure: Figure) -> [f64; 2] {
    const ANY: f64 = f64::INFINITY;
    match figure {
        Figure::Pair(value) | Figure::Three(value, _) if value.0 >= Value::QUARTER => [0.36, 0.36],
        Figure::Pair(_) | Figure::Three(..) => [0.3, 0.3],
        Figure::Dotted | Figure::LongShort => [0.33, ANY],
        Figure::Snap => [ANY, 0.6],
        Figure::Swung => [0.25, ANY],
        Figure::Notes(value) if value.0 <= Value::QUARTER => [0.3, 0.33],
        Figure::Notes(_) | Figure::LongNotes => [0.21, 0.36],
        Figure::Rests => [0.25, 0.45],
        Figure::BarLine => [ANY, 0.33],
    }
}

/// A figure that is bent one way often enough.
struct Suspect {
    figure: Figure,
    /// 1 for too long, and -1 for too short.
    sign: f64,
    limit: f64,
    count: usize,
    chances: usize,
}

/// Names the habits, and sets how much they bend each gap.
pub(super) fn find(scene: &Scene, gaps: &mut [Gap]) -> Vec<Habit> {
    let mut levels: Vec<f64> = gaps.iter().map(|gap| gap.own_pace().max(1e-3).ln()).collect();
    let mut habits: Vec<Habit> = Vec::new();
    while habits.len() < MAX_HABITS {
        let instances = Survey::instances(scene, gaps, &levels);
        let tried = suspects(&instances).into_iter().filter_map(|suspect| {
            let straightened = suspect.straighten(&instances, gaps, &levels);
            let smoothed = roughness(gaps, &straightened);
            let gain = roughness(gaps, &levels) - smoothed;
            let helps = gain >= LEAST_GAIN * suspect.shown(&instances, 1.0).count() as f64;
            // Of three notes, the one that is furthest off names the shape.
            let clarity = 1.0 + 0.01 * suspect.usual_bend(&instances).abs();
            let merit = gain * clarity * suspect.plausibility(&instances, gaps.len());
            (helps && suspect.stands_out(scene, &instances, gaps, smoothed)).then_some((
                merit,
                suspect,
                straightened,
            ))
        });
        let Some((_, suspect, straightened)) = tried.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let habit = suspect.habit(scene, &instances, gaps);
        for (gap, (old, new)) in gaps.iter_mut().zip(levels.iter().zip(&straightened)) {
            gap.bent *= (old - new).exp();
        }
        levels = straightened;
        if habits.iter().any(|other| other.message == habit.message) {
            break;
        }
        habits.push(habit);
    }
    habits
}

fn suspects(instances: &[Instance]) -> Vec<Suspect> {
    // For each figure: its chances, and how often it is too short and too long.
    let mut tallies: Vec<(Figure, usize, [usize; 2])> = Vec::new();
    for &Instance { figure, bend, weight, .. } in instances {
        let at = tallies.iter().position(|tally| tally.0 == figure).unwrap_or_else(|| {
            tallies.push((figure, 0, [0; 2]));
            tallies.len() - 1
        });
        let ((_, chances, counts), way) = (&mut tallies[at], usize::from(bend > 0.0));
        *chances += weight;
        counts[way] += if bend.abs() >= limits(figure)[way] { weight } else { 0 };
    }
    let both_ways = tallies.into_iter().flat_map(|tally| [(tally, 0, -1.0), (tally, 1, 1.0)]);
    let suspect = |((figure, chances, counts), way, sign): ((Figure, usize, [usize; 2]), usize, f64)| {
        let (count, limit) = (counts[way], limits(figure)[way]);
        is_habit(count, counts[1 - way], chances).then_some(Suspect { figure, sign, limit, count, chances })
    };
    both_ways.filter_map(suspect).collect()
}

/// How many bars these gaps start in.
fn bars<'g>(gaps: impl Iterator<Item = &'g Gap>) -> f64 {
    let mut last = None;
    gaps.filter(|gap| last.replace(gap.from.visit) != Some(gap.from.visit)).count() as f64
}

/// The sum of the steps in pace from each gap to the next.
fn roughness(gaps: &[Gap], levels: &[f64]) -> f64 {
    let steps = gaps.windows(2).zip(levels.windows(2));
    let judged = steps.filter(|(gaps, _)| gaps[0].leads_to(&gaps[1]) && !gaps[0].free && !gaps[1].free);
    judged.map(|(_, levels)| (levels[1] - levels[0]).abs().min(LARGEST_STEP)).sum()
}

impl Suspect {
    /// Its instances that are bent by at least this share of the limit.
    fn shown<'i>(&self, all: &'i [Instance], share: f64) -> impl Iterator<Item = &'i Instance> + use<'i> {
        let (figure, sign, least) = (self.figure, self.sign, share * self.limit);
        all.iter().filter(move |instance| instance.figure == figure && sign * instance.bend >= least)
    }

    /// The levels as they would be without it.
    fn straighten(&self, instances: &[Instance], gaps: &[Gap], levels: &[f64]) -> Vec<f64> {
        let mut straightened = levels.to_vec();
        for Instance { gaps: span, bend, .. } in self.shown(instances, 0.5) {
            let own = &mut straightened[span.clone()];
            if self.figure.is_division() {
                let dues = || gaps[span.clone()].iter().map(|gap| gap.due);
                let played: f64 = dues().zip(&*own).map(|(due, level)| due * level.exp()).sum();
                own.fill((played / dues().sum::<f64>()).ln());
            } else if self.figure == Figure::BarLine {
                own.fill(levels[span.start - 1].max(levels[span.end]));
            } else {
                own.iter_mut().for_each(|level| *level -= bend);
            }
        }
        straightened
    }

    fn usual_bend(&self, instances: &[Instance]) -> f64 {
        median(&mut self.shown(instances, 1.0).map(|instance| instance.bend).collect::<Vec<_>>())
            .unwrap_or(self.sign)
    }

    /// Whether it is more than a turn of the player's rubato, which leaves the take so `rough` without it.
    fn stands_out(&self, scene: &Scene, instances: &[Instance], gaps: &[Gap], rough: f64) -> bool {
        let own = || self.shown(instances, 1.0).flat_map(|instance| &gaps[instance.gaps.clone()]);
        let reach = bars(own()) / bars(gaps.iter());
        let (bend, noise) = (self.usual_bend(instances).abs(), rough / gaps.len() as f64);
        let is_quick = own().map(Gap::played).sum::<f64>() < QUICK * own().count() as f64;
        let share = self.count as f64 / self.chances as f64;
        if is_quick {
            return share >= QUICK_HABIT_SHARE && reach >= QUICK_HABIT_REACH;
        }
        // A MIDI file shows no fermatas, so a long note that is held now and then may have one.
        let is_long = matches!(self.figure, Figure::LongNotes | Figure::Rests | Figure::Notes(Value(96..)));
        let may_be_marked = is_long && self.sign > 0.0 && !scene.reference.expression.is_notated;
        !may_be_marked && reach >= LEAST_REACH && bend >= ABOVE_NOISE * noise
            || share >= PERVASIVE_SHARE && reach * bend.min(1.0) >= PERVASIVE_BEND
    }

    /// Of two habits that explain as much, the likelier is the one that blames fewer notes, spares
    /// the beat, and says most exactly which notes they are.
    fn plausibility(&self, instances: &[Instance], gaps: usize) -> f64 {
        let blamed: usize = self.shown(instances, 0.5).map(|instance| instance.gaps.len()).sum();
        let kind = match self.figure {
            Figure::Notes(Value(Value::QUARTER)) => 0.65,
            Figure::Three(Value(Value::QUARTER), _) => 0.75,
            Figure::BarLine => 0.9,
            Figure::LongNotes => 0.95,
            figure if figure.is_division() => return 1.0,
            _ => 1.0,
        };
        kind * (1.0 - 0.3 * blamed as f64 / gaps as f64)
    }

    fn habit(&self, scene: &Scene, instances: &[Instance], gaps: &[Gap]) -> Habit {
        let shown = || self.shown(instances, 1.0);

        let places = shown()
            .flat_map(|instance| &gaps[instance.gaps.clone()])
            .map(|gap| (gap.from.visit, gap.from.written));
        named(scene, wording::of(self.figure, self.usual_bend(instances)), places, (self.count, self.chances))
    }
}
