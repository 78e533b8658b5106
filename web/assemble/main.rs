//! Makes the site: `assemble WASM FOLDER`, from the top of the repository. `web/build` runs it.
//!
//! Only what must keep its address lies at the top. The rest is in a folder named after a hash of it
//! all, so no cache can put files of two versions together.

#[path = "../../src/app/assets.rs"]
#[allow(dead_code)]
mod assets;
mod bindings;
mod site;

use std::path::Path;

use site::Site;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const OWN_FILES: &str = "web/site";
const BINDINGS: &str = "assets/backend/wasm";
const SERVES_ALONE: &str = "/assets/backend/http.js";
const LICENSES: [&str; 5] = [
    "LICENSE",
    "licenses/Leland.txt",
    "licenses/DejaVu.txt",
    "licenses/piano-model.txt",
    "licenses/crates.txt",
];

/// What a static host cannot say in a header.
const HEAD: &str = include_str!("head.html");

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [wasm, folder] = &arguments[..] else {
        return Err("give the WebAssembly file and the folder to write".into());
    };
    let bindings = bindings::generate(Path::new(wasm))?;
    // The type checker reads them beside the scripts.
    std::fs::write(Path::new(OWN_FILES).join(BINDINGS).join("bindings.d.ts"), &bindings.types)?;

    let mut site = Site::default();
    for (address, content) in assets::FILES.iter().filter(|file| file.0 != SERVES_ALONE) {
        site.put(address.trim_start_matches('/'), content.to_vec());
    }
    site.put_folder(Path::new(OWN_FILES))?;
    site.put(&format!("{BINDINGS}/bindings.js"), bindings.script.into_bytes());
    site.put(&format!("{BINDINGS}/notegrade.wasm"), bindings.wasm);
    let licenses = LICENSES.map(std::fs::read_to_string).into_iter().collect::<std::io::Result<Vec<_>>>()?;
    site.put("LICENSE.txt", licenses.join("\n\n").into_bytes());
    site.replace("index.html", "<title>", &format!("{HEAD}<title>"))?;
    site.replace("package.json", "0.0.0", env!("CARGO_PKG_VERSION"))?;
    site.versioned()?.write(Path::new(folder))?;
    println!("The site is in {folder}.");
    Ok(())
}
