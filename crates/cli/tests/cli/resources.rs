//! Several resources, and limits for each part.

use serde_json::json;

use crate::{Desk, assert_has};

/// A chain of six cells. Each has 1 of the first resource, and the first two have 1 of the second.
const CHAIN: &str = "5 6 10\n1 2\n2 3\n3 4\n4 5\n5 6\n1 1\n1 1\n1 0\n1 0\n1 0\n1 0\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("chain.hgr", CHAIN);
    desk
}

#[test]
fn every_mode_balances_each_resource() {
    let desk = desk();
    for flags in
        ["--mode auto", "--mode exact --start none", "--mode heuristic", "--mode quick", "--objective km1"]
    {
        let result = desk.run(&format!("solve chain.hgr --json {flags}"), 0).json();
        assert_eq!((&result["cut"], &result["nets_between"]), (&json!(2), &json!([[0, 1, 2]])), "{flags}");
        assert_eq!(
            result["resources"][1],
            json!({ "name": "2", "total": 2, "loads": [1, 1], "least": [0, 0], "most": [1, 1] })
        );
    }
    assert_eq!(desk.run("solve chain.hgr --json --epsilon 0,1", 0).json()["cut"], 1);
    assert_eq!(desk.run("solve chain.hgr --json --ub-factor 40,0", 0).json()["cut"], 1);
    desk.write("chain.fix", "0\n-1\n-1\n-1\n0\n1\n");
    assert_eq!(desk.run("solve chain.hgr --json --fixed chain.fix", 0).json()["cut"], 3);
}

#[test]
fn limits_give_the_parts_their_names_and_a_least_load() {
    let desk = desk();
    desk.write("board.toml", "[[parts]]\nname = 'ram'\nmost = { 1 = 4 }\nleast = { 1 = 4 }\n[[parts]]\ncount = 2\nmost = { 2 = 0 }\n");
    let words = "chain.hgr --limits board.toml";
    let out =
        desk.run(&format!("solve {words} --svg a.svg --html a.html --certificate a.proof -o a.part"), 0).out;
    assert_has(&out, "2, proven optimal");
    assert_has(&out, "ram        4  4 of 4 (100 %)       2");
    assert_has(&out, "part1 and part2: 1");
    for name in ["a.svg", "a.html"] {
        assert_has(&desk.read(name), "ram: 4 cells, 1 4 of 4, 2 2");
    }
    assert_has(
        &desk.run(&format!("verify {words} a.part --certificate a.proof"), 0).out,
        "certified optimal",
    );
    assert_has(
        &desk.run("verify chain.hgr a.part -k 3 --certificate a.proof", 1).out,
        "for another netlist, balance",
    );
    desk.write("b.part", "1\n0\n0\n0\n2\n2\n");
    let out = desk.run(&format!("verify {words} b.part"), 1).out;
    assert_has(&out, "ram holds 3 of `1`, but at least 4 is needed");
    assert_has(&out, "part1 holds 1 of `2`, but at most 0 is allowed");
}

#[test]
fn verify_recounts_the_loads_that_a_result_states() {
    let desk = desk();
    let result = desk.run("solve chain.hgr --json", 0).json();
    for (path, value, status) in
        [("/cut", json!(2), 0), ("/resources/1/loads", json!([2, 0]), 1), ("/nets_between/0/2", json!(1), 1)]
    {
        let mut stated = result.clone();
        *stated.pointer_mut(path).unwrap() = value;
        desk.write("result.json", stated.to_string());
        assert_eq!(
            desk.run("verify chain.hgr result.json --json", status).json()["resources"],
            result["resources"]
        );
    }
}

