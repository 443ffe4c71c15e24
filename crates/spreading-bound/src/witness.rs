//! Bundles as a certificate has them. docs/certificates.md specifies the bits.

use std::sync::Arc;

use crate::network::Network;
use crate::network::codes::{CHOICE, Codes, Exits, bits_for};
use crate::tree::Member;

pub(crate) const NO_ARC: u32 = u32::MAX;

struct Step {
    exits: Exits,
    way: u32,
    slot: u32,
}

/// Numbers of up to 32 bits, lowest bit first.
#[derive(Default)]
struct Bits {
    bytes: Vec<u8>,
    /// The bits that do not fill a word yet, and their number.
    pending: u64,
    used: u32,
}

impl Bits {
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

    fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.used.div_ceil(8) as usize]);
        self.bytes
    }
}

pub(crate) struct BundleWriter<'a> {
    network: &'a Network,
    codes: &'a Codes,
    cell_bits: u32,
    main: Bits,
    /// Where the ways lead that have a choice.
    ends: Bits,
    batch: Vec<Step>,
    with_choice: Vec<usize>,
}

impl<'a> BundleWriter<'a> {
    pub fn new(network: &'a Network) -> Self {
        let cell_bits = bits_for(network.cells.len() as u32 - 1);
        Self {
            network,
            codes: network.codes(),
            cell_bits,
            main: Bits::default(),
            ends: Bits::default(),
            batch: Vec::new(),
            with_choice: Vec::new(),
        }
    }

    pub fn count(&mut self, count: usize) {
        self.main.put(count as u32, u32::BITS);
    }

    /// The number that the problem has for a cell.
    fn name(&self, cell: u32) -> u32 {
        self.network.cells[cell as usize].index() as u32
    }

    /// The way out of each cell along an arc into it. The arc [`NO_ARC`] marks a terminal.
    ///
    /// The loops are short and apart, so that the processor can wait for the memory of many steps at once.
    pub fn steps(&mut self, steps: impl Iterator<Item = Member>) {
        let (codes, network) = (self.codes, self.network);
        self.batch.clear();
        self.batch.extend(steps.map(|member| Step {
            exits: codes.exits[member.cell as usize],
            way: codes.of_arc.get(member.arc as usize).copied().unwrap_or(0),
            slot: member.slot,
        }));
        self.with_choice.resize(self.batch.len() + 1, 0);
        let mut count = 0;
        for (at, step) in self.batch.iter().enumerate() {
            self.with_choice[count] = at;
            count += usize::from(step.way & CHOICE != 0);
        }
        for &at in &self.with_choice[..count] {
            let Step { exits, way, slot } = &mut self.batch[at];
            let end = *way & !CHOICE;
            if *slot as usize == network.slots - 1 {
                *way = exits.hop;
                self.ends.put(end, self.cell_bits);
            } else {
                let own = &codes.large[exits.large[0] as usize..exits.large[1] as usize];
                let large = &own[own.partition_point(|large| large.slot < *slot)];
                *way = large.way;
                self.ends.put(end, large.pin_bits);
            }
        }
        for step in &self.batch {
            self.main.put(step.way, bits_for(step.exits.hop));
        }
    }

    pub fn start_tree(&mut self, amount: u32, roots: &[u32], is_served: impl Iterator<Item = bool>) {
        self.main.put(amount, u32::BITS);
        self.main.put(roots.len() as u32 - 1, 3);
        for &root in roots {
            self.main.put(self.name(root), self.cell_bits);
        }
        for is_served in is_served {
            self.main.put(is_served.into(), 1);
        }
    }

    pub fn start_path(&mut self, amount: u64, start: u32) {
        self.main.put(amount as u32, u32::BITS);
        self.main.put((amount >> u32::BITS) as u32, u32::BITS);
        self.main.put(self.name(start), self.cell_bits);
    }

    pub fn finish(self) -> Arc<[u8]> {
        let main = self.main.finish();
        [&(main.len() as u32).to_le_bytes()[..], &main, &self.ends.finish()].concat().into()
    }
}
