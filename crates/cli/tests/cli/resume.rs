//! Checkpoints.

use std::time::Duration;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{Desk, assert_has};

#[test]
fn a_run_that_is_killed_again_and_again_reaches_a_certified_optimum() {
    let desk = Desk::with_tangle(90);
    let optimum = desk.run("solve t.hgr --mode exact --json", 0).json()["cut"].clone();
    let command = |threads: u64| {
        format!(
            "solve t.hgr --mode exact --json --checkpoint t.save --checkpoint-interval 0 --certificate t.proof --threads {threads}"
        )
    };
    let mut kills = 0;
    for turn in 0..8 {
        let (before, mut child) =
            (std::fs::read(desk.path("t.save")).ok(), desk.command(&command(1 + turn % 3)).spawn().unwrap());
        while std::fs::read(desk.path("t.save")).ok() == before && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(Duration::from_millis(7 * turn));
        child.kill().unwrap();
        kills += usize::from(!child.wait().unwrap().success());
    }
    let ran = desk.run(&command(2), 0);
    assert!(kills > 0 && ran.json()["cut"] == optimum);
    desk.write("t.json", &ran.out);
    assert_has(&desk.run("verify t.hgr t.json --certificate t.proof", 0).out, "certified optimal");
    assert_eq!(
        desk.run(&command(1), 0).json()["nodes"],
        ran.json()["nodes"],
        "a finished run is not searched again"
    );
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_alone() {
    let desk = Desk::with_tangle(40);
    desk.run("solve t.hgr --checkpoint t.save", 0);
    let good = desk.read("t.save");
    let cases = [
        (good.clone(), " --ub-factor 5", "another netlist"),
        (good.clone(), " --certificate t.proof", "without a certificate"),
        (good.replace("\"lower_bound\":", "\"lower_bound\":1"), "", "checksum"),
        (good[..good.len() / 2].to_owned(), "", "damaged"),
        (good.replace("\"format_version\":3", "\"format_version\":4"), "", "newer Cutline"),
        (String::new(), "", "damaged"),
    ];
    for (text, flags, words) in cases {
        desk.write("t.save", &text);
        assert_has(&desk.run(&format!("solve t.hgr --checkpoint t.save{flags}"), 2).err, words);
        assert_eq!(desk.read("t.save"), text);
    }
}

#[test]
fn a_damaged_spool_is_refused() {
    let desk = Desk::with_tangle(60);
    let solve = "solve t.hgr --checkpoint t.save --certificate t.proof";
    desk.run(solve, 0);
    let mut spool = std::fs::read(desk.path("t.save.spool")).unwrap();
    let near_the_end = spool.len() - 10;
    spool[near_the_end] ^= 1;
    desk.write("t.save.spool", &spool);
    assert_has(&desk.run(solve, 2).err, "t.save.spool: the proof that the checkpoint relies on is damaged");
    assert_eq!(std::fs::read(desk.path("t.save.spool")).unwrap(), spool);
}

/// The search improves a partition that cuts off a weightless pendant cell. The run has to keep that.
#[test]
fn a_partition_that_the_resumed_search_improves_is_kept() {
    let desk = Desk::new();
    desk.write("a.hgr", "1 3 10\n1 3\n1\n1\n0\n");
    desk.write("a.part", "0\n1\n1\n");
    let solve = "solve a.hgr --json --mode exact --start none --checkpoint a.save";
    desk.run(&format!("{solve} --time-limit 0"), 1);
    let mut saved: Value = serde_json::from_str(&desk.read("a.save")).unwrap();
    saved["content"]["search"]["folded"] = true.into();
    saved["sha256"] = format!("{:x}", Sha256::digest(saved["content"].to_string())).into();
    desk.write("a.save", saved.to_string());
    let result = desk.run(&format!("{solve} --initial a.part"), 0).json();
    assert_eq!(json!([result["cut"], result["ending"]]), json!([0, "proven"]));
}
