//! Parts that hold next to nothing. A rule that only has a most for each part lets the least cut starve some.

use hypergraph::parts::{Partition, Rule};
use hypergraph::{Balance, Side};

use crate::caveat::Caveat;
use crate::request::{Kind, Request};

/// A part is nearly empty if it is filled to less than this share of what the parts are on average.
const NEARLY_EMPTY: f64 = 0.1;

pub(super) fn warning(request: &Request<'_>, partition: &Partition) -> Option<String> {
    let parts = request.part_count();
    if partition.parts().len() < parts {
        return None;
    }
    let (loads, rooms) = loads_and_rooms(request, partition)?;
    let mean_fill = loads.iter().sum::<u64>() as f64 / rooms.iter().map(|&room| room as f64).sum::<f64>();
    let mut cells = vec![0; parts];
    for part in partition.parts() {
        cells[part.index()] += 1;
    }
    let is_small = |&part: &usize| {
        let is_empty_as_asked = cells[part] == 0 && request.allows_empty;
        (loads[part] as f64) < NEARLY_EMPTY * mean_fill * rooms[part] as f64 && !is_empty_as_asked
    };
    let small = (0..parts).filter(is_small);
    let smallest = small.clone().min_by_key(|&part| loads[part])?;
    if request.sides().is_some() && matches!(request.caveats().first(), Some(Caveat::EmptySide { .. })) {
        return None;
    }
    let noun = if request.sides().is_some() { "side" } else { "part" };
    let subject = match small.count() {
        1 => format!("{noun} {smallest} is nearly empty: it has"),
        count => format!("{count} parts are nearly empty: part {smallest} has"),
    };
    Some(format!(
        "{subject} {} of the {} cells; {}",
        cells[smallest],
        partition.parts().len(),
        remedy(request)
    ))
}

/// What each part holds, and the most that it may.
fn loads_and_rooms(request: &Request<'_>, partition: &Partition) -> Option<(Vec<u64>, Vec<u64>)> {
    match &request.kind {
        Kind::Sides(problem, _) => {
            let loads = problem.side_loads(&crate::request::sides_of(partition).ok()?).ok()?;
            Some((loads.into(), Side::BOTH.map(|side| problem.capacity(side)).into()))
        }
        Kind::Parts(problem, _) => {
            let as_sizes = |amounts: Vec<u64>| {
                let size = |own: &[u64]| {
                    own.iter().zip(problem.resource_weights()).map(|(own, weight)| own * weight).sum()
                };
                amounts.chunks(problem.resource_count()).map(size).collect()
            };
            let rooms = problem.limits().iter().map(|limits| limits.most).collect();
            Some((as_sizes(problem.loads(partition).ok()?), as_sizes(rooms)))
        }
    }
}

fn remedy(request: &Request<'_>) -> String {
    match &request.kind {
        Kind::Parts(_, Rule::ForEach(rules)) if matches!(rules.first(), Some(Rule::Limits(_))) => {
            "`least` in the limits file sets a least load".into()
        }
        Kind::Sides(_, Balance::Area(_)) => "a smaller `--area` sets a least load".into(),
        Kind::Sides(_, Balance::Capacity(..)) | Kind::Parts(_, Rule::Capacities(_)) => {
            "a smaller `--capacity` for the others leaves it more, and `--ub-factor` sets a least load".into()
        }
        Kind::Sides(_, Balance::Shares(..)) | Kind::Parts(_, Rule::Shares(..)) => {
            "a smaller `--epsilon` leaves it more".into()
        }
        _ => {
            // An even share is 100 / K percent, and this leaves three quarters of it. Two digits are enough.
            let percent = 25.0 / request.part_count() as f64;
            let decimals = (1.0 - percent.log10().floor()).max(0.0) as usize;
            format!(
                "`--ub-factor {percent:.decimals$}` sets a least load, of about three quarters of an even share"
            )
        }
    }
}
