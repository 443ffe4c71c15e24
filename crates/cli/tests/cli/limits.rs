//! Runs at the limits of parts, pins and proofs. How long they take is measured by `cargo xtask bench limits`.

use std::fmt::Write;

use serde_json::json;

use crate::{Desk, assert_has};

#[test]
fn thousands_of_parts_with_a_net_on_every_cell_get_a_partition_at_the_time_limit() {
    let (desk, mut text) = (Desk::new(), "1 20000\n".to_owned());
    for cell in 1..=20_000 {
        write!(text, "{cell} ").unwrap();
    }
    desk.write("one.hgr", text);
    let ran = desk.run("solve one.hgr -k 10000 --objective km1 --time-limit 0.1 --json", 0);
    assert_eq!(ran.json()["cut"], 9999);
    desk.write("one.json", ran.out);
    assert_has(&desk.run("verify one.hgr one.json -k 10000 --objective km1", 0).out, "valid");
}

#[test]
fn at_its_proof_limit_a_run_keeps_its_partition_and_a_certified_bound() {
    for (cells, rule) in [(500, "-k 2"), (60, "-k 3")] {
        let desk = Desk::with_tangle(cells);
        let solve = format!("solve t.hgr {rule} --mode exact --json --certificate t.proof --proof-limit 1");
        let ran = desk.run(&solve, 0);
        let result = ran.json();
        assert_eq!(json!([result["status"], result["ending"]]), json!(["feasible", "proof-limit"]));
        desk.write("t.json", ran.out);
        let verdict = desk.run(&format!("verify t.hgr t.json {rule} --json --certificate t.proof"), 0).json();
        assert!(result["lower_bound"].as_u64() > Some(0));
        assert_eq!(verdict["certified_bound"], result["lower_bound"]);
    }
}

#[test]
fn a_checkpoint_goes_on_past_a_proof_limit_that_is_raised() {
    let desk = Desk::with_tangle(PROOF_OVER_A_MEBIBYTE);
    let solve = "solve t.hgr --mode exact --json --checkpoint t.save --certificate t.proof";
    assert_eq!(desk.run(&format!("{solve} --proof-limit 1"), 0).json()["ending"], "proof-limit");
    assert!(std::fs::metadata(desk.path("t.save.spool")).unwrap().len() <= 1 << 20);
    desk.write("t.json", desk.run(solve, 0).out);
    assert_has(&desk.run("verify t.hgr t.json --certificate t.proof", 0).out, "certified optimal");
}

/// The cells of a tangle whose proof is quick, and yet longer than that.
const PROOF_OVER_A_MEBIBYTE: usize = 130;

#[cfg(target_os = "linux")]
#[test]
#[ignore = "writes a large file"]
fn a_file_past_the_pin_limit_is_refused_in_little_memory() {
    let nets = cutline::hypergraph::MAX_COUNT / 9 + 1;
    let desk = Desk::new();
    desk.write("big.hgr", format!("{nets} 9\n{}", "1 2 3 4 5 6 7 8 9\n".repeat(nets)));
    let ran = desk.shell("ulimit -v 2000000; cutline solve big.hgr", 2);
    assert_has(&ran.err, &format!("big.hgr:{}", nets + 1));
    assert_has(&ran.err, "pins");
}
