//! A true round of flow between the cells of the ring, and each way to spoil it.

use certificate::{Claim, SegmentWriter, Spread};
use hypergraph::{Netlist, parts};

use crate::{Numbers, SHORT, TERMINAL, at_the_root, bundle, pack, step};

/// A density of 1.
const UNIT: u64 = 1 << 24;

/// The densities are those of the regions' lower triangle, and `regions` has one for each terminal.
fn head(forest: [(u64, u32); 4], densities: &[&[u64]], regions: &[u64]) -> Vec<u8> {
    let (last, mut numbers) = (densities.len() as u64 - 1, forest.to_vec());
    numbers.push((last, 4));
    numbers.extend(densities.concat().into_iter().map(|density| (density, 64)));
    numbers.extend(regions.iter().map(|&region| (region, u64::BITS - last.leading_zeros())));
    counted(&pack(&numbers))
}

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes()[..], bytes].concat()
}

fn round(head: &[u8], trees: &[Numbers]) -> Vec<u8> {
    [vec![0; 4], counted(head), counted(&bundle([TERMINAL; 4], trees, &[], &[]))].concat()
}

/// A tree without an amount of its own. It reaches the opposite cell through the next one.
fn piece(root: u64, load: u64) -> Numbers {
    let others = (0..4).filter(|&cell| cell != root);
    let steps = others.map(|cell| step(cell, if cell == (root + 2) % 4 { (root + 1) % 4 } else { root }));
    [(0, 32), (0, 3), (root, 2), (load, 32), (0b1111, 4)].into_iter().chain(steps).collect()
}

fn one_region() -> Vec<u8> {
    head([TERMINAL; 4], &[&[UNIT]], &[0; 4])
}

fn all_pieces() -> Vec<Numbers> {
    (0..4).map(|root| piece(root, 1)).collect()
}

/// Every split separates 8 of the 16 ordered pairs, and each net carries 4.
#[test]
fn a_round_proves_its_worth_and_no_more() {
    let with = |bound, factor| at_the_root(bound, factor, round(&one_region(), &all_pieces()));
    assert_eq!(with(2, [1, 4]), "ok");
    assert_eq!(with(3, [1, 4]), SHORT);
    assert_eq!(with(3, [1, 1]), SHORT);
    let halves = head([TERMINAL; 4], &[&[UNIT], &[UNIT, UNIT]], &[0, 0, 1, 1]);
    assert_eq!(at_the_root(2, [1, 4], round(&halves, &all_pieces())), "ok");
}

#[test]
fn flow_that_is_not_carried_is_taken_off() {
    let with = |bound, trees: &[Numbers]| at_the_root(bound, [1, 4], round(&one_region(), trees));
    assert_eq!(with(1, &all_pieces()[..3]), "ok");
    assert_eq!(with(2, &all_pieces()[..3]), SHORT, "a missing piece");
    let to_itself = |root: u64| vec![(0, 32), (0, 3), (root, 2), (1, 32), (1 << root, 4)];
    assert_eq!(with(1, &[0, 1, 2, 3].map(to_itself)), SHORT, "trees that reach nothing");
    assert_eq!(with(1, &[]), SHORT, "no tree at all");
}

#[test]
fn a_piece_is_of_its_terminal_and_counts_once() {
    let with = |head: &[u8], trees: &[Numbers]| at_the_root(1, [1, 4], round(head, trees));
    const TOO_MUCH: &str = "a terminal's pieces are more than its load";
    assert_eq!(with(&one_region(), &[piece(0, 4)]), TOO_MUCH);
    assert_eq!(with(&one_region(), &[piece(0, 1), piece(0, 1)]), TOO_MUCH);
    let two_roots = vec![(0, 32), (1, 3), (0, 2), (2, 2), (1, 32), (0b1111, 4), step(1, 0), step(3, 2)];
    assert_eq!(with(&one_region(), &[two_roots]), "a piece has several roots");
    let three_terminals = head([TERMINAL, step(1, 0), TERMINAL, TERMINAL], &[&[UNIT]], &[0; 3]);
    assert_eq!(with(&three_terminals, &[piece(1, 1)]), "a piece's root is no terminal");
}

/// The tree alone carries at most 8 on a net. With the forest, the nets at cell 0 carry 16 and 8.
#[test]
fn the_forest_of_a_round_is_charged() {
    let one_terminal = head([TERMINAL, step(1, 0), step(2, 1), step(3, 0)], &[&[UNIT]], &[0]);
    let with = |bound, factor| at_the_root(bound, factor, round(&one_terminal, &[piece(0, 4)]));
    assert_eq!(with(1, [1, 16]), "ok");
    assert_eq!(with(1, [1, 8]), SHORT);
}

#[test]
fn regions_and_densities_must_be_in_range() {
    let with = |densities: &[&[u64]], regions: [u64; 4]| {
        at_the_root(1, [1, 4], round(&head([TERMINAL; 4], densities, &regions), &all_pieces()))
    };
    // Splitting both regions would separate half as much as splitting neither.
    assert_eq!(
        with(&[&[0], &[UNIT, 0]], [0, 1, 0, 1]),
        "two regions have more flow between them than within"
    );
    assert_eq!(with(&[&[UNIT], &[0, 0], &[0, 0, 0]], [0, 0, 0, 3]), "a terminal has no such region");
    assert_eq!(with(&[&[0][..]; 13], [0; 4]), "a round has too many regions");
    assert_eq!(with(&[&[UNIT << 32]], [0; 4]), "a piece's flow is too large");
    assert_eq!(with(&[&[u64::MAX]], [0; 4]), "a piece's flow is too large");
}

#[test]
fn a_round_must_be_whole() {
    let whole = round(&one_region(), &all_pieces());
    let without_a_bundle = 4 + counted(&one_region()).len();
    for length in 0..whole.len() {
        let expected = if length == without_a_bundle { SHORT } else { "a bundle ends too soon" };
        assert_eq!(at_the_root(1, [1, 4], whole[..length].to_vec()), expected, "{length}");
    }
}

#[test]
fn a_round_is_refused_for_more_parts() {
    let netlist = Netlist::from_nets(4, (0..4).map(|cell| [cell, (cell + 1) % 4])).unwrap();
    let problem = parts::Problem::new(&netlist, 3, &parts::Rule::Capacities(vec![2; 3])).unwrap();
    let mut segment = SegmentWriter::new(&[]);
    segment.spread_leaf(&Spread::new(2, [1, 4]), &[round(&one_region(), &all_pieces())]);
    let mut writer =
        certificate::Writer::new(Vec::new(), &certificate::parts::header(&problem, Claim::AtLeast(2)))
            .unwrap();
    writer.segment(&segment.finish()).unwrap();
    let complaint =
        certificate::parts::check(&problem, &writer.finish().unwrap()[..]).unwrap_err().to_string();
    assert!(complaint.contains("the trees hold for two parts only"), "{complaint}");
}
