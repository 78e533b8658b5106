//! What a recording can hold.

use serde::{Deserialize, Serialize};

/// What a recording holds, which decides how it is listened to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Instrument {
    /// A piano, acoustic or digital.
    Piano,
    /// One singer, who may be in any key and may drift.
    Voice,
    /// Any other instrument that plays one line, such as a violin or a clarinet.
    Line,
}
