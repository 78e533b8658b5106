//! The measures of one player.

use std::collections::HashSet;

use super::notes::VoiceWriter;
use super::text::{Text, type_name};
use crate::music::Reference;
use crate::notate::measures::Measure;
use crate::notate::staves::Player;
use crate::notate::tempo::Mark;
use crate::notate::tree::QUARTER;
use crate::notate::values::{Clef, Register, StaffBar};

pub(super) struct Part<'a> {
    pub reference: &'a Reference,
    /// The sources of the notes that have one.
    pub accidentals: &'a HashSet<usize>,
    pub player: &'a Player,
    /// For each of the player's staves, its bars.
    pub staves: &'a [Vec<StaffBar<'a>>],
    pub measures: &'a [Measure],
    /// Empty for all but the top part.
    pub marks: &'a [Option<Mark>],
}

impl Part<'_> {
    pub fn write(&self, text: &mut Text) {
        let mut registers: Vec<Option<Register>> = vec![None; self.staves.len()];
        for (index, measure) in self.measures.iter().enumerate() {
            let implicit = if index == 0 && measure.is_short() { " implicit=\"yes\"" } else { "" };
            writeln!(text, "<measure number=\"{}\"{implicit}>", measure.number);
            self.attributes(text, index, &mut registers);
            if let Some(Some(mark)) = self.marks.get(index) {
                metronome(text, mark);
            }
            let mut is_first = true;
            for (staff, register) in registers.iter_mut().enumerate() {
                self.staff(text, (staff, index), register, &mut is_first);
            }
            let next = self.measures.get(index + 1);
            match next.map(|next| next.key != measure.key) {
                None => {
                    text.push("<barline location=\"right\"><bar-style>light-heavy</bar-style></barline>\n")
                }
                Some(true) => {
                    text.push("<barline location=\"right\"><bar-style>light-light</bar-style></barline>\n")
                }
                Some(false) => {}
            }
            text.push("</measure>\n");
        }
    }

    /// The register with which a staff opens a bar, if there is such a bar.
    fn opening(&self, staff: usize, index: usize) -> Option<Register> {
        self.staves[staff].get(index)?.iter().flatten().next()?.register
    }

    fn attributes(&self, text: &mut Text, index: usize, registers: &mut [Option<Register>]) {
        let (measure, before) =
            (&self.measures[index], index.checked_sub(1).map(|index| &self.measures[index]));
        let empty = text.xml.len();
        text.push("<attributes>");
        let opened = text.xml.len();
        if before.is_none() {
            let divisions = QUARTER / text.division;
            write!(text, "<divisions>{divisions}</divisions>");
        }
        if before.is_none_or(|before| before.key != measure.key) && !self.player.staves[0].is_drums() {
            write!(text, "<key><fifths>{}</fifths></key>", measure.key.fifths);
        }
        if before.is_none_or(|before| before.metre != measure.metre) {
            let (beats, beat_type) = (measure.metre.beats, measure.metre.beat_type);
            write!(text, "<time><beats>{beats}</beats><beat-type>{beat_type}</beat-type></time>");
        }
        if before.is_none() && self.staves.len() > 1 {
            write!(text, "<staves>{}</staves>", self.staves.len());
        }
        for (staff, register) in registers.iter_mut().enumerate() {
            let Some(opening) = self.opening(staff, index) else { continue };
            if register.is_none_or(|register| register.clef != opening.clef) {
                clef(text, staff + 1, opening.clef);
                *register = Some(Register { octaves: 0, ..opening });
            }
        }
        if text.xml.len() == opened { text.xml.truncate(empty) } else { text.push("</attributes>\n") }
    }

    fn staff(
        &self,
        text: &mut Text,
        (staff, index): (usize, usize),
        register: &mut Option<Register>,
        is_first: &mut bool,
    ) {
        let (measure, is_drums) = (&self.measures[index], self.player.staves[staff].is_drums());
        for (rank, signs) in
            self.staves[staff][index].iter().enumerate().filter(|(_, signs)| !signs.is_empty())
        {
            if !std::mem::take(is_first) {
                text.push("<backup>");
                text.duration(measure.end - measure.start);
                text.push("</backup>\n");
            }
            // Notation programs number the voices of the second staff from 5.
            let voice = VoiceWriter {
                reference: self.reference,
                accidentals: self.accidentals,
                number: 4 * staff + rank + 1,
                staff: staff + 1,
                is_drums,
            };
            for sign in signs {
                if let (Some(old), Some(new)) = (register.as_mut(), sign.register) {
                    change(text, staff + 1, old, new);
                }
                voice.write(text, sign);
            }
            // An octave line ends with its last note, and not at the start of the next bar.
            if let Some(old) = register.as_mut().filter(|old| Some(**old) != self.opening(staff, index + 1)) {
                change(text, staff + 1, old, Register { octaves: 0, ..*old });
            }
        }
    }
}

fn change(text: &mut Text, staff: usize, old: &mut Register, new: Register) {
    let octave_line = |text: &mut Text, octaves: i8, kind: &str| {
        let side = if octaves > 0 { "above" } else { "below" };
        write!(text, "<direction placement=\"{side}\"><direction-type>");
        write!(text, "<octave-shift type=\"{kind}\" size=\"8\" number=\"{staff}\"/>");
        writeln!(text, "</direction-type><staff>{staff}</staff></direction>");
    };
    if old.octaves != 0 && *old != new {
        octave_line(text, old.octaves, "stop");
    }
    if old.clef != new.clef {
        text.push("<attributes>");
        clef(text, staff, new.clef);
        text.push("</attributes>\n");
    }
    if new.octaves != 0 && *old != new {
        octave_line(text, new.octaves, if new.octaves > 0 { "down" } else { "up" });
    }
    *old = new;
}

fn clef(text: &mut Text, staff: usize, clef: Clef) {
    let sign = match clef {
        Clef::Treble | Clef::LowTreble => "<sign>G</sign><line>2</line>",
        Clef::Bass | Clef::LowBass => "<sign>F</sign><line>4</line>",
        Clef::Alto => "<sign>C</sign><line>3</line>",
        Clef::Percussion => "<sign>percussion</sign>",
    };
    let is_low = matches!(clef, Clef::LowTreble | Clef::LowBass);
    let octave = if is_low { "<clef-octave-change>-1</clef-octave-change>" } else { "" };
    write!(text, "<clef number=\"{staff}\">{sign}{octave}</clef>");
}

fn metronome(text: &mut Text, mark: &Mark) {
    let dot = if mark.beat.dots > 0 { "<beat-unit-dot/>" } else { "" };
    write!(text, "<direction placement=\"above\"><direction-type><metronome>");
    write!(
        text,
        "<beat-unit>{}</beat-unit>{dot}<per-minute>{}</per-minute>",
        type_name(mark.beat),
        mark.beats_a_minute()
    );
    let tempo = crate::base::stats::rounded(mark.quarters_a_minute, 2);
    writeln!(text, "</metronome></direction-type><staff>1</staff><sound tempo=\"{tempo}\"/></direction>");
}
