//! Submissions that are one recording, or the reference itself.
//!
//! Recordings are compared by their sound. MIDI takes are compared note by note at the same places in the piece, so a shift, another key, a cut
//! or a corrected note hides nothing, and the gaps are compared as ratios, so neither does a change
//! of speed. Nobody repeats their own unevenness to a few milliseconds, let alone someone else's.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use rayon::prelude::*;
use realfft::RealFftPlanner;

use super::pieces::Graded;
use super::soundprint::{Overlap, Soundprint};
use crate::grade::gradebook::{Flag, FlagCode, Row};
use crate::stats::median;
use crate::text::counted;
use crate::{Op, Performance};

/// The share of the gaps that must agree. The rest allows for edits.
const MOST: f64 = 0.8;

/// Seconds by which saving a file again at a coarse resolution can move a gap.
const RESAVED: f32 = 0.008;

/// Timing within so many seconds of the written is a machine's.
const MECHANICAL: f32 = 0.003;

/// Two takes must also agree to within this share of their own unevenness.
const OF_UNEVENNESS: f32 = 0.25;

/// Fewer gaps than the first prove nothing, and fewer than the second must agree more closely.
const EVIDENCE: (usize, usize) = (7, 24);

/// Places at which every pair of takes is compared, before the few that pass are compared in full.
const PROBES: usize = 32;

/// What is kept of a take for comparing it with the others.
pub(super) enum Trace {
    Notes(Box<Timing>),
    Sound(Soundprint),
}

/// That of a MIDI take.
pub(super) struct Timing {
    /// Takes are comparable if they are of one piece in one form, or of none and equally long.
    group: (Option<usize>, usize),
    /// When each written note was played, or NaN.
    times: Vec<f32>,
    /// How far most gaps are from the written ones, in seconds.
    unevenness: f32,
    mistakes: Option<u64>,
    /// At each probe, where a note lies between two others, and how far that may differ in a copy.
    probes: [f32; PROBES],
    margins: [f32; PROBES],
}

/// How two sets of times agree.
struct Agreement {
    gaps: usize,
    /// Seconds within which most gaps agree, once the speeds are made the same.
    within: f32,
    speed: f64,
}

fn agreement(a: &[f32], b: &[f32]) -> Option<Agreement> {
    let both: Vec<(f32, f32)> =
        a.iter().copied().zip(b.iter().copied()).filter(|(a, b)| !(a + b).is_nan()).collect();
    let span = (both.len() / 4).clamp(1, 16);
    let mut speeds: Vec<f64> = both
        .iter()
        .zip(both.iter().skip(span))
        .filter(|(from, to)| to.1 > from.1)
        .map(|(from, to)| f64::from((to.0 - from.0) / (to.1 - from.1)))
        .collect();
    let speed = median(&mut speeds).filter(|&speed| speed > 0.0)?;
    // Gaps within a chord are next to nothing for everyone, and would agree by themselves.
    let gaps = both
        .windows(2)
        .map(|pair| (pair[1].0 - pair[0].0, (pair[1].1 - pair[0].1) * speed as f32))
        .filter(|gap| gap.0.max(gap.1) > 0.04);
    let mut errors: Vec<f32> = gaps.map(|(a, b)| (a - b).abs() / (speed as f32).max(1.0)).collect();
    let gaps = errors.len();
    (gaps >= EVIDENCE.0).then(|| Agreement {
        gaps,
        within: *errors.select_nth_unstable_by((gaps as f64 * MOST) as usize, f32::total_cmp).1,
        speed,
    })
}

impl Timing {
    pub fn new(Graded { piece, report, alignment }: &Graded, take: &Performance) -> Self {
        let start = take.notes[0].time.0;
        let (written, mut times) =
            (&alignment.timeline.notes, vec![f32::NAN; alignment.timeline.notes.len()]);
        let mut mistakes = DefaultHasher::new();
        for (step, note) in alignment.steps.iter().zip(&report.notes) {
            if let Some((index, played)) = step.expected.zip(note.played.as_ref()) {
                times[index] = (played.time - start) as f32;
            }
            if step.op != Op::Match {
                (
                    step.op,
                    step.expected,
                    note.played.as_ref().map(|played| i32::from(played.pitch) - alignment.transposition),
                )
                    .hash(&mut mistakes);
            }
        }
        let mut unevenness =
            agreement(&times, &written.iter().map(|note| note.time.0 as f32).collect::<Vec<_>>())
                .map_or(f32::INFINITY, |found| found.within);
        let mut places: Vec<usize> =
            alignment.timeline.chords.iter().map(|chord| chord.notes.end - 1).collect();
        if !alignment.recognised {
            times = take.notes.iter().map(|note| (note.time.0 - start) as f32).collect();
            // With nothing written to go by, an even beat stands in.
            unevenness = agreement(&times, &(0..times.len()).map(|index| index as f32).collect::<Vec<_>>())
                .map_or(f32::INFINITY, |found| found.within);
            places = (0..times.len()).collect();
        }
        let group = (alignment.recognised.then_some(*piece), times.len());
        let mistakes =
            (report.figures.counts.mistakes() > 0 || !alignment.recognised).then(|| mistakes.finish());
        let mut timing =
            Self { group, times, unevenness, mistakes, probes: [f32::NAN; PROBES], margins: [0.0; PROBES] };
        for (probe, run) in places.windows(3).step_by(places.len().div_ceil(PROBES)).enumerate() {
            let [first, middle, last] = [run[0], run[1], run[2]].map(|place| timing.times[place]);
            (timing.probes[probe], timing.margins[probe]) =
                ((middle - first) / (last - first), timing.tolerance() / (last - first).abs());
        }
        timing
    }

