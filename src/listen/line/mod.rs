//! One line, sung or played: its pitches, then its notes with the piece as a guide, then the verdicts.

mod costs;
mod double_stops;
mod evidence;
mod guided;
mod hypothesis;
mod judge;
mod key;
mod manner;
mod moves;
mod parts;
mod passages;
mod rough;
mod route;
mod slices;
mod thresholds;
mod tone;
mod track;

pub(super) use manner::Manner;
pub(super) use track::Track;

use super::heard::{Heard, PlayedPart};
use super::tuning::Tuning;
use crate::align::Aligner;
use crate::base::stats::median;
use crate::base::{Remedy, Warning, WarningCode};
use crate::music::{Instrument, Pitch, PlayedNote, Seconds};
use crate::rules::{Options, Transpose};
use crate::sound::Sound;
use costs::Costs;
use guided::{Search, Segmentation};
use hypothesis::{Opening, SegmentKind};
use judge::Judge;
use key::Key;
use moves::Moves;
use parts::Strand;
use passages::Passage;
use route::Route;
use slices::Slice;
use tone::Tone;

/// With at least so many chords written, and under this share of them heard as chords, the player
/// took only one note of each, as a flute must.
const FORGONE_CHORDS: usize = 12;
const FORGONE_SHARE: f32 = 0.15;

/// A metronome's beep is no longer than this, as the window sees it.
const CLICK_FRAMES: f32 = 12.0;

/// A recording as one line, before any piece is known.
pub(super) struct LineListener<'a> {
    sound: &'a Sound,
    track: &'a Track,
    instrument: Instrument,
    costs: Costs,
    slices: Vec<Slice>,
    tones: Vec<Tone>,
    tuning: f32,
}

/// The line laid against one strand of one part.
struct Fit {
    part: usize,
    strand: Strand,
    played: PlayedPart,
    route: Route,
    segmentation: Segmentation,
}

impl<'a> LineListener<'a> {
    pub fn new(sound: &'a Sound, track: &'a Track, instrument: Instrument) -> Self {
        let costs = if instrument == Instrument::Voice { Costs::VOICE } else { Costs::INSTRUMENT };
        let slices = slices::cut(&track.frames);
        let tones = rough::tones(&track.frames, &slices, &costs);
        let tuning = Tuning::of(tones.iter().map(|tone| (tone.pitch, tone.mass.min(50.0)))).offset;
        Self { sound, track, instrument, costs, slices, tones, tuning }
    }

    /// The notes as they seem without a piece, by time.
    pub fn rough_notes(&self) -> Vec<PlayedNote> {
        let note = |tone: &Tone| {
            let key = Pitch::new((tone.pitch - self.tuning).round() as u8)?;
            Some(PlayedNote::new(key, Seconds(tone.time().into()), Seconds(tone.seconds().into())))
        };
        self.tones.iter().filter_map(note).collect()
    }

    /// There are no notes if there is nothing but noise or talk.
    pub fn hear(&self, aligner: &Aligner) -> Heard {
        let fixed = match aligner.options.transpose {
            Transpose::By(semitones) => Some(i32::from(semitones)),
            Transpose::Auto | Transpose::Octaves => None,
        };
        let parts = parts::assigned(aligner);
        let best = |strands: &[Strand]| {
            let with = |costs: Costs| {
                let ways = parts.iter().flat_map(|&part| strands.iter().map(move |&strand| (part, strand)));
                let fits = ways.filter_map(|(part, strand)| self.fit(aligner, part, strand, fixed, &costs));
                let fit = fits.min_by(|a, b| a.segmentation.cost.total_cmp(&b.segmentation.cost))?;
                Some((self.judge(&fit, fixed)?, fit))
            };
            // A take can be so poor that setting all of it aside is cheaper than following it.
            with(self.costs).or_else(|| with(self.costs.insistent()))
        };
        let one_note_at_a_time = || best(&[Strand::Top, Strand::Bottom]);
        let found = match self.instrument {
            Instrument::Voice => one_note_at_a_time(),
            _ => best(&[Strand::All])
                .filter(|(heard, fit)| !forgoes_chords(heard, fit))
                .or_else(one_note_at_a_time),
        };
        let Some((mut heard, fit)) = found else { return self.unguided() };
        if fit.played.reference.notes.len() < aligner.reference.notes.len() {
            heard.warnings.extend(part_chosen(aligner, &fit, parts.len()));
            heard.part = Some(fit.played);
        }
        heard
    }

