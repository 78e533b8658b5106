//! The lines of a file that can be assigned on their own.

use std::collections::HashMap;

use super::ScoreNote;

/// The hand that plays a part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hand {
    Left,
    Right,
}

/// One channel of one MIDI track, or one staff of one MusicXML part.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Part {
    /// Printable, never empty, and different from every other part's.
    pub name: String,
    /// The name shared by the parts of one track or instrument, such as "Piano".
    pub group: Option<String>,
    /// The MIDI track, counted from 1.
    pub track: Option<u32>,
    /// The MIDI channel, counted from 1.
    pub channel: Option<u8>,
    /// The staff of a MusicXML part, counted from 1 at the top.
    pub staff: Option<u32>,
    pub hand: Option<Hand>,
    /// Drums or a metronome: graded only if asked for, or if there is nothing else.
    pub percussion: bool,
    /// What the file holds, before doubles are merged or repeats unfolded.
    pub notes: usize,
}

impl Hand {
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
        }
    }

    /// The hand that a track's name speaks of, in the languages that scores are commonly in.
    fn named_in(name: &str) -> Option<Self> {
        let name = name.to_lowercase().replace('.', "");
        name.split(|c: char| !c.is_alphabetic()).find_map(|word| match word {
            "left" | "lh" | "lower" | "links" | "linke" | "gauche" | "izquierda" | "sinistra" | "左手" => {
                Some(Self::Left)
            }
            "right" | "rh" | "upper" | "rechts" | "rechte" | "droite" | "derecha" | "destra" | "右手" => {
                Some(Self::Right)
            }
            _ => None,
        })
    }
}

/// Gives the parts their hands, and names that tell them apart.
pub(crate) fn settle_parts(parts: &mut [Part], notes: &[ScoreNote]) {
    for part in parts.iter_mut() {
        part.hand = part.hand.or_else(|| Hand::named_in(&part.name));
    }
    // Of two parts that say nothing of hands, the lower is the left.
    let pitched: Vec<usize> = (0..parts.len()).filter(|&index| !parts[index].percussion).collect();
    if let [first, second] = pitched[..]
        && parts.iter().all(|part| part.hand.is_none())
    {
        let height = |part: usize| {
            let pitches =
                notes.iter().filter(|note| note.part == part).map(|note| f64::from(note.pitch.number()));
            pitches.sum::<f64>() / parts[part].notes.max(1) as f64
        };
        let (left, right) = if height(first) < height(second) { (first, second) } else { (second, first) };
        (parts[left].hand, parts[right].hand) = (Some(Hand::Left), Some(Hand::Right));
    }
    let mut seen: HashMap<String, usize> = HashMap::new();
    for part in parts {
        let times = seen.entry(part.name.clone()).or_default();
        *times += 1;
        if *times > 1 {
            part.group.get_or_insert_with(|| part.name.clone());
            part.name = format!("{} ({times})", part.name);
        }
    }
}
