//! Files as people save them give the right netlist, and wrong files the right error.

mod common;

use std::io::Write;

use common::{assert_errors, nets, read};
use hypergraph::{CellId, NetId, Side};
use netlist_io::{Format, Reader};

const SAMPLES: [(&str, &str); 10] = [
    ("a.txt", "4 2\n3 0 1 2\n2 3 2\n"),
    ("a.hgr", "2 3 11\n5 1 2\n7 2 3\n4\n0\n6\n"),
    ("a.graph", "4 2 001\n2 5\n1 5 4 7\n\n2 7\n"),
    ("a", "é 1 2\nb 3 4\nNET n1 { é b }\nNET n2 {\nb\né }\n"),
    ("a.blif", ".model m\n.inputs é \\\nb\n.outputs y\n.names é b y\n11 1\n.end\n"),
    ("cct", "7 1 2 -1\n8 2 -1\n-1\n"),
    ("a.dat", "0.1\nNET n1 é b ;\nNET n2 b\nc ;\n"),
    (
        "a.txt",
        "NumTechs 1\nTech T 1\nLibCell é 2 3\nDieSize 4 4\nDieA T 50\nDieB T 75\nNumCells 2\nCell a é\nCell b é\nNumNets 1\nNet n 2\nCell a\nCell b\n",
    ),
    ("a", "UCLA nodes 1.0\né 2 3\nb 1 1 terminal\nUCLA nets 1.0\nNetDegree : 2 n\né I\nb O\n"),
    ("a.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 4.0\n2 1 -1e3\n"),
];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn each_format_reads_its_sample() {
    let [ubc, hmetis, metis, nthu, blif, ..] = SAMPLES.map(|(name, text)| read(name, text).unwrap().netlist);
    assert_eq!(nets(&ubc), ["0: 0> 1 2", "1: 3> 2"]);
    assert_eq!(nets(&hmetis), ["1: 1 2", "2: 2 3"]);
    assert_eq!((hmetis.graph().weight(NetId::new(1)), hmetis.size(CellId::new(2), Side::One)), (7, 6));
    assert_eq!((nets(&metis), metis.graph().total_weight()), (vec!["1: 1 2".into(), "2: 2 4".into()], 12));
    assert_eq!(
        (nets(&nthu), nthu.size(CellId::new(1), Side::One)),
        (vec!["n1: é b".into(), "n2: b é".into()], 4)
    );
    assert_eq!(nets(&blif), ["é: é> y", "b: b> y", "y: y> out:y"]);
}

#[test]
fn resaved_files_read_as_the_clean_ones() {
    for (name, text) in SAMPLES {
        let clean = read(name, text).unwrap().netlist;
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{text}");
        let mut variants: Vec<Vec<u8>> = vec![
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            text.chars().map(|c| c as u8).collect(),
            gzip(text.as_bytes()),
            text.trim_end().into(),
            format!("\n# title\n{text}# the end\n\n\u{1a}").into(),
            text.replace("NET", "net")
                .replace(".names", ".NAMES")
                .replace("{ ", "{")
                .replace(" }", "}")
                .replace(" {", "{")
                .into(),
        ];
        variants.extend(
            ["\r\n", "\r\r\n", "\r", " \t\n  ", "\n\n", " # note\n", "\n# note\n"]
                .map(|end| text.replace('\n', end).into()),
        );
        variants.extend(["\t", "   ", "\u{a0}"].map(|space| text.replace(' ', space).into()));
        for variant in variants {
            let shown = String::from_utf8_lossy(&variant).into_owned();
            assert_eq!(read(&name.to_uppercase(), &variant).expect(&shown).netlist, clean, "{shown:?}");
        }
    }
}

