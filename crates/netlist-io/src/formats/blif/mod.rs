//! BLIF: a cell for each input, output, gate, latch and black box, and a net for each shared signal.

mod assemble;
mod dialect;
mod flatten;
mod hierarchy;
mod model;
mod parse;
mod positions;
mod statements;

use hypergraph::Netlist;

use crate::error::Result;
use crate::lines::lines;
use crate::parsing::{Edition, Parsing};
use crate::pin_count::PinsByLine;

/// Whether it starts with a statement such as `.model`.
pub(super) fn resembles(text: &str) -> bool {
    let first = lines(text).next().and_then(|mut line| line.next());
    first.and_then(|word| word.strip_prefix('.')).is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    let mut goes_on = false;
    Box::new(lines(text).map(move |line| {
        let has_pins = [".names", ".inputs", ".outputs"].iter().any(|start| line.starts_with(start));
        let has_model = [".subckt", ".gate"].iter().any(|start| line.starts_with(start));
        let own = match () {
            () if goes_on => line.words(),
            () if has_pins => line.words() - 1,
            () if has_model => line.words() - 2,
            () if line.starts_with(".latch") => 2 + isize::from(line.words() >= 5),
            () => 0,
        };
        let last = line.last().unwrap_or_default();
        goes_on = (goes_on || has_pins || has_model) && last.ends_with('\\');
        (line.number, own - isize::from(goes_on && last == "\\"))
    }))
}

pub(crate) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let edition = parsing.choices.edition;
    let mut design = hierarchy::Design::new(parse::models(text, edition)?)?;
    if edition == Edition::Current {
        positions::name_ports(&mut design)?;
        dialect::interpret(&mut design.models, text);
    }
    let top = design.top(&mut parsing.notes)?;
    let mut flat = flatten::flatten(&design, top)?;
    if edition == Edition::Current && !design.models[top].declares_ports {
        parsing.notes.push(flat.infer_ports());
    }
    parsing.is_revised =
        design.models.iter().any(|model| model.is_revised) || !design.models[top].declares_ports;
    flat.into_netlist()
}
