//! Bundles as a certificate has them. docs/certificates.md specifies the bits.

use crate::network::Network;

/// The number of each way out of a cell, as the checker counts them.
pub(crate) struct Codes {
    /// For each cell, the number of its hop, which follows its last way.
    hops: Vec<u32>,
    /// For an arc of a small net, its way. For one of a large net, `LARGE` and the place of its pin.
    of_arc: Vec<u32>,
    /// Each cell's large nets, from `large_starts`.
    large: Vec<LargeWay>,
    large_starts: Vec<u32>,
}

const LARGE: u32 = 1 << 31;

struct LargeWay {
    slot: u32,
    way: u32,
    pin_bits: u32,
}

/// The bits that hold any number up to `largest`.
fn bits_for(largest: u32) -> u32 {
    u32::BITS - largest.leading_zeros()
}

impl Codes {
    pub fn new(network: &Network) -> Self {
        let graph = network.problem.graph();
        let mut own_nets = vec![None; graph.net_count()];
        let mut codes = Self { hops: Vec::new(), of_arc: vec![0; network.arcs.len()], large: Vec::new(), large_starts: vec![0] };
        for net in &network.nets {
            own_nets[net.id.index()] = Some(net);
            if net.size as usize > network.pair_limit {
                for pin in 0..net.size {
                    codes.of_arc[(net.first_arc + pin) as usize] = LARGE | pin;
                }
            }
        }
        for &cell in &network.cells {
            let mut way = 1;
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
            codes.hops.push(way);
            codes.large[codes.large_starts[codes.hops.len() - 1] as usize..].sort_unstable_by_key(|large| large.slot);
            codes.large_starts.push(codes.large.len() as u32);
        }
        codes
    }
}

pub(crate) struct BundleWriter<'a> {
    network: &'a Network,
    codes: &'a Codes,
    bytes: Vec<u8>,
    /// The bits that do not fill a word yet, and their number.
    pending: u64,
    used: u32,
}

impl<'a> BundleWriter<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, codes: network.codes(), bytes: Vec::new(), pending: 0, used: 0 }
    }

    #[inline(always)]
    fn put(&mut self, value: u32, bits: u32) {
        self.pending |= u64::from(value) << self.used;
        self.used += bits;
        if self.used >= u32::BITS {
            self.bytes.extend((self.pending as u32).to_le_bytes());
            self.pending >>= u32::BITS;
            self.used -= u32::BITS;
        }
    }

    pub fn count(&mut self, count: usize) {
        self.put(count as u32, u32::BITS);
    }

    fn cell(&mut self, cell: u32) {
        self.put(self.network.cells[cell as usize].index() as u32, bits_for(self.network.cells.len() as u32));
    }

    /// The way out of `cell` along an arc into it, or the mark of a terminal.
    #[inline(always)]
    pub fn step(&mut self, cell: u32, arc: Option<u32>) {
        let (codes, hop) = (self.codes, self.codes.hops[cell as usize]);
        let Some(arc) = arc else { return self.put(0, bits_for(hop)) };
        if let Some(from) = arc.checked_sub(self.network.first_hop()) {
            self.put(hop, bits_for(hop));
            return self.cell(from);
        }
        let code = codes.of_arc[arc as usize];
        if code & LARGE == 0 {
            return self.put(code, bits_for(hop));
        }
        let own = &codes.large[codes.large_starts[cell as usize] as usize..codes.large_starts[cell as usize + 1] as usize];
        let slot = self.network.arcs[arc as usize].slot;
        let large = &own[own.partition_point(|large| large.slot < slot)];
        self.put(large.way, bits_for(hop));
        self.put(code & !LARGE, large.pin_bits);
    }

    pub fn start_tree(&mut self, amount: u32, roots: &[u32], is_served: impl Iterator<Item = bool>) {
        self.put(amount, u32::BITS);
        self.put(roots.len() as u32 - 1, 3);
        for &root in roots {
            self.cell(root);
        }
        for is_served in is_served {
            self.put(is_served.into(), 1);
        }
    }

    pub fn start_path(&mut self, amount: u64, start: u32) {
        self.put(amount as u32, u32::BITS);
        self.put((amount >> u32::BITS) as u32, u32::BITS);
        self.cell(start);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.used.div_ceil(8) as usize]);
        self.bytes.shrink_to_fit();
        self.bytes
    }
}
