//! Clefs and octave lines: the Viterbi path through a staff, where ledger lines and changes both cost.

use super::measures::Measures;
use super::tree::Ticks;
use super::values::{Clef, Register, Sign, StaffBar};
use crate::music::{Reference, ScoreNote};

/// A chord with so many ledger lines. Each one more costs as the last step did.
const LEDGER_LINES: [f32; 7] = [0.0, 0.0, 0.3, 1.2, 3.5, 7.0, 11.0];
/// A change of clef, and the start or the end of an octave line.
const NEW_CLEF: f32 = 7.0;
const OCTAVE_LINE: f32 = 5.0;
/// More for a change within a bar, and for one under a tie.
const WITHIN_BAR: f32 = 2.0;
const UNDER_TIE: f32 = 30.0;
/// For each chord away from the staff's usual clef, and under an octave line. A rest counts a little.
const ABROAD: f32 = 0.12;
const DISPLACED: f32 = 0.5;
const RESTING: f32 = 0.3;

/// The registers that a staff may use, of which the first is its usual one.
pub(super) type Clefs = &'static [Register];

const fn plain(clef: Clef) -> Register {
    Register { clef, octaves: 0 }
}

const HIGH: Register = Register { clef: Clef::Treble, octaves: 1 };
const LOW: Register = Register { clef: Clef::Bass, octaves: -1 };

pub(super) const UPPER: Clefs = &[plain(Clef::Treble), plain(Clef::Bass), HIGH, LOW];
pub(super) const LOWER: Clefs = &[plain(Clef::Bass), plain(Clef::Treble), HIGH, LOW];
/// For a line that never goes below the violin's G, whose player may not read the bass clef.
pub(super) const MELODY: Clefs = &[plain(Clef::Treble), HIGH];
pub(super) const VIOLA: Clefs = &[plain(Clef::Alto), plain(Clef::Treble)];
pub(super) const GUITAR: Clefs = &[plain(Clef::LowTreble)];
pub(super) const BASS: Clefs = &[plain(Clef::LowBass)];
pub(super) const DRUMS: Clefs = &[plain(Clef::Percussion)];

/// Letters above C0.
fn height(note: &ScoreNote) -> i32 {
    let letter = "CDEFGAB".find(note.spelling.letter()).unwrap_or(0);
    7 * note.pitch.octave(note.spelling) + letter as i32
}

fn ledger_cost(register: Register, height: i32) -> f32 {
    let middle_line = match register.clef {
        Clef::Treble | Clef::Percussion => 34,
        Clef::Alto => 28,
        Clef::LowTreble => 27,
        Clef::Bass => 22,
        Clef::LowBass => 15,
    };
    let above = height - middle_line - 7 * i32::from(register.octaves);
    // Lines towards the other clef crowd the other staff, and are read less often.
    let is_inward = (register.clef == Clef::Bass) == (above > 0);
    let lines = (above.abs() - 4 + i32::from(is_inward)).max(0) as usize / 2;
    let last = LEDGER_LINES.len() - 1;
    LEDGER_LINES[lines.min(last)]
        + lines.saturating_sub(last) as f32 * (LEDGER_LINES[last] - LEDGER_LINES[last - 1])
}

/// A stretch with one register: from a bar line, or from a note on a beat.
struct Slot {
    bar: usize,
    /// Index into the signs of the bar's first voice.
    sign: usize,
    /// What a change at its start costs besides.
    surcharge: f32,
    /// What it costs in each register.
    costs: [f32; 4],
}

fn first_voice(bar: &StaffBar) -> usize {
    usize::from(bar[0].is_empty())
}

fn slots(reference: &Reference, clefs: Clefs, bars: &[StaffBar], measures: &Measures) -> Vec<Slot> {
    let mut slots = Vec::new();
    for (index, (bar, measure)) in bars.iter().zip(measures.iter()).enumerate() {
        let signs = bar[first_voice(bar)].iter().enumerate();
        let is_on_beat = |sign: &Sign| measure.beat_at(sign.time.start).start == sign.time.start;
        let starts: Vec<(usize, Ticks)> = signs
            .filter(|(at, sign)| *at == 0 || is_on_beat(sign))
            .map(|(at, sign)| (at, sign.time.start))
            .collect();
        let first = slots.len();
        slots.extend(starts.iter().map(|&(sign, _)| {
            let surcharge = if sign > 0 { WITHIN_BAR } else { 0.0 };
            Slot { bar: index, sign, surcharge, costs: [0.0; 4] }
        }));
        for sign in bar.iter().flatten() {
            let at = starts.partition_point(|start| start.1 <= sign.time.start) - 1;
            let slot = &mut slots[first + at];
            if sign.is_held_over() {
                slot.surcharge += UNDER_TIE;
            }
            for (rank, (cost, &register)) in slot.costs.iter_mut().zip(clefs).enumerate() {
                *cost += cost_of(reference, sign, register, rank == 0);
            }
        }
    }
    slots
}

fn cost_of(reference: &Reference, sign: &Sign, register: Register, is_usual: bool) -> f32 {
    let strangeness = match register.octaves {
        0 => ABROAD * f32::from(!is_usual),
        _ => DISPLACED,
    };
    let Some(chord) = sign.chord() else {
        return strangeness * if register.octaves == 0 { RESTING } else { 2.0 };
    };
    let ends = [chord.notes.first(), chord.notes.last()].into_iter().flatten();
    let ledger = ends.map(|note| ledger_cost(register, height(&reference.notes[note.source])));
    strangeness + ledger.fold(0.0, f32::max)
}

fn change_cost(from: Register, to: Register, surcharge: f32) -> f32 {
    let lines = if from.octaves == to.octaves { 0 } else { from.octaves.abs() + to.octaves.abs() };
    NEW_CLEF * f32::from(from.clef != to.clef)
        + OCTAVE_LINE * f32::from(lines)
        + surcharge * f32::from(from != to)
}

/// Sets the register of the first sign of each bar, and of those on the beats.
pub(super) fn choose(reference: &Reference, clefs: Clefs, bars: &mut [StaffBar], measures: &Measures) {
    let slots = slots(reference, clefs, bars, measures);
    let opening = |register: &Register| {
        NEW_CLEF / 2.0 * f32::from(register.clef != clefs[0].clef)
            + OCTAVE_LINE * f32::from(register.octaves.abs())
    };
    let mut totals: [f32; 4] = std::array::from_fn(|index| clefs.get(index).map_or(f32::INFINITY, opening));
    let cheapest = |cost: &dyn Fn(usize) -> f32| {
        (0..clefs.len())
            .map(|index| (index, cost(index)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default()
    };
    let mut origins = Vec::with_capacity(slots.len());
    for slot in &slots {
        let (before, least) = (totals, cheapest(&|index| totals[index]).1);
        let mut origin = [0; 4];
        for (to, &register) in clefs.iter().enumerate() {
            let (from, cost) =
                cheapest(&|from| before[from] + change_cost(clefs[from], register, slot.surcharge));
            (origin[to], totals[to]) = (from, cost - least + slot.costs[to]);
        }
        origins.push(origin);
    }
    let mut index = cheapest(&|index| totals[index]).0;
    for (slot, origin) in slots.iter().zip(&origins).rev() {
        let bar = &mut bars[slot.bar];
        bar[first_voice(bar)][slot.sign].register = Some(clefs[index]);
        index = origin[index];
    }
}
