//! Outputs that are streams, links or packed.

use crate::{Desk, assert_has};

const FLAGS: [&str; 6] = ["--output", "--svg", "--tree-svg", "--convergence-svg", "--html", "--certificate"];

#[test]
fn every_output_takes_a_dash_and_a_packed_name() {
    let desk = Desk::with_tangle(30);
    for flag in FLAGS {
        let solve = format!("cutline solve t.hgr --threads 1 {flag}");
        let ran = desk.shell(&format!("{solve} plain && {solve} packed.gz && {solve} - > dash"), 0);
        assert_has(&ran.err, "proven optimal");
        desk.shell("gzip -dc packed.gz > unpacked", 0);
        let [plain, dash, unpacked] =
            ["plain", "dash", "unpacked"].map(|name| std::fs::read(desk.path(name)).unwrap());
        // The pictures of a run hold its times, so only their ends can be compared.
        for other in [dash, unpacked] {
            assert!(other.starts_with(&plain[..20]) && other.ends_with(&plain[plain.len() - 6..]), "{flag}");
        }
    }
    assert!(!desk.path("-").exists());
    assert_has(&desk.run("solve t.hgr -o - --svg -", 2).err, "two outputs");
    assert_has(&desk.run("solve t.hgr --checkpoint -", 2).err, "cannot be a stream");
}

#[test]
fn packed_and_piped_files_are_read_back() {
    let desk = Desk::with_tangle(30);
    let solve = "cutline solve t.hgr -o t.part.gz --checkpoint t.save.gz --certificate t.proof.gz";
    desk.shell(&format!("{solve} && {solve} && gzip -t t.save.gz t.proof.gz"), 0);
    assert_has(&desk.run("verify t.hgr t.part.gz --certificate t.proof.gz", 0).out, "certified optimal");
    for name in ["-", "/dev/stdout"] {
        let line = format!(
            "cutline solve t.hgr --certificate {name} | cutline verify t.hgr t.part.gz --certificate -"
        );
        assert_has(&desk.shell(&line, 0).out, "certified optimal");
    }
    desk.run("split t.hgr --jobs 2 --dir jobs --certify", 0);
    desk.shell("for job in jobs/job-*.job; do cutline work $job; done; cutline merge jobs -o - --certificate m.gz > m", 0);
    assert_has(&desk.run("verify t.hgr m --certificate m.gz", 0).out, "certified optimal");
    assert_has(&desk.run("render t.hgr m --html -", 0).out, "<html");
}

#[test]
fn redirected_output_is_not_overwritten() {
    let desk = Desk::with_tangle(30);
    for name in ["/dev/stdout", "log"] {
        desk.shell(&format!("{{ echo before; cutline solve t.hgr --json -o {name}; echo after; }} > log"), 0);
        let log = desk.read("log");
        let lines: Vec<&str> = log.lines().collect();
        assert_eq!((lines.len(), lines[0], lines[32]), (33, "before", "after"), "{name}");
        assert!(lines[1..31].iter().all(|line| ["0", "1"].contains(line)) && lines[31].starts_with('{'));
    }
}

#[test]
fn a_dangling_link_is_followed() {
    let desk = Desk::with_tangle(30);
    desk.shell("mkdir out && ln -s out/t.part link && ln -s loop loop", 0);
    assert_has(&desk.run("solve t.hgr -o link --svg out/t.part", 2).err, "two outputs");
    desk.run("solve t.hgr -o link", 0);
    assert!(desk.path("link").is_symlink() && desk.read("out/t.part").lines().count() == 30);
    assert_has(&desk.run("solve t.hgr -o loop", 2).err, "cannot write");
}

#[test]
fn a_piped_fix_file_is_read_once() {
    let desk = Desk::new();
    desk.write("p.hgr", "1 4\n1 2\n");
    for flags in ["", "-k 2", "-k 2 --epsilon 9"] {
        let line =
            format!("printf '0\\n1\\n-1\\n-1\\n' | cutline solve p.hgr --json --fixed /dev/stdin {flags}");
        assert_eq!(desk.shell(&line, 0).json()["cut"], 1, "{flags}");
    }
}
