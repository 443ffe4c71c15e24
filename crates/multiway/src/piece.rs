//! Some of the cells as a two-way problem, whose cut is what splitting them adds to the whole.

use hypergraph::parts::{Limits, Objective, PartId, Problem, Rule};
use hypergraph::{Balance, CellId, NetId, Netlist, NetlistBuilder, Resources, Side};

const WITHIN_LIMITS: &str = "a piece is no larger than its problem";

/// The piece's cells are `cells` in order, with their sizes.
pub(crate) fn piece(
    problem: &Problem,
    cells: &[CellId],
    capacities: [u64; 2],
    fixed_side: impl Fn(CellId) -> Option<Side>,
) -> hypergraph::Problem {
    hypergraph::Problem::new(&netlist_of(problem, cells), &Balance::Capacity(capacities[0], capacities[1]))
        .and_then(|piece| piece.with_fixed(cells.iter().map(|&cell| fixed_side(cell)).collect()))
        .expect(WITHIN_LIMITS)
}

/// The same with their loads, and both sides' `limits` on each resource.
pub(crate) fn piece_with_resources(
    problem: &Problem,
    cells: &[CellId],
    limits: impl Iterator<Item = [Limits; 2]>,
    fixed_side: impl Fn(CellId) -> Option<Side>,
) -> Problem {
    let loads = cells.iter().flat_map(|&cell| problem.loads_of(cell)).copied().collect();
    let rule = Rule::ForEach(limits.map(|limits| Rule::Limits(limits.into())).collect());
    let fixed = cells.iter().map(|&cell| Some(PartId::new(fixed_side(cell)?.index()))).collect();
    Resources::numbered(problem.resource_count(), loads)
        .and_then(|resources| Problem::with_resources(&netlist_of(problem, cells), &resources, 2, &rule))
        .and_then(|piece| piece.with_empty_parts_allowed().with_fixed(fixed))
        .expect(WITHIN_LIMITS)
}

/// Under `km1` it has their part of every net. Under `cut` it has only the nets that lie wholly among them, as the
/// others are cut anyway.
fn netlist_of(problem: &Problem, cells: &[CellId]) -> Netlist {
    let (graph, mut builder) = (problem.graph(), NetlistBuilder::new());
    // Each pin as its net and then its cell in the piece, so that sorting gathers the nets.
    let mut pins: Vec<u64> = Vec::new();
    for (own, &cell) in (0..).zip(cells) {
        builder.add_cell("", [problem.size(cell); 2]).expect(WITHIN_LIMITS);
        pins.extend(graph.nets_of(cell).iter().map(|net| (net.index() as u64) << 32 | own));
    }
    pins.sort_unstable();
    for pins in pins.chunk_by(|a, b| a >> 32 == b >> 32).filter(|pins| pins.len() > 1) {
        let net = NetId::new((pins[0] >> 32) as usize);
        if problem.objective() == Objective::Km1 || pins.len() == graph.pins(net).len() {
            let own = pins.iter().map(|&pin| CellId::new(pin as u32 as usize));
            builder.add_net("", graph.weight(net), own).expect(WITHIN_LIMITS);
        }
    }
    builder.build()
}