    fn fit(
        &self,
        whole: &Aligner,
        part: usize,
        strand: Strand,
        fixed: Option<i32>,
        costs: &Costs,
    ) -> Option<Fit> {
        let notes = Some(self.rough_notes()).filter(|notes| !notes.is_empty())?;
        let reference = parts::alone(whole.reference, part, strand);
        // Where there are no chords, the bottom line is the top one again.
        if strand == Strand::Bottom
            && reference.notes == parts::alone(whole.reference, part, Strand::Top).notes
        {
            return None;
        }
        let names = vec![format!("part {}", part + 1)];
        let aligner =
            Aligner::new(&reference, &Options { parts: names.clone(), ..whole.options.clone() }).ok()?;
        let (followed, route) = (aligner.align(&notes), Route::new(&aligner));
        let openings = match fixed {
            Some(semitones) => vec![Opening { key: semitones as f32 + self.tuning, cost: 0.0 }],
            None => key::openings(&self.tones, &route, &self.costs, self.tuning, followed.transposition),
        };
        let pace = usual_gap(self.tones.iter().map(Tone::time))
            / usual_gap(route.targets.iter().map(|target| target.time));
        let landings = route.landings(&followed, &notes);
        let moves = Moves { costs, route: &route, landings: &landings };
        let mut segmentation =
            Search { frames: &self.track.frames, slices: &self.slices, moves }.run(&openings, pace);
        passages::join_broken_chords(&mut segmentation.segments, &self.slices, &route);
        Some(Fit { part, strand, played: PlayedPart { reference, names }, route, segmentation })
    }

    /// `None` if the sound is not this part.
    fn judge(&self, Fit { route, segmentation, .. }: &Fit, fixed: Option<i32>) -> Option<Heard> {
        let (frames, costs) = (&self.track.frames, &self.costs);
        let passages = passages::measure(&segmentation.segments, &self.slices, frames, route, costs);
        let offsets: Vec<Option<f32>> = passages.iter().map(Passage::offset).collect();
        let followed: Vec<f32> = passages.iter().map(|passage| passage.segment.key).collect();
        let key = Key::find(&offsets, &followed, costs, fixed);
        passages::are_the_piece(&passages, &key, route, costs, self.is_music()).then(|| {
            let judge =
                Judge { sound: self.sound, track: self.track, costs, route, passages: &passages, key: &key };
            let heard = Heard::new(self.instrument, key.tuning, tone::with_velocities(judge.notes(), frames));
            Heard { transposition: i8::try_from(key.semitones).ok(), ..heard }
        })
    }

    fn is_music(&self) -> bool {
        let is_more_than_clicks = self.tones.iter().any(|tone| tone.is_steady(CLICK_FRAMES));
        is_more_than_clicks && manner::is_music(&self.track.frames, self.tones.iter())
    }

    /// Where the piece has only misled, the aligner gets the notes as they sound and makes up its own mind.
    fn unguided(&self) -> Heard {
        let (frames, costs) = (&self.track.frames, &self.costs);
        let is_music = self.is_music();
        let tones = self.tones.iter().filter(|tone| is_music && tone.is_steady(costs.frames_if_wrong));
        let notes = tones.filter_map(|tone| tone.as_it_sounds(frames, costs, self.tuning));
        Heard::new(self.instrument, self.tuning, tone::with_velocities(notes.collect(), frames))
    }
}

fn usual_gap(times: impl Iterator<Item = f32>) -> f32 {
    let times: Vec<f32> = times.collect();
    let mut gaps: Vec<f64> = times.array_windows().map(|[a, b]| f64::from(b - a).max(0.01)).collect();
    median(&mut gaps).unwrap_or(0.5) as f32
}

fn forgoes_chords(heard: &Heard, fit: &Fit) -> bool {
    let is_chord = |kind: SegmentKind| matches!(kind, SegmentKind::Written(target) if fit.route.targets[target].keys.len() > 1);
    let written = fit.segmentation.segments.iter().filter(|segment| is_chord(segment.kind)).count();
    let together = heard.notes.chunk_by(|a, b| a.note.time == b.note.time);
    let played =
        together.filter(|notes| notes.iter().filter(|heard| !heard.note.doubtful).count() > 1).count();
    written >= FORGONE_CHORDS && (played as f32) < FORGONE_SHARE * written as f32
}

/// `None` if the line is just what was assigned.
fn part_chosen(aligner: &Aligner, fit: &Fit, assigned_parts: usize) -> Option<Warning> {
    let own_notes = aligner.reference.notes.iter().filter(|note| note.part == fit.part).count();
    let name = &aligner.reference.parts[fit.part].name;
    let (message, remedy) = match fit.strand {
        _ if fit.played.reference.notes.len() == own_notes && assigned_parts == 1 => return None,
        _ if fit.played.reference.notes.len() == own_notes => (
            format!("graded as the part \"{name}\", which the recording is most like"),
            Remedy::ChooseOtherPart,
        ),
        strand => (
            format!(
                "one note was heard at a time, so only the {} line of \"{name}\" was graded",
                if strand == Strand::Top { "top" } else { "bottom" }
            ),
            Remedy::HearAsPiano,
        ),
    };
    Some(Warning::with_remedy(WarningCode::PartChosen, message, remedy))
}
