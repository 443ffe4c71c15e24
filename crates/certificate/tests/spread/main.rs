//! A true spreading witness, written out by hand, and each way to spoil it.

mod rounds;
mod ties;

use certificate::{Checker, Claim, Decision, Error, SegmentWriter, Spread};
use hypergraph::{Balance, CellId, NetId, Netlist, Problem, Side};

/// Numbers, each with its width in bits.
type Numbers = Vec<(u64, u32)>;

/// A ring of four cells. Net i joins cells i and i + 1.
fn ring() -> Problem {
    Problem::new(&Netlist::from_nets(4, (0..4).map(|cell| [cell, (cell + 1) % 4])).unwrap(), &Balance::Exact)
        .unwrap()
}

const TERMINAL: (u64, u32) = (0, 2);
const HOP: (u64, u32) = (3, 2);

/// The ring's step between neighbours. Cell 0 has the net to cell 1 first, and the others that to the cell before.
fn step(from: u64, to: u64) -> (u64, u32) {
    let first = if from == 0 { 1 } else { from - 1 };
    (if to == first { 1 } else { 2 }, 2)
}

fn pack(numbers: &[(u64, u32)]) -> Vec<u8> {
    let bits: Vec<u8> = numbers
        .iter()
        .flat_map(|&(value, width)| (0..width).map(move |at| (value >> at & 1) as u8))
        .collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |all, bit| all << 1 | bit)).collect()
}

fn bundle(forest: [(u64, u32); 4], trees: &[Numbers], paths: &[Numbers], ends: &[(u64, u32)]) -> Vec<u8> {
    let counted = |items: &[Numbers]| [vec![(items.len() as u64, 32)], items.concat()].concat();
    let main = pack(&[forest.to_vec(), counted(trees), counted(paths)].concat());
    [&(main.len() as u32).to_le_bytes()[..], &main, &pack(ends)].concat()
}

/// A tree from cell 0 to four terminals, with the steps of cells 1 to 3.
fn tree(amount: u64, steps: [(u64, u32); 3]) -> Numbers {
    [vec![(amount, 32), (0, 3), (0, 2), (0b1111, 4)], steps.to_vec()].concat()
}

/// The two trees that go round either way. Each is worth 2, and the nets at cell 0 carry 3 in all.
fn both_ways(amounts: [u64; 2]) -> Vec<u8> {
    let trees = [
        tree(amounts[0], [step(1, 0), step(2, 1), step(3, 0)]),
        tree(amounts[1], [step(1, 0), step(2, 3), step(3, 0)]),
    ];
    bundle([TERMINAL; 4], &trees, &[], &[])
}

/// The checker's complaint, or `ok`.
fn verdict(
    problem: &Problem,
    at: &[Decision],
    bound: u64,
    spread: Spread,
    bundles: &[Vec<u8>],
) -> &'static str {
    let mut segment = SegmentWriter::new(at);
    segment.spread_leaf(&spread, bundles);
    match Checker::new(problem, Claim::AtLeast(bound)).segment(&segment.finish()) {
        Ok(()) => "ok",
        Err(Error::Invalid(complaint)) => complaint,
        Err(other) => panic!("{other}"),
    }
}

fn at_the_root(bound: u64, factor: [u64; 2], bundle: Vec<u8>) -> &'static str {
    verdict(&ring(), &[], bound, Spread::new(2, factor), &[bundle])
}

const SHORT: &str = "the trees fall short of the bound";

#[test]
fn a_claim_amount_or_factor_cannot_be_raised() {
    assert_eq!(at_the_root(2, [1, 3], both_ways([1, 1])), "ok");
    assert_eq!(at_the_root(3, [1, 3], both_ways([1, 1])), SHORT, "a raised claim");
    // Without their overloads, these would be worth 4 and more.
    assert_eq!(at_the_root(2, [1, 3], both_ways([5, 1])), SHORT, "an inflated amount");
    assert_eq!(at_the_root(2, [1, 1], both_ways([1, 1])), SHORT, "an overload");
    assert_eq!(
        at_the_root(2, [1 << 62, 1], both_ways([u32::MAX.into(); 2])),
        SHORT,
        "an overload past 64 bits"
    );
    let paid = [Decision::Cut(NetId::new(0))];
    let through_a_paid_net = verdict(&ring(), &paid, 3, Spread::new(2, [1, 3]), &[both_ways([1, 1])]);
    assert_eq!(through_a_paid_net, SHORT);
}

