//! `cutline verify`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, bail};

use crate::command::args::Verify;
use crate::command::exit::Exit;
use crate::command::fill_table::fill_rows;
use crate::command::input::Input;
use crate::command::outputs::is_dash;
use crate::command::summary;
use crate::command::terminal::{Stream, note};
use crate::netlist_io::{PartitionFile, PartitionText};
use crate::request::{Request, peek_at_certificate};
use crate::{Problem, Verdict, certificate};

pub fn run(args: &Verify) -> anyhow::Result<Exit> {
    if is_dash(&args.netlist) && args.certificate.as_deref().is_some_and(is_dash) {
        bail!(
            "the netlist and the certificate cannot both come from standard input\n  help: name a file for one"
        );
    }
    let input = Input::read(&args.netlist, &args.reading)?;
    let text = PartitionText::load(&args.partition)?;
    let parts = args.rules.asked()?.part_count();
    let mut proof = None;
    let input = if let Some(path) = &args.certificate {
        let (fingerprint, whole) =
            open_certificate(path).with_context(|| format!("{}: cannot read it", path.display()))?;
        proof = Some((path.as_path(), whole));
        let is_its_own = |problem: &Problem| Some(certificate::fingerprint(problem)) == fingerprint;
        input.reading_of(path, parts, |input| input.has_problem(&args.rules, is_its_own))
    } else {
        input.reading_of(&args.partition, parts, |input| input.fits_partition(&text))
    };
    let request = input.request(&args.rules)?;
    let file = text.read_parts(&input.netlist, parts)?;
    let verdict =
        request.check(&file, proof.as_mut().map(|(path, whole)| (*path, whole as &mut dyn Read)))?;
    for text in &verdict.notes {
        note(text);
    }
    if args.json {
        Stream::Out.print_json(&request.verdict_json(&verdict))?;
    } else {
        let mut rows = vec![("netlist", format!("{}; {request}", input.name))];
        rows.extend(findings(&request, &verdict, &file));
        Stream::Out.print_rows(&rows)?;
    }
    Ok(Exit::from_success(verdict.is_valid()))
}

fn open_certificate(path: &Path) -> io::Result<(Option<[u8; 32]>, impl Read + use<>)> {
    let input: Box<dyn Read> =
        if is_dash(path) { Box::new(io::stdin().lock()) } else { Box::new(File::open(path)?) };
    peek_at_certificate(input)
}

fn findings(request: &Request<'_>, verdict: &Verdict, file: &PartitionFile) -> Vec<(&'static str, String)> {
    let mut rows = Vec::new();
    if let (Some(cut), Some(sizes), Some(partition)) = (verdict.cut, &verdict.side_sizes, &file.parts)
        && request.sides().is_some()
    {
        let counts = [0, 1].map(|side| partition.parts().iter().filter(|part| part.index() == side).count());
        rows.push(("cut", cut.to_string()));
        rows.push((
            "sides",
            format!("{} and {} cells, of size {} and {}", counts[0], counts[1], sizes[0], sizes[1]),
        ));
    } else if let (Some(cut), Some(net_cut), Some(km1), Some(loads)) =
        (verdict.cut, verdict.net_cut, verdict.km1, &verdict.side_sizes)
    {
        rows.extend([("cut", cut.to_string()), summary::measures_row(net_cut, km1)]);
        if let (Some(problem), Some(resources), Some(partition)) =
            (request.resource_problem(), &verdict.resources, &file.parts)
        {
            let parts: Vec<u32> = partition.parts().iter().map(|part| part.index() as u32).collect();
            rows.extend(fill_rows(problem, resources, &parts));
        } else {
            rows.push(("parts", summary::load_range(loads)));
        }
    }
    if let Some(bound) = verdict.certified_bound() {
        rows.push(("certificate", format!("proves that no cut is below {bound}")));
    } else if verdict.is_certified_infeasible() {
        rows.push(("certificate", "proves that no partition fits".into()));
    }
    rows.extend(verdict.faults.iter().map(|fault| ("fault", fault.clone())));
    let result = if !verdict.is_valid() {
        "FAILED"
    } else if verdict.is_certified_optimal() {
        "valid, and certified optimal"
    } else if verdict.is_certified_infeasible() {
        "certified infeasible"
    } else if verdict.claim.is_none() && file.lower_bound.is_some() {
        "valid; its lower bound is not checked without `--certificate`"
    } else {
        "valid"
    };
    rows.push(("result", result.into()));
    rows
}
