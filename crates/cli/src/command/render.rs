//! `cutline render`.

use crate::Verdict;
use crate::command::args::Render;
use crate::command::exit::Exit;
use crate::command::input::Input;
use crate::command::outputs;
use crate::command::terminal::{Stream, note};
use crate::netlist_io::{PartitionFile, PartitionText};

pub fn run(args: &Render) -> anyhow::Result<Exit> {
    let input = Input::read(&args.netlist, &args.reading)?;
    outputs::check(
        args.svg.iter().chain(&args.html),
        input.files.iter().chain([&args.partition]).chain(args.rules.files()),
    )?;
    let (text, parts) = (PartitionText::load(&args.partition)?, args.rules.asked()?.part_count());
    let input = input.reading_of(&args.partition, parts, |input| input.fits_partition(&text));
    let request = input.request(&args.rules)?;
    let (partition, file) = input.partition(&args.partition, &text, parts)?;
    let bound = trusted_bound(args, &file, &request.check(&file, None)?);
    let mut failures = Vec::new();
    if args.svg.is_some() || args.html.is_none() {
        let svg = request.svg(&partition, bound)?;
        match &args.svg {
            Some(path) => failures.extend(outputs::write(path, |out| out.write_all(svg.as_bytes())).err()),
            None => Stream::Out.print(|out| writeln!(out, "{svg}"))?,
        }
    }
    if let Some(path) = &args.html {
        let html = request.html(&partition, bound)?;
        failures.extend(outputs::write(path, |out| out.write_all(html.as_bytes())).err());
    }
    Ok(Exit::Success.after(failures))
}

/// Notes the file's faults. Its word for its bound is taken only if it has none.
fn trusted_bound(args: &Render, file: &PartitionFile, verdict: &Verdict) -> Option<u64> {
    for fault in &verdict.faults {
        note(&format!("{}: {fault}", args.partition.display()));
    }
    file.lower_bound.filter(|_| verdict.is_valid())
}
