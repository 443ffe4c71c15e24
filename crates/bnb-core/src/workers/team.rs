//! Slices: the workers run side by side for some nodes or some work, and then hand in what they did.
//!
//! One thread is the parallel search with one worker.

use certificate::SegmentWriter;
use engine::tuning::WORK_PER_THREAD;
use engine::{Pool, pool};
use hypergraph::Stop;

use super::batch::Batch;
use super::batching::{Batching, Walk};
use super::frontier::Frontier;
use super::queues::Queues;
use super::recorder::Recorder;
use super::shared::{Allowance, Shared};
use super::worker::Worker;
use crate::interface::{BranchOn, Spent, Statistics, Tree};
use crate::lanes::Layout;
use crate::model::weight::Weight;
use crate::node::{Context, Estimate, Subproblem};

/// The workers together may hold networks for this size, or for the second for each of them.
const NETWORKS_SIZE: (usize, usize) = (4_000_000, 250_000);
/// Past this size there are no lanes. They take about 350 bytes for each pin and cell, on each thread.
const LANES_SIZE: usize = 250_000;
/// Pins to pass over between looks at the clock and at the slice's allowance.
const CLOCK_PINS: usize = 20_000;
/// A dear node may take ten times as long as the next, so this many wait in the queues for each further worker.
const SPARE_NODES: usize = 8;

pub(crate) struct Team<'p> {
    pub shared: Shared<'p>,
    pub batching: Batching,
    threads: Vec<Thread>,
    pool: Pool,
    /// The work that decides how many threads are worth waking.
    pub work: u64,
    /// The work on the round's dearest path from the root, which no threads can share.
    span: f32,
}

struct Thread {
    worker: Worker,
    batch: Option<Box<Batch>>,
}

/// What the workers have done since they last handed in.
#[derive(Default)]
pub(crate) struct Done {
    pub statistics: Statistics,
    pub segments: Vec<Vec<u8>>,
}

impl<'p> Team<'p> {
    /// It has no worker until one is needed, as each takes much memory.
    pub fn new(context: Context<'p>, pool: Pool) -> Self {
        let (queues, batching) = (Queues::new(&context.options), Batching::new(context.instance.size() + 1));
        let recorder = context.options.record_tree.then(Recorder::default);
        let shared = Shared { context, queues, allowance: Allowance::default(), recorder, layout: None };
        Self { shared, batching, threads: Vec::new(), pool, work: 0, span: 0.0 }
    }

    pub fn context(&self) -> &Context<'p> {
        &self.shared.context
    }

    /// The first worker, for what is done between slices.
    pub fn first(&mut self) -> (&mut Worker, &Shared<'p>) {
        self.hire(1);
        (&mut self.threads[0].worker, &self.shared)
    }

    pub fn workers(&self) -> usize {
        self.threads.len().max(1)
    }

    fn hire(&mut self, workers: usize) {
        while self.threads.len() < workers {
            let worker = Worker::new(self.threads.len(), &self.shared.context.instance);
            self.threads.push(Thread { worker, batch: None });
        }
        self.shared.queues.grow(self.threads.len(), &self.shared.context.options);
    }

    /// Says whether the next rounds record a proof. The workers are made for one or the other.
    pub fn set_recording(&mut self, is_recording: bool) {
        if std::mem::replace(&mut self.shared.context.options.record_proof, is_recording) != is_recording {
            self.threads.clear();
        }
    }

    /// Drops all that is open, and the last round's tree.
    pub fn start_round(&mut self, target: Weight) {
        self.drop_work();
        self.shared.context.set_target(target);
        self.shared.context.rooms = None;
        self.span = 0.0;
        if let Some(recorder) = &self.shared.recorder {
            recorder.start(self.shared.context.instance.plain(target));
        }
    }

    pub fn drop_work(&mut self) {
        for thread in &mut self.threads {
            thread.worker.drop_work();
        }
        self.shared.queues = Queues::new(&self.shared.context.options);
        self.hire(0);
    }

    /// Whether no subproblem is open.
    pub fn holds_nothing(&self) -> bool {
        self.shared.queues.len() == 0 && self.threads.iter().all(|thread| thread.worker.is_idle())
    }

    /// How many are.
    pub fn open_count(&self) -> usize {
        self.shared.queues.len() + self.threads.iter().flat_map(|thread| thread.worker.open_bounds()).count()
    }

    /// Every solution below the round's target lies in an open subproblem.
    pub fn least_open_bound(&self) -> Weight {
        let held = self.threads.iter().flat_map(|thread| thread.worker.open_bounds());
        held.chain(self.shared.queues.least(|open| open.estimate.bound))
            .fold(self.context().target(), Weight::min)
    }

    pub fn tree(&self) -> Option<Tree> {
        self.shared.recorder.as_ref().map(Recorder::tree)
    }

    pub fn run_slice(&mut self, mut allowed: Spent, stop: &Stop) -> Done {
        let size = self.context().instance.size() + 1;
        if self.work < WORK_PER_THREAD {
            allowed.work = allowed.work.min(WORK_PER_THREAD - self.work);
        }
        let most = if size <= NETWORKS_SIZE.1 { usize::MAX } else { (NETWORKS_SIZE.0 / size).max(1) };
        self.hire(self.pool.threads_after(self.work).min(most));
        let are_dear = self.context().has_dear_nodes();
        let walk = if are_dear { Walk::Scalar } else { self.batching.current };
        if walk == Walk::Batched || self.context().spreading.is_some() {
            self.prepare_lanes();
        }
        if !are_dear {
            allowed.work =
                allowed.work.min(self.batching.work_until_review().saturating_mul(self.workers() as u64));
        }
        self.shared.allowance = Allowance::new(allowed);
        // The first starts at once. If it had no work, it would leave before the others had come to give it some.
        self.threads.sort_by_key(|thread| thread.worker.is_idle());
        let shared = &self.shared;
        match &mut self.threads[..] {
            [only] => only.run(shared, walk, stop),
            threads => _ = self.pool.run(|| pool::map_mut(threads, |thread| thread.run(shared, walk, stop))),
        }
        let done = self.collect();
        let Spent { nodes, work } = done.statistics.spent();
        if !are_dear {
            self.batching.record(nodes, work);
        }
        self.work = self.work.saturating_add(work);
        let span_before = self.span;
        self.span = self.span.max(done.statistics.span);
        tracing::trace!(target: "task", subsolver = "search", serial = (self.span - span_before) / work.max(1) as f32);
        done
    }

    /// Lays the instance out for the lanes, if it and the options suit them.
    fn prepare_lanes(&mut self) {
        let Shared { context: Context { instance, options, .. }, layout, .. } = &mut self.shared;
        if layout.is_none() && !self.batching.are_lanes_ruled_out() {
            if instance.size() <= LANES_SIZE
                && options.bound.includes_packing()
                && options.branch_on == BranchOn::Nets
            {
                *layout = Layout::new(instance);
            }
            if layout.is_none() {
                self.batching.rule_out_lanes();
            }
        }
    }

    /// Visits the next subproblem's root only.
    pub fn expand_next(&mut self, stop: &Stop) {
        let (worker, shared) = self.first();
        if let Some(subproblem) = shared.queues.take(worker.number) {
            let estimate = worker.start(shared, subproblem);
            worker.expand(shared, 0, estimate, stop);
        }
    }

    /// Visits the root, after `justify` has added what the round rests on to the proof.
    pub fn expand_root(&mut self, justify: impl FnOnce(&mut SegmentWriter), stop: &Stop) {
        let (worker, shared) = self.first();
        let root = worker.start(shared, Subproblem::root());
        if let Some(proof) = &mut worker.dives[0].proof {
            justify(proof);
        }
        worker.expand(shared, 0, root, stop);
    }

    /// Moves every open subproblem into the queues, which closes the proof's segments.
    pub fn gather_open(&mut self) -> Done {
        for thread in &mut self.threads {
            thread.worker.hand_back(&self.shared);
        }
        self.collect()
    }

    /// Puts all open subproblems, once they are gathered, into one queue in place of the workers' own.
    pub fn requeue(&mut self, mut frontier: Frontier) {
        while let Some(subproblem) = self.shared.queues.take(0) {
            frontier.push(subproblem);
        }
        self.threads.retain(|thread| thread.worker.number == 0);
        self.shared.queues = Queues::of(frontier);
    }

    fn collect(&mut self) -> Done {
        let mut done = Done::default();
        for Thread { worker, .. } in &mut self.threads {
            done.statistics.absorb(std::mem::take(&mut worker.statistics));
            done.segments.append(&mut worker.segments);
        }
        done
    }
}

