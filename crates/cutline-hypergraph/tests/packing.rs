//! Packing against brute force. The solver and the checker of more parts both rely on its `Impossible`.

use cutline_hypergraph::MAX_TOTAL;
use cutline_hypergraph::packing::{Packing, grains, pack};
use cutline_hypergraph::parts::Limits;
use cutline_hypergraph::testing::extreme_numbers;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Sizes of each kind, and limits that are near the loads of some packing, so that a unit decides.
fn case(seed: u64) -> (Vec<u64>, Vec<Limits>) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let parts = rng.random_range(1..=4);
    let cells = rng.random_range(0..=[9, 9, 7, 6][parts - 1]);
    let sizes: Vec<u64> = match seed % 4 {
        0 => extreme_numbers(seed, cells, MAX_TOTAL),
        1 => (0..cells).map(|_| [1, 1, 32, 64, 96][rng.random_range(0..5)]).collect(),
        2 => (0..cells).map(|_| rng.random_range(0..5)).collect(),
        _ => (0..cells).map(|_| rng.random_range(1..60)).collect(),
    };
    let mut loads = vec![0; parts];
    for size in &sizes {
        loads[rng.random_range(0..parts)] += size;
    }
    if rng.random_bool(0.3) {
        loads = vec![sizes.iter().sum::<u64>().div_ceil(parts as u64); parts];
    }
    let (has_least, is_shaken) = (rng.random_bool(0.4), rng.random_bool(0.7));
    let limits = loads.into_iter().map(|load| {
        let most = if is_shaken { (load + rng.random_range(0..=5)).saturating_sub(2) } else { load };
        Limits { least: if has_least { most.saturating_sub(rng.random_range(0..=4)) } else { 0 }, most }
    });
    (sizes, limits.collect())
}

fn fits(sizes: &[u64], limits: &[Limits], part_of: impl Fn(usize) -> usize) -> bool {
    let mut loads = vec![0; limits.len()];
    for (cell, size) in sizes.iter().enumerate() {
        loads[part_of(cell)] += size;
    }
    loads.iter().zip(limits).all(|(load, limits)| (limits.least..=limits.most).contains(load))
}

fn brute_force(sizes: &[u64], limits: &[Limits]) -> bool {
    let parts = limits.len();
    (0..parts.pow(sizes.len() as u32))
        .any(|digits| fits(sizes, limits, |cell| digits / parts.pow(cell as u32) % parts))
}

#[test]
fn a_packing_is_found_just_where_there_is_one() {
    let mut impossible = 0;
    for seed in 0..6000 {
        let (sizes, limits) = case(seed);
        let answer = pack(&sizes, &limits, 1_000_000);
        match &answer {
            Packing::Fits(parts) => assert!(fits(&sizes, &limits, |cell| parts[cell].index()), "seed {seed}"),
            Packing::Impossible => assert!(!brute_force(&sizes, &limits), "seed {seed}"),
            Packing::Unknown => panic!("seed {seed} needs more steps"),
        }
        impossible += usize::from(answer == Packing::Impossible);
        let hasty = pack(&sizes, &limits, seed % 40);
        assert!(hasty == answer || hasty == Packing::Unknown, "seed {seed}");
    }
    assert!((1000..5000).contains(&impossible), "{impossible}");
}

#[test]
fn a_misfit_of_many_cells_shows_in_their_grain() {
    // Each part has room for 1,000 large cells and a half.
    let sizes: Vec<u64> = [vec![32; 4001], vec![1; 32]].concat();
    assert!(grains(sizes.iter().copied()).contains(&32));
    assert_eq!(pack(&sizes, &[Limits { least: 0, most: 32_016 }; 4], 100), Packing::Impossible);
}
