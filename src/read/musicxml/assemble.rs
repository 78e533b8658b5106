//! The instruments' measures, laid side by side as one reference.

use std::collections::BTreeMap;
use std::ops::Range;

use super::directions::Pace;
use super::measure::{Instrument, Measure};
use super::ornaments::Spellings;
use super::ties::{Setting, Sounding};
use super::unfold::unfold;
use super::{accompaniment, split, touch};
use crate::base::Error;
use crate::music::{Bar, Hand, Key, Metre, Part, Quarters, Reference, TempoMap, settle_parts};
use crate::read::limits::{MAX_NOTES, too_large};

/// A bar is short if it lacks more than rounding explains, in quarters.
pub(super) const ROUNDING: f64 = 0.02;

/// How long a ritardando or the like lasts if nothing ends it, in quarters: four common bars.
const FREE_SPAN: Quarters = Quarters(16.0);

/// Every instrument's measure for one bar.
type System<'m, 'a> = Vec<&'m Measure<'a>>;

pub(super) fn reference(instruments: &mut [Instrument]) -> Result<Reference, Error> {
    let signs = split::at_signs(instruments);
    let bars = lay_bars(&systems(instruments));
    let expression = touch::settle(instruments, &bars);
    let (instruments, systems) = (&*instruments, systems(instruments));
    let notes_in: Vec<usize> =
        systems.iter().map(|system| system.iter().map(|measure| measure.notes.len()).sum()).collect();
    let (form, warnings) = unfold(&signs, &bars, &notes_in)?;
    if form.route.iter().map(|&bar| notes_in[bar]).sum::<usize>() > MAX_NOTES {
        return Err(too_large(&format!("its repeats unfold past the limit of {MAX_NOTES} notes")));
    }
    let mut settings = settings(&systems, &bars);
    for step in form.route.windows(2).filter(|step| step[1] != step[0] + 1) {
        settings[step[1]].is_landing = true;
    }
    let (mut parts, Sounding { mut notes, mut ornaments, .. }) = sound(instruments, &settings);
    notes.sort_by_key(|note| note.bar);
    ornaments.extend(accompaniment::free_chords(instruments, &bars));
    ornaments.sort_by_key(|ornament| ornament.bar);
    let mut chords_in = vec![0; bars.len()];
    ornaments.iter().filter(|free| free.is_accompaniment).for_each(|free| chords_in[free.bar] += 1);
    if form.route.iter().map(|&bar| chords_in[bar]).sum::<usize>() > MAX_NOTES {
        return Err(too_large(&format!("its repeats unfold past the limit of {MAX_NOTES} chord symbols")));
    }
    settle_parts(&mut parts, &notes);

    let pace = pace_marks(&systems, &bars);
    let tempos = pace.iter().filter_map(|&(at, mark)| match mark {
        Pace::Tempo(tempo) if (1.0..=10_000.0).contains(&tempo) => Some((at, tempo)),
        _ => None,
    });
    Ok(Reference {
        name: String::new(),
        title: None,
        original: None,
        tempo: TempoMap::new(tempos.collect()),
        free_tempo: free_stretches(&pace),
        fermatas: pace.iter().filter(|mark| mark.1 == Pace::Fermata).map(|mark| mark.0).collect(),
        parts,
        bars,
        notes,
        ornaments,
        expression,
        form,
        looks_played: false,
        warnings,
    })
}

fn systems<'m, 'a>(instruments: &'m [Instrument<'a>]) -> Vec<System<'m, 'a>> {
    let mut systems: Vec<System> = Vec::new();
    for instrument in instruments {
        systems.resize(systems.len().max(instrument.measures.len()), Vec::new());
        systems.iter_mut().zip(&instrument.measures).for_each(|(system, measure)| system.push(measure));
    }
    systems
}

