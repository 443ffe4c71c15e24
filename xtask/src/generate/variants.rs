//! Other problems made from a given one.

use cutline::{Balance, CellId, NetId, Netlist, NetlistBuilder, Problem, Side};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

/// The same problem with its cells, its nets and their pins in another order.
pub fn shuffled(problem: &Problem) -> anyhow::Result<Problem> {
    let (graph, rng) = (problem.graph(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let (mut cells, mut nets): (Vec<CellId>, Vec<NetId>) = (graph.cells().collect(), graph.nets().collect());
    cells.shuffle(rng);
    nets.shuffle(rng);
    let (mut builder, mut renamed) = (NetlistBuilder::new(), cells.clone());
    for &cell in &cells {
        renamed[cell.index()] = builder.add_cell("", Side::BOTH.map(|side| problem.load(cell, side)))?;
    }
    for net in nets {
        let mut pins: Vec<CellId> = graph.pins(net).iter().map(|cell| renamed[cell.index()]).collect();
        pins.shuffle(rng);
        builder.add_net("", graph.weight(net), pins)?;
    }
    let balance = Balance::Capacity(problem.capacity(Side::Zero), problem.capacity(Side::One));
    Ok(Problem::new(&builder.build(), &balance)?
        .with_fixed(cells.iter().map(|&cell| problem.fixed(cell)).collect())?)
}

/// The netlist with unit sizes, but for cells that have these `percents` of the whole. Those are drawn from
/// the `pool` cells with the most nets.
pub fn with_huge_cells(netlist: &Netlist, percents: &[u64], pool: usize) -> anyhow::Result<Netlist> {
    let graph = netlist.graph();
    let mut busiest: Vec<CellId> = graph.cells().collect();
    busiest.sort_by_key(|&cell| std::cmp::Reverse(graph.nets_of(cell).len()));
    busiest.truncate(pool);
    busiest.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(0));
    let mut builder = NetlistBuilder::new();
    builder.add_unit_cells(graph.cell_count())?;
    for (&cell, percent) in busiest.iter().zip(percents) {
        builder.set_size(
            cell,
            [percent * graph.cell_count() as u64 / (100 - percents.iter().sum::<u64>()); 2],
        )?;
    }
    for net in graph.nets() {
        builder.add_net("", graph.weight(net), graph.pins(net).iter().copied())?;
    }
    Ok(builder.build())
}
