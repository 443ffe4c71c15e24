//! Flow from some cells to a side, through the room that the nets have.
//!
//! Each net is an entry and an exit with a pipe between them, so that its room counts once however many pins use it.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use std::collections::VecDeque;
use std::ops::{Range, RangeInclusive};

use certificate::Transfer;
use hypergraph::{CellId, Hypergraph, NetId, PerNet, Side, Stop};

use super::explored::Explored;

/// The distance of a node from which no way leads to a side.
const FAR: u32 = u32::MAX;
/// The first paths must each carry the amount over this. When none is left, that is divided by this again.
const NARROWING: u32 = 8;
/// It ends with paths that carry this much.
const NARROWEST: u32 = 16;
/// One flow ends after this work for each arc. The last narrow paths take most of it, and add little.
const MOST_WORK: u64 = 60;
/// The work of looking along one arc.
const ARC_WORK: u64 = 16;

#[derive(Clone, Copy, Default)]
struct Arc {
    to: u32,
    room: u32,
    /// The arc the other way. Where a flow may only be taken back along that, its room is the flow.
    back: u32,
}

/// The nodes are the cells, and then the entry and the exit of each net. The first arc of an entry is the pipe, and that of
/// an exit the way back through it. One for each pin follows.
pub(super) struct Pipes {
    cells: usize,
    first_arcs: Vec<u32>,
    arcs: Vec<Arc>,
    /// The arcs from each node to the nearest cell of each side.
    distances: [Vec<u32>; 2],
    explored: Explored,
    /// The arcs of the present flow's paths, each with its amount.
    pushed: Vec<(u32, u32)>,
    pub work: u64,
    /// The work at which the present flow ends.
    most_work: u64,
}

impl Pipes {
    /// Pipes for the nets that have room.
    pub fn new(graph: &Hypergraph, rooms: &PerNet<u32>) -> Self {
        let (cells, nodes) = (graph.cell_count(), graph.cell_count() + 2 * graph.net_count());
        let mut links = Vec::new();
        for net in graph.nets() {
            let entry = cells + 2 * net.index();
            links.push((entry, entry + 1, rooms[net]));
            for cell in graph.pins(net).iter().filter(|_| rooms[net] > 0) {
                links.push((cell.index(), entry, Transfer::TOO_MUCH));
                links.push((entry + 1, cell.index(), Transfer::TOO_MUCH));
            }
        }
        let mut first_arcs = vec![0; nodes + 1];
        for &(from, to, _) in &links {
            first_arcs[from + 1] += 1;
            first_arcs[to + 1] += 1;
        }
        for node in 0..nodes {
            first_arcs[node + 1] += first_arcs[node];
        }
        let (mut arcs, mut next_arcs) = (vec![Arc::default(); 2 * links.len()], first_arcs.clone());
        for (from, to, room) in links {
            let (out, back) = (next_arcs[from], next_arcs[to]);
            arcs[out as usize] = Arc { to: to as u32, room, back };
            arcs[back as usize] = Arc { to: from as u32, room: 0, back: out };
            (next_arcs[from], next_arcs[to]) = (out + 1, back + 1);
        }
        let (distances, work) = ([vec![FAR; nodes], vec![FAR; nodes]], 2 * ARC_WORK * arcs.len() as u64);
        Self {
            cells,
            first_arcs,
            arcs,
            distances,
            explored: Explored::new(nodes),
            pushed: Vec::new(),
            work,
            most_work: 0,
        }
    }

    fn entry(&self, net: NetId) -> u32 {
        (self.cells + 2 * net.index()) as u32
    }

    fn arcs_of(&self, node: u32) -> Range<usize> {
        self.first_arcs[node as usize] as usize..self.first_arcs[node as usize + 1] as usize
    }

    fn room_of(&mut self, net: NetId) -> &mut u32 {
        let pipe = self.arcs_of(self.entry(net)).start;
        &mut self.arcs[pipe].room
    }

    /// Gives the nets their rooms again, and leaves both sides without a cell.
    pub fn reset(&mut self, rooms: &PerNet<u32>) {
        for (net, &room) in rooms.entries() {
            *self.room_of(net) = room;
        }
        self.distances.iter_mut().for_each(|distances| distances.fill(FAR));
    }

    /// Takes the room of some transfers away.
    pub fn occupy(&mut self, transfers: &[Transfer]) {
        for transfer in transfers {
            *self.room_of(transfer.net) -= transfer.amount;
        }
    }

    /// Adds cells to a side, and shortens the distances.
    pub fn place(&mut self, graph: &Hypergraph, cells: impl Iterator<Item = CellId>, side: Side) {
        let mut distances = std::mem::take(&mut self.distances[side.index()]);
        let mut queue: VecDeque<CellId> = cells.collect();
        queue.iter().for_each(|cell| distances[cell.index()] = 0);
        while let Some(cell) = queue.pop_front() {
            let distance = distances[cell.index()];
            self.work += 2 * ARC_WORK * graph.nets_of(cell).len() as u64;
            for &net in graph.nets_of(cell) {
                let entry = self.entry(net) as usize;
                if distances[entry] <= distance + 2 || *self.room_of(net) == 0 {
                    continue;
                }
                (distances[entry], distances[entry + 1]) = (distance + 2, distance + 1);
                for &other in graph.pins(net) {
                    if distances[other.index()] > distance + 3 {
                        distances[other.index()] = distance + 3;
                        queue.push_back(other);
                    }
                }
            }
        }
        self.distances[side.index()] = distances;
    }

