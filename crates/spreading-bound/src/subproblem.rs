//! What is decided already, and the kinds of tree that are worth something because of it.

use hypergraph::{CellId, NetId, Side};

use crate::network::Network;

/// The roots that trees of one kind have.
#[derive(Default)]
pub(crate) struct Plan {
    /// A root that is placed on a side.
    pub placed_root: Option<u32>,
    /// The components that get a root each, anywhere.
    pub components: Vec<usize>,
    /// Such a tree is worth at least what it reaches, less this. `None` if it cannot reach that much.
    pub kept: Option<u64>,
    full_worth: u64,
}

/// The cells that open nets and the sides hold together.
pub(crate) struct Component {
    load: u64,
    /// The sides that have cells in it.
    has_side: [bool; 2],
    /// A cell for each pin of an open net, so that a well connected root is the likelier.
    pub roots: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Subproblem {
    /// Which of the network's loads its trees carry.
    pub mix: usize,
    pub sides: Vec<Option<Side>>,
    pub placed: [Vec<u32>; 2],
    /// For each net, whether it may still be cut or not.
    pub is_open: Vec<bool>,
    pub closed_nets: Vec<u32>,
    /// The weight of the nets that are cut already.
    pub cost: u64,
    /// The open nets with a cell on side 1, where paths to side 0 start.
    pub gates: Vec<u32>,
    pub components: Vec<Component>,
    /// The most load that each side can hold.
    pub kept: [u64; 2],
    /// For trees from free cells, from side 0, and from side 1.
    pub plans: [Plan; 3],
    /// The worth of a tree that reaches all it can, at most. It sets the size of the amounts.
    pub full_worth: u64,
}

impl Subproblem {
    pub fn new(
        network: &Network,
        mix: usize,
        side_of: impl Fn(CellId) -> Option<Side>,
        is_cut: impl Fn(NetId) -> bool,
    ) -> Self {
        let mut sub =
            Self { mix, sides: network.cells.iter().map(|&cell| side_of(cell)).collect(), ..Self::default() };
        for (cell, side) in (0..).zip(&sub.sides) {
            if let Some(side) = side {
                sub.placed[side.index()].push(cell);
            }
        }
        for (index, net) in (0..).zip(&network.nets) {
            let has = |side: Option<Side>| {
                network.pins_of(net).iter().any(|&cell| sub.sides[cell as usize] == side)
            };
            let is_paid = is_cut(net.id) || has(Some(Side::Zero)) && has(Some(Side::One));
            let is_open = !is_paid && has(None);
            sub.cost += if is_paid { net.weight } else { 0 };
            sub.is_open.push(is_open);
            if !is_open {
                sub.closed_nets.push(index);
            } else if has(Some(Side::One)) && !sub.placed[0].is_empty() {
                sub.gates.push(index);
            }
        }
        sub.find_components(network);
        sub.kept = Side::BOTH.map(|side| network.loads[mix].kept(side, &sub.sides));
        sub.plans = [None, Some(Side::Zero), Some(Side::One)].map(|side| sub.plan(side, network.most_roots));
        sub.full_worth = sub.plans.iter().map(|plan| plan.full_worth).fold(1, u64::max);
        sub
    }

    /// Whether any tree or path can add to the cost.
    pub fn has_flow(&self) -> bool {
        !self.gates.is_empty() || self.plans.iter().any(|plan| plan.kept.is_some())
    }

