//! `cutline render`.

use cutline::netlist_io::{PartitionFile, PartitionText};
use cutline::render_svg::{Page, PartitionPicture, PartsPage};
use cutline::{Partition, Problem, Verdict, Verifier, hypergraph};

use crate::args::Render;
use crate::exit::Exit;
use crate::input::Input;
use crate::outputs;
use crate::parts::Request;
use crate::terminal::{Stream, note};

pub fn run(args: &Render) -> anyhow::Result<Exit> {
    let input = Input::read(&args.netlist, &args.reading)?;
    outputs::check(
        args.svg.iter().chain(&args.html),
        input.files.iter().chain([&args.partition]).chain(&args.rules.fixed),
    )?;
    if let Some(request) = Request::of(&input, &args.rules)? {
        let (partition, file) = request.partition(&input, &args.partition)?;
        let verdict = cutline::parts::Verifier::new(&input.netlist, &request.problem).check_file(&file)?;
        let picture = request.picture(&input, &partition, trusted_bound(args, &file, &verdict))?;
        return write(args, || picture.svg(), || PartsPage::new(picture.clone()).html());
    }
    let text = PartitionText::load(&args.partition)?;
    let input = input.reading_of(&args.partition, |input| input.fits_partition(&text));
    let (problem, balance) = input.problem(&args.rules)?;
    let (partition, file) = input.partition(&args.partition, &text)?;
    let verdict = Verifier::new(&input.netlist, &problem).balance(balance).check_file(&file)?;
    let picture = picture(&input, &problem, &partition, trusted_bound(args, &file, &verdict))?;
    write(args, || picture.svg(), || Page::new(picture.clone()).html())
}

/// Notes the file's faults. Its word for its bound is taken only if it has none.
fn trusted_bound(args: &Render, file: &PartitionFile, verdict: &Verdict) -> Option<u64> {
    for fault in &verdict.faults {
        note(&format!("{}: {fault}", args.partition.display()));
    }
    file.lower_bound.filter(|_| verdict.is_valid())
}

fn write(args: &Render, svg: impl Fn() -> String, html: impl Fn() -> String) -> anyhow::Result<Exit> {
    let mut failures = Vec::new();
    match &args.svg {
        Some(path) => failures.extend(outputs::write(path, |out| out.write_all(svg().as_bytes())).err()),
        None if args.html.is_none() => Stream::Out.print(|out| writeln!(out, "{}", svg()))?,
        None => {}
    }
    if let Some(path) = &args.html {
        failures.extend(outputs::write(path, |out| out.write_all(html().as_bytes())).err());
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
