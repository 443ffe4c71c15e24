//! Shares, leeway and one part, against a brute force that knows only the rules' definitions.

use cutline::hypergraph::testing::mixed_parts_problem;
use cutline::netlist_io::PartitionText;
use cutline::request::{Request, Rules};
use cutline::{Balance, Mode, Netlist, Side, Solver, Start};

/// The least cut among the partitions whose loads pass `fits`, which gets a part, its load and the total.
fn brute_force(netlist: &Netlist, parts: usize, fits: impl Fn(usize, u128, u128) -> bool) -> Option<u64> {
    let graph = netlist.graph();
    let cuts = (0..parts.pow(graph.cell_count() as u32)).filter_map(|code| {
        let part_of = |cell: &cutline::CellId| code / parts.pow(cell.index() as u32) % parts;
        let mut loads = vec![0; parts];
        for cell in graph.cells() {
            loads[part_of(&cell)] += u128::from(netlist.size(cell, Side::Zero));
        }
        let total = loads.iter().sum();
        let is_cut = |&net: &cutline::NetId| {
            graph.pins(net).windows(2).any(|pair| part_of(&pair[0]) != part_of(&pair[1]))
        };
        let cut = || graph.nets().filter(is_cut).map(|net| graph.weight(net)).sum();
        (0..parts).all(|part| fits(part, loads[part], total)).then(cut)
    });
    cuts.min()
}

/// The proven cut with the heuristics on and off, which the checker must accept.
fn assert_solved(netlist: &Netlist, own: Balance, rules: &Rules, optimum: Option<u64>, seed: u64) {
    let request = Request::new("netlist", netlist, own, rules).unwrap();
    for start in [Start::Mix, Start::None] {
        let solver = Solver::new().mode(Mode::Exact).start(start).certify(std::env::temp_dir());
        let mut answer = request.solve(solver, None, |_| {}).unwrap().result;
        let (result, mut proof) = (answer.json(), Vec::new());
        assert_eq!((result.cut, result.lower_bound), (optimum, optimum.unwrap_or(0)), "seed {seed}");
        answer.take_certificate().unwrap().write_to(&mut proof).unwrap();
        let text = PartitionText::new("result", serde_json::to_string(&result).unwrap());
        let file = text.read_parts(netlist, request.part_count()).unwrap();
        let verdict = request.check(&file, Some(("proof".as_ref(), &mut &proof[..]))).unwrap();
        assert!(
            verdict.is_valid() && verdict.certified_bound() == optimum,
            "seed {seed}: {:?}",
            verdict.faults
        );
    }
}

#[test]
fn a_leeway_holds_each_of_any_number_of_parts() {
    for seed in 0..400 {
        let (netlist, _) = mixed_parts_problem(seed, 6);
        let (parts, percent) = (1 + seed as usize % 4, [0, 10, 35, 60, 100][seed as usize % 5]);
        let fits = |_, load: u128, total: u128| {
            (100 * load * parts as u128).abs_diff(100 * total) <= u128::from(percent) * total
        };
        let mut rules = Rules::default();
        (rules.parts, rules.allow_empty) = (Some(parts), true);
        assert_solved(
            &netlist,
            Balance::Leeway(percent.into()),
            &rules,
            brute_force(&netlist, parts, fits),
            seed,
        );
    }
}

#[test]
fn a_part_holds_at_most_its_share() {
    for seed in 0..400 {
        let (netlist, _) = mixed_parts_problem(seed, 6);
        let shares: Vec<u64> = (0..2 + seed % 3).map(|part| 1 + (seed >> (2 * part)) % 4).collect();
        let (all, tenths) = (u128::from(shares.iter().sum::<u64>()), u128::from(seed % 5));
        let fits = |part: usize, load: u128, total: u128| {
            10 * load <= (10 + tenths) * (total * u128::from(shares[part])).div_ceil(all)
        };
        let optimum = brute_force(&netlist, shares.len(), fits);
        let mut rules = Rules::default();
        rules.balance = Some(Balance::Epsilon(format!("0.{tenths}").parse().unwrap()));
        rules.shares = Some(shares);
        rules.allow_empty = true;
        assert_solved(&netlist, Balance::Exact, &rules, optimum, seed);
    }
}
