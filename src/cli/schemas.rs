//! Keeps the JSON Schemas in `docs/schema`, and the one behind the app's scripts, in step with the types. To write them again:
//!
//!     UPDATE_SCHEMAS=1 cargo test schemas

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;

fn check<T: JsonSchema>(name: &str) {
    check_at::<T>(&format!("docs/schema/{name}.json"), SchemaSettings::draft2020_12());
}

fn check_at<T: JsonSchema>(path: &str, settings: SchemaSettings) {
    let schema = settings.for_serialize().into_generator().into_root_schema_for::<T>();
    let path = format!("{}/{path}", env!("CARGO_MANIFEST_DIR"));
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
    // In the draft whose tuples the generator of TypeScript knows.
    check_at::<crate::app::schema::Messages>("src/app/schema.json", SchemaSettings::draft07());
}
