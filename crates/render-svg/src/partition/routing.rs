//! Each wire as a tree of curves that bend around the blocks in their way.

use std::collections::BTreeMap;

use hypergraph::Side;

use super::Scene;
use super::placement::Layout;
use crate::canvas::Point;

/// How far a curve's two control points may be pulled aside, in pixels.
const BOWS: [f64; 7] = [0.0, 24.0, -24.0, 50.0, -50.0, 84.0, -84.0];
/// Wires between the same two blocks fan out by this much each, up to a total.
const FAN_STEP: f64 = 9.0;
const FAN_WIDTH: f64 = 56.0;
const CLEARANCE: f64 = 4.0;

/// A cubic curve on one side of the line, and the block that each end is on, if any.
pub(super) struct Branch {
    pub curve: [Point; 4],
    pub blocks: [Option<usize>; 2],
}

/// The branches of each wire. On each side a cut wire's tree starts at the end of its lane.
pub(super) fn route(scene: &Scene, layout: &Layout) -> Vec<Vec<Branch>> {
    let lanes: BTreeMap<usize, f64> = layout.lanes.iter().copied().collect();
    let mut routes: Vec<Vec<Branch>> = scene.wires.iter().map(|_| Vec::new()).collect();
    let mut between: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
    for (index, wire) in scene.wires.iter().enumerate() {
        for side in Side::BOTH {
            let sign = if side == Side::Zero { -1.0 } else { 1.0 };
            let lane = lanes.get(&index).map(|&height| (None, [sign * layout.lane_end, height]));
            let blocks = wire.blocks.iter().filter(|&&block| scene.blocks[block].side == side);
            let points: Vec<(Option<usize>, Point)> =
                lane.into_iter().chain(blocks.map(|&block| (Some(block), layout.centres[block]))).collect();
            for (from, to) in spanning_tree(&points) {
                match (points[from], points[to].0) {
                    ((Some(a), _), Some(b)) => between.entry([a.min(b), a.max(b)]).or_default().push(index),
                    ((None, start), Some(block)) => routes[index].push(from_lane(layout, start, block)),
                    _ => {}
                }
            }
        }
    }
    for (blocks, wires) in between {
        let [from, to] = blocks.map(|block| layout.centres[block]);
        let length = distance(from, to);
        let bent = |bows: [f64; 2]| {
            let pulled = |share: f64, bow: f64| {
                let x = from[0] + (to[0] - from[0]) * share - 0.67 * bow * (to[1] - from[1]) / length;
                let y = from[1] + (to[1] - from[1]) * share + 0.67 * bow * (to[0] - from[0]) / length;
                // A curve stays within its control points, so this keeps it off the lanes.
                [
                    (x * from[0].signum()).clamp(layout.lane_end, layout.half_width) * from[0].signum(),
                    y.clamp(0.0, layout.height),
                ]
            };
            [from, pulled(0.33, bows[0]), pulled(0.67, bows[1]), to]
        };
        let bows = clearest(layout, &blocks, bent);
        let step = FAN_STEP.min(FAN_WIDTH / wires.len() as f64);
        for (at, &wire) in wires.iter().enumerate() {
            let curve = bent(bows.map(|bow| bow + step * (at as f64 - (wires.len() - 1) as f64 / 2.0)));
            routes[wire].push(trimmed(layout, curve, blocks.map(Some)));
        }
    }
    routes
}

/// Bends towards the block. With equal bows it leaves the lane level.
fn from_lane(layout: &Layout, start: Point, block: usize) -> Branch {
    let end = layout.centres[block];
    let bent = |[early, bow]: [f64; 2]| {
        let along = |share: f64| start[0] + (end[0] - start[0]) * share;
        [
            start,
            [along(0.45), (start[1] + early - bow).clamp(0.0, layout.height)],
            [along(0.6), (end[1] + 0.3 * (start[1] - end[1]) + bow).clamp(0.0, layout.height)],
            end,
        ]
    };
    trimmed(layout, bent(clearest(layout, &[block], bent)), [None, Some(block)])
}

/// Prim's tree from the first point, as pairs of indices.
fn spanning_tree(points: &[(Option<usize>, Point)]) -> Vec<(usize, usize)> {
    let mut outside: Vec<(f64, usize, usize)> =
        (1..points.len()).map(|to| (distance(points[0].1, points[to].1), 0, to)).collect();
    let mut edges = Vec::new();
    while let Some(nearest) = (0..outside.len()).min_by(|&a, &b| outside[a].0.total_cmp(&outside[b].0)) {
        let (_, from, added) = outside.swap_remove(nearest);
        edges.push((from, added));
        for entry in &mut outside {
            let length = distance(points[added].1, points[entry.2].1);
            if length < entry.0 {
                *entry = (length, added, entry.2);
            }
        }
    }
    edges
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// De Casteljau's construction: the part of the curve up to `share`.
fn head(curve: [Point; 4], share: f64) -> [Point; 4] {
    let mix = |a: Point, b: Point| [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];
    let [a, b, c] = [0, 1, 2].map(|at| mix(curve[at], curve[at + 1]));
    [curve[0], a, mix(a, b), mix(mix(a, b), mix(b, c))]
}

fn is_inside(layout: &Layout, block: usize, point: Point, margin: f64) -> bool {
    (0..2).all(|axis| {
        (point[axis] - layout.centres[block][axis]).abs() < layout.block_size[axis] / 2.0 + margin
    })
}

/// The gentlest bows that run over the least of the blocks other than their `own`.
fn clearest(layout: &Layout, own: &[usize], bent: impl Fn([f64; 2]) -> [Point; 4]) -> [f64; 2] {
    const SAMPLES: usize = 24;
    let ends = bent([0.0; 2]);
    let is_near = |&block: &usize| {
        !own.contains(&block)
            && distance(layout.centres[block], ends[0]) + distance(layout.centres[block], ends[3])
                < distance(ends[0], ends[3]) + 200.0
    };
    let near: Vec<usize> = (0..layout.centres.len()).filter(is_near).collect();
    let mut best = (usize::MAX, [0.0; 2]);
    // A large picture is too dense for lopsided curves to be worth their time.
    let lopsided = BOWS
        .into_iter()
        .flat_map(|first| BOWS.map(|second| [first, second]))
        .filter(|_| layout.centres.len() <= 150);
    for bow in BOWS.map(|bow| [bow; 2]).into_iter().chain(lopsided) {
        let points = (1..SAMPLES).map(|at| head(bent(bow), at as f64 / SAMPLES as f64)[3]);
        let hits = points
            .filter(|&point| near.iter().any(|&block| is_inside(layout, block, point, CLEARANCE)))
            .count();
        if hits < best.0 {
            best = (hits, bow);
        }
        if hits == 0 {
            break;
        }
    }
    best.1
}

/// Cuts the curve off at the edges of the blocks that it ends in.
fn trimmed(layout: &Layout, mut curve: [Point; 4], blocks: [Option<usize>; 2]) -> Branch {
    for block in blocks {
        curve.reverse();
        if let Some(block) = block {
            let (mut outside, mut inside) = (0.0, 1.0);
            for _ in 0..12 {
                let share = (outside + inside) / 2.0;
                *if is_inside(layout, block, head(curve, share)[3], 2.5) {
                    &mut inside
                } else {
                    &mut outside
                } = share;
            }
            curve = head(curve, outside);
        }
    }
    Branch { curve, blocks }
}
