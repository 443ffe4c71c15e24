//! How much room the limits leave, beside the sizes of the cells.

use bound_heuristics::steps;
use certificate::parts::Node;
use hypergraph::packing;
use hypergraph::parts::Problem;

/// What a part may hold beyond its share of the whole, on average.
fn spare_room(problem: &Problem) -> u64 {
    let room: u128 = problem.limits().iter().map(|limits| u128::from(limits.most)).sum();
    (room.saturating_sub(problem.total_size().into()) / problem.part_count() as u128) as u64
}

fn sizes(problem: &Problem) -> impl Iterator<Item = u64> + Clone {
    problem.graph().cells().map(|cell| problem.size(cell))
}

/// Whether cells can fail to fit where their total does. Those of one size cannot, nor those that fit the spare room.
pub(crate) fn may_misfit(problem: &Problem) -> bool {
    let largest = sizes(problem).max().unwrap_or(0);
    largest > spare_room(problem) && sizes(problem).any(|size| size > 0 && size < largest)
}

/// Whether the limits are [tight](steps::is_tight) for these cells.
pub(crate) fn is_tight(problem: &Problem) -> bool {
    steps::is_tight(spare_room(problem), sizes(problem))
}

/// Whether a node's free cells have [few ways](packing::are_rare) to fit the room that is left.
pub(crate) fn has_rare_packings(node: &Node<'_>) -> bool {
    let problem = node.reduced().problem();
    let free = problem.graph().cells().filter(|&cell| node.is_free(cell));
    let rooms =
        problem.limits().iter().zip(node.loads()).map(|(limits, &load)| limits.most.saturating_sub(load));
    packing::are_rare(free.map(|cell| problem.size(cell)), &rooms.collect::<Vec<_>>())
}
