//! Formats that Cutline does not read: naming them, and the way to one that it does.

use std::path::Path;

use crate::companion::{beside, extension};
use crate::error::Error;
use crate::lines::{Line, lines};

/// Keywords are looked for in this many lines, which leaves room for a licence.
const SAMPLE_LINES: usize = 200;

struct Foreign {
    name: &'static str,
    extensions: &'static [&'static str],
    /// Whether the first lines are of this format.
    starts: fn(&[Vec<&str>]) -> bool,
    remedy: &'static str,
}

const AIGER: Foreign = Foreign {
    name: "AIGER",
    extensions: &["aig", "aag"],
    starts: |lines| matches!(lines[0][0], "aig" | "aag"),
    remedy: "convert it with `yosys -p 'read_aiger FILE; write_blif out.blif'`",
};

const FLOORPLAN: Foreign = Foreign {
    name: "a GSRC floorplan of blocks",
    extensions: &["blocks", "hardblocks", "block"],
    starts: |lines| {
        let keywords = ["NumSoftRectangularBlocks", "NumHardRectilinearBlocks", "NumBlocks"];
        lines.iter().any(|line| keywords.iter().any(|keyword| line[0].starts_with(keyword)))
    },
    remedy: "write each block as `name width height` in a Bookshelf .nodes file, and each terminal as `name 0 0`; \
             the .nets file can stay",
};

const MESH: Foreign = Foreign {
    name: "a METIS mesh",
    extensions: &["mesh"],
    starts: is_mesh,
    remedy: "make the graph of its elements with `m2gmetis FILE out.graph`, or that of its nodes with `-gtype=nodal`",
};

const FOREIGN: [Foreign; 16] = [
    AIGER,
    FLOORPLAN,
    MESH,
    Foreign {
        name: "JSON without Yosys's `modules`",
        extensions: &[],
        starts: |lines| lines[0][0] == "{" || lines[0][0].starts_with("{\""),
        remedy: "have Yosys write the design with `write_json`",
    },
    Foreign {
        name: "a Scotch graph",
        extensions: &["grf"],
        starts: |lines| matches!(lines, [version, counts, flags, ..] if version[..] == ["0"] && counts.len() == 2 && flags.len() == 2),
        remedy: "convert it with `gcv -is -oc FILE out.graph`",
    },
    Foreign {
        name: "a 3D placement case of the ICCAD 2022 or 2023 contest",
        extensions: &[],
        starts: |lines| lines[0][0].eq_ignore_ascii_case("NumTechnologies"),
        remedy: "no tool converts it; its cells, dies and nets can be written in the two-die format of docs/formats.md",
    },
    Foreign {
        name: "a DIMACS graph",
        extensions: &["col", "clq"],
        starts: |lines| lines.iter().any(|line| matches!(line[..], ["p", "edge" | "col", _, _])),
        remedy: "make an edge list with `awk '$1 == \"p\" {print $3, $4} $1 == \"e\" {print $2, $3}' FILE > out.edges`",
    },
    Foreign {
        name: "GraphML or GEXF",
        extensions: &["graphml", "gexf"],
        starts: |lines| {
            lines.iter().flatten().any(|word| word.contains("<graphml") || word.contains("<gexf"))
        },
        remedy: "in Python, pass `networkx.read_graphml(FILE)` or `networkx.read_gexf(FILE)` to `cutline.solve`",
    },
    Foreign {
        name: "GML",
        extensions: &["gml"],
        starts: |lines| {
            lines.iter().any(|line| matches!(line[..], ["graph" | "node", "["] | ["["]))
                && lines.iter().any(|line| line[0] == "id")
        },
        remedy: "in Python, pass `networkx.read_gml(FILE)` to `cutline.solve`",
    },
    Foreign {
        name: "Graphviz's DOT",
        extensions: &["dot", "gv"],
        starts: |lines| {
            matches!(lines[0][0], "graph" | "digraph" | "strict")
                && lines[0].iter().any(|word| word.ends_with('{'))
        },
        remedy: "in Python, pass `networkx.nx_pydot.read_dot(FILE)` to `cutline.solve`",
    },
    Foreign {
        name: "Pajek",
        extensions: &["paj"],
        starts: |lines| ["*vertices", "*network"].iter().any(|word| lines[0][0].eq_ignore_ascii_case(word)),
        remedy: "in Python, pass `networkx.read_pajek(FILE)` to `cutline.solve`",
    },
    Foreign {
        name: "Verilog",
        extensions: &["v", "sv", "vg"],
        starts: |lines| lines.iter().any(|line| line[0] == "module"),
        remedy: "convert it with `yosys -p 'read_verilog FILE; synth -auto-top; write_blif out.blif'`",
    },
    Foreign {
        name: "ISCAS .bench",
        extensions: &["bench"],
        starts: |lines| ["INPUT", "OUTPUT"].iter().any(|word| lines[0][0].split('(').next() == Some(word)),
        remedy: "convert it with `abc -c 'read_bench FILE; write_blif out.blif'`",
    },
    Foreign {
        name: "DEF",
        extensions: &["def"],
        starts: |lines| lines.iter().any(|line| matches!(line[..], ["DESIGN", _, ";"] | ["DIVIDERCHAR", ..])),
        remedy: "write it as Verilog with OpenROAD's `write_verilog`, and that as BLIF with Yosys",
    },
    Foreign {
        name: "EDIF",
        extensions: &["edif", "edf", "edn"],
        starts: |lines| lines[0][0].eq_ignore_ascii_case("(edif"),
        remedy: "have the tool that wrote it write BLIF, or Verilog for Yosys to convert",
    },
    Foreign {
        name: "VHDL",
        extensions: &["vhd", "vhdl"],
        starts: |lines| {
            lines.iter().any(|line| matches!(line[..], ["entity" | "ENTITY", _, "is" | "IS", ..]))
        },
        remedy: "convert it to BLIF with Yosys and its GHDL plugin",
    },
];

