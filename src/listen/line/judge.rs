//! What each passage really was. The written note is believed only as far as the sound allows.

use super::costs::Costs;
use super::double_stops::{self, DoubleStop, is_partial};
use super::evidence::Evidence;
use super::hypothesis::SegmentKind;
use super::key::Key;
use super::manner::is_music;
use super::moves::MAX_MISSED;
use super::passages::Passage;
use super::route::{Route, Target};
use super::thresholds::{
    ABSENT_IF_CREAKY, ABSENT_IF_SUNG, ABSENT_PRESENCE, ABSENT_SHARE, BEAT_IN_BREAK, EXTRA_LEVEL,
    EXTRA_MASS_CAP, EXTRA_MASS_SHARE, FAINT_ATTACK, LONG_ENOUGH, MAX_SLIP, NEIGHBOURS, NEXT_KEY,
    OCTAVE_PRESENCE, OCTAVE_REACH, OTHER_KEY, PRESENCE_IF_EXTRA, PRESENCE_IF_WRONG, SAME_KEY,
    SAME_NOTE_MARGIN, SCRAP_MASS, STEADY_IF_EXTRA, STEADY_IN_CHORD, STOP_REACH, STUTTER, SUPPORT_REACH,
    SURE_PRESENCE, SURE_SHARE, TRACE_AFTER, TRACE_APART, TRACE_CLARITY, TRACE_INTO, TRACE_REACH,
    TRACE_STRENGTH,
};
use super::tone::{Tone, pitch_of_key};
use super::track::{FRAME_SECONDS, Frame, Track, loudest};
use crate::listen::heard::HeardNote;
use crate::listen::salience::Salience;
use crate::music::{Pitch, PitchSet, Seconds};
use crate::sound::Sound;

pub(super) struct Judge<'a> {
    pub sound: &'a Sound,
    pub track: &'a Track,
    pub costs: &'a Costs,
    pub route: &'a Route,
    pub passages: &'a [Passage<'a>],
    pub key: &'a Key,
}

fn doubted(mut heard: HeardNote, is_doubtful: bool) -> HeardNote {
    heard.note.doubtful = is_doubtful;
    heard
}

