//! The names that stored things are given. Only these are ever used in a path.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

const BYTES: usize = 8;

/// Sixteen hexadecimal digits, in lower case.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Id(String);

impl Id {
    /// The bytes are random, so that two histories can be merged.
    pub fn new(random: [u8; BYTES]) -> Self {
        Self(format!("{:016x}", u64::from_be_bytes(random)))
    }

    pub fn parse(text: &str) -> Option<Self> {
        let is_digit = |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
        (text.len() == 2 * BYTES && text.bytes().all(is_digit)).then(|| Self(text.to_owned()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(super) fn next(&self) -> Self {
        Self::new(u64::from_str_radix(&self.0, 16).unwrap_or_default().wrapping_add(1).to_be_bytes())
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).ok_or_else(|| D::Error::custom("this is not an id"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_but_hexadecimal_digits_makes_an_id() {
        assert!(Id::parse("0123456789abcdef").is_some());
        for text in ["", "1", "../../../../etc/", "0123456789ABCDEF", "0123456789abcdef0"] {
            assert_eq!(Id::parse(text), None);
        }
    }
}
