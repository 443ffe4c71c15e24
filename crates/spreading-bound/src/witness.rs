//! Bundles as a certificate has them. docs/certificates.md specifies the bits.

use crate::forest::Forest;
use crate::network::Network;
use crate::network::codes::{CHOICE, Codes, bits_for};
use crate::tree::Member;

/// A step as it is written: the way out of its cell, and where that leads if it has a choice.
#[derive(Clone, Copy, Default)]
struct Code {
    way: u32,
    end: u32,
    way_bits: u8,
    end_bits: u8,
}

/// Numbers of up to 32 bits, lowest bit first.
#[derive(Default)]
struct Bits {
    bytes: Vec<u8>,
    /// The bits that do not fill a byte yet, and their number.
    pending: u64,
    used: u32,
}

impl Bits {
    fn put(&mut self, value: u32, bits: u32) {
        self.put_all([(value, bits as u8)].into_iter());
    }

    /// Each number writes a whole word and keeps its full bytes, which needs no branch.
    #[inline(always)]
    fn put_all(&mut self, numbers: impl ExactSizeIterator<Item = (u32, u8)>) {
        let (mut len, mut pending, mut used) = (self.bytes.len(), self.pending, self.used);
        self.bytes.resize(len + 4 * numbers.len() + 8, 0);
        for (value, bits) in numbers {
            pending |= u64::from(value) << used;
            used += u32::from(bits);
            self.bytes[len..len + 8].copy_from_slice(&pending.to_le_bytes());
            len += used as usize / 8;
            pending >>= used / 8 * 8;
            used %= 8;
        }
        self.bytes.truncate(len);
        (self.pending, self.used) = (pending, used);
    }

    fn put_long(&mut self, value: u64) {
        self.put(value as u32, u32::BITS);
        self.put((value >> u32::BITS) as u32, u32::BITS);
    }

    fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.used.div_ceil(8) as usize]);
        self.bytes
    }
}

/// A round: its forest, the region of each terminal, the densities between the regions, and its bundles.
pub(crate) fn round<const REGIONS: usize>(
    network: &Network,
    forest: &Forest,
    regions: impl ExactSizeIterator<Item = u8>,
    densities: &[[u64; REGIONS]; REGIONS],
    bundles: &[Vec<u8>],
) -> Vec<u8> {
    let (mut head, last) = (Writer::new(network), REGIONS as u32 - 1);
    head.forest(forest);
    head.main.put(last, 4);
    for (region, row) in densities.iter().enumerate() {
        row[..=region].iter().for_each(|&density| head.main.put_long(density));
    }
    head.main.put_all(regions.map(|region| (region.into(), bits_for(last) as u8)));
    let mut bytes = 0u32.to_le_bytes().to_vec();
    for part in std::iter::once(&head.finish()).chain(bundles) {
        bytes.extend((part.len() as u32).to_le_bytes());
        bytes.extend(part);
    }
    bytes
}

pub(crate) struct Writer<'a> {
    network: &'a Network,
    codes: &'a Codes,
    cell_bits: u32,
    main: Bits,
    /// Where the ways lead that have a choice.
    ends: Bits,
    batch: Vec<Code>,
    with_choice: Vec<usize>,
}

impl<'a> Writer<'a> {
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

    /// A cell without a step is a terminal.
    pub fn forest(&mut self, forest: &Forest) {
        self.encode(&forest.twigs);
        let terminal = |hop: u32| Code { way_bits: bits_for(hop) as u8, ..Code::default() };
        let mut by_cell: Vec<Code> = self.codes.exits.iter().map(|exits| terminal(exits.hop)).collect();
        for (step, &code) in forest.twigs.iter().zip(&self.batch) {
            by_cell[step.cell as usize] = code;
        }
        self.batch.clear();
        self.batch.extend(self.network.numbers.iter().map(|&cell| by_cell[cell as usize]));
        self.put_batch();
    }

    /// The way out of each cell along an arc into it.
    pub fn steps(&mut self, steps: &[Member]) {
        self.encode(steps);
        self.put_batch();
    }

    /// The loops are short and apart, so that the processor can wait for the memory of many steps at once.
    fn encode(&mut self, steps: &[Member]) {
        let codes = self.codes;
        self.batch.clear();
        self.batch.extend(steps.iter().map(|step| Code {
            way: codes.of_arc[step.arc as usize],
            way_bits: bits_for(codes.exits[step.cell as usize].hop) as u8,
            ..Code::default()
        }));
        self.with_choice.resize(self.batch.len() + 1, 0);
        let mut count = 0;
        for (at, code) in self.batch.iter().enumerate() {
            self.with_choice[count] = at;
            count += usize::from(code.way & CHOICE != 0);
        }
        for &at in &self.with_choice[..count] {
            let (code, Member { cell, slot, .. }) = (&mut self.batch[at], steps[at]);
            let exits = codes.exits[cell as usize];
            let (way, end_bits) = if slot as usize == self.network.slots - 1 {
                (exits.hop, self.cell_bits)
            } else {
                let own = &codes.large[exits.large[0] as usize..exits.large[1] as usize];
                let large = &own[own.partition_point(|large| large.slot < slot)];
                (large.way, large.pin_bits)
            };
            *code = Code { way, end: code.way & !CHOICE, way_bits: code.way_bits, end_bits: end_bits as u8 };
        }
    }

    fn put_batch(&mut self) {
        self.main.put_all(self.batch.iter().map(|code| (code.way, code.way_bits)));
        self.ends.put_all(self.batch.iter().map(|code| (code.end, code.end_bits)));
    }

    /// A tree has a `piece` if its bundle is in a round.
    pub fn start_tree(
        &mut self,
        amount: u32,
        roots: &[u32],
        piece: Option<u32>,
        is_served: impl ExactSizeIterator<Item = bool>,
    ) {
        self.main.put(amount, u32::BITS);
        self.main.put(roots.len() as u32 - 1, 3);
        for &root in roots {
            self.main.put(self.name(root), self.cell_bits);
        }
        if let Some(piece) = piece {
            self.main.put(piece, u32::BITS);
        }
        self.main.put_all(is_served.map(|is_served| (is_served.into(), 1)));
    }

    pub fn start_path(&mut self, amount: u64, start: u32) {
        self.main.put_long(amount);
        self.main.put(self.name(start), self.cell_bits);
    }

    pub fn finish(self) -> Vec<u8> {
        let main = self.main.finish();
        [&(main.len() as u32).to_le_bytes()[..], &main, &self.ends.finish()].concat()
    }
}
