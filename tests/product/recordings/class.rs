//! Recordings in a class.
