//! The search loop with a dive in each lane.
//!
//! A lane that has its verdict takes the next node of its dive, while the others go on with theirs. A lane
//! whose dive is over starts one from the frontier, or from the largest child that another dive holds.

use hypergraph::Stop;

use crate::dive::Dive;
use crate::frontier::{Prospect, Subproblem};
use crate::handover::Handover;
use crate::lanes::{LANES, Lanes, Layout, Verdict};
use crate::node::{Fate, Visit, plain_budget};
use crate::shared::Shared;
use crate::worker::Worker;

/// An idle lane visits up to this many nodes that are no matter for the lanes, before the others have their turn.
const DETOURS: usize = 4;
/// A worker that asks for work is given up to this many children at a time.
const GIFTS: usize = 4;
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

/// A worker while its lanes run.
struct Abreast<'a> {
    worker: &'a mut Worker,
    crew: &'a mut Crew,
    shared: &'a Shared<'a>,
    layout: &'a Layout,
    stop: &'a Stop,
    source: Source,
}

/// Where a lane finds work when no other lane has any.
enum Source {
    Frontier,
    /// One subproblem, until it is taken.
    Only(Option<Subproblem>),
}

/// The first dive is the one that goes in turn.
fn dive_of(lane: usize) -> usize {
    lane + 1
}

impl Worker {
    /// Visits nodes until the slice or the round is over.
    pub fn run_abreast(&mut self, shared: &Shared<'_>, layout: &Layout, stop: &Stop) {
        self.give_all(shared, 0);
        self.with_lanes(shared, layout, stop, Source::Frontier, |abreast| abreast.run_slice());
    }

    /// Has the lanes finish the subtree that the first dive is at. What they leave goes to the frontier.
    pub fn hand_to_lanes(
        &mut self,
        shared: &Shared<'_>,
        layout: &Layout,
        prospect: Prospect,
        node_work: u64,
        stop: &Stop,
    ) {
        let (source, before) = (Source::Only(Some(self.dives[0].hand_over(prospect))), self.statistics.work);
        let end = before.saturating_add(Handover::patience(node_work));
        self.visitor.may_spread = false;
        self.with_lanes(shared, layout, stop, source, |abreast| abreast.run_subtree(end));
        self.visitor.may_spread = true;
        self.visitor.handover.record(self.statistics.work - before, node_work);
        self.empty_lanes(shared);
    }

    /// The nodes that are under way after `run` go back on their stacks.
    fn with_lanes(
        &mut self,
        shared: &Shared<'_>,
        layout: &Layout,
        stop: &Stop,
        source: Source,
        run: impl FnOnce(&mut Abreast<'_>),
    ) {
        let mut crew = self.crew.take().unwrap_or_else(|| {
            Box::new(Crew {
                lanes: Lanes::new(&shared.instance, layout),
                nodes: [None; LANES],
                audit: Audit { interval: 4, passed: 0 },
            })
        });
        self.dives.resize_with(dive_of(LANES), || Dive::new(&shared.instance));
        run(&mut Abreast { worker: self, crew: &mut crew, shared, layout, stop, source });
        for (dive, node) in self.dives[dive_of(0)..].iter_mut().zip(&mut crew.nodes) {
            if let Some(prospect) = node.take() {
                dive.put_back(prospect);
            }
        }
        self.crew = Some(crew);
    }
}

impl Abreast<'_> {
    fn run_slice(&mut self) {
        let (shared, nodes_at_start) = (self.shared, self.worker.statistics.nodes);
        loop {
            // A slice that ended before any node did might be followed by such slices for ever.
            let is_owed_a_node = self.worker.statistics.nodes == nodes_at_start && self.is_busy();
            if shared.nodes_allowed() == 0 && !is_owed_a_node || self.stop.is_due() {
                return;
            }
            let before = self.worker.statistics.spent();
            self.turn();
            shared.spend(self.worker.statistics.spent() - before);
            if self.is_out_of_work() && !shared.wait_for_work() {
                return;
            }
        }
    }

    /// Goes on until the worker's work is at `end`, and one node is done. The first turn takes the subproblem.
    fn run_subtree(&mut self, end: u64) {
        let nodes_at_start = self.worker.statistics.nodes;
        loop {
            self.turn();
            let has_had_enough =
                self.worker.statistics.work >= end && self.worker.statistics.nodes > nodes_at_start;
            if self.is_out_of_work() || has_had_enough || self.stop.is_due() {
                return;
            }
        }
    }

    fn turn(&mut self) {
        for lane in 0..LANES {
            self.fill(lane);
        }
        if !self.is_busy() {
            return;
        }
        if matches!(self.source, Source::Frontier) {
            self.share_work();
        }
        self.worker.statistics.work += self.crew.lanes.turn(self.layout);
        for lane in 0..LANES {
            self.judge(lane);
        }
    }

    /// A turn costs the same however few lanes are in use, so one idle lane is reason enough to ask.
    fn share_work(&mut self) {
        if self.crew.nodes.iter().any(Option::is_none) {
            self.shared.ask_for_work();
        } else if self.shared.is_hungry() {
            let gifts: Vec<Subproblem> = (0..GIFTS).map_while(|_| self.give_largest()).collect();
            self.shared.give(gifts.into_iter());
        }
    }

    fn is_out_of_work(&self) -> bool {
        !self.is_busy() && self.worker.dives[dive_of(0)..].iter().all(|dive| dive.held().len() == 0)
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
            let state = &self.worker.dives[dive_of(lane)].state;
            if let Some(budget) = plain_budget(shared, state) {
                self.crew.lanes.load(instance, self.layout, lane, state, budget);
                self.crew.nodes[lane] = Some(prospect);
                self.worker.statistics.work += LOADING_WORK * (instance.size() / state.sides.len()) as u64;
            } else {
                self.worker.expand(shared, dive_of(lane), prospect, self.stop);
                self.worker.tidy_up(shared, dive_of(lane));
            }
        }
    }

    fn next_node(&mut self, lane: usize) -> Option<Prospect> {
        self.worker.dives[dive_of(lane)].next_child(&self.shared.instance).or_else(|| {
            let fresh = match &mut self.source {
                Source::Frontier => self.shared.try_take(),
                Source::Only(subproblem) => subproblem.take(),
            };
            let subproblem = fresh.or_else(|| self.give_largest())?;
            Some(self.worker.dives[dive_of(lane)].start(self.shared, subproblem))
        })
    }

    /// Finishes a lane's node, if the last turn has decided it.
    fn judge(&mut self, lane: usize) {
        let Self { worker, crew, shared, layout, stop, .. } = self;
        let Some(prospect) = crew.nodes[lane] else { return };
        let dive = &mut worker.dives[dive_of(lane)];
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
        worker.follow_up(shared, dive_of(lane), &prospect, &visit, stop);
        worker.tidy_up(shared, dive_of(lane));
    }

    /// The child that is likely the most work. A dive between two nodes keeps its last, so that it stays open.
    fn give_largest(&mut self) -> Option<Subproblem> {
        let dives = self.worker.dives[dive_of(0)..].iter_mut().zip(&self.crew.nodes);
        let able = dives.filter(|(dive, node)| dive.held().len() > usize::from(node.is_none()));
        let (dive, _) = able.min_by_key(|(dive, _)| dive.held().next().map(|prospect| prospect.depth))?;
        dive.give(1).next()
    }
}
