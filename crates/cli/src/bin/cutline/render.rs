//! `cutline render`.

use cutline::render_svg::{Page, PartitionPicture};
use cutline::{Partition, Problem, hypergraph, write_atomically};

use crate::args::Render;
use crate::input::Input;
use crate::terminal::{self, note};
use crate::{Exit, outputs, verify};

pub fn run(args: &Render) -> anyhow::Result<Exit> {
    let input = Input::read(&args.netlist, &args.reading)?;
    let (problem, balance) = input.problem(&args.rules)?;
    outputs::check(
        args.svg.iter().chain(&args.html),
        input.files.iter().chain([&args.partition]).chain(&args.rules.fixed),
    )?;
    let (partition, file) = input.partition(&args.partition)?;
    let mut faults = verify::rule_faults(&input, &problem, balance, &partition)?;
    faults.extend(verify::statement_faults(&file, partition.cut(problem.graph())?, None));
    faults.iter().for_each(|fault| note(&format!("{}: {fault}", args.partition.display())));

    // The file's word for its bound is taken only if all else that it says is true.
    let picture = picture(&input, &problem, &partition, file.lower_bound.filter(|_| faults.is_empty()))?;
    match &args.svg {
        Some(path) => write_atomically(path, |out| out.write_all(picture.svg().as_bytes()))?,
        None if args.html.is_none() => terminal::print(|out| writeln!(out, "{}", picture.svg()))?,
        None => {}
    }
    if let Some(path) = &args.html {
        write_atomically(path, |out| out.write_all(Page::new(picture).html().as_bytes()))?;
    }
    Ok(Exit::Success)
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
    Ok(bound.into_iter().fold(picture, PartitionPicture::lower_bound))
}
