//! Slices: the workers run side by side for a number of nodes, and then hand in what they did.

use std::time::{Duration, Instant};

use hypergraph::Stop;

use crate::method::Method;
use crate::worker::Worker;
use crate::{ProofPart, Search};

/// Threads start after passing over this many pins, about a millisecond's work.
const SOLO_PINS: u64 = 50_000;
/// All workers together may hold networks of this many pins.
const WORKER_PINS: usize = 4_000_000;
/// A slice has room for this many spreading nodes per worker, as the others wait for its last.
const SPREADING_NODES: u64 = 8;
/// But it passes over no more than this many pins for that, about a second's work.
const LONGEST_SLICE_PINS: u64 = 20_000_000;

/// The nodes and time of this process's slices.
#[derive(Default)]
pub(crate) struct Pace {
    nodes: u64,
    time: Duration,
}

impl Pace {
    pub fn nodes_per_second(&self) -> Option<f64> {
        (self.nodes > 0).then(|| self.nodes as f64 / self.time.as_secs_f64())
    }
}

impl Search<'_> {
    pub(crate) fn run_slice(&mut self, mut nodes: u64, stop: &Stop) {
        if self.shared.method == Method::Spreading {
            self.prepare_spreading(stop);
        }
        let size = self.shared.instance.size() + 1;
        let solo_nodes = (SOLO_PINS / size as u64).saturating_sub(self.statistics.effort);
        if solo_nodes > 0 {
            nodes = nodes.min(solo_nodes);
        } else {
            let threads = self.shared.options.threads.min(WORKER_PINS / size);
            while self.workers.len() < threads {
                self.workers.push(Worker::new(&self.shared));
            }
        }
        if let Some(start) = self.shared.spreading_start().filter(|_| self.workers.len() > 1) {
            nodes = (SPREADING_NODES * start.node_effort)
                .min(LONGEST_SLICE_PINS / size as u64)
                .saturating_mul(self.workers.len() as u64)
                .max(nodes);
        }
        let started = Instant::now();
        let shared = &self.shared;
        shared.start_slice(self.workers.len(), nodes);
        std::thread::scope(|scope| {
            let (own, others) = self.workers.split_at_mut(1);
            for worker in others {
                scope.spawn(|| worker.run(shared, stop));
            }
            own[0].run(shared, stop);
        });
        self.pace.nodes += self.collect();
        self.pace.time += started.elapsed();
    }

    /// Takes the workers' counts and proof segments. Returns their effort.
    pub(crate) fn collect(&mut self) -> u64 {
        let mut nodes = 0;
        for worker in &mut self.workers {
            nodes += worker.statistics.effort;
            self.statistics.absorb(std::mem::take(&mut worker.statistics));
            self.proof.extend(worker.segments.drain(..).map(ProofPart::Segment));
        }
        if let Some(round) = &mut self.round {
            round.nodes += nodes;
        }
        nodes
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
