//! More than two parts.

use serde_json::{Value, json};

use crate::{Desk, assert_has};

/// Three pairs, and one net with a cell of each.
fn pairs() -> Desk {
    let desk = Desk::new();
    desk.write("p.hgr", "4 6 1\n5 1 2\n5 3 4\n5 5 6\n2 2 3 5\n");
    desk
}

fn fields(result: &Value, names: &str) -> Value {
    names.split(' ').map(|name| result[name].clone()).collect()
}

#[test]
fn both_objectives_are_solved_certified_and_verified() {
    let desk = pairs();
    for (objective, cut) in [("cut", 2), ("km1", 4)] {
        let flags = format!("-k 3 --objective {objective}");
        let solved = desk.run(&format!("solve p.hgr {flags} --json --certificate p.proof -o p.part"), 0);
        assert_eq!(
            fields(&solved.json(), "status cut parts objective net_cut km1 side_sizes"),
            json!(["optimal", cut, 3, objective, 2, 4, [2, 2, 2]])
        );
        desk.write("p.json", solved.out);
        for file in ["p.json", "p.part"] {
            assert_has(
                &desk.run(&format!("verify p.hgr {file} {flags} --certificate p.proof"), 0).out,
                "certified optimal",
            );
        }
    }
    assert_has(&desk.run("verify p.hgr p.json -k 3", 1).out, "for the objective `km1`");
    assert_has(&desk.run("verify p.hgr p.part -k 3 --certificate p.proof", 1).out, "for another netlist");
    assert_has(&desk.run("verify p.hgr p.part", 2).err, "`--parts`");
    assert_eq!(
        fields(&desk.run("solve p.hgr --json", 0).json(), "cut parts net_cut km1"),
        json!([7, 2, 7, 7])
    );
}

#[test]
fn capacities_fixed_cells_and_a_start_are_kept_to() {
    let desk = pairs();
    desk.write("p.fix", "2\n-1\n-1\n-1\n-1\n0\n");
    desk.write("start", "0\n0\n0\n0\n0\n0\n");
    let solved =
        desk.run("solve p.hgr --capacity 4,1,2 --fixed p.fix --initial start --json -o named --by-name", 0);
    assert_has(&solved.err, "repaired first");
    let result = solved.json();
    assert_eq!(fields(&result, "parts cut"), json!([3, 7]));
    assert_eq!((&result["sides"][0], &result["sides"][5]), (&json!(2), &json!(0)));
    desk.run("verify p.hgr named --capacity 4,1,2 --fixed p.fix", 0);
    let faults = desk.run("verify p.hgr start --capacity 4,1,2 --fixed p.fix", 1).out;
    for fault in ["part 0 holds 6", "only 1 of the parts", "cell 1 is fixed to part 2"] {
        assert_has(&faults, fault);
    }
}

#[test]
fn a_part_is_empty_only_if_that_is_allowed_or_the_cells_are_too_few() {
    let desk = pairs();
    let used = |flags: &str| {
        let result = desk.run(&format!("solve p.hgr --json {flags}"), 0).json();
        assert_eq!(result["status"], "optimal");
        result["side_sizes"].as_array().unwrap().iter().filter(|&size| size != 0).count()
    };
    for parts in [2, 3] {
        assert_eq!(used(&format!("-k {parts} --epsilon 9")), parts);
        assert_eq!(used(&format!("-k {parts} --epsilon 9 --allow-empty")), 1);
    }
    assert_eq!((used("-k 1024"), used("-k 9 --epsilon 9 --objective km1")), (6, 6));
    desk.write("none.hgr", "0 5 10\n0\n0\n0\n0\n0\n");
    assert_eq!(
        fields(&desk.run("solve none.hgr -k 4 --json", 0).json(), "status cut"),
        json!(["optimal", 0])
    );
}

#[test]
fn an_impossible_request_says_why_and_is_certified() {
    let desk = pairs();
    desk.write("big.hgr", "1 4 10\n1 2\n9\n1\n1\n1\n");
    desk.write("odd.hgr", "1 4 10\n1 2\n3\n3\n3\n2\n");
    desk.write("even.hgr", "1 4 10\n1 2\n2\n2\n2\n2\n");
    desk.write("p.fix", "1\n1\n1\n-1\n-1\n-1\n");
    for (request, why) in [
        ("big.hgr -k 3", "cell 1 is larger than a part"),
        ("even.hgr -k 3", "common divisor"),
        ("odd.hgr -k 3", "cannot be dealt out"),
        ("p.hgr --capacity 1,2,2", "more than all parts together"),
        ("p.hgr --capacity 3,0,3", "`--allow-empty`"),
        ("p.hgr -k 3 --fixed p.fix", "fixed to part 1 overfill"),
    ] {
        let solved = desk.run(&format!("solve {request} --json --certificate p.proof"), 1);
        assert_has(&solved.err, why);
        desk.write("p.json", solved.out);
        assert_has(
            &desk.run(&format!("verify {request} p.json --certificate p.proof"), 0).out,
            "certified infeasible",
        );
    }
}

#[test]
fn what_does_not_fit_more_parts_is_refused() {
    let desk = pairs();
    desk.write("p.fix", "-1\n3\n-1\n-1\n-1\n-1\n");
    for (command, words) in [
        ("solve p.hgr -k 0", "--parts"),
        ("solve p.hgr -k 3 --tree-svg tree.svg", "`--tree-svg` is for two parts only"),
        ("solve p.hgr -k 3 --search best-first", "`--search` is for two parts only"),
        ("solve p.hgr -k 3 --branch-on cells", "`--branch-on` is for two parts only"),
        ("solve p.hgr -k 3 --bound flow", "`--bound` is for two parts only"),
        ("solve p.hgr -k 3 --area 10", "`--area` is for two parts only"),
        ("solve p.hgr -k 3 --capacity 3,3", "2 numbers for 3 parts"),
        ("solve p.hgr -k 2 --capacity 3,3,3", "3 numbers for 2 parts"),
        ("solve p.hgr -k 3 --fixed p.fix", "p.fix:2: the part `3`"),
        ("split p.hgr -k 3 --jobs 2 --dir jobs", "`split` is for two parts only"),
    ] {
        assert_has(&desk.run(command, 2).err, words);
    }
    assert_eq!(desk.list("."), ["p.fix", "p.hgr"]);
}

#[test]
fn a_saved_partition_is_drawn_as_the_solve_drew_it() {
    let desk = Desk::with_bundled("alu4.blif");
    let solved = desk.run("solve alu4.blif -k 3 --json --svg solved.svg --html page.html", 0);
    desk.write("result.json", solved.out);
    desk.run("render alu4.blif result.json -k 3 --svg drawn.svg", 0);
    assert_eq!(desk.read("solved.svg"), desk.read("drawn.svg"));
    assert_has(&desk.read("page.html"), "proven optimal");
}
