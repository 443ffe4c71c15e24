//! Holding each figure that a result states against the recount and the certificate.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use std::fmt::Display;

use hypergraph::Hypergraph;
use netlist_io::PartitionFile;

use crate::fill::ResourceFill;

/// What a partition comes to.
pub(crate) struct Recount {
    /// The value of the objective.
    pub cut: u64,
    pub net_cut: u64,
    pub km1: u64,
    pub side_sizes: Vec<u64>,
}

/// Where a file is at odds with its problem, whatever its partition.
pub(crate) fn about_the_problem(file: &PartitionFile, graph: &Hypergraph, parts: usize) -> Vec<String> {
    let mut faults = file.misstated.clone();
    if let Some(stated) = file.part_count.filter(|&stated| stated != parts) {
        faults.push(format!("the file is for {stated} parts, not {parts}"));
    }
    faults.extend(difference("`cells` as", file.cells, graph.cell_count()));
    faults.extend(difference("`nets` as", file.nets, graph.net_count()));
    if let (Some("proven"), Some(status @ ("feasible" | "unknown"))) =
        (file.ending.as_deref(), file.status.as_deref())
    {
        faults.push(format!("the file says that its run ended as `proven`, but its status is `{status}`"));
    }
    faults
}

/// The figures that a file without a partition should not have.
pub(crate) fn without_a_partition(file: &PartitionFile) -> Option<String> {
    let has_figures = file.cut.or(file.net_cut).or(file.km1).is_some() || file.side_sizes.is_some();
    has_figures.then(|| "the file states figures of a partition, but holds none".into())
}

/// Where a file is at odds with the recount or the certificate.
pub(crate) fn about_the_partition(
    file: &PartitionFile,
    recount: &Recount,
    certified_bound: Option<u64>,
) -> Vec<String> {
    let (cut, mut faults) = (recount.cut, Vec::new());
    faults.extend(difference("a cut of", file.cut, cut));
    faults.extend(difference("a `net_cut` of", file.net_cut, recount.net_cut));
    faults.extend(difference("a `km1` of", file.km1, recount.km1));
    faults.extend(file.side_sizes.as_ref().and_then(|stated| wrong_size(stated, &recount.side_sizes)));
    for (name, bound) in [("lower bound", file.lower_bound), ("`spreading_bound`", file.spreading_bound)] {
        match (bound, certified_bound) {
            (Some(bound), _) if bound > cut => {
                faults.push(format!("the file states a {name} of {bound}, above the cut"))
            }
            (Some(bound), Some(proven)) if bound > proven => {
                faults.push(format!(
                    "the file states a {name} of {bound}, but the certificate proves only {proven}"
                ));
            }
            _ => {}
        }
    }
    if let (Some(spreading), Some(lower)) = (file.spreading_bound, file.lower_bound)
        && lower < spreading
        && spreading <= cut
    {
        faults.push(format!("the file states a `spreading_bound` of {spreading}, above its lower bound"));
    }
    match file.status.as_deref() {
        Some("optimal") if file.lower_bound != Some(cut) => {
            faults.push("the file says `optimal`, but its lower bound is not the cut".into());
        }
        Some(status @ ("infeasible" | "unknown")) => {
            faults.push(format!("the file says `{status}`, but holds a partition"));
        }
        _ => {}
    }
    faults
}

/// Where the loads that a file states are at odds with the recounted ones.
pub(crate) fn about_the_resources(file: &PartitionFile, found: Option<&[ResourceFill]>) -> Option<String> {
    let (stated, found) = (file.resource_loads.as_ref()?, found.unwrap_or_default());
    if stated.len() != found.len() {
        return Some(format!("the file is for {} named resources, not {}", stated.len(), found.len()));
    }
    let (_, wrong) = stated.iter().zip(found).find(|(stated, found)| found.loads.as_ref() != Some(stated))?;
    Some(format!("the file's loads of `{}` are not those of its partition", wrong.name))
}

fn difference<T: PartialEq + Display>(what: &str, stated: Option<T>, found: T) -> Option<String> {
    stated
        .filter(|stated| *stated != found)
        .map(|stated| format!("the file states {what} {stated}, but it is {found}"))
}

/// There may be thousands of parts, so only the first that differs is named.
fn wrong_size(stated: &[u64], found: &[u64]) -> Option<String> {
    if stated.len() != found.len() {
        return Some(format!("the file states {} `side_sizes` for {} parts", stated.len(), found.len()));
    }
    let part = (0..found.len()).find(|&part| stated[part] != found[part])?;
    Some(format!("the file's `side_sizes` state {} for part {part}, but it is {}", stated[part], found[part]))
}

/// A part's number, with the file's own name for it.
pub(crate) fn part_label(file: &PartitionFile, part: usize) -> String {
    match file.part_names.get(part) {
        Some(name) => format!("{part} ({name})"),
        None => part.to_string(),
    }
}
