//! The search loop of one thread. One thread is the parallel search with one worker.

use certificate::{Decision, SegmentWriter, group_cases};
use hypergraph::Stop;

use crate::frontier::{Prospect, Subproblem};
use crate::node::{Outcome, Visit, Visitor};
use crate::shared::{Shared, lock};
use crate::state::Mark;
use crate::tree::Place;
use crate::{Statistics, Strategy, TreeNode};

/// A proof segment is closed at this size, which bounds the memory of writer and checker alike.
const SEGMENT_BYTES: usize = 4 << 20;
/// Pins to pass over between looks at the clock and at the shared count of nodes.
const CLOCK_PINS: usize = 20_000;

enum Step {
    One(Decision),
    Many(Vec<Decision>),
}

impl Step {
    fn decisions(&self) -> &[Decision] {
        match self {
            Step::One(decision) => std::slice::from_ref(decision),
            Step::Many(decisions) => decisions,
        }
    }
}

/// A child that is yet to be visited.
struct Open {
    parent: Mark,
    step: Step,
    prospect: Prospect,
}

pub(crate) struct Worker {
    pub visitor: Visitor,
    /// The next child is last. An explicit stack cannot overflow.
    stack: Vec<Open>,
    /// How many of the first children on the stack were given to the frontier.
    given: usize,
    pub statistics: Statistics,
    pub segments: Vec<Vec<u8>>,
}

impl Worker {
    pub fn new(shared: &Shared<'_>) -> Self {
        Self {
            visitor: Visitor::new(&shared.instance),
            stack: Vec::new(),
            given: 0,
            statistics: Statistics::default(),
            segments: Vec::new(),
        }
    }

