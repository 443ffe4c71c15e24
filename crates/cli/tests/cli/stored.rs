//! Files that users stored with an earlier release. The folders under `tests/stored` never change.

use crate::{Desk, assert_has};

#[test]
fn files_of_format_version_1_open() {
    let desk = Desk::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/v1"))
        .unwrap()
        .map(Result::unwrap)
    {
        std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
    }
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
