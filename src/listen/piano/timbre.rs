//! What kind of instrument the network hears.

/// How many frames of how many keys sounded in each way.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::listen) struct Timbre {
    pub frames: usize,
    pub struck: usize,
    /// Those of the struck ones that seem to be a guitar's.
    pub plucked: usize,
    /// Bowed, blown or sung.
    pub held: usize,
}

impl Timbre {
    pub fn held_share(self) -> f32 {
        self.held as f32 / (self.held + self.struck).max(1) as f32
    }

    /// Whether it is one held line and nothing else, or else nothing but struck chords.
    pub(super) fn is_plain(self) -> bool {
        if self.is_one_line() { self.held_share() > 0.6 } else { self.held == 0 }
    }

    pub fn is_one_line(self) -> bool {
        self.pitches_at_once() < 1.4
    }

    pub fn pitches_at_once(self) -> f32 {
        (self.held + self.struck) as f32 / self.frames.max(1) as f32
    }
}

impl std::iter::Sum for Timbre {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            frames: a.frames + b.frames,
            struck: a.struck + b.struck,
            plucked: a.plucked + b.plucked,
            held: a.held + b.held,
        })
    }
}
