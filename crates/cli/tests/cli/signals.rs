//! Signals, as shells and schedulers send them.

use std::fs::File;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{Desk, assert_has};

const ENDLESS: &str = "solve t.hgr --mode exact --json -o t.part --checkpoint t.save";

#[test]
fn a_signal_returns_a_partition_with_its_files() {
    // The rounds of the larger netlist use the spreading bound.
    for (signal, desk) in [("-INT", Desk::with_endless_rounds()), ("-TERM", Desk::with_tangle(900))] {
        let run = desk.start(&mut desk.command(ENDLESS), "round proven");
        run.signal(signal);
        let (status, out) = run.wait();
        assert!(status == Some(0) && desk.path("t.save").exists());
        assert_has(&out, "\"ending\":\"interrupted\"");
        desk.run("verify t.hgr t.part", 0);
    }
}

/// The run's output is a pipe that nobody reads yet, so it cannot end before the second signal.
fn signal_twice(pause: Duration) -> Option<i32> {
    let desk = Desk::with_endless_rounds();
    desk.shell("mkfifo slow", 0);
    let mut run = desk.start(&mut desk.command("solve t.hgr --mode exact -o slow"), "round proven");
    run.signal("-TERM");
    std::thread::sleep(pause);
    run.signal("-TERM");
    std::thread::sleep(Duration::from_millis(300));
    let _reader = File::options().read(true).write(true).open(desk.path("slow")).unwrap();
    while run.is_alive() {
        std::thread::sleep(Duration::from_millis(5));
    }
    run.wait().0
}

#[test]
fn a_quick_repeat_is_the_same_request_and_a_late_one_ends_the_run() {
    assert_eq!(signal_twice(Duration::from_millis(50)), Some(0));
    assert_eq!(signal_twice(Duration::from_millis(1600)), Some(130));
}

#[test]
fn a_hangup_under_nohup_does_not_end_the_run() {
    let desk = Desk::with_endless_rounds();
    let mut nohup = Command::new("nohup");
    nohup.arg(env!("CARGO_BIN_EXE_cutline")).args(ENDLESS.split(' '));
    let mut run = desk.start(nohup.current_dir(desk.path("")).stdout(Stdio::piped()), "round proven");
    run.signal("-HUP");
    std::thread::sleep(Duration::from_millis(700));
    assert!(run.is_alive());
}

#[test]
fn an_interrupted_split_still_writes_complete_jobs() {
    let desk = Desk::with_endless_rounds();
    let split =
        desk.start(&mut desk.command("split t.hgr --jobs 4 --dir jobs --time-limit 1000"), "round proven");
    split.signal("-INT");
    assert_eq!(split.wait().0, Some(0));
    assert_eq!(desk.run("merge jobs --json", 0).json()["ending"], "jobs-missing");
}
