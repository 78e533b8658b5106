//! Data and failures on their way to and from JavaScript.

use notegrade::Error;
use notegrade::app::{Failure, fault_in};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

/// A `Failure` in JSON.
pub struct Thrown(String);

impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        Self(write(&Failure::from(&error)))
    }
}

impl From<Thrown> for JsValue {
    fn from(thrown: Thrown) -> Self {
        thrown.0.into()
    }
}

pub fn write(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect_throw("the app's own types are always JSON")
}

pub fn read<T: DeserializeOwned>(json: &str) -> Result<T, Thrown> {
    serde_json::from_str(json).map_err(|cause| notegrade::app::unreadable_request(&cause).into())
}

/// The `Failure` of a file that made another instance panic.
#[wasm_bindgen(js_name = faultIn)]
pub fn fault(file_name: &str) -> String {
    Thrown::from(fault_in(file_name)).0
}
