//! `solve`: its summary, its JSON and its exit status.

use serde_json::json;

use crate::{Desk, assert_has};

#[test]
fn the_summary_has_the_whole_result() {
    let desk = Desk::new();
    desk.write("a.cells", "in 1\nand 2\nor 2\nout 1\n");
    desk.write("a.nets", "NET x { in and }\nNET y { and or }\nNET z { or out }\n");
    desk.write("a.fix", "0\n-1\n-1\n-1\n");
    let ran = desk.run("solve a.nets --fixed a.fix --output a.out", 0);
    insta::assert_snapshot!(ran.out.split("time ").next().unwrap(), @r"
    netlist     a.nets: 4 cells, 3 nets; areas differ by under 10 %
    cut         1, proven optimal
    side 0      2 cells, size 3
                in and
    side 1      2 cells, size 3
                or out
    cut nets    y
    search      1 node, 100 % ruled out; pruned by cut 0, flow 0, packing 0, balance 1
    ");
    assert_eq!(
        (desk.read("a.out").as_str(), ran.err.as_str()),
        ("cut_size 1\nA 2\nin\nand\nB 2\nor\nout\n", "")
    );
}

#[test]
fn json_follows_the_contract() {
    let result = Desk::with_bundled("grid16.hgr").run("solve grid16.hgr --json", 0).json();
    assert_eq!(
        json!([result["format_version"], result["status"], result["cut"], result["lower_bound"]]),
        json!([1, "optimal", 16, 16])
    );
    assert_eq!(result["sides"].as_array().unwrap().iter().filter(|side| **side == 1).count(), 128);
    assert!(result["nodes"].as_u64() > Some(0) && result["seconds"].as_f64() > Some(0.0));
}

#[test]
fn balance_flags_change_the_problem() {
    let desk = Desk::new();
    desk.write("a.hgr", "3 10\n1 2 3 4 5 6\n7 8 9 10\n1 2\n");
    for (flag, cut) in [
        ("--seed 1", 1),
        ("--ub-factor 9.9", 1),
        ("--ub-factor 10", 0),
        ("--epsilon 0.2", 0),
        ("--capacity 4,6", 0),
        ("--area 20", 1),
        ("--area 21", 0),
    ] {
        assert_eq!(desk.run(&format!("solve a.hgr --json {flag}"), 0).json()["cut"], cut, "{flag}");
    }
    for flags in [
        "--ub-factor 2 --epsilon 0.1",
        "--ub-factor 51",
        "--epsilon=-1",
        "--capacity 5",
        "--time-limit nan",
        "--threads 0",
        "--format dot",
    ] {
        assert_eq!(desk.run(&format!("solve a.hgr {flags}"), 2).out, "");
    }
}

#[test]
fn an_impossible_request_says_why_and_is_certified() {
    let desk = Desk::new();
    desk.write("all.fix", "0\n0\n0\n");
    let cases = [
        ("9\n1\n1", "", "cell 1 is larger than a side"),
        ("2\n2\n2", "", "no subset"),
        ("1\n1\n1", " --fixed all.fix", "fixed to side 0"),
        ("1\n1\n1", " --capacity 1,1", "both sides together"),
    ];
    for (sizes, flags, words) in cases {
        desk.write("a.hgr", format!("1 3 10\n1 2\n{sizes}\n"));
        let ran = desk.run(&format!("solve a.hgr --json --output a.part --certificate a.proof{flags}"), 1);
        assert_eq!(
            json!([ran.json()["status"], ran.json()["cut"], ran.json()["sides"]]),
            json!(["infeasible", null, null])
        );
        assert_has(&ran.err, words);
        assert_has(&ran.err, "`--capacity`");
        assert!(!desk.path("a.part").exists());
        desk.write("a.json", ran.out);
        assert_has(
            &desk.run(&format!("verify a.hgr a.json --certificate a.proof{flags}"), 0).out,
            "certified infeasible",
        );
    }
}

#[test]
fn a_bad_file_is_named_and_the_others_are_still_solved() {
    let desk = Desk::with_bundled("ring64.txt");
    desk.write("bad.hgr", "1 3\n1 0\n");
    let ran = desk.run("solve bad.hgr ring64.txt ring64.txt --json", 2);
    assert_has(&ran.err, "bad.hgr:2: there is no cell 0");
    assert_eq!(ran.out.lines().filter(|line| line.contains("\"cut\":2,")).count(), 2);
    assert_eq!(desk.run("solve ring64.txt ring64.txt", 0).out.lines().count(), 3);
    desk.run("solve ring64.txt ring64.txt --svg a.svg", 2);
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_quiet() {
    let desk = Desk::with_tangle(48);
    let mut child =
        desk.command("solve -").stdin(std::fs::File::open(desk.path("t.hgr")).unwrap()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr).as_ref()), (Some(0), ""));
}

#[test]
fn the_time_limit_returns_a_partition_with_its_files() {
    let desk = Desk::with_tangle(900);
    let ran = desk.run("solve t.hgr --mode exact --time-limit 0.3 --json -o t.part --tree-svg tree.svg --convergence-svg time.svg", 0);
    assert_eq!(
        json!([ran.json()["status"], ran.json()["ending"], ran.err]),
        json!(["feasible", "time-limit", ""])
    );
    desk.run("verify t.hgr t.part", 0);
    assert_has(&desk.read("tree.svg"), "Decision tree");
    assert_has(&desk.read("time.svg"), "lower bound");
}

#[test]
fn one_heavy_net_does_not_stall_the_proof() {
    let desk = Desk::new();
    desk.write("a.hgr", "7 6 1\n1 1 2\n1 2 3\n1 3 4\n1 4 5\n1 5 6\n1 6 1\n700000000000 1 2 4 5\n");
    let result = desk.run("solve a.hgr --json", 0).json();
    assert_eq!(json!([result["status"], result["cut"]]), json!(["optimal", 700_000_000_002u64]));
}

#[test]
fn the_share_ruled_out_is_shown_only_where_it_tracks_the_work() {
    let desk = Desk::with_tangle(900);
    assert!(!desk.run("solve t.hgr --mode exact --time-limit 0.3", 0).out.contains("ruled out"));
    assert!(desk.run("solve t.hgr --mode exact --time-limit 0.3 --json", 0).json()["ruled_out"].is_number());
}

#[test]
fn help_leads_with_examples_and_has_its_companions() {
    let desk = Desk::new();
    let help = desk.run("solve --help", 0).out;
    assert!(
        ["Examples:", "Usage:", "--time-limit <", "Tuning", "--branch-on <"]
            .map(|part| help.find(part).unwrap())
            .is_sorted()
    );
    assert_has(&desk.run("completions bash", 0).out, "--ub-factor");
    assert_has(&desk.run("man", 0).out, "CUTLINE VERIFY");
}
