//! The lines of a file that can be assigned on their own.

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
    pub hand: Option<Hand>,
    /// Drums or a metronome: graded only if asked for, or if there is nothing else.
    pub percussion: bool,
    /// What the file holds, before doubles are merged or repeats unfolded.
    pub notes: usize,
}
