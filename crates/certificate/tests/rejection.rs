//! A true proof, written out by hand, and each way to spoil it.

use certificate::{Claim, Decision, Error, Group, Header, SegmentWriter, Shares, Writer, check};
use hypergraph::{Balance, CellId, NetId, Netlist, Problem, Side};

/// A ring of four cells. Net i joins cells i and i + 1.
fn ring(balance: Balance) -> Problem {
    Problem::new(&Netlist::from_nets(4, (0..4).map(|cell| [cell, (cell + 1) % 4])).unwrap(), &balance)
        .unwrap()
}

/// The ring with cell 0 on side 0 and cell 2 on side 1, so that two paths join them.
fn pinned() -> Problem {
    ring(Balance::Exact).with_fixed(vec![Some(Side::Zero), None, Some(Side::One), None]).unwrap()
}

const PATHS: [i64; 4] = [-1, -1, 1, 1];

fn shares(amounts: &[i64]) -> Shares<'_> {
    Shares { side: Side::Zero, scale: 1, load_divisor: 1, price: 0, amounts }
}

fn file(problem: &Problem, claim: Claim, write: impl FnOnce(&mut SegmentWriter)) -> Vec<u8> {
    let mut segment = SegmentWriter::new(&[]);
    write(&mut segment);
    let mut writer = Writer::new(Vec::new(), &Header::new(problem, claim)).unwrap();
    writer.segment(&segment.finish()).unwrap();
    writer.finish().unwrap()
}

/// The checker's complaint, or `ok`.
fn verdict(problem: &Problem, bound: u64, write: impl FnOnce(&mut SegmentWriter)) -> String {
    match check(problem, &file(problem, Claim::AtLeast(bound), write)[..]) {
        Ok(_) => "ok".into(),
        Err(Error::Invalid(complaint)) => complaint.into(),
        Err(other) => other.to_string(),
    }
}

#[test]
fn shares_must_be_a_real_flow() {
    let leaf =
        |bound, amounts: [i64; 4]| verdict(&pinned(), bound, |proof| proof.shares_leaf(&shares(&amounts)));
    assert_eq!(leaf(2, PATHS), "ok");
    assert_eq!(leaf(3, PATHS), "shares fall short of the bound", "a raised bound");
    assert_eq!(leaf(2, [-2, -2, 0, 0]), "a net carries more than its weight", "a net used twice");
    assert_eq!(leaf(2, [-1, 0, 1, 1]), "shares fall short of the bound", "a broken path");
    assert_eq!(leaf(3, [-1, -1, 1, i64::MAX]), "a net carries more than its weight", "an inflated share");
    let overpriced = Shares { price: 1 << 40, ..shares(&PATHS) };
    assert_eq!(
        verdict(&pinned(), 3, |proof| proof.shares_leaf(&overpriced)),
        "shares fall short of the bound"
    );
}

#[test]
fn a_packing_needs_its_tree_whole() {
    // From cell 0, each of the three free cells takes 2 of the 6 that two nets can carry.
    let problem = ring(Balance::Exact).with_fixed(vec![Some(Side::Zero), None, None, None]).unwrap();
    let leaf = |amounts: [i64; 4]| {
        verdict(&problem, 2, |proof| proof.shares_leaf(&Shares { scale: 3, price: 2, ..shares(&amounts) }))
    };
    assert_eq!(leaf([-3, -1, 1, 3]), "ok");
    assert_eq!(leaf([-3, 0, 0, 3]), "shares fall short of the bound", "a broken tree");
}

#[test]
fn a_branch_must_cover_every_case() {
    let (cell, net) = (CellId::new(1), NetId::new(0));
    let branch = |problem: &Problem, children: &[Decision]| {
        verdict(problem, 1, |proof| {
            proof.branch(children);
            for _ in children {
                proof.plain_leaf();
            }
        })
    };
    assert_eq!(branch(&pinned(), &Side::BOTH.map(|side| Decision::Cell(cell, side))), "ok");
    assert_eq!(branch(&pinned(), &[Decision::Net(net, Side::Zero), Decision::Cut(net)]), "ok");
    assert_eq!(branch(&pinned(), &[Decision::Cell(cell, Side::Zero)]), "a branch leaves a case out");
    assert_eq!(branch(&pinned(), &[Decision::Cut(net)]), "a branch leaves a case out");
    assert_eq!(branch(&pinned(), &[Decision::Net(net, Side::Zero)]), "a branch leaves a case out");
    assert_eq!(
        branch(&ring(Balance::Capacity(1, 3)), &[Decision::Net(net, Side::Zero), Decision::Cut(net)]),
        "a branch leaves a case out",
        "no symmetry"
    );
    assert_eq!(
        branch(&ring(Balance::Exact), &[Decision::Net(net, Side::Zero), Decision::Cut(net)]),
        "a leaf is still open"
    );
}

#[test]
fn groups_must_be_enough_disjoint_and_connected() {
    let prove = |bound, groups: &[&[usize]]| {
        let groups: Vec<Group> =
            groups.iter().map(|nets| vec![nets.iter().map(|&net| NetId::new(net)).collect()]).collect();
        verdict(&ring(Balance::Exact), bound, |proof| {
            proof.groups(&groups);
            for _ in &groups {
                proof.plain_leaf();
            }
        })
    };
    assert_eq!(prove(2, &[&[0, 1], &[2, 3]]), "ok");
    assert_eq!(prove(3, &[&[0, 1], &[2, 3]]), "there are too few groups");
    assert_eq!(prove(3, &[&[0, 1], &[2, 3], &[1, 2]]), "a net is used twice");
    assert_eq!(prove(2, &[&[0, 2], &[1, 3]]), "a clump is not connected");
}

