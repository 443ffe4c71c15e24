//! The steps of a segment, and how a solver writes them.

use super::{Decision, Witness};
use crate::step::{BRANCH, ELSEWHERE, FORCE, PLAIN, SHARES};
use crate::varint::{put, zigzag};

pub(super) const NO_ROOM: u64 = 10;
pub(super) const OBSTACLE: u64 = 11;
pub(super) const NO_PACKING: u64 = 13;

/// Writes the tree of one subproblem, each node before its children.
///
/// A two-way segment that is just a [leaf of trees](crate::SegmentWriter::spread_leaf) at the root is a segment
/// here too, if each tree has one root and the pair limit is 2. So is one of [mixes](crate::SegmentWriter::mixes_leaf).
#[derive(Clone, Debug)]
pub struct SegmentWriter {
    bytes: Vec<u8>,
}

impl SegmentWriter {
    /// Starts the segment for the subproblem with these decisions.
    pub fn new(subproblem: &[Decision]) -> Self {
        let mut writer = Self { bytes: Vec::new() };
        writer.decisions(subproblem);
        writer
    }

    /// A node whose children are this decision, and then its opposite.
    pub fn branch(&mut self, first: Decision) {
        put(&mut self.bytes, BRANCH);
        first.write(&mut self.bytes);
    }

    /// A leaf that another segment proves.
    pub fn elsewhere(&mut self) {
        put(&mut self.bytes, ELSEWHERE);
    }

    /// A leaf that [is closed](super::Node::is_closed).
    pub fn plain_leaf(&mut self) {
        put(&mut self.bytes, PLAIN);
    }

    /// A leaf of a problem that has an [obstacle](hypergraph::parts::Problem::obstacle).
    pub fn obstacle_leaf(&mut self) {
        put(&mut self.bytes, OBSTACLE);
    }

    /// A leaf whose free cells have no [packing](super::Node::packing) by this resource.
    pub fn no_packing_leaf(&mut self, resource: usize) {
        put(&mut self.bytes, NO_PACKING);
        put(&mut self.bytes, resource as u64);
    }

    /// A leaf at which the witness [reaches](super::Bound::reaches) the target.
    pub fn witness_leaf(&mut self, witness: &Witness) {
        put(&mut self.bytes, SHARES);
        self.witness(witness);
    }

    /// The node goes on without these cells in these parts, which the witness [rules out](super::Bound::rules_out).
    pub fn rule_out(&mut self, witness: &Witness, decisions: &[Decision]) {
        put(&mut self.bytes, FORCE);
        self.witness(witness);
        self.decisions(decisions);
    }

    /// The same where the parts have [no room](super::Node::has_no_room) for the cells.
    pub fn no_room(&mut self, decisions: &[Decision]) {
        put(&mut self.bytes, NO_ROOM);
        self.decisions(decisions);
    }

    /// The finished segment.
    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }

    fn decisions(&mut self, decisions: &[Decision]) {
        put(&mut self.bytes, decisions.len() as u64);
        for decision in decisions {
            decision.write(&mut self.bytes);
        }
    }

    fn witness(&mut self, witness: &Witness) {
        put(&mut self.bytes, witness.scale);
        for &price in &witness.prices {
            put(&mut self.bytes, zigzag(price));
        }
        put(&mut self.bytes, witness.shares.len() as u64);
        for &share in &witness.shares {
            put(&mut self.bytes, share.into());
        }
    }
}
