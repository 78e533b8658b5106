//! Keeps the JSON Schemas in `docs/schema` in step with the types. To write them again:
//!
//!     UPDATE_SCHEMAS=1 cargo test schemas

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;

fn check<T: JsonSchema>(name: &str) {
    let schema = SchemaSettings::draft2020_12().for_serialize().into_generator().into_root_schema_for::<T>();
    let path = format!("{}/docs/schema/{name}.json", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("UPDATE_SCHEMAS").is_some() {
        std::fs::write(&path, serde_json::to_string_pretty(&schema).unwrap() + "\n").unwrap();
    }
    let saved: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    assert!(saved == schema.to_value(), "{path} is out of date; run UPDATE_SCHEMAS=1 cargo test schemas");
}

#[test]
fn the_saved_schemas_are_those_of_the_types() {
    check::<crate::grade::Report>("grade");
    check::<crate::batch::Gradebook>("batch");
    check::<crate::read::Inspection>("inspect");
    check::<super::distance::Summary>("distance");
}
