//! A depth-first walk through one subproblem, with its part of the proof.

use std::sync::atomic::{AtomicU64, Ordering};

use certificate::Claim;
use certificate::parts::{Decision, Node, SegmentWriter, Subject, Witness};
use hypergraph::packing::Packing;
use hypergraph::parts::{PartId, Solution};
use hypergraph::{CellId, Stop};

use super::branching::{choose, largest_cell};
use super::relaxation::{Point, Relaxation};
use crate::tightness::has_rare_packings;

/// The bound's progress is looked at after each this many steps, and it has at most the second number.
const STEPS: (usize, usize) = (5, 100);
/// A node is left open if this many times the last look's gain would not close it.
const HOPE: f32 = 2.0;
/// The bound has to be past the budget by this much of a reduced weight before it is worked out in integers.
const MARGIN: f32 = 0.005;
/// The work of a step, and of the rest of a visit, for each entry of the relaxation.
const STEP_WORK: u64 = 6;
const VISIT_WORK: u64 = 40;
/// The steps for packing the free cells of a node. More close more nodes, and slow those that they do not.
const PACKING_STEPS: u64 = 5_000;

/// What all dives of a round share.
pub(super) struct Ground<'a> {
    pub root: Node<'a>,
    pub typical: u64,
    /// The round looks for a reduced cut below this. It only falls, so every prune stays valid.
    pub target: AtomicU64,
    pub is_recorded: bool,
    /// The resources whose limits are so tight for the cells that packing them is worth a look at each node.
    pub awkward_resources: Vec<usize>,
    pub stop: &'a Stop,
}

/// What a dive did.
#[derive(Default)]
pub(super) struct Done {
    pub nodes: u64,
    pub work: u64,
    pub best: Option<Solution>,
    pub segment: Option<Vec<u8>>,
    /// The subproblems that it left, the one nearest the root first.
    pub left: Vec<Subproblem>,
}

/// An open node that no dive holds.
pub(super) struct Subproblem {
    pub decisions: Vec<Decision>,
    /// Where its parent's relaxation has ended. Without that it starts cold, and takes more steps.
    point: Option<Point>,
}

impl Subproblem {
    pub fn cold(decisions: Vec<Decision>) -> Self {
        Self { decisions, point: None }
    }
}

/// A second child that is yet to be visited.
struct Waiting<'a> {
    parent: Node<'a>,
    point: Point,
    depth: usize,
    decision: Decision,
}

struct Dive<'a> {
    ground: &'a Ground<'a>,
    node: Node<'a>,
    path: Vec<Decision>,
    relaxation: Relaxation,
    witness: Witness,
    proof: Option<SegmentWriter>,
    done: Done,
}

/// Visits the subproblem's root, and goes on until its tree is done or it has done this much work.
pub(super) fn dive(ground: &Ground<'_>, subproblem: Subproblem, work: u64) -> Done {
    let mut dive = Dive {
        ground,
        node: ground.root.clone(),
        path: Vec::new(),
        relaxation: Relaxation::new(ground.root.reduced(), ground.typical, subproblem.point),
        witness: Witness::default(),
        proof: ground.is_recorded.then(|| SegmentWriter::new(&subproblem.decisions)),
        done: Done::default(),
    };
    dive.descend(&subproblem.decisions);
    let mut stack: Vec<Waiting<'_>> = Vec::new();
    loop {
        let next = if let Some(first) = dive.visit() {
            let (parent, point) = (dive.node.clone(), dive.relaxation.point.clone());
            stack.push(Waiting { parent, point, depth: dive.path.len(), decision: first.opposite() });
            first
        } else if let Some(waiting) = stack.pop() {
            (dive.node, dive.relaxation.point) = (waiting.parent, waiting.point);
            dive.path.truncate(waiting.depth);
            waiting.decision
        } else {
            break;
        };
        if dive.done.work >= work || ground.stop.is_due() {
            let waiting = stack.into_iter().map(|waiting| (waiting.depth, waiting.decision, waiting.point));
            for (depth, decision, point) in
                waiting.chain([(dive.path.len(), next, dive.relaxation.point.clone())])
            {
                let decisions = [&dive.path[..depth], &[decision]].concat();
                dive.done.left.push(Subproblem { decisions, point: Some(point) });
                dive.record(SegmentWriter::elsewhere);
            }
            break;
        }
        dive.descend(&[next]);
    }
    Done { segment: dive.proof.map(SegmentWriter::finish), ..dive.done }
}

