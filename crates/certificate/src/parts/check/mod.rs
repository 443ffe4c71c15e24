//! The checker: replays each segment's tree, and confirms that the segments leave no case out.
//!
//! It has nodes and reductions of its own, so that no fault of those that a solver uses can fool it too.

mod facts;
mod fit;
mod mixes;
mod node;
mod shares;

use std::collections::HashSet;
use std::io::BufRead;

use hypergraph::CellId;
use hypergraph::parts::{PartId, Problem};
use sha2::{Digest, Sha256};

use self::facts::Facts;
use self::node::Node;
use self::shares::Bound;
use super::decision::{Decision, Subject};
use super::step::{NO_PACKING, NO_ROOM, OBSTACLE};
use crate::check::spread_for_parts;
use crate::error::{Error, Result, require};
use crate::fingerprint::finish_with_nets;
use crate::step::{BRANCH, ELSEWHERE, FORCE, MIXES, PLAIN, SHARES, SPREAD};
use crate::varint::take;
use crate::{Claim, Header, Reader, fingerprint};

/// The header for a claim about `problem`.
pub fn header(problem: &Problem, claim: Claim) -> Header {
    let mut hash = Sha256::new();
    if problem.resource_count() == 1 {
        hash.update(fingerprint(problem.two_way()));
    } else {
        hash.update(fingerprint_with_resources(problem));
    }
    hash.update(problem.objective().name());
    let mut add = |value: u64| hash.update(value.to_le_bytes());
    add(problem.part_count() as u64);
    add(problem.least_occupied() as u64);
    for limits in problem.limits() {
        add(limits.least);
        add(limits.most);
    }
    for cell in problem.graph().cells() {
        add(problem.fixed(cell).map_or(problem.part_count(), PartId::index) as u64);
    }
    Header { fingerprint: hash.finalize().into(), claim }
}

/// The hash of the cells' loads and of the nets.
fn fingerprint_with_resources(problem: &Problem) -> [u8; 32] {
    let (graph, mut hash) = (problem.graph(), Sha256::new_with_prefix("resources"));
    let mut add = |value: u64| hash.update(value.to_le_bytes());
    for count in [graph.cell_count(), graph.net_count(), problem.resource_count()] {
        add(count as u64);
    }
    for &load in graph.cells().flat_map(|cell| problem.loads_of(cell)) {
        add(load);
    }
    finish_with_nets(hash, graph)
}

/// Checks a certificate against `problem`, and returns the claim that it proves.
pub fn check(problem: &Problem, input: impl BufRead) -> Result<Claim> {
    let mut reader = Reader::new(input)?;
    let claim = reader.header().claim;
    if *reader.header() != header(problem, claim) {
        return Err(Error::OtherProblem);
    }
    let facts = Facts::of(problem);
    let mut checker = Checker {
        problem,
        facts: &facts,
        claim,
        budget: facts.budget(claim),
        needed: (claim != Claim::AtLeast(0)).then(Vec::new).into_iter().collect(),
        proven: HashSet::new(),
    };
    while let Some(segment) = reader.next_segment()? {
        checker.segment(segment)?;
    }
    // A segment leans only on longer lists of decisions than its own, so there is no circle.
    require(checker.needed.is_subset(&checker.proven), "a subproblem has no proof")?;
    Ok(claim)
}

struct Checker<'a> {
    problem: &'a Problem,
    facts: &'a Facts<'a>,
    claim: Claim,
    budget: i128,
    needed: HashSet<Vec<Decision>>,
    proven: HashSet<Vec<Decision>>,
}

impl<'a> Checker<'a> {
    fn segment(&mut self, mut bytes: &[u8]) -> Result<()> {
        let bytes = &mut bytes;
        let subproblem = self.decisions(bytes)?;
        let mut path = subproblem.clone();
        // Second children still to prove, each with its parent's number of decisions.
        let mut pending: Vec<(usize, Decision)> = Vec::new();
        loop {
            match take(bytes)? {
                BRANCH => {
                    let first = Decision::read(bytes, self.problem)?;
                    pending.push((path.len(), first.opposite()));
                    path.push(first);
                    continue;
                }
                FORCE => {
                    let bound = Bound::read(bytes, &self.node(&path)?, self.budget)?;
                    path.extend(self.exclusions(bytes, |cell, part| bound.rules_out(cell, part))?);
                    continue;
                }
                NO_ROOM => {
                    let (facts, node) = (self.facts, self.node(&path)?);
                    let loads: Vec<_> = facts.resources().map(|resource| node.loads(resource)).collect();
                    let overfills = |cell: CellId, part: usize| {
                        let is_short = |resource: usize| {
                            loads[resource][part] + facts.load(cell, resource)
                                > *facts.loads[part][resource].end()
                        };
                        node.choices(cell).len() > 1 && facts.resources().any(is_short)
                    };
                    path.extend(self.exclusions(bytes, overfills)?);
                    continue;
                }
                ELSEWHERE => {
                    require(path.len() > subproblem.len(), "a segment leans on itself")?;
                    self.needed.insert(path.clone());
                }
                PLAIN => require(self.node(&path)?.is_closed(self.budget), "a leaf is still open")?,
                SHARES => {
                    let bound = Bound::read(bytes, &self.node(&path)?, self.budget)?;
                    require(bound.is_over_budget(), "shares fall short of the bound")?;
                }
                SPREAD if self.problem.resource_count() == 1 => {
                    spread_for_parts(bytes, self.problem.two_way(), self.claim)?
                }
                MIXES => mixes::check(bytes, self.facts, self.claim)?,
                OBSTACLE => require(fit::has_obstacle(self.facts), "the problem has no obstacle")?,
                NO_PACKING => {
                    let resource = take(bytes)?;
                    require(resource < self.problem.resource_count() as u64, "no such resource")?;
                    let fits = fit::free_cells_fit(&self.node(&path)?, resource as usize)?;
                    require(!fits, "the cells have a packing")?;
                }
                _ => return Err(Error::Invalid("unknown step")),
            }
            let Some((depth, child)) = pending.pop() else { break };
            path.truncate(depth);
            path.push(child);
        }
        require(bytes.is_empty(), "a segment goes on after its tree")?;
        self.proven.insert(subproblem);
        Ok(())
    }

    fn node(&self, path: &[Decision]) -> Result<Node<'a>> {
        Node::new(self.facts, path)
    }

    fn decisions(&self, bytes: &mut &[u8]) -> Result<Vec<Decision>> {
        (0..take(bytes)?).map(|_| Decision::read(bytes, self.problem)).collect()
    }

    /// Decisions that each keep a cell out of a part. What holds for one part holds for those like it.
    fn exclusions(
        &self,
        bytes: &mut &[u8],
        is_ruled_out: impl Fn(CellId, usize) -> bool,
    ) -> Result<Vec<Decision>> {
        let decisions = self.decisions(bytes)?;
        let is_sound = |decision: &Decision| match decision.subject {
            Subject::Cell(cell) => !decision.holds && is_ruled_out(cell, decision.part.index()),
            Subject::Net(_) => false,
        };
        require(decisions.iter().all(is_sound), "a cell is not ruled out of a part")?;
        Ok(decisions)
    }
}