    fn tolerance(&self) -> f32 {
        RESAVED.min(OF_UNEVENNESS * self.unevenness)
    }

    #[inline]
    fn passes_probes(&self, other: &Self) -> bool {
        let (mut both, mut alike) = (0u32, 0u32);
        for probe in 0..PROBES {
            let apart = (self.probes[probe] - other.probes[probe]).abs();
            both += u32::from(!apart.is_nan());
            alike += u32::from(apart <= self.margins[probe]);
        }
        3 * alike >= 2 * both
    }

    fn same_recording(&self, other: &Self) -> Option<Agreement> {
        let found = self.passes_probes(other).then(|| agreement(&self.times, &other.times))??;
        let trust = (found.gaps as f32 / EVIDENCE.1 as f32).min(1.0);
        (found.within <= self.tolerance().min(other.tolerance()) * trust).then_some(found)
    }
}

/// Adds the flags for copies to `rows`, each of which has the trace at its index.
pub(super) fn flag(rows: &mut [Row], traces: &[Option<Trace>]) {
    // Each take is compared only with the first of every recording, so many copies cost little.
    let mut firsts: HashMap<_, Vec<(usize, &Timing)>> = HashMap::new();
    let mut mechanical = HashMap::new();
    let mut copies: BTreeMap<usize, Vec<(usize, String)>> = BTreeMap::new();
    let mut sounds = Vec::new();
    for (index, trace) in traces.iter().enumerate() {
        let timing: &Timing = match trace {
            Some(Trace::Notes(timing)) => timing,
            Some(Trace::Sound(print)) => {
                match same_sound(&sounds, print) {
                    Some((first, evidence)) => copies.entry(first).or_default().push((index, evidence)),
                    None => sounds.push((index, print)),
                }
                continue;
            }
            None => continue,
        };
        let original = match timing.mistakes {
            None if timing.unevenness <= MECHANICAL => {
                let within = milliseconds(timing.unevenness);
                let message = format!(
                    "looks like the reference file itself: no mistake, and the written timing to within {within} ms"
                );
                rows[index].flags.push(Flag::new(FlagCode::CopyOfReference, message));
                None
            }
            // Two machines keep the same time anyway, so only their mistakes can tell.
            Some(mistakes) if timing.unevenness <= MECHANICAL => {
                Some(*mechanical.entry((timing.group, mistakes)).or_insert(index))
                    .filter(|&first| first != index)
                    .map(|first| (first, "the same mistakes, in machine-exact time".to_owned()))
            }
            _ => {
                let firsts = firsts.entry(timing.group).or_default();
                let found = firsts
                    .iter()
                    .find_map(|&(first, other)| Some((first, evidence(&other.same_recording(timing)?))));
                firsts.extend(found.is_none().then_some((index, timing)));
                found
            }
        };
        if let Some((first, evidence)) = original {
            copies.entry(first).or_default().push((index, evidence));
        }
    }
    copies.iter().for_each(|(&first, copies)| flag_recording(rows, first, copies));
}

/// The first of the earlier recordings that has this one's sound, with the evidence.
fn same_sound(earlier: &[(usize, &Soundprint)], print: &Soundprint) -> Option<(usize, String)> {
    let overlaps =
        earlier.par_iter().with_min_len(8).map_init(RealFftPlanner::new, |planner, &(first, other)| {
            Some((first, other.overlap(print, planner)?))
        });
    let (first, Overlap { seconds, shift }) = overlaps.find_map_first(|overlap| overlap)?;
    let later = if shift >= 0.1 { format!(", {shift:.1} s later in one") } else { String::new() };
    Some((first, format!("{seconds:.0} s of sound have the same waveform{later}")))
}

/// Flags the first row of one recording, and each of its copies with the evidence for it.
fn flag_recording(rows: &mut [Row], first: usize, copies: &[(usize, String)]) {
    let more =
        if copies.len() > 1 { format!(" and {}", counted(copies.len() - 1, "other")) } else { String::new() };
    let named = copies.iter().map(|(copy, evidence)| (*copy, first, evidence));
    for (row, other, evidence) in named.chain([(first, copies[0].0, &copies[0].1)]) {
        let Row { student, file, short_file, .. } = &rows[other];
        let [message, short] = [file, short_file]
            .map(|file| format!("looks like the same recording as {student} ({file}){more}: {evidence}"));
        rows[row].flags.push(Flag { short_message: Some(short), ..Flag::new(FlagCode::Duplicate, message) });
    }
}

fn milliseconds(seconds: f32) -> f32 {
    (seconds * 1e3).ceil().max(1.0)
}

fn evidence(found: &Agreement) -> String {
    let faster = 100.0 * (found.speed.max(found.speed.recip()) - 1.0);
    let speed = if faster >= 0.5 { format!(", with one sped up by {faster:.0}%") } else { String::new() };
    format!(
        "most of {} gaps between notes agree to within {} ms{speed}",
        found.gaps,
        milliseconds(found.within)
    )
}
