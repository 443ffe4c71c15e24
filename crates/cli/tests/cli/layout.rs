//! The arrows between the crates point the way that docs/architecture.md says.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::Value;

#[test]
fn crates_depend_only_on_what_the_design_allows() {
    let arguments = ["metadata", "--format-version=1", "--no-deps", "--offline"];
    let output = std::process::Command::new(env!("CARGO"))
        .current_dir(crate::project())
        .args(arguments)
        .output()
        .unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let arrows = |package: &Value| {
        let own = package["dependencies"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|other| other["path"].is_string() && other["kind"] != "dev");
        format!(
            "{} → {}",
            package["name"].as_str().unwrap(),
            own.map(|other| other["name"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
        )
    };
    let mut found: Vec<String> = metadata["packages"].as_array().unwrap().iter().map(arrows).collect();
    found.sort();
    let design = [
        "bnb-core → certificate cutline-hypergraph spreading-bound",
        "bound-heuristics → cutline-hypergraph",
        "certificate → cutline-hypergraph",
        "cutline → bnb-core bound-heuristics certificate cutline-hypergraph cutline-multiway netlist-io render-svg spreading-bound",
        "cutline-hypergraph → ",
        "cutline-multiway → bnb-core bound-heuristics certificate cutline-hypergraph",
        "cutline-python → cutline",
        "hypergraph → cutline-hypergraph",
        "netlist-io → cutline-hypergraph",
        "render-svg → cutline-hypergraph",
        "spreading-bound → certificate cutline-hypergraph",
        "xtask → cutline cutline-hypergraph",
    ];
    assert_eq!(found, design);
}

/// The text of a file, or of all files in a folder.
fn source(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path).unwrap(),
    }
}

/// For each top-level module in a folder, the first words of the paths that it uses under `root`.
fn imports(folder: &str, root: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut imports = BTreeMap::new();
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let mut used = BTreeSet::new();
        for rest in source(&path).split(&format!("use {root}::")).skip(1) {
            match rest.strip_prefix('{') {
                Some(list) => {
                    used.extend(list.split('}').next().unwrap().split(',').map(|word| word.trim().to_owned()))
                }
                None => used.extend(rest.split([':', ';']).next().map(str::to_owned)),
            }
        }
        used.remove(&name);
        imports.insert(name, used);
    }
    // The command is on top of all the rest, so any import of it is a circle.
    imports.remove("command");
    imports
}

/// An import from the crate's root is never cleared, so it fails this too: it could hide a circle.
#[test]
fn modules_import_each_other_without_a_circle() {
    for (folder, root) in [("src", "crate"), ("src/command", "crate::command")] {
        let mut imports = imports(folder, root);
        while let Some(leaf) = imports.iter().find(|(_, used)| used.is_empty()).map(|(name, _)| name.clone())
        {
            imports.remove(&leaf);
            for used in imports.values_mut() {
                used.remove(&leaf);
            }
        }
        assert!(imports.is_empty(), "{folder}: {imports:?}");
    }
}
