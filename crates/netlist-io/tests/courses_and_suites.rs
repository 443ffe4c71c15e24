//! Groups, Austin, ISPD98 and PaToH, and the later dialects of Toronto, two dies and Bookshelf.

mod common;

use common::{assert_errors, nets, read};
use hypergraph::{Balance, Netlist, Problem, Side};
use netlist_io::{Format, PartitionText, Reader};

const GROUPS: &str = "NumCells 3\nCell a 4\nCell b 5\nCell c 6\n\nNumNets 2\nNet n 2\nCell a\nCell b\nNet m 2\nCell c\nCell b\n";
const AUSTIN: &str = "3\n2\nn a b\nm c b\n0.3\n";
const PINS: &str = "0\n5\n2\n3\n1\na1 s I\na0 l O\na1 s 1\np1 l\na0 l B\n";
const AREAS: &str = "a0 7\na1 8\np1 0\n";

fn sizes(netlist: &Netlist) -> Vec<u64> {
    netlist.graph().cells().map(|cell| netlist.size(cell, Side::Zero)).collect()
}

fn weights(netlist: &Netlist) -> Vec<u64> {
    netlist.graph().nets().map(|net| netlist.graph().weight(net)).collect()
}

#[test]
fn groups_have_sizes_and_a_leeway_of_a_tenth() {
    let loaded = read("a.txt", GROUPS).unwrap();
    assert_eq!(
        (nets(&loaded.netlist), sizes(&loaded.netlist)),
        (vec!["n: a b".into(), "m: c b".into()], vec![4, 5, 6])
    );
    assert_eq!((loaded.format, loaded.balance), (Format::Groups, Balance::Leeway(10.into())));
    assert_errors(&[
        ("a", &GROUPS.replace("NumCells 3", "NumCells 2"), 4, "expected `NumNets count`"),
        ("a", &GROUPS.replace("Cell c 6", "Cell a 6"), 4, "repeated"),
        ("a", &GROUPS.replace("Cell c\n", "Cell d\n"), 11, "unknown cell `d`"),
        ("a", &GROUPS.replace("m 2", "m 3"), 12, "the file ends"),
    ]);
}

#[test]
fn either_every_net_of_two_dies_has_a_weight_or_none() {
    let head = "NumTechs 1\nTech T 1\nLibCell L 1 1\nDieSize 9 9\nDieA T 50\nDieB T 50\nNumCells 2\nCell a L\nCell b L\n";
    let text = format!("{head}NumNets 2\nNet n 2 7\nCell a\nCell b\nNet m 1 0\nCell a\n");
    assert_eq!(weights(&read("a.txt", &text).unwrap().netlist), [7, 0]);
    assert_errors(&[("a", &text.replace("m 1 0", "m 1"), 14, "only one of this net and the first")]);
}

#[test]
fn torontos_pairs_are_nets() {
    assert_eq!(nets(&read("a", "1 -1\n2 -1\n-1\n2 1\n-1\n").unwrap().netlist), ["2-1: 2 1"]);
    let cells = "7 1 -1\n8 1 -1\n9 -1\n-1\n";
    assert_eq!(
        nets(&read("a", format!("{cells}9 7\n9 7\n-1\n")).unwrap().netlist),
        ["1: 7 8", "9-7: 9 7", "9-7: 9 7"]
    );
    assert_errors(&[
        ("a", &format!("{cells}7 5\n-1\n"), 5, "cell 5, which has no line"),
        ("a", &format!("{cells}7 8 9\n-1\n"), 5, "no pair"),
        ("a", &format!("{cells}7 8\n"), 5, "without a lone -1"),
        ("a", &format!("{cells}7 8\n-1\n7 9\n"), 7, "third section"),
    ]);
}

#[test]
fn austins_smaller_side_has_its_share_less_the_tolerance() {
    assert_eq!(nets(&read("a.txt", AUSTIN).unwrap().netlist), ["n: a b", "m: c b"]);
    for (share, cells, least) in [
        ("0.3", 10, 3),
        ("0.30001", 10, 3),
        ("0.300011", 10, 4),
        ("0.33334", 3, 1),
        ("0", 4, 0),
        ("0.5", 5, 3),
    ] {
        let names: String = (0..cells).map(|cell| format!(" c{cell}")).collect();
        let loaded = read("a", format!("{cells}\n1\nn{names}\n{share}\n")).unwrap();
        let problem = Problem::new(&loaded.netlist, &loaded.balance).unwrap();
        assert_eq!(problem.capacity(Side::Zero), cells - least, "{share} of {cells}");
    }
    assert_errors(&[
        ("a", &AUSTIN.replace("0.3", "0.6"), 5, "above a half"),
        ("a", &AUSTIN.replace("0.3\n", ""), 4, "without the smaller side's share"),
        ("a", &AUSTIN.replace("3\n2", "4\n2"), 1, "4 cells"),
        ("a", &AUSTIN.replace("3\n2", "3\n3"), 2, "3 nets"),
    ]);
}

