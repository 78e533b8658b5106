//! Imports run one way: up the table of `docs/architecture.md`, by their real paths.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

/// A module's path from the crate's root.
type Module = Vec<String>;

/// Every module's text, by its path.
fn sources(folder: &Path, module: &Module, found: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let inner = [&module[..], std::slice::from_ref(&name)].concat();
        if path.is_dir() {
            sources(&path, &inner, found);
        } else if path.extension().is_some_and(|ending| ending == "rs") && name != "main" {
            let module = if name == "mod" || name == "lib" { module.clone() } else { inner };
            found.insert(module, std::fs::read_to_string(&path).unwrap());
        }
    }
}

/// Names, `::` and single marks, without comments, visibilities and the tests at the end.
fn tokens(source: &str) -> Vec<&str> {
    let code = source.split("\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        let mut rest = line
            .split_once("pub(in ")
            .and_then(|(_, rest)| rest.split_once(')'))
            .map_or(line, |after| after.1);
        while let Some(first) = rest.trim_start().chars().next() {
            rest = rest.trim_start();
            let name = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let length = if rest.starts_with("::") { 2 } else { name.max(first.len_utf8()) };
            tokens.push(&rest[..length]);
            rest = &rest[length..];
        }
    }
    tokens
}

/// Adds each path of the tree that `tokens` start with, and takes it off them.
fn paths(tokens: &mut &[&str], mut path: Module, found: &mut Vec<Module>) {
    while let Some(&token) = tokens.split_off_first() {
        match token {
            "{" => {
                while tokens[0] != "}" {
                    paths(tokens, path.clone(), found);
                    *tokens =
                        &tokens[tokens.iter().position(|&token| token == "," || token == "}").unwrap()..];
                    *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                *tokens = &tokens[1..];
                return;
            }
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            name => path.push(name.to_owned()),
        }
        let Some(rest) = tokens.strip_prefix(&["::"]) else { break };
        *tokens = rest;
    }
    found.push(path);
}

/// Each file with each other that it names in a path.
fn imports(files: &BTreeMap<Module, String>) -> BTreeSet<(Module, Module)> {
    let mut imports = BTreeSet::new();
    for (module, source) in files {
        let (tokens, mut found) = (tokens(source), Vec::new());
        let is_child = |name: &str| files.contains_key(&[&module[..], &[name.to_owned()]].concat());
        for start in (0..tokens.len()).filter(|&at| tokens.get(at + 1) == Some(&"::")) {
            let is_first = start == 0 || tokens[start - 1] != "::";
            if is_first && (["crate", "super"].contains(&tokens[start]) || is_child(tokens[start])) {
                paths(&mut &tokens[start..], module.clone(), &mut found);
            }
        }
        for mut path in found {
            while !files.contains_key(&path) {
                path.pop();
            }
            imports.extend((path != *module).then(|| (module.clone(), path)));
        }
    }
    imports
}

/// The shortest ring of imports among those whose first file by name this is, by breadth-first search.
fn ring_from(first: &Module, imports: &BTreeSet<(Module, Module)>) -> Option<Vec<String>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![first]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        let last = way[way.len() - 1];
        for (_, next) in imports.range((last.clone(), Vec::new())..).take_while(|(from, _)| from == last) {
            let longer = [&way[..], &[next]].concat();
            if next == first {
                // Whatever leads back to lib.rs is a fault of its own.
                return (!first.is_empty()).then(|| longer.iter().map(|module| module.join("::")).collect());
            }
            if next > first && seen.insert(next) {
                ways.push_back(longer);
            }
        }
    }
    None
}

fn faults(files: &BTreeMap<Module, String>, layers: &[&str]) -> Vec<String> {
    let imports = imports(files);
    let rank = |module: &Module| layers.iter().position(|layer| *layer == module[0]);
    let faults = imports.iter().filter(|(from, _)| !from.is_empty()).filter_map(|(from, to)| {
        let fault = match () {
            () if to.is_empty() => "goes through lib.rs",
            () if rank(from).is_none() || rank(to).is_none() => "is in no layer",
            () if rank(from) < rank(to) => "runs against the layers",
            () => return None,
        };
        Some(format!("{} -> {} {fault}", from.join("::"), to.join("::")))
    });
    let rings = files.keys().filter_map(|first| ring_from(first, &imports));
    faults.chain(rings.map(|ring| format!("{} is a ring", ring.join(" -> ")))).collect()
}

#[test]
fn every_import_runs_one_way() {
    let rows = include_str!("../../docs/architecture.md").split("\n## ").next().unwrap().lines();
    let layers: Vec<&str> =
        rows.filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/` |")?.0)).collect();
    let mut files = BTreeMap::new();
    sources(Path::new("src"), &Vec::new(), &mut files);
    assert!(imports(&files).len() > files.len());
    assert_eq!(faults(&files, &layers), [""; 0]);
}

#[test]
fn each_kind_of_fault_is_found() {
    let files = [
        ("", "pub use low::Thing;"),
        ("low", "use crate::high::{one::{A, B as C}, two};"),
        ("high", "use one::A;\n// use crate::Thing;"),
        ("high one", "fn f() { super::two::g(); }"),
        ("high two", "use super::one::A;\nuse crate::Thing;"),
        ("high three", "use super::four::A;"),
        ("high four", "use super::five::A;"),
        ("high five", "use super::six::A;"),
        ("high six", "use super::three::A;"),
        ("loose", "use crate::low::Thing;"),
    ];
    let files =
        files.map(|(module, text)| (module.split_whitespace().map(str::to_owned).collect(), text.to_owned()));
    let expected = [
        "high::two ->  goes through lib.rs",
        "loose -> low is in no layer",
        "low -> high::one runs against the layers",
        "low -> high::two runs against the layers",
        "high::five -> high::six -> high::three -> high::four -> high::five is a ring",
        "high::one -> high::two -> high::one is a ring",
    ];
    assert_eq!(faults(&files.into(), &["low", "high"]), expected);
}
