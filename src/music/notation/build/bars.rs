//! The measures' lengths, starts and numbers.

use crate::music::notation::Measure;
use crate::music::{Key, Metre};

/// A bar is short if it lacks more than rounding explains, in quarters.
const ROUNDING: f64 = 0.02;

/// What the instruments say of one measure. Where they differ, the highest on the page holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Stated<'a> {
    pub label: &'a str,
    /// As far as any notes and rests reach.
    pub reach: f64,
    pub metre: Option<Metre>,
    pub key: Option<Key>,
}

impl Stated<'_> {
    pub fn add(&mut self, lower: Self) {
        *self = Self {
            label: if self.label.is_empty() { lower.label.trim() } else { self.label },
            reach: self.reach.max(lower.reach),
            metre: self.metre.or(lower.metre),
            key: self.key.or(lower.key),
        };
    }
}

pub(super) fn lay_out(measures: &mut [Measure], stated: &[Stated]) {
    let (mut last, mut last_time) = (None::<&Measure>, None);
    for (measure, &Stated { label, reach, metre, key }) in measures.iter_mut().zip(stated) {
        measure.metre = metre.or(last.map(|last| last.metre)).unwrap_or_default();
        measure.key = key.or(last.map(|last| last.key)).unwrap_or_default();
        // Some programs state the metre again on every page.
        measure.time =
            measure.time.take().filter(|time| last_time.replace(time.clone()).as_ref() != Some(time));

        let full = measure.metre.bar().0;
        measure.start = last.map_or(0.0, |last| last.start + last.length);
        measure.length = if reach == 0.0 || (reach - full).abs() <= ROUNDING { full } else { reach };
        // A short bar is an upbeat if it comes first, or if it completes a short bar before it.
        let missing = full - measure.length;
        let is_upbeat = missing > ROUNDING
            && last.is_none_or(|last| last.lead == 0.0 && (last.length - missing).abs() <= ROUNDING);
        measure.lead = if is_upbeat { missing } else { 0.0 };

        // "12a" is part of bar 12, and "X1" of the bar before it. With no label, bars are counted.
        let printed =
            label.split(|c: char| !c.is_ascii_digit()).next().and_then(|digits| digits.parse().ok());
        let counted = last
            .map_or(u32::from(!is_upbeat), |last| last.number.saturating_add(u32::from(label.is_empty())));
        measure.number = printed.unwrap_or(counted);
        last = Some(measure);
    }
}