#[test]
fn a_tree_must_be_whole() {
    let with = |steps| at_the_root(1, [1, 3], bundle([TERMINAL; 4], &[tree(1, steps)], &[], &[(0, 2)]));
    assert_eq!(with([step(1, 0), step(2, 1), step(3, 0)]), "ok");
    assert_eq!(with([step(1, 0), TERMINAL, step(3, 0)]), "a tree does not reach its root");
    assert_eq!(with([step(1, 2), step(2, 1), step(3, 0)]), "a tree has a circle");
    assert_eq!(with([step(1, 0), HOP, step(3, 0)]), "a hop may cross the cut");
    let whole = both_ways([1, 1]);
    for length in 0..whole.len() {
        assert_eq!(at_the_root(1, [1, 3], whole[..length].to_vec()), "a bundle ends too soon");
    }
}

#[test]
fn a_forest_is_charged_and_must_be_whole() {
    let only_the_root = [vec![(1, 32), (0, 3), (0, 2), (1, 1)]];
    let with = |bound, forest| at_the_root(bound, [1, 1], bundle(forest, &only_the_root, &[], &[]));
    assert_eq!(with(1, [TERMINAL, step(1, 0), step(2, 1), step(3, 0)]), "ok");
    assert_eq!(with(2, [TERMINAL, step(1, 0), step(2, 1), step(3, 0)]), SHORT);
    assert_eq!(with(1, [TERMINAL, step(1, 2), step(2, 1), step(3, 0)]), "a tree has a circle");
}

#[test]
fn several_roots_may_take_different_sides() {
    let two_roots = vec![(1, 32), (1, 3), (0, 2), (2, 2), (0b1111, 4), step(1, 0), step(3, 2)];
    assert_eq!(at_the_root(1, [1, 1], bundle([TERMINAL; 4], &[two_roots], &[], &[])), SHORT);
}

#[test]
fn a_path_must_join_the_sides() {
    let placed =
        [(0, Side::Zero), (2, Side::One)].map(|(cell, side)| Decision::Cell(CellId::new(cell), side));
    let path = |amount: u64, start: u64, steps: &[(u64, u32)]| [&[(amount, 64), (start, 2)], steps].concat();
    let with = |paths: &[Numbers]| {
        verdict(&ring(), &placed, 2, Spread::new(2, [1, 1]), &[bundle([TERMINAL; 4], &[], paths, &[(2, 2)])])
    };
    let upper = |amount| path(amount, 0, &[step(0, 1), step(1, 2)]);
    assert_eq!(with(&[upper(1), path(1, 0, &[step(0, 3), step(3, 2)])]), "ok");
    assert_eq!(with(&[upper(1), upper(1)]), SHORT);
    assert_eq!(with(&[path(2, 1, &[step(1, 2)])]), "a path starts at a free cell");
    assert_eq!(with(&[path(2, 0, &[step(0, 1), TERMINAL])]), "a path does not reach the other side");
    assert_eq!(with(&[path(2, 0, &[HOP])]), "a hop may cross the cut");
    assert_eq!(with(&[upper(u64::MAX)]), "a net's traffic is too large");
    assert_eq!(with(&[upper(1 << 63), upper(1 << 63)]), "the trees' worth is too large");
}

#[test]
fn factors_must_be_in_range() {
    let good = Spread::new(2, [1, 3]);
    let with = |spread| verdict(&ring(), &[], 2, spread, &[both_ways([1, 1])]);
    let out_of_range = [
        Spread::new(1, [1, 3]),
        Spread::new(13, [1, 3]),
        Spread::new(2, [1, 0]),
        Spread::new(2, [(1 << 62) + 1, 3]),
        good.loads([1, 0], 0),
    ];
    for spread in out_of_range {
        assert_eq!(with(spread), "a factor is out of range", "{spread:?}");
    }
    assert_eq!(with(good.loads([1 << 30, 0], 1)), "the loads are too large");
    assert_eq!(with(good.loads([u64::MAX; 2], 1)), "the loads are too large");
}
