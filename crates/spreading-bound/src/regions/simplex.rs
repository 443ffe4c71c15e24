//! The largest sum of some variables, none below 0, under a few dozen upper limits.
//!
//! A round solves such a program in a fraction of a millisecond, so this is the simplex method on one dense table. It only
//! guides: a wrong answer costs strength, and cannot make a bound false.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::splits::WIDTH;

type Vector = [f32; WIDTH];

/// An entry below this is rounding.
const TINY: f32 = 1e-4;
/// Degenerate pivots could go round in a circle.
const PIVOTS_PER_ROW: usize = 8;

/// A variable, or else the room that the limit of this number has left.
type Name = Option<usize>;

/// Each row gives one name in terms of those of the columns, which are 0.
pub(super) struct Simplex {
    columns: Vec<Name>,
    rows: Vec<(Name, f32)>,
    table: Vec<Vector>,
    /// What a unit of each column would take off the sum.
    losses: Vec<Vector>,
    pivot_row: Vec<Vector>,
}

impl Simplex {
    /// This many variables, of which the first `summed` count in the sum.
    pub fn new(variables: usize, summed: usize) -> Self {
        let mut losses = vec![[0.0; WIDTH]; variables.div_ceil(WIDTH).max(1)];
        losses.as_flattened_mut()[..summed].fill(-1.0);
        let columns = vec![None; losses.len() * WIDTH];
        Self { columns, rows: Vec::new(), table: Vec::new(), losses, pivot_row: Vec::new() }
    }

    /// Adds that the variables times these factors sum to at most `most`, which is not below 0.
    pub fn limit(&mut self, factors: &[f32], most: f32) {
        let first = self.table.len();
        self.table.resize(first + self.losses.len(), [0.0; WIDTH]);
        self.table[first..].as_flattened_mut()[..factors.len()].copy_from_slice(factors);
        self.rows.push((Some(self.rows.len()), most));
    }

    #[inline(always)]
    pub fn solve<S: Simd>(&mut self, simd: S) {
        for _ in 0..PIVOTS_PER_ROW * self.rows.len() {
            let Some(column) = self.best_column(simd) else { break };
            let Some(row) = self.tightest_row(column) else { break };
            self.pivot(simd, row, column);
        }
    }

    /// For each limit, what a unit more of it would add to the sum.
    pub fn duals(&self) -> Vec<f32> {
        let mut duals = vec![0.0; self.rows.len()];
        for (name, &loss) in self.columns.iter().zip(self.losses.as_flattened()) {
            if let Some(limit) = *name {
                duals[limit] = loss;
            }
        }
        duals
    }

    #[inline(always)]
    fn best_column<S: Simd>(&self, simd: S) -> Option<usize> {
        let mut least = f32x16::splat(simd, 0.0);
        for losses in &self.losses {
            least = least.min(f32x16::load_array_ref(simd, losses));
        }
        let least = least.reduce_min();
        for (vector, losses) in self.losses.iter().enumerate() {
            let found = f32x16::load_array_ref(simd, losses).simd_eq(least).to_bitmask();
            if found != 0 && least < -TINY {
                return Some(vector * WIDTH + found.trailing_zeros() as usize);
            }
        }
        None
    }

    /// The row that reaches 0 first as a column grows.
    #[inline(always)]
    fn tightest_row(&self, column: usize) -> Option<usize> {
        let entries = self.table.as_flattened()[column..].iter().step_by(self.columns.len());
        let (mut tightest, mut least) = (0, f32::INFINITY);
        for (row, (&entry, &(_, value))) in entries.zip(&self.rows).enumerate() {
            let room = std::hint::select_unpredictable(entry > TINY, value / entry, f32::INFINITY);
            tightest = std::hint::select_unpredictable(room < least, row, tightest);
            least = least.min(room);
        }
        least.is_finite().then_some(tightest)
    }

    /// Swaps the names of a row and a column.
    #[inline(always)]
    fn pivot<S: Simd>(&mut self, simd: S, row: usize, column: usize) {
        let vectors = self.losses.len();
        let own = &self.table[row * vectors..][..vectors];
        let inverse = 1.0 / own.as_flattened()[column];
        self.pivot_row.clear();
        self.pivot_row.extend(own.iter().map(|vector| vector.map(|entry| entry * inverse)));
        // With 1 more here, subtracting the row leaves in this column what the new name needs there.
        self.pivot_row.as_flattened_mut()[column] = 1.0 + inverse;
        let value = self.rows[row].1.max(0.0) * inverse;
        for (entries, other) in self.table.chunks_exact_mut(vectors).zip(&mut self.rows) {
            other.1 -= subtract(simd, entries, &self.pivot_row, column) * value;
        }
        subtract(simd, &mut self.losses, &self.pivot_row, column);
        self.pivot_row.as_flattened_mut()[column] = inverse;
        self.table[row * vectors..][..vectors].copy_from_slice(&self.pivot_row);
        std::mem::swap(&mut self.rows[row].0, &mut self.columns[column]);
        self.rows[row].1 = value;
    }
}

/// Subtracts the pivot's row as often as `entries` has in the pivot's column, and returns how often that is.
#[inline(always)]
fn subtract<S: Simd>(simd: S, entries: &mut [Vector], pivot_row: &[Vector], column: usize) -> f32 {
    let times = entries.as_flattened()[column];
    for (own, pivot) in entries.iter_mut().zip(pivot_row) {
        f32x16::load_array_ref(simd, pivot)
            .mul_add(-times, f32x16::load_array_ref(simd, own))
            .store_array(own);
    }
    times
}
