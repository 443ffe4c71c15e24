//! Recounting a result, and holding it against a certificate.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use std::io::{self, Read};

use hypergraph::Netlist;
use netlist_io::{PartitionFile, gzip};

use super::{Objective, Partition, Problem};
use crate::error::Error;
use crate::fill::{ResourceFill, nets_between, part_label};
use crate::statements::{self, Recount};
use crate::verify::{Proof, Verdict, proof_of};

/// Unbalanced parts and moved cells are named up to this many.
const LISTED_FAULTS: usize = 10;

/// Checks results of any tool against a problem, as `cutline verify --parts` does. It uses no solver code.
#[derive(Clone, Debug)]
pub struct Verifier<'a> {
    netlist: &'a Netlist,
    problem: &'a Problem,
    proof: Option<Proof>,
}

impl<'a> Verifier<'a> {
    /// A verifier for `problem`, which was made from `netlist`.
    pub fn new(netlist: &'a Netlist, problem: &'a Problem) -> Self {
        Self { netlist, problem, proof: None }
    }

    /// Checks a certificate, which may be packed with gzip. It fails only if `input` cannot be read: a
    /// proof that does not hold is a fault in the verdict.
    pub fn certificate(self, input: impl Read) -> io::Result<Self> {
        Ok(Self {
            proof: Some(proof_of(certificate::parts::check(self.problem, gzip::unpacked(input)?))?),
            ..self
        })
    }

    /// Checks a partition. It fails only on one that is not of the problem's cells and parts.
    pub fn check_partition(&self, partition: &Partition) -> Result<Verdict, Error> {
        let mut file = PartitionFile::default();
        file.parts = Some(partition.clone());
        self.check_file(&file)
    }

    /// Checks the [`parts`](PartitionFile::parts) of a file, and all that it states about them.
    pub fn check_file(&self, file: &PartitionFile) -> Result<Verdict, Error> {
        let (problem, graph) = (self.problem, self.netlist.graph());
        let mut verdict = Verdict::before_recount(self.proof.as_ref(), file, file.parts.is_some());
        verdict.faults.extend(statements::about_the_problem(file, graph, problem.part_count()));
        if let Some(objective) = file.objective.as_ref().filter(|&name| name != problem.objective().name()) {
            verdict.faults.push(format!(
                "the file is for the objective `{objective}`, not `{}`",
                problem.objective().name()
            ));
        }
        let Some(partition) = &file.parts else { return Ok(verdict) };
        let (net_cut, km1) = (partition.cut(graph, Objective::Cut)?, partition.cut(graph, Objective::Km1)?);
        let cut = if problem.objective() == Objective::Km1 { km1 } else { net_cut };
        let faults = problem.faults(partition)?;
        verdict.faults.extend(faults.iter().take(LISTED_FAULTS).map(|fault| self.in_words(fault, file)));
        if faults.len() > LISTED_FAULTS {
            verdict.faults.push(format!("and {} more faults of these kinds", faults.len() - LISTED_FAULTS));
        }
        let side_sizes = partition.sizes(self.netlist, problem.part_count())?;
        verdict.resources = ResourceFill::all_of(problem, Some(partition));
        verdict.faults.extend(statements::about_the_resources(file, verdict.resources.as_deref()));
        if file.nets_between.as_ref().is_some_and(|stated| *stated != nets_between(problem, partition)) {
            verdict.faults.push("the file's `nets_between` are not those of its partition".into());
        }
        Ok(verdict.with_recount(file, Recount { cut, net_cut, km1, side_sizes }))
    }

    fn in_words(&self, fault: &hypergraph::Error, file: &PartitionFile) -> String {
        match *fault {
            hypergraph::Error::LeftItsPart { cell, part } => {
                format!(
                    "cell {} is fixed to part {}, but is in another",
                    self.netlist.cell_name(cell),
                    part.index()
                )
            }
            hypergraph::Error::Unbalanced { part, load, limits } => {
                let label = statements::part_label(file, part.index());
                format!(
                    "unbalanced: part {label} holds {load}, but must hold from {} to {}",
                    limits.least, limits.most
                )
            }
            hypergraph::Error::UnbalancedResource { part, ref resource, load, limits } => {
                let limit = if load > limits.most {
                    format!("at most {} is allowed", limits.most)
                } else {
                    format!("at least {} is needed", limits.least)
                };
                format!(
                    "unbalanced: {} holds {load} of `{resource}`, but {limit}",
                    part_label(self.problem, part)
                )
            }
            hypergraph::Error::EmptyParts { .. } => format!("{fault}, unless empty parts are allowed"),
            _ => fault.to_string(),
        }
    }
}