impl Thread {
    /// Visits nodes until the slice is over, or no worker in it has any left. It may join a slice late.
    fn run(&mut self, shared: &Shared<'_>, walk: Walk, stop: &Stop) {
        let _presence = shared.queues.enter();
        if let Some(layout) = &shared.layout {
            self.batch.get_or_insert_with(|| Box::new(Batch::new(&shared.context.instance, layout)));
        }
        match &mut self.batch {
            Some(batch) if walk == Walk::Batched => batch.run(&mut self.worker, shared, stop),
            _ => self.run_scalar(shared, stop),
        }
    }

    /// Visits one node at a time, with the first dive.
    fn run_scalar(&mut self, shared: &Shared<'_>, stop: &Stop) {
        let Shared { context, queues, allowance, .. } = shared;
        self.worker.empty_lanes(shared);
        let are_dear = context.has_dear_nodes();
        let between_looks =
            if are_dear { 1 } else { (CLOCK_PINS / (context.instance.size() + 1)).clamp(1, 32) as u64 };
        while allowance.nodes() > 0 && !stop.is_due() {
            let (before, worker) = (self.worker.statistics.spent(), &mut self.worker);
            for _ in 0..allowance.nodes().min(between_looks) {
                let Some(estimate) = next_node(worker, shared) else { return };
                match (&mut self.batch, &context.spreading) {
                    (Some(batch), Some(start)) if estimate.is_for_packing => {
                        batch.take_over(worker, shared, estimate, start.node_work, stop);
                    }
                    _ => worker.expand(shared, 0, estimate, stop),
                }
                let wanted = if are_dear {
                    (SPARE_NODES * (queues.workers() - 1)).saturating_sub(queues.len())
                } else {
                    usize::from(queues.is_work_wanted())
                };
                let count = wanted.min(worker.dives[0].held().len().saturating_sub(1));
                if count > 0 {
                    queues.give(worker.number, worker.dives[0].give(count));
                }
                worker.tidy_up(shared, 0);
            }
            allowance.spend(worker.statistics.spent() - before);
        }
    }
}

/// Moves the first dive to its next child, or else to a subproblem from the queues.
fn next_node(worker: &mut Worker, shared: &Shared<'_>) -> Option<Estimate> {
    if let Some(child) = worker.dives[0].next_child(&shared.context.instance) {
        return Some(child);
    }
    loop {
        if let Some(subproblem) = shared.queues.take(worker.number) {
            return Some(worker.start(shared, subproblem));
        } else if !shared.queues.wait_for_work() {
            return None;
        }
    }
}
