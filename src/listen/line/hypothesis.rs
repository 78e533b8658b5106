//! One hypothesis of the guided search: a way to explain the sound so far.

/// What a stretch of sound is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SegmentKind {
    /// The target with this index, played rightly or not.
    Written(usize),
    Extra,
    /// Talk, tuning up, or other music.
    Aside,
}

/// A key in which the take may begin, and what it costs to believe that.
#[derive(Debug, Clone, Copy)]
pub(super) struct Opening {
    pub key: f32,
    pub cost: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Hypothesis {
    /// What the current segment is, and the slice at which it began.
    pub kind: SegmentKind,
    pub first: usize,
    /// The target that comes next.
    pub next: usize,
    /// Of everything but the current segment's sound.
    pub cost: f32,
    /// The frames of sound that the current segment needs.
    pub needed: f32,
    /// The support so far for the notes of a double stop, whichever of them is heard.
    pub chord_support: f32,
    /// Semitones from the written pitch to the player's.
    pub key: f32,
    /// Played seconds for a written one, as a logarithm, and the gaps that it is the mean of.
    pub pace: f32,
    pub gaps: f32,
    /// When the last written note was played, and when it was written.
    pub last: Option<(f32, f32)>,
    pub has_begun: bool,
    /// Something that was assigned has been played.
    pub is_on_task: bool,
    /// Index into the traceback of the last segment that has been entered there.
    pub traceback: Option<u32>,
}

impl Hypothesis {
    /// Before any sound. `pace` is the likely played seconds for a written one.
    pub fn waiting(Opening { key, cost }: Opening, pace: f32) -> Self {
        Self {
            kind: SegmentKind::Aside,
            first: 0,
            next: 0,
            cost,
            needed: 0.0,
            chord_support: 0.0,
            key,
            pace: pace.ln(),
            gaps: 1.0,
            last: None,
            has_begun: false,
            is_on_task: false,
            traceback: None,
        }
    }

    pub fn dearer(self, cost: f32) -> Self {
        Self { cost: self.cost + cost, ..self }
    }
}
