//! The densities that give a unit of worth for the least length.
//!
//! The lengths stand for a random cut. Seen from the regions, that gives each corner a chance. The share of two
//! regions' pairs that those chances separate cannot exceed the mean length between the regions. The most that the
//! chances can sum to is the price of the cheapest flow, and the dual of that small linear program is the flow.

use fearless_simd::{Level, dispatch};

use super::REGIONS;
use super::simplex::Simplex;
use super::worth::PerRegion;

/// A region counts as farther by this over its share of the load. Much flow from a small one would overload its nets.
const CROWDING: f32 = 0.001;

/// Symmetric densities that are worth about 1, for these mean `lengths` between the regions.
pub(super) fn cheapest(
    loads: &PerRegion,
    corners: &[PerRegion],
    lengths: &[[f32; REGIONS]; REGIONS],
) -> [[f64; REGIONS]; REGIONS] {
    let used: Vec<usize> = (0..REGIONS).filter(|&region| loads[region] > 0).collect();
    let pairs: Vec<(usize, usize)> =
        used.iter().flat_map(|&a| used.iter().filter(move |&&b| b <= a).map(move |&b| (a, b))).collect();
    let total: u64 = loads.iter().sum();
    let shares = loads.map(|load| load as f32 / total as f32);

    let margins = pairs.len() - used.len();
    let mut simplex = Simplex::new(corners.len() + margins, corners.len());
    for &(a, b) in &pairs {
        simplex.limit(
            &row((a, b), loads, corners, &pairs),
            lengths[a][b] + CROWDING / shares[a] + CROWDING / shares[b],
        );
    }
    dispatch!(Level::new(), simd => simplex.solve(simd));

    let mut densities = [[0.0; REGIONS]; REGIONS];
    for (&(a, b), flow) in pairs.iter().zip(simplex.duals()) {
        // Half of the flow between two regions goes each way.
        let density = f64::from(flow.max(0.0)) / 2.0 / (loads[a] as f64 * loads[b] as f64);
        densities[a][b] += density;
        densities[b][a] += density;
    }
    densities
}

/// For each corner, the share that it separates of the pairs of cells between two regions. Then, for each two regions,
/// what their flow adds to the margin by which the worth is concave.
fn row(
    (a, b): (usize, usize),
    loads: &PerRegion,
    corners: &[PerRegion],
    pairs: &[(usize, usize)],
) -> Vec<f32> {
    let separated = corners.iter().map(|corner| {
        let [p, q] = [a, b].map(|region| corner[region] as f32 / loads[region] as f32);
        p + q - 2.0 * p * q
    });
    let margins = pairs.iter().filter(|(c, d)| c != d).map(|&(c, d)| {
        let per_pair = (loads[c].min(loads[d]) as f32).powi(2) / (loads[a] as f32 * loads[b] as f32);
        match (a, b) {
            pair if pair == (c, d) => -per_pair,
            pair if pair == (c, c) || pair == (d, d) => per_pair,
            _ => 0.0,
        }
    });
    separated.chain(margins).collect()
}
