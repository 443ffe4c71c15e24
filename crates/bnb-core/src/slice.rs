//! Slices: the workers run side by side for some nodes or some work, and then hand in what they did.

use std::time::{Duration, Instant};

use hypergraph::Stop;

use crate::gait::Gait;
use crate::lanes::Layout;
use crate::method::Method;
use crate::work::Spent;
use crate::worker::Worker;
use crate::{BranchOn, ProofPart, Search};

/// Threads start after this much work, about two milliseconds'.
pub(crate) const SOLO_WORK: u64 = 2_000_000;
/// All workers together may hold networks of this many pins, and lanes for this many.
const WORKER_PINS: usize = 4_000_000;
const LANE_PINS: usize = 1_000_000;
/// Fewer nodes than this do not repay setting the lanes up.
const LEAST_LANE_NODES: u64 = 100;
/// A slice has room for this many spreading nodes per worker, as the others wait for its last.
const SPREADING_NODES: u64 = 8;
/// But it takes no more than this much work for that, about a second's.
const LONGEST_SLICE: u64 = 1_000_000_000;

/// The work and time of this process's slices, for each method.
#[derive(Default)]
pub(crate) struct Pace([(u64, Duration); 2]);

impl Pace {
    /// That of the other method, until this one has had a slice.
    pub fn work_per_second(&self, method: Method) -> Option<f64> {
        let mut measured = [method, method.other()].into_iter().map(|method| self.0[method as usize]);
        measured.find(|pace| pace.0 > 0).map(|(work, time)| work as f64 / time.as_secs_f64())
    }
}

impl Search<'_> {
    pub(crate) fn run_slice(&mut self, mut allowed: Spent, stop: &Stop) -> Spent {
        let method = self.shared.method;
        if self.solo_work > 0 {
            allowed.work = allowed.work.min(self.solo_work);
        } else {
            let threads = self.shared.options.threads.min(WORKER_PINS / (self.shared.instance.size() + 1));
            while self.workers.len() < threads {
                self.workers.push(Worker::new(&self.shared));
            }
        }
        let workers = self.workers.len() as u64;
        if method == Method::Spreading {
            self.prepare_spreading(stop);
            self.prepare_lanes();
        } else {
            if self.gaits.current == Gait::Abreast {
                self.prepare_lanes();
            }
            self.shared.gait = self.gaits.current;
            allowed.work = allowed.work.min(self.gaits.work_until_review().saturating_mul(workers));
        }
        if let Some(start) = self.shared.spreading_start().filter(|_| workers > 1) {
            allowed.work = allowed
                .work
                .max(SPREADING_NODES.saturating_mul(start.node_work).min(LONGEST_SLICE) * workers);
        }
        let started = Instant::now();
        let shared = &self.shared;
        shared.start_slice(self.workers.len(), allowed);
        std::thread::scope(|scope| {
            let (own, others) = self.workers.split_at_mut(1);
            for worker in others {
                scope.spawn(|| worker.run(shared, stop));
            }
            own[0].run(shared, stop);
        });
        let Spent { nodes, work } = self.collect();
        let pace = &mut self.pace.0[method as usize];
        *pace = (pace.0 + work, pace.1 + started.elapsed());
        if method == Method::Packing {
            self.gaits.record(nodes, work);
        }
        self.solo_work = self.solo_work.saturating_sub(work);
        Spent { nodes, work }
    }

    /// Goes abreast at once for a long proof, unless the caller wants too few nodes of it to fill the lanes.
    pub(crate) fn plan_gait(&mut self, allowed: Spent) {
        if allowed.nodes >= LEAST_LANE_NODES
            && let Some(work) = self.work_to(Method::Packing, self.goal())
        {
            self.gaits.expect(work);
        }
    }

    /// Lays the instance out for the lanes, if it and the options suit them.
    fn prepare_lanes(&mut self) {
        let shared = &mut self.shared;
        if shared.layout.is_none() && !self.gaits.are_lanes_ruled_out() {
            let (instance, options) = (&shared.instance, &shared.options);
            let is_small_enough = instance.size().saturating_mul(options.threads.max(4)) <= LANE_PINS;
            if is_small_enough && options.bound.includes_packing() && options.branch_on == BranchOn::Nets {
                shared.layout = Layout::new(instance);
            }
            if shared.layout.is_none() {
                self.gaits.rule_out_lanes();
            }
        }
    }

    /// Takes the workers' counts and proof segments.
    pub(crate) fn collect(&mut self) -> Spent {
        let before = self.statistics.spent();
        for worker in &mut self.workers {
            self.statistics.absorb(std::mem::take(&mut worker.statistics));
            self.proof.extend(worker.segments.drain(..).map(ProofPart::Segment));
        }
        let spent = self.statistics.spent() - before;
        if let Some(round) = &mut self.round {
            round.size += self.shared.method.size_of(spent);
        }
        spent
    }

    /// Moves every open subproblem into the frontier, which closes the proof's segments.
    pub(crate) fn gather_open(&mut self) {
        for worker in &mut self.workers {
            worker.hand_back(&self.shared);
        }
        self.collect();
        self.refresh();
    }
}
