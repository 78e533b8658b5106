//! The file that a piece was read from, kept so that it can be engraved and handed back.

use std::fmt;
use std::io::Read;
use std::sync::{Arc, OnceLock};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::read::GzDecoder;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::text::gzipped_base64;

/// Far above the largest file that is read as a piece.
const MAX_BYTES: u64 = 128 << 20;

/// A piece's own file, from which its score is engraved.
///
/// In JSON it is a string: the file in base64, gzipped first unless it is MIDI or a zip.
#[derive(Clone)]
pub struct Original(Arc<Contents>);

struct Contents {
    bytes: Vec<u8>,
    /// Made when first asked for, and once for a whole class.
    packed: OnceLock<String>,
}

impl Original {
    pub(crate) fn new(bytes: Vec<u8>) -> Self {
        Self(Arc::new(Contents { bytes, packed: OnceLock::new() }))
    }

    /// The file, byte for byte.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    fn packed(&self) -> &str {
        self.0.packed.get_or_init(|| {
            let bytes = self.bytes();
            let is_dense = bytes.starts_with(b"MThd") || bytes.starts_with(b"PK");
            if is_dense { STANDARD.encode(bytes) } else { gzipped_base64(bytes) }
        })
    }
}

impl PartialEq for Original {
    fn eq(&self, other: &Self) -> bool {
        self.bytes() == other.bytes()
    }
}

impl fmt::Debug for Original {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Original({} bytes)", self.bytes().len())
    }
}

impl Serialize for Original {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.packed())
    }
}

impl<'de> Deserialize<'de> for Original {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let damaged =
            |cause: &dyn fmt::Display| D::Error::custom(format!("its notation is damaged ({cause})"));
        let packed = STANDARD.decode(String::deserialize(deserializer)?).map_err(|error| damaged(&error))?;
        if !packed.starts_with(b"\x1f\x8b") {
            return Ok(Self::new(packed));
        }
        let mut bytes = Vec::new();
        GzDecoder::new(&packed[..])
            .take(MAX_BYTES)
            .read_to_end(&mut bytes)
            .map_err(|error| damaged(&error))?;
        Ok(Self::new(bytes))
    }
}
