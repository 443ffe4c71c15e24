//! `verify`, `convert`, `info`, `render`, and the care that outputs get.

use crate::{Desk, assert_has};

fn chain() -> Desk {
    let desk = Desk::new();
    desk.write("a.hgr", "3 4 1\n5 1 2\n2 2 3\n5 3 4\n");
    desk
}

#[test]
fn verify_names_each_fault() {
    let desk = chain();
    desk.write("a.fix", "0\n-1\n-1\n-1\n");
    let cases = [
        ("0\n0\n1\n1\n", 0, "cut         2"),
        ("cut_size 2\nA 2\n1\n2\nB 2\n3\n4\n", 0, "valid"),
        ("0\n0\n0\n1\n", 1, "side 0 holds 3, but at most 2"),
        ("1\n1\n0\n0\n", 1, "cell 1 is fixed to side 0"),
        ("0\n0\n1\n", 1, "cells are missing"),
        ("cut_size 1\nA 2\n1\n2\nB 2\n3\n4\n", 1, "states a cut of 1, but it is 2"),
        ("cut_size 2\nA 2\n1\n2\nB 2\n3\n3\n", 1, "cell `3` is repeated"),
        ("cut_size 2\nA 2\n1\n2\nB 1\n3\n", 1, "cell `4` is missing"),
        ("cut_size 2\nA 3\n1\n2\nB 2\n3\n4\n", 1, "states 3 cells"),
        (r#"{"status":"optimal","cut":2,"lower_bound":1,"sides":[0,0,1,1]}"#, 1, "says `optimal`"),
        (r#"{"format_version":2,"sides":[0,0,1,1]}"#, 2, "newer Cutline"),
        ("0\n0\n2\n1\n", 2, "p:3: the side 2"),
    ];
    for (text, status, words) in cases {
        desk.write("p", text);
        let ran = desk.run("verify a.hgr p --fixed a.fix", status);
        assert_has(&(ran.out + &ran.err), words);
    }
}

#[test]
fn a_certificate_vouches_only_for_its_own_bound_and_problem() {
    let desk = chain();
    desk.write("a.json", desk.run("solve a.hgr --json --certificate a.proof", 0).out);
    assert_eq!(
        desk.run("verify a.hgr a.json --certificate a.proof --json", 0).json()["certified_optimal"],
        true
    );
    assert_has(
        &desk.run("verify a.hgr a.json --certificate a.proof --ub-factor 30", 1).out,
        "another netlist",
    );
    desk.write("worse.json", r#"{"status":"optimal","cut":12,"lower_bound":12,"sides":[0,1,0,1]}"#);
    assert_has(&desk.run("verify a.hgr worse.json --certificate a.proof", 1).out, "proves only 2");
    desk.run("verify a.hgr a.json --certificate missing", 2);
}

#[test]
fn convert_keeps_the_problem_or_refuses() {
    let desk = chain();
    desk.run("convert a.hgr a.graph.gz", 0);
    assert_eq!(desk.run("convert a.graph.gz - --to hmetis", 0).out, desk.read("a.hgr"));
    assert_has(&desk.run("convert a.hgr a.cells", 2).err, "cannot hold net weights");
    assert!(!desk.path("a.cells").exists());
    assert_has(&desk.run("convert a.hgr a.cells --drop-weights", 0).err, "default balance");
    let info = desk.run("info a.nets --json", 0).json();
    assert!(
        info["cells"] == 4
            && info["pins"] == 6
            && info["components"] == 1
            && info["net_weights"]["total"] == 3
    );
    desk.run("convert a.hgr a.blif", 2);
}

#[test]
fn outputs_are_checked_before_the_solve() {
    // The solve itself would never end.
    let desk = Desk::with_tangle(2000);
    std::fs::hard_link(desk.path("t.hgr"), desk.path("link")).unwrap();
    let before = desk.read("t.hgr");
    for (flags, words) in [
        ("-o no/such", "cannot write"),
        ("--svg .", "cannot write"),
        ("-o ./t.hgr", "replace the input"),
        ("--html link", "replace the input"),
        ("-o x --svg ./x", "two outputs"),
    ] {
        assert_has(&desk.run(&format!("solve t.hgr --mode exact {flags}"), 2).err, words);
    }
    assert_has(&desk.run("convert t.hgr t.hgr", 2).err, "replace the input");
    assert_eq!((desk.read("t.hgr"), std::fs::read_dir(desk.path("")).unwrap().count()), (before, 2));
}

#[test]
fn a_saved_partition_is_drawn_or_started_from() {
    let desk = chain();
    desk.write("p", "0\n1\n0\n1\n");
    assert_has(&desk.run("render a.hgr p", 0).out, "cut 12, no lower bound: not proven");
    desk.write("lie.json", r#"{"status":"optimal","cut":2,"lower_bound":12,"sides":[0,1,0,1]}"#);
    desk.run("render a.hgr lie.json --html a.html", 0);
    assert!(!desk.read("a.html").contains("proven optimal"));
    assert_eq!(desk.run("solve a.hgr --initial p --start none --time-limit 0 --json", 0).json()["cut"], 12);
    assert_eq!(desk.run("solve a.hgr --initial p --json", 0).json()["cut"], 2);
}
