//! The search loop of one thread. One thread is the parallel search with one worker.

use certificate::{Decision, SegmentWriter, group_cases};
use hypergraph::Stop;

use crate::frontier::{Frontier, Prospect, Subproblem};
use crate::method::Method;
use crate::node::{Fate, Visit, Visitor};
use crate::recorder::Place;
use crate::shared::Shared;
use crate::state::Mark;
use crate::weight::Weight;
use crate::{Statistics, Strategy};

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
        let batch = if shared.method == Method::Spreading { 1 } else { batch };
        while !stop.is_due() {
            let nodes = shared.claim_nodes(batch);
            if nodes == 0 {
                return;
            }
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
            state.apply(instance, open.step.decisions());
            return Some(open.prospect);
        }
        Some(self.start(shared, shared.take()?))
    }

    pub fn start(&mut self, shared: &Shared<'_>, subproblem: Subproblem) -> Prospect {
        debug_assert!(self.is_idle());
        let path = &self.visitor.state.path;
        let in_common =
            path.iter().zip(&subproblem.decisions).take_while(|(own, other)| own == other).count();
        self.visitor.return_to(in_common + 1);
        self.visitor.state.go_to(&shared.instance, &subproblem.decisions);
        self.visitor.proof = shared.options.record_proof.then(|| SegmentWriter::new(&subproblem.decisions));
        subproblem.prospect
    }

    /// Visits the node that the state is at, and puts its children on the stack.
    pub fn expand(&mut self, shared: &Shared<'_>, prospect: Prospect, stop: &Stop) {
        let visit = self.visitor.visit(shared, stop);
        self.statistics.nodes += 1;
        self.statistics.effort += 1 + visit.extra_effort;
        if visit.extra_effort > 0 {
            shared.claim_nodes(visit.extra_effort as i64);
        }
        self.statistics.forced += visit.forced as u64;
        let place = match &shared.recorder {
            Some(recorder) => recorder.record(shared, &mut self.visitor, &prospect, &visit, stop),
            None => Place::Top,
        };
        if let Fate::Pruned(reason) = visit.fate {
            self.statistics.prunes[reason as usize] += 1;
            self.statistics.ruled_out += prospect.share;
        } else {
            self.push_children(shared, &prospect, &visit, place);
        }
    }

    fn push_children(&mut self, shared: &Shared<'_>, parent: &Prospect, visit: &Visit, place: Place) {
        let Visitor { state, brancher, .. } = &self.visitor;
        let mut push = |step: Step, rise: f32, share: f64| {
            let prospect = Prospect {
                bound: parent.bound.max(visit.bound),
                estimate: visit.estimate as f32 + rise,
                share: parent.share * share,
                depth: parent.depth + 1,
                own_decisions: step.decisions().len() as u32,
                place,
            };
            self.stack.push(Open { parent: state.mark(), step, prospect });
        };
        if let Fate::Groups(groups) = &visit.fate {
            for cases in groups.iter().rev().map(group_cases) {
                let share = 1.0 / (groups.len() * cases.len()) as f64;
                for case in cases.rev() {
                    push(Step::Many(case), 0.0, share);
                }
            }
            return;
        }
        // Placing k free cells keeps one partition in 2^k, and the cut child has the rest.
        let mirrors = if state.is_own_mirror_image(&shared.instance) { 2.0 } else { 1.0 };
        let placing = |cells: u32| mirrors * 0.5f64.powi(cells as i32);
        let siblings = (brancher.children.len() - 1) as f64;
        for &(decision, rise) in brancher.children.iter().rev() {
            let share = match decision {
                Decision::Cell(..) => placing(1),
                Decision::Net(net, _) => placing(state.free_pins[net]),
                Decision::Cut(net) => 1.0 - siblings * placing(state.free_pins[net]),
            };
            push(Step::One(decision), rise, share);
        }
    }

    fn share_work(&mut self, shared: &Shared<'_>) {
        let is_queueing =
            shared.options.strategy != Strategy::DepthFirst && !shared.read_frontier(Frontier::is_full);
        let has_long_segment = self.visitor.proof.as_ref().is_some_and(|proof| proof.size() >= SEGMENT_BYTES);
        if is_queueing || has_long_segment {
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
                for _ in 0..self.given {
                    proof.elsewhere();
                }
                self.segments.push(proof.finish());
            }
            self.drop_work();
        }
    }

    pub fn drop_work(&mut self) {
        self.stack.clear();
        self.given = 0;
        self.visitor.proof = None;
    }

    pub fn is_idle(&self) -> bool {
        self.stack.is_empty()
    }

    /// The bounds of the children that it holds.
    pub fn open_bounds(&self) -> impl Iterator<Item = Weight> {
        self.stack[self.given..].iter().map(|open| open.prospect.bound)
    }
}
