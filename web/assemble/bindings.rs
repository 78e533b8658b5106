//! The script that calls the WebAssembly, made by wasm-bindgen's library and so always of the right version.

use std::path::Path;

use wasm_bindgen_cli_support::Bindgen;

use crate::Result;

pub struct Bindings {
    pub script: String,
    pub types: String,
    pub wasm: Vec<u8>,
}

/// The usual module holds one instance for good. This one's default export makes a new one at each call,
/// which is the only way on after a panic.
pub fn generate(wasm: &Path) -> Result<Bindings> {
    let mut bindgen = Bindgen::new();
    bindgen.input_path(wasm).no_modules(true)?.typescript(true).omit_default_module_path(true);
    let mut made = bindgen.remove_name_section(true).remove_producers_section(true).generate_output()?;
    let types = made.ts().ok_or("wasm-bindgen made no types")?;
    Ok(Bindings {
        types: format!(
            "{types}\nexport default function bind(): typeof wasm_bindgen;\nexport type {{ wasm_bindgen as Bindings }};\n"
        ),
        script: format!("export default function bind() {{\n{}\nreturn wasm_bindgen;\n}}\n", made.js()),
        wasm: made.wasm_mut().emit_wasm(),
    })
}
