//! The Toronto, NTU, two-die, Bookshelf and Matrix Market formats.

mod common;

use common::{assert_errors, nets, read};
use hypergraph::{Balance, Netlist, Problem, Side};
use netlist_io::{Format, MatrixModel, Reader, write_matrix, write_netlist};

const DIES: &str = "NumTechs 2\nTech P 1\nLibCell S 2 3\nTech Q 1\nLibCell S 4 4\n\nDieSize 7 5\nDieA P 50\nDieB Q 99\n\n\
    NumCells 2\nCell a S\nCell b S\nNumNets 1\nNet n 2\nCell b\nCell a\n";
const NODES: &str = "UCLA nodes 1.0\nNumNodes : 3\nNumTerminals: 1\n a 2.5 4\n b 3 1 : N\n p terminal\n";
const NETS: &str =
    "UCLA nets 1.0\nNumNets : 2\nNumPins : 4\nNetDegree : 2 a\n b I : 0.5 -1\n a O\nNetDegree:2\n p B\n b\n";

fn sizes(netlist: &Netlist) -> Vec<[u64; 2]> {
    netlist.graph().cells().map(|cell| Side::BOTH.map(|side| netlist.size(cell, side))).collect()
}

fn matrix(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% a comment\n{body}")
}

#[test]
fn toronto_lists_the_nets_of_each_cell() {
    let loaded = read("cct1", "2 9 4 -1\n1 4 4 -1\n5 -1\n-1\n").unwrap();
    assert_eq!(
        (loaded.format, loaded.balance, loaded.netlist.graph().cell_count()),
        (Format::Toronto, Balance::Exact, 3)
    );
    assert_eq!(nets(&loaded.netlist), ["9: 2", "4: 2 1"]);
    assert_errors(&[
        ("a", "1 2 -1\n2 2\n3 2 -1\n-1\n", 2, "does not end in -1"),
        ("a", "1 2 -1\n2 2 -1\n", 2, "without its lone -1"),
        ("a", "1 2 -1\n1 3 -1\n-1\n", 2, "cell 1 is repeated"),
        ("a", "1 2 -1\n2 -3 -1\n-1\n", 2, "negative"),
    ]);
}

#[test]
fn ntu_states_its_balance() {
    let loaded = read("a", "0.5\nNET n b a; NET n\na c\n;NET empty ;").unwrap();
    assert_eq!(nets(&loaded.netlist), ["n: b a", "n: a c", "empty: "]);
    for (factor, cells, most) in [
        ("0", 5, 3),
        ("0.1", 20, 11),
        ("0.099999", 20, 10),
        ("1", 4, 4),
        ("1.0", 1, 1),
        (".5", 2, 1),
        ("1e-1", 20, 11),
        ("0.333333333334", 6, 4),
        ("0.333333333333", 6, 3),
        ("0.2", 0, 0),
    ] {
        let names: String = (0..cells).map(|cell| format!(" c{cell}")).collect();
        let loaded = read("a.in", format!("{factor}\nNET n{names} ;\n")).unwrap();
        let problem = Problem::new(&loaded.netlist, &loaded.balance).unwrap();
        assert_eq!(Side::BOTH.map(|side| problem.capacity(side)), [most; 2], "{factor} of {cells}");
    }
    assert_eq!(read("a.dat", "0.5\n").unwrap().netlist.graph().cell_count(), 0);
    assert_errors(&[
        ("a", "10\nNET n a b ;\n", 1, "above 1"),
        ("a", "0,1\nNET n a b ;\n", 1, "from 0 to 1"),
        ("a", "0.1\nNET n a b\nNET m b c ;\n", 2, "no closing"),
        ("a", "0.1\nNET n a b ;\nNET m b", 3, "no closing"),
        ("a", "0.1\nNET n a ; b ;\n", 2, "expected `NET`"),
    ]);
}

#[test]
fn two_dies_have_their_own_areas_and_capacities() {
    let loaded = read("a.txt", DIES).unwrap();
    assert_eq!((loaded.balance, sizes(&loaded.netlist)), (Balance::Capacity(17, 34), vec![[6, 16]; 2]));
    assert_eq!((nets(&loaded.netlist), loaded.notes.len()), (vec!["n: b a".into()], 0));
    assert_errors(&[
        ("a", &DIES.replace("DieB Q", "DieB R"), 9, "no technology `R`"),
        ("a", &DIES.replace("Cell b S", "Cell b T"), 13, "no library cell `T`"),
        ("a", &DIES.replace("Cell b S", "Cell a S"), 13, "repeated"),
        ("a", &DIES.replace("NumCells 2", "NumCells 3"), 14, "expected `Cell name library-cell`"),
        ("a", &DIES.replace("n 2", "n 99999999999"), 17, "the file ends"),
        ("a", &DIES.replace("n 2", "n 1"), 17, "too many lines"),
        ("a", &DIES.replace("Cell a\n", "Cell c\n"), 17, "unknown cell `c`"),
        ("a", &DIES.replace("S 2 3", "S 2.5 3"), 3, "--scale-weights"),
    ]);
}

#[test]
fn any_bookshelf_file_finds_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let aux = "RowBasedPlacement : d.nodes d.nets d.wts d.pl d.scl\n";
    for (name, text) in
        [("d.nodes", NODES), ("d.nets", NETS), ("d.wts", "UCLA wts 1.0\na 7\n"), ("top.aux", aux)]
    {
        std::fs::write(path(name), text).unwrap();
    }
    for (name, others) in [("d.nodes", 2), ("d.nets", 2), ("top.aux", 3)] {
        let loaded = Reader::new().read(path(name)).unwrap();
        assert_eq!(nets(&loaded.netlist), ["a: a> b", "1: p b"]);
        assert_eq!(sizes(&loaded.netlist), [[10; 2], [3; 2], [0; 2]]);
        assert_eq!((loaded.netlist.graph().total_weight(), loaded.other_files.len()), (8, others));
    }
    std::fs::write(path("d.nets"), NETS.replace(" p B", " q B")).unwrap();
    let error = Reader::new().read(path("top.aux")).unwrap_err();
    assert_eq!((error.file(), error.line()), (Some(&*path("d.nets")), Some(8)));
    std::fs::remove_file(path("d.nodes")).unwrap();
    assert!(Reader::new().read(path("d.nets")).unwrap_err().cause().contains("d.nodes, is missing"));
}

