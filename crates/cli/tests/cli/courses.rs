//! Each course's problem as it was set: its own rule in any number of parts, its output, and a student's result.

use serde_json::json;

use crate::{Desk, assert_has};

/// Nine cells in clusters of 4, 3 and 2, which only the factor of 0.4 keeps whole.
const NTU: &str = "0.4\nNET n a b c d ;\nNET m e f g ;\nNET k h i ;\nNET j d e h ;\n";
const AUSTIN: &str = "5\n3\nn a b c d\nm a b\nk d e\n0.2\n";

/// A chain of cells with these sizes.
fn groups(sizes: &[u64]) -> String {
    let cells = sizes.iter().enumerate().map(|(cell, size)| format!("Cell C{cell} {size}\n"));
    let nets = (1..sizes.len()).map(|cell| format!("Net N{cell} 2\nCell C{}\nCell C{cell}\n", cell - 1));
    format!(
        "NumCells {}\n{}NumNets {}\n{}",
        sizes.len(),
        cells.collect::<String>(),
        sizes.len() - 1,
        nets.collect::<String>()
    )
}

#[test]
fn an_ntu_file_keeps_its_factor_in_three_parts() {
    let desk = Desk::new();
    desk.write("a.in", NTU);
    desk.write("a.fix", "0\n-1\n-1\n-1\n1\n-1\n-1\n2\n-1\n");
    let ran = desk.run("solve a.in -k 3 --fixed a.fix -o a.out --json --certificate a.proof", 0);
    assert_eq!(json!([ran.json()["cut"], ran.json()["warnings"], ran.err]), json!([1, [], ""]));
    assert_eq!(desk.read("a.out"), "Cutsize = 1\nG1 4\na b c d ;\nG2 3\ne f g ;\nG3 2\nh i ;\n");
    assert_has(
        &desk.run("verify a.in a.out -k 3 --fixed a.fix --certificate a.proof", 0).out,
        "certified optimal",
    );
    assert_has(&desk.run("verify a.in a.out", 2).err, "`G3` is part number 3");

    desk.write("wrong", "Cutsize = 1\nG1 5\na b c d e ;\nG2 3\nf g h ;\nG3 1\ni ;\n");
    let faults = desk.run("verify a.in wrong -k 3", 1).out;
    assert_has(&faults, "part 0 (G1) holds 5, but must hold from 2 to 4");
    assert_has(&faults, "part 2 (G3) holds 1");
    assert_has(&faults, "states a cut of 1");
}

#[test]
fn a_files_own_rule_is_never_dropped_without_a_word() {
    let desk = Desk::new();
    desk.write("a.in", NTU);
    desk.write("tight.in", NTU.replace("0.4", "0.01"));
    desk.write("a.cells", "a 1\nb 1\nc 1\n");
    desk.write("a.nets", "NET n { a b c }\n");
    for (problem, words) in [
        ("a.in --epsilon 0.1", "gives way"),
        ("a.in -k 3 --ub-factor 1", "gives way"),
        ("a.in --shares 1,2", "gives way"),
        ("tight.in", "the sides may differ by 1"),
        ("tight.in -k 4", "no 4 parts meet its own rule"),
        ("a.cells -k 3", "is for two sides"),
    ] {
        let ran = desk.run(&format!("solve {problem} --json"), 0);
        assert_has(&ran.err, words);
        assert_has(ran.json()["warnings"][0].as_str().unwrap(), words);
    }
}

#[test]
fn groups_include_both_ends_of_their_range() {
    let desk = Desk::new();
    desk.write("ends.txt", groups(&[11, 9, 11, 9]));
    desk.write("a.fix", "0\n1\n2\n3\n");
    desk.run("solve ends.txt -k 4 --fixed a.fix -o a.out", 0);
    assert_eq!(desk.read("a.out"), "CutSize 3\nGroupA 1\nC0\nGroupB 1\nC1\nGroupC 1\nC2\nGroupD 1\nC3\n");
    assert_has(&desk.run("verify ends.txt a.out -k 4", 0).out, "valid");

    // No part is too large, but the last is too small.
    desk.write("short.txt", groups(&[11, 11, 10, 8]));
    assert_eq!(desk.run("solve short.txt -k 4 --json", 1).json()["status"], "infeasible");
    assert_has(
        &desk.run("verify short.txt a.out -k 4", 1).out,
        "part 3 (GroupD) holds 8, but must hold from 9 to 11",
    );

    desk.write("two.txt", groups(&[6, 5, 9]));
    assert_eq!(desk.run("solve two.txt -o two.out --json", 0).json()["cut"], 1);
    assert!(desk.read("two.out").starts_with("CutSize 1\nGroupA "));
    desk.write("wrong", "CutSize 1\nGroupA 2\nC0\nGroupB 2\nC1\nC1\n");
    let faults = desk.run("verify two.txt wrong", 1).out;
    for words in ["GroupA states 2 cells, but lists 1", "`C1`", "`C2`"] {
        assert_has(&faults, words);
    }
}

#[test]
fn austins_result_has_its_six_lines() {
    let desk = Desk::new();
    desk.write("a.txt", AUSTIN);
    desk.write("c.fix", "0\n-1\n0\n0\n-1\n");
    desk.run("solve a.txt --fixed c.fix -o a.out", 0);
    assert_eq!(desk.read("a.out"), "1\na b c d\ne\n1\n0\n0\n");
    assert_has(&desk.run("verify a.txt a.out", 0).out, "valid");
    desk.write("student", "3 2 1\na b d e\nc\n1\n0.012\n14.5\n");
    desk.run("verify a.txt student", 0);
    desk.write("lopsided", "0\na b c d e\n\n0\n0.012\n14.5\n");
    assert_has(&desk.run("verify a.txt lopsided", 1).out, "holds 5, but at most 4");
}

#[test]
fn a_graphs_result_has_its_names_and_a_doubt_is_a_warning() {
    let desk = Desk::new();
    desk.write("a.csv", "source,target,weight\nNew York,b,5\nb,c,2\nc,d,5\n");
    assert_eq!(desk.run("solve a.csv -o a.out --json", 0).json()["cut"], 2);
    assert!(desk.read("a.out").starts_with("New_York "));
    desk.run("verify a.csv a.out", 0);

    desk.write("a.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3\n");
    let doubted = desk.run("solve a.mtx --json", 0);
    assert_has(&doubted.err, "--matrix-model graph");
    assert_has(doubted.json()["warnings"][0].as_str().unwrap(), "--matrix-model graph");
    let graph = desk.run("solve a.mtx --matrix-model graph --json", 0).json();
    assert_eq!(json!([graph["cells"], graph["cut"], graph["warnings"]]), json!([4, 1, []]));
}

#[test]
fn the_help_lists_every_format() {
    let help = Desk::new().run("solve --help", 0).out;
    for format in cutline::netlist_io::Format::ALL {
        assert_has(&help, &format!(" {}", format.name()));
    }
}
