//! Finding a file's format, and the table of formats beside its page in the manual.

#[allow(dead_code)]
mod common;

use common::{assert_errors, nets, read};
use netlist_io::{Format, Reader};

fn page() -> String {
    std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/formats.md")).unwrap()
}

fn example(format: Format) -> String {
    let page = page();
    let rest = page.split(&format!("```{}\n", format.name())).nth(1).expect("each format has an example");
    rest.split("```").next().unwrap().into()
}

#[test]
fn each_example_is_read_rightly_under_any_neutral_name_and_from_a_stream() {
    let folder = tempfile::tempdir().unwrap();
    for &format in Format::ALL {
        let text = example(format);
        let meant = Reader::new().format(format).read_stream("a", text.as_bytes()).unwrap();
        assert!(meant.netlist.graph().net_count() > 0, "{format}");
        let mut readings = vec![read("standard input", &text)];
        for name in ["input", "input.txt", "input.dat", "input.in", "input.net", "input.2024"] {
            std::fs::write(folder.path().join(name), &text).unwrap();
            readings.push(Reader::new().read(folder.path().join(name)));
        }
        for loaded in readings {
            let loaded = loaded.unwrap_or_else(|error| panic!("{format}: {error}"));
            assert_eq!(
                (loaded.format, &loaded.netlist, loaded.balance),
                (format, &meant.netlist, meant.balance)
            );
            assert_eq!(loaded.doubts, [""; 0], "{format}");
        }
    }
}

#[test]
fn a_wrong_format_is_refused_with_the_right_one_named() {
    for &format in Format::ALL.iter().filter(|&&format| format != Format::EdgeList) {
        for wrong in [Format::Hmetis, Format::Groups].into_iter().filter(|&wrong| wrong != format) {
            let error = Reader::new().format(wrong).read_stream("a", example(format).as_bytes()).unwrap_err();
            assert!(
                error.remedy().contains(&format!("--format {}", format.name())),
                "{format} as {wrong}: {error}"
            );
        }
    }
}

#[test]
fn the_manual_has_the_table_of_formats() {
    let page = page();
    let rows = page.lines().skip_while(|line| !line.starts_with("|---")).skip(1);
    let rows: Vec<Vec<&str>> =
        rows.take_while(|line| !line.is_empty()).map(|row| row.split('|').map(str::trim).collect()).collect();
    assert_eq!(rows.len(), Format::ALL.len());
    for (row, format) in rows.iter().zip(Format::ALL) {
        let extensions: Vec<String> =
            format.extensions().map(|extension| format!("`.{extension}`")).collect();
        assert_eq!(row[1], format!("`{}`", format.name()));
        assert_eq!(row[2].to_lowercase(), extensions.join(", "));
        assert_eq!(!row[7].is_empty(), format.is_written(), "{format}");
        assert_eq!(format.name().parse::<Format>().unwrap(), *format);
    }
}

#[test]
fn numbers_that_are_edges_or_nets_are_never_taken_silently() {
    let repeating = "4 4\n1 2 2\n2 3 3\n3 4 1\n4 1 2\n";
    assert_errors(&[("a.txt", repeating, 2, "`--format hmetis` or `--format edges`")]);
    let both = read("a", "4 4\n1 2 3\n2 3 4\n3 4 1\n4 1 2\n").unwrap();
    assert!(both.format == Format::Hmetis && both.doubts[0].contains("--format edges"));

    let ring = |third: fn(usize) -> usize| {
        let lines = (1..=40).map(|cell| format!("{cell} {} {}\n", cell % 40 + 1, third(cell)));
        read("a", format!("40 40\n{}", lines.collect::<String>()))
    };
    assert!(ring(|cell| cell % 9 + 1).is_err() && ring(|cell| cell * 7 % 40 + 1).unwrap().doubts.is_empty());

    let plain = read("a.txt", "10 20\n20 30\n30 40\n").unwrap();
    assert_eq!((plain.format, nets(&plain.netlist).len()), (Format::EdgeList, 3));
    // An hMETIS file that has lost a line, or has a wrong cell.
    for damaged in ["4 5\n1 2\n2 3\n3 4\n", "3 4\n1 2\n2 3\n3 7\n"] {
        assert!(read("a", damaged).unwrap_err().remedy().contains("--format edges"), "{damaged}");
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    assert_errors(&[
        (
            "a",
            "// gates\nmodule top(input a);\nendmodule\n",
            1,
            "Verilog, which Cutline does not read\n  help: convert",
        ),
        ("a.blif", "module top(input a);\nendmodule\n", 1, "Verilog"),
        ("a.v", "`include \"b.v\"\n", 1, "Verilog"),
        ("a", "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", 1, "AIGER"),
        ("a", "# c17\nINPUT(1)\n3 = NOT(1)\n", 1, "read_bench"),
        ("a", "VERSION 5.8 ;\nDESIGN top ;\n", 1, "DEF"),
        ("a", "2\n1 2 3\n2 3 4\n", 1, "m2gmetis"),
        ("a.txt", "2 1\n1 2 3\n2 3 4\n", 1, "m2gmetis"),
        ("a", "0\n2 2\n0 000\n1 1\n1 0\n", 1, "Scotch"),
        ("a.txt", "NumTechnologies 1\nTech TA 1\nLibCell MC1 7 10 1\n", 1, "ICCAD 2022 or 2023"),
        ("a", "UCSC blocks 1.0\nNumSoftRectangularBlocks : 1\nsb0 softrectangular 10 0.3 3\n", 1, "GSRC"),
        ("a", "c a graph\np edge 2 1\ne 1 2\n", 1, "DIMACS"),
        ("a", "digraph G {\na -> b\n}\n", 1, "DOT"),
    ]);
    let tar = [&[0; 257][..], b"ustar\0"].concat();
    for (bytes, name) in
        [(&b"aig 3 2 0 1 1\n6\n\x02\0"[..], "AIGER"), (&tar, "tar archive"), (b"PK\x03\x04\0", "zip archive")]
    {
        assert!(read("a.hgr", bytes).unwrap_err().cause().contains(name), "{name}");
    }
}

#[test]
fn a_floorplans_nets_are_named_by_the_blocks_beside_them() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("n2.blocks"), "UCSC blocks 1.0\n").unwrap();
    std::fs::write(folder.path().join("n2.nets"), "UCLA nets 1.0\nNetDegree : 2\nsb0 B\nsb1 B\n").unwrap();
    assert!(Reader::new().read(folder.path().join("n2.nets")).unwrap_err().cause().contains("GSRC"));
}