    /// Visits nodes until the slice or the round is over.
    pub fn run(&mut self, shared: &Shared<'_>, stop: &Stop) {
        // However this worker leaves, even by a panic, the others must not wait for it.
        struct PauseOnExit<'a>(&'a Shared<'a>);
        impl Drop for PauseOnExit<'_> {
            fn drop(&mut self) {
                self.0.pause();
            }
        }
        let _pause = PauseOnExit(shared);
        let batch = (CLOCK_PINS / (shared.instance.size() + 1)).clamp(1, 64) as i64;
        while let nodes @ 1.. = if stop.is_due() { 0 } else { shared.claim_nodes(batch) } {
            for _ in 0..nodes {
                let Some(prospect) = self.next_node(shared) else { return };
                self.expand(shared, prospect, stop);
                self.share_work(shared);
            }
        }
    }

    /// Moves the state to the next child on the stack, or else to a subproblem of the frontier.
    fn next_node(&mut self, shared: &Shared<'_>) -> Option<Prospect> {
        let (state, instance) = (&mut self.visitor.state, &shared.instance);
        if let Some(open) = self.stack.pop() {
            state.undo(instance, &open.parent);
            open.step.decisions().iter().for_each(|&decision| _ = state.apply(instance, decision));
            return Some(open.prospect);
        }
        Some(self.start(shared, shared.take()?))
    }

    pub fn start(&mut self, shared: &Shared<'_>, subproblem: Subproblem) -> Prospect {
        self.visitor.state.go_to(&shared.instance, &subproblem.decisions);
        self.visitor.proof = shared.options.record_proof.then(|| SegmentWriter::new(&subproblem.decisions));
        subproblem.prospect
    }

    /// Visits the node that the state is at, and puts its children on the stack.
    pub fn expand(&mut self, shared: &Shared<'_>, prospect: Prospect, stop: &Stop) {
        let decided = self.visitor.state.path.len();
        let visit = self.visitor.visit(shared, stop);
        self.statistics.nodes += 1;
        self.statistics.forced += visit.forced as u64;
        let place = self.record(shared, &prospect, &visit, decided, stop);

        let Visitor { state, brancher, .. } = &self.visitor;
        let mut push = |step: Step, rise: f32, share: f64| {
            let prospect = Prospect {
                bound: prospect.bound.max(visit.bound),
                estimate: visit.estimate as f32 + rise,
                share: prospect.share * share,
                depth: prospect.depth + 1,
                own_decisions: step.decisions().len() as u32,
                place,
            };
            self.stack.push(Open { parent: state.mark(), step, prospect });
        };
        match &visit.outcome {
            Outcome::Pruned(reason) => {
                self.statistics.prunes[*reason as usize] += 1;
                self.statistics.ruled_out += prospect.share;
            }
            Outcome::Groups(groups) => {
                for cases in groups.iter().rev().map(group_cases) {
                    let share = 1.0 / (groups.len() * cases.len()) as f64;
                    cases.rev().for_each(|case| push(Step::Many(case), 0.0, share));
                }
            }
            Outcome::Branch => {
                // Placing k free cells keeps one partition in 2^k, and the cut child has the rest.
                let mirrors = if state.is_own_mirror_image(&shared.instance) { 2.0 } else { 1.0 };
                let placing = |cells: u32| mirrors * 0.5f64.powi(cells as i32);
                for &(decision, rise) in brancher.children.iter().rev() {
                    push(
                        Step::One(decision),
                        rise,
                        match decision {
                            Decision::Cell(..) => placing(1),
                            Decision::Net(net, _) => placing(state.free_pins[net.index()]),
                            Decision::Cut(net) => {
                                1.0 - (brancher.children.len() - 1) as f64
                                    * placing(state.free_pins[net.index()])
                            }
                        },
                    );
                }
            }
        }
    }

    /// Adds the node to the tree, if one is kept. Returns where its children go.
    fn record(
        &mut self,
        shared: &Shared<'_>,
        prospect: &Prospect,
        visit: &Visit,
        decided: usize,
        stop: &Stop,
    ) -> Place {
        let Some(tree) = &shared.tree else { return Place::Top };
        let prune = if let Outcome::Pruned(reason) = visit.outcome { Some(reason) } else { None };
        let is_shown = !matches!(prospect.place, Place::FoldedInto(_));
        let full = if is_shown && prune.is_none() { self.visitor.full_bound(shared, stop) } else { 0 };
        let state = &self.visitor.state;
        let node = TreeNode {
            parent: None,
            decisions: if is_shown {
                state.path[decided - prospect.own_decisions as usize..decided].to_vec()
            } else {
                Vec::new()
            },
            bound: full.max(visit.bound).max(prospect.bound) * shared.instance.unit,
            prune,
            forced: visit.forced,
            improved: visit.improved,
            folded: 0,
        };
        // The trunk is the nodes that agree with the best solution, or with its mirror image.
        let is_trunk = || {
            lock(&shared.best).as_ref().is_none_or(|best| {
                let agrees =
                    |&cell: &u32| state.sides[cell as usize] == Some(best.partition().sides()[cell as usize]);
                state.placed.iter().all(agrees) || !state.placed.iter().any(agrees)
            })
        };
        lock(tree).add(prospect.place, node, is_trunk)
    }

    fn share_work(&mut self, shared: &Shared<'_>) {
        let is_queueing = shared.options.strategy != Strategy::DepthFirst
            && lock(&shared.pool).frontier.bytes < shared.options.queue_bytes;
        if is_queueing || self.visitor.proof.as_ref().is_some_and(|proof| proof.size() >= SEGMENT_BYTES) {
            self.give(shared, self.stack.len());
        } else if shared.is_hungry() && self.given + 1 < self.stack.len() {
            // The child nearest the root is likely the most work.
            self.give(shared, self.given + 1);
        }
        self.close_if_done();
    }

    /// Gives every open child to the frontier, which closes the proof segment.
    pub fn hand_back(&mut self, shared: &Shared<'_>) {
        self.give(shared, self.stack.len());
        self.close_if_done();
    }

    /// Gives the frontier the children on the stack below `end`.
    fn give(&mut self, shared: &Shared<'_>, end: usize) {
        let subproblem = |open: &Open| Subproblem {
            decisions: [self.visitor.state.path_at(&open.parent), open.step.decisions()].concat(),
            prospect: open.prospect,
        };
        shared.give(self.stack[self.given..end].iter().map(subproblem));
        self.given = end;
    }

    fn close_if_done(&mut self) {
        if self.given == self.stack.len() {
            if let Some(mut proof) = self.visitor.proof.take() {
                (0..self.given).for_each(|_| proof.elsewhere());
                self.segments.push(proof.finish());
            }
            self.drop_work();
        }
    }

    pub fn drop_work(&mut self) {
        self.stack.clear();
        (self.given, self.visitor.proof) = (0, None);
    }

    pub fn is_idle(&self) -> bool {
        self.stack.is_empty()
    }

    /// The bounds of the children that it holds.
    pub fn open_bounds(&self) -> impl Iterator<Item = u64> {
        self.stack[self.given..].iter().map(|open| open.prospect.bound)
    }
}
