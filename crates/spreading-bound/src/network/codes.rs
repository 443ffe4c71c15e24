//! How a certificate numbers the ways through a network.

use super::Network;

/// The number of each way out of a cell, as the checker counts them.
pub(crate) struct Codes {
    pub exits: Vec<Exits>,
    /// For an arc of a small net, its way. For one of a large net, or a hop, `CHOICE` and its end.
    pub of_arc: Vec<u32>,
    pub large: Vec<LargeWay>,
}

pub(crate) const CHOICE: u32 = 1 << 31;

/// A cell's ways out: the number of its hop, which is the last, and the range of its large nets.
#[derive(Clone, Copy)]
pub(crate) struct Exits {
    pub hop: u32,
    pub large: [u32; 2],
}

pub(crate) struct LargeWay {
    pub slot: u32,
    pub way: u32,
    pub pin_bits: u32,
}

/// The bits that hold any number up to `largest`.
pub(crate) fn bits_for(largest: u32) -> u32 {
    u32::BITS - largest.leading_zeros()
}

impl Codes {
    pub fn new(network: &Network) -> Self {
        let graph = network.problem.graph();
        let mut own_nets = vec![None; graph.net_count()];
        let mut codes = Self { exits: Vec::new(), of_arc: vec![0; network.arcs.len()], large: Vec::new() };
        for (code, cell) in codes.of_arc[network.first_hop() as usize..].iter_mut().zip(&network.cells) {
            *code = CHOICE | cell.index() as u32;
        }
        for net in &network.nets {
            own_nets[net.id.index()] = Some(net);
            if net.size as usize > network.pair_limit {
                for pin in 0..net.size {
                    codes.of_arc[(net.first_arc + pin) as usize] = CHOICE | pin;
                }
            }
        }
        for &cell in &network.cells {
            let (mut way, first_large) = (1, codes.large.len());
            for &id in graph.nets_of(cell) {
                let (pins, own) = (graph.pins(id), own_nets[id.index()]);
                if pins.len() > network.pair_limit {
                    let pin_bits = bits_for(pins.len() as u32 - 1);
                    codes.large.extend(own.map(|net| LargeWay { slot: net.first_slot, way, pin_bits }));
                    way += 1;
                    continue;
                }
                let to = pins.iter().take_while(|&&other| other != cell).count();
                for from in (0..pins.len()).filter(|&from| from != to) {
                    if let Some(net) = own {
                        codes.of_arc[network.arc_between(net, to, from) as usize] = way;
                    }
                    way += 1;
                }
            }
            codes.large[first_large..].sort_unstable_by_key(|large| large.slot);
            codes.exits.push(Exits { hop: way, large: [first_large as u32, codes.large.len() as u32] });
        }
        codes
    }
}
