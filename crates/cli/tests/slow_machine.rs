//! A slow or busy machine, played by an observer that sleeps, must not make a run give up a bound untried.

use std::time::Duration;

use cutline::{Balance, Ending, Netlist, Problem, Progress, Solver, Status, parts};

fn grid(side: usize) -> Netlist {
    let across = (0..side * side).filter(|cell| cell % side > 0).map(|cell| [cell - 1, cell]);
    let down = (side..side * side).map(|cell| [cell - side, cell]);
    Netlist::from_nets(side * side, across.chain(down)).unwrap()
}

/// Stalls for over half of the run so far, the first time that the search looks hopeless.
fn stall_once(has_stalled: &mut bool, now: &Progress) {
    if !*has_stalled && now.seconds_left.is_some_and(|seconds| seconds > 1e4) {
        *has_stalled = true;
        std::thread::sleep(now.elapsed + Duration::from_secs(1));
    }
}

#[test]
fn a_stall_does_not_lose_the_proof_of_a_mesh() {
    let problem = Problem::new(&grid(60), &Balance::Exact).unwrap();
    let mut has_stalled = false;
    let outcome =
        Solver::new().threads(1).solve_observed(&problem, |now| stall_once(&mut has_stalled, now)).unwrap();
    assert!(has_stalled);
    assert_eq!((outcome.status, outcome.cut()), (Status::Optimal, Some(60)));
}

#[test]
fn a_stall_does_not_lose_the_bound_for_more_parts() {
    let nets = (0..300).map(|cell| [cell, (cell + 1) % 300, (cell * cell * 7 + cell / 3) % 300]);
    let problem =
        parts::Problem::new(&Netlist::from_nets(300, nets).unwrap(), 8, &parts::Rule::Even).unwrap();
    let mut has_stalled = false;
    let solver = Solver::new().threads(1).gap(200.0);
    let outcome = solver.run_parts(&problem, |now| stall_once(&mut has_stalled, now)).unwrap().result;
    assert!(has_stalled);
    assert_eq!((outcome.ending, outcome.spreading_bound), (Ending::GapReached, Some(outcome.lower_bound)));
}
