//! The checker: replays each segment's tree, and confirms that the segments leave no case out.

mod fit;
mod groups;
mod node;
mod shares;
mod spread;
mod ties;

use std::collections::HashSet;
use std::io::BufRead;

use hypergraph::{Problem, Side};

use self::node::Node;
use self::shares::Witness;
pub(crate) use self::spread::Loads;
use self::ties::Rooms;
use crate::error::{Error, Result, require};
use crate::varint::take;
use crate::{Claim, Decision, Reader, fingerprint, step};

const NO_SLACK: Error = Error::Invalid("no slack has been stated");

/// Checks a certificate against `problem`, and returns the claim that it proves.
pub fn check(problem: &Problem, input: impl BufRead) -> Result<Claim> {
    let mut reader = Reader::new(input)?;
    let claim = reader.header().claim;
    if reader.header().fingerprint != fingerprint(problem) {
        return Err(Error::OtherProblem);
    }
    let mut checker = Checker::new(problem, claim);
    while let Some(segment) = reader.next_segment()? {
        checker.segment(segment)?;
    }
    require(checker.unproven().next().is_none(), "a subproblem has no proof")?;
    Ok(claim)
}

/// Reads a witness of trees on a problem without fixed cells, and confirms that it proves the claim however many
/// sides there are, if none holds more than the problem's do.
pub(crate) fn spread_for_parts(bytes: &mut &[u8], problem: &Problem, claim: Claim) -> Result<()> {
    let node = Node::root(problem, claim);
    let flow = spread::Flow::read(bytes, &node)?;
    require(!flow.needs_two_sides, "the trees hold for two parts only")?;
    require(flow.gap.is_none(), "the trees fall short of the bound")
}

/// The same for a witness of mixes, whose loads and limits come from `read_loads`. If the parts are the problem's two
/// sides, cells may be fixed.
pub(crate) fn mixes_for_parts(
    bytes: &mut &[u8],
    problem: &Problem,
    has_sides: bool,
    claim: Claim,
    read_loads: spread::ReadLoads<'_>,
) -> Result<()> {
    let node = Node::root(problem, claim);
    let flow = spread::Flow::read_mixes(bytes, &node, read_loads)?;
    require(has_sides || !flow.needs_two_sides, "the trees hold for two parts only")?;
    require(flow.gap.is_none(), "the trees fall short of the bound")
}

/// Checks a proof one segment at a time, so also one that is not finished.
pub struct Checker<'p> {
    node: Node<'p>,
    needed: HashSet<Vec<Decision>>,
    proven: HashSet<Vec<Decision>>,
    /// Those of the last slack that was stated.
    rooms: Option<Rooms>,
}

impl<'p> Checker<'p> {
    /// A checker that has seen no segment.
    pub fn new(problem: &'p Problem, claim: Claim) -> Self {
        let mut needed = HashSet::new();
        if claim != Claim::AtLeast(0) {
            needed.insert(Vec::new());
        }
        Self { node: Node::root(problem, claim), needed, proven: HashSet::new(), rooms: None }
    }

    /// The subproblems that the claim still rests on. It is proven when there are none: a segment leans
    /// only on longer lists of decisions than its own, so there is no circle.
    pub fn unproven(&self) -> impl Iterator<Item = &[Decision]> {
        self.needed.difference(&self.proven).map(Vec::as_slice)
    }

    /// Checks a segment. One that fails proves nothing.
    pub fn segment(&mut self, mut bytes: &[u8]) -> Result<()> {
        let bytes = &mut bytes;
        let subproblem = self.decisions(bytes)?;
        self.node.rewind(0);
        self.node.apply_all(&subproblem)?;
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
                    let cases = groups::by_weight(bytes, &self.node)?;
                    pending.extend(cases.into_iter().rev().map(|case| (self.node.path.len(), case)));
                }
                step::SPARE_GROUPS => {
                    let flow = spread::Flow::read(bytes, &self.node)?;
                    let cases = groups::by_spare_weight(bytes, &self.node, &flow)?;
                    pending.extend(cases.into_iter().rev().map(|case| (self.node.path.len(), case)));
                }
                step::FORCE => {
                    let witness = Witness::read(bytes, &self.node)?;
                    let forced = self.decisions(bytes)?;
                    require(forced.iter().all(|&decision| witness.forces(decision)), "a cell is not forced")?;
                    self.node.apply_all(&forced)?;
                    continue;
                }
                step::SLACK => {
                    self.rooms = Some(Rooms::read(bytes, &self.node)?);
                    continue;
                }
                step::TIES => {
                    self.rooms.as_ref().ok_or(NO_SLACK)?.tie(bytes, &mut self.node)?;
                    continue;
                }
                step::CROSSING => self.rooms.as_ref().ok_or(NO_SLACK)?.close(bytes, &self.node)?,
                step::ELSEWHERE => {
                    require(self.node.path.len() > subproblem.len(), "a segment leans on itself")?;
                    self.needed.insert(self.node.path.clone());
                }
                step::PLAIN => {
                    require(self.node.is_overfull() || self.node.budget() < 0, "a leaf is still open")?
                }
                step::SHARES => {
                    require(Witness::read(bytes, &self.node)?.closes(), "shares fall short of the bound")?
                }
                step::OVERLOAD => require(
                    fit::is_overloaded(&self.node, [1, 1], [take(bytes)?, take(bytes)?]),
                    "the prices show no overload",
                )?,
                step::COARSE_OVERLOAD => {
                    let (grains, prices) = ([take(bytes)?, take(bytes)?], [take(bytes)?, take(bytes)?]);
                    require(!grains.contains(&0), "a grain is 0")?;
                    require(fit::is_overloaded(&self.node, grains, prices), "the prices show no overload")?;
                }
                step::NO_FIT => require(!fit::blocks_fit(&self.node)?, "the blocks do fit")?,
                step::SPREAD => require(
                    spread::Flow::read(bytes, &self.node)?.gap.is_none(),
                    "the trees fall short of the bound",
                )?,
                _ => return Err(Error::Invalid("unknown step")),
            }
            let Some((depth, child)) = pending.pop() else { break };
            self.node.rewind(depth);
            self.node.apply_all(&child)?;
        }
        require(bytes.is_empty(), "a segment goes on after its tree")?;
        self.proven.insert(subproblem);
        Ok(())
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