impl Dive<'_> {
    fn target(&self) -> u64 {
        self.ground.target.load(Ordering::Relaxed)
    }

    fn descend(&mut self, decisions: &[Decision]) {
        self.node.apply(decisions);
        self.path.extend(decisions);
    }

    fn record(&mut self, step: impl FnOnce(&mut SegmentWriter)) {
        if let Some(proof) = &mut self.proof {
            step(proof);
        }
    }

    /// Closes the node, or gives its first child.
    fn visit(&mut self) -> Option<Decision> {
        let problem = self.node.reduced().problem();
        self.done.nodes += 1;
        let mut has_ruled_out = false;
        // Ruling a cell out of a part changes the node, so it is looked at again.
        loop {
            self.done.work += VISIT_WORK * ((problem.graph().pin_count() + 1) * problem.part_count()) as u64;
            if self.node.is_closed(self.target()) {
                self.record(SegmentWriter::plain_leaf);
                return None;
            } else if !problem.graph().cells().any(|cell| self.node.is_free(cell)) {
                self.take_solution();
                continue;
            }
            let crowded = self.exclusions(|cell, part| self.node.has_no_room(cell, part));
            if !crowded.is_empty() {
                self.record(|proof| proof.no_room(&crowded));
                self.descend(&crowded);
                continue;
            }
            let mut scarcest = None;
            for &resource in &self.ground.awkward_resources {
                let is_rare = has_rare_packings(&self.node, resource);
                if !has_ruled_out && self.has_no_packing(resource, is_rare) {
                    self.record(|proof| proof.no_packing_leaf(resource));
                    return None;
                }
                scarcest = scarcest.or(is_rare.then_some(resource));
            }
            let Some(bound) = self.raise_bound() else {
                if let Some(proof) = &mut self.proof {
                    proof.witness_leaf(&self.witness);
                }
                return None;
            };
            if !has_ruled_out && self.rule_out_dear_parts(bound) {
                has_ruled_out = true;
                continue;
            }
            let first = if let Some(resource) = scarcest {
                largest_cell(&self.node, &self.relaxation, resource)
            } else {
                choose(&self.node, &self.relaxation, self.ground.typical)
            };
            let first = first.expect("a cell is free");
            self.record(|proof| proof.branch(first));
            return Some(first);
        }
    }

    /// An open node without a free cell is a solution below the target, and its cut closes it.
    fn take_solution(&mut self) {
        let (reduced, problem) = (self.node.reduced(), self.node.reduced().problem());
        let part_of = |cell| problem.parts().find(|&part| self.node.allows(cell, part));
        let solution = problem
            .check(problem.graph().cells().filter_map(part_of).collect())
            .expect("the node is within the limits");
        self.ground.target.fetch_min(solution.cut() / reduced.unit(), Ordering::Relaxed);
        assert!(self.node.is_closed(self.target()), "a node costs no less than its solution");
        self.done.best = Some(solution);
    }

    /// The relaxation shares cells between parts, and so does not see that whole ones cannot fit.
    fn has_no_packing(&mut self, resource: usize, is_likely: bool) -> bool {
        let is_looking_for_any =
            self.path.is_empty() && self.target() == self.node.reduced().target(Claim::Infeasible);
        let steps = if is_likely || is_looking_for_any { Node::PACKING_STEPS } else { PACKING_STEPS };
        self.done.work += PACKING_STEPS;
        self.node.packing(resource, steps) == Packing::Impossible
    }

    /// Keeps each free cell out of the parts for which `is_ruled_out` holds.
    fn exclusions(&self, is_ruled_out: impl Fn(CellId, PartId) -> bool) -> Vec<Decision> {
        let (node, problem) = (&self.node, self.node.reduced().problem());
        let mut decisions = Vec::new();
        for cell in problem.graph().cells().filter(|&cell| node.is_free(cell)) {
            let parts = problem.parts().filter(|&part| node.allows(cell, part) && is_ruled_out(cell, part));
            decisions.extend(parts.map(|part| Decision { subject: Subject::Cell(cell), part, holds: false }));
        }
        decisions
    }

    /// The last bound, or `None` if the witness closes the node.
    fn raise_bound(&mut self) -> Option<f32> {
        self.relaxation.load(&self.node);
        let (mut bound, mut highest, mut at_last_look) = (0.0, f32::MIN, f32::MIN);
        for step in 1..=STEPS.1 {
            let budget = self.target() as f32 - 1.0;
            bound = self.relaxation.step();
            self.done.work += STEP_WORK * self.relaxation.size() as u64;
            if bound > budget + MARGIN && bound > highest {
                self.relaxation.write_witness(&mut self.witness);
                if self.witness.bound(&self.node).is_some_and(|exact| exact.reaches(self.target())) {
                    return None;
                }
            }
            highest = highest.max(bound);
            if step % STEPS.0 == 0 {
                if highest + HOPE * (highest - at_last_look) < budget {
                    break;
                }
                at_last_look = highest;
            }
        }
        self.relaxation.store();
        Some(bound)
    }

    /// Keeps cells out of the parts that would lift the last `bound` past the budget. Says whether there were any.
    fn rule_out_dear_parts(&mut self, bound: f32) -> bool {
        let (target, relaxation) = (self.target(), &self.relaxation);
        let seems_dear = |cell, part| bound + relaxation.rise(cell, part) > target as f32 - 1.0 + MARGIN;
        if self.exclusions(seems_dear).is_empty() {
            return false;
        }
        relaxation.write_witness(&mut self.witness);
        let Some(exact) = self.witness.bound(&self.node) else { return false };
        let decisions = self.exclusions(|cell, part| exact.rules_out(cell, part, target));
        if decisions.is_empty() {
            return false;
        }
        if let Some(proof) = &mut self.proof {
            proof.rule_out(&self.witness, &decisions);
        }
        self.descend(&decisions);
        true
    }
}
