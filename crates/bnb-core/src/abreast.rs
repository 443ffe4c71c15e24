//! The search loop with a dive in each lane.
//!
//! A lane that has its verdict takes the next node of its dive, while the others go on with theirs. A lane
//! whose dive is over starts one from the frontier, or from the largest child that another dive holds.

use hypergraph::Stop;

use crate::dive::Dive;
use crate::frontier::{Prospect, Subproblem};
use crate::lanes::{LANES, Lanes, Layout, Verdict};
use crate::node::{Fate, Visit, plain_budget};
use crate::shared::Shared;
use crate::worker::Worker;

/// An idle lane visits up to this many nodes that are no matter for the lanes, before the others have their turn.
const DETOURS: usize = 4;
/// The exact flow checks at least one in this many nodes that only seem open.
const RAREST_AUDIT: u32 = 1024;
/// The work of moving to a node and loading it, for each of the mean cell's nets.
const LOADING_WORK: u64 = 60;

/// A worker's lanes, and what it keeps track of for them.
pub(crate) struct Crew {
    lanes: Lanes,
    /// For each lane, the node that it is working on.
    nodes: [Option<Prospect>; LANES],
    audit: Audit,
}

/// Where flow spreads slowly, a node can seem open and not be. Branching on many such nodes would multiply the
/// tree, so some are given to the exact flow, and more while that closes them.
struct Audit {
    interval: u32,
    passed: u32,
}

impl Audit {
    fn is_due(&mut self) -> bool {
        self.passed = (self.passed + 1) % self.interval;
        self.passed == 0
    }

    fn record(&mut self, fate: &Fate) {
        let interval = if matches!(fate, Fate::Pruned(_)) { self.interval / 4 } else { 2 * self.interval };
        self.interval = interval.clamp(1, RAREST_AUDIT);
    }
}

/// A worker in a slice.
struct Abreast<'a> {
    worker: &'a mut Worker,
    crew: &'a mut Crew,
    shared: &'a Shared<'a>,
    layout: &'a Layout,
    stop: &'a Stop,
}

impl Worker {
    /// Visits nodes until the slice or the round is over.
    pub fn run_abreast(&mut self, shared: &Shared<'_>, layout: &Layout, stop: &Stop) {
        let mut crew = self.crew.take().unwrap_or_else(|| {
            Box::new(Crew {
                lanes: Lanes::new(layout),
                nodes: [None; LANES],
                audit: Audit { interval: 4, passed: 0 },
            })
        });
        self.dives.resize_with(LANES, || Dive::new(&shared.instance));
        Abreast { worker: self, crew: &mut crew, shared, layout, stop }.run();
        for (dive, node) in self.dives.iter_mut().zip(&mut crew.nodes) {
            if let Some(prospect) = node.take() {
                dive.put_back(prospect);
            }
        }
        self.crew = Some(crew);
    }
}

impl Abreast<'_> {
    fn run(&mut self) {
        let shared = self.shared;
        // A slice that ended before any node did might be followed by such slices for ever.
        let nodes_at_start = self.worker.statistics.nodes;
        while (shared.nodes_allowed() > 0 || self.worker.statistics.nodes == nodes_at_start && self.is_busy())
            && !self.stop.is_due()
        {
            let before = self.worker.statistics.spent();
            for lane in 0..LANES {
                self.fill(lane);
            }
            if self.is_busy() {
                if shared.is_hungry() {
                    shared.give(self.give_largest().into_iter());
                }
                self.worker.statistics.work += self.crew.lanes.turn(self.layout);
                for lane in 0..LANES {
                    self.judge(lane);
                }
            }
            shared.spend(self.worker.statistics.spent() - before);
            if !self.is_busy() && self.worker.is_idle() && !shared.wait_for_work() {
                return;
            }
        }
    }

    fn is_busy(&self) -> bool {
        self.crew.nodes.iter().any(Option::is_some)
    }

    /// Gives a lane a node, if it is idle.
    fn fill(&mut self, lane: usize) {
        let (shared, instance) = (self.shared, &self.shared.instance);
        for _ in 0..DETOURS {
            if self.crew.nodes[lane].is_some() {
                return;
            }
            let Some(prospect) = self.next_node(lane) else { return };
            let state = &self.worker.dives[lane].state;
            if let Some(budget) = plain_budget(shared, state) {
                self.crew.lanes.load(instance, self.layout, lane, state, budget);
                self.crew.nodes[lane] = Some(prospect);
                self.worker.statistics.work += LOADING_WORK * (instance.size() / state.sides.len()) as u64;
            } else {
                self.worker.expand(shared, lane, prospect, self.stop);
                self.worker.tidy_up(shared, lane);
            }
        }
    }

    fn next_node(&mut self, lane: usize) -> Option<Prospect> {
        self.worker.dives[lane].next_child(&self.shared.instance).or_else(|| {
            let subproblem = self.shared.try_take().or_else(|| self.give_largest())?;
            Some(self.worker.dives[lane].start(self.shared, subproblem))
        })
    }

    /// Finishes a lane's node, if the last turn has decided it.
    fn judge(&mut self, lane: usize) {
        let Self { worker, crew, shared, layout, stop } = self;
        let Some(prospect) = crew.nodes[lane] else { return };
        let dive = &mut worker.dives[lane];
        let visit = match crew.lanes.verdict(&shared.instance, layout, lane, &dive.state) {
            Verdict::Undecided => return,
            Verdict::Closed(reason) => {
                if let Some(proof) = &mut dive.proof {
                    crew.lanes.write_witness(layout, lane, &dive.state, proof);
                }
                Visit::new(Fate::Pruned(reason), shared.target())
            }
            Verdict::SeemsOpen(_) if crew.audit.is_due() => {
                let visit = worker.visitor.visit(shared, dive, stop);
                crew.audit.record(&visit.fate);
                visit
            }
            Verdict::Open(opening) | Verdict::SeemsOpen(opening) => {
                worker.visitor.open(shared, dive, &opening)
            }
            Verdict::Stuck => worker.visitor.visit(shared, dive, stop),
        };
        crew.nodes[lane] = None;
        worker.follow_up(shared, lane, &prospect, &visit, stop);
        worker.tidy_up(shared, lane);
    }

    /// The child that is likely the most work. A dive between two nodes keeps its last, so that it stays open.
    fn give_largest(&mut self) -> Option<Subproblem> {
        let dives = self.worker.dives.iter_mut().zip(&self.crew.nodes);
        let able = dives.filter(|(dive, node)| dive.held().len() > usize::from(node.is_none()));
        let (dive, _) = able.min_by_key(|(dive, _)| dive.held().next().map(|prospect| prospect.depth))?;
        dive.give(1).next()
    }
}
