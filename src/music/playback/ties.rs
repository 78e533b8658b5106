//! One instrument's notes as they sound: ties joined, and ornaments given their keys and lengths.

use std::collections::HashMap;

use super::note::{Note, Print};
use super::ornaments::{Figure, Spellings};
use crate::music::{Bar, NoteId, Ornament, Pitch, PitchSet, Quarters, Release, Role, ScoreNote};

/// A trill's line that never stops is not followed for more bars than this.
const MAX_LINE_BARS: usize = 8;

/// A bar, with what its notes need to know of their surroundings.
pub(super) struct Setting {
    pub index: usize,
    pub bar: Bar,
    pub nearby: Spellings,
    /// A repeat, an ending or a jump can lead here, so a tie into this bar does not always hold.
    pub is_landing: bool,
}

/// A note whose tie has not yet ended.
#[derive(Clone, Copy)]
struct OpenTie {
    note: Option<usize>,
    ornament: Option<usize>,
    /// It holds only at some times through.
    varies: bool,
}

/// Collects the notes and ornaments of a score.
#[derive(Default)]
pub(super) struct Sounding {
    pub notes: Vec<ScoreNote>,
    pub ornaments: Vec<Ornament>,
    ties: HashMap<NoteId, OpenTie>,
    /// By voice: the bar where a trill's line began, and the note where a glissando did.
    wavy_lines: HashMap<u16, usize>,
    glissandos: HashMap<u16, (Pitch, Quarters, usize)>,
}

/// Spreads a tremolo over its chord, and starts the two halves of an alternating one together.
fn settle_tremolos(notes: &mut [Note]) {
    let mut first_half: Option<&mut [Note]> = None;
    for chord in notes.chunk_by_mut(|a, b| a.voice == b.voice && a.offset == b.offset && a.grace == b.grace) {
        let Some(figure) =
            chord.iter().find_map(|note| note.marks.figure.filter(|figure| figure.is_tremolo()))
        else {
            continue;
        };
        chord.iter_mut().for_each(|note| note.marks.figure = Some(figure));
        match (figure, first_half.take()) {
            (Figure::TremoloStart, _) => first_half = Some(chord),
            (Figure::TremoloStop, Some(first)) => {
                let (offset, duration) = (first[0].offset, first[0].duration + chord[0].duration);
                for note in first.iter_mut().chain(chord) {
                    (note.offset, note.duration, note.marks.rolled) = (offset, duration, true);
                }
            }
            _ => {}
        }
    }
}

impl Sounding {
    /// Forgets the ties and lines of the last instrument.
    pub fn start_instrument(&mut self) {
        (self.ties, self.wavy_lines, self.glissandos) = Default::default();
    }

    /// Adds one measure. `part_of` is told whether the note is a new one, so that it can count it.
    pub fn add_measure(
        &mut self,
        mut notes: Vec<Note>,
        setting: &Setting,
        mut part_of: impl FnMut(&Note, bool) -> usize,
    ) {
        settle_tremolos(&mut notes);
        // A tie may cross to a voice that is written earlier in the measure.
        notes.sort_by(|a, b| a.offset.0.total_cmp(&b.offset.0));
        for note in &notes {
            let onset = setting.bar.start + note.offset;
            let tied = self.close_tie(note, onset);
            let part = part_of(note, tied.is_none() && !note.is_copy);
            // Half a tie may be a slip of the pen or be reached by a jump: struck or not, it is right.
            let is_landing = setting.is_landing && note.offset.0 == 0.0;
            let may_be_held =
                note.tie_stop && (is_landing || note.tie_varies || tied.is_none_or(|tie| tie.varies));
            let added = (note.print != Print::Hidden && (tied.is_none() || may_be_held)).then(|| {
                let role = match (note.grace, note.print) {
                    (Some(before), Print::Normal | Print::Cue) => Role::Grace { before },
                    (None, Print::Normal) if !may_be_held => Role::Main,
                    (None, Print::Ossia) if !may_be_held => Role::Ossia,
                    _ => Role::Cue,
                };
                let Note { id, pitch, spelling, duration, .. } = *note;
                self.notes.push(ScoreNote {
                    id,
                    pitch,
                    spelling,
                    onset,
                    duration,
                    bar: setting.index,
                    part,
                    role,
                    times: note.times,
                    rolled: note.marks.rolled,
                    touch: note.marks.touch,
                });
                self.notes.len() - 1
            });
            let ornament = self.add_ornament(note, onset, setting);
            if note.tie_start {
                let (struck, earlier) = tied.map_or((added, None), |tie| (tie.note, tie.ornament));
                self.ties.insert(
                    note.id,
                    OpenTie { note: struck, ornament: ornament.or(earlier), varies: note.tie_varies },
                );
            }
        }
    }

    /// Lengthens the note that is tied to this one, if there is one.
    fn close_tie(&mut self, note: &Note, onset: Quarters) -> Option<OpenTie> {
        let tie = self.ties.remove(&note.tied_from?)?;
        let end = onset + note.duration;
        if let Some(first) = tie.note.map(|index| &mut self.notes[index]) {
            first.duration = end - first.onset;
            // The last of the tied notes says how they end, but a dot there shortens only itself.
            first.touch.release = match (first.touch.release, note.marks.touch.release) {
                (Release::Free, _) | (_, Release::Staccato) => Release::Free,
                (_, last) => last,
            };
            if matches!(first.role, Role::Grace { .. }) && note.grace.is_none() {
                (first.role, first.rolled) = (Role::Main, true);
            }
        }
        if let Some(trill) =
            tie.ornament.map(|index| &mut self.ornaments[index]).filter(|ornament| ornament.sustained)
        {
            trill.duration = end - trill.onset;
        }
        Some(tie)
    }

    fn add_ornament(&mut self, note: &Note, onset: Quarters, setting: &Setting) -> Option<usize> {
        let (marks, bar) = (note.marks, setting.index);
        if let Some((from, start, bar)) =
            marks.glissando.stops.then(|| self.glissandos.remove(&note.voice)).flatten()
        {
            let keys = (from.min(note.pitch).number()..=from.max(note.pitch).number())
                .filter_map(Pitch::new)
                .collect();
            self.ornaments.push(Ornament {
                keys,
                onset: start,
                duration: onset - start,
                bar,
                sustained: true,
                is_accompaniment: false,
            });
        }
        if marks.glissando.starts {
            self.glissandos.insert(note.voice, (note.pitch, onset, bar));
        }
        if marks.wavy_line.starts {
            self.wavy_lines.insert(note.voice, bar);
        }
        let under_line = self.wavy_lines.get(&note.voice).is_some_and(|start| bar - start <= MAX_LINE_BARS);
        if marks.wavy_line.stops {
            self.wavy_lines.remove(&note.voice);
        }
        // Hidden notes spell out an ornament for playback, which a player may do in another way.
        let figure = under_line
            .then_some(Figure::Trill)
            .or(marks.figure)
            .or((note.print == Print::Hidden).then_some(Figure::Tremolo))?;
        let keys: PitchSet = marks.keys(figure, (note.pitch, note.spelling), setting.nearby);
        let sustained = figure.is_sustained() && (under_line || marks.figure.is_some());
        self.ornaments.push(Ornament {
            keys,
            onset,
            duration: note.duration,
            bar,
            sustained,
            is_accompaniment: false,
        });
        Some(self.ornaments.len() - 1)
    }
}