/// Archives and other binary files: where their mark is, the mark, their name and the remedy.
const BINARY: [(usize, &[u8], &str, &str); 9] = [
    (257, b"ustar", "a tar archive", "unpack it with `tar -xf FILE`, and name the netlist in it"),
    (
        0,
        b"PK\x03\x04",
        "a zip archive, or a spreadsheet or `.npz` file",
        "unpack it with `unzip FILE`, save a sheet as CSV, or load the arrays in Python",
    ),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", "unpack it with `7z x FILE`, and name the netlist in it"),
    (0, b"Rar!\x1a", "a RAR archive", "unpack it with `unrar x FILE`, and name the netlist in it"),
    (0, b"\xfd7zXZ", "xz data", "unpack it with `xz -dk FILE`"),
    (4, b"1AY&SY", "bzip2 data", "unpack it with `bzip2 -dk FILE`"),
    (0, b"\x28\xb5\x2f\xfd", "Zstandard data", "unpack it with `zstd -d FILE`"),
    (0, b"\x93NUMPY", "a NumPy array", "in Python, pass `numpy.load(FILE)` to `cutline.solve`"),
    (
        0,
        b"MATLAB ",
        "a MATLAB file",
        "in Python, pass its matrix from `scipy.io.loadmat(FILE)` to `cutline.solve`",
    ),
];

/// A mesh's header is its count of elements, perhaps with their type or their count of weights. Each has three or
/// more nodes, and more nodes are named than an hMETIS header with that second number would allow.
fn is_mesh(lines: &[Vec<&str>]) -> bool {
    let numbers =
        |line: &Vec<&str>| line.iter().map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>();
    let Some(rows) = lines.iter().map(numbers).collect::<Option<Vec<_>>>() else { return false };
    let ([count] | [count, 0..=4]) = rows[0][..] else { return false };
    let elements = &rows[1..];
    let highest = elements.iter().flatten().copied().max().unwrap_or(0);
    elements.len() == count.min(SAMPLE_LINES - 1)
        && elements.iter().all(|nodes| nodes.len() >= 3)
        && (rows[0].len() == 1 || count > 1 && highest > rows[0][1] + 1)
        && count > 0
}

fn not_read(name: &str, remedy: &str) -> Error {
    Error::new(format!("this looks like {name}, which Cutline does not read"), remedy)
}

impl Foreign {
    fn error(&self) -> Error {
        not_read(self.name, self.remedy).at(1)
    }
}

/// The error for a text that could not be read, if its content or its name tells what it is.
pub(crate) fn recognise(path: &Path, text: &str) -> Option<Error> {
    const SAMPLE_WORDS: usize = 8;
    let sample: Vec<Vec<&str>> =
        lines(text).take(SAMPLE_LINES).map(|line: Line<'_>| line.take(SAMPLE_WORDS).collect()).collect();
    let by_content = FOREIGN.iter().find(|format| !sample.is_empty() && (format.starts)(&sample));
    let by_name = FOREIGN.iter().find(|format| format.extensions.contains(&extension(path).as_str()));
    by_content.or(by_name).map(Foreign::error)
}

/// The same for a file that lacks its other half. A floorplan's nets look just like Bookshelf's.
pub(crate) fn recognise_floorplan(path: &Path) -> Option<Error> {
    let is_beside = |extension: &&str| beside(path, extension).is_some();
    (FLOORPLAN.extensions.iter().any(is_beside) && !["nodes", "cells"].iter().any(is_beside))
        .then(|| FLOORPLAN.error())
}

/// The same for bytes that may be no text.
pub(crate) fn recognise_binary(bytes: &[u8]) -> Option<Error> {
    let has = |start: usize, mark: &[u8]| bytes.get(start..).is_some_and(|rest| rest.starts_with(mark));
    let is_binary = || bytes.contains(&0) || str::from_utf8(bytes).is_err();
    let found = BINARY.iter().find(|(start, mark, ..)| has(*start, mark));
    let error = found
        .map(|(.., name, remedy)| not_read(name, remedy))
        .or_else(|| has(0, b"aig ").then(|| AIGER.error()));
    error.filter(|_| is_binary())
}