#[test]
fn legal_oddities_are_accepted() {
    let counts = |name, text| {
        read(name, text)
            .map(|loaded| loaded.netlist)
            .map(|netlist| (netlist.graph().cell_count(), netlist.graph().pin_count()))
            .unwrap()
    };
    assert_eq!(counts("a.hgr", "4 9\n1 1 2\n3\n1 2\n1 2% twins\n"), (9, 7));
    assert_eq!(counts("a.hgr", "0 1\n"), (1, 0));
    assert_eq!(counts("a.txt", "2 1 30 40\n2 1 0\n"), (2, 2));
    assert_eq!(counts("-", "NET 3\nnet2 4\nNET 7 { NET net2 }\n"), (2, 2));
    let heavy = read("a.hgr", "2 2 1\n4000000000 1 2\n4000000000 1 2\n").unwrap().netlist;
    assert_eq!(heavy.graph().total_weight(), 8_000_000_000);
}

#[test]
fn a_doubtful_format_is_never_chosen_silently() {
    let hmetis = read("a.txt", "3 5\n1 2 5\n2 3\n4 5\n").unwrap();
    assert!(hmetis.format == Format::Hmetis && hmetis.notes[0].contains("not valid UBC"));
    let both = "3 3\n2 1 2\n1 2\n2 2 1\n";
    for (name, format, other) in
        [("a.txt", Format::Ubc, "--format hmetis"), ("a.hgr", Format::Hmetis, "--format ubc")]
    {
        let loaded = read(name, both).unwrap();
        assert!(loaded.format == format && loaded.notes[0].contains(other));
    }
    let chosen = Reader::new().format(Format::Hmetis).read_stream("a.txt", both.as_bytes()).unwrap();
    assert!(chosen.format == Format::Hmetis && chosen.notes.is_empty());
    assert!(read("a.txt", SAMPLES[0].1).unwrap().notes.is_empty());
    assert_eq!(read("stdin", SAMPLES[4].1).unwrap().format, Format::Blif);
}

#[test]
fn wrong_files_get_their_line_cause_and_remedy() {
    let cases = [
        ("a.hgr", "1 3\n0 1\n", 2, "counts cells from 1"),
        ("a.hgr", "1 3\r\r\n\r\r\n1 4\r\r\n", 3, "cell 4 is out of range"),
        ("a.hgr", "3 4\n1 2\n", 1, "too few lines"),
        ("a.hgr", "1 4\r1 2\r\r3 4\r", 4, "too many lines"),
        ("a.hgr", "4 2\n1 2 3\n3 4\n", 2, "swapped"),
        ("a.hgr", "3 2\n2\n1 3\n2\n", 3, "valid METIS graph, pass `--format metis`"),
        ("a.hgr", SAMPLES[0].1, 2, "--format ubc"),
        ("a.hgr", "1 2 1\n-3 1 2\n", 2, "negative"),
        ("a.hgr", "1 2 1\n1.5 1 2\n", 2, "whole number"),
        ("a.hgr", "1 2 1\n1.000 1 2\n", 2, "whole number"),
        ("a.hgr", "1 2 1\n99999999999999999999 1 2\n", 2, "too large"),
        ("a.hgr", "2 2 1\n1000000000000000000 1 2\n1000000000000000000 1 2\n", 3, "2^60"),
        ("a.hgr", "1 2 10\n1 2\n5\n", 1, "cell sizes"),
        ("a.hgr", "1 2 1\n0.25 1 2\n", 2, "--scale-weights"),
        ("a.hgr", "1 2\n0 1\n", 2, "--zero-based"),
        ("a.hgr", "1 2 10\n1 2\n3 4\n5\n", 4, "each cell has 2 weights, but this line has 1"),
        ("a.hgr", "1 2 10 3\n1 2\n3 4\n5 6\n", 3, "each cell has 3 weights, but this line has 2"),
        ("a.hgr", "1 2 10 17\n1 2\n3\n5\n", 1, "17 weights, over the limit of 16"),
        ("a.hgr", "1 2 10\n1 2\n1 2\n3 4\n5 6\n", 3, "a cell's size is one number"),
        ("a.graph", "2 1 1 2\n2 1\n1 1\n", 1, "2 weights per vertex, but its weight mode has none"),
        ("a.hgr", "3 3\n1 2\n2 3\n\n", 4, "this line is blank"),
        ("a.hgr", "2 2 10\n\n1 2\n3\n4\n", 2, "this line is blank"),
        ("a.hgr", "1 2 7\n1 2\n", 1, "weight mode"),
        ("a.hgr", "1 4000000000\n1 2\n", 1, "limit"),
        ("a.hgr", "1 90000000\n1 2\n", 1, "far more than the file mentions"),
        ("a.hgr", "", 1, "empty"),
        ("a.txt", "4 3\n2 0 1\n3 1 2\n2 0 3\n", 3, "pin count is 3"),
        ("a.txt", "2 4\n3 0 1 2\n2 3 2\n", 2, "swapped"),
        ("a.graph", "3 2\n2 3\n1\n2\n", 2, "both ends"),
        ("a.graph", "2 5\n2\n1\n", 1, "promises 5 edges"),
        ("a", "a 1\nb 1\nNET n { a\nc }\n", 4, "unknown cell `c`"),
        ("a", "a 1\na 2\nNET n { a }\n", 2, "repeated"),
        ("a", "a 1\nNET n { a\nNET m { a }\n", 2, "no closing"),
        ("a", "a 1 2\nb 1\nNET n { a }\n", 2, "number of sizes"),
        ("a.blif", ".model a\n.subckt b\n.end\n.model b\n.subckt a\n.end\n", 5, "recursive"),
        ("a.blif", ".model a\n.inputs x\ny z\n", 3, "continue a statement"),
        ("a.blif", ".model a\n.names x y\n11 1\n", 3, "columns"),
        ("a.blif", ".model a\n.nmaes x y\n", 2, "not supported"),
        ("a.blif", ".model a\n.subckt b q=x\n.end\n.model b\n.inputs p\n.end\n", 2, "no port `q`"),
    ];
    assert_errors(&cases);
}

