//! Weighted k-means on a few thousand points.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use rand::Rng;
use rand::distr::weighted::WeightedIndex;

pub(super) const AXES: usize = 32;
/// The clusters need not be the best. Each round has others, and that makes the bound stronger.
const PASSES: usize = 6;

pub(super) type Point = [f32; AXES];

/// The cluster of each point, of at most `count`.
pub(super) fn find(points: &[Point], weights: &[u32], count: usize, rng: &mut impl Rng) -> Vec<u8> {
    let mut nearest = vec![(AXES as f32, 0); points.len()];
    let mut centres: Vec<Point> = Vec::new();
    // A further centre is likelier to start where points are heavy and far from the others.
    while centres.len() < count {
        let chances = nearest.iter().zip(weights).map(|(&(distance, _), &weight)| distance * weight as f32);
        let Ok(chances) = WeightedIndex::new(chances) else { break };
        centres.push(points[rng.sample(chances)]);
        approach(points, &centres, centres.len() - 1, &mut nearest);
    }
    for _ in 0..PASSES {
        let mut sums = vec![([0.0; AXES], f32::MIN_POSITIVE); count];
        for ((point, &weight), &(_, cluster)) in points.iter().zip(weights).zip(&nearest) {
            let (sum, total) = &mut sums[usize::from(cluster)];
            sum.iter_mut().zip(point).for_each(|(sum, own)| *sum += own * weight as f32);
            *total += weight as f32;
        }
        centres = sums.iter().map(|(sum, total)| sum.map(|sum| sum / total)).collect();
        nearest.fill((f32::INFINITY, 0));
        approach(points, &centres, 0, &mut nearest);
    }
    nearest.into_iter().map(|(_, cluster)| cluster).collect()
}

/// Gives each point the nearest of the centres from `first` on, with its squared distance, unless it has a nearer one.
fn approach(points: &[Point], centres: &[Point], first: usize, nearest: &mut [(f32, u8)]) {
    dispatch!(Level::new(), simd => {
        for (point, nearest) in points.iter().zip(nearest) {
            for (cluster, centre) in (0..).zip(centres).skip(first) {
                let distance = squared_distance(simd, point, centre);
                *nearest = std::hint::select_unpredictable(distance < nearest.0, (distance, cluster), *nearest);
            }
        }
    });
}

#[inline(always)]
fn squared_distance<S: Simd>(simd: S, a: &Point, b: &Point) -> f32 {
    let mut sum = f32x16::splat(simd, 0.0);
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = f32x16::load_array_ref(simd, a) - f32x16::load_array_ref(simd, b);
        sum = difference.mul_add(difference, sum);
    }
    sum.reduce_sum()
}
