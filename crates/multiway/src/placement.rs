//! A partition under change, with its cut, its loads and the parts of each net kept current.

use std::ops::Range;

use hypergraph::parts::{Limits, Objective, PartId, Partition, Problem, Solution};
use hypergraph::{CellId, NetId, PerCell, PerNet};
use rustc_hash::FxHashMap;

/// A net's cells in one part.
#[derive(Clone, Copy, Default)]
pub(crate) struct Share {
    pub part: PartId,
    pub count: u32,
    /// The XOR of those cells, which is the cell itself when there is only one.
    mix: u32,
}

impl Share {
    fn only_cell(&self) -> CellId {
        CellId::new(self.mix as usize)
    }
}

/// Where a net's shares are. It has room for as many as it can have.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    len: u32,
    /// Whether the net may become wide.
    is_indexed: bool,
}

/// A larger net does not wake all its cells. That would cost far more than it finds.
const WAKING_PINS: usize = 64;
/// A net in more parts than this is wide: its shares are looked up, as going through them would take too long.
pub(crate) const WIDE_SPAN: usize = 256;

/// How far the loads are outside their limits, then the cut: lower is better.
pub(crate) type Quality = (u128, u64);

pub(crate) struct Placement<'p> {
    pub problem: &'p Problem,
    /// The problem's tight limits, or looser ones on a coarse level. Like the loads, they go by part and then by resource.
    pub limits: Vec<Limits>,
    parts: PerCell<PartId>,
    loads: Vec<u64>,
    /// The cells in each part, and the parts that have any.
    counts: Vec<u32>,
    occupied: usize,
    spans: PerNet<Span>,
    shares: Vec<Share>,
    /// Where each share is among its net's, for the nets that may become wide.
    places: FxHashMap<(NetId, PartId), u32>,
    cut: u64,
}

impl<'p> Placement<'p> {
    pub fn new(problem: &'p Problem, limits: Vec<Limits>, parts: Vec<PartId>) -> Self {
        let graph = problem.graph();
        let mut room = 0;
        let span = |net: NetId| {
            let (start, most) = (room, graph.pins(net).len().min(problem.part_count()));
            room += most as u32;
            Span { start, len: 0, is_indexed: most > WIDE_SPAN }
        };
        let mut placement = Self {
            problem,
            limits,
            parts: parts.into_iter().collect(),
            loads: vec![0; problem.limits().len()],
            counts: vec![0; problem.part_count()],
            occupied: 0,
            spans: graph.nets().map(span).collect(),
            shares: vec![Share::default(); room as usize],
            places: FxHashMap::default(),
            cut: 0,
        };
        for cell in graph.cells() {
            placement.enter(cell, placement.part(cell));
        }
        for net in graph.nets() {
            for &cell in graph.pins(net) {
                placement.add_pin(net, cell, placement.part(cell));
            }
            placement.cut += graph.weight(net) * problem.objective().times(placement.shares(net).len());
        }
        placement
    }

    #[inline]
    pub fn part(&self, cell: CellId) -> PartId {
        self.parts[cell]
    }

    /// For a problem with one resource.
    #[inline]
    pub fn load(&self, part: PartId) -> u64 {
        debug_assert_eq!(self.problem.resource_count(), 1);
        self.loads[part.index()]
    }

    /// A part's load of each resource, with its limits on that.
    #[inline]
    pub fn fill(&self, part: PartId) -> impl Iterator<Item = (u64, Limits)> {
        let own = self.entries_of(part);
        self.loads[own.clone()].iter().copied().zip(self.limits[own].iter().copied())
    }

    /// Where a part is among the loads and the limits.
    #[inline]
    pub fn entries_of(&self, part: PartId) -> Range<usize> {
        let count = self.problem.resource_count();
        part.index() * count..(part.index() + 1) * count
    }

    /// A net's parts, in no order.
    #[inline]
    pub fn shares(&self, net: NetId) -> &[Share] {
        let span = self.spans[net];
        &self.shares[span.start as usize..][..span.len as usize]
    }

    /// How many cells of a net are in a part.
    pub fn count(&self, net: NetId, part: PartId) -> u32 {
        self.place(net, part).map_or(0, |at| self.shares(net)[at].count)
    }

    /// Where a part's share is among a net's.
    #[inline]
    fn place(&self, net: NetId, part: PartId) -> Option<usize> {
        if self.spans[net].is_indexed {
            self.places.get(&(net, part)).map(|&at| at as usize)
        } else {
            self.shares(net).iter().position(|share| share.part == part)
        }
    }

    #[inline]
    pub fn cut(&self) -> u64 {
        self.cut
    }

    /// How far a part's loads are outside its limits, by the resources' weights.
    #[inline]
    pub fn violation_of(&self, part: PartId) -> u64 {
        let weighted = self.fill(part).zip(self.problem.resource_weights());
        weighted.map(|((load, limits), weight)| weight * limits.violation(load)).sum()
    }

    pub fn violation_of_pair(&self, [first, second]: [PartId; 2]) -> u128 {
        u128::from(self.violation_of(first)) + u128::from(self.violation_of(second))
    }

    pub fn violation(&self) -> u128 {
        self.problem.parts().map(|part| u128::from(self.violation_of(part))).sum()
    }

    /// Whether every load is within its limits, and no part is empty that must not be.
    pub fn fits(&self) -> bool {
        self.violation() == 0 && self.spare_parts() >= 0
    }

    pub fn quality(&self) -> Quality {
        (self.violation(), self.cut)
    }