#[test]
fn bookshelf_weighs_nodes_only_where_they_have_no_area() {
    let weights = "UCLA wts 1.0\na 4\nb 5\np 0\n";
    let bare = read("a", format!("UCLA nodes 1.0\na\nb\np terminal\n{NETS}{weights}")).unwrap().netlist;
    assert_eq!((sizes(&bare), bare.has_weights()), (vec![[4; 2], [5; 2], [0; 2]], false));
    let placed = read("a", format!("{NODES}{NETS}{weights}")).unwrap();
    assert!(sizes(&placed.netlist)[0] == [10; 2] && placed.notes[0].contains("passed over"));
    assert_errors(&[
        ("a", &format!("{}{NETS}", NODES.replace(": 3", ": 4")), 2, "promises 4 nodes"),
        ("a", &format!("{NODES}{}", NETS.replace("Degree : 2", "Degree : 3")), 10, "promises 3 pins"),
        ("a", &format!("{NODES}{NETS}UCLA wts 1.0\nz 1\n"), 17, "no node and no net"),
        ("a", NETS, 1, "no `UCLA nodes` part"),
    ]);
}

#[test]
fn a_matrix_has_three_models() {
    let text = matrix("coordinate pattern general", "3 4 3\n1 2\n3 2\n1 4\n");
    let in_model =
        |model| Reader::new().matrix_model(model).read_stream("a", text.as_bytes()).unwrap().netlist;
    let [fine, by_rows, by_columns] =
        [MatrixModel::FineGrain, MatrixModel::RowNet, MatrixModel::ColumnNet].map(in_model);
    assert_eq!(fine, read("a", &text).unwrap().netlist);
    assert_eq!(nets(&fine), ["r1: 1,2 1,4", "c2: 1,2 3,2", "r3: 3,2", "c4: 1,4"]);
    assert_eq!(
        (nets(&by_rows), by_rows.graph().cell_count()),
        (vec!["r1: c2 c4".into(), "r3: c2".into()], 4)
    );
    assert_eq!(
        (nets(&by_columns), by_columns.graph().cell_count()),
        (vec!["c2: r1 r3".into(), "c4: r1".into()], 3)
    );

    let mut written = Vec::new();
    write_netlist(&mut written, &fine, Format::MatrixMarket).unwrap();
    assert_eq!(read("a", &written).unwrap().netlist, fine);
    for model in [MatrixModel::RowNet, MatrixModel::ColumnNet] {
        written.clear();
        write_matrix(&mut written, &fine, model).unwrap();
        assert_eq!(read("a", &written).unwrap().netlist.graph(), fine.graph());
    }
    assert!(write_matrix(&mut written, &by_rows, MatrixModel::FineGrain).is_err());
}

#[test]
fn every_field_and_symmetry_is_taken() {
    let cases = [
        ("coordinate real general", "2 2 3\n1 1 1.0D+00\n2 1 0\n1 2 .5-101\n", "1,1 2,1 1,2"),
        ("COORDINATE Integer Symmetric", "2 2 2\n2 1 -3\n1 1 4\n", "2,1 1,2 1,1"),
        ("coordinate complex hermitian", "2 2 1\n2 1 1 -1d0\n", "2,1 1,2"),
        ("coordinate double skew-symmetric", "2 2 1\n2 1 NaN\n", "2,1 1,2"),
        ("array real general", "2 1\n1\n0\n", "1,1 2,1"),
        ("array real symmetric", "2 2\n1\n2\n3\n", "1,1 2,1 1,2 2,2"),
        ("array integer skew-symmetric", "2 2\n1\n", "2,1 1,2"),
        ("coordinate pattern general", "4000000000 4000000000 1\n4000000000 1\n", "4000000000,1"),
    ];
    for (kind, body, cells) in cases {
        let netlist = read("a", matrix(kind, body)).unwrap().netlist;
        assert_eq!(
            netlist.graph().cells().map(|cell| netlist.cell_name(cell)).collect::<Vec<_>>().join(" "),
            cells
        );
    }
    let both_halves = read("a", matrix("coordinate pattern symmetric", "2 2 2\n2 1\n1 2\n")).unwrap();
    assert!(both_halves.notes[0].contains("2 entries repeat"));
    assert_errors(&[
        ("a.mtx", "2 2 1\n1 1\n", 1, "no banner"),
        ("a", &matrix("coordinate real upper", ""), 1, "symmetry `upper`"),
        ("a", &matrix("coordinate real symmetric", "2 3 0\n"), 3, "square"),
        ("a", &matrix("coordinate real general", "2 2 1\n0 1 1\n"), 4, "row 0 is out of range"),
        ("a", &matrix("coordinate real general", "2 2 1\n1 1\n"), 4, "value is missing"),
        ("a", &matrix("coordinate real general", "2 2 1\n1 1 x\n"), 4, "not a number"),
        ("a", &matrix("coordinate pattern general", "2 2 99999999999\n1 1\n"), 3, "too few lines"),
        ("a", &matrix("coordinate pattern general", "2 2 1\n1 1\n2 2\n"), 5, "too many lines"),
    ]);
}
