//! A simulation of more cores than the machine has, from the tasks of a run on one thread.
//!
//! The solvers log an event at the end of each task. It names the subsolver, and the task's *serial* share, which no
//! threads could have shared. For the search that is what the task has added to the dearest path from the round's root.

use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::Instant;

use cutline::spreading_bound::{Network, Spreading};
use cutline::{Mode, Solver, Stop};
use engine::tuning::TURN_SHARE;
use tracing::field::{Field, Visit};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use super::THREADS;
use crate::manifest::Circuit;
use crate::results::{Table, geometric_mean, row};

const CORES: [usize; 3] = [THREADS, 16, 64];
/// The spreading bound's speed-up is that of reaching what this many steps on one thread do.
const BOUND_STEPS: u64 = 200;

#[derive(Default)]
struct Task {
    subsolver: String,
    /// The spreading bound gives none.
    serial: Option<f64>,
    /// In seconds of the run.
    end: f64,
}

impl Visit for Task {
    fn record_f64(&mut self, _: &Field, serial: f64) {
        self.serial = Some(serial.min(1.0));
    }

    fn record_str(&mut self, _: &Field, subsolver: &str) {
        self.subsolver = subsolver.into();
    }

    fn record_debug(&mut self, _: &Field, _: &dyn std::fmt::Debug) {}
}

struct Recorder(Instant, mpsc::Sender<Task>);

impl<S: tracing::Subscriber> Layer<S> for Recorder {
    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        if event.metadata().target() == "task" {
            let mut task = Task { end: self.0.elapsed().as_secs_f64(), ..Task::default() };
            event.record(&mut task);
            self.1.send(task).expect("the trace is read after the run");
        }
    }
}

pub fn run(circuits: &[Circuit]) -> anyhow::Result<Table> {
    let about = "**A simulation, not a measurement.** The tasks of each proof on one thread are replayed in turns. A turn takes \
        as long as its slowest subsolver, or as its work spread over all cores. The spreading bound's speed-up is counted in \
        steps, with that many threads' trees in each. Memory, caches and waking threads cost nothing here.";
    let mut table = Table::new("More cores, simulated", about, "cargo xtask bench cores");
    for circuit in circuits {
        let (solver, (sender, receiver)) = (Solver::new().mode(Mode::Exact), mpsc::channel());
        let recorder = tracing_subscriber::registry().with(Recorder(Instant::now(), sender));
        let alone =
            tracing::subscriber::with_default(recorder, || circuit.solve(&solver.clone().threads(1)))?;
        let trace: Vec<Task> = receiver.try_iter().collect();
        let replays = CORES.map(|cores| replay(&trace, cores as f64, bound_speed_up(circuit, cores)));
        let [two, sixteen, most] =
            replays.each_ref().map(|waits| alone.seconds() / waits.values().sum::<f64>());
        table.push(row! {
            "circuit": circuit.name,
            "one_thread_seconds": alone.seconds(),
            "2_measured": alone.seconds() / circuit.solve(&solver.threads(THREADS))?.seconds(),
            "2": two,
            "16": sixteen,
            "64": most,
            "64_wait_most_for": replays[2].iter().max_by(|a, b| a.1.total_cmp(b.1)).map(|wait| wait.0),
        });
    }
    let [measured, two, sixteen, most] =
        ["2_measured", "2", "16", "64"].map(|cores| geometric_mean(table.numbers(cores)));
    table.summary.push(format!(
        "Simulated, these proofs are {sixteen:.1} times as fast on 16 cores as on one, and {most:.1} times on 64, as geometric \
         means. For two cores the simulation says {two:.2}, where {measured:.2} is measured."
    ));
    Ok(table)
}

/// The seconds that the run waits for each subsolver.
fn replay(trace: &[Task], cores: f64, bound_speed_up: f64) -> BTreeMap<&str, f64> {
    let (mut waits, mut turn) = (BTreeMap::new(), BTreeMap::new());
    let (mut turn_start, mut task_start) = (0.0, 0.0);
    for (place, task) in trace.iter().enumerate() {
        let share = task.serial.map_or(1.0 / bound_speed_up, |serial| serial + (1.0 - serial) / cores);
        let seconds = share * (task.end - task_start);
        // Nothing runs beside what is done between turns.
        let times = if task.subsolver == "none" { &mut waits } else { &mut turn };
        *times.entry(task.subsolver.as_str()).or_insert(0.0) += seconds;
        task_start = task.end;
        if task.end >= (1.0 + TURN_SHARE) * turn_start || place + 1 == trace.len() {
            if let Some((slowest, seconds)) =
                std::mem::take(&mut turn).into_iter().max_by(|a, b| a.1.total_cmp(&b.1))
            {
                *waits.entry(slowest).or_insert(0.0) += seconds.max((task.end - turn_start) / cores);
            }
            turn_start = task.end;
        }
    }
    waits
}

fn bound_speed_up(circuit: &Circuit, threads: usize) -> f64 {
    let size = circuit.problem.graph().size();
    let threads = threads.min(Spreading::threads_for_size(size as u64));
    let (start, stop) = (|| Spreading::new(Network::new(&circuit.problem)), Stop::new());
    let (mut alone, mut shared) = (start(), start().threads(threads));
    alone.advance(BOUND_STEPS, &stop);
    while shared.fractional_bound() < alone.fractional_bound()
        && shared.steps() < alone.steps()
        && !shared.is_exhausted()
    {
        shared.advance(4, &stop);
    }
    (alone.steps() as f64 / shared.steps().max(1) as f64).clamp(1.0, threads as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turn_takes_as_long_as_its_narrowest_task_or_its_share_of_the_work() {
        let task = |subsolver: &str, serial, end| Task { subsolver: subsolver.into(), serial, end };
        let trace =
            [task("search", Some(0.0), 800.0), task("bound", None, 840.0), task("search", Some(0.0), 900.0)];
        assert_eq!(replay(&trace, 2.0, 2.0).values().sum::<f64>(), 450.0);
        assert_eq!(replay(&trace, 50.0, 2.0), BTreeMap::from([("search", 16.0), ("bound", 20.0)]));
        assert_eq!(replay(&[task("search", Some(0.5), 8.0)], 4.0, 1.0)["search"], 5.0);
    }
}
