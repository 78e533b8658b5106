//! The instruments' measures, laid side by side as one reference.

use std::collections::BTreeMap;
use std::ops::Range;

use super::directions::{self, Directions, Pace};
use super::measure::{Instrument, Measure};
use super::ornaments::Spellings;
use super::ties::{Setting, Sounding};
use super::unfold::unfold;
use super::{accompaniment, split, touch};
use crate::base::Error;
use crate::music::limits::{MAX_NOTES, too_large};
use crate::music::notation::Score;
use crate::music::{Bar, Hand, Part, Quarters, Reference, TempoMap, settle_parts};

/// How long a ritardando or the like lasts if nothing ends it, in quarters: four common bars.
const FREE_SPAN: Quarters = Quarters(16.0);

/// Every instrument's measure for one bar.
type Stack<'m> = Vec<&'m Measure>;

pub(super) fn reference(score: &Score, instruments: &mut [Instrument]) -> Result<Reference, Error> {
    let Directions { pace, signs, markings } = directions::read(score);
    let (bars, signs) = split::at_signs(score, instruments, signs);
    let expression = touch::settle(instruments, markings, &bars);
    let stacks = stacks(instruments, bars.len());
    let notes_in: Vec<usize> =
        stacks.iter().map(|stack| stack.iter().map(|measure| measure.notes.len()).sum()).collect();
    let (form, warnings) = unfold(&signs, &bars, &notes_in)?;
    if form.route.iter().map(|&bar| notes_in[bar]).sum::<usize>() > MAX_NOTES {
        return Err(too_large(&format!("its repeats unfold past the limit of {MAX_NOTES} notes")));
    }
    let mut settings = settings(&stacks, &bars);
    for step in form.route.windows(2).filter(|step| step[1] != step[0] + 1) {
        settings[step[1]].is_landing = true;
    }
    let free_chords = accompaniment::free_chords(instruments, &bars);
    let (mut parts, Sounding { mut notes, mut ornaments, .. }) = sound(instruments, &settings);
    notes.sort_by_key(|note| note.bar);
    ornaments.extend(free_chords);
    ornaments.sort_by_key(|ornament| ornament.bar);
    let mut chords_in = vec![0; bars.len()];
    ornaments.iter().filter(|free| free.is_accompaniment).for_each(|free| chords_in[free.bar] += 1);
    if form.route.iter().map(|&bar| chords_in[bar]).sum::<usize>() > MAX_NOTES {
        return Err(too_large(&format!("its repeats unfold past the limit of {MAX_NOTES} chord symbols")));
    }
    settle_parts(&mut parts, &notes);

    let tempos = pace.iter().filter_map(|&(at, mark)| match mark {
        Pace::Tempo(tempo) if (1.0..=10_000.0).contains(&tempo) => Some((at, tempo)),
        _ => None,
    });
    Ok(Reference {
        name: String::new(),
        title: score.stated_title.clone(),
        original: None,
        tempo: TempoMap::new(tempos.collect()),
        free_tempo: free_stretches(&pace),
        fermatas: pace.iter().filter(|mark| mark.1 == Pace::Fermata).map(|mark| mark.0).collect(),
        parts,
        bars,
        notes,
        ids: score.ids.clone(),
        ornaments,
        expression,
        form,
        looks_played: false,
        warnings,
    })
}

fn stacks(instruments: &[Instrument], bars: usize) -> Vec<Stack<'_>> {
    let mut stacks = vec![Stack::new(); bars];
    for instrument in instruments {
        stacks.iter_mut().zip(&instrument.measures).for_each(|(stack, measure)| stack.push(measure));
    }
    stacks
}

fn settings(stacks: &[Stack], bars: &[Bar]) -> Vec<Setting> {
    let names_in = |stack: &Stack| {
        stack
            .iter()
            .flat_map(|measure| &measure.notes)
            .map(|note| note.spelling)
            .fold(Spellings::default(), Spellings::with)
    };
    let names: Vec<Spellings> = stacks.iter().map(names_in).collect();
    let setting = |(index, &bar): (usize, &Bar)| {
        let around = names.iter().take(index + 2).skip(index.saturating_sub(1));
        let nearby = around.copied().fold(Spellings::of_key(bar.key), Spellings::union);
        Setting { index, bar, nearby, is_landing: false }
    };
    bars.iter().enumerate().map(setting).collect()
}

/// A part for each staff that has notes, and the notes.
fn sound(instruments: &mut [Instrument], settings: &[Setting]) -> (Vec<Part>, Sounding) {
    let (mut parts, mut sounding) = (Vec::new(), Sounding::default());
    for instrument in instruments {
        let notes = instrument.measures.iter().flat_map(|measure| &measure.notes);
        let mut part_of: BTreeMap<u32, usize> = notes.map(|note| (note.staff, 0)).collect();
        for (&staff, index) in &mut part_of {
            *index = parts.len();
            parts.push(staff_part(instrument, staff));
        }
        sounding.start_instrument();
        for (measure, setting) in instrument.measures.drain(..).zip(settings) {
            sounding.add_measure(measure.notes, setting, |note, is_new| {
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
