//! The `<note>` elements of one voice.

use std::collections::HashSet;

use super::text::{Text, type_name};
use crate::music::Reference;
use crate::notate::chord::{Chord, Note};
use crate::notate::drums;
use crate::notate::tree::Value;
use crate::notate::values::{Beam, Content, Sign};

pub(super) struct VoiceWriter<'a> {
    pub reference: &'a Reference,
    /// The sources of the notes that have one.
    pub accidentals: &'a HashSet<usize>,
    /// Counted from 1 through the part.
    pub number: usize,
    /// Counted from 1.
    pub staff: usize,
    pub is_drums: bool,
}

impl VoiceWriter<'_> {
    pub fn write(&self, text: &mut Text, sign: &Sign) {
        let Self { number, staff, .. } = self;
        match sign.content {
            Content::Chord(chord) => self.chord(text, sign, chord),
            Content::Space => {
                text.push("<forward>");
                text.duration(sign.length());
                writeln!(text, "<voice>{number}</voice><staff>{staff}</staff></forward>");
            }
            Content::BarRest => {
                text.push("<note><rest measure=\"yes\"/>");
                text.duration(sign.length());
                writeln!(text, "<voice>{number}</voice><staff>{staff}</staff></note>");
            }
            Content::Rest => {
                text.push("<note><rest/>");
                text.duration(sign.length());
                self.value(text, sign, None);
                write!(text, "<staff>{staff}</staff>");
                notations(text, &[tuplet_edge(sign)]);
                text.push("</note>\n");
            }
        }
    }

    fn chord(&self, text: &mut Text, sign: &Sign, chord: &Chord) {
        let (is_held_over, is_held_on) = (sign.is_held_over(), sign.time.end < chord.end);
        let only = |is_so: bool, element: &'static str| if is_so { element } else { "" };
        if !is_held_over {
            self.graces(text, &chord.graces);
        }
        for (index, note) in chord.notes.iter().enumerate() {
            self.start(text, Some(note).filter(|_| !is_held_over));
            text.push(only(index > 0, "<chord/>"));
            self.pitch(text, note);
            text.duration(sign.length());
            text.push(only(is_held_over, "<tie type=\"stop\"/>"));
            text.push(only(is_held_on, "<tie type=\"start\"/>"));
            self.value(text, sign, Some(note).filter(|_| !is_held_over));
            self.head_and_staff(text, note);
            if index == 0 {
                sign.beams.iter().zip(1..).for_each(|(&kind, level)| beam(text, level, kind));
            }
            let is_staccato = index == 0 && chord.is_staccato && !is_held_on && !is_held_over;
            let marks = [
                only(is_held_over, "<tied type=\"stop\"/>"),
                only(is_held_on, "<tied type=\"start\"/>"),
                only(index == 0, tuplet_edge(sign)),
                only(is_staccato, "<articulations><staccato/></articulations>"),
                only(chord.is_rolled && !is_held_over, "<arpeggiate/>"),
            ];
            notations(text, &marks);
            text.push("</note>\n");
        }
    }

    /// One is a slashed eighth, and more are beamed sixteenths.
    fn graces(&self, text: &mut Text, graces: &[Vec<Note>]) {
        let (grace, name) =
            if graces.len() == 1 { ("<grace slash=\"yes\"/>", "eighth") } else { ("<grace/>", "16th") };
        for (place, notes) in graces.iter().enumerate() {
            for (index, note) in notes.iter().enumerate() {
                self.start(text, Some(note));
                write!(text, "{grace}{}", if index > 0 { "<chord/>" } else { "" });
                self.pitch(text, note);
                write!(text, "<voice>{}</voice><type>{name}</type>", self.number);
                self.accidental(text, note);
                self.head_and_staff(text, note);
                if index == 0 && graces.len() > 1 {
                    let kind = match place {
                        0 => Beam::Begin,
                        _ if place + 1 == graces.len() => Beam::End,
                        _ => Beam::Continue,
                    };
                    (1..=2).for_each(|level| beam(text, level, kind));
                }
                text.push("</note>\n");
            }
        }
    }

    /// A note has its id where it is struck.
    fn start(&self, text: &mut Text, struck: Option<&Note>) {
        match struck.map(|note| self.reference.notes[note.source].id) {
            Some(id) => write!(text, "<note id=\"{}\">", self.reference.ids.text(id)),
            None => text.push("<note>"),
        }
    }

    fn pitch(&self, text: &mut Text, note: &Note) {
        text.sources.push(note.source);
        if self.is_drums {
            let (letter, octave, _) = drums::place(note.key);
            return write!(
                text,
                "<unpitched><display-step>{letter}</display-step><display-octave>{octave}</display-octave></unpitched>"
            );
        }
        let written = &self.reference.notes[note.source];
        write!(text, "<pitch><step>{}</step>", written.spelling.letter());
        if written.spelling.alter() != 0 {
            write!(text, "<alter>{}</alter>", written.spelling.alter());
        }
        // MusicXML has no octave for MIDI's lowest, which nobody can hear.
        write!(text, "<octave>{}</octave></pitch>", written.pitch.octave(written.spelling).max(0));
    }

    fn value(&self, text: &mut Text, sign: &Sign, struck: Option<&Note>) {
        write!(text, "<voice>{}</voice><type>{}</type>", self.number, type_name(sign.value));
        (0..sign.value.dots).for_each(|_| text.push("<dot/>"));
        struck.into_iter().for_each(|note| self.accidental(text, note));
        if let Some(tuplet) = sign.tuplet {
            let (count, normal, unit) =
                (tuplet.count, tuplet.normal, Value { plain: tuplet.unit(), dots: 0 });
            write!(
                text,
                "<time-modification><actual-notes>{count}</actual-notes><normal-notes>{normal}</normal-notes>"
            );
            if unit.plain != sign.value.plain {
                write!(text, "<normal-type>{}</normal-type>", type_name(unit));
            }
            text.push("</time-modification>");
        }
    }

    fn accidental(&self, text: &mut Text, note: &Note) {
        if self.accidentals.contains(&note.source) {
            let alter = self.reference.notes[note.source].spelling.alter().clamp(-2, 2);
            let name = ["flat-flat", "flat", "natural", "sharp", "double-sharp"][(alter + 2) as usize];
            write!(text, "<accidental>{name}</accidental>");
        }
    }

    fn head_and_staff(&self, text: &mut Text, note: &Note) {
        if self.is_drums && drums::place(note.key).2 {
            text.push("<notehead>x</notehead>");
        }
        write!(text, "<staff>{}</staff>", self.staff);
    }
}

fn tuplet_edge(sign: &Sign) -> &'static str {
    match sign.tuplet {
        Some(tuplet) if tuplet.start == sign.time.start => "<tuplet type=\"start\"/>",
        Some(tuplet) if tuplet.end() == sign.time.end => "<tuplet type=\"stop\"/>",
        _ => "",
    }
}

fn notations(text: &mut Text, marks: &[&str]) {
    if marks.iter().any(|mark| !mark.is_empty()) {
        write!(text, "<notations>{}</notations>", marks.concat());
    }
}

fn beam(text: &mut Text, level: usize, kind: Beam) {
    let name = match kind {
        Beam::Begin => "begin",
        Beam::Continue => "continue",
        Beam::End => "end",
        Beam::ForwardHook => "forward hook",
        Beam::BackwardHook => "backward hook",
    };
    write!(text, "<beam number=\"{level}\">{name}</beam>");
}
