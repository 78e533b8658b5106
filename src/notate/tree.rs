//! Written time as whole ticks, and the halves and thirds into which a bar falls.

/// Written time, in parts of a quarter that every value and tuplet here is a whole number of.
pub(super) type Ticks = i64;

pub(super) const QUARTER: Ticks = 32 * 9 * 5 * 7;
pub(super) const EIGHTH: Ticks = QUARTER / 2;
pub(super) const SIXTEENTH: Ticks = QUARTER / 4;
pub(super) const THIRTY_SECOND: Ticks = QUARTER / 8;
/// The shortest value that is written, a 128th.
pub(super) const SHORTEST: Ticks = QUARTER / 32;
/// The longest, a breve.
const LONGEST: Ticks = QUARTER * 8;

pub(super) fn ticks(quarters: f64) -> Ticks {
    (quarters * QUARTER as f64).round() as Ticks
}

/// How far `time` is from the nearest multiple of `step`.
pub(super) fn off_grid(time: Ticks, step: Ticks) -> Ticks {
    let past = time.rem_euclid(step);
    past.min(step - past)
}

/// A note value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Value {
    /// Its length without the dots.
    pub plain: Ticks,
    pub dots: u8,
}

impl Value {
    /// The value that is so long, if there is one.
    pub fn of(length: Ticks) -> Option<Self> {
        if length <= 0 || length % SHORTEST != 0 {
            return None;
        }
        let count = length / SHORTEST;
        let plain = SHORTEST << count.ilog2();
        let dots = [1, 3, 7].iter().position(|&odd| count >> count.trailing_zeros() == odd)?;
        (plain <= LONGEST).then_some(Self { plain, dots: dots as u8 })
    }

    /// Its flags or beams.
    pub fn flags(self) -> usize {
        (QUARTER / self.plain).checked_ilog2().unwrap_or(0) as usize
    }
}

/// `count` notes in the time of `normal`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Tuplet {
    pub start: Ticks,
    pub length: Ticks,
    pub count: Ticks,
    pub normal: Ticks,
}

impl Tuplet {
    /// `span` in so many equal notes, if that takes a tuplet and can be written as one.
    pub fn over(span: Span, count: Ticks) -> Option<Self> {
        let mut normal = match Value::of(span.length)?.dots {
            0 => 2,
            1 if count % 3 != 0 => 3,
            _ => return None,
        };
        while normal * 2 < count {
            normal *= 2;
        }
        let tuplet = Self { start: span.start, length: span.length, count, normal };
        (span.length % (normal * SHORTEST) == 0).then_some(tuplet)
    }

    pub fn end(&self) -> Ticks {
        self.start + self.length
    }

    /// The written length of each of its notes.
    pub fn unit(&self) -> Ticks {
        self.length / self.normal
    }

    pub fn span(&self) -> Span {
        Span { start: self.start, length: self.length, written: self.unit() * self.count, unit: self.unit() }
    }
}

/// A bar, a beat, a tuplet or some part of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Span {
    pub start: Ticks,
    pub length: Ticks,
    /// The length that it is written with, which is longer in a tuplet.
    pub written: Ticks,
    /// The written value that the time signature or the tuplet counts.
    pub unit: Ticks,
}

impl Span {
    pub fn end(&self) -> Ticks {
        self.start + self.length
    }

    /// The length that a stretch within it is written with.
    pub fn written_length(&self, length: Ticks) -> Ticks {
        length * self.written / self.length
    }

    /// Its two or three parts, or none if it is the shortest value.
    pub fn parts(self) -> impl Iterator<Item = Self> + Clone {
        let (count, unit) = (self.written / self.unit, self.unit);
        let lengths = match count {
            _ if self.written <= SHORTEST => [0; 3],
            3 | 9 => [self.written / 3; 3],
            _ if count < 2 || count % 2 == 0 => [self.written / 2, self.written / 2, 0],
            _ => {
                let group = if count % 3 == 0 { 3 } else { 1 };
                let first = (count / group + 1) / 2 * group;
                [first * unit, (count - first) * unit, 0]
            }
        };
        lengths.into_iter().filter(|&written| written > 0).scan(self.start, move |start, written| {
            let part = Self { start: *start, length: written * self.length / self.written, written, unit };
            *start = part.end();
            Some(part)
        })
    }

    /// Each of the notes that a tuplet counts.
    pub fn units(self) -> impl Iterator<Item = Self> + Clone {
        let length = self.unit * self.length / self.written;
        (0..self.written / self.unit).map(move |index| Self {
            start: self.start + index * length,
            length,
            written: self.unit,
            ..self
        })
    }
}
