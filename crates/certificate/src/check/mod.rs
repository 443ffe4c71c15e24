//! The checker: replays each segment's tree, and confirms that the segments leave no case out.

mod fit;
mod node;
mod shares;

use std::collections::HashSet;
use std::io::BufRead;

use hypergraph::{Problem, Side};

use self::node::Node;
use self::shares::Bound;
use crate::error::{Error, Result, require};
use crate::varint::take;
use crate::{Claim, Decision, Reader, fingerprint, step};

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
                    let groups =
                        (0..take(bytes)?).map(|_| self.decisions(bytes)).collect::<Result<Vec<_>>>()?;
                    self.require_a_whole_group(&groups)?;
                    pending.extend(groups.into_iter().rev().map(|group| (self.node.path.len(), group)));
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

    /// Cutting a net in every group would be over the budget, so some group has no cut net. Being
    /// connected it lies on one side, which in the partition or in its mirror image is side 0.
    fn require_a_whole_group(&self, groups: &[Vec<Decision>]) -> Result<()> {
        require(self.node.is_own_mirror_image(), "groups need a symmetric node")?;
        let (mut used, mut cost) = (HashSet::new(), 0);
        for group in groups {
            let (mut cells, mut lightest) = (HashSet::new(), None);
            for &decision in group {
                let Decision::Net(net, Side::Zero) = decision else {
                    return Err(Error::Invalid("a group is not of nets"));
                };
                let (pins, weight) = (self.node.problem.graph().pins(net), self.node.weights[net.index()]);
                require(self.node.is_open(net) && used.insert(net), "a net is used twice")?;
                require(
                    cells.is_empty() || pins.iter().any(|cell| cells.contains(cell)),
                    "a group is not connected",
                )?;
                cells.extend(pins.iter().copied());
                lightest = Some(lightest.unwrap_or(weight).min(weight));
            }
            cost += i128::from(lightest.unwrap_or(0));
        }
        require(cost > self.node.budget(), "there are too few groups")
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
