//! The search loop of one thread. One thread is the parallel search with one worker.

use hypergraph::Stop;

use crate::abreast::Crew;
use crate::dive::Dive;
use crate::frontier::{Frontier, Prospect, Subproblem};
use crate::method::Method;
use crate::node::{Fate, Visit, Visitor};
use crate::recorder::Place;
use crate::shared::Shared;
use crate::weight::Weight;
use crate::{Statistics, Strategy};

/// A worker's open proof segments are closed at this size, which bounds the memory of writer and checker alike.
const SEGMENT_BYTES: usize = 4 << 20;
/// Pins to pass over between looks at the clock and at the shared count of nodes.
const CLOCK_PINS: usize = 20_000;

pub(crate) struct Worker {
    pub visitor: Visitor,
    /// The dive that goes in turn, and then one for each lane once they are used.
    pub dives: Vec<Dive>,
    pub crew: Option<Box<Crew>>,
    pub statistics: Statistics,
    pub segments: Vec<Vec<u8>>,
}

impl Worker {
    pub fn new(shared: &Shared<'_>) -> Self {
        Self {
            visitor: Visitor::new(&shared.instance),
            dives: vec![Dive::new(&shared.instance)],
            crew: None,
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
        match shared.lane_layout() {
            Some(layout) => self.run_abreast(shared, layout, stop),
            None => self.run_in_turn(shared, stop),
        }
    }

    /// Visits one node at a time, with the first dive.
    fn run_in_turn(&mut self, shared: &Shared<'_>, stop: &Stop) {
        self.empty_lanes(shared);
        let batch = (CLOCK_PINS / (shared.instance.size() + 1)).clamp(1, 32) as u64;
        let batch = if shared.method == Method::Spreading { 1 } else { batch };
        while shared.nodes_allowed() > 0 && !stop.is_due() {
            let before = self.statistics.spent();
            for _ in 0..shared.nodes_allowed().min(batch) {
                let next = self.dives[0].next_child(&shared.instance);
                let Some(prospect) = next.or_else(|| Some(self.start(shared, shared.take()?))) else {
                    return;
                };
                match shared.layout.as_ref().zip(shared.spreading_start()).filter(|_| prospect.is_for_packing)
                {
                    Some((layout, start)) => {
                        self.hand_to_lanes(shared, layout, prospect, start.node_work, stop)
                    }
                    None => self.expand(shared, 0, prospect, stop),
                }
                if shared.is_hungry() && self.dives[0].held().len() > 1 {
                    shared.give(self.dives[0].give(1));
                }
                self.tidy_up(shared, 0);
            }
            shared.spend(self.statistics.spent() - before);
        }
    }

    /// Starts the first dive on a subproblem.
    pub fn start(&mut self, shared: &Shared<'_>, subproblem: Subproblem) -> Prospect {
        let path = &self.dives[0].state.path;
        let in_common =
            path.iter().zip(&subproblem.decisions).take_while(|(own, other)| own == other).count();
        self.visitor.return_to(in_common + 1);
        self.dives[0].start(shared, subproblem)
    }

    /// Visits the node that a dive is at, and puts its children on the stack.
    pub fn expand(&mut self, shared: &Shared<'_>, dive: usize, prospect: Prospect, stop: &Stop) {
        let visit = self.visitor.visit(shared, &mut self.dives[dive], stop);
        self.follow_up(shared, dive, &prospect, &visit, stop);
    }

    /// Counts and records a visit, and puts the children on the stack.
    pub fn follow_up(
        &mut self,
        shared: &Shared<'_>,
        dive: usize,
        prospect: &Prospect,
        visit: &Visit,
        stop: &Stop,
    ) {
        let dive = &mut self.dives[dive];
        self.statistics.nodes += 1;

        self.statistics.work += visit.work;
        self.statistics.forced += visit.forced as u64;
        let place = match &shared.recorder {
            Some(recorder) => recorder.record(shared, &mut self.visitor, &dive.state, prospect, visit, stop),
            None => Place::Top,
        };
        if let Fate::Pruned(reason) = visit.fate {
            self.statistics.prunes[reason as usize] += 1;
            self.statistics.ruled_out += prospect.share;
        } else {
            dive.push_children(&shared.instance, prospect, visit, &self.visitor.brancher.children, place);
        }
    }

    /// After a visit: queues the children if the strategy or the size of the segment asks for it, and ends a
    /// dive that has none left.
    pub fn tidy_up(&mut self, shared: &Shared<'_>, dive: usize) {
        let is_queueing =
            shared.options.strategy != Strategy::DepthFirst && !shared.read_frontier(Frontier::is_full);
        let most_bytes = SEGMENT_BYTES / self.dives.len().isqrt();
        if is_queueing || self.dives[dive].proof.as_ref().is_some_and(|proof| proof.size() >= most_bytes) {
            self.give_all(shared, dive);
        } else {
            self.segments.extend(self.dives[dive].close_if_done());
        }
    }

    /// Gives every open child to the frontier, which closes the proof segments.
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
        shared.give(dive.give(count));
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
        self.dives.iter().flat_map(Dive::held).map(|prospect| prospect.bound)
    }
}
