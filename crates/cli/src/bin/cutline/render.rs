//! `cutline render`.

use cutline::netlist_io::PartitionText;
use cutline::render_svg::{Page, PartitionPicture};
use cutline::{Partition, Problem, Verifier, hypergraph};

use crate::args::Render;
use crate::exit::Exit;
use crate::input::Input;
use crate::outputs;
use crate::terminal::{Stream, note};

pub fn run(args: &Render) -> anyhow::Result<Exit> {
    let input = Input::read(&args.netlist, &args.reading)?;
    let text = PartitionText::load(&args.partition)?;
    let input = input.reading_of(&args.partition, |input| input.fits_partition(&text));
    let (problem, balance) = input.problem(&args.rules)?;
    outputs::check(
        args.svg.iter().chain(&args.html),
        input.files.iter().chain([&args.partition]).chain(&args.rules.fixed),
    )?;
    let (partition, file) = input.partition(&args.partition, &text)?;
    let verdict = Verifier::new(&input.netlist, &problem).balance(balance).check_file(&file)?;
    for fault in &verdict.faults {
        note(&format!("{}: {fault}", args.partition.display()));
    }

    // The file's word for its bound is taken only if all else that it says is true.
    let picture = picture(&input, &problem, &partition, file.lower_bound.filter(|_| verdict.is_valid()))?;
    let mut failures = Vec::new();
    match &args.svg {
        Some(path) => {
            failures.extend(outputs::write(path, |out| out.write_all(picture.svg().as_bytes())).err())
        }
        None if args.html.is_none() => Stream::Out.print(|out| writeln!(out, "{}", picture.svg()))?,
        None => {}
    }
    if let Some(path) = &args.html {
        failures
            .extend(outputs::write(path, |out| out.write_all(Page::new(picture).html().as_bytes())).err());
    }
    Ok(Exit::Success.after(failures))
}

pub fn picture<'a>(
    input: &'a Input,
    problem: &Problem,
    partition: &'a Partition,
    bound: Option<u64>,
) -> Result<PartitionPicture<'a>, hypergraph::Error> {
    let picture = PartitionPicture::new(&input.netlist, partition)?
        .name(input.title())
        .fixed(|cell| problem.fixed(cell).is_some());
    Ok(match bound {
        Some(bound) => picture.lower_bound(bound),
        None => picture,
    })
}
