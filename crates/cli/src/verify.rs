//! Recounting a result, and holding it against a certificate.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use std::io::{self, Read};

use certificate::Claim;
use hypergraph::{Balance, Netlist, Partition, Problem, Side};
use netlist_io::{PartitionFile, gzip};

use crate::error::Error;
use crate::fill::ResourceFill;
use crate::statements::{self, Recount};

/// The fixed cells that have moved are named up to this many.
const LISTED_CELLS: usize = 5;

/// Checks results of any tool against a problem, as `cutline verify` does. It uses no solver code.
///
/// ```
/// use cutline::{Balance, Netlist, Problem, Solver, Verifier};
///
/// let netlist = Netlist::from_nets(4, [[0, 1], [1, 2], [2, 3]])?;
/// let problem = Problem::new(&netlist, &Balance::Exact)?;
/// let outcome = Solver::new().certify(std::env::temp_dir()).solve(&problem)?;
/// let mut proof = Vec::new();
/// outcome.certificate.expect("it was asked for").write_to(&mut proof)?;
///
/// let verifier = Verifier::new(&netlist, &problem).certificate(&proof[..])?;
/// let verdict = verifier.check_partition(outcome.solution.expect("one fits").partition())?;
/// assert!(verdict.is_certified_optimal());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Verifier<'a> {
    netlist: &'a Netlist,
    problem: &'a Problem,
    balance: Option<Balance>,
    proof: Option<Proof>,
}

/// What a certificate proves, or why it does not.
pub(crate) type Proof = Result<Claim, String>;

/// Only a certificate that cannot be read is an error.
pub(crate) fn proof_of(checked: Result<Claim, certificate::Error>) -> io::Result<Proof> {
    match checked {
        Err(certificate::Error::Io(error)) => Err(error),
        checked => Ok(checked.map_err(|error| error.to_string())),
    }
}

/// What a [`Verifier`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The recounted cut, if every cell has a side.
    pub cut: Option<u64>,
    /// The weight of the cut nets, and `km1`. The cut is one of them, and with two parts both.
    pub net_cut: Option<u64>,
    /// See [`net_cut`](Self::net_cut).
    pub km1: Option<u64>,
    /// The total size of the cells on each side.
    pub side_sizes: Option<Vec<u64>>,
    /// How full each part is in each resource, if the resources have names.
    pub resources: Option<Vec<ResourceFill>>,
    /// What the certificate proves, if there is one and it holds.
    pub claim: Option<Claim>,
    /// All that is wrong with the partition, the file's statements or the certificate, in words.
    pub faults: Vec<String>,
    /// What the reader of these findings should know besides.
    pub notes: Vec<String>,
}

impl Verdict {
    /// What the certificate and the file's own faults say.
    pub(crate) fn before_recount(proof: Option<&Proof>, file: &PartitionFile, has_partition: bool) -> Self {
        let mut verdict = Verdict::default();
        match proof {
            Some(Ok(claim)) => verdict.claim = Some(*claim),
            Some(Err(fault)) => verdict.faults.push(fault.clone()),
            None => {}
        }
        let rightly_has_no_partition =
            verdict.is_certified_infeasible() && file.status.as_deref() == Some("infeasible");
        if rightly_has_no_partition && !has_partition {
            verdict.faults.extend(statements::without_a_partition(file));
        } else {
            verdict.faults.extend_from_slice(&file.faults);
            if !has_partition && file.faults.is_empty() {
                verdict.faults.push("the result holds no partition".into());
            }
        }
        verdict
    }

    /// Adds the recount, and all that a file states against it.
    pub(crate) fn with_recount(mut self, file: &PartitionFile, recount: Recount) -> Self {
        self.faults.extend(statements::about_the_partition(file, &recount, self.certified_bound()));
        let Recount { cut, net_cut, km1, side_sizes } = recount;
        Self { cut: Some(cut), net_cut: Some(net_cut), km1: Some(km1), side_sizes: Some(side_sizes), ..self }
    }

    /// Whether nothing is wrong.
    pub fn is_valid(&self) -> bool {
        self.faults.is_empty()
    }

