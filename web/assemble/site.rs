//! The site's files in memory, and how they get their version.

use std::collections::BTreeMap;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};

use crate::Result;

const SERVICE_WORKER: &str = "service-worker.js";
/// These name files of the versioned folder.
const ENTRY_POINTS: [(&str, &str); 2] = [("index.html", "\""), ("notegrade.js", "\"./")];
/// Most students never need the sample recordings, so each is fetched only when it is first used.
const OPTIONAL_ENDING: &str = ".m4a";
/// The app never asks for these.
const PACKAGE_ONLY: [&str; 5] =
    ["notegrade.js", "notegrade.d.ts", "report.d.ts", "package.json", "README.md"];

/// Each file's content, by its path.
#[derive(Default)]
pub struct Site(BTreeMap<String, Vec<u8>>);

impl Site {
    pub fn put(&mut self, path: &str, content: Vec<u8>) {
        self.0.insert(path.to_owned(), content);
    }

    /// Its files take the place of any of the same path. Only the package's types are any use there.
    pub fn put_folder(&mut self, folder: &Path) -> Result<()> {
        for entry in walkdir::WalkDir::new(folder) {
            let entry = entry?;
            let path = entry.path().strip_prefix(folder)?.to_string_lossy().replace('\\', "/");
            let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
            if entry.file_type().is_file() && !is_hidden && !(entry.depth() > 1 && path.ends_with(".d.ts")) {
                self.put(&path, std::fs::read(entry.path())?);
            }
        }
        Ok(())
    }

    pub fn replace(&mut self, path: &str, old: &str, new: &str) -> Result<()> {
        let content = self.0.get_mut(path).ok_or_else(|| format!("the site has no {path}"))?;
        let text = str::from_utf8(content)?;
        if !text.contains(old) {
            return Err(format!("{path} no longer has `{old}`").into());
        }
        *content = text.replace(old, new).into_bytes();
        Ok(())
    }

    fn version(&self) -> String {
        let mut hash = Sha256::new();
        for (path, content) in &self.0 {
            hash.update(path);
            hash.update(Sha256::digest(content));
        }
        format!("app-{}", &format!("{:x}", hash.finalize())[..12])
    }

    /// Moves every folder into the version's, and tells the service worker what to keep.
    pub fn versioned(self) -> Result<Self> {
        let version = self.version();
        let moved = |(path, content): (String, _)| match path.contains('/') {
            true if path.ends_with(OPTIONAL_ENDING) => (format!("optional/{version}/{path}"), content),
            true => (format!("{version}/{path}"), content),
            false => (path, content),
        };
        let mut site = Self(self.0.into_iter().map(moved).collect());
        for (path, start) in ENTRY_POINTS {
            site.replace(path, &format!("{start}assets/"), &format!("{start}{version}/assets/"))?;
        }
        let kept = site
            .0
            .iter()
            .filter(|(path, _)| *path != SERVICE_WORKER && !PACKAGE_ONLY.contains(&path.as_str()));
        let lines: String = kept
            .map(|(path, content)| {
                format!("  {path:?}: \"sha256-{}\",\n", STANDARD.encode(Sha256::digest(content)))
            })
            .collect();
        site.replace(SERVICE_WORKER, "const FILES = {};", &format!("const FILES = {{\n{lines}}};"))?;
        site.replace(SERVICE_WORKER, "const VERSION = \"\";", &format!("const VERSION = {version:?};"))?;
        Ok(site)
    }

    /// In place of whatever the folder held.
    pub fn write(&self, folder: &Path) -> Result<()> {
        if folder.exists() {
            std::fs::remove_dir_all(folder)?;
        }
        for (path, content) in &self.0 {
            let path = folder.join(path);
            std::fs::create_dir_all(path.parent().unwrap_or(folder))?;
            std::fs::write(path, content)?;
        }
        Ok(())
    }
}
