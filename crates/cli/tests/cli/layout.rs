//! The arrows between the crates point the way that docs/architecture.md says.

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
        "bnb-core → certificate cutline-hypergraph",
        "bound-heuristics → cutline-hypergraph",
        "certificate → cutline-hypergraph",
        "cutline → bnb-core bound-heuristics certificate cutline-hypergraph netlist-io render-svg",
        "cutline-hypergraph → ",
        "hypergraph → cutline-hypergraph",
        "netlist-io → cutline-hypergraph",
        "render-svg → cutline-hypergraph",
        "xtask → cutline",
    ];
    assert_eq!(found, design);
}
