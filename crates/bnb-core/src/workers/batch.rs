//! The batched search: a dive in each vector lane.
//!
//! A lane that has its verdict takes the next node of its dive, while the others go on with theirs. A lane
//! whose dive is over starts one from the queues, or from the largest child that another dive holds.

use hypergraph::Stop;

use super::shared::Shared;
use super::worker::Worker;
use crate::lanes::{LANES, Lanes, Layout, Verdict};
use crate::model::instance::Instance;
use crate::node::{Dive, Estimate, Fate, Handover, Subproblem, Visit, plain_budget};

/// An idle lane visits up to this many nodes that are no matter for the lanes, before the others have their turn.
const DETOURS: usize = 4;
/// A worker that asks for work is given up to this many children at a time.
const GIFTS: usize = 4;
/// The exact flow checks at least one in this many nodes that only seem open.
const RAREST_AUDIT: u32 = 1024;
/// The work of moving to a node and loading it, for each of the mean cell's nets.
const LOADING_WORK: u64 = 60;

/// A worker's lanes, and what it keeps track of for them.
pub(crate) struct Batch {
    lanes: Lanes,
    /// For each lane, the node that it is working on.
    nodes: [Option<Estimate>; LANES],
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
struct Running<'a> {
    worker: &'a mut Worker,
    batch: &'a mut Batch,
    shared: &'a Shared<'a>,
    layout: &'a Layout,
    stop: &'a Stop,
    source: Source,
}

/// Where a lane finds work when no other lane has any.
enum Source {
    Queues,
    /// One subproblem, until it is taken.
    Only(Option<Subproblem>),
}

/// The first dive is that of the scalar search.
fn dive_of(lane: usize) -> usize {
    lane + 1
}

impl Batch {
    pub fn new(instance: &Instance<'_>, layout: &Layout) -> Self {
        Self {
            lanes: Lanes::new(instance, layout),
            nodes: [None; LANES],
            audit: Audit { interval: 4, passed: 0 },
        }
    }

    /// Visits nodes until the slice or the round is over.
    pub fn run(&mut self, worker: &mut Worker, shared: &Shared<'_>, stop: &Stop) {
        worker.give_all(shared, 0);
        self.with_dives(worker, shared, stop, Source::Queues, |running| running.run_slice());
    }

    /// Finishes the subtree that the worker's first dive is at, where a spreading node takes this work. What it leaves
    /// goes to the queue.
    pub fn take_over(
        &mut self,
        worker: &mut Worker,
        shared: &Shared<'_>,
        estimate: Estimate,
        node_work: u64,
        stop: &Stop,
    ) {
        let (source, before) =
            (Source::Only(Some(worker.dives[0].hand_over(estimate))), worker.statistics.work);
        let end = before.saturating_add(Handover::most_work(node_work));
        worker.visitor.may_spread = false;
        self.with_dives(worker, shared, stop, source, |running| running.run_subtree(end));
        worker.visitor.may_spread = true;
        worker.visitor.handover.record(worker.statistics.work - before, node_work);
        worker.empty_lanes(shared);
    }

    /// The nodes that are under way after `run` go back on their stacks.
    fn with_dives(
        &mut self,
        worker: &mut Worker,
        shared: &Shared<'_>,
        stop: &Stop,
        source: Source,
        run: impl FnOnce(&mut Running<'_>),
    ) {
        let layout = shared.layout.as_ref().expect("a batch is made from the layout");
        worker.dives.resize_with(dive_of(LANES), || Dive::new(&shared.context.instance));
        run(&mut Running { worker, batch: self, shared, layout, stop, source });
        for (dive, node) in worker.dives[dive_of(0)..].iter_mut().zip(&mut self.nodes) {
            if let Some(estimate) = node.take() {
                dive.put_back(estimate);
            }
        }
    }
}

impl Running<'_> {
    fn run_slice(&mut self) {
        let (shared, nodes_at_start) = (self.shared, self.worker.statistics.nodes);
        loop {
            // A slice that ended before any node did might be followed by such slices for ever.
            let is_owed_a_node = self.worker.statistics.nodes == nodes_at_start && self.is_busy();
            if shared.allowance.nodes() == 0 && !is_owed_a_node || self.stop.is_due() {
                return;
            }
            let before = self.worker.statistics.spent();
            self.step();
            shared.allowance.spend(self.worker.statistics.spent() - before);
            if self.is_out_of_work() && !shared.queues.wait_for_work() {
                return;
            }
        }
    }

