//! Stamps the grader, and turns the fonts into tables, so that only a PNG needs a font file.

#[cfg(feature = "render")]
#[path = "build/glyphs.rs"]
mod glyphs;
#[path = "build/stamp.rs"]
mod stamp;
#[cfg(feature = "render")]
#[path = "build/widths.rs"]
mod widths;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let root = std::path::Path::new(".");
    let sources = stamp::grading_sources(root)?;
    // A new file is used only once one of these names it.
    sources.iter().for_each(|file| println!("cargo::rerun-if-changed={}", file.display()));
    println!("cargo::rustc-env=GRADING_SOURCES_HASH={:016x}", stamp::hash(root, &sources)?);
    #[cfg(feature = "render")]
    for (name, table) in [("glyphs.rs", glyphs::table()?), ("widths.rs", widths::table()?)] {
        std::fs::write(std::path::Path::new(&std::env::var("OUT_DIR")?).join(name), table)?;
    }
    Ok(())
}
