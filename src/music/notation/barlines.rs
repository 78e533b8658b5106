//! Bar lines, repeat signs and the brackets of endings.

/// The lines at both ends of a measure, or one line inside it.
#[derive(Clone, Default)]
pub(crate) struct Barlines {
    pub starts_repeat: bool,
    pub starts_ending: Option<Ending>,
    pub ends_repeat: Option<RepeatSign>,
    pub stops_ending: Option<EndingStop>,
    /// Of the closing line, unless that is a repeat sign.
    pub style: Barline,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Barline {
    #[default]
    Plain,
    Double,
    /// A thin line and a thick one.
    Final,
    /// The same the other way round.
    ReverseFinal,
    Heavy,
    Dashed,
    Invisible,
}

/// The sign at the end of a repeated passage.
#[derive(Clone, Copy)]
pub(crate) struct RepeatSign {
    /// How often the passage is played in all.
    pub times: u32,
    /// It holds after a da capo or a dal segno too.
    pub holds_after_jump: bool,
}

/// The start of a volta bracket.
#[derive(Clone)]
pub(crate) struct Ending {
    /// The times through that it is for. Empty if it does not say.
    pub passes: Vec<u16>,
    pub label: String,
    pub is_hidden: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct EndingStop {
    /// The bracket has a hook there.
    pub is_closed: bool,
    pub is_hidden: bool,
}

impl Barlines {
    /// Takes in more signs of the same measure, since some are written in one part only.
    pub fn add(&mut self, other: Self) {
        self.starts_repeat |= other.starts_repeat;
        self.starts_ending = self.starts_ending.take().or(other.starts_ending);
        self.ends_repeat = self.ends_repeat.or(other.ends_repeat);
        self.stops_ending = self.stops_ending.or(other.stops_ending);
        if self.style == Barline::Plain {
            self.style = other.style;
        }
    }
}
