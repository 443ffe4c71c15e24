//! One thread's dives, and what follows each visit.

use hypergraph::Stop;

use super::shared::Shared;
use crate::interface::{Statistics, Strategy};
use crate::model::instance::Instance;
use crate::model::weight::Weight;
use crate::node::{Dive, Estimate, Fate, Place, Subproblem, Visit, Visitor};

/// A worker's open proof segments are closed at this size, which bounds the memory of writer and checker alike.
const SEGMENT_BYTES: usize = 4 << 20;

pub(crate) struct Worker {
    /// That of its queue.
    pub number: usize,
    pub visitor: Visitor,
    /// The dive of the scalar search, and then one for each lane once they are used.
    pub dives: Vec<Dive>,
    pub statistics: Statistics,
    pub segments: Vec<Vec<u8>>,
}

impl Worker {
    pub fn new(number: usize, instance: &Instance<'_>) -> Self {
        Self {
            number,
            visitor: Visitor::new(instance),
            dives: vec![Dive::new(instance)],
            statistics: Statistics::default(),
            segments: Vec::new(),
        }
    }

    /// Starts the first dive on a subproblem.
    pub fn start(&mut self, shared: &Shared<'_>, subproblem: Subproblem) -> Estimate {
        let path = &self.dives[0].state.path;
        let in_common =
            path.iter().zip(&subproblem.decisions).take_while(|(own, other)| own == other).count();
        self.visitor.return_to(in_common + 1);
        self.dives[0].start(&shared.context, subproblem)
    }

    /// Visits the node that a dive is at, and puts its children on the stack.
    pub fn expand(&mut self, shared: &Shared<'_>, dive: usize, estimate: Estimate, stop: &Stop) {
        let visit = self.visitor.visit(&shared.context, &mut self.dives[dive], stop);
        self.follow_up(shared, dive, &estimate, &visit, stop);
    }

    /// Counts and records a visit, and puts the children on the stack.
    pub fn follow_up(
        &mut self,
        shared: &Shared<'_>,
        dive: usize,
        estimate: &Estimate,
        visit: &Visit,
        stop: &Stop,
    ) {
        let dive = &mut self.dives[dive];
        self.statistics.nodes += 1;
        self.statistics.work += visit.work;
        self.statistics.span = self.statistics.span.max(estimate.span + visit.work as f32);
        self.statistics.forced += visit.forced as u64;
        let place = match &shared.recorder {
            Some(recorder) => {
                recorder.record(&shared.context, &mut self.visitor, &dive.state, estimate, visit, stop)
            }
            None => Place::Top,
        };
        if let Fate::Pruned(reason) = visit.fate {
            self.statistics.prunes[reason as usize] += 1;
            self.statistics.ruled_out += estimate.share;
        } else {
            dive.push_children(
                &shared.context.instance,
                estimate,
                visit,
                &self.visitor.brancher.children,
                place,
            );
        }
    }

    /// After a visit: queues the children if the strategy or the size of the segment asks for it, and ends a
    /// dive that has none left.
    pub fn tidy_up(&mut self, shared: &Shared<'_>, dive: usize) {
        let is_queueing =
            shared.context.options.strategy != Strategy::DepthFirst && !shared.queues.is_full(self.number);
        let most_bytes = SEGMENT_BYTES / self.dives.len().isqrt();
        if is_queueing || self.dives[dive].proof.as_ref().is_some_and(|proof| proof.size() >= most_bytes) {
            self.give_all(shared, dive);
        } else {
            self.segments.extend(self.dives[dive].close_if_done());
        }
    }

    /// Gives every open child to its queue, which closes the proof segments.
    pub fn hand_back(&mut self, shared: &Shared<'_>) {
        self.give_all(shared, 0);
        self.empty_lanes(shared);
    }

    /// The same for the lanes' dives only.
    pub fn empty_lanes(&mut self, shared: &Shared<'_>) {
        for dive in 1..self.dives.len() {
            self.give_all(shared, dive);
        }
    }

    pub fn give_all(&mut self, shared: &Shared<'_>, dive: usize) {
        let dive = &mut self.dives[dive];
        let count = dive.held().len();
        shared.queues.give(self.number, dive.give(count));
        self.segments.extend(dive.close_if_done());
    }

    pub fn drop_work(&mut self) {
        for dive in &mut self.dives {
            dive.drop_work();
        }
    }

    pub fn is_idle(&self) -> bool {
        self.dives.iter().all(|dive| dive.held().len() == 0)
    }

    /// The bounds of the children that it holds.
    pub fn open_bounds(&self) -> impl Iterator<Item = Weight> {
        self.dives.iter().flat_map(Dive::held).map(|estimate| estimate.bound)
    }
}