#[test]
fn a_misfit_names_the_resource_the_need_and_the_room() {
    let desk = desk();
    desk.write("big.hgr", "2 3 10\n1 2\n2 3\n1 5\n1 5\n1 5\n");
    desk.write("chain.fix", "0\n0\n-1\n-1\n-1\n-1\n");
    for (flags, parts, words) in [
        (
            "chain.hgr",
            "count = 2\nmost.1 = 2",
            "there is too little `1`: the cells need 6, and the parts have room for 4",
        ),
        (
            "chain.hgr",
            "count = 3\nleast.2 = 1",
            "the cells have too little `2`: the cells need 2, and the parts must hold at least 3",
        ),
        (
            "chain.hgr --fixed chain.fix",
            "count = 2\nmost.2 = 1",
            "the cells fixed to part0 need 2 of `2`, and it has room for 1",
        ),
        ("big.hgr", "count = 4\nmost.2 = 4", "cell 1 needs 5 of `2`, and no part has room for more than 4"),
        (
            "big.hgr",
            "count = 2\nmost.2 = 9",
            "dealt out within the limits on `2`: the cells need 15, and the parts have room for 18",
        ),
        (
            "chain.hgr",
            "most.1 = 1\n[[parts]]\nmost.2 = 0",
            "no partition meets all the limits at once; the tightest is",
        ),
    ] {
        desk.write("board.toml", format!("[[parts]]\n{parts}\n"));
        let problem = format!("{flags} --limits board.toml");
        let out = desk.run(&format!("solve {problem} --certificate a.proof"), 1).out;
        assert_has(&out, "no partition fits, which is proven");
        assert_has(&out, words);
        desk.write("a.json", desk.run(&format!("solve {problem} --json"), 1).out);
        assert_has(
            &desk.run(&format!("verify {problem} a.json --certificate a.proof"), 0).out,
            "certified infeasible",
        );
    }
    let out = desk.run("solve chain.hgr --limits board.toml --time-limit 0", 1).out;
    assert_has(&out, "it is not proven that nothing fits; the tightest is");
}

#[test]
fn rules_that_do_not_suit_the_resources_are_refused() {
    let desk = desk();
    desk.write("board.toml", "[[parts]]\ncount = 2\n");
    for (words, cause) in [
        ("solve chain.hgr --epsilon 0.1,0.1,0.1", "3 values for 2 resources"),
        ("solve chain.hgr --capacity 3,3", "`--capacity` is for one resource"),
        ("solve chain.hgr --limits board.toml -k 3", "`--limits` has 2 parts, not 3"),
        ("solve chain.hgr --limits board.toml --epsilon 0.1", "go with no other rule"),
        ("solve chain.hgr --limits board.toml --output board.toml", "would replace the input"),
        ("solve chain.hgr --limits missing.toml", "missing.toml: cannot read it"),
        ("split chain.hgr --jobs 2 --dir jobs", "`split` is for one resource"),
        ("convert chain.hgr chain.txt", "cannot hold several resources"),
    ] {
        assert_has(&desk.run(words, 2).err, cause);
    }
}

#[test]
fn a_checkpoint_resumes_only_under_its_own_loads() {
    let desk = Desk::with_tangle(24);
    let nets = desk.read("t.hgr").replacen("24 24", "24 24 10", 1);
    let loads = |step: usize| {
        (0..24).map(|cell| format!("1 {}\n", usize::from(cell % step == 0))).collect::<String>()
    };
    desk.write("t.hgr", format!("{nets}{}", loads(4)));
    let words = "solve t.hgr -k 3 --json --checkpoint save --certificate proof";
    desk.run(&format!("{words} --time-limit 0.003"), 0);
    let result = desk.run(&format!("{words} --mode exact"), 0);
    desk.write("result.json", &result.out);
    assert_has(&desk.run("verify t.hgr result.json -k 3 --certificate proof", 0).out, "certified optimal");
    desk.write("t.hgr", format!("{nets}{}", loads(3)));
    desk.run(words, 2);
}

#[test]
fn names_from_a_limits_file_stay_text() {
    let desk = Desk::with_bundled("alu4.blif");
    desk.write("board.toml", "[resources]\n'<b>&\u{e9}' = ['.names']\nio = ['.input', '.output', 'PAD']\n");
    let ran = desk.run("solve alu4.blif --limits board.toml --json --html a.html --ignore-net op?", 0);
    assert_has(&ran.err, "warning: alu4.blif: the pattern `PAD` on line 3");
    assert_has(&ran.err, "the cut does not count `op0`, `op1`");
    assert_eq!(ran.json()["warnings"].as_array().unwrap().len(), 1);
    assert!(desk.read("a.html").contains("&lt;b&gt;&amp;\u{e9}") && !desk.read("a.html").contains("<b>&"));
}