#[test]
fn tiny_files_that_expand_are_refused() {
    let hierarchy = |depth: usize, copies: usize| -> String {
        (0..depth)
            .map(|level| {
                format!(
                    ".model m{level}\n.inputs a\n{}.end\n",
                    format!(".subckt m{} a=a\n", level + 1).repeat(copies)
                )
            })
            .collect()
    };
    assert!(read("a.blif", hierarchy(90, 2)).unwrap_err().cause().contains("expands past the limit"));
    assert!(read("a.blif", hierarchy(5000, 1)).unwrap_err().cause().contains("depth limit"));
    assert_eq!(read("a.blif", hierarchy(10, 2)).unwrap().netlist.graph().cell_count(), 1025);
    assert!(
        read("a.hgr.gz", gzip(&vec![b' '; 1 << 20]).repeat(40))
            .unwrap_err()
            .cause()
            .contains("expands past the limit")
    );
}

#[test]
fn blif_hierarchy_is_flattened() {
    let text = "
        .model half\n.inputs i\n.outputs o\n.names i t\n1 1\n.names t o\n1 1\n.exdc\n.names i o\n1 1\n.end
        .model top\n.inputs a clk\n.outputs y
        .subckt half i=a o=b\n.cname u1\n.attr src \"x.v:1\"
        .subckt ram d=b q=c\n.param WIDTH 01
        .gate nand2 A=c B=a Y=d\n.conn d e\n.latch e y re clk 0\n.names one\n1\n.end
        .model ram\n.inputs d\n.outputs q\n.blackbox\n.end";
    let netlist = read("a.blif", text).unwrap().netlist;
    assert_eq!(netlist.graph().cell_count(), 9);
    assert_eq!(
        nets(&netlist),
        [
            "a: a> u1/t d",
            "clk: clk> y",
            "y: y> out:y",
            "b: u1/o> c",
            "c: c> d",
            "d: d> y",
            "u1/t: u1/t> u1/o"
        ]
    );
}

