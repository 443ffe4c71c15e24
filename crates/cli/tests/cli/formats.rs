//! Each format from its file to its own result file and back, and the warnings about hollow answers.

use crate::{Desk, assert_has};

const NTU: &str = "0.4\nNET n a b c d ;\nNET m d e ;\nNET k e f ;\nNET j a b c d ;\n";
const DIES: &str = "NumTechs 1\nTech T 2\nLibCell S 1 1\nLibCell L 3 1\nDieSize 2 5\nDieA T 39\nDieB T 20\n\
    NumCells 3\nCell a S\nCell b L\nCell c S\nNumNets 2\nNet n 2\nCell a\nCell b\nNet m 2\nCell a\nCell c\n";

#[test]
fn every_format_writes_a_result_that_is_read_back() {
    let desk = Desk::new();
    desk.write("a.nodes", "UCLA nodes 1.0\nx 2 1\ny 1 1\nz 1 1\n");
    let cases = [
        ("a.dat", NTU, "Cutsize = 1\nG1 "),
        ("a.txt", DIES, "CutSize 1\nDieA 1\nb\nDieB 2\na\nc\n"),
        ("a.nets", "UCLA nets 1.0\nNetDegree : 2\nx O\ny I\nNetDegree : 2\ny O\nz I\n", "UCLA sol 1.0\n"),
        ("cct", "1 1 -1\n2 1 2 -1\n3 2 3 -1\n4 3 -1\n-1\n", ""),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n1 2 2\n1 1\n1 2\n", ""),
    ];
    for (name, text, start) in cases {
        desk.write(name, text);
        for flags in ["", " --by-name"] {
            let ran = desk.run(&format!("solve {name} -o result{flags}"), 0);
            assert_has(&ran.out, "1, proven optimal");
            assert!(!flags.is_empty() || desk.read("result").starts_with(start), "{name}");
            assert_has(&desk.run(&format!("verify {name} result"), 0).out, "cut         1");
            assert_has(&desk.run(&format!("render {name} result"), 0).out, "cut 1");
            let again =
                desk.run(&format!("solve {name} --initial result --start none --time-limit 0 --json"), 0);
            assert_eq!((again.json()["cut"].as_u64(), again.err.as_str()), (Some(1), ""));
        }
    }
    assert_has(&desk.run("solve a.nets -o a.nodes", 2).err, "replace the input");
}

#[test]
fn the_rule_in_the_file_holds_unless_a_flag_gives_another() {
    let desk = Desk::new();
    desk.write("a.dat", NTU);
    assert_eq!(desk.run("solve a.dat --ub-factor 0 --json", 0).json()["cut"], 2);
    desk.write("lopsided", "Cutsize=1\nG1 5\na b c\nd e;\nG2 1\nf ;\n");
    assert_has(&desk.run("verify a.dat lopsided", 1).out, "holds 5, but at most 4");
    assert_has(&desk.run("convert a.dat a.hgr", 0).err, "within 50 ± 20 %");
}

#[test]
fn a_hollow_answer_gets_a_warning() {
    let desk = Desk::with_tangle(30);
    assert_eq!(desk.run("solve t.hgr --epsilon 0.03", 0).err, "");
    let ran = desk.run("solve t.hgr --epsilon 3 --json", 0);
    assert_has(&ran.err, "allows an empty side");
    assert_has(ran.json()["warnings"][0].as_str().unwrap(), "3 % is 0.03");
    desk.write("t.hgr", "1 10\n1 2 3 4 5 6\n");
    assert_has(&desk.run("solve t.hgr", 0).err, "4 cells are on no net and can fill 80 % of a side");
}

#[test]
fn the_flags_that_refusals_name_work() {
    let desk = Desk::new();
    desk.write("a.hgr", "2 4 1\n0.5 0 1 2 3\n1.5 0 1\n");
    assert_has(&desk.run("solve a.hgr", 2).err, "--scale-weights");
    assert_has(&desk.run("solve a.hgr --scale-weights 2", 2).err, "--zero-based");
    assert_eq!(desk.run("solve a.hgr --scale-weights 2 --zero-based --json", 0).json()["cut"], 1);
}

#[test]
fn convert_keeps_a_problem_in_a_matrix_and_writes_no_graph_that_metis_rejects() {
    let desk = Desk::with_tangle(30);
    desk.run("convert t.hgr t.mtx", 0);
    assert_eq!(
        desk.run("solve t.mtx --json", 0).json()["cut"],
        desk.run("solve t.hgr --json", 0).json()["cut"]
    );
    for (text, words) in [("1 2 1\n0 1 2\n", "without an edge"), ("1 2 1\n3000000000 1 2\n", "weights up to")]
    {
        desk.write("a.hgr", text);
        assert_has(&desk.run("convert a.hgr a.graph", 2).err, words);
    }
    assert!(!desk.path("a.graph").exists());
}
