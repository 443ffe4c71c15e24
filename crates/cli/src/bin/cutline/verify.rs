//! `cutline verify`.

use std::fs::File;
use std::io;
use std::path::Path;

use anyhow::{Context, bail};
use cutline::netlist_io::{self, PartitionFile, RESULT_FORMAT_VERSION};
use cutline::{Verdict, Verifier};

use crate::args::Verify;
use crate::exit::Exit;
use crate::input::Input;
use crate::outputs::is_dash;
use crate::terminal::Stream;

pub fn run(args: &Verify) -> anyhow::Result<Exit> {
    if is_dash(&args.netlist) && args.certificate.as_deref().is_some_and(is_dash) {
        bail!(
            "the netlist and the certificate cannot both come from standard input\n  help: name a file for one"
        );
    }
    let input = Input::read(&args.netlist, &args.reading)?;
    let (problem, balance) = input.problem(&args.rules)?;
    let file = netlist_io::read_partition(&args.partition, &input.netlist)?;
    let mut verifier = Verifier::new(&input.netlist, &problem).balance(balance);
    if let Some(path) = &args.certificate {
        verifier = with_certificate(verifier, path)
            .with_context(|| format!("{}: cannot read it", path.display()))?;
    }
    let verdict = verifier.check_file(&file)?;
    if args.json {
        Stream::Out.print_json(&serde_json::json!({
            "format_version": RESULT_FORMAT_VERSION,
            "valid": verdict.is_valid(),
            "cut": verdict.cut,
            "side_sizes": verdict.side_sizes,
            "certified_bound": verdict.certified_bound(),
            "certified_optimal": verdict.is_certified_optimal(),
            "certified_infeasible": verdict.is_certified_infeasible(),
            "faults": verdict.faults,
        }))?;
    } else {
        let mut rows = vec![("netlist", format!("{}; {balance}", input.name))];
        rows.extend(findings(&verdict, &file));
        Stream::Out.print_rows(&rows)?;
    }
    Ok(Exit::from_success(verdict.is_valid()))
}

fn with_certificate<'a>(verifier: Verifier<'a>, path: &Path) -> io::Result<Verifier<'a>> {
    if is_dash(path) {
        verifier.certificate(io::stdin().lock())
    } else {
        verifier.certificate(File::open(path)?)
    }
}

fn findings(verdict: &Verdict, file: &PartitionFile) -> Vec<(&'static str, String)> {
    let mut rows = Vec::new();
    if let (Some(cut), Some(sizes), Some(partition)) = (verdict.cut, &verdict.side_sizes, &file.partition) {
        let counts = partition.counts();
        rows.push(("cut", cut.to_string()));
        rows.push((
            "sides",
            format!("{} and {} cells, of size {} and {}", counts[0], counts[1], sizes[0], sizes[1]),
        ));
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
