//! `notegrade::app` for JavaScript. Files come as blobs, and all other data goes both ways as JSON.
//!
//! What fails throws a `Failure` in JSON, as a string. Anything else that is thrown is a panic, after
//! which the instance must not be used again.
#![cfg(target_arch = "wasm32")]

mod backup;
mod blob;
mod class;
mod json;
mod package;
mod piece;
mod records;
mod take;