    /// Goes on until the worker's work is at `end`, and one node is done. The first step takes the subproblem.
    fn run_subtree(&mut self, end: u64) {
        let nodes_at_start = self.worker.statistics.nodes;
        loop {
            self.step();
            let has_had_enough =
                self.worker.statistics.work >= end && self.worker.statistics.nodes > nodes_at_start;
            if self.is_out_of_work() || has_had_enough || self.stop.is_due() {
                return;
            }
        }
    }

    fn step(&mut self) {
        for lane in 0..LANES {
            self.fill(lane);
        }
        if !self.is_busy() {
            return;
        }
        if matches!(self.source, Source::Queues) {
            self.share_work();
        }
        let work = self.batch.lanes.step(self.layout);
        self.worker.statistics.work += work;
        for estimate in self.batch.nodes.iter_mut().flatten() {
            estimate.span += work as f32;
        }
        for lane in 0..LANES {
            self.judge(lane);
        }
    }

    /// A step costs the same however few lanes are in use, so one idle lane is reason enough to ask.
    fn share_work(&mut self) {
        if self.batch.nodes.iter().any(Option::is_none) {
            self.shared.queues.ask_for_work();
        } else if self.shared.queues.is_work_wanted() {
            let gifts: Vec<Subproblem> = (0..GIFTS).map_while(|_| self.give_largest()).collect();
            self.shared.queues.give(self.worker.number, gifts.into_iter());
        }
    }

    fn is_out_of_work(&self) -> bool {
        !self.is_busy() && self.worker.dives[dive_of(0)..].iter().all(|dive| dive.held().len() == 0)
    }

    fn is_busy(&self) -> bool {
        self.batch.nodes.iter().any(Option::is_some)
    }

    /// Gives a lane a node, if it is idle.
    fn fill(&mut self, lane: usize) {
        let (shared, instance) = (self.shared, &self.shared.context.instance);
        for _ in 0..DETOURS {
            if self.batch.nodes[lane].is_some() {
                return;
            }
            let Some(estimate) = self.next_node(lane) else { return };
            let state = &self.worker.dives[dive_of(lane)].state;
            if let Some(budget) = plain_budget(&shared.context, state) {
                self.batch.lanes.load(instance, self.layout, lane, state, budget);
                self.batch.nodes[lane] = Some(estimate);
                self.worker.statistics.work += LOADING_WORK * (instance.size() / state.sides.len()) as u64;
            } else {
                self.worker.expand(shared, dive_of(lane), estimate, self.stop);
                self.worker.tidy_up(shared, dive_of(lane));
            }
        }
    }

    fn next_node(&mut self, lane: usize) -> Option<Estimate> {
        self.worker.dives[dive_of(lane)].next_child(&self.shared.context.instance).or_else(|| {
            let fresh = match &mut self.source {
                Source::Queues => self.shared.queues.take(self.worker.number),
                Source::Only(subproblem) => subproblem.take(),
            };
            let subproblem = fresh.or_else(|| self.give_largest())?;
            Some(self.worker.dives[dive_of(lane)].start(&self.shared.context, subproblem))
        })
    }

    /// Finishes a lane's node, if the last step has decided it.
    fn judge(&mut self, lane: usize) {
        let Self { worker, batch, shared, layout, stop, .. } = self;
        let Some(estimate) = batch.nodes[lane] else { return };
        let dive = &mut worker.dives[dive_of(lane)];
        let visit = match batch.lanes.verdict(&shared.context.instance, layout, lane, &dive.state) {
            Verdict::Undecided => return,
            Verdict::Closed(reason) => {
                if let Some(proof) = &mut dive.proof {
                    batch.lanes.write_witness(layout, lane, &dive.state, proof);
                }
                Visit::new(Fate::Pruned(reason), shared.context.target())
            }
            Verdict::SeemsOpen(_) if batch.audit.is_due() => {
                let visit = worker.visitor.visit(&shared.context, dive, stop);
                batch.audit.record(&visit.fate);
                visit
            }
            Verdict::Open(opening) | Verdict::SeemsOpen(opening) => {
                worker.visitor.open(&shared.context, dive, &opening)
            }
            Verdict::Stuck => worker.visitor.visit(&shared.context, dive, stop),
        };
        batch.nodes[lane] = None;
        worker.follow_up(shared, dive_of(lane), &estimate, &visit, stop);
        worker.tidy_up(shared, dive_of(lane));
    }

    /// The child that is likely the most work. A dive between two nodes keeps its last, so that it stays open.
    fn give_largest(&mut self) -> Option<Subproblem> {
        let dives = self.worker.dives[dive_of(0)..].iter_mut().zip(&self.batch.nodes);
        let able = dives.filter(|(dive, node)| dive.held().len() > usize::from(node.is_none()));
        let (dive, _) = able.min_by_key(|(dive, _)| dive.held().next().map(|estimate| estimate.depth))?;
        dive.give(1).next()
    }
}
