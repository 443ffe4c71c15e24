//! True flows within the slack of a witness on the ring, and each way to spoil them.

use certificate::{Checker, Claim, Decision, Error, SegmentWriter, Spread, Tie, Transfer};
use hypergraph::{CellId, NetId, Side};

use crate::{both_ways, ring};

const HALF: u32 = Transfer::TOO_MUCH / 2;

/// The witness has a bound of 1. It leaves nets 0 and 3 a quarter of their weight, and nets 1 and 2 three quarters.
fn slack(segment: &mut SegmentWriter) {
    segment.slack(&Spread::new(2, [1 << 20, 1 << 22]), &[both_ways([1, 1])]);
}

fn on(cell: usize, side: Side) -> Decision {
    Decision::Cell(CellId::new(cell), side)
}

/// An amount from a cell to a neighbour.
fn transfer(from: usize, to: usize, amount: u32) -> Transfer {
    let net = NetId::new(if to == (from + 1) % 4 { from } else { to });
    let place =
        |cell: usize| ring().graph().pins(net).iter().position(|pin| pin.index() == cell).unwrap() as u32;
    Transfer { net, pins: [place(from), place(to)], amount }
}

fn complaint(checker: &mut Checker<'_>, segment: SegmentWriter) -> &'static str {
    match checker.segment(&segment.finish()) {
        Ok(()) => "ok",
        Err(Error::Invalid(complaint)) => complaint,
        Err(other) => panic!("{other}"),
    }
}

/// The verdict on a segment that follows one with the slack.
fn verdict(bound: u64, at: &[Decision], write: impl FnOnce(&mut SegmentWriter)) -> &'static str {
    let (ring, mut root, mut segment) = (ring(), SegmentWriter::new(&[]), SegmentWriter::new(at));
    slack(&mut root);
    root.branch(&[on(0, Side::Zero)]);
    root.elsewhere();
    let mut checker = Checker::new(&ring, Claim::AtLeast(bound));
    assert_eq!(complaint(&mut checker, root), "ok");
    write(&mut segment);
    complaint(&mut checker, segment)
}

/// Under a bound of 3 the gap is 1, so three quarters of a net are just short of three quarters of what is too much.
fn around_cell_2(amounts: [u32; 2]) -> [Transfer; 2] {
    [transfer(2, 1, amounts[0]), transfer(2, 3, amounts[1])]
}

const WEAK_CROSSING: &str = "a crossing is too weak";
const WEAK_TIE: &str = "a tie is too weak";
const OVERLOAD: &str = "a transfer overloads a net";

#[test]
fn a_crossing_closes_a_node_only_if_it_is_too_much_and_fits() {
    let apart = [on(2, Side::Zero), on(1, Side::One), on(3, Side::One)];
    let with = |bound, at: &[Decision], amounts| {
        verdict(bound, at, |own| own.crossing_leaf(&around_cell_2(amounts)))
    };
    assert_eq!(with(3, &apart, [HALF, HALF]), "ok");
    assert_eq!(with(2, &apart, [HALF, HALF]), "ok", "it holds under a lower claim");
    assert_eq!(with(3, &apart, [HALF, HALF - 1]), WEAK_CROSSING);
    assert_eq!(with(3, &apart, [2 * HALF, 0]), OVERLOAD);
    assert_eq!(with(4, &apart, [HALF, HALF]), OVERLOAD, "a wider gap leaves less room");
    assert_eq!(with(3, &apart[..2], [HALF, HALF]), WEAK_CROSSING, "it ends at a free cell");
    assert_eq!(with(3, &apart[1..], [HALF, HALF]), WEAK_CROSSING, "it starts at a free cell");
    assert_eq!(
        with(3, &[apart[0], apart[1], on(3, Side::Zero)], [HALF, HALF]),
        WEAK_CROSSING,
        "it stays on a side"
    );
    let twice = [transfer(2, 1, HALF); 2];
    assert_eq!(verdict(3, &apart, |own| own.crossing_leaf(&twice)), OVERLOAD);
    let no_pin = [Transfer { pins: [0, 2], ..twice[0] }];
    assert_eq!(verdict(3, &apart, |own| own.crossing_leaf(&no_pin)), "no such cell or net");
}

#[test]
fn a_tie_places_its_cell_only_if_the_other_side_would_be_too_much() {
    let with = |at: &[Decision], crossing: &[Transfer], side, amounts| {
        verdict(3, at, |own| {
            own.ties(
                crossing,
                &[Tie { cell: CellId::new(2), side, transfers: around_cell_2(amounts).to_vec() }],
            );
            // With cell 2, the side of cells 1 and 3 is overfull.
            own.plain_leaf();
        })
    };
    let beside = [on(1, Side::One), on(3, Side::One), on(0, Side::Zero)];
    assert_eq!(with(&beside[..2], &[], Side::One, [HALF, HALF]), "ok");
    assert_eq!(with(&beside[..2], &[], Side::One, [HALF, HALF - 1]), WEAK_TIE);
    assert_eq!(with(&beside[..2], &[], Side::Zero, [HALF, HALF]), WEAK_TIE, "to the wrong side");
    assert_eq!(with(&beside[..1], &[], Side::One, [HALF, HALF]), WEAK_TIE, "to a free cell");

    let crossing = [transfer(0, 1, HALF / 4)];
    assert_eq!(with(&beside, &crossing, Side::One, [HALF, HALF - HALF / 4]), "ok");
    assert_eq!(with(&beside, &crossing, Side::One, [HALF, HALF - HALF / 4 - 1]), WEAK_TIE);
    assert_eq!(
        with(&beside[..2], &crossing, Side::One, [HALF, HALF - HALF / 4]),
        WEAK_TIE,
        "nothing crosses"
    );
    let on_its_nets = [transfer(1, 2, HALF / 2), transfer(2, 1, HALF / 2)];
    assert_eq!(with(&beside, &on_its_nets, Side::One, [HALF, HALF]), OVERLOAD, "both flows count");
}

#[test]
fn slack_comes_first_and_at_the_root() {
    let ring = ring();
    let mut checker = Checker::new(&ring, Claim::AtLeast(3));
    let mut segment = SegmentWriter::new(&[on(2, Side::Zero), on(1, Side::One), on(3, Side::One)]);
    let mut below_the_root = segment.clone();
    slack(&mut below_the_root);
    assert_eq!(complaint(&mut checker, below_the_root), "slack is stated below the root");
    segment.crossing_leaf(&around_cell_2([HALF, HALF]));
    assert_eq!(complaint(&mut checker, segment), "no slack has been stated");
}
