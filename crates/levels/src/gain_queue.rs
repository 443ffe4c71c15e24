//! The cells that refinement may move, by their gain.

use engine::pool;
use hypergraph::CellId;

/// Gains of up to this many bits have a bucket each. Larger ones share theirs with those that begin alike.
const EXACT_BITS: u32 = 5;

/// A place in the circular list of a bucket. A cell that is not queued is a circle of its own.
#[derive(Clone, Copy, Debug)]
struct Link {
    previous: u32,
    next: u32,
}

/// `N` queues of gain buckets, each last in first out. A cell is in at most one.
///
/// A large gain counts only with its first five bits, so neither time nor memory depends on the weights. Methods may
/// panic or misorder on a cell or a gain past those that it was made for.
#[derive(Clone, Debug)]
pub struct GainQueue<const N: usize> {
    /// The cells, and then the head of each bucket: those of the first queue from the lowest gain up, and so on.
    links: Vec<Link>,
    /// For each queue, the head of its bucket for a gain of 0.
    zeros: [usize; N],
    /// No bucket below the first or above the second holds a cell.
    bottoms: [usize; N],
    tops: [usize; N],
}

/// How many buckets a gain is from 0.
#[inline]
fn steps(gain: i64) -> isize {
    let size = gain.unsigned_abs();
    let dropped = (size | 1 << (EXACT_BITS - 1)).ilog2() + 1 - EXACT_BITS;
    let steps = ((dropped << (EXACT_BITS - 1)) + (size >> dropped) as u32) as isize;
    if gain < 0 { -steps } else { steps }
}

impl<const N: usize> GainQueue<N> {
    /// Empty queues for this many cells, whose gains and losses are at most `max_gain`.
    pub fn new(cells: usize, max_gain: i64) -> Self {
        let reach = steps(max_gain).unsigned_abs();
        let head = |queue: usize| cells + queue * (2 * reach + 1);
        let zeros = std::array::from_fn(|queue| head(queue) + reach);
        Self {
            links: pool::tabulate(head(N), |own| Link { previous: own as u32, next: own as u32 }),
            zeros,
            bottoms: zeros,
            tops: zeros,
        }
    }

    /// Whether two gains have the same bucket.
    #[inline]
    pub fn ranks_alike(first: i64, second: i64) -> bool {
        steps(first) == steps(second)
    }

    /// Whether a cell is in any queue.
    #[inline]
    pub fn contains(&self, cell: CellId) -> bool {
        self.links[cell.index()].next as usize != cell.index()
    }

    /// Queues a cell, or changes its gain.
    #[inline]
    pub fn set(&mut self, cell: CellId, queue: usize, gain: i64) {
        self.unlink(cell);
        let (own, head) = (cell.index() as u32, self.zeros[queue].wrapping_add_signed(steps(gain)));
        let next = std::mem::replace(&mut self.links[head].next, own);
        self.links[next as usize].previous = own;
        self.links[cell.index()] = Link { previous: head as u32, next };
        self.bottoms[queue] = self.bottoms[queue].min(head);
        self.tops[queue] = self.tops[queue].max(head);
    }

    /// Takes a cell out, if it is queued.
    #[inline]
    pub fn remove(&mut self, cell: CellId) {
        self.unlink(cell);
        self.links[cell.index()] = Link { previous: cell.index() as u32, next: cell.index() as u32 };
    }

    #[inline]
    fn unlink(&mut self, cell: CellId) {
        let Link { previous, next } = self.links[cell.index()];
        self.links[previous as usize].next = next;
        self.links[next as usize].previous = previous;
    }

    /// A queue's cell of the highest gain.
    #[inline]
    pub fn best(&mut self, queue: usize) -> Option<CellId> {
        let top = &mut self.tops[queue];
        while self.links[*top].next as usize == *top {
            if *top == self.bottoms[queue] {
                return None;
            }
            *top -= 1;
        }
        Some(CellId::new(self.links[*top].next as usize))
    }

    /// Takes that cell out.
    #[inline]
    pub fn pop(&mut self, queue: usize) -> Option<CellId> {
        self.best(queue).inspect(|&cell| self.remove(cell))
    }
}
