//! Whether cells of some sizes can be dealt to parts at all, whatever their nets.
//!
//! That is bin packing, which is hard. But a design has few different sizes, so [`pack`] counts cells by size, and
//! fills one part after another. It first tries each of the [`grains`], which shows most misfits at once.
//!
//! ```
//! use cutline_hypergraph::packing::{Packing, pack};
//! use cutline_hypergraph::parts::Limits;
//!
//! // There is room for 24 in all, but each part takes only one cell of 7.
//! let limits = [Limits { least: 0, most: 12 }; 2];
//! assert_eq!(pack(&[7, 7, 7], &limits, 1_000), Packing::Impossible);
//! assert!(matches!(pack(&[7, 7, 5, 5], &limits, 1_000), Packing::Fits(_)));
//! ```

mod rarity;
mod search;

use num_integer::gcd;

pub use self::rarity::are_rare;
use self::search::Search;
use crate::ids::PartId;
use crate::limits::Limits;

/// This many of the smallest sizes are tried as grains, and as many of the most common.
const SIZES_AS_GRAINS: usize = 8;

/// What [`pack`] has found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Packing {
    /// A part for each cell, with every load within its limits.
    Fits(Vec<PartId>),
    /// It is proven that there is none.
    Impossible,
    /// The steps have run out.
    Unknown,
}

/// The cells of one size.
#[derive(Clone, Copy)]
struct Class {
    size: u64,
    count: u64,
}

/// The classes of the sizes above 0, the largest first.
fn classes(sizes: impl Iterator<Item = u64>) -> Vec<Class> {
    let mut sorted: Vec<u64> = sizes.filter(|&size| size > 0).collect();
    sorted.sort_unstable_by(|a, b| b.cmp(a));
    sorted.chunk_by(|a, b| a == b).map(|same| Class { size: same[0], count: same.len() as u64 }).collect()
}

/// Numbers above 1 that many of these sizes are multiples of, or just above.
///
/// Divide sizes and room by any number and round both down: what fitted still fits. With a good grain, that drops
/// the tiny cells and the room that only they could use, and may leave too little for the others.
pub fn grains(sizes: impl Iterator<Item = u64>) -> Vec<u64> {
    grains_of(&classes(sizes))
}

/// A grain in which cells of these sizes are more than these rooms can hold.
pub(crate) fn short_grain(sizes: impl Iterator<Item = u64>, rooms: &[u64]) -> Option<u64> {
    let classes = classes(sizes);
    let is_short = |&grain: &u64| is_short_in(grain, classes.iter().copied(), rooms.iter().copied());
    grains_of(&classes).into_iter().rfind(is_short)
}

fn is_short_in(grain: u64, classes: impl Iterator<Item = Class>, rooms: impl Iterator<Item = u64>) -> bool {
    let needed: u64 = classes.map(|class| class.size / grain * class.count).sum();
    rooms.map(|room| u128::from(room / grain)).sum::<u128>() < needed.into()
}

fn grains_of(classes: &[Class]) -> Vec<u64> {
    let (mut grains, mut divisor) = (Vec::new(), 0);
    for class in classes {
        divisor = gcd(divisor, class.size);
        grains.push(divisor);
    }
    grains.extend(classes.iter().rev().take(SIZES_AS_GRAINS).map(|class| class.size));
    let mut by_count = classes.to_vec();
    by_count.sort_by_key(|class| std::cmp::Reverse(class.count));
    grains.extend(by_count.iter().take(SIZES_AS_GRAINS).map(|class| class.size));
    grains.retain(|&grain| grain > 1);
    grains.sort_unstable();
    grains.dedup();
    grains
}

/// Deals cells of these sizes to parts with these limits, in about `steps` steps of some nanoseconds. The sizes add up
/// to at most [`MAX_TOTAL`](crate::MAX_TOTAL). Whatever it finds within some steps, it also finds within more.
pub fn pack(sizes: &[u64], limits: &[Limits], steps: u64) -> Packing {
    let classes = classes(sizes.iter().copied());
    let mut search = Search::new(&classes, limits, steps);
    let mut places = match search.run() {
        Some(true) => search.into_places(),
        Some(false) => return Packing::Impossible,
        None => return Packing::Unknown,
    };
    let part_of = |&size: &u64| {
        let class = classes.partition_point(|class| class.size > size);
        places.get_mut(class).and_then(Vec::pop).unwrap_or_default()
    };
    Packing::Fits(sizes.iter().map(part_of).collect())
}
