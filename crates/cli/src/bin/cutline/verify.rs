//! `cutline verify`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, bail};
use cutline::netlist_io::{PartitionFile, PartitionText, RESULT_FORMAT_VERSION, gzip};
use cutline::{Problem, Verdict, Verifier, certificate};

use crate::args::Verify;
use crate::exit::Exit;
use crate::input::Input;
use crate::outputs::is_dash;
use crate::parts::Request;
use crate::summary;
use crate::terminal::Stream;

pub fn run(args: &Verify) -> anyhow::Result<Exit> {
    if is_dash(&args.netlist) && args.certificate.as_deref().is_some_and(is_dash) {
        bail!(
            "the netlist and the certificate cannot both come from standard input\n  help: name a file for one"
        );
    }
    let input = Input::read(&args.netlist, &args.reading)?;
    let text = PartitionText::load(&args.partition)?;
    let name = input.name.clone();
    let Findings { verdict, file, request } = match Request::of(&input, &args.rules)? {
        Some(request) => check_parts(args, &input, &request, &text)?,
        None => check_sides(args, input, &text)?,
    };
    if args.json {
        Stream::Out.print_json(&serde_json::json!({
            "format_version": RESULT_FORMAT_VERSION,
            "valid": verdict.is_valid(),
            "cut": verdict.cut,
            "parts": args.rules.part_count(),
            "objective": args.rules.objective.name(),
            "net_cut": verdict.net_cut,
            "km1": verdict.km1,
            "side_sizes": verdict.side_sizes,
            "certified_bound": verdict.certified_bound(),
            "certified_optimal": verdict.is_certified_optimal(),
            "certified_infeasible": verdict.is_certified_infeasible(),
            "faults": verdict.faults,
        }))?;
    } else {
        let mut rows = vec![("netlist", format!("{name}; {request}"))];
        rows.extend(findings(&verdict, &file));
        Stream::Out.print_rows(&rows)?;
    }
    Ok(Exit::from_success(verdict.is_valid()))
}

struct Findings {
    verdict: Verdict,
    file: PartitionFile,
    /// The balance rule in words.
    request: String,
}

fn unreadable(path: &Path) -> String {
    format!("{}: cannot read it", path.display())
}

fn check_sides(args: &Verify, input: Input, text: &PartitionText) -> anyhow::Result<Findings> {
    let mut proof = None;
    let input = if let Some(path) = &args.certificate {
        let (fingerprint, whole) = open_certificate(path).with_context(|| unreadable(path))?;
        proof = Some((path, whole));
        let is_its_own = |problem: &Problem| Some(certificate::fingerprint(problem)) == fingerprint;
        input.reading_of(path, |input| input.has_problem(&args.rules, is_its_own))
    } else {
        input.reading_of(&args.partition, |input| input.fits_partition(text))
    };
    let (problem, balance) = input.problem(&args.rules)?;
    let file = text.read(&input.netlist)?;
    let mut verifier = Verifier::new(&input.netlist, &problem).balance(balance);
    if let Some((path, whole)) = proof {
        verifier = verifier.certificate(whole).with_context(|| unreadable(path))?;
    }
    Ok(Findings { verdict: verifier.check_file(&file)?, file, request: balance.to_string() })
}

fn check_parts(
    args: &Verify,
    input: &Input,
    request: &Request,
    text: &PartitionText,
) -> anyhow::Result<Findings> {
    let file = request.read(input, text)?;
    let mut verifier = cutline::parts::Verifier::new(&input.netlist, &request.problem);
    if let Some(path) = &args.certificate {
        let checked = open_certificate(path).and_then(|(_, whole)| verifier.certificate(whole));
        verifier = checked.with_context(|| unreadable(path))?;
    }
    Ok(Findings { verdict: verifier.check_file(&file)?, file, request: request.to_string() })
}

/// The fingerprint in a certificate's header, if it has one, and the certificate from its start.
fn open_certificate(path: &Path) -> io::Result<(Option<[u8; 32]>, impl Read)> {
    const HEADER_BYTES: u64 = 128;
    let mut rest =
        if is_dash(path) { gzip::unpacked(io::stdin().lock())? } else { gzip::unpacked(File::open(path)?)? };
    let mut start = Vec::new();
    rest.by_ref().take(HEADER_BYTES).read_to_end(&mut start)?;
    let fingerprint = certificate::Reader::new(&start[..]).ok().map(|reader| reader.header().fingerprint);
    Ok((fingerprint, io::Cursor::new(start).chain(rest)))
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
    } else if let (Some(cut), Some(net_cut), Some(km1), Some(loads)) =
        (verdict.cut, verdict.net_cut, verdict.km1, &verdict.side_sizes)
    {
        rows.extend([
            ("cut", cut.to_string()),
            summary::measures_row(net_cut, km1),
            ("parts", summary::load_range(loads)),
        ]);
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
