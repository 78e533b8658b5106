//! The lines of a file that can be assigned on their own.

use std::collections::HashMap;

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
    /// Its General MIDI sound, counted from 0.
    pub program: Option<u8>,
    pub hand: Option<Hand>,
    /// Both hands may have notes in it, and nothing says which.
    pub has_both_hands: bool,
    /// Its hand or hands can only be told from the notes.
    pub is_hand_guessed: bool,
    /// The same for the parts that one person plays, such as the hands of a piano.
    pub player: usize,
    /// Drums or a metronome: graded only if asked for, or if there is nothing else.
    pub percussion: bool,
    /// It has a bank that is drums or effects on some keyboards, and melodic on others.
    pub may_be_drums: bool,
    /// What the file holds, before doubles are merged or repeats unfolded.
    pub notes: usize,
}

impl Hand {
    #[cfg(feature = "app")]
    pub const BOTH: [Self; 2] = [Self::Right, Self::Left];

    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
        }
    }

    /// How a report names it. Stored reports are read by this, so it stays as it is.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Left => "left hand",
            Self::Right => "right hand",
        }
    }

    /// The name of this hand's share of a part or an instrument.
    pub fn of_part(self, name: &str) -> String {
        format!("{name}, {}", self.in_words())
    }

    pub fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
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

/// Gives the parts the hands that they are named for, and names that tell them apart.
pub(super) fn settle_names(parts: &mut [Part]) {
    for part in parts.iter_mut() {
        part.hand = part.hand.or_else(|| Hand::named_in(&part.name));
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
