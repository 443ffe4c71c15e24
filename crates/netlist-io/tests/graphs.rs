//! Edge lists, and matrices as graphs.

#[allow(dead_code)]
mod common;

use common::{assert_errors, read};
use hypergraph::Netlist;
use netlist_io::{Format, Loaded, MatrixModel, Reader, write_matrix};

/// The cells' names, and then each net as `one-other:weight`.
fn graph(netlist: &Netlist) -> String {
    let graph = netlist.graph();
    let cells: Vec<_> = graph.cells().map(|cell| netlist.cell_name(cell)).collect();
    let nets = graph.nets().map(|net| {
        let [one, other] = graph.pins(net) else { panic!("a graph's net has two cells") };
        format!(" {}-{}:{}", cells[one.index()], cells[other.index()], graph.weight(net))
    });
    format!("{};{}", cells.join(" "), nets.collect::<String>())
}

fn as_graph(kind: &str, body: &str) -> Result<Loaded, netlist_io::Error> {
    let text = format!("%%MatrixMarket matrix {kind}\n{body}");
    Reader::new().matrix_model(MatrixModel::Graph).read_stream("a.mtx", text.as_bytes())
}

#[test]
fn an_edge_list_is_read_as_tools_write_it() {
    for text in [
        "a b 3\nb c 4\n",
        "a\tb\t3\r\nb\t\tc\t4\r\n",
        "a,b,3\nb, c, 4.0\n",
        "\"a\";\"b\";3\nb;c;4\n;;\n",
        "# SNAP\n# FromNodeId\tToNodeId\na\tb\t3 # first\nb\tc\t4\n",
        "source,target,weight\na,b,3\nb,c,4\n",
        "sep=;\nsource;target;weight\na;b;3\nb;c;4\n",
        "Weight,Type,Target,Source\n3,Undirected,b,a\n4,Undirected,c,b\n",
        ",source,target,weight\n0,a,b,3\n1,b,c,4\n",
        "a b {'weight': 3}\nb c {'colour': 'red', 'weight': np.int64(4)}\n",
    ] {
        for name in ["a.csv", "a.txt", "a"] {
            let loaded = read(name, text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(
                (loaded.format, &*graph(&loaded.netlist)),
                (Format::EdgeList, "a b c; a-b:3 b-c:4"),
                "{text}"
            );
            assert_eq!(loaded.doubts, [""; 0], "{text}");
        }
    }
}

#[test]
fn cells_and_nets_follow_the_manual() {
    for (text, meant) in [
        ("30 5\n5 100000000000\n", "5 30 100000000000; 5-30:1 5-100000000000:1"),
        ("1E+00 2\n2.0 3\n", "1 2 3; 1-2:1 2-3:1"),
        ("a,#tag\n", "a #tag; a-#tag:1"),
        ("z 1\n1 y\n", "z 1 y; z-1:1 1-y:1"),
        ("a b 1\na b 2\nb a 2\nb b 9\nb c 1\nc b 5\n", "a b c; a-b:3 b-c:5"),
        ("1 2\n2 1\n2 3\n3 2\n", "1 2 3; 1-2:1 2-3:1"),
        ("9 2\n1 2\n2 3\n", "1 2 3 4 5 6 7 8 9; 1-2:1 2-3:1"),
        ("3 3 2\n0 1 7\n1 2 8\n", "0 1 2; 0-1:7 1-2:8"),
        ("New York,\"a, \"\"b\"\"\"\nNew York,c\n", "New York a, \"b\" c; New York-a, \"b\":1 New York-c:1"),
        ("source target\ntarget sink\n", "source target sink; source-target:1 target-sink:1"),
        ("C1 C01\nC01 C2\nD1 C1\n", "C1 C01 C2 D1; C1-C01:1 C1-D1:1 C01-C2:1"),
    ] {
        assert_eq!(graph(&read("a.edges", text).unwrap().netlist), meant);
    }
    assert_errors(&[
        ("a.csv", "a,b\nc\n", 2, "no two ends"),
        ("a.csv", "a,b,1\nb,c,#N/A\n", 2, "weight `#N/A` is not a number"),
        ("a.csv", "a,b,0.5\n", 1, "--scale-weights"),
        ("a.csv", "a,b,1\nb,c,-2\n", 2, "negative"),
        ("a.csv", "1,2,3,4\n", 1, "names the columns"),
        ("a.csv", "a,b\n\"b,c\n", 2, "not closed"),
    ]);
}

#[test]
fn a_line_or_column_that_may_be_misread_is_a_doubt() {
    for (text, words) in [
        ("a,b\n#tag,a\nb,c\n", "line 2 is read as a comment"),
        ("1,2\n2,3\nNaN,4\n", "`NaN` is read as a cell's name"),
        ("person,friend\nAda,Ben\nBen,Cy\n", "if it is a header"),
        ("source,target,year\n1,2,1999\n2,3,2001\n", "`year` is read as the weights"),
        ("source,target,rating,time\n1,2,5,9\n2,3,4,9\n", "each edge weighs 1"),
    ] {
        assert!(read("a.csv", text).unwrap().doubts[0].contains(words), "{text}");
    }
}

#[test]
fn a_matrix_is_a_graph_by_the_larger_entry_of_each_pair() {
    for (kind, body, meant) in [
        ("coordinate real general", "3 3 4\n1 1 0.5\n1 2 -3\n2 1 2\n3 2 4e0\n", "1 2 3; 1-2:3 2-3:4"),
        ("coordinate integer symmetric", "4 4 1\n3 1 -7\n", "1 2 3 4; 1-3:7"),
        ("coordinate pattern general", "2 2 3\n1 2\n1 2\n2 1\n", "1 2; 1-2:1"),
        ("coordinate complex hermitian", "2 2 1\n2 1 3 -4\n", "1 2; 1-2:5"),
        ("array real general", "3 3\n9\n0\n2\n0\n9\n0\n1\n0\n9\n", "1 2 3; 1-3:2"),
    ] {
        let netlist = as_graph(kind, body).unwrap().netlist;
        assert_eq!(graph(&netlist), meant);
        let mut written = Vec::new();
        write_matrix(&mut written, &netlist, MatrixModel::Graph).unwrap();
        assert_eq!(graph(&read("a.mtx", written).unwrap().netlist), meant);
    }
    assert!(as_graph("coordinate pattern general", "2 3 0\n").unwrap_err().cause().contains("square"));
    let fraction = as_graph("coordinate real general", "2 2 1\n1 2 0.5\n").unwrap_err();
    assert!(fraction.line() == Some(3) && fraction.remedy().contains("--scale-weights"));
}

#[test]
fn a_matrix_that_may_be_a_graph_is_a_doubt_unless_a_model_is_given() {
    for (kind, body, is_doubtful) in [
        ("symmetric", "3 3 1\n2 1\n", true),
        ("general", "3 3 2\n2 1\n1 2\n", true),
        ("general", "3 3 2\n1 2\n1 3\n", true),
        ("general", "3 3 2\n1 2\n3 1\n", false),
        ("general", "3 3 1\n2 2\n", false),
        ("general", "2 3 1\n1 2\n", false),
    ] {
        let text = format!("%%MatrixMarket matrix coordinate pattern {kind}\n{body}");
        let doubts = read("a.mtx", &text).unwrap().doubts;
        assert_eq!(doubts.iter().any(|doubt| doubt.contains("--matrix-model graph")), is_doubtful, "{body}");
        let confirmed = Reader::new().matrix_model(MatrixModel::FineGrain).read_stream("a", text.as_bytes());
        assert!(confirmed.unwrap().doubts.is_empty());
    }
}
