//! Formats that Cutline does not read: naming them, and the way to one that it does.

use std::path::Path;

use crate::error::Error;
use crate::format::extension;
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

const FOREIGN: [Foreign; 8] = [
    AIGER,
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
        name: "PaToH",
        extensions: &["patoh", "u", "hygr"],
        starts: is_patoh,
        remedy: "for hMETIS, make the first line `nets cells` (and 1 if nets have costs), and pass `--zero-based` if it \
                 began with 0; cell weights need mode 10 and a line each",
    },
    Foreign {
        name: "ISPD98 .net/.are",
        extensions: &["net", "netd", "are"],
        starts: |lines| {
            let is_net = lines.get(5).is_some_and(|line| line.get(1) == Some(&"s")) && lines[0] == ["0"];
            is_net || matches!(lines[0][..], ["a0", _]) && lines.iter().all(|line| line.len() == 2)
        },
        remedy: "use the circuit's hMETIS file, as in the TILOS HypergraphPartitioning repository",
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

/// PaToH's header is its first cell's number, then its cells, nets and pins, and maybe its weights.
fn is_patoh(lines: &[Vec<&str>]) -> bool {
    let header: Vec<u64> = lines[0].iter().map_while(|word| word.parse().ok()).collect();
    matches!(header[..], [0 | 1, cells, nets, pins, ..] if cells > 1 && pins >= nets) && header.len() <= 6
}

impl Foreign {
    fn error(&self) -> Error {
        Error::new(format!("this looks like {}, which Cutline does not read", self.name), self.remedy).at(1)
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

/// The same for bytes that may be no text.
pub(crate) fn recognise_binary(bytes: &[u8]) -> Option<Error> {
    bytes.starts_with(b"aig ").then(|| AIGER.error())
}