impl Judge<'_> {
    /// The notes to grade, by time.
    pub fn notes(&self) -> Vec<HeardNote> {
        let has_stops = !self.costs.is_voice && self.route.targets.iter().any(Target::is_chord);
        let (mut salience, mut notes, mut at) = (Salience::new(double_stops::WIDTH), Vec::new(), 0);
        for run in self
            .passages
            .chunk_by(|a, b| a.segment.kind == SegmentKind::Aside && b.segment.kind == SegmentKind::Aside)
        {
            let Passage { segment, target, is_abandoned, .. } = &run[0];
            let mut own = match target {
                Some(target) if has_stops => self.among_double_stops(at, target, &mut salience),
                Some(target) => Vec::from_iter(self.single(at, target, &mut salience)),
                None if segment.kind == SegmentKind::Extra => Vec::from_iter(self.extra(at)),
                None => self.aside(at, run),
            };
            // A singer hunts for a note aloud, and anyone may try a few before starting.
            let is_outside = self.costs.is_voice || at == 0 || at + run.len() == self.passages.len();
            let is_excused = *is_abandoned || (segment.kind == SegmentKind::Aside && is_outside);
            own.iter_mut().for_each(|heard| heard.is_excused = is_excused);
            notes.extend(self.traces_before(at).into_iter().chain(own));
            at += run.len();
        }
        notes.sort_by(|a, b| a.note.time.0.total_cmp(&b.note.time.0));
        notes
    }

    fn frames(&self) -> &[Frame] {
        &self.track.frames
    }

    /// Written keys as the player would sound them.
    fn sounding(&self, keys: PitchSet) -> impl Iterator<Item = Pitch> {
        keys.iter().filter_map(|key| key.shifted(self.key.semitones))
    }

    /// A passage as a written key, with its exact pitch if that is within `reach` of being in tune.
    fn as_written(&self, at: usize, written: Pitch, own: Option<Tone>, reach: f32) -> HeardNote {
        let (tone, in_tune) = (&self.passages[at].tone, self.key.at(at));
        match own.filter(|own| (own.pitch - pitch_of_key(written, in_tune)).abs() < reach) {
            Some(own) => own.as_key(written, self.frames(), self.costs, in_tune),
            None => tone.as_unmeasured(written),
        }
    }

    fn tone_at(&self, at: usize, pitch: f32) -> Option<Tone> {
        Tone::measure(self.frames(), self.passages[at].frames.clone(), pitch, self.costs)
    }

    /// The support of a pitch in a passage, as a share of the most that any has.
    fn share(&self, at: usize, pitch: f32, salience: &mut Salience) -> f32 {
        let Passage { tone, frames, .. } = &self.passages[at];
        if !self.costs.is_voice && is_partial(tone.pitch, pitch) {
            // Every pitch lends support to the octave below it, so only the partials between can tell.
            let presence =
                DoubleStop::at(self.sound, self.track, salience, &tone.frames).presence(pitch, &[tone.pitch]);
            // A string can start on its octave, so a short note is not called wrong for that.
            let least = if tone.frames.len() < LONG_ENOUGH { ABSENT_SHARE } else { 0.0 };
            return (presence.share * SURE_SHARE / OCTAVE_PRESENCE).max(least);
        }
        let evidence = Evidence::of(self.frames(), frames.clone(), self.costs);
        evidence.most_around(pitch, SUPPORT_REACH) / evidence.best().1
    }

    /// One written note: right, doubtful, wrong, or not there at all.
    fn single(&self, at: usize, target: &Target, salience: &mut Salience) -> Option<HeardNote> {
        let (tone, in_tune, costs) = (&self.passages[at].tone, self.key.at(at), self.costs);
        let written = self.sounding(target.keys).next()?;
        let (due, off) =
            (pitch_of_key(written, in_tune), self.key.distance(at, tone.pitch - pitch_of_key(written, 0.0)));
        if off <= costs.right_within {
            return Some(doubted(
                self.as_written(at, written, Some(tone.clone()), NEXT_KEY),
                self.is_held_through(at),
            ));
        }
        let (share, is_clear) = (self.share(at, due, salience), tone.is_steady(costs.frames_if_wrong));
        let is_absent = match costs.is_voice {
            true if (off - 12.0).abs() < OCTAVE_REACH => share < ABSENT_IF_CREAKY,
            true => share < ABSENT_IF_SUNG,
            false => share < ABSENT_SHARE,
        };
        if off > costs.wrong_beyond + self.key.doubt && is_clear && is_absent {
            let steps = (tone.pitch - due).abs().round().max(1.0).copysign(tone.pitch - due);
            let mut heard = tone.as_key(written.shifted(steps as i32)?, self.frames(), costs, in_tune);
            heard.note.aim = Some(written);
            return Some(heard);
        }
        // A scrap of a neighbour, cut out only because a note was due, is no note at all.
        let is_scrap = !is_clear
            && tone.mass < SCRAP_MASS * costs.least_mass
            && (off < NEXT_KEY || share < ABSENT_SHARE);
        let own = if off > NEXT_KEY { self.tone_at(at, due) } else { Some(tone.clone()) };
        (!is_scrap).then(|| {
            doubted(self.as_written(at, written, own, NEXT_KEY), off <= NEXT_KEY || share < SURE_SHARE)
        })
    }

    fn is_held_through(&self, at: usize) -> bool {
        let Passage { tone, start, .. } = &self.passages[at];
        let is_repeated = self.passages[..at]
            .last()
            .is_some_and(|before| (before.tone.pitch - tone.pitch).abs() < SAME_KEY);
        is_repeated && start.attack < FAINT_ATTACK
    }

    /// Doubtful notes for those that were passed over on the way to a passage, if their pitch is
    /// there for a moment. In a quick run a note can be too short or too soft to be cut out.
    fn traces_before(&self, at: usize) -> Vec<HeardNote> {
        let ([.., before, after], SegmentKind::Written(target)) =
            (&self.passages[..=at], self.passages[at].segment.kind)
        else {
            return Vec::new();
        };
        let passed =
            self.route.targets.get(before.segment.next..target).filter(|passed| passed.len() <= MAX_MISSED);
        let (mut from, end) = (
            before.tone.frames.start + TRACE_AFTER,
            self.frames().len().min(after.tone.frames.start + TRACE_INTO),
        );
        let trace = |target: &Target| {
            let written = self.sounding(target.keys).next()?;
            let due = pitch_of_key(written, self.key.at(at));
            let is_there = |&frame: &usize| {
                let frame = &self.frames()[frame];
                let mut peaks = self.costs.peaks(frame).into_iter();
                frame.clarity > TRACE_CLARITY
                    && peaks
                        .any(|peak| (peak.pitch - due).abs() < TRACE_REACH && peak.strength > TRACE_STRENGTH)
            };
            let (first, count) = ((from..end).find(is_there)?, (from..end).filter(is_there).count());
            let is_own = [before, after].iter().all(|other| (other.tone.pitch - due).abs() > TRACE_APART);
            (is_own && count as f32 >= self.costs.least_mass).then(|| {
                from = first.min(after.tone.frames.start.saturating_sub(TRACE_AFTER));
                doubted(Tone { frames: from..from + count, ..after.tone }.as_unmeasured(written), true)
            })
        };
        passed.unwrap_or_default().iter().filter(|target| !target.is_optional).filter_map(trace).collect()
    }

    /// A written note or chord in music that has double stops, and any other note that sounds with it.
    fn among_double_stops(&self, at: usize, target: &Target, salience: &mut Salience) -> Vec<HeardNote> {
        let tone = &self.passages[at].tone;
        let single = (!target.is_chord()).then(|| Vec::from_iter(self.single(at, target, salience)));
        if let Some(notes) =
            single.as_ref().filter(|notes| notes.is_empty() || tone.frames.len() < LONG_ENOUGH)
        {
            return notes.clone();
        }
        let end = self.passages[at]
            .frames
            .end
            .min(tone.frames.end + LONG_ENOUGH * target.keys.len() as usize - LONG_ENOUGH);
        let double_stop = DoubleStop::at(self.sound, self.track, salience, &(tone.frames.start..end));
        let mut notes: Vec<(HeardNote, usize)> = match single {
            Some(notes) => notes.into_iter().map(|heard| (heard, 0)).collect(),
            None => self.chord(at, target, &double_stop),
        };
        let newcomer = self.newcomer(at, target, &double_stop, &mut notes);
        notes.extend(newcomer);
        let sure = notes.iter().filter(|(heard, _)| !heard.note.doubtful && notes.len() > 2);
        let delay = Seconds(
            (BEAT_IN_BREAK * FRAME_SECONDS * sure.map(|note| note.1).max().unwrap_or(0) as f32).into(),
        );
        let on_beat = |(mut heard, _): (HeardNote, usize)| {
            heard.note.time += delay;
            heard.note.duration = Seconds((heard.note.duration - delay).0.max(delay.0));
            heard
        };
        notes.into_iter().map(on_beat).collect()
    }

    /// The notes of a written chord that are there, each with the frames after which it arrives.
    fn chord(&self, at: usize, target: &Target, double_stop: &DoubleStop) -> Vec<(HeardNote, usize)> {
        let pitch = |key: Pitch| pitch_of_key(key, self.key.at(at));
        let all: Vec<f32> = self.sounding(target.keys | target.held).map(pitch).collect();
        let notes = self.sounding(target.keys).filter_map(|written| {
            let due = pitch(written);
            let others: Vec<f32> =
                all.iter().copied().filter(|&other| other != due && !is_partial(due, other)).collect();
            let presence = double_stop.presence(due, &others);
            let own = self.tone_at(at, due).filter(|own| own.steadiness > STEADY_IN_CHORD);
            let own = own.map(|own| Tone { frames: self.passages[at].tone.frames.clone(), ..own });
            let heard = doubted(self.as_written(at, written, own, SAME_KEY), presence.share < SURE_PRESENCE);
            (presence.share > ABSENT_PRESENCE).then_some((heard, presence.frame))
        });
        notes.collect()
    }

    /// An unwritten note that sounds with the written ones. It takes the place of a doubtful one.
    fn newcomer(
        &self,
        at: usize,
        target: &Target,
        double_stop: &DoubleStop,
        notes: &mut Vec<(HeardNote, usize)>,
    ) -> Option<(HeardNote, usize)> {
        let (tone, in_tune) = (&self.passages[at].tone, self.key.at(at));
        let sure = notes.iter().filter(|(heard, _)| !heard.note.doubtful).map(|(heard, _)| heard.note.pitch);
        let is_lacking = sure.clone().count() < target.keys.len() as usize;
        let known: Vec<f32> =
            self.sounding(target.held).chain(sure).map(|key| pitch_of_key(key, in_tune)).collect();
        let next = self.passages.get(at + 1).map(|next| next.tone.pitch).filter(|_| !is_lacking);
        let is_new = |&pitch: &f32| {
            known.iter().all(|&other| (pitch - other).abs() > OTHER_KEY && !is_partial(pitch, other))
                && self.sounding(target.keys).all(|key| (pitch - pitch_of_key(key, in_tune)).abs() > SAME_KEY)
                && next.is_none_or(|next| (pitch - next).abs() > OTHER_KEY)
        };
        let in_reach =
            (-STOP_REACH..=STOP_REACH).map(|steps| (tone.pitch - in_tune).round() + steps as f32 + in_tune);
        let (pitch, presence) = double_stop.newcomer(&known, in_reach.filter(is_new))?;
        let is_strong = if is_lacking {
            presence.share > PRESENCE_IF_WRONG
        } else {
            presence.share > PRESENCE_IF_EXTRA && tone.frames.len() >= LONG_ENOUGH
        };
        let key = Pitch::new((pitch - in_tune).round() as u8).filter(|_| is_strong)?;
        notes.retain(|(heard, _)| {
            !heard.note.doubtful || heard.note.pitch.number().abs_diff(key.number()) > MAX_SLIP
        });
        Some((tone.as_unmeasured(key), presence.frame))
    }

    /// A note that is not written, unless it may be a part of a neighbour.
    fn extra(&self, at: usize) -> Option<HeardNote> {
        let this = &self.passages[at];
        let is_same = |other: f32| (this.tone.pitch - other).abs() < self.costs.width + SAME_NOTE_MARGIN;
        let is_creak = |other: f32| self.costs.is_voice && is_same(other - 12.0);
        let is_part_of = |other: &Passage, border: &Passage| {
            let chord =
                other.target.filter(|target| target.is_chord()).map(|target| target.keys | target.held);
            chord.is_some_and(|keys| keys.iter().any(|key| is_same(pitch_of_key(key, this.segment.key))))
                || (border.start.gap < STUTTER && (is_same(other.tone.pitch) || is_creak(other.tone.pitch)))
        };
        let before = self.passages[..at].last().is_some_and(|before| is_part_of(before, this));
        let after =
            self.passages.get(at + 1).is_some_and(|after| after.target.is_some() && is_part_of(after, after));
        let level = |passage: &Passage| loudest(&self.frames()[passage.frames.clone()]);
        let neighbours = self.passages[..at].last().into_iter().chain(self.passages.get(at + 1));
        let is_faint =
            neighbours.map(level).reduce(f32::min).is_some_and(|softer| level(this) < softer - EXTRA_LEVEL);
        self.unwritten(at).filter(|_| !before && !after && !is_faint)
    }

    /// What was set aside, if it is music that the aligner may yet place, and not talk.
    fn aside(&self, at: usize, run: &[Passage]) -> Vec<HeardNote> {
        let is_music = is_music(self.frames(), run.iter().map(|passage| &passage.tone));
        (at..at + run.len()).filter(|_| is_music).filter_map(|at| self.unwritten(at)).collect()
    }

    /// A passage as it sounds, if it is long and steady enough to accuse anyone of.
    fn unwritten(&self, at: usize) -> Option<HeardNote> {
        let around = self.passages[at.saturating_sub(NEIGHBOURS)..]
            .iter()
            .take(2 * NEIGHBOURS + 1)
            .map(|passage| passage.tone.mass);
        let least = (EXTRA_MASS_SHARE * around.sum::<f32>())
            .clamp(self.costs.frames_if_extra, EXTRA_MASS_CAP * self.costs.frames_if_extra);
        let tone = Some(&self.passages[at].tone)
            .filter(|tone| tone.is_steady(least) && tone.steadiness > STEADY_IF_EXTRA)?;
        tone.as_it_sounds(self.frames(), self.costs, self.key.at(at))
    }
}
