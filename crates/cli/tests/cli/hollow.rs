//! Answers that are true but say little, and results that state what is not so.

use serde_json::{Value, json};

use crate::{Desk, assert_has};

/// A desk with `p.hgr`, a path of this many cells.
fn with_path(cells: usize) -> Desk {
    let (desk, nets) = (Desk::new(), (1..cells).map(|cell| format!("{cell} {}\n", cell + 1)));
    desk.write("p.hgr", format!("{} {cells}\n{}", cells - 1, nets.collect::<String>()));
    desk
}

/// The warnings of a run, which are the same in the terminal and in JSON.
#[track_caller]
fn warnings(desk: &Desk, arguments: &str) -> String {
    let (plain, result) = (desk.run(arguments, 0), desk.run(&format!("{arguments} --json"), 0).json());
    let listed = result["warnings"].as_array().cloned().unwrap_or_default();
    let listed: Vec<&str> = listed.iter().map(|warning| warning.as_str().unwrap()).collect();
    for warning in &listed {
        assert_has(&plain.err, warning);
    }
    listed.join("\n")
}

#[test]
fn more_parts_get_the_warnings_that_two_get() {
    let desk = with_path(12);
    desk.write("loose.hgr", "2 12\n1 2 3\n3 4 5\n");
    for parts in [2, 3, 8] {
        assert_has(&warnings(&desk, &format!("solve p.hgr -k {parts} --epsilon 3")), "3 % is 0.03");
        assert_has(&warnings(&desk, &format!("solve loose.hgr -k {parts}")), "7 cells are on no net");
        assert_eq!(warnings(&desk, &format!("solve p.hgr -k {parts}")), "");
    }
    assert_has(&warnings(&desk, "solve p.hgr --capacity 12,12,12"), "one part to hold every cell");
}

#[test]
fn a_nearly_empty_part_is_warned_of_and_the_remedy_works() {
    // A clique with a tail of two cells, which are the cheapest to cut off.
    let clique = (1..=60).flat_map(|cell| (1..cell).map(move |other| format!("{cell} {other}\n")));
    let nets: Vec<String> = clique.chain(["60 61\n".into(), "61 62\n".into()]).collect();
    let desk = Desk::new();
    desk.write("c.hgr", format!("{} 62\n{}", nets.len(), nets.concat()));
    for (rule, remedy) in
        [("-k 2 --epsilon 0.97", "--ub-factor 12"), ("-k 3 --epsilon 0.9", "--ub-factor 8.3")]
    {
        let found = warnings(&desk, &format!("solve c.hgr --mode quick {rule}"));
        assert_has(&found, "nearly empty");
        assert_has(&found, remedy);
        assert_eq!(warnings(&desk, &format!("solve c.hgr --mode quick {} {remedy}", &rule[..4])), "");
    }
}

#[test]
fn with_parts_no_side_is_empty_unless_that_is_asked_for() {
    let desk = Desk::new();
    desk.write("s.cells", "a 1 3\nb 3 1\nc 2 2\nd 1 1\n");
    desk.write("s.nets", "NET x { a b c }\nNET y { c d }\nNET z { a b }\n");
    let rule = "--parts 2 --capacity 20,20";
    let ran = desk.run(&format!("solve s.cells {rule} --json --certificate s.proof"), 0);
    assert_eq!(json!([ran.json()["status"], ran.json()["cut"]]), json!(["optimal", 1]));
    desk.write("s.json", ran.out);
    let verified = desk.run(&format!("verify s.cells s.json {rule} --certificate s.proof"), 0);
    assert_has(&verified.out, "certified optimal");
    assert_eq!(desk.run(&format!("solve s.cells {rule} --allow-empty --json"), 0).json()["cut"], 0);
}

#[test]
fn a_cut_clock_reset_or_constant_is_named() {
    let stages = (0..8).map(|stage| {
        format!(".names q{stage} rst_n one d{stage}\n111 1\n.latch d{stage} q{} re tick 0\n", stage + 1)
    });
    let desk = Desk::new();
    let ports = ".model shift\n.inputs q0 tick rst_n\n.outputs q8\n.names one\n1\n";
    desk.write("shift.blif", format!("{ports}{}.end\n", stages.collect::<String>()));
    for parts in [2, 3] {
        let found = warnings(&desk, &format!("solve shift.blif -k {parts}"));
        assert_has(&found, "the clock tick, the reset rst_n, the constant one");
    }
}

#[test]
fn verify_checks_every_figure_of_a_result() {
    let desk = with_path(12);
    for parts in [2, 3] {
        let result = desk.run(&format!("solve p.hgr -k {parts} --json"), 0).json();
        let verify = |result: &Value, status| {
            desk.write("r.json", result.to_string());
            desk.run(&format!("verify p.hgr r.json -k {parts}"), status).out
        };
        assert_has(&verify(&result, 0), "valid");
        for (field, wrong, words) in [
            ("cut", json!(7), "a cut of 7"),
            ("net_cut", json!(7), "`net_cut` of 7"),
            ("km1", json!(7), "`km1` of 7"),
            ("side_sizes", json!([5, 7, 0][..parts]), "state 5 for part 0"),
            ("side_sizes", json!([12]), "1 `side_sizes`"),
            ("parts", json!(5), "for 5 parts"),
            ("cells", json!(13), "`cells` as 13"),
            ("nets", json!(3), "`nets` as 3"),
            ("lower_bound", json!(7), "lower bound of 7"),
            ("spreading_bound", json!(7), "`spreading_bound` of 7"),
            ("status", json!("infeasible"), "holds a partition"),
            ("net_cut", json!(-1), "no whole number"),
        ] {
            let mut forged = result.clone();
            forged[field] = wrong;
            assert_has(&verify(&forged, 1), words);
        }
    }
}
