//! What each segment of sound really was. The written note is believed only as far as the sound allows.

use super::costs::Costs;
use super::guided::{Part, Segment};
use super::key::Key;
use super::rough::Tone;
use super::route::{Route, Target};
use super::salience::Salience;
use super::slices::{Evidence, Slice};
use super::stops::Stop;
use super::track::Track;
use crate::listen::heard::{FinePitch, HeardNote};
use crate::listen::knob;
use crate::music::{Pitch, PlayedNote, Seconds};
use crate::sound::Sound;
use crate::stats::median;

/// Frames between the points of a note's curve, which is often enough to show a vibrato.
const CURVE_STEP: usize = 2;

/// MIDI velocity for each decibel, around the middle of the take's own range.
const VELOCITY_SLOPE: f32 = 2.5;

/// A segment with what was measured of it.
pub(super) struct Measured<'a> {
    pub segment: &'a Segment,
    /// At the pitch that has the most support.
    pub tone: Tone,
    pub target: Option<&'a Target>,
}

impl Measured<'_> {
    /// The semitones to the sound from the written note, or from the likeliest of a chord's.
    pub fn offset(&self) -> Option<f32> {
        let offsets = self.target?.keys.iter().map(|key| self.tone.pitch - number(key));
        offsets.min_by(|a, b| (a - self.segment.key).abs().total_cmp(&(b - self.segment.key).abs()))
    }
}

pub(super) struct Judge<'a> {
    pub sound: &'a Sound,
    pub track: &'a Track,
    pub slices: &'a [Slice],
    pub costs: &'a Costs,
    pub route: &'a Route,
}

/// Whether all the partials of a pitch are among those of a lower one, so that it cannot be told from it.
fn is_partial(pitch: f32, lower: f32) -> bool {
    [12.0, 19.0, 24.0, 27.9, 31.0].iter().any(|above| (pitch - lower - above).abs() < 0.7)
}

fn number(key: Pitch) -> f32 {
    f32::from(key.number())
}

/// For each segment, whether the player went back over its place afterwards.
fn abandoned(measured: &[Measured]) -> Vec<bool> {
    let mut earliest = usize::MAX;
    let from_end = measured.iter().rev().map(|own| {
        let is_abandoned = earliest < own.segment.next;
        if let Part::Written(target) = own.segment.part {
            earliest = earliest.min(target);
        }
        is_abandoned
    });
    let mut abandoned: Vec<bool> = from_end.collect();
    abandoned.reverse();
    abandoned
}

impl<'a> Judge<'a> {
    fn frames_of(&self, segment: &Segment) -> std::ops::Range<usize> {
        self.slices[segment.slices.start].frames.start..self.slices[segment.slices.end - 1].frames.end
    }

    fn evidence(&self, segment: &Segment) -> Evidence {
        Evidence::of(&self.track.frames, self.frames_of(segment), self.costs)
    }

    fn tone(&self, segment: &Segment, rough: f32) -> Option<Tone> {
        Tone::measure(&self.track.frames, self.frames_of(segment), rough, self.costs)
    }

