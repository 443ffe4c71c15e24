//! Seeded random netlists.

use cutline::{Balance, CellId, Netlist, NetlistBuilder, Problem, Side};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Mostly two or three pins, with a long tail.
fn net_size(rng: &mut Xoshiro256PlusPlus) -> usize {
    2 + (rng.random::<f64>().powf(-0.6) - 1.0).min(40.0) as usize + usize::from(rng.random_bool(0.3))
}

/// Cells on a square, each driving a net whose other cells are mostly near, as in a placed circuit.
pub fn local_netlist(cells: usize, seed: u64) -> anyhow::Result<Netlist> {
    let (rng, width) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), cells.isqrt());
    let net = |driver: usize| {
        let size = net_size(rng);
        let mut near = |at: usize, end: usize| {
            let step = rng.random::<f64>().powf(-0.7) * rng.random_range(-2.0..2.0);
            ((at as f64 + step).round().max(0.0) as usize).min(end - 1)
        };
        let sinks = (1..size).map(|_| {
            (near(driver / width, cells.div_ceil(width)) * width + near(driver % width, width)).min(cells - 1)
        });
        [driver].into_iter().chain(sinks).collect::<Vec<_>>()
    };
    Ok(Netlist::from_nets(cells, (0..cells).map(net))?)
}

/// As many nets as cells, on cells from anywhere, with a size for each side.
pub fn unstructured_netlist(cells: usize, seed: u64) -> anyhow::Result<Netlist> {
    let (rng, mut builder) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), NetlistBuilder::new());
    for _ in 0..cells {
        builder.add_cell("", [rng.random_range(1000..2000), rng.random_range(1500..3000)])?;
    }
    for _ in 0..cells {
        builder.add_net("", 1, (0..net_size(rng)).map(|_| CellId::new(rng.random_range(0..cells))))?;
    }
    Ok(builder.build())
}

/// A problem of 30 to 80 cells. The seed also picks its balance rule, and whether cells are fixed.
pub fn weighted_problem(seed: u64) -> anyhow::Result<(Problem, Balance)> {
    let (rng, mut builder) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), NetlistBuilder::new());
    let (cells, heaviest) = (rng.random_range(30..=80), [5, 20, 1000][seed as usize % 3]);
    let mut total = 0;
    for _ in 0..cells {
        let sizes = [(); 2].map(|()| rng.random_range(1..=heaviest));
        builder.add_cell("", if seed % 4 >= 2 { sizes } else { [sizes[0]; 2] })?;
        total += sizes[0];
    }
    for _ in 0..cells * 5 / 4 {
        builder.add_net(
            "",
            rng.random_range(1..=heaviest),
            (0..net_size(rng).min(6)).map(|_| CellId::new(rng.random_range(0..cells))),
        )?;
    }
    let balance = [
        Balance::Exact,
        Balance::UbFactor(5.into()),
        Balance::Area(10.into()),
        Balance::Capacity(total * 2 / 5, total * 7 / 10),
    ][seed as usize % 4];
    let fixed = (0..cells).map(|cell| (seed % 5 < 2 && cell < 4).then_some(Side::BOTH[cell % 2])).collect();
    Ok((Problem::new(&builder.build(), &balance)?.with_fixed(fixed)?, balance))
}