fn lay_bars(systems: &[System]) -> Vec<Bar> {
    let mut bars: Vec<Bar> = Vec::with_capacity(systems.len());
    let is_remainder = |system: &System| system.iter().any(|measure| measure.is_remainder);
    for (index, system) in systems.iter().enumerate() {
        let last = bars.last();
        let metre = system
            .iter()
            .find_map(|measure| measure.metre)
            .or(last.map(|bar| bar.metre))
            .unwrap_or(Metre::COMMON);
        let key = system
            .iter()
            .find_map(|measure| measure.key)
            .or(last.map(|bar| bar.key))
            .unwrap_or(Key::default());
        let filled = system.iter().map(|measure| measure.length.0).fold(0.0, f64::max);
        if let Some(&first) = last.filter(|_| is_remainder(system)) {
            let (start, lead) = (first.start + first.length, first.lead + first.length);
            bars.push(Bar { start, lead, length: Quarters(filled), ..first });
            continue;
        }
        let is_full = filled == 0.0 || (filled - metre.bar().0).abs() <= ROUNDING;
        let length = if is_full { metre.bar() } else { Quarters(filled) };
        // A short bar is an upbeat if it comes first, or if it completes a short bar before it.
        let missing = metre.bar() - length;
        let is_upbeat = missing.0 > ROUNDING
            && !systems.get(index + 1).is_some_and(is_remainder)
            && last.is_none_or(|bar| bar.lead.0 == 0.0 && (bar.length - missing).0.abs() <= ROUNDING);
        // "12a" is part of bar 12, and "X1" of the bar before it. With no label, bars are counted.
        let label = system.iter().map(|measure| measure.label.trim()).find(|label| !label.is_empty());
        let printed = label.and_then(|label| label.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
        let counted =
            last.map_or(u32::from(!is_upbeat), |bar| bar.number.saturating_add(u32::from(label.is_none())));
        bars.push(Bar {
            number: printed.unwrap_or(counted),
            start: last.map_or(Quarters(0.0), |bar| bar.start + bar.length),
            length,
            lead: if is_upbeat { missing } else { Quarters(0.0) },
            metre,
            key,
        });
    }
    bars
}

fn settings(systems: &[System], bars: &[Bar]) -> Vec<Setting> {
    let names_in = |system: &System| {
        system
            .iter()
            .flat_map(|measure| &measure.notes)
            .map(|note| note.spelling)
            .fold(Spellings::default(), Spellings::with)
    };
    let names: Vec<Spellings> = systems.iter().map(names_in).collect();
    let setting = |(index, &bar): (usize, &Bar)| {
        let around = names.iter().take(index + 2).skip(index.saturating_sub(1));
        let nearby = around.copied().fold(Spellings::of_key(bar.key), Spellings::union);
        Setting { index, bar, nearby, is_landing: false }
    };
    bars.iter().enumerate().map(setting).collect()
}

/// A part for each staff that has notes, and the notes.
fn sound<'a>(instruments: &[Instrument<'a>], settings: &[Setting]) -> (Vec<Part>, Sounding<'a>) {
    let (mut parts, mut sounding) = (Vec::new(), Sounding::default());
    for instrument in instruments {
        let notes = instrument.measures.iter().flat_map(|measure| &measure.notes);
        let mut part_of: BTreeMap<u32, usize> = notes.map(|note| (note.staff, 0)).collect();
        for (&staff, index) in &mut part_of {
            *index = parts.len();
            parts.push(staff_part(instrument, staff));
        }
        sounding.start_instrument();
        for (measure, setting) in instrument.measures.iter().zip(settings) {
            sounding.add_measure(&measure.notes, setting, |note, is_new| {
                let part = part_of[&note.staff];
                parts[part].notes += usize::from(is_new);
                part
            });
        }
    }
    (parts, sounding)
}

fn staff_part(instrument: &Instrument, staff: u32) -> Part {
    let rank =
        instrument.staves.iter().position(|&played| played == staff).filter(|_| instrument.staves.len() > 1);
    let has_pedals = instrument.name.to_lowercase().contains("org");
    let hand = match rank {
        Some(0) => Some(Hand::Right),
        Some(1) => Some(Hand::Left),
        Some(2) if !has_pedals => Some(Hand::Left),
        _ => None,
    };
    let name = match hand.filter(|_| rank < Some(2)) {
        Some(hand) => format!("{}, {} hand", instrument.name, hand.name()),
        None if instrument.staves != [staff] && !instrument.staves.is_empty() => {
            format!("{}, staff {staff}", instrument.name)
        }
        None => instrument.name.clone(),
    };
    let (group, program) = (Some(instrument.name.clone()), instrument.program);
    Part { name, group, staff: Some(staff), hand, program, ..Part::default() }
}

/// Every tempo mark, word and fermata at its place in the piece, in order.
fn pace_marks(systems: &[System], bars: &[Bar]) -> Vec<(Quarters, Pace)> {
    let mut marks = Vec::new();
    for (system, bar) in systems.iter().zip(bars) {
        let in_bar = system.iter().flat_map(|measure| &measure.directions.pace);
        marks.extend(in_bar.map(|&(offset, mark)| (bar.start + offset.unwrap_or(bar.length), mark)));
    }
    marks.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    marks
}

fn free_stretches(marks: &[(Quarters, Pace)]) -> Vec<Range<Quarters>> {
    let mut stretches: Vec<Range<Quarters>> = Vec::new();
    for &(at, mark) in marks {
        match (mark, stretches.last_mut().filter(|last| last.end >= at)) {
            (Pace::Free, Some(last)) => last.end = at + FREE_SPAN,
            // The tempo word at the head of a piece changes nothing.
            (Pace::Free, None) if at.0 > 0.0 => stretches.push(at..at + FREE_SPAN),
            (Pace::Strict, Some(last)) => last.end = at,
            _ => {}
        }
    }
    stretches
}