    /// The side that is nearer to a cell, and the nets on the way there. They are very many if no way leads to either.
    pub fn nearer_side(&self, cell: CellId) -> (Side, u32) {
        let [zero, one] = self.distances.each_ref().map(|distances| distances[cell.index()]);
        (if one < zero { Side::One } else { Side::Zero }, zero.min(one) / 3)
    }

    /// Sends from some cells to a side, and gives the amount. That is at most the end of the `wanted` range, and it gives up
    /// once the start is out of reach. Wide paths come first, so that it takes few.
    pub fn send(&mut self, cells: &[CellId], side: Side, wanted: RangeInclusive<u32>, stop: &Stop) -> u32 {
        let (enough, most) = wanted.into_inner();
        self.most_work = self.work + MOST_WORK * self.arcs.len() as u64;
        let (mut sent, mut least) = (0, most.div_ceil(NARROWING));
        loop {
            sent += self.send_by_paths(cells, side, most - sent, least, stop);
            if sent == most
                || self.work > self.most_work
                || least <= NARROWEST
                || !self.may_pass(enough.saturating_sub(sent))
            {
                return sent;
            }
            least = least.div_ceil(NARROWING);
        }
    }

    /// Sends up to `amount` along paths with `least` room. The search goes on from the node that is nearest to the side, and
    /// so meets few others.
    fn send_by_paths(&mut self, cells: &[CellId], side: Side, amount: u32, least: u32, stop: &Stop) -> u32 {
        let (distances, mut sent) = (std::mem::take(&mut self.distances[side.index()]), 0);
        self.explored.clear();
        for cell in cells.iter().map(|cell| cell.index()).filter(|&cell| distances[cell] != FAR) {
            self.explored.meet(cell as u32, distances[cell], None);
        }
        while sent < amount
            && let Some(node) = self.explored.next()
        {
            if distances[node as usize] == 0 {
                sent += self.fill_path_to(node, amount - sent, least);
                if self.work > self.most_work || stop.is_due() {
                    break;
                }
                continue;
            }
            let arcs = self.arcs_of(node);
            self.work += ARC_WORK * (arcs.len() as u64 + 2);
            for (arc, &Arc { to, room, .. }) in arcs.clone().zip(&self.arcs[arcs]) {
                if room >= least && !self.explored.has_met(to) && distances[to as usize] != FAR {
                    self.explored.meet(to, distances[to as usize], Some(arc as u32));
                }
            }
        }
        self.distances[side.index()] = distances;
        sent
    }

    /// Sends up to `amount` along the search's path to a node. The search goes back to the first arc that this fills.
    fn fill_path_to(&mut self, end: u32, amount: u32, least: u32) -> u32 {
        let before = |&arc: &u32| self.explored.came_by(self.arcs[self.arcs[arc as usize].back as usize].to);
        let path: Vec<u32> = std::iter::successors(self.explored.came_by(end), before).collect();
        let sent = path.iter().map(|&arc| self.arcs[arc as usize].room).fold(amount, u32::min);
        for &arc in &path {
            self.push(arc, sent);
            self.pushed.push((arc, sent));
        }
        self.work += 2 * ARC_WORK * path.len() as u64;
        if let Some(full) = path.iter().rev().map(|&arc| self.arcs[arc as usize]).find(|arc| arc.room < least)
        {
            self.explored.wind_back(full.to);
        }
        sent
    }

    fn push(&mut self, arc: u32, amount: u32) {
        let back = self.arcs[arc as usize].back;
        self.arcs[arc as usize].room -= amount;
        self.arcs[back as usize].room += amount;
    }

    /// Whether the arcs out of all that the last search has met have room for this amount.
    fn may_pass(&self, amount: u32) -> bool {
        let mut room = 0;
        let arcs = self.explored.met.iter().flat_map(|&node| &self.arcs[self.arcs_of(node)]);
        arcs.filter(|arc| !self.explored.has_met(arc.to)).any(|arc| {
            room += arc.room;
            room >= amount
        })
    }

    /// After a flow that fell short, the cells that are cut off together with those that sent it.
    pub fn cut_off(&self) -> impl Iterator<Item = CellId> {
        self.explored.met.iter().map(|&node| node as usize).filter(|&node| node < self.cells).map(CellId::new)
    }

    /// The present flow, with what enters each net matched to what leaves it.
    pub fn transfers(&self) -> Vec<Transfer> {
        let heads = self
            .pushed
            .iter()
            .filter_map(|&(arc, _)| (self.arcs[arc as usize].to as usize).checked_sub(self.cells));
        let mut nets: Vec<NetId> = heads.map(|node| NetId::new(node / 2)).collect();
        nets.sort_unstable();
        nets.dedup();
        let mut transfers = Vec::new();
        for net in nets {
            let [to_entry, from_exit] =
                [0, 1].map(|end| &self.arcs[self.arcs_of(self.entry(net) + end)][1..]);
            let mut leaving: Vec<(u32, u32)> =
                (0..).zip(from_exit).map(|(pin, arc)| (pin, Transfer::TOO_MUCH - arc.room)).collect();
            for (from, mut entering) in (0..).zip(to_entry.iter().map(|back| back.room)) {
                while entering > 0
                    && let Some((to, left)) = leaving.pop()
                {
                    let amount = entering.min(left);
                    transfers.extend((amount > 0).then_some(Transfer { net, pins: [from, to], amount }));
                    leaving.extend((left > amount).then_some((to, left - amount)));
                    entering -= amount;
                }
            }
        }
        transfers
    }

    /// Takes the present flow back.
    pub fn drain(&mut self) {
        while let Some((arc, amount)) = self.pushed.pop() {
            self.push(self.arcs[arc as usize].back, amount);
        }
    }
}
