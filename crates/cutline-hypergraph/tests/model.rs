//! The model against its definitions.

use cutline_hypergraph::testing::{all_solutions, mixed_problem};
use cutline_hypergraph::{
    Balance, CellId, Decimal, Error, MAX_TOTAL, NetId, Netlist, NetlistBuilder, Partition, Problem, Side,
};

fn split(bits: usize, cells: usize) -> Partition {
    Partition::new((0..cells).map(|cell| Side::BOTH[bits >> cell & 1]).collect())
}

fn capacity(cells: usize, balance: Balance) -> u64 {
    let netlist = Netlist::from_nets(cells, [[0]]).unwrap();
    Problem::new(&netlist, &balance).unwrap().capacity(Side::One)
}

#[test]
fn a_net_counts_once_and_a_repeated_pin_is_one_pin() {
    let long: Vec<usize> = (0..12).chain(0..12).collect();
    let netlist = Netlist::from_nets(12, [long, vec![1, 1]]).unwrap();
    assert_eq!(netlist.graph().pin_count(), 13);
    assert_eq!(split(0b1010_1010, 12).cut(netlist.graph()), Ok(1));
}

#[test]
fn capacities_follow_the_rules_exactly() {
    assert_eq!(capacity(7, Balance::Exact), 4);
    assert_eq!(capacity(7, Balance::UbFactor(2.into())), 4);
    assert_eq!(capacity(1000, Balance::UbFactor("2.1".parse().unwrap())), 521);
    // In floating point, 1.15 × 100 rounds down to 114.
    assert_eq!(capacity(200, Balance::Epsilon("0.15".parse().unwrap())), 115);
    assert_eq!(capacity(9, Balance::Capacity(1, u64::MAX)), 9);
}

#[test]
fn the_area_rule_is_the_strict_inequality() {
    for seed in 0..400 {
        let (netlist, _) = mixed_problem(seed, 7);
        let cells = netlist.graph().cell_count();
        for percent in [10, 25, 100].into_iter().filter(|_| cells > 0) {
            let problem = match Problem::new(&netlist, &Balance::Area(percent.into())) {
                Err(Error::TotalTooLarge(_)) => continue,
                made => made.unwrap(),
            };
            for partition in (0..1 << cells).map(|bits| split(bits, cells)) {
                let [a, b] = partition.sizes(&netlist).unwrap().map(u128::from);
                assert_eq!(
                    problem.check(partition).is_ok(),
                    100 * a.abs_diff(b) < u128::from(percent) * (a + b)
                );
            }
        }
    }
}

#[test]
fn contraction_keeps_cuts_and_loads() {
    let mut compared = 0;
    for seed in 0..500 {
        let (_, problem) = mixed_problem(seed, 11);
        let clusters: Vec<_> =
            problem.graph().cells().map(|cell| CellId::new(cell.index() * 2 / 3)).collect();
        let Ok(coarse) = problem.contract(&clusters) else { continue };
        for solution in all_solutions(&coarse) {
            let fine = problem.check(solution.partition().project(&clusters).unwrap()).unwrap();
            assert_eq!(fine.cut(), solution.cut());
            compared += 1;
        }
    }
    assert!(compared > 1000);
}

#[test]
fn bad_arguments_are_errors_and_change_nothing() {
    let mut builder = NetlistBuilder::new();
    let cell = builder.add_cell("a", [MAX_TOTAL, 0]).unwrap();
    assert_eq!(builder.add_cell("b", [1, 1]), Err(Error::TotalTooLarge("cell sizes")));
    assert_eq!(
        builder.add_net("x", 1, [cell, CellId::new(4)]),
        Err(Error::NoSuchCell { index: 4, cells: 1 })
    );
    assert_eq!(builder.add_net("x", u64::MAX, [cell]), Err(Error::TotalTooLarge("net weights")));
    assert_eq!(builder.add_unit_cells(usize::MAX), Err(Error::TooMany("cells")));
    builder.add_net("", 1, [cell]).unwrap();
    let netlist = builder.build();
    assert_eq!((netlist.graph().pin_count(), &*netlist.net_name(NetId::new(0))), (1, "0"));
    assert_eq!(Problem::new(&netlist, &Balance::Exact), Err(Error::NeedsOneSize));
    let problem = Problem::new(&netlist, &Balance::Capacity(0, 0)).unwrap();
    assert_eq!(problem.check(split(0, 2)), Err(Error::WrongLength { found: 2, cells: 1 }));
    let fixed = problem.with_fixed(vec![Some(Side::Zero)]).unwrap();
    assert_eq!(fixed.check(split(1, 1)), Err(Error::FixedCellMoved(cell)));
}

#[test]
fn decimals_are_plain_numbers() {
    for (text, shown) in [("2", "2"), ("0.030", "0.03"), (".5", "0.5"), ("10.", "10"), ("0", "0")] {
        assert_eq!(text.parse::<Decimal>().unwrap().to_string(), shown);
    }
    for text in ["", ".", "-1", "+1", "1e3", "1,5", "0.0000000001", "NaN"] {
        assert!(text.parse::<Decimal>().is_err(), "{text}");
    }
}

#[test]
fn a_bracket_only_narrows_and_its_clones_share_it() {
    let chain = Netlist::from_nets(4, [[0, 1], [1, 2], [2, 3]]).unwrap();
    let problem = Problem::new(&chain, &Balance::Exact).unwrap();
    let split = |sides: [usize; 4]| Partition::new(sides.map(|side| Side::BOTH[side]).into());
    let bracket = cutline_hypergraph::Bracket::new(&problem);
    let clone = bracket.clone();
    assert_eq!(clone.offer(&problem.check(split([0, 1, 1, 0])).unwrap()), Ok(true));
    assert_eq!(clone.offer(&problem.check(split([0, 1, 0, 1])).unwrap()), Ok(false));
    clone.raise(1);
    clone.raise(0);
    assert_eq!((bracket.lower_bound(), bracket.cut(), bracket.is_closed()), (1, Some(2), false));

    let loose = problem.clone().with_capacities([4, 4]);
    assert!(bracket.offer(&loose.check(split([0; 4])).unwrap()).is_err(), "a solution of another problem");
    assert_eq!(bracket.offer(&problem.check(split([0, 0, 1, 1])).unwrap()), Ok(true));
    assert!(clone.is_closed());
}

#[test]
fn components_follow_only_the_chosen_nets() {
    let netlist = Netlist::from_nets(5, [[0, 3], [1, 4], [3, 4]]).unwrap();
    assert_eq!(netlist.graph().components(|_| true).count, 2);
    let apart = netlist.graph().components(|net| net.index() < 2);
    assert_eq!((apart.of_cell, apart.count), ([0, 1, 2, 0, 1].map(CellId::new).to_vec(), 3));
}

#[test]
fn the_generator_mixes_light_and_heavy_nets_in_one_netlist() {
    let is_skewed = |seed| {
        let (netlist, _) = cutline_hypergraph::testing::mixed_problem(seed, 10);
        let weights: Vec<u64> = netlist.graph().nets().map(|net| netlist.graph().weight(net)).collect();
        weights.contains(&1) && weights.iter().any(|&weight| weight > 100_000_000_000)
    };
    assert!((0..1000).filter(|&seed| is_skewed(seed)).count() > 10);
}
