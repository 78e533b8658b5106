//! A staff's strikes as an upper and a lower voice.
//!
//! Notes that end before the same later strike share a stem. A beam search gives each such group a
//! voice, so that held notes stay whole, the voices do not cross, and each goes on with its line.
//! Where two voices are too few, a held note is cut short.

use super::chord::{Chord, Note, Simultaneity};
use super::feel::{Feel, HAIR};
use super::measures::Measures;
use super::tree::{SIXTEENTH, THIRTY_SECOND, Ticks};

/// Cutting a note short at all, and losing the whole of it.
const CUT: f32 = 1.5;
const LOSS: f32 = 4.0;
/// The lower voice above the upper, and with the highest note, which is most likely the tune.
const CROSSING: f32 = 1.5;
const TUNE_BELOW: f32 = 3.5;
/// A voice that comes in after the other has played alone.
const ENTRY: f32 = 1.0;
/// A voice that stops between two beats while the other goes on.
const BREAKING_OFF: f32 = 1.2;
/// A chord that is shared between the voices, only to keep both going.
const SPLIT: f32 = 0.55;
/// For each semitone of a leap, up to an octave and a half.
const LEAP: f32 = 0.04;
/// For each note in the lower voice, which settles ties.
const LOWER: f32 = 0.01;
/// For a second voice in a player's notes, whose overlaps are mostly accidents.
const PLAYED_OVERLAP: f32 = 2.0;

const BEAM: usize = 6;

/// Notes of one strike that could share a stem.
#[derive(Clone, Copy, PartialEq)]
struct Group {
    simultaneity: usize,
    /// The first strike at which it no longer sounds.
    reach: usize,
    start: Ticks,
    end: Ticks,
    middle: f32,
    top: u8,
    members: Members,
}

#[derive(Clone, Copy, PartialEq)]
enum Members {
    All,
    /// Those that end before the earliest strike, and the others.
    Shortest,
    Held,
    /// The highest, and the others.
    Top,
    Under,
}

/// What the upper and the lower voice take of a strike, and what that loses.
#[derive(Clone, Copy)]
struct Deal {
    groups: [Option<Group>; 2],
    cost: f32,
}

#[derive(Clone, Copy)]
struct Hypothesis {
    cost: f32,
    last: [Option<Group>; 2],
    /// Its index among the hypotheses of the strike before, and that of its deal.
    backpointer: (u8, u8),
}

struct Staff<'a> {
    simultaneities: &'a [Simultaneity],
    feel: &'a Feel,
}

impl Group {
    fn cost_of_cutting(&self, at: Ticks) -> f32 {
        CUT + LOSS * (self.end - at).max(0) as f32 / (self.end - self.start).max(1) as f32
    }
}

