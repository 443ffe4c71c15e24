//! A depth-first walk through one subproblem, with its part of the proof.

use certificate::{Decision, SegmentWriter};

use super::context::Context;
use super::subproblem::{Estimate, Place, Subproblem};
use super::visit::{Fate, Visit};
use crate::model::instance::Instance;
use crate::model::state::{Mark, State};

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
    estimate: Estimate,
}

pub(crate) struct Dive {
    pub state: State,
    pub proof: Option<SegmentWriter>,
    /// The next child is last. An explicit stack cannot overflow.
    stack: Vec<Open>,
    /// How many of the first children on the stack were given away.
    given: usize,
    /// The decisions of the subproblem that it started from.
    first_decisions: usize,
}

impl Dive {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self { state: State::new(instance), proof: None, stack: Vec::new(), given: 0, first_decisions: 0 }
    }

    /// Moves the state to a subproblem, and starts its segment of the proof.
    pub fn start(&mut self, context: &Context<'_>, subproblem: Subproblem) -> Estimate {
        debug_assert!(self.stack.is_empty() && self.proof.is_none());
        self.state.go_to(&context.instance, &subproblem.decisions);
        self.first_decisions = subproblem.decisions.len();
        self.proof = context.options.record_proof.then(|| SegmentWriter::new(&subproblem.decisions));
        subproblem.estimate
    }

    /// Moves the state to the next child on the stack.
    pub fn next_child(&mut self, instance: &Instance<'_>) -> Option<Estimate> {
        let open = self.stack.pop()?;
        debug_assert!(self.stack.len() >= self.given, "a child that was given away is not visited");
        self.state.undo(instance, &open.parent);
        self.state.apply(instance, open.step.decisions());
        Some(open.estimate)
    }

    /// Puts the node that the state is at back on the stack, unvisited.
    pub fn put_back(&mut self, estimate: Estimate) {
        self.stack.push(Open { parent: self.state.mark(), step: Step::Many(Vec::new()), estimate });
    }

    /// Gives away the node that the state is at, unvisited.
    pub fn hand_over(&mut self, estimate: Estimate) -> Subproblem {
        if self.state.path.len() == self.first_decisions {
            self.proof = None;
        } else if let Some(proof) = &mut self.proof {
            proof.elsewhere();
        }
        Subproblem { decisions: self.state.path.clone(), estimate }
    }

    /// Puts the children of the node that the state is at on the stack. Those of a branch are `children`.
    pub fn push_children(
        &mut self,
        instance: &Instance<'_>,
        parent: &Estimate,
        visit: &Visit,
        children: &[(Decision, f32)],
        place: Place,
    ) {
        let state = &self.state;
        let mut push = |step: Step, rise: f32, share: f64| {
            let estimate = Estimate {
                bound: parent.bound.max(visit.bound),
                likely_bound: visit.estimate as f32 + rise,
                share: parent.share * share,
                depth: parent.depth + 1,
                span: parent.span + visit.work as f32,
                own_decisions: step.decisions().len() as u32,
                is_for_packing: visit.is_for_packing,
                place,
            };
            self.stack.push(Open { parent: state.mark(), step, estimate });
        };
        if let Fate::Groups(groups) = &visit.fate {
            for cases in groups.iter().rev().map(|group| state.cases_of(instance, group)) {
                let share = 1.0 / (groups.len() * cases.len()) as f64;
                for case in cases.into_iter().rev() {
                    push(Step::Many(case), 0.0, share);
                }
            }
            return;
        }
        // Placing k free cells keeps one partition in 2^k, and the cut child has the rest.
        let mirrors = if state.is_own_mirror_image(instance) { 2.0 } else { 1.0 };
        let placing = |cells: u32| mirrors * 0.5f64.powi(cells as i32);
        let siblings = (children.len() - 1) as f64;
        for &(decision, rise) in children.iter().rev() {
            let share = match decision {
                Decision::Cell(..) => placing(1),
                Decision::Net(net, _) => placing(state.free_pins[net]),
                Decision::Cut(net) => 1.0 - siblings * placing(state.free_pins[net]),
            };
            push(Step::One(decision), rise, share);
        }
    }

    /// The children that it holds, the one nearest the root first. That is likely the most work.
    pub fn held(&self) -> impl ExactSizeIterator<Item = &Estimate> {
        self.stack[self.given..].iter().map(|open| &open.estimate)
    }

    /// Gives away the first `count` of the children that it holds.
    pub fn give(&mut self, count: usize) -> impl Iterator<Item = Subproblem> {
        self.given += count;
        self.stack[self.given - count..self.given].iter().map(|open| Subproblem {
            decisions: [self.state.path_at(&open.parent), open.step.decisions()].concat(),
            estimate: open.estimate,
        })
    }

    /// Ends the dive if it holds no child, and gives its segment. No visit may be under way.
    pub fn close_if_done(&mut self) -> Option<Vec<u8>> {
        if self.given < self.stack.len() {
            return None;
        }
        // A dive that gives back its own subproblem has proven nothing.
        let is_own = |open: &Open| {
            self.state.path_at(&open.parent).len() + open.step.decisions().len() == self.first_decisions
        };
        let has_begun = !self.stack.first().is_some_and(is_own);
        let segment = self.proof.take().filter(|_| has_begun).map(|mut proof| {
            for _ in 0..self.given {
                proof.elsewhere();
            }
            proof.finish()
        });
        self.drop_work();
        segment
    }

    pub fn drop_work(&mut self) {
        self.stack.clear();
        self.given = 0;
        self.proof = None;
    }
}
