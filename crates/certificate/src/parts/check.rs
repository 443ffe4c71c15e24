//! The checker: replays each segment's tree, and confirms that the segments leave no case out.

use std::collections::HashSet;
use std::io::BufRead;

use hypergraph::CellId;
use hypergraph::packing::Packing;
use hypergraph::parts::{PartId, Problem};
use sha2::{Digest, Sha256};

use super::step::{NO_PACKING, NO_ROOM, OBSTACLE};
use super::{Bound, Decision, Node, Reduced, Subject, Witness};
use crate::check::spread_for_parts;
use crate::error::{Error, Result, require};
use crate::step::{BRANCH, ELSEWHERE, FORCE, PLAIN, SHARES, SPREAD};
use crate::varint::{from_zigzag, take};
use crate::{Claim, Header, Reader, fingerprint};

/// The header for a claim about `problem`.
pub fn header(problem: &Problem, claim: Claim) -> Header {
    let mut hash = Sha256::new();
    hash.update(fingerprint(problem.two_way()));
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

/// Checks a certificate against `problem`, and returns the claim that it proves.
pub fn check(problem: &Problem, input: impl BufRead) -> Result<Claim> {
    let mut reader = Reader::new(input)?;
    let claim = reader.header().claim;
    if *reader.header() != header(problem, claim) {
        return Err(Error::OtherProblem);
    }
    let reduced = Reduced::new(problem);
    let mut checker = Checker {
        problem,
        root: Node::root(&reduced),
        claim,
        target: reduced.target(claim),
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
    root: Option<Node<'a>>,
    claim: Claim,
    target: u64,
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
                    let bound = self.bound(bytes, &self.node(&path)?)?;
                    path.extend(
                        self.exclusions(bytes, |cell, part| bound.rules_out(cell, part, self.target))?,
                    );
                    continue;
                }
                NO_ROOM => {
                    let node = self.node(&path)?;
                    path.extend(self.exclusions(bytes, |cell, part| node.has_no_room(cell, part))?);
                    continue;
                }
                ELSEWHERE => {
                    require(path.len() > subproblem.len(), "a segment leans on itself")?;
                    self.needed.insert(path.clone());
                }
                PLAIN => require(self.node(&path)?.is_closed(self.target), "a leaf is still open")?,
                SHARES => {
                    let bound = self.bound(bytes, &self.node(&path)?)?;
                    require(bound.reaches(self.target), "shares fall short of the bound")?;
                }
                SPREAD => spread_for_parts(bytes, self.problem.two_way(), self.claim)?,
                OBSTACLE => require(self.problem.obstacle().is_some(), "the problem has no obstacle")?,
                NO_PACKING => {
                    let packing = self.node(&path)?.packing(Node::PACKING_STEPS);
                    require(packing == Packing::Impossible, "the cells may have a packing")?;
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
        let mut node = self.root.clone().ok_or(Error::Invalid("the problem is too large to branch on"))?;
        node.apply(path);
        Ok(node)
    }

    fn decisions(&self, bytes: &mut &[u8]) -> Result<Vec<Decision>> {
        (0..take(bytes)?).map(|_| Decision::read(bytes, self.problem)).collect()
    }

    /// Decisions that each keep a cell out of a part. What holds for one part holds for those like it.
    fn exclusions(
        &self,
        bytes: &mut &[u8],
        is_ruled_out: impl Fn(CellId, PartId) -> bool,
    ) -> Result<Vec<Decision>> {
        let decisions = self.decisions(bytes)?;
        let is_sound = |decision: &Decision| match decision.subject {
            Subject::Cell(cell) => !decision.holds && is_ruled_out(cell, decision.part),
            Subject::Net(_) => false,
        };
        require(decisions.iter().all(is_sound), "a cell is not ruled out of a part")?;
        Ok(decisions)
    }

    fn bound(&self, bytes: &mut &[u8], node: &Node<'_>) -> Result<Bound> {
        const MISFIT: &str = "shares do not fit their node";
        let scale = take(bytes)?;
        let prices = self.problem.parts().map(|_| take(bytes).map(from_zigzag)).collect::<Result<_>>()?;
        let mut shares = Vec::new();
        for _ in 0..take(bytes)? {
            shares.push(u16::try_from(take(bytes)?).map_err(|_| Error::Invalid(MISFIT))?);
        }
        Witness { scale, prices, shares }.bound(node).ok_or(Error::Invalid(MISFIT))
    }
}
