//! `cutline verify`.

use std::fs::File;
use std::io::BufReader;

use anyhow::Context;
use cutline::certificate::{self, Claim};
use cutline::netlist_io::{self, PartitionFile, RESULT_FORMAT_VERSION};
use cutline::{Balance, Partition, Problem, Side};

use crate::args::Verify;
use crate::input::Input;
use crate::{Exit, terminal};

const LISTED_CELLS: usize = 5;

pub fn run(args: &Verify) -> anyhow::Result<Exit> {
    let input = Input::read(&args.netlist, &args.reading)?;
    let (problem, balance) = input.problem(&args.rules)?;
    let file = netlist_io::read_partition(&args.partition, &input.netlist)?;
    let mut faults = Vec::new();
    let mut claim = None;
    if let Some(path) = &args.certificate {
        let proof = File::open(path).with_context(|| format!("{}: cannot read it", path.display()))?;
        match certificate::check(&problem, BufReader::with_capacity(1 << 20, proof)) {
            Ok(proven) => claim = Some(proven),
            Err(certificate::Error::Io(error)) => {
                return Err(error).context(format!("{}: cannot read it", path.display()));
            }
            Err(error) => faults.push(error.to_string()),
        }
    }
    let is_proven_infeasible =
        claim == Some(Claim::Infeasible) && file.status.as_deref() == Some("infeasible");
    faults.extend(file.faults.iter().filter(|_| !is_proven_infeasible).cloned());

    let mut rows = vec![("netlist", format!("{}; {balance}", input.name))];
    let (mut cut, mut sizes) = (None, None);
    if let Some(partition) = &file.partition {
        let (recounted, [a, b], counts) =
            (partition.cut(problem.graph())?, partition.sizes(&input.netlist)?, partition.counts());
        rows.push(("cut", recounted.to_string()));
        rows.push(("sides", format!("{} and {} cells, of size {a} and {b}", counts[0], counts[1])));
        faults.extend(rule_faults(&input, &problem, balance, partition)?);
        faults.extend(statement_faults(&file, recounted, claim));
        (cut, sizes) = (Some(recounted), Some([a, b]));
    }

    let bound = claim.and_then(|claim| if let Claim::AtLeast(bound) = claim { Some(bound) } else { None });
    let is_optimal = faults.is_empty() && cut.is_some() && bound == cut;
    rows.extend(claim.map(|_| {
        (
            "certificate",
            bound.map_or("proves that no partition fits".into(), |bound| {
                format!("proves that no cut is below {bound}")
            }),
        )
    }));
    rows.extend(faults.iter().map(|fault| ("fault", fault.clone())));
    let verdict = match () {
        () if !faults.is_empty() => "FAILED",
        () if is_optimal => "valid, and certified optimal",
        () if is_proven_infeasible => "certified infeasible",
        () if claim.is_none() && file.lower_bound.is_some() => {
            "valid; its lower bound is not checked without `--certificate`"
        }
        () => "valid",
    };
    rows.push(("result", verdict.into()));
    if args.json {
        terminal::print_json(&serde_json::json!({
            "format_version": RESULT_FORMAT_VERSION,
            "valid": faults.is_empty(),
            "cut": cut,
            "side_sizes": sizes,
            "certified_bound": bound,
            "certified_optimal": is_optimal,
            "certified_infeasible": claim == Some(Claim::Infeasible),
            "faults": faults,
        }))?;
    } else {
        terminal::print_rows(&rows)?;
    }
    Ok(Exit::from_success(faults.is_empty()))
}

/// Where a partition breaks the balance rule or moves a fixed cell.
pub fn rule_faults(
    input: &Input,
    problem: &Problem,
    balance: Balance,
    partition: &Partition,
) -> anyhow::Result<Vec<String>> {
    let (loads, sizes) = (problem.side_loads(partition)?, partition.sizes(&input.netlist)?);
    let overfull = Side::BOTH.into_iter().filter(|&side| loads[side.index()] > problem.capacity(side));
    let mut faults: Vec<String> = overfull
        .map(|side| match balance {
            Balance::Area(_) => {
                format!("unbalanced: side {} is too large for the rule that {balance}", side.index())
            }
            _ => format!(
                "unbalanced: side {} holds {}, but at most {} is allowed",
                side.index(),
                sizes[side.index()],
                problem.capacity(side)
            ),
        })
        .collect();
    let mut moved =
        problem.graph().cells().filter(|&cell| problem.fixed(cell) == Some(partition.side(cell).other()));
    for cell in moved.by_ref().take(LISTED_CELLS) {
        faults.push(format!(
            "cell {} is fixed to side {}, but is on the other",
            input.netlist.cell_name(cell),
            partition.side(cell).other().index()
        ));
    }
    faults.extend(
        Some(moved.count())
            .filter(|&more| more > 0)
            .map(|more| format!("and {more} more fixed cells have moved")),
    );
    Ok(faults)
}

/// Where what a file states is at odds with the recount or the certificate.
pub fn statement_faults(file: &PartitionFile, cut: u64, claim: Option<Claim>) -> Vec<String> {
    let mut faults = Vec::new();
    faults.extend(
        file.cut
            .filter(|&stated| stated != cut)
            .map(|stated| format!("the file states a cut of {stated}, but it is {cut}")),
    );
    faults.extend(
        file.lower_bound
            .filter(|&bound| bound > cut)
            .map(|bound| format!("the file states a lower bound of {bound}, above the cut")),
    );
    match file.status.as_deref() {
        Some("optimal") if file.lower_bound != Some(cut) => {
            faults.push("the file says `optimal`, but its lower bound is not the cut".into())
        }
        Some(status @ ("infeasible" | "unknown")) => {
            faults.push(format!("the file says `{status}`, but holds a partition"))
        }
        _ => {}
    }
    if let (Some(Claim::AtLeast(proven)), Some(stated)) = (claim, file.lower_bound)
        && proven < stated
    {
        faults.push(format!(
            "the file states a lower bound of {stated}, but the certificate proves only {proven}"
        ));
    }
    faults
}
