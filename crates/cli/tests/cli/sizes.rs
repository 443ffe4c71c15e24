//! Cell sizes as real designs have them, under rules with no room to spare.

use serde_json::{Value, json};

use crate::{Desk, assert_has};

/// A desk with `s.hgr`: cells of these sizes in a ring, with a chord from every third.
fn with_sizes(sizes: &[u64]) -> Desk {
    let cells = sizes.len();
    let ring = (0..cells).map(|cell| format!("{} {}\n", cell + 1, (cell + 1) % cells + 1));
    let chords = (0..cells).step_by(3).map(|cell| format!("{} {}\n", cell + 1, (cell + 5) % cells + 1));
    let nets: Vec<String> = ring.chain(chords).collect();
    let (desk, sizes) = (Desk::new(), sizes.iter().map(|size| format!("{size}\n")));
    desk.write("s.hgr", format!("{} {cells} 10\n{}{}", nets.len(), nets.concat(), sizes.collect::<String>()));
    desk
}

/// The result of a run, whose certificate shows what it states.
#[track_caller]
fn certified(desk: &Desk, rule: &str, flags: &str) -> Value {
    let solve = format!("cutline solve s.hgr {rule} {flags} --json --certificate s.proof >s.json");
    let verified =
        desk.shell(&format!("{solve}; cutline verify s.hgr s.json {rule} --certificate s.proof"), 0);
    assert_has(&verified.out, "certified");
    serde_json::from_str(&desk.read("s.json")).unwrap()
}

/// Multiples of 64, and a run of 24 pads. The even shares leave each part a number of the pads.
fn with_pads() -> Desk {
    let mut sizes: Vec<u64> = (0..96).map(|cell| 64 * (1 + cell % 3)).collect();
    sizes.extend([1; 24]);
    with_sizes(&sizes)
}

#[test]
fn every_mode_deals_the_pads_out_exactly() {
    let desk = with_pads();
    for parts in [2, 3, 4] {
        for mode in ["quick", "heuristic"] {
            let result = desk.run(&format!("solve s.hgr -k {parts} --mode {mode} --json"), 0).json();
            assert_eq!(result["side_sizes"], json!(vec![12_312 / parts; parts]));
            assert!(result["cut"].as_u64().unwrap() <= 6 * parts as u64, "{result}");
        }
    }
    assert_eq!(certified(&desk, "", "--mode exact")["status"], "optimal");
}

#[test]
fn a_misfit_is_proven_at_once() {
    // The parts have room for 100 large cells in all.
    let desk = with_sizes(&[vec![1000; 101], vec![1; 200]].concat());
    for rule in ["--capacity 50900,50900", "--capacity 20900,30900,50900"] {
        let result = certified(&desk, rule, "");
        assert_eq!(result["status"], "infeasible");
        assert!(result["nodes"].as_u64().unwrap() <= 1, "{result}");
    }
    // There is no grain here, but no part holds three cells.
    let desk = with_sizes(&[101, 103, 107, 109, 113, 127, 131, 137, 139]);
    assert_eq!(certified(&desk, "-k 4 --epsilon 0.1", "")["status"], "infeasible");
}

#[test]
fn few_cells_of_odd_sizes_are_proven_by_listing_their_splits() {
    let mut sizes: Vec<u64> = (1..=15).map(|cell| 40 + cell * cell * 53 % 811).collect();
    sizes.push(sizes[..9].iter().sum::<u64>().abs_diff(sizes[9..].iter().sum()));
    let desk = with_sizes(&sizes);
    let cuts = ["auto", "spreading", "cut"].map(|bound| {
        let result = certified(&desk, "--epsilon 0", &format!("--bound {bound}"));
        assert_eq!(result["status"], "optimal");
        result["cut"].clone()
    });
    assert!(cuts.iter().all(|cut| *cut == cuts[0]), "{cuts:?}");
}

#[test]
fn a_note_says_when_the_exact_rule_is_the_cause_of_the_cut() {
    // Two large cells with a net between them. All the pads hang on the first, and half have to leave it.
    let pads = (3..=22).map(|pad| format!("1 {pad}\n")).collect::<String>();
    let desk = Desk::new();
    desk.write("s.hgr", format!("21 22 10\n1 2\n{pads}50000\n50000\n{}", "1\n".repeat(20)));
    let ran = desk.run("solve s.hgr --json", 0);
    assert_eq!(ran.json()["cut"], 11);
    assert_has(&ran.err, "the exact balance rule is the cause of much of this cut of 11");
    assert_has(&ran.err, "`--epsilon 0.001` there is one of 1");
    assert_eq!(desk.run("solve s.hgr --epsilon 0.001", 0).err, "");
}

#[test]
fn a_scale_changes_nothing_that_fits_under_a_relative_rule() {
    let desk = with_sizes(&[3, 1, 2, 2, 1, 1, 3]);
    for rule in ["", "--epsilon 0.1", "--ub-factor 5", "-k 3", "-k 4 --epsilon 0.03", "-k 3 --ub-factor 6"] {
        let plain = certified(&desk, rule, "");
        for scale in [10, 7] {
            let scaled = certified(&desk, &format!("{rule} --scale-weights {scale}"), "");
            assert_eq!([&scaled["status"], &scaled["cut"]], [&plain["status"], &plain["cut"]], "{rule}");
        }
    }
}
