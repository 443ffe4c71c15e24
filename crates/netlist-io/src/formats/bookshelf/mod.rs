//! Bookshelf: cells with their dimensions in `.nodes`, nets in `.nets`, and weights in `.wts`.

mod files;
mod fpga;
mod parse;

use std::path::Path;

use hypergraph::Netlist;

use self::files::Files;
use self::parse::Design;
use crate::companion::{NamedFile, extension};
use crate::decode;
use crate::error::{Error, Result};
use crate::lines::{Line, lines};
use crate::parsing::Parsing;
use crate::pin_count::{self, PinsByLine};

/// The text of one file, and the path to name in errors.
type Source<'a> = (&'a Path, &'a str);

/// The kind of file that a line such as `UCLA nodes 1.0` starts, in lower case.
fn banner(mut line: Line<'_>) -> Option<String> {
    let is_banner = line.next()?.eq_ignore_ascii_case("UCLA");
    line.next().filter(|word| is_banner && word.starts_with(char::is_alphabetic)).map(str::to_ascii_lowercase)
}

/// The kind of file that a text is: by its banner, or without one by its first keyword.
fn kind(text: &str) -> Option<String> {
    let mut first = lines(text).next()?;
    banner(first).or_else(|| match first.next()?.split(':').next()?.to_ascii_lowercase().as_str() {
        "numnodes" => Some("nodes".into()),
        "numnets" | "numpins" | "netdegree" => Some("nets".into()),
        _ => fpga::resembles(text).then(|| "nets".into()),
    })
}

pub(crate) fn resembles(text: &str) -> bool {
    kind(text).is_some()
}

/// Reads any one of a design's files, and the others.
pub(super) fn read_files(named: NamedFile<'_>, parsing: &mut Parsing) -> Result<Netlist> {
    let is_nets = kind(named.text).unwrap_or_else(|| extension(named.path)) == "nets";
    let files = Files::find(named, is_nets, &mut parsing.notes)?;
    let content =
        |file: &Path| if file == named.path { Ok(named.text.to_owned()) } else { decode::read_file(file) };
    let (nodes, nets) = (content(&files.nodes)?, content(&files.nets)?);
    let weights = files.weights.as_deref().map(content).transpose()?;
    let weights = files.weights.as_deref().zip(weights.as_deref());
    pin_count::check(&nets, pins_by_line).map_err(|error| error.in_file(&files.nets))?;
    let netlist =
        parsing.run(|parsing| read((&files.nodes, &nodes), (&files.nets, &nets), weights, parsing))?;
    parsing.other_files = [files.nodes, files.nets]
        .into_iter()
        .chain(files.weights)
        .filter(|file| file != named.path)
        .collect();
    Ok(netlist)
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    if fpga::resembles(text) {
        return fpga::pins_by_line(text);
    }
    let nets = lines(text).skip_while(|line| !line.starts_with("NetDegree"));
    Box::new(nets.filter(|line| !line.starts_with("NetDegree")).map(|line| (line.number, 1)))
}

fn read(
    nodes: Source<'_>,
    nets: Source<'_>,
    weights: Option<Source<'_>>,
    parsing: &mut Parsing,
) -> Result<Netlist> {
    let body = |text| lines(text).skip_while(|&line| banner(line).is_some());
    let mut design = Design::default();
    if fpga::resembles(nets.1) {
        design.read_typed_nodes(body(nodes.1)).map_err(|error| error.in_file(nodes.0))?;
        design.read_ended_nets(body(nets.1)).map_err(|error| error.in_file(nets.0))?;
    } else {
        design.read_nodes(body(nodes.1), parsing).map_err(|error| error.in_file(nodes.0))?;
        design.read_nets(body(nets.1)).map_err(|error| error.in_file(nets.0))?;
    }
    if let Some((path, text)) = weights {
        design.read_weights(body(text), parsing).map_err(|error| error.in_file(path))?;
    }
    design.finish()
}

/// Reads one text in which the files follow each other, each under its banner.
pub(crate) fn read_joined(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let starts = |line: Line<'_>, kind: &str| banner(line).is_some_and(|found| found == kind);
    let section = |kind: &'static str| {
        let from_banner = lines(text).skip_while(move |&line| !starts(line, kind));
        from_banner.skip(1).take_while(|&line| banner(line).is_none())
    };
    for kind in ["nodes", "nets"] {
        if !lines(text).any(|line| starts(line, kind)) {
            let remedy = "name the .aux, .nodes or .nets file, or give the files one after the other";
            return Err(Error::new(format!("this Bookshelf text has no `UCLA {kind}` part"), remedy).at(1));
        }
    }
    let mut design = Design::default();
    design.read_nodes(section("nodes"), parsing)?;
    design.read_nets(section("nets"))?;
    design.read_weights(section("wts"), parsing)?;
    design.finish()
}
