//! The player's pace at each gap.

use super::gap::Gap;
use crate::base::stats::median;
use crate::grade::scene::Scene;
use crate::music::Quarters;

/// Gaps on either side from which the pace at a gap is taken: about two bars, so that it follows
/// a gradual change but not a stumble.
const WINDOW: usize = 8;

/// The shares of a window's weight at which its lower, middle and upper pace lie. The margin
/// settles an exact tie the same way whatever the rounding.
const QUANTILES: [f64; 3] = [0.38, 0.499_999, 0.62];

/// Where the upper is so many times the lower, the window holds two paces, and its median would
/// be whichever the gap itself has.
const TWO_PACES: f64 = 1.25;

/// In the last so many bars, each gap may be slower than the one before by this factor.
const CLOSING_BARS: f64 = 2.0;
const CLOSING_SLOWDOWN: f64 = 1.5;

pub(super) fn settle(scene: &Scene, gaps: &mut [Gap]) {
    let weighed =
        |gap: &Gap| (gap.own_pace() / gap.bent, if gap.free { 0.01 } else { 1.0 } * gap.quarters().min(1.0));
    let paces: Vec<(f64, f64)> = gaps.iter().map(weighed).collect();
    let (closing, mut window, mut last_pace) = (closing_start(scene), Window::default(), 0.0f64);
    paces.iter().take(WINDOW).for_each(|&entry| window.insert(entry));
    for index in 0..gaps.len() {
        paces.get(index + WINDOW).into_iter().for_each(|&entry| window.insert(entry));
        index.checked_sub(WINDOW + 1).into_iter().for_each(|old| window.remove(paces[old]));
        let [lower, middle, upper] = window.quantiles();
        let pace = match upper > TWO_PACES * lower {
            true => over_beats(scene, gaps, index).map_or(middle, |pace| pace.clamp(lower, upper)),
            false => middle,
        };
        let (gap, pace) = (&mut gaps[index], pace.max(1e-9));
        let own = paces[index].0;
        let is_slowing =
            gap.from.position >= closing && own > pace && own < CLOSING_SLOWDOWN * last_pace.max(pace);
        last_pace = if is_slowing { own } else { pace };
        gap.set_pace(last_pace);
    }
}

/// The median pace of the spans near a gap that have a whole beat and at least two gaps.
fn over_beats(scene: &Scene, gaps: &[Gap], index: usize) -> Option<f64> {
    let near = &gaps[index.saturating_sub(WINDOW)..gaps.len().min(index + WINDOW + 1)];
    let beat = scene.bar(gaps[index].from.visit).metre.pulse().0;
    let span = |first: usize| {
        let (mut played, mut due, mut quarters) = (0.0, 0.0, 0.0);
        near[first..].iter().take_while(|gap| !gap.free).enumerate().find_map(|(count, gap)| {
            (played, due, quarters) =
                (played + gap.played(), due + gap.due * gap.bent, quarters + gap.quarters());
            (count > 0 && quarters > 0.99 * beat).then(|| played / due)
        })
    };
    median(&mut (0..near.len()).filter_map(span).collect::<Vec<_>>())
}

/// Paces with their weights, in order.
#[derive(Default)]
struct Window {
    entries: Vec<(f64, f64)>,
    weight: f64,
}

impl Window {
    fn insert(&mut self, entry: (f64, f64)) {
        self.entries.insert(self.entries.partition_point(|other| other.0 < entry.0), entry);
        self.weight += entry.1;
    }

    fn remove(&mut self, entry: (f64, f64)) {
        let first = self.entries.partition_point(|other| other.0 < entry.0);
        if let Some(later) = self.entries[first..].iter().position(|&other| other == entry) {
            self.weight -= self.entries.remove(first + later).1;
        }
    }

    fn quantiles(&self) -> [f64; 3] {
        let marks = QUANTILES.map(|share| share * self.weight);
        let (mut paces, mut found, mut reached) = ([1.0; 3], 0, 0.0);
        for &(pace, weight) in &self.entries {
            reached += weight;
            while reached >= marks[found] {
                paces[found] = pace;
                found += 1;
                if found == paces.len() {
                    return paces;
                }
            }
        }
        paces
    }
}

fn closing_start(scene: &Scene) -> Quarters {
    let last = scene.timeline.notes.iter().rfind(|note| note.assigned);
    last.map_or(Quarters(0.0), |note| {
        note.position - Quarters(CLOSING_BARS * scene.bar(note.visit).metre.bar().0)
    })
}
