//! A full disk, a second owner and a kill cost no answer.

use std::time::Duration;

use crate::{Desk, assert_has};

#[test]
fn a_certificate_on_a_full_disk_costs_nothing_else() {
    let desk = Desk::with_tangle(40);
    let ran = desk.run("solve t.hgr --json -o t.part --certificate /dev/full", 2);
    assert_eq!(ran.json()["status"], "optimal");
    assert_has(&ran.err, "No space left on device");
    assert_has(&ran.err, "free some space");
    desk.run("verify t.hgr t.part", 0);
}

#[test]
fn a_proof_that_outgrows_the_disk_leaves_a_checkpoint_that_resumes() {
    let desk = Desk::with_tangle(70);
    let solve =
        "solve t.hgr --json -o t.part --certificate t.proof --checkpoint t.save --checkpoint-interval 0";
    let ran = desk.shell(&format!("ulimit -f 40; cutline {solve}"), 2);
    assert_eq!(ran.json()["status"], "optimal");
    assert_has(&ran.err, "File too large");
    assert!(desk.path("t.part").exists() && !desk.path("t.proof").exists());
    desk.write("t.json", desk.run(solve, 0).out);
    assert_has(&desk.run("verify t.hgr t.json --certificate t.proof", 0).out, "certified optimal");
}

#[test]
fn a_checkpoint_that_cannot_be_written_does_not_stop_the_run() {
    let desk = Desk::with_tangle(60);
    let ran =
        desk.shell("ulimit -f 0; cutline solve t.hgr --json --checkpoint t.save --checkpoint-interval 0", 2);
    assert_eq!(ran.json()["status"], "optimal");
    assert_has(&ran.err, "t.save: cannot write it: File too large");
    assert_eq!(desk.list(""), ["t.hgr"]);
}

#[test]
fn merge_and_work_report_their_result_before_a_failed_file() {
    let desk = Desk::with_tangle(70);
    desk.run("split t.hgr --jobs 1 --dir jobs --certify --time-limit 0", 0);
    assert_has(&desk.shell("ulimit -f 8; cutline work jobs/job-1.job", 2).out, "done");
    assert_eq!(desk.run("merge jobs --json", 0).json()["status"], "optimal");
    desk.run("work jobs/job-1.job", 0);
    assert_eq!(
        desk.run("merge jobs --json --certificate /dev/full -o t.part", 2).json()["status"],
        "optimal"
    );
    desk.run("verify t.hgr t.part", 0);
}

#[test]
fn a_checkpoint_has_one_owner_until_that_is_killed() {
    let desk = Desk::with_endless_rounds();
    let solve = "solve t.hgr --mode exact --checkpoint t.save --checkpoint-interval 0";
    let owner = desk.start(&mut desk.command(solve), "round proven");
    assert_has(&desk.run(&format!("{solve} --time-limit 0"), 2).err, "in use by another run");
    drop(owner);
    desk.run(&format!("{solve} --time-limit 0"), 0);
    assert_eq!(desk.list(""), ["t.hgr", "t.save"]);
}

#[test]
fn a_folder_and_a_job_have_one_owner_until_that_is_killed() {
    let desk = Desk::with_endless_rounds();
    let split = "split t.hgr --jobs 1 --dir jobs --time-limit";
    let owner = desk.start(&mut desk.command(&format!("{split} 1000")), "round proven");
    assert_has(&desk.run(&format!("{split} 0"), 2).err, "in use by another split");
    drop(owner);
    desk.run(&format!("{split} 0"), 0);

    let owner = desk.start(&mut desk.command("work jobs/job-1.job"), "bounds");
    assert_has(&desk.run("work jobs/job-1.job --time-limit 0", 2).err, "in use by another run");
    drop(owner);
    desk.run("work jobs/job-1.job --time-limit 0", 1);
    assert!(desk.list("jobs").iter().all(|name| !name.starts_with('.')));
}

#[test]
fn the_temporary_files_of_killed_runs_are_cleared() {
    let desk = Desk::with_tangle(900);
    let solve = "solve t.hgr --mode exact --checkpoint t.save --checkpoint-interval 0";
    let has_temporary = || desk.list("").iter().any(|name| name.starts_with(".cutline-"));
    while !has_temporary() {
        let run = desk.start(&mut desk.command(solve), "bounds");
        while !has_temporary() {
            std::hint::spin_loop();
        }
        drop(run);
    }
    desk.write(".cutline-notes", "a user's own file");
    let old = std::fs::File::create(desk.path(".cutline-Ab12Cd")).unwrap();
    old.set_modified(std::time::SystemTime::now() - Duration::from_secs(3600)).unwrap();
    desk.run(&format!("{solve} --time-limit 0"), 0);
    assert_eq!(desk.list(""), [".cutline-notes", "t.hgr", "t.save"]);
}
