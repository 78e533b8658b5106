//! Submissions that are one recording, or the reference itself.
//!
//! Recordings are compared by their audio fingerprints. MIDI takes are compared by their inter-onset
//! intervals (the gaps), at the same places in the piece, so a shift, another key, a cut or a corrected
//! note hides nothing. The gaps are compared as ratios, so neither does a change of speed.
//! Nobody repeats their own unevenness to a few milliseconds, let alone someone else's.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use rayon::prelude::*;
use realfft::RealFftPlanner;

use super::fingerprint::{AudioFingerprint, Overlap};
use super::pieces::Graded;
use super::probes::{Bounds, Probes};
use crate::base::stats::median_of_many;
use crate::base::text::counted;
use crate::grade::gradebook::{Flag, FlagCode, Row};
use crate::music::Performance;
use crate::rules::Op;

/// The share of the gaps that must agree. The rest allows for edits.
const MOST: f64 = 0.8;

/// Seconds by which saving a file again at a coarse resolution can move a gap.
const RESAVED: f32 = 0.008;

/// Timing within so many seconds of the written is a machine's.
const MECHANICAL: f32 = 0.003;

/// Two takes must also agree to within this share of their own unevenness.
const OF_UNEVENNESS: f32 = 0.25;

/// Fewer gaps than this prove nothing.
const MIN_GAPS: usize = 7;

/// Fewer gaps than this must agree more closely.
const AMPLE_GAPS: usize = 24;

/// What is kept of a take for comparing it with the others.
pub(super) enum Fingerprint {
    Notes(Box<Timing>),
    Sound(AudioFingerprint),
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
    probes: Probes,
}

/// How two sets of times agree.
struct Agreement {
    gaps: usize,
    /// Seconds within which most gaps agree, once the speeds are made the same.
    within: f32,
    speed: f64,
}

fn agreement(a: &[f32], b: &[f32]) -> Option<Agreement> {
    let mut both = Vec::with_capacity(a.len());
    both.extend(a.iter().copied().zip(b.iter().copied()).filter(|(a, b)| !(a + b).is_nan()));
    let span = (both.len() / 4).clamp(1, 16);
    let mut speeds = Vec::with_capacity(both.len());
    let spans = both.iter().zip(both.iter().skip(span)).filter(|(from, to)| to.1 > from.1);
    speeds.extend(spans.map(|(from, to)| f64::from((to.0 - from.0) / (to.1 - from.1))));
    let speed = median_of_many(&mut speeds).filter(|&speed| speed > 0.0)?;
    // Gaps within a chord are next to nothing for everyone, and would agree by themselves.
    let gaps = both
        .windows(2)
        .map(|pair| (pair[1].0 - pair[0].0, (pair[1].1 - pair[0].1) * speed as f32))
        .filter(|gap| gap.0.max(gap.1) > 0.04);
    let mut errors = Vec::with_capacity(both.len());
    errors.extend(gaps.map(|(a, b)| (a - b).abs() / (speed as f32).max(1.0)));
    let gaps = errors.len();
    (gaps >= MIN_GAPS).then(|| Agreement {
        gaps,
        within: *errors.select_nth_unstable_by((gaps as f64 * MOST) as usize, f32::total_cmp).1,
        speed,
    })
}

fn tolerance(unevenness: f32) -> f32 {
    RESAVED.min(OF_UNEVENNESS * unevenness)
}

impl Timing {
    pub fn new(Graded { piece, report, alignment }: &Graded, take: &Performance) -> Self {
        let start = take.notes[0].time.0;
        let (written, mut times) =
            (&alignment.timeline.notes, vec![f32::NAN; alignment.timeline.notes.len()]);
        let mut mistakes = DefaultHasher::new();
        for step in &alignment.steps {
            let note_on = step.played.and_then(|index| alignment.note_ons.get(index));
            if let Some((index, note_on)) = step.expected.zip(note_on) {
                times[index] = (note_on.time.0 - start) as f32;
            }
            if step.op != Op::Match {
                (step.op, step.expected, note_on.map(|note_on| note_on.key)).hash(&mut mistakes);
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
        let probes = Probes::new(&times, &places, tolerance(unevenness));
        Self { group, times, unevenness, mistakes, probes }
    }

    fn same_recording(&self, other: &Self) -> Option<Agreement> {
        let found = self.probes.admit(&other.probes).then(|| agreement(&self.times, &other.times))??;
        let trust = (found.gaps as f32 / AMPLE_GAPS as f32).min(1.0);
        (found.within <= tolerance(self.unevenness.min(other.unevenness)) * trust).then_some(found)
    }
}

/// The first take of each recording. The bounds lie side by side, as every take is held against all of them.
#[derive(Default)]
struct Firsts<'a> {
    bounds: Vec<Bounds>,
    takes: Vec<(usize, &'a Timing)>,
}

impl<'a> Firsts<'a> {
    /// The row that this one is a copy of, with the evidence.
    fn find_or_add(&mut self, index: usize, timing: &'a Timing) -> Option<(usize, String)> {
        let own = timing.probes.own_bounds();
        let mut near = self.bounds.iter().zip(&self.takes).filter(|(bounds, _)| bounds.may_admit(&own));
        let found =
            near.find_map(|(_, &(first, other))| Some((first, evidence(&other.same_recording(timing)?))));
        if found.is_none() {
            self.bounds.push(timing.probes.bounds_of_copies());
            self.takes.push((index, timing));
        }
        found
    }
}

/// Adds the flags for copies to `rows`, each of which has the fingerprint at its index.
pub(super) fn flag(rows: &mut [Row], fingerprints: &[Option<Fingerprint>]) {
    // Each take is compared only with the first of every recording, so many copies cost little.
    let mut firsts: HashMap<_, Firsts> = HashMap::new();
    let mut mechanical = HashMap::new();
    let mut copies: BTreeMap<usize, Vec<(usize, String)>> = BTreeMap::new();
    let mut sounds = Vec::new();
    for (index, fingerprint) in fingerprints.iter().enumerate() {
        let timing: &Timing = match fingerprint {
            Some(Fingerprint::Notes(timing)) => timing,
            Some(Fingerprint::Sound(print)) => {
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
            _ => firsts.entry(timing.group).or_default().find_or_add(index, timing),
        };
        if let Some((first, evidence)) = original {
            copies.entry(first).or_default().push((index, evidence));
        }
    }
    copies.iter().for_each(|(&first, copies)| flag_recording(rows, first, copies));
}

/// The first of the earlier recordings that has this one's sound, with the evidence.
fn same_sound(earlier: &[(usize, &AudioFingerprint)], print: &AudioFingerprint) -> Option<(usize, String)> {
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
