//! The checker: replays each segment's tree, and confirms that the segments leave no case out.

mod fit;
mod groups;
mod node;
mod shares;

use std::collections::HashSet;
use std::io::BufRead;

use hypergraph::{Problem, Side};

use self::node::Node;
use self::shares::Bound;
use crate::error::{Error, Result, require};
use crate::varint::take;
use crate::{Claim, Decision, Reader, fingerprint, group_cases, step};

/// Checks a certificate against `problem`, and returns the claim that it proves.
pub fn check(problem: &Problem, input: impl BufRead) -> Result<Claim> {
    let mut reader = Reader::new(input)?;
    let claim = reader.header().claim;
    if reader.header().fingerprint != fingerprint(problem) {
        return Err(Error::OtherProblem);
    }
    let mut checker =
        Checker { node: Node::root(problem, claim), needed: HashSet::new(), proven: HashSet::new() };
    if claim != Claim::AtLeast(0) {
        checker.needed.insert(Vec::new());
    }
    while let Some(segment) = reader.next_segment()? {
        checker.segment(segment)?;
    }
    // A segment leans only on longer lists of decisions than its own, so there is no circle.
    require(checker.needed.is_subset(&checker.proven), "a subproblem has no proof")?;
    Ok(claim)
}

struct Checker<'p> {
    node: Node<'p>,
    needed: HashSet<Vec<Decision>>,
    proven: HashSet<Vec<Decision>>,
}

impl Checker<'_> {
    fn segment(&mut self, mut bytes: &[u8]) -> Result<()> {
        let bytes = &mut bytes;
        let subproblem = self.decisions(bytes)?;
        self.node.rewind(0);
        subproblem.iter().try_for_each(|&decision| self.node.apply(decision))?;
        // Children still to prove, each with its parent's number of decisions.
        let mut pending: Vec<(usize, Vec<Decision>)> = Vec::new();
        loop {
            match take(bytes)? {
                step::BRANCH => {
                    let children = self.decisions(bytes)?;
                    require(self.covers_every_case(&children), "a branch leaves a case out")?;
                    pending
                        .extend(children.into_iter().rev().map(|child| (self.node.path.len(), vec![child])));
                }
                step::GROUPS => {
                    let cases: Vec<_> =
                        groups::read(bytes, &self.node)?.iter().flat_map(group_cases).collect();
                    pending.extend(cases.into_iter().rev().map(|case| (self.node.path.len(), case)));
                }
                step::FORCE => {
                    let bound = Bound::read(bytes, &self.node)?;
                    let forced = self.decisions(bytes)?;
                    require(forced.iter().all(|&decision| bound.forces(decision)), "a cell is not forced")?;
                    forced.into_iter().try_for_each(|decision| self.node.apply(decision))?;
                    continue;
                }
                step::ELSEWHERE => {
                    require(self.node.path.len() > subproblem.len(), "a segment leans on itself")?;
                    self.needed.insert(self.node.path.clone());
                }
                step::PLAIN => {
                    require(self.node.is_overfull() || self.node.budget() < 0, "a leaf is still open")?
                }
                step::SHARES => {
                    require(Bound::read(bytes, &self.node)?.closes(), "shares fall short of the bound")?
                }
                step::OVERLOAD => require(
                    fit::is_overloaded(&self.node, [take(bytes)?, take(bytes)?]),
                    "the prices show no overload",
                )?,
                step::NO_FIT => require(!fit::groups_fit(&self.node)?, "the groups do fit")?,
                _ => return Err(Error::Invalid("unknown step")),
            }
            let Some((depth, child)) = pending.pop() else { break };
            self.node.rewind(depth);
            child.into_iter().try_for_each(|decision| self.node.apply(decision))?;
        }
        self.proven.insert(subproblem);
        require(bytes.is_empty(), "a segment goes on after its tree")
    }

    fn decisions(&self, bytes: &mut &[u8]) -> Result<Vec<Decision>> {
        let graph = self.node.problem.graph();
        (0..take(bytes)?)
            .map(|_| Decision::from_code(take(bytes)?, graph).ok_or(Error::Invalid("no such cell or net")))
            .collect()
    }

    /// A case may be left out if it contradicts a cell's side, or if it is the mirror image of side 0.
    fn covers_every_case(&self, children: &[Decision]) -> bool {
        let on_side = |side: Side| match children.first() {
            Some(&(Decision::Net(net, _) | Decision::Cut(net))) => {
                children.contains(&Decision::Cut(net))
                    && (children.contains(&Decision::Net(net, side)) || self.node.touches(net, side.other()))
            }
            Some(&Decision::Cell(cell, _)) => children.contains(&Decision::Cell(cell, side)),
            None => false,
        };
        on_side(Side::Zero) && (on_side(Side::One) || self.node.is_own_mirror_image())
    }
}
