//! How far an instrument's pitches may stray. Distances are in steps of the salience, five to a semitone.

#[derive(Debug, Clone, Copy)]
pub(super) struct Latitude {
    /// The standard deviation of a note's pitch while it sounds, and as it starts.
    pub sounding: f32,
    pub rising: f32,
    /// The share of its fit that a near miss keeps, which falls away over some two semitones.
    pub near_miss: f32,
    /// The standard deviation of a note's middle about the key, and of the key from note to note.
    pub scatter: f32,
    pub drift: f32,
    /// The chance at each note that the key slips by a semitone.
    pub slip: f32,
    /// The odds of a key near the written one, against that one.
    pub other_key: f32,
    /// The doubt above which the player is lost.
    pub lost: f32,
}

impl Latitude {
    /// A piano's pitches are fixed, and its chords need them to be told apart.
    pub const KEYS: Self = Self {
        sounding: 2.0,
        rising: 2.0,
        near_miss: 0.0,
        scatter: 1.5,
        drift: 0.2,
        slip: 0.0,
        other_key: 0.05,
        lost: 0.5,
    };

    /// Wide enough for an amateur who sings at sight.
    pub const LINE: Self = Self {
        sounding: 3.0,
        rising: 4.0,
        near_miss: 0.6,
        scatter: 2.5,
        drift: 0.8,
        slip: 0.01,
        other_key: 0.12,
        lost: 0.6,
    };
}