#[test]
fn ispd98_finds_its_areas_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("d.netD"), PINS).unwrap();
    let alone = Reader::new().read(path("d.netD")).unwrap();
    assert_eq!(nets(&alone.netlist), ["0: a0> a1", "1: a1 p1 a0"]);
    assert!(sizes(&alone.netlist) == [1; 3] && alone.notes[0].contains("no .are file"));
    assert!(read("a", PINS.replace("5\n2", "5\n3")).unwrap().notes[0].contains("promises 3 nets"));
    std::fs::write(path("d.are"), AREAS).unwrap();
    for name in ["d.netD", "d.are"] {
        assert_eq!(sizes(&Reader::new().read(path(name)).unwrap().netlist), [7, 8, 0]);
    }
    std::fs::write(path("d.are"), "a0 7\na2 8\n").unwrap();
    let error = Reader::new().read(path("d.netD")).unwrap_err();
    assert_eq!((error.file(), error.line()), (Some(&*path("d.are")), Some(2)));
    assert_errors(&[
        ("a", &PINS.replace("0\n5", "0\n6"), 2, "too few"),
        ("a", &PINS.replace("0\n5", "0\n4"), 10, "after all the pins"),
        ("a", &PINS.replace("p1", "p2"), 9, "unknown cell `p2`"),
        ("a", &PINS.replace("s 1", "s 4"), 8, "no net weights"),
        ("a", &format!("{PINS}a0 7\np1 0\n"), 12, "a1 has no area"),
    ]);
}

#[test]
fn patoh_has_two_bases_and_four_schemes() {
    for (text, pins, own_weights, own_sizes) in [
        ("0 3 2 4\n0 1\n1 2\n", "0: 0 1", [1, 1], [1, 1, 1]),
        ("1 3 2 4 1\n1 2\n2 3\n4 5\n6\n", "1: 1 2", [1, 1], [4, 5, 6]),
        ("% note\n1 3 2 4 2\n8 1 2\n9 2 3\n", "1: 1 2", [8, 9], [1, 1, 1]),
        ("0 3 2 4 3 1\n8 0 1\n9 1 2\n4 5 6\n", "0: 0 1", [8, 9], [4, 5, 6]),
    ] {
        let netlist = read("a.u", text).unwrap().netlist;
        assert_eq!(
            (&*nets(&netlist)[0], weights(&netlist), sizes(&netlist)),
            (pins, own_weights.into(), own_sizes.into())
        );
    }
    assert_errors(&[
        ("a.u", "1 3 2 5\n1 2\n2 3\n", 1, "5 pins"),
        ("a.u", "1 3 2 4\n0 2\n2 3\n", 2, "base"),
        ("a.u", "1 3 2 4 1\n1 2\n2 3\n4 5\n", 1, "3 cell sizes"),
        ("a.u", "1 3 2 4 1 2\n1 2\n2 3\n", 1, "several weights"),
    ]);
}

#[test]
fn bookshelf_is_read_as_abc_and_ibm_place_write_it() {
    let nets = "UCLA nets 1.0\nNetDegree : 2\n a O\n b I\n";
    let abc = read("a", format!("UCLA    nodes    1.0\n a terminal 1 2\n b 3 4\n{nets}")).unwrap();
    assert_eq!(sizes(&abc.netlist), [2, 12]);
    let with_pads = read("a", format!("UCLA nodes 1.0\na\nb\n{nets}UCLA wts 1.0\na 4\nb 5\np1 0\n")).unwrap();
    assert!(sizes(&with_pads.netlist) == [4, 5] && with_pads.notes[0].contains("`p1`"));
}

#[test]
fn fix_files_and_partitions_may_be_as_savetxt_writes_them() {
    let text = |text: &str| PartitionText::new("a", text.into());
    let fixed = text("-1.000000000000000000e+00\n2.000000000000000000e+00\n0.0\n").read_fixed(3, 3).unwrap();
    assert_eq!(
        fixed.iter().map(|part| part.map(|part| part.index())).collect::<Vec<_>>(),
        [None, Some(2), Some(0)]
    );
    assert!(text("5.0e-01\n").read_fixed(1, 2).is_err());
    let netlist = Netlist::from_nets(2, [[0, 1]]).unwrap();
    let file = text("1.000000000000000000e+00\n0.000000000000000000e+00\n").read(&netlist).unwrap();
    assert_eq!(file.partition.unwrap().sides(), [Side::One, Side::Zero]);
}