impl Staff<'_> {
    fn reach(&self, simultaneity: usize, note: &Note) -> usize {
        let (end, later) =
            (note.end - self.feel.overlap(note.length()), &self.simultaneities[simultaneity + 1..]);
        let under = later.iter().take(64).take_while(|later| later.start < end).count();
        // An eighth that starts a triplet runs a little into its second note, which is not worth a voice.
        let is_brief = |next: &Simultaneity| note.end - next.start < SIXTEENTH.min(note.length() * 2 / 5);
        let just_runs_on = under == 1
            && is_brief(&later[0])
            && later.get(1).is_some_and(|after| after.start > note.end + HAIR);
        simultaneity + 1 + under - usize::from(just_runs_on)
    }

    fn notes(&self, simultaneity: usize, members: Members) -> impl Iterator<Item = &Note> + Clone {
        let notes = self.simultaneities[simultaneity].notes.iter();
        let reach = move |note: &Note| self.reach(simultaneity, note);
        let least =
            notes.clone().filter(|_| matches!(members, Members::Shortest | Members::Held)).map(reach).min();
        let top = notes.clone().map(|note| note.key).max();
        notes.filter(move |note| match members {
            Members::All => true,
            Members::Shortest => Some(reach(note)) == least,
            Members::Held => Some(reach(note)) != least,
            Members::Top => Some(note.key) == top,
            Members::Under => Some(note.key) != top,
        })
    }

    /// It lasts as long as the longest of those of its notes that have the least reach.
    fn group(&self, simultaneity: usize, members: Members) -> Option<Group> {
        let notes = self.notes(simultaneity, members);
        let (reach, end) = notes.clone().map(|note| (self.reach(simultaneity, note), -note.end)).min()?;
        let top = notes.clone().map(|note| note.key).max()?;
        let (count, keys) =
            notes.fold((0.0, 0.0), |(count, keys), note| (count + 1.0, keys + f32::from(note.key)));
        let start = self.simultaneities[simultaneity].start;
        Some(Group { simultaneity, reach, start, end: -end, middle: keys / count, top, members })
    }

    fn deals(&self, simultaneity: usize) -> Vec<Deal> {
        let all = self.group(simultaneity, Members::All);
        let held = self.group(simultaneity, Members::Held);
        let cost = held.zip(all).map_or(0.0, |(held, all)| held.cost_of_cutting(all.end));
        let mut deals = vec![Deal { groups: [all, None], cost }, Deal { groups: [None, all], cost }];
        if held.is_some() {
            let shortest = self.group(simultaneity, Members::Shortest);
            deals.extend([[held, shortest], [shortest, held]].map(|groups| Deal { groups, cost: 0.0 }));
        } else if let Some(under) = self.group(simultaneity, Members::Under).filter(|_| !self.feel.is_drums) {
            deals.push(Deal { groups: [self.group(simultaneity, Members::Top), Some(under)], cost: SPLIT });
        }
        deals
    }

    fn cost(&self, simultaneity: usize, last: &[Option<Group>; 2], deal: &Deal) -> f32 {
        let sounding =
            |voice: usize| deal.groups[voice].or(last[voice].filter(|held| held.reach > simultaneity));
        let is_on_beat = self.simultaneities[simultaneity].is_on_beat;
        let mut cost = deal.cost + if deal.groups[1].is_some() { LOWER } else { 0.0 };
        for (voice, group) in deal.groups.iter().enumerate() {
            let Some(group) = group else {
                let stops = last[voice].is_some_and(|before| before.reach == simultaneity);
                cost += BREAKING_OFF * f32::from(stops && !is_on_beat);
                continue;
            };
            cost += match last[voice] {
                Some(held) if held.reach > simultaneity => held.cost_of_cutting(group.start),
                Some(before) if before.reach == simultaneity => {
                    LEAP * (group.middle - before.middle).abs().min(18.0)
                }
                _ => ENTRY,
            };
        }
        if let (Some(upper), Some(lower)) = (sounding(0), sounding(1)) {
            cost += CROSSING * f32::from(upper.middle < lower.middle)
                + TUNE_BELOW * f32::from(upper.top < lower.top);
            cost += PLAYED_OVERLAP
                * f32::from(
                    self.feel.is_played && upper.simultaneity.min(lower.simultaneity) + 1 >= simultaneity,
                );
        }
        cost
    }

    /// The groups of the upper and of the lower voice.
    fn best_groups(&self) -> [Vec<Group>; 2] {
        let mut beam = vec![Hypothesis { cost: 0.0, last: [None; 2], backpointer: (0, 0) }];
        let (mut steps, mut next) = (Vec::with_capacity(self.simultaneities.len()), Vec::new());
        for simultaneity in 0..self.simultaneities.len() {
            let deals = self.deals(simultaneity);
            for (hypothesis, from) in beam.iter().zip(0..) {
                next.extend(deals.iter().zip(0..).map(|(deal, index)| Hypothesis {
                    cost: hypothesis.cost + self.cost(simultaneity, &hypothesis.last, deal),
                    // A group that has ended no longer tells hypotheses apart.
                    last: [0, 1].map(|voice| {
                        deal.groups[voice].or(hypothesis.last[voice].filter(|held| held.reach > simultaneity))
                    }),
                    backpointer: (from, index),
                }));
            }
            next.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let least = next[0].cost;
            beam.clear();
            for hypothesis in next.drain(..) {
                if beam.len() < BEAM && !beam.iter().any(|kept| kept.last == hypothesis.last) {
                    beam.push(Hypothesis { cost: hypothesis.cost - least, ..hypothesis });
                }
            }
            let backpointers: [_; BEAM] =
                std::array::from_fn(|index| beam.get(index).map_or((0, 0), |kept| kept.backpointer));
            steps.push((deals, backpointers));
        }
        let (mut voices, mut index) = ([Vec::new(), Vec::new()], 0);
        for (deals, backpointers) in steps.iter().rev() {
            let (before, deal) = backpointers[usize::from(index)];
            voices
                .iter_mut()
                .zip(deals[usize::from(deal)].groups)
                .for_each(|(voice, group)| voice.extend(group));
            index = before;
        }
        voices.iter_mut().for_each(|voice| voice.reverse());
        voices
    }
}

/// Moves the lower voice up in every bar in which the two never sound together.
fn keep_needed([mut upper, mut lower]: [Vec<Group>; 2], measures: &Measures) -> [Vec<Group>; 2] {
    for voice in [&mut upper, &mut lower] {
        for index in 1..voice.len() {
            voice[index - 1].reach = voice[index - 1].reach.min(voice[index].simultaneity);
        }
    }
    let bar_of = |group: &Group| measures.index_at(group.start + THIRTY_SECOND / 2);
    let mut has_two = vec![false; measures.len()];
    for group in &lower {
        let beside = &upper[upper.partition_point(|other| other.reach <= group.simultaneity)..];
        for other in beside.iter().take_while(|other| other.simultaneity < group.reach) {
            (has_two[bar_of(group)], has_two[bar_of(other)]) = (true, true);
        }
    }
    upper.extend(lower.extract_if(.., |group| !has_two[bar_of(group)]));
    upper.sort_by_key(|group| group.simultaneity);
    [upper, lower]
}

/// The chords of the upper and of the lower voice, still with the file's times.
pub(super) fn separate(
    mut simultaneities: Vec<Simultaneity>,
    measures: &Measures,
    feel: &Feel,
) -> [Vec<Chord>; 2] {
    let mut graces: Vec<_> =
        simultaneities.iter_mut().map(|simultaneity| std::mem::take(&mut simultaneity.graces)).collect();
    let staff = Staff { simultaneities: &simultaneities, feel };
    let voices = keep_needed(staff.best_groups(), measures);
    [0, 1].map(|voice| {
        let other = &voices[1 - voice];
        let chords = voices[voice].iter().map(|group| {
            let notes = staff.notes(group.simultaneity, group.members).copied();
            let mut chord = simultaneities[group.simultaneity].chord_of(notes, group.end);
            chord.lull =
                simultaneities.get(group.simultaneity + 1).map_or(0, |next| next.start - group.start);
            let graces = &mut graces[group.simultaneity];
            let rival = other.binary_search_by_key(&group.simultaneity, |other| other.simultaneity).ok();
            let leap =
                |group: &Group| graces.last().map(|last| (f32::from(last[0].key) - group.middle).abs());
            if rival.is_none_or(|rival| leap(group) <= leap(&other[rival])) {
                chord.graces.splice(..0, graces.drain(..));
            }
            chord
        });
        chords.collect()
    })
}
