//! What the tests of the readers share.

use hypergraph::{CellId, NetId, Netlist};
use netlist_io::{Error, Loaded, Reader};

pub fn read(name: &str, text: impl AsRef<[u8]>) -> Result<Loaded, Error> {
    Reader::new().read_stream(name, text.as_ref())
}

/// Each net as its name and its cells' names, with `>` after a driver.
pub fn nets(netlist: &Netlist) -> Vec<String> {
    let describe = |net: NetId| {
        let name = |&cell: &CellId| {
            format!("{}{}", netlist.cell_name(cell), if netlist.driver(net) == Some(cell) { ">" } else { "" })
        };
        format!(
            "{}: {}",
            netlist.net_name(net),
            netlist.graph().pins(net).iter().map(name).collect::<Vec<_>>().join(" ")
        )
    };
    netlist.graph().nets().map(describe).collect()
}

/// Each case is a file's name and text, the line at fault, and words of the error.
#[track_caller]
pub fn assert_errors(cases: &[(&str, &str, usize, &str)]) {
    for (name, text, line, words) in cases {
        let error = read(name, text).expect_err(text).to_string();
        assert!(error.starts_with(&format!("{name}:{line}: ")) && error.contains(words), "{text:?}: {error}");
    }
}
