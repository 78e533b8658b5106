//! Names with values, written as the flags of `grade` are: in a request's address, or in a script's call.

use serde::Deserialize;

use super::task::Task;
use crate::base::{Error, ErrorKind};
use crate::rules::{parse_bars, parse_tempo, parse_transpose};

/// A name may come more than once, and one with an empty value is not there.
#[derive(Default, Deserialize)]
pub struct Parameters(pub Vec<(String, String)>);

fn unreadable(name: &str, next_step: &str) -> Error {
    Error::new(ErrorKind::Invalid, format!("cannot read `{name}`"), next_step)
}

impl Parameters {
    fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |pair| pair.0 == name && !pair.1.is_empty()).map(|pair| pair.1.as_str())
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.all(name).next()
    }

    /// `parse` fails with what to give instead.
    fn parsed<T>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, &'static str>,
    ) -> Result<Option<T>, Error> {
        self.get(name).map(parse).transpose().map_err(|next_step| unreadable(name, next_step))
    }

    /// # Errors
    /// If a value cannot be read.
    pub fn task(&self) -> Result<Task, Error> {
        let bars = self.all("bars").flat_map(|list| list.split(',')).map(|text| {
            let bars = parse_bars(text).map_err(|next_step| unreadable("bars", next_step))?;
            Ok([*bars.start(), *bars.end()])
        });
        let instrument = |name: &str| match name {
            "auto" => Ok(None),
            _ => serde_json::from_value(name.into()).map_err(|_| "give auto, piano, voice or line"),
        };
        Ok(Task {
            bars: bars.collect::<Result<_, Error>>()?,
            parts: self.all("part").map(str::to_owned).collect(),
            instrument: self.parsed("instrument", instrument)?.flatten(),
            movement: self.parsed("movement", |text| text.parse().map_err(|_| "give its number, from 1"))?,
            tempo: self.parsed("tempo", parse_tempo)?,
            transpose: self.parsed("transpose", parse_transpose)?.unwrap_or_default(),
            count_rests: self
                .parsed("count_rests", |text| text.parse().map_err(|_| "give true or false"))?
                .unwrap_or_default(),
        })
    }
}
