//! Several loads, cell types, limits files and `--ignore-net`.

use hypergraph::parts::{Limits, Rule};
use hypergraph::testing::resources_problem;
use hypergraph::{Balance, Error, Netlist, Problem};
use netlist_io::{Format, LimitsFile, Loaded, Loss, Reader, losses, write_netlist};

const BLIF: &str = ".model m\n.inputs clk d[0] d[1] d0\n.outputs y\n.latch d[0] q re clk\n.latch d[1] r re clk\n\
                    .names q r d0 s\n111 1\n.subckt LUT4 I=s O=t\n.subckt LUT6 I=t O=y\n.end\n";

fn read(name: &str, text: &str) -> Loaded {
    Reader::new().read_stream(name, text.as_bytes()).unwrap()
}

fn loads(netlist: &Netlist) -> Vec<&[u64]> {
    netlist.graph().cells().map(|cell| netlist.resources().unwrap().loads_of(cell)).collect()
}

#[test]
fn hmetis_and_metis_files_have_several_weights() {
    for (name, text) in [
        ("a.hgr", "1 2 10\n1 2\n3 4\n5 0\n"),
        ("a.hgr", "1 2 11 2\n7 1 2\n3 4\n5 0\n"),
        ("a.graph", "2 1 010 2\n3 4 2\n5 0 1\n"),
        ("a.mgraph", "2 1 111 2\n9 3 4 2 7\n9 5 0 1 7\n"),
        ("-", "1 2 10\n1 2\n3 4\n5 0\n"),
    ] {
        let netlist = read(name, text).netlist;
        assert_eq!(loads(&netlist), [[3, 4], [5, 0]], "{text}");
        assert_eq!(netlist.resources().unwrap().names(), ["1", "2"]);
        assert_eq!(Problem::new(&netlist, &Balance::Exact), Err(Error::SeveralResources));
        assert_eq!(losses(&netlist, Format::Nthu).last(), Some(&Loss::Resources));
    }
}

#[test]
fn a_scale_leaves_whole_loads_alone() {
    let scaled = |text: &str| {
        Reader::new().scale_weights(10.into()).read_stream("a.hgr", text.as_bytes()).unwrap().netlist
    };
    assert_eq!(loads(&scaled("1 2 11\n0.5 1 2\n3 4\n5 0\n")), [[3, 4], [5, 0]]);
    assert_eq!(loads(&scaled("1 2 10\n1 2\n3 0.4\n5 0\n")), [[30, 4], [50, 0]]);
}

#[test]
fn loads_survive_being_written() {
    for seed in 0..200 {
        let (netlist, _) = resources_problem(seed, 8);
        for format in [Format::Hmetis, Format::Metis].into_iter().filter(|_| netlist.graph().cell_count() > 0)
        {
            let mut text = Vec::new();
            if write_netlist(&mut text, &netlist, format).is_ok() {
                let again = Reader::new().format(format).read_stream("again", &text[..]).unwrap().netlist;
                assert_eq!(again.resources(), netlist.resources(), "seed {seed}");
            }
        }
    }
}

#[test]
fn an_ispd_2016_design_has_types() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("d.aux", "# version 3.1\ndesign : d.nodes d.nets d.wts d.pl d.scl d.lib\n");
    write("d.nodes", "a LUT4\nb FDRE\nendnet IBUF\n");
    write("d.nets", "net n1 2\n\ta O\n\tb D\nendnet\nnet clk 2\n\tendnet O\n\tb C\nendnet\n");
    write("d.wts", "# Intentionally left empty\n");
    for name in ["d.aux", "d.nodes", "d.nets"] {
        let netlist = Reader::new().read(folder.path().join(name)).unwrap().netlist;
        let types: Vec<_> = netlist.graph().cells().filter_map(|cell| netlist.cell_type(cell)).collect();
        assert_eq!((types, netlist.graph().pin_count()), (vec!["LUT4", "FDRE", "IBUF"], 4));
    }
    for (nets, line, words) in [
        ("net n1 3\na O\nb D\nendnet\n", 1, "promises 3 pins, but there are 2"),
        ("net n1 1\na O\nendnet\nnet n2 1\nb D\n", 4, "no `endnet`"),
        ("net n1 1\nc O\nendnet\n", 2, "unknown cell `c`"),
    ] {
        write("d.nets", nets);
        let error = Reader::new().read(folder.path().join("d.aux")).unwrap_err();
        assert!(error.line() == Some(line) && error.cause().contains(words), "{error}");
    }
}

