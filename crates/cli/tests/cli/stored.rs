//! Files that users stored with an earlier release. The folders under `tests/stored` never change.

use crate::{Desk, assert_has};

fn version_1() -> Desk {
    let desk = Desk::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/v1"))
        .unwrap()
        .map(Result::unwrap)
    {
        std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
    }
    desk
}

#[test]
fn files_of_format_version_1_open() {
    let desk = version_1();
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

/// Its checkpoint has no checksums, so the proof itself is checked.
#[test]
fn a_damaged_spool_of_version_1_is_refused() {
    let desk = version_1();
    let mut spool = std::fs::read(desk.path("t.save.spool")).unwrap();
    let length = spool.len();
    spool[length - 200..].fill(0);
    desk.write("t.save.spool", spool);
    assert_has(&desk.run("solve t.hgr --checkpoint t.save --certificate resumed.proof", 2).err, "damaged");
}
