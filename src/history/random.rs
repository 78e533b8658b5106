//! The system's randomness, for ids and secrets.

use std::io;

pub(super) fn random_bytes<const N: usize>() -> io::Result<[u8; N]> {
    let mut random = [0; N];
    getrandom::fill(&mut random).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(random)
}

/// 128 bits, as text.
pub(crate) fn random_hex() -> io::Result<String> {
    Ok(format!("{:032x}", u128::from_be_bytes(random_bytes()?)))
}
