//! An exact balance that costs much of the cut.
//!
//! Where most sizes are multiples of one number, it fixes how many of the few tiny cells each part has, wherever
//! their nets lead. No search can mend that, but the least leeway does.

use std::time::Instant;

use hypergraph::parts::{Partition, Rule};
use hypergraph::{Balance, Decimal, Side};

use crate::request::answer::Found;
use crate::request::{Kind, Request, Rules};
use crate::solver::Solver;

/// The leeway that the cut is compared with.
const EPSILON: &str = "0.001";
/// It gives a part any leeway only from this even share up.
const LEAST_SHARE: u64 = 1_000;
/// The rule is the cause where the cut is over this many quarters of the other.
const QUARTERS: u128 = 5;

/// It makes one run of the heuristics under the looser rule, and counts that time with the others in `found`.
pub(super) fn warning(
    request: &Request<'_>,
    partition: Partition,
    found: &mut Found<'_>,
    solver: &Solver,
) -> Option<String> {
    let (epsilon, cut) = (EPSILON.parse().ok()?, found.cut().filter(|&cut| cut > 0)?);
    if !is_tighter_than(request, epsilon) || !has_room_for_leeway(request) {
        return None;
    }
    let started = Instant::now();
    let looser = cut_under(request, epsilon, partition, solver);
    *found.heuristic_time() += started.elapsed();
    let looser = looser.filter(|&looser| 4 * u128::from(cut) > QUARTERS * u128::from(looser))?;
    Some(format!(
        "the exact balance rule is the cause of much of this cut of {cut}: with `--epsilon {EPSILON}` there is one of {looser}"
    ))
}

fn is_tighter_than(request: &Request<'_>, epsilon: Decimal) -> bool {
    match request.kind {
        Kind::Sides(_, Balance::Exact) | Kind::Parts(_, Rule::Even) => true,
        Kind::Sides(_, Balance::Epsilon(own)) | Kind::Parts(_, Rule::Epsilon(own)) => own < epsilon,
        Kind::Sides(_, Balance::UbFactor(own)) | Kind::Parts(_, Rule::UbFactor(own)) => {
            own == Decimal::from(0)
        }
        _ => false,
    }
}

/// Whether the cells have sizes, and so much in all that the looser rule is another.
fn has_room_for_leeway(request: &Request<'_>) -> bool {
    let total = match &request.kind {
        Kind::Sides(problem, _) => problem.total_load(Side::Zero),
        Kind::Parts(problem, _) => problem.total_size(),
    };
    total.div_ceil(request.part_count() as u64) >= LEAST_SHARE && request.netlist.has_sizes()
}

fn cut_under(request: &Request<'_>, epsilon: Decimal, start: Partition, solver: &Solver) -> Option<u64> {
    let rules = Rules {
        parts: Some(request.part_count()),
        objective: request.objective,
        balance: Some(Balance::Epsilon(epsilon)),
        ..Rules::default()
    };
    let looser = Request::new(request.name, request.netlist, Balance::Exact, &rules).ok()?;
    let looser = looser.with_fixed(request.fixed()).ok()?;
    looser.search(solver.for_side_question(), Some(start), |_| {}).ok()?.result.cut()
}
