//! The ways to split a small net in two, and the pairs of pins that each separates.
//!
//! A split is the set of pins that are not on the last pin's side, as bits. Split 0 cuts nothing.

use std::sync::OnceLock;

/// The splits double with each pin.
pub(crate) const MAX_PAIRED_PINS: usize = 12;
pub(crate) const MAX_SPLITS: usize = 1 << (MAX_PAIRED_PINS - 1);
/// The numbers in a vector of prices.
pub(crate) const WIDTH: usize = 16;
pub(crate) const MAX_PAIRS: usize = pair_count(MAX_PAIRED_PINS).next_multiple_of(WIDTH);

pub(crate) const fn pair_count(pins: usize) -> usize {
    pins * (pins - 1) / 2
}

#[inline(always)]
pub(crate) const fn pair_index(a: usize, b: usize) -> usize {
    if a > b { pair_count(a) + b } else { pair_count(b) + a }
}

/// Which split separates which pair, as 0 or 1, in whole vectors.
pub(crate) struct SplitTable {
    /// For each vector of splits, a row for each pair.
    pub by_pair: Vec<Vec<[f32; WIDTH]>>,
    /// For each split, its pairs in as few vectors as hold them.
    pub by_split: Vec<[f32; WIDTH]>,
    /// 1 for each real split, and 0 for the padding.
    pub is_real: Vec<[f32; WIDTH]>,
}

impl SplitTable {
    pub fn of(pins: usize) -> &'static Self {
        static TABLES: [OnceLock<SplitTable>; MAX_PAIRED_PINS + 1] = [const { OnceLock::new() }; _];
        TABLES[pins].get_or_init(|| SplitTable::new(pins))
    }

    fn new(pins: usize) -> Self {
        let (splits, vectors) = (1 << (pins - 1), split_vectors(pins));
        let pair_vectors = pair_count(pins).div_ceil(WIDTH);
        let mut table = Self {
            by_pair: vec![vec![[0.0; WIDTH]; pair_count(pins)]; vectors],
            by_split: vec![[0.0; WIDTH]; splits * pair_vectors],
            is_real: vec![[0.0; WIDTH]; vectors],
        };
        for split in 1..splits {
            table.is_real[split / WIDTH][split % WIDTH] = 1.0;
            for (a, b) in (1..pins).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let (pair, is_separated) = (pair_index(a, b), ((split >> a ^ split >> b) & 1) as f32);
                table.by_pair[split / WIDTH][pair][split % WIDTH] = is_separated;
                table.by_split[split * pair_vectors + pair / WIDTH][pair % WIDTH] = is_separated;
            }
        }
        table
    }
}

pub(crate) fn split_vectors(pins: usize) -> usize {
    (1usize << (pins - 1)).div_ceil(WIDTH)
}

/// The most traffic that one split separates, exactly.
pub(crate) fn worst_split(pins: usize, traffic: &[u64]) -> u64 {
    // Most nets are small, and clearing the tables of the largest would take longer than the rest.
    if pins <= 7 { worst_of::<64>(pins, traffic) } else { worst_of::<MAX_SPLITS>(pins, traffic) }
}

fn worst_of<const SPLITS: usize>(pins: usize, traffic: &[u64]) -> u64 {
    let (mut crossing, mut inside) = ([0; SPLITS], [0; SPLITS]);
    // Adding a pin to a split separates its pairs with the rest, and joins those with the split.
    for pin in 0..pins - 1 {
        let between = |other: usize| traffic[pair_index(pin, other)];
        let all: u64 = (0..pins).filter(|&other| other != pin).map(between).sum();
        for other in 0..pin {
            for split in 0..1 << other {
                inside[split | 1 << other] = inside[split] + between(other);
            }
        }
        for split in 0..1 << pin {
            crossing[split | 1 << pin] = crossing[split] + all - 2 * inside[split];
        }
    }
    crossing[..1 << (pins - 1)].iter().copied().max().unwrap_or(0)
}