#[test]
fn either_half_of_a_pair_finds_the_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("a.b.CELLS"), "x 1\ny 2\n").unwrap();
    assert!(Reader::new().read(path("a.b.CELLS")).unwrap_err().cause().contains("a.b.nets"));
    std::fs::write(path("a.b.nets.gz"), gzip(b"NET n { y x }")).unwrap();
    std::fs::write(path("other"), "NET m { x z }").unwrap();
    for name in ["a.b.CELLS", "a.b.nets.gz"] {
        assert_eq!(nets(&Reader::new().read(path(name)).unwrap().netlist), ["n: y x"]);
    }
    assert_eq!(
        Reader::new().companion(path("other")).read(path("a.b.CELLS")).unwrap_err().file(),
        Some(&*path("other"))
    );
}

#[test]
fn fix_files_are_checked() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let read = |text: &str| std::fs::write(&file, text).map(|()| netlist_io::read_fixed(&file, 3)).unwrap();
    assert_eq!(read("-1\r\n\r\n1 % pad\r\n0"), Ok(vec![None, Some(Side::One), Some(Side::Zero)]));
    for (text, line, words) in [
        ("0\n1\n", 2, "2 lines"),
        ("0\n1\n1\n1\n1\n", 4, "5 lines"),
        ("0\n2\n1\n", 2, "not -1, 0 or 1"),
        ("0\n+1\n1\n", 2, "`+1`"),
        ("01\n0\n1\n", 1, "`01`"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.line() == Some(line) && error.cause().contains(words), "{error}");
    }
}

#[test]
fn what_passes_the_checks_of_metis_is_a_graph() {
    // As hMETIS, this ring would be four nets on four cells.
    let ring = "4 4\n2 4\n1 3\n2 4\n1 3\n";
    for name in ["ring.txt", "standard input", "ring.dat"] {
        let loaded = read(name, ring).unwrap();
        assert!(loaded.format == Format::Metis && loaded.notes[0].contains("also valid hMETIS"), "{name}");
        assert_eq!(loaded.earlier.unwrap().read().unwrap().format, Format::Hmetis);
    }
    assert_eq!(read("ring.graph", ring).unwrap().notes, [""; 0]);
    assert_eq!(read("ring.hgr", ring).unwrap().format, Format::Hmetis);
    let one_way = read("standard input", "4 4\n2 4\n1 3\n4\n1 3\n").unwrap();
    assert!(one_way.format == Format::Hmetis && one_way.notes[0].contains("between 2 and 3 is one-way"));
    assert_eq!(read("plain.dat", "2 4\n1 2\n2 3 4\n").unwrap().format, Format::Hmetis);
}

#[test]
fn weights_are_whole_in_any_notation_or_scaled_on_request() {
    let weights = |reader: Reader, words: &str| {
        let nets: String = words.split(' ').map(|word| format!("{word} 1 2\n")).collect();
        let loaded =
            reader.read_stream("a.hgr", format!("{} 2 1\n{nets}", nets.lines().count()).as_bytes()).unwrap();
        let graph = loaded.netlist.graph();
        (graph.nets().map(|net| graph.weight(net)).collect::<Vec<_>>(), loaded.notes.concat())
    };
    let whole = "1.000000 +2 3. 4.000000000000000000e+00 0.5E1 1000.000 0.000 9007199254740993.0";
    assert_eq!(
        weights(Reader::new(), whole),
        (vec![1, 2, 3, 4, 5, 1000, 0, 9_007_199_254_740_993], String::new())
    );
    let scaled = |factor: &str| Reader::new().scale_weights(factor.parse().unwrap());
    assert_eq!(weights(scaled("100"), "0.29 1.000 7"), (vec![29, 100, 700], String::new()));
    let (rounded, note) = weights(scaled("10"), "0.25 0.249999 0.04 1e-400");
    assert!(rounded == [3, 2, 0, 0] && note.contains("4 weights or sizes are rounded, 2 of them to 0"));
}

#[test]
fn cells_count_from_zero_on_request() {
    for name in ["a.hgr", "a.txt"] {
        let loaded = Reader::new().zero_based().read_stream(name, "2 3\n1 0\n2 1 2\n".as_bytes()).unwrap();
        assert_eq!(nets(&loaded.netlist), ["0: 1 0", "1: 2 1"]);
    }
    assert!(Reader::new().zero_based().read_stream("a.hgr", "1 2\n1 2\n".as_bytes()).is_err());
}