#[test]
fn patterns_leave_nets_out() {
    let names = |patterns: &[&str]| {
        let reader = patterns.iter().fold(Reader::new(), |reader, pattern| reader.ignore_net(pattern));
        let Loaded { netlist, doubts, .. } = reader.read_stream("a.blif", BLIF.as_bytes()).unwrap();
        let names: Vec<_> = netlist.graph().nets().map(|net| netlist.net_name(net)).collect();
        (names.join(" "), doubts.len())
    };
    assert_eq!(names(&[]), ("clk d[0] d[1] d0 y q r s t".into(), 0));
    assert_eq!(names(&["clk", "d[0]"]), ("d[1] d0 y q r s t".into(), 0));
    assert_eq!(names(&["d", "?"]), ("clk d0".into(), 0));
    assert_eq!(names(&["d[*]", "c**k", "CLK"]), ("d0 y q r s t".into(), 1));
}

#[test]
fn a_limits_file_maps_types_and_describes_parts() {
    let text = "[resources]\nLUT = ['LUT[1-6]', '.names']\nFF = ['.latch',\n 'DFF*']\nall = ['LUT*', 'LUT4', '.latch']\n\
                [[parts]]\nname = 'big'\nmost = { FF = 2 }\n[[parts]]\ncount = 2\nleast.LUT = 1\n[[parts]]\nname = 'tiny'\ncount = 2\n";
    let devices =
        LimitsFile::parse("board.toml", text).unwrap().apply(&read("a.blif", BLIF).netlist).unwrap();
    assert_eq!(devices.resources.names(), ["LUT", "FF", "all"]);
    assert_eq!(devices.resources.totals(), [3, 2, 4]);
    assert_eq!(devices.part_names, ["big", "part1", "part2", "tiny_0", "tiny_1"]);
    let (none, one) = (Limits::NONE, Limits { least: 1, ..Limits::NONE });
    let columns = [
        vec![none, one, one, none, none],
        vec![Limits { least: 0, most: 2 }, none, none, none, none],
        vec![none; 5],
    ];
    assert_eq!(devices.rule, Some(Rule::ForEach(columns.map(Rule::Limits).into())));
    assert_eq!(devices.warnings, ["the pattern `DFF*` on line 4 of board.toml matches no cell's type"]);
    assert_eq!(
        devices.notes,
        ["5 cells have no load, as no pattern matches their types: 4 `.input`, 1 `.output`"]
    );
}

#[test]
fn a_bad_limits_file_gets_its_line_and_cause() {
    let (typed, plain) = (read("a.blif", BLIF).netlist, read("a.hgr", "1 2 10\n1 2\n3 4\n5 0\n").netlist);
    let many: String = (0..17).map(|number| format!("r{number} = ['a']\n")).collect();
    for (netlist, text, line, words) in [
        (&typed, "# nothing\n", 1, "no resource and no part"),
        (&typed, "[[parts]]\n\nmots = { size = 1 }\n", 3, "unknown field `mots`"),
        (&typed, "[[parts]]\r\nmost = { size = 1\r\n[[parts]]\r\n", 3, ""),
        (&typed, "[[parts]]\nmost = { size = -1 }\n", 2, "the limit on `size` is no whole number"),
        (&typed, "[[parts]]\nmost = { size = 0.5 }\n", 2, "no whole number"),
        (&typed, "[[parts]]\nmost = { size = 1 }\nleast = { size = 2 }\n", 3, "above its most"),
        (&typed, "[[parts]]\rcount = 2\rmost = { LUT = 1 }\r", 3, "there is no resource `LUT`"),
        (&typed, "[[parts]]\ncount = 0\n", 2, "the count is 0"),
        (&typed, "[[parts]]\n[[parts]]\ncount = 65536\n", 3, "more than 65536 parts"),
        (&typed, "[[parts]]\nname = '7'\n", 2, "`7` cannot name a part"),
        (&typed, "[[parts]]\n[[parts]]\nname = 'part0'\n", 3, "two parts are named `part0`"),
        (&typed, "[resources]\nLUT = ['LUT[1']\n", 2, "`LUT[1` is no pattern"),
        (&typed, "[resources]\nLUT = []\n", 2, "has no pattern"),
        (&typed, &format!("[resources]\n{many}"), 18, "more than 16 resources"),
        (&plain, "[resources]\nLUT = ['LUT*']\n", 2, "cells have no types"),
        (&plain, "[[parts]]\nmost = { 3 = 1 }\n", 2, "there is no resource `3`"),
    ] {
        let error = LimitsFile::parse("board.toml", text).and_then(|file| file.apply(netlist)).unwrap_err();
        assert!(error.line() == Some(line) && error.cause().contains(words), "{text}: {error}");
        assert!(error.to_string().starts_with("board.toml:"));
    }
}