    /// Keeps the heaviest few, and those of the placed cells, heaviest first.
    fn find_components(&mut self, network: &Network) {
        let open_nets = network.nets.iter().zip(&self.is_open).filter(|(_, is_open)| **is_open);
        let open_pins = open_nets.map(|(net, _)| network.pins_of(net));
        let leaders =
            leaders(self.sides.len(), open_pins.clone().chain(self.placed.iter().map(Vec::as_slice)));
        let mut loads = vec![0; leaders.len()];
        for (&leader, &load) in leaders.iter().zip(&network.loads[self.mix].of_cell) {
            loads[leader as usize] += u64::from(load);
        }
        let of_side = self.placed.each_ref().map(|cells| cells.first().map(|&cell| leaders[cell as usize]));
        let mut chosen: Vec<u32> =
            (0..).zip(&loads).filter(|(_, load)| **load > 0).map(|(cell, _)| cell).collect();
        chosen.sort_by_key(|&leader| std::cmp::Reverse(loads[leader as usize]));
        chosen.truncate(network.most_roots);
        for leader in of_side.into_iter().flatten() {
            if !chosen.contains(&leader) {
                chosen.push(leader);
            }
        }
        let component = |&leader: &u32| {
            let mut roots: Vec<u32> = open_pins
                .clone()
                .filter(|pins| leaders[pins[0] as usize] == leader)
                .flatten()
                .copied()
                .collect();
            roots.retain(|&cell| self.sides[cell as usize].is_none());
            if roots.is_empty() {
                roots.push(leader);
            }
            Component {
                load: loads[leader as usize],
                has_side: of_side.map(|own| own == Some(leader)),
                roots,
            }
        };
        self.components = chosen.iter().map(component).collect();
    }

    /// A root in one large component is enough. Where no component overfills a side by much, some sides
    /// for several may still be bound to, as in subset-sum. The fewest that come near the best are taken.
    fn plan(&self, side: Option<Side>, most_roots: usize) -> Plan {
        let own = side
            .and_then(|side| self.components.iter().position(|component| component.has_side[side.index()]));
        if side.is_some() && own.is_none() {
            return Plan::default();
        }
        let order: Vec<usize> = own
            .into_iter()
            .chain((0..self.components.len()).filter(|&index| Some(index) != own))
            .take(most_roots)
            .collect();
        let loads: Vec<u64> = order.iter().map(|&index| self.components[index].load).collect();
        let overflows: Vec<u64> =
            (1..=loads.len()).map(|roots| least_overflow(&loads[..roots], side, self.kept)).collect();
        let most = overflows.last().copied().unwrap_or(0);
        let placed_root = side.map(|side| self.placed[side.index()][0]);
        let Some(last) = overflows.iter().position(|&overflow| overflow > most / 2) else {
            return Plan { placed_root, ..Plan::default() };
        };
        Plan {
            placed_root,
            components: order[usize::from(own.is_some())..=last].to_vec(),
            kept: Some(loads[..=last].iter().sum::<u64>() - overflows[last]),
            full_worth: overflows[last],
        }
    }
}

/// The least load that finds no room if each of `loads` goes to one side, the first to `first` if given.
fn least_overflow(loads: &[u64], first: Option<Side>, kept: [u64; 2]) -> u64 {
    let overflow = |sides: usize| {
        let mut totals = [0u64; 2];
        for (root, load) in loads.iter().enumerate() {
            totals[sides >> root & 1] += load;
        }
        totals[0].saturating_sub(kept[0]) + totals[1].saturating_sub(kept[1])
    };
    let choices = (0..1 << loads.len()).filter(|sides| first.is_none_or(|side| sides & 1 == side.index()));
    choices.map(overflow).min().unwrap_or(0)
}

/// For each cell, the lowest cell that the `groups` join it to.
fn leaders<'a>(cells: usize, groups: impl Iterator<Item = &'a [u32]>) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..cells as u32).collect();
    let root = |parents: &mut [u32], mut cell: u32| {
        while parents[cell as usize] != cell {
            parents[cell as usize] = parents[parents[cell as usize] as usize];
            cell = parents[cell as usize];
        }
        cell
    };
    for pair in groups.flat_map(|group| group.windows(2)) {
        let (a, b) = (root(&mut parents, pair[0]), root(&mut parents, pair[1]));
        parents[a.max(b) as usize] = a.min(b);
    }
    for cell in 0..cells {
        parents[cell] = parents[parents[cell] as usize];
    }
    parents
}