    /// The bound that the certificate proves.
    pub fn certified_bound(&self) -> Option<u64> {
        match self.claim {
            Some(Claim::AtLeast(bound)) => Some(bound),
            _ => None,
        }
    }

    /// Whether the partition is valid, and the certificate proves that none is better.
    pub fn is_certified_optimal(&self) -> bool {
        self.is_valid() && self.cut.is_some() && self.certified_bound() == self.cut
    }

    /// Whether the certificate proves that no partition fits.
    pub fn is_certified_infeasible(&self) -> bool {
        self.claim == Some(Claim::Infeasible)
    }
}

impl<'a> Verifier<'a> {
    /// A verifier for `problem`, which was made from `netlist`.
    pub fn new(netlist: &'a Netlist, problem: &'a Problem) -> Self {
        Self { netlist, problem, balance: None, proof: None }
    }

    /// Names the problem's balance rule, so that faults are put in its terms.
    pub fn balance(self, balance: Balance) -> Self {
        Self { balance: Some(balance), ..self }
    }

    /// Checks a certificate, which may be packed with gzip. It fails only if `input` cannot be read: a
    /// proof that does not hold is a fault in the verdict.
    pub fn certificate(self, input: impl Read) -> io::Result<Self> {
        Ok(Self { proof: Some(proof_of(certificate::check(self.problem, gzip::unpacked(input)?))?), ..self })
    }

    /// Checks a partition. It fails only on one of the wrong length.
    pub fn check_partition(&self, partition: &Partition) -> Result<Verdict, Error> {
        let mut file = PartitionFile::default();
        file.partition = Some(partition.clone());
        self.check_file(&file)
    }

    /// Checks a partition, and all that its file states about it.
    pub fn check_file(&self, file: &PartitionFile) -> Result<Verdict, Error> {
        let mut verdict = Verdict::before_recount(self.proof.as_ref(), file, file.partition.is_some());
        verdict.faults.extend(statements::about_the_problem(file, self.problem.graph(), 2));
        let Some(partition) = &file.partition else { return Ok(verdict) };
        let cut = partition.cut(self.problem.graph())?;
        let sizes = partition.sizes(self.netlist)?;
        verdict.faults.extend(self.overfull_sides(file, partition, sizes)?);
        verdict.faults.extend(self.moved_cells(partition));
        Ok(verdict.with_recount(file, Recount { cut, net_cut: cut, km1: cut, side_sizes: sizes.into() }))
    }

    fn overfull_sides(
        &self,
        file: &PartitionFile,
        partition: &Partition,
        sizes: [u64; 2],
    ) -> Result<Vec<String>, Error> {
        let loads = self.problem.side_loads(partition)?;
        let mut faults = Vec::new();
        for side in Side::BOTH {
            let (index, capacity) = (side.index(), self.problem.capacity(side));
            if loads[index] <= capacity {
                continue;
            }
            let label = statements::part_label(file, index);
            // The area rule's loads are scaled, and would only confuse.
            faults.push(match self.balance {
                Some(rule @ Balance::Area(_)) => {
                    format!("unbalanced: side {label} is too large for the rule that {rule}")
                }
                _ if loads[index] != sizes[index] && partition.counts()[1 - index] == 0 => {
                    format!("unbalanced: side {} is empty", statements::part_label(file, 1 - index))
                }
                _ if loads[index] != sizes[index] => format!("unbalanced: side {label} is too large"),
                _ => format!(
                    "unbalanced: side {label} holds {}, but at most {capacity} is allowed",
                    sizes[index]
                ),
            });
        }
        Ok(faults)
    }

    fn moved_cells(&self, partition: &Partition) -> Vec<String> {
        let has_moved = |&cell: &_| self.problem.fixed(cell) == Some(partition.side(cell).other());
        let mut moved = self.problem.graph().cells().filter(has_moved);
        let mut faults = Vec::new();
        for cell in moved.by_ref().take(LISTED_CELLS) {
            let (name, side) = (self.netlist.cell_name(cell), partition.side(cell).other().index());
            faults.push(format!("cell {name} is fixed to side {side}, but is on the other"));
        }
        match moved.count() {
            0 => {}
            more => faults.push(format!("and {more} more fixed cells have moved")),
        }
        faults
    }
}
