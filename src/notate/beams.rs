//! Which notes share a beam: those of one beat, and plain eighths by the half bar.

use super::measures::Measure;
use super::tree::{EIGHTH, QUARTER, Ticks};
use super::values::{Beam, Sign};

/// Beams one voice of one bar.
pub(super) fn join(signs: &mut [Sign], measure: &Measure) {
    let groups: Vec<Ticks> = signs.iter().map(|sign| group_of(sign, signs, measure)).collect();
    let has_flag = |sign: &Sign| sign.chord().is_some() && sign.value.flags() > 0;
    let mut first = 0;
    for index in 1..=signs.len() {
        let goes_on = signs.get(index).is_some_and(|sign| {
            has_flag(sign) && has_flag(&signs[index - 1]) && groups[index] == groups[index - 1]
        });
        if !goes_on {
            if index - first > 1 {
                beam(&mut signs[first..index], measure);
            }
            first = index;
        }
    }
}

/// Where the stretch starts within which the sign may be beamed.
fn group_of(sign: &Sign, signs: &[Sign], measure: &Measure) -> Ticks {
    let beat = measure.beat_at(sign.tuplet.map_or(sign.time.start, |tuplet| tuplet.start));
    let length = match measure.full.length / QUARTER {
        _ if beat.length != QUARTER || measure.full.unit < QUARTER => return beat.start,
        _ if measure.metre.is_compound() || measure.metre.beats == 3 && measure.full.unit == QUARTER => {
            3 * QUARTER
        }
        quarters if quarters % 2 == 0 => 2 * QUARTER,
        _ => return beat.start,
    };
    let start = beat.start - (beat.start - measure.full.start) % length;
    let within = signs[signs.partition_point(|sign| sign.time.start < start)..].iter();
    let within = within.take_while(|sign| sign.time.start < start + length);
    let is_eighth = |sign: &Sign| sign.length() == EIGHTH && sign.tuplet.is_none();
    // An eighth rest may open the group.
    let eighths =
        within.take_while(|sign| is_eighth(sign) && (sign.chord().is_some() || sign.time.start == start));
    if eighths.count() as Ticks * EIGHTH == length { start } else { beat.start }
}

fn beam(group: &mut [Sign], measure: &Measure) {
    let flags: Vec<usize> = group.iter().map(|sign| sign.value.flags()).collect();
    // Inner beams break at the edge of a tuplet, so that it can be seen.
    let is_joined: Vec<bool> = group.windows(2).map(|pair| pair[0].tuplet == pair[1].tuplet).collect();
    for (index, sign) in group.iter_mut().enumerate() {
        let reaches = |other: usize, level: usize| {
            flags.get(other).is_some_and(|&flags| flags > level)
                && (level == 0 || is_joined[other.min(index)])
        };

        let leads =
            (sign.time.start - measure.full.start) % (2 * sign.value.plain) == 0 && index + 1 < flags.len();
        let beams = (0..flags[index]).map(|level| {
            match (index > 0 && reaches(index - 1, level), reaches(index + 1, level)) {
                (true, true) => Beam::Continue,
                (true, false) => Beam::End,
                (false, true) => Beam::Begin,
                (false, false) if index == 0 || leads => Beam::ForwardHook,
                (false, false) => Beam::BackwardHook,
            }
        });
        sign.beams = beams.collect();
    }
}