    pub fn is_empty(&self, part: PartId) -> bool {
        self.counts[part.index()] == 0
    }

    /// By how many the parts that have a cell are more than must.
    pub fn spare_parts(&self) -> isize {
        self.occupied as isize - self.problem.least_occupied() as isize
    }

    /// Whether a cell is free, and its part may do without it if the loads allow.
    #[inline]
    pub fn is_movable(&self, cell: CellId) -> bool {
        self.problem.fixed(cell).is_none()
            && (self.counts[self.part(cell).index()] > 1 || self.spare_parts() > 0)
    }

    /// Whether a cell is movable, and its part keeps enough without it.
    #[inline]
    pub fn may_leave(&self, cell: CellId) -> bool {
        let keeps_enough =
            |((load, limits), &own): ((u64, Limits), &u64)| load - own >= limits.least || own == 0;
        self.is_movable(cell) && self.fill(self.part(cell)).zip(self.problem.loads_of(cell)).all(keeps_enough)
    }

    /// Whether a part that the cell is not in has room for it.
    #[inline]
    pub fn has_room(&self, part: PartId, cell: CellId) -> bool {
        let fits = |((load, limits), &own): ((u64, Limits), &u64)| load + own <= limits.most || own == 0;
        self.fill(part).zip(self.problem.loads_of(cell)).all(fits)
    }

    /// The cells of each part.
    pub fn members(&self) -> Vec<Vec<CellId>> {
        let mut members: Vec<Vec<CellId>> =
            self.counts.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
        for (cell, part) in self.parts.entries() {
            members[part.index()].push(cell);
        }
        members
    }

    #[inline]
    pub fn shift(&mut self, cell: CellId, to: PartId) {
        self.shift_and_tell(cell, to, |_, _| {});
    }

    /// Moves a cell to another part. It tells `raised` of every net, with those of its cells that may gain more
    /// from a move than before, by up to its weight. A net may be told twice, and a large one is told less.
    #[inline]
    pub fn shift_and_tell(&mut self, cell: CellId, to: PartId, mut raised: impl FnMut(NetId, &[CellId])) {
        let (problem, from) = (self.problem, self.part(cell));
        debug_assert!(from != to);
        self.leave(cell, from);
        self.enter(cell, to);
        self.parts[cell] = to;
        for &net in problem.graph().nets_of(cell) {
            let before = self.shares(net).len();
            let left = self.remove_pin(net, cell, from);
            let joined = self.add_pin(net, cell, to);
            let (shares, weight) = (self.shares(net), problem.graph().weight(net));
            let times = [before, shares.len()].map(|span| problem.objective().times(span));
            let pins = problem.graph().pins(net);
            let all = if pins.len() <= WAKING_PINS { pins } else { &[] };
            if problem.objective() == Objective::Km1 {
                if joined.count == 1 {
                    raised(net, all);
                }
                if left.count == 1 {
                    raised(net, &[left.only_cell()]);
                }
            } else if let [first, second] = shares {
                if before == 1 {
                    raised(net, all);
                }
                let other = if first.part == to { second } else { first };
                if other.count == 1 {
                    raised(net, &[other.only_cell()]);
                }
            }
            self.cut = self.cut + weight * times[1] - weight * times[0];
        }
    }

    #[inline]
    fn enter(&mut self, cell: CellId, part: PartId) {
        self.occupied += usize::from(self.is_empty(part));
        self.counts[part.index()] += 1;
        for (at, load) in self.entries_of(part).zip(self.problem.loads_of(cell)) {
            self.loads[at] += load;
        }
    }

    #[inline]
    fn leave(&mut self, cell: CellId, part: PartId) {
        self.counts[part.index()] -= 1;
        for (at, load) in self.entries_of(part).zip(self.problem.loads_of(cell)) {
            self.loads[at] -= load;
        }
        self.occupied -= usize::from(self.is_empty(part));
    }

    /// Returns the part's share afterwards.
    #[inline]
    fn add_pin(&mut self, net: NetId, cell: CellId, part: PartId) -> Share {
        let found = self.place(net, part);
        let span = &mut self.spans[net];
        let share = &mut self.shares[span.start as usize + found.unwrap_or(span.len as usize)];
        if found.is_none() {
            *share = Share { part, ..Share::default() };
            if span.is_indexed {
                self.places.insert((net, part), span.len);
            }
            span.len += 1;
        }
        share.count += 1;
        share.mix ^= cell.index() as u32;
        *share
    }

    #[inline]
    fn remove_pin(&mut self, net: NetId, cell: CellId, part: PartId) -> Share {
        let at = self.place(net, part).expect("the cell is in this part");
        let span = &mut self.spans[net];
        let shares = &mut self.shares[span.start as usize..][..span.len as usize];
        shares[at].count -= 1;
        shares[at].mix ^= cell.index() as u32;
        let left = shares[at];
        if left.count == 0 {
            span.len -= 1;
            shares[at] = shares[span.len as usize];
            if span.is_indexed {
                self.places.insert((net, shares[at].part), at as u32);
                self.places.remove(&(net, part));
            }
        }
        left
    }

    pub fn into_parts(self) -> Vec<PartId> {
        self.parts.into_vec()
    }

    pub fn into_solution(self) -> Option<Solution> {
        let solution = self.problem.check(Partition::new(self.parts.into_vec())).ok()?;
        debug_assert_eq!(solution.cut(), self.cut);
        Some(solution)
    }
}
