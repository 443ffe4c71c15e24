//! More than two parts: cuts beside Mt-KaHyPar and against the records, and proofs beside CP-SAT.

use std::time::Duration;

use anyhow::{Context, ensure};
use cutline::parts::{Objective, Problem, Rule, Verifier};
use cutline::{Mode, Solver, Status};

use super::THREADS;
use crate::manifest::Circuit;
use crate::peer::{Call, Peers};
use crate::results::{Table, geometric_mean, range_text, row};

const OBJECTIVES: [Objective; 2] = [Objective::Cut, Objective::Km1];
const PART_COUNTS: [usize; 4] = [3, 8, 32, 128];
const RECORD_LIMIT: Duration = Duration::from_secs(30);
const PROOF_LIMIT: Duration = Duration::from_secs(60);

pub fn cuts(circuits: &[Circuit], peers: &Peers, seeds: u64) -> anyhow::Result<Table> {
    peers.require(&["mtkahypar"])?;
    let about = format!(
        "`ispd98` at `--epsilon 0.03 --mode heuristic` over the quality preset, on {THREADS} threads with {seeds} seeds. Ratios are \
         geometric means, and Cutline's time includes its lower bound. A circuit is left out where a cell is larger than a \
         part, and a run where the peer's partition does not fit."
    );
    let command = format!("cargo xtask bench parts-cuts --seeds {seeds}");
    let mut table = Table::new("More parts: against Mt-KaHyPar", about, command);
    for (parts, objective) in
        PART_COUNTS.into_iter().flat_map(|parts| OBJECTIVES.map(|objective| (parts, objective)))
    {
        let (mut cuts, mut times) = (Vec::new(), Vec::new());
        for circuit in circuits {
            let problem = Problem::new(&circuit.netlist, parts, &Rule::Epsilon("0.03".parse()?))?
                .with_objective(objective);
            for seed in (0..seeds).filter(|_| problem.obstacle().is_none()) {
                let ours =
                    Solver::new().mode(Mode::Heuristic).threads(THREADS).seed(seed).solve_parts(&problem)?;
                let call = Call { peer: "Mt-KaHyPar", limit: PROOF_LIMIT, threads: THREADS, seed };
                let theirs = peers.solve_parts(call, &problem)?;
                let Some(their_cut) = theirs.cut else { continue };
                let our_cut =
                    ours.cut().with_context(|| format!("{}: no partition into {parts}", circuit.name))?;
                ensure!(ours.lower_bound <= their_cut, "{}: the bound is above the peer's cut", circuit.name);
                cuts.push(our_cut as f64 / their_cut as f64);
                times.push(ours.seconds() / theirs.seconds);
            }
        }
        table.push(row! {
            "parts": parts,
            "objective": objective.name(),
            "runs": cuts.len(),
            "cut_ratio": format!("{:.3}", geometric_mean(cuts.iter().copied())),
            "highest_cut_ratio": format!("{:.3}", cuts.into_iter().fold(0.0, f64::max)),
            "time_ratio": format!("{:.2}", geometric_mean(times)),
        });
    }
    table.summary.push(format!(
        "Over the parts and objectives, the cut is {} of the peer's, in {} of its time.",
        range_text(table.numbers("cut_ratio"), 3),
        range_text(table.numbers("time_ratio"), 2)
    ));
    Ok(table)
}

