//! Files that users stored with an earlier release. The folders under `tests/stored` never change.

use crate::{Desk, assert_has};

fn stored(folder: &str) -> Desk {
    let desk = Desk::new();
    for entry in std::fs::read_dir(format!("{}/tests/stored/{folder}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
        .map(Result::unwrap)
    {
        std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
    }
    desk
}

#[test]
fn files_of_format_version_1_open() {
    let desk = stored("v1");
    let certified = |result: &str, proof: &str| {
        assert_has(
            &desk.run(&format!("verify t.hgr {result} --certificate {proof}"), 0).out,
            "certified optimal",
        )
    };
    certified("result.json", "result.proof");

    desk.write(
        "resumed.json",
        desk.run("solve t.hgr --json --checkpoint t.save --certificate resumed.proof", 0).out,
    );
    certified("resumed.json", "resumed.proof");

    assert_eq!(desk.run("merge . --json", 0).json()["missing_jobs"][0], "./job-2.job");
    desk.run("work job-2.job", 0);
    desk.write("merged.json", desk.run("merge . --json --certificate merged.proof", 0).out);
    certified("merged.json", "merged.proof");
}

#[test]
fn files_of_format_version_2_open() {
    let desk = stored("v2");
    assert_has(&desk.run("verify g.hgr result.json --certificate result.proof", 0).out, "certified optimal");
    let resumed = desk.run("solve k.hgr --json --time-limit 0 --checkpoint k.save --certificate k.proof", 0);
    desk.write("k.json", resumed.out);
    assert_eq!(
        desk.run("verify k.hgr k.json --json --certificate k.proof", 0).json()["certified_bound"],
        178
    );
}

/// Its checkpoint has no checksums, so the proof itself is checked.
#[test]
fn a_damaged_spool_of_version_1_is_refused() {
    let desk = stored("v1");
    let mut spool = std::fs::read(desk.path("t.save.spool")).unwrap();
    let length = spool.len();
    spool[length - 200..].fill(0);
    desk.write("t.save.spool", spool);
    assert_has(&desk.run("solve t.hgr --checkpoint t.save --certificate resumed.proof", 2).err, "damaged");
}

/// That release took unused constants for cells, `unconn` for a net, and the graph for hMETIS.
#[test]
fn files_for_a_misread_netlist_open_under_the_old_reading() {
    let desk = stored("v1-misread");
    for netlist in ["constants.blif", "unconn.blif", "ring.txt"] {
        let with_note = |command: &str| {
            let ran = desk.run(&command.replace("@", netlist), 0);
            assert_has(&ran.err, "old reading");
            ran
        };
        let old: serde_json::Value = serde_json::from_str(&desk.read(&format!("{netlist}.json"))).unwrap();
        let today = desk.run(&format!("solve {netlist} --json"), 0);
        assert!(today.json()["cut"] != old["cut"] && !today.err.contains("old reading"));
        assert_has(&with_note("verify @ @.json --certificate @.proof").out, "certified optimal");
        with_note("verify @ @.json");
        with_note("render @ @.json");
        assert_eq!(with_note("solve @ --json --checkpoint @.save").json()["cut"], old["cut"]);
        assert_eq!(with_note("solve @ --json --initial @.json").json()["cut"], today.json()["cut"]);
        desk.write("new.json", today.out);
        assert!(!desk.run(&format!("verify {netlist} new.json"), 0).err.contains("old reading"));
    }
}

#[test]
fn a_result_for_more_parts_is_still_certified() {
    let desk = stored("v2-parts");
    let verified = desk.run("verify t.hgr result.json -k 3 --objective km1 --certificate result.proof", 0);
    assert_has(&verified.out, "certified optimal");
}