    pub fn measure(&self, segments: &'a [Segment]) -> Vec<Measured<'a>> {
        let measured = segments.iter().filter_map(|segment| {
            let target = if let Part::Written(target) = segment.part {
                Some(&self.route.targets[target])
            } else {
                None
            };
            Some(Measured { segment, tone: self.tone(segment, self.evidence(segment).best().0)?, target })
        });
        measured.collect()
    }

    /// The notes to grade, by time.
    pub fn notes(&self, measured: &[Measured], key: &Key) -> Vec<HeardNote> {
        let has_stops = self.route.targets.iter().any(|target| (target.keys | target.held).len() > 1);
        let is_abandoned = abandoned(measured);
        let (mut salience, mut notes, mut at) = (Salience::new(), Vec::new(), 0);
        for run in measured.chunk_by(|a, b| a.segment.part == Part::Aside && b.segment.part == Part::Aside) {
            let (this, first_note) = (&run[0], notes.len());
            match this.target {
                Some(target) if has_stops && !self.costs.is_voice => {
                    let stop = Stop::at(self.sound, self.track, &mut salience, &this.tone.frames);
                    notes.extend(self.double_stop(measured, at, target, key, &stop));
                }
                Some(_) => notes.extend(self.written(measured, at, key)),
                None if this.segment.part == Part::Extra => notes.extend(self.extra(measured, at, key)),
                None if self.is_music(run) => {
                    let real = run.iter().zip(at..).filter(|(aside, _)| self.is_note(&aside.tone));
                    notes.extend(real.filter_map(|(aside, at)| self.as_it_sounds(&aside.tone, key.at(at))));
                }
                None => {}
            }
            let is_outside = this.segment.part == Part::Aside
                && (self.costs.is_voice || at == 0 || at + run.len() == measured.len());
            notes[first_note..]
                .iter_mut()
                .for_each(|heard| heard.is_excused = is_outside || is_abandoned[at]);
            if let Some(before) = at.checked_sub(1).filter(|_| this.target.is_some()) {
                notes.extend(self.traces(&measured[before], this, key.semitones, key.at(at)));
            }
            at += run.len();
        }
        notes.sort_by(|a, b| a.note.time.0.total_cmp(&b.note.time.0));
        self.set_velocities(&mut notes);
        notes
    }

    /// A single written note.
    fn written(&self, measured: &[Measured], at: usize, key: &Key) -> Option<HeardNote> {
        let Measured { segment, tone, target } = &measured[at];
        let written = (*target)?.keys.iter().next()?.shifted(key.semitones)?;
        let in_tune = key.at(at);
        let (evidence, due) = (self.evidence(segment), number(written) + in_tune);
        let off = key.distance(at, tone.pitch - number(written));
        let limits =
            if self.costs.is_voice { [knob("vright", 0.5), knob("vwrongat", 0.65)] } else { [0.45, 0.6] };
        let share = if !self.costs.is_voice && is_partial(tone.pitch, due) {
            // Every pitch lends support to the octave below it, so only the partials between can tell.
            let mut salience = Salience::new();
            knob("between", 3.0)
                * Stop::at(self.sound, self.track, &mut salience, &tone.frames).presence(
                    due,
                    &[tone.pitch],
                    false,
                )
        } else {
            evidence.most_around(due, knob("sharereach", 0.25)) / evidence.best().1
        };
        let is_clear = tone.mass * tone.steadiness
            >= if self.costs.is_voice { knob("vclear", 6.0) } else { knob("clear", 3.0) };
        // A rough voice drops an octave for a moment, and a slip stays there.
        let is_creak = self.costs.is_voice && (off - 12.0).abs() < 1.5 && share > 0.05;
        if off > limits[1]
            && is_clear
            && !is_creak
            && share < if self.costs.is_voice { knob("vshare", 0.9) } else { knob("share", 0.55) }
        {
            let direction = (tone.pitch - due).signum() as i32;
            let heard = self.as_it_sounds(tone, in_tune)?;
            let is_same = heard.note.pitch == written;
            return Some(if is_same { self.note(tone, written.shifted(direction)?, in_tune) } else { heard });
        }
        // A scrap of a neighbour, cut out only because a note was due, is no note at all.
        if off > limits[0]
            && !is_clear
            && (off < 1.0 || share < knob("scrap", 0.5))
            && tone.mass < knob("scrapmass", 1.5) * self.costs.least_mass
        {
            return None;
        }
        // Where another pitch is stronger, it is an echo of the last note, or else nobody knows.
        let own = if off > 1.0 { self.tone(segment, due) } else { Some(tone.clone()) };
        let is_sure = off <= limits[0] || (off > 1.0 && share >= knob("sure_share", 0.75));
        let mut heard = self.note(own.as_ref().unwrap_or(tone), written, in_tune);
        heard.pitch = heard.pitch.filter(|pitch| (pitch.centre - pitch.in_tune).abs() < 1.0);
        heard.note.doubtful = !is_sure || self.is_tied_over(measured, at);
        Some(heard)
    }

    /// Doubtful notes for those that were passed over between two segments, if their pitch is there
    /// for a moment. In a quick run a note can be too short or too soft to be cut out.
    fn traces(&self, before: &Measured, after: &Measured, semitones: i32, in_tune: f32) -> Vec<HeardNote> {
        let passed = self.route.targets.get(before.segment.next..after.segment.next - 1).unwrap_or_default();
        let (mut from, end) = (before.tone.frames.start + 2, after.tone.frames.start + 3);
        let trace = |target: &Target| {
            let written = target.keys.iter().next()?.shifted(semitones)?;
            let due = number(written) + in_tune;
            let is_there =
                |frame: &&super::track::Frame| {
                    frame.clarity > knob("traceclar", 2.0)
                        && self.costs.peaks(frame).iter().any(|peak| {
                            (peak.pitch - due).abs() < 0.4 && peak.strength > knob("tracestr", 0.8)
                        })
                };
            let frames = self.track.frames.get(from..end.min(self.track.frames.len()))?;
            let count = frames.iter().filter(is_there).count();
            let is_own = [before, after].iter().all(|other| (other.tone.pitch - due).abs() > 0.6);
            from += frames
                .iter()
                .position(|frame| is_there(&frame))
                .filter(|_| is_own && count as f32 >= knob("tracen", 1.0) * self.costs.least_mass)?;
            from = from.min(after.tone.frames.start.saturating_sub(2));
            let tone = Tone { frames: from..from + count, pitch: due, mass: 0.0, steadiness: 0.0 };
            let heard = self.note(&tone, written, in_tune);
            Some(HeardNote { note: PlayedNote { doubtful: true, ..heard.note }, pitch: None, ..heard })
        };
        passed
            .iter()
            .filter(|target| passed.len() <= super::guided::MAX_MISSED && !target.is_optional)
            .filter_map(trace)
            .collect()
    }

    /// Whether a repeated note shows no sign of having been begun again.
    fn is_tied_over(&self, measured: &[Measured], at: usize) -> bool {
        let Some(before) = at.checked_sub(1).map(|before| &measured[before]) else { return false };
        let attack = self.slices[measured[at].segment.slices.start].attack;
        (before.tone.pitch - measured[at].tone.pitch).abs() < 0.5 && attack < knob("tied", 0.1)
    }

    /// A written note in music that has double stops, whether or not it is one.
    fn double_stop(
        &self,
        measured: &[Measured],
        at: usize,
        target: &Target,
        key: &Key,
        stop: &Stop,
    ) -> Vec<HeardNote> {
        let (tone, in_tune) = (&measured[at].tone, key.at(at));
        let sounding =
            |keys: crate::music::PitchSet| keys.iter().filter_map(|own| own.shifted(key.semitones));
        let all: Vec<f32> = sounding(target.keys | target.held).map(|own| number(own) + in_tune).collect();
        let mut notes: Vec<HeardNote> = Vec::new();
        if all.len() == 1 {
            notes.extend(self.written(measured, at, key));
        } else {
            for written in sounding(target.keys) {
                let due = number(written) + in_tune;
                let others: Vec<f32> =
                    all.iter().copied().filter(|&other| other != due && !is_partial(due, other)).collect();
                let presence = stop.presence(due, &others, all.len() > 2);
                if presence > knob("absent", 0.15) {
                    let own = self.tone(measured[at].segment, due).filter(|own| own.steadiness > 0.3);
                    let mut heard = self.note(
                        &Tone { frames: tone.frames.clone(), ..own.clone().unwrap_or(tone.clone()) },
                        written,
                        in_tune,
                    );
                    heard.pitch = heard
                        .pitch
                        .filter(|pitch| own.is_some() && (pitch.centre - pitch.in_tune).abs() < 0.5);
                    heard.note.doubtful = presence < knob("present", 0.25);
                    notes.push(heard);
                }
            }
        }
        let heard = notes.iter().map(|heard| number(heard.note.pitch) + in_tune);
        let known: Vec<f32> = sounding(target.held).map(|own| number(own) + in_tune).chain(heard).collect();
        let is_lacking = notes.len() < target.keys.len() as usize;
        let needed = if is_lacking { knob("instead", 0.25) } else { knob("beside", 0.5) };
        let is_long = is_lacking || tone.frames.len() >= knob("besidelen", 20.0) as usize;
        let later = measured.get(at + 1).map(|next| next.tone.pitch).filter(|_| !is_lacking);
        let is_new = |pitch: f32| {
            known.iter().chain(&later).all(|&other| (pitch - other).abs() > 0.7 && !is_partial(pitch, other))
        };
        if let Some((pitch, _)) =
            stop.newcomer(&known).filter(|&(pitch, presence)| presence > needed && is_long && is_new(pitch))
        {
            let heard = self.as_it_sounds(&Tone { pitch, ..tone.clone() }, in_tune);
            notes.extend(heard.map(|heard| HeardNote { pitch: None, ..heard }));
        }
        notes
    }

    /// A note that is not written, unless it may be a part of a neighbour.
    fn extra(&self, measured: &[Measured], at: usize, key: &Key) -> Option<HeardNote> {
        let Measured { segment, tone, .. } = &measured[at];
        let is_same = |other: f32| {
            (tone.pitch - other).abs() < if self.costs.is_voice { knob("vsame", 1.0) } else { 0.6 }
        };
        let is_part_of = |other: &Measured, border: &Segment| {
            let chord = other.target.map(|target| target.keys | target.held).filter(|keys| keys.len() > 1);
            let in_chord =
                chord.is_some_and(|keys| keys.iter().any(|own| is_same(number(own) + segment.key)));
            in_chord
                || (is_same(other.tone.pitch) && self.slices[border.slices.start].gap < knob("stutter", 0.7))
        };
        let before = at.checked_sub(1).is_some_and(|before| is_part_of(&measured[before], segment));
        let after = measured
            .get(at + 1)
            .is_some_and(|after| after.target.is_some() && is_part_of(after, after.segment));
        self.as_it_sounds(tone, key.at(at)).filter(|_| self.is_note(tone) && !before && !after)
    }

    /// Whether a tone is long and steady enough to accuse anyone of.
    fn is_note(&self, tone: &Tone) -> bool {
        let least = if self.costs.is_voice { knob("vnote", 14.0) } else { knob("note", 6.0) };
        tone.mass * tone.steadiness >= least && tone.steadiness > knob("steady", 0.6)
    }

    /// Whether what was set aside is music, which the aligner may yet place, and not talk.
    fn is_music(&self, run: &[Measured]) -> bool {
        super::manner::is_music(&self.track.frames, run.iter().map(|aside| &aside.tone))
    }

    pub fn as_it_sounds(&self, tone: &Tone, in_tune: f32) -> Option<HeardNote> {
        Some(self.note(tone, Pitch::new((tone.pitch - in_tune).round() as u8)?, in_tune))
    }

    fn note(&self, tone: &Tone, key: Pitch, in_tune: f32) -> HeardNote {
        let frames = self.track.frames[tone.frames.clone()].iter();
        // Where the pitch is lost for a moment, the curve stays where it was.
        let curve = frames.step_by(CURVE_STEP).scan(tone.pitch, |last, frame| {
            let pitch = self.costs.pitch(frame);
            let reach = if self.costs.is_voice { 3.0 } else { 0.8 };
            *last = if frame.voiced > 0.3 && (pitch - tone.pitch).abs() < reach { pitch } else { *last };
            Some(*last - number(key))
        });
        HeardNote {
            note: PlayedNote::new(
                key,
                Seconds((tone.time() + knob("lag", 0.0)).max(0.0).into()),
                Seconds(tone.seconds().into()),
            ),
            pitch: Some(FinePitch { centre: tone.pitch - number(key), in_tune, curve: curve.collect() }),
            is_excused: false,
        }
    }

    fn set_velocities(&self, notes: &mut [HeardNote]) {
        let level = |heard: &HeardNote| {
            let [start, length] = [heard.note.time, heard.note.duration]
                .map(|time| (time.0 as f32 / super::track::FRAME_SECONDS) as usize);
            let frames = self.track.frames.iter().skip(start).take(length.max(1));
            median(&mut frames.map(|frame| f64::from(frame.level)).collect::<Vec<_>>()).unwrap_or(0.0)
        };
        let levels: Vec<f64> = notes.iter().map(level).collect();
        let usual = median(&mut levels.clone()).unwrap_or(0.0);
        for (heard, level) in notes.iter_mut().zip(levels) {
            heard.note.velocity = (64.0 + VELOCITY_SLOPE * (level - usual) as f32).clamp(1.0, 127.0) as u8;
        }
    }
}