pub fn records(circuits: &[Circuit], seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "`ispd98` with `--ub-factor 2 --time-limit {}` on {THREADS} threads with {seeds} seeds, against the lowest cuts that the TILOS \
         institute keeps.",
        RECORD_LIMIT.as_secs()
    );
    let mut table = Table::new(
        "More parts: against the records",
        about,
        format!("cargo xtask bench parts-records --seeds {seeds}"),
    );
    let mut ratios = Vec::new();
    for circuit in circuits {
        for &(parts, record) in &circuit.entry.part_cuts {
            let problem = Problem::new(&circuit.netlist, parts, &Rule::UbFactor(2.into()))?;
            let (mut cuts, mut bounds) = (Vec::new(), Vec::new());
            for seed in 0..seeds {
                let outcome = Solver::new()
                    .time_limit(RECORD_LIMIT)
                    .threads(THREADS)
                    .seed(seed)
                    .solve_parts(&problem)?;
                let cut =
                    outcome.cut().with_context(|| format!("{}: no partition into {parts}", circuit.name))?;
                ensure!(outcome.lower_bound <= record, "{}: the bound is above the record", circuit.name);
                ratios.push(cut as f64 / record as f64);
                cuts.push(cut);
                bounds.push(outcome.lower_bound);
            }
            table.push(row! { "circuit": circuit.name, "parts": parts, "cuts": cuts, "record": record, "lower_bounds": bounds });
        }
    }
    let beaten = ratios.iter().filter(|&&ratio| ratio < 1.0).count();
    table.summary.push(format!(
        "The cut is {:.4} of the record in the geometric mean, and below it in {beaten} of {} runs.",
        geometric_mean(ratios.iter().copied()),
        ratios.len()
    ));
    Ok(table)
}

pub fn proofs(circuits: &[Circuit], peers: &Peers) -> anyhow::Result<Table> {
    peers.require(&["ortools"])?;
    let about = format!(
        "Time to a proof for even parts of `ubc-a3` on {THREADS} threads (CP-SAT runs eight workers on them), heuristics included. \
         Each has {} s, and a blank means no proof. Cutline's proofs are made again with a certificate, which is checked.",
        PROOF_LIMIT.as_secs()
    );
    let mut table = Table::new("More parts: against CP-SAT", about, "cargo xtask bench parts-proofs");
    let (solver, mut speed_ups, mut proven) =
        (Solver::new().time_limit(PROOF_LIMIT).threads(THREADS), Vec::new(), 0);
    for circuit in circuits {
        for (parts, objective) in
            [3, 4].into_iter().flat_map(|parts| OBJECTIVES.map(|objective| (parts, objective)))
        {
            let problem = Problem::new(&circuit.netlist, parts, &Rule::Even)?.with_objective(objective);
            let ours = solver.solve_parts(&problem)?;
            let theirs = peers.solve_parts(
                Call { peer: "CP-SAT", limit: PROOF_LIMIT, threads: THREADS, seed: 0 },
                &problem,
            )?;
            let agree = ours.cut().is_some_and(|cut| theirs.lower_bound <= cut)
                && theirs.cut.is_none_or(|cut| ours.lower_bound <= cut);
            ensure!(agree, "{}: CP-SAT disagrees", circuit.name);
            let is_proven = ours.status == Status::Optimal;
            ensure!(
                !is_proven || is_certified(circuit, &problem)?,
                "{}: the certificate fails",
                circuit.name
            );
            let speed_up = (is_proven && theirs.is_proven()).then(|| theirs.seconds / ours.seconds());
            proven += usize::from(is_proven);
            speed_ups.extend(speed_up);
            table.push(row! {
                "circuit": circuit.name,
                "parts": parts,
                "objective": objective.name(),
                "cut": ours.cut(),
                "nodes": ours.statistics.nodes,
                "Cutline_seconds": is_proven.then(|| ours.seconds()),
                "CP-SAT_seconds": theirs.is_proven().then_some(theirs.seconds),
                "speed-up": speed_up,
            });
        }
    }
    table.summary.push(format!(
        "Proven: {proven} of {}. Over CP-SAT on the {} that both prove: a geometric mean of {:.0}×, and at least {:.1}×.",
        table.rows.len(),
        speed_ups.len(),
        geometric_mean(speed_ups.iter().copied()),
        speed_ups.iter().copied().fold(f64::MAX, f64::min)
    ));
    Ok(table)
}

fn is_certified(circuit: &Circuit, problem: &Problem) -> anyhow::Result<bool> {
    let outcome = Solver::new()
        .mode(Mode::Exact)
        .threads(THREADS)
        .certify(std::env::temp_dir())
        .solve_parts(problem)?;
    let mut proof = Vec::new();
    outcome.certificate.context("there is no certificate")?.write_to(&mut proof)?;
    let verifier = Verifier::new(&circuit.netlist, problem).certificate(&proof[..])?;
    Ok(verifier
        .check_partition(outcome.solution.context("there is no partition")?.partition())?
        .is_certified_optimal())
}