#[test]
fn symmetry_ends_with_the_first_placement() {
    let on_zero = |cell| Decision::Cell(CellId::new(cell), Side::Zero);
    // Leaving side 1 out each time would overfill side 0, and show that the ring has no split at all.
    let by_cells = verdict(&ring(Balance::Exact), 99, |proof| {
        for cell in 0..3 {
            proof.branch(&[on_zero(cell)]);
        }
        proof.plain_leaf();
    });
    assert_eq!(by_cells, "a branch leaves a case out");
    let by_nets = verdict(&ring(Balance::Exact), 1, |proof| {
        for net in [0, 2].map(NetId::new) {
            proof.branch(&[Decision::Cut(net), Decision::Net(net, Side::Zero)]);
            proof.plain_leaf();
        }
        proof.plain_leaf();
    });
    assert_eq!(by_nets, "a branch leaves a case out");
}

#[test]
fn groups_need_a_symmetric_node() {
    let groups = |proof: &mut SegmentWriter| {
        proof.groups(&[[0, 1], [2, 3]].map(|nets| vec![nets.map(NetId::new).to_vec()]));
        proof.plain_leaf();
        proof.plain_leaf();
    };
    assert_eq!(verdict(&ring(Balance::Exact), 2, groups), "ok");
    // Side 1 could hold the whole ring, at a cut of 0.
    assert_eq!(verdict(&ring(Balance::Capacity(2, 4)), 2, groups), "groups need a symmetric node");
    assert_eq!(verdict(&pinned(), 2, groups), "groups need a symmetric node");
    let after_a_placement = verdict(&ring(Balance::Exact), 2, |proof| {
        proof.branch(&[Decision::Cell(CellId::new(0), Side::Zero)]);
        groups(proof);
    });
    assert_eq!(after_a_placement, "groups need a symmetric node");
}

#[test]
fn factors_must_be_in_range() {
    const MOST: u64 = 1 << 62;
    let leaf = |shares: Shares<'_>| verdict(&pinned(), 2, |proof| proof.shares_leaf(&shares));
    let scaled = PATHS.map(|amount| amount * MOST as i64);
    assert_eq!(leaf(Shares { scale: MOST, ..shares(&scaled) }), "ok");
    assert_eq!(leaf(Shares { price: MOST, ..shares(&PATHS) }), "shares fall short of the bound");
    let out_of_range = [
        Shares { scale: 0, ..shares(&[0; 4]) },
        Shares { scale: MOST + 1, ..shares(&scaled) },
        Shares { load_divisor: 0, ..shares(&PATHS) },
        Shares { price: MOST + 1, ..shares(&PATHS) },
    ];
    for shares in out_of_range {
        assert_eq!(leaf(shares), "a factor is out of range", "{shares:?}");
    }
    let clumps = |count: usize| vec![vec![NetId::new(0)]; count];
    assert_eq!(
        verdict(&ring(Balance::Exact), 1, |proof| proof.groups(&[clumps(9)])),
        "a group has too many clumps"
    );
}

#[test]
fn other_steps_must_hold() {
    let problem = ring(Balance::Exact);
    assert_eq!(verdict(&problem, 1, SegmentWriter::no_fit_leaf), "ok");
    assert_eq!(verdict(&problem, 2, SegmentWriter::no_fit_leaf), "the blocks do fit");
    assert_eq!(verdict(&ring(Balance::Capacity(1, 2)), 99, |proof| proof.overload_leaf([1, 1])), "ok");
    assert_eq!(
        verdict(&problem, 1, |proof| proof.overload_leaf([u64::MAX; 2])),
        "the prices show no overload"
    );
    assert_eq!(
        verdict(&pinned(), 3, |proof| proof
            .force(&shares(&PATHS), &[Decision::Cell(CellId::new(1), Side::One)])),
        "a cell is not forced"
    );
    assert_eq!(verdict(&problem, 9, SegmentWriter::elsewhere), "a segment leans on itself");
    let dropped = verdict(&problem, 9, |proof| {
        proof.branch(&[Decision::Cell(CellId::new(0), Side::Zero)]);
        proof.elsewhere();
    });
    assert_eq!(dropped, "a subproblem has no proof");
}

#[test]
fn the_file_must_be_whole_and_for_this_problem() {
    let bytes = file(&pinned(), Claim::AtLeast(2), |proof| proof.shares_leaf(&shares(&PATHS)));
    assert!(matches!(check(&ring(Balance::Exact), &bytes[..]), Err(Error::OtherProblem)));
    assert!(
        (0..bytes.len()).all(|length| matches!(check(&pinned(), &bytes[..length]), Err(Error::Truncated)))
    );
    assert!(check(&pinned(), &[&bytes[..], &[0]].concat()[..]).is_err());
    for (at, value) in (0..bytes.len()).flat_map(|at| (0..=255).map(move |value| (at, value))) {
        let mut changed = bytes.clone();
        changed[at] = value;
        assert!(matches!(check(&pinned(), &changed[..]), Err(_) | Ok(Claim::AtLeast(..=2))));
    }
}
