//! The picture of a decision tree.

use std::collections::BinaryHeap;

use hypergraph::NetId;
use svg::Node;
use svg::node::element::Group;

use crate::canvas::{MARGIN, Point, centred, document, legend, rounded_box, text, tooltip, wire, xy};
use crate::palette::colour;
use crate::text::{COLUMN, counted, grouped, shorten, width};

/// Nodes are unfolded while no more than this many are shown.
const SHOWN_NODES: usize = 70;
/// The paths to the best cuts are followed this deep, whatever else that folds.
const PATH_DEPTH: usize = 48;
const LABEL_COLUMNS: usize = 20;
const BOX_HEIGHT: f64 = 32.0;
const LEVEL_PITCH: f64 = 58.0;
const TOP: f64 = 112.0;
/// The usual reasons keep their colours from picture to picture.
const REASONS: [&str; 4] = ["cut", "flow", "packing", "balance"];
const REASON_COLOURS: [usize; 5] = [5, 4, 1, 6, 7];
const PATH_COLOUR: usize = 0;
const IMPROVED_COLOUR: usize = 2;

/// A node of a search. Fill in the fields of a default one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TreeNode {
    /// The index of its parent, which comes before it. Without one, it is at the top.
    pub parent: Option<usize>,
    /// The decision that leads to it.
    pub label: String,
    /// The nets that the decision is about, which a [`Page`](crate::Page) lights up.
    pub nets: Vec<NetId>,
    /// Its lower bound.
    pub bound: u64,
    /// Why it was pruned, in a word such as `cut`, `flow`, `packing` or `balance`.
    pub pruned_by: Option<String>,
    /// The best cut so far, if it was found here.
    pub improved: Option<u64>,
    /// How many nodes below it are not listed.
    pub folded: u64,
    /// Whether the best partition lies in its subproblem.
    pub leads_to_best: bool,
}

/// A decision tree, with its large subtrees folded into counts.
#[derive(Clone, Debug)]
pub struct TreePicture {
    nodes: Vec<TreeNode>,
    caption: String,
}

/// Where each node stands, and what it hides. The last entry is the parent of the nodes at the top.
struct Shape {
    children: Vec<Vec<usize>>,
    below: Vec<u64>,
    improved_below: Vec<Option<u64>>,
    is_unfolded: Vec<bool>,
    /// The distance to the right of the parent, in boxes.
    offsets: Vec<f64>,
}

impl TreePicture {
    /// The tree of these nodes, listed in the order of their visits.
    pub fn new(nodes: Vec<TreeNode>) -> Self {
        Self { nodes, caption: String::new() }
    }

    /// Sets a line under the heading, such as what the search looked for.
    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        let top = self.nodes.len();
        let mut shape = self.fold();
        let outline = self.arrange(&mut shape, top);
        let mut shown = vec![(top, 0.0, 0)];
        let mut next = 0;
        while let Some(&(node, x, depth)) = shown.get(next) {
            next += 1;
            let children = shape.children[node].iter().filter(|_| shape.is_unfolded[node]);
            shown.extend(children.map(|&child| (child, x + shape.offsets[child], depth + 1)));
        }
        let longest = shown[1..]
            .iter()
            .flat_map(|&(node, ..)| self.lines(&shape, node))
            .map(|line| width(&line))
            .fold(9.0 * COLUMN, f64::max);
        let (box_width, left) = (longest + 12.0, outline.iter().map(|level| level.0).fold(0.0, f64::min));
        let centre = |x: f64, depth: usize| {
            [
                MARGIN + box_width / 2.0 + (x - left) * (box_width + 10.0),
                TOP + (depth as f64 - 1.0) * LEVEL_PITCH,
            ]
        };

        let (mut edges, mut boxes) = (Group::new(), Group::new());
        shown.sort_by_key(|entry| entry.0);
        for (step, &(node, x, depth)) in shown.iter().enumerate().filter(|(_, entry)| entry.0 != top) {
            let at = centre(x, depth);
            if depth > 1 {
                let from = centre(x - shape.offsets[node], depth - 1);
                let (start, end, middle) =
                    (from[1] + BOX_HEIGHT / 2.0, at[1] - BOX_HEIGHT / 2.0, (from[1] + at[1]) / 2.0);
                let data = format!(
                    "M{}C{} {} {}",
                    xy([from[0], start]),
                    xy([from[0], middle + 6.0]),
                    xy([at[0], middle - 6.0]),
                    xy([at[0], end])
                );
                let edge = Group::new().set("data-step", step);
                edges.append(match self.nodes[node].leads_to_best {
                    true => edge.set("color", colour(PATH_COLOUR)).add(wire(data, 3.0)),
                    false => edge.set("class", "quiet").add(wire(data, 1.3)),
                });
            }
            boxes.append(self.draw_node(&shape, node, at, box_width).set("data-step", step));
        }

        let swatch = |index: usize| {
            Group::new().add(rounded_box([0.0; 2], [18.0, 12.0], "tag").set("stroke", colour(index)))
        };
        let mut entries = vec![
            (
                Group::new().set("color", colour(PATH_COLOUR)).add(wire("M-11 0H11".into(), 3.0)),
                "path to the best cut",
            ),
            (swatch(IMPROVED_COLOUR), "★ better cut"),
        ];
        entries.extend(REASONS.iter().zip(REASON_COLOURS).map(|(&reason, index)| (swatch(index), reason)));
        let mut reasons = self.nodes.iter().filter_map(|node| node.pruned_by.as_deref());
        let other = reasons.find(|reason| !REASONS.contains(reason));
        entries.extend(other.map(|reason| (swatch(REASON_COLOURS[REASONS.len()]), reason)));
        let (key, key_end) = legend([MARGIN, 76.0], entries);
        let caption = format!("{}. {}", counted(shape.below[top], "node"), self.caption);
        let right = outline.iter().map(|level| level.1).fold(0.0, f64::max);
        let size = [
            (centre(right, 0)[0] + box_width / 2.0).max(key_end).max(MARGIN + width(&caption)) + MARGIN,
            centre(0.0, outline.len())[1],
        ];
        let heading = Group::new().add(text("Decision tree", [MARGIN, 32.0], "heading")).add(text(
            &caption,
            [MARGIN, 53.0],
            "faint",
        ));
        document("Decision tree", size, heading.add(key).add(edges).add(boxes))
    }

    /// Unfolds the paths to the best cuts first, and then the smallest and highest subtrees.
    fn fold(&self) -> Shape {
        let top = self.nodes.len();
        let mut shape = Shape {
            children: vec![Vec::new(); top + 1],
            below: self.nodes.iter().map(|node| node.folded).chain([0]).collect(),
            improved_below: self.nodes.iter().map(|node| node.improved).chain([None]).collect(),
            is_unfolded: vec![false; top + 1],
            offsets: vec![0.0; top + 1],
        };
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let parent = node.parent.filter(|&parent| parent < index).unwrap_or(top);
            shape.children[parent].push(index);
            shape.below[parent] = shape.below[parent].saturating_add(shape.below[index]).saturating_add(1);
            shape.improved_below[parent] =
                [parent, index].into_iter().filter_map(|node| shape.improved_below[node]).min();
        }
        for children in &mut shape.children {
            children.reverse();
        }
        shape.children[top].truncate(SHOWN_NODES);
        let mut queue = BinaryHeap::from([(2, std::cmp::Reverse(0), top)]);
        let mut count = 0;
        while let Some((rank, std::cmp::Reverse(depth), node)) = queue.pop() {
            if depth <= PATH_DEPTH && (rank == 2 || count + shape.children[node].len() <= SHOWN_NODES) {
                shape.is_unfolded[node] = !shape.children[node].is_empty();
                count += shape.children[node].len();
                let rank = |child: usize| {
                    if self.nodes[child].leads_to_best {
                        2
                    } else {
                        u8::from(shape.improved_below[child].is_some())
                    }
                };
                queue.extend(
                    shape.children[node]
                        .iter()
                        .map(|&child| (rank(child), std::cmp::Reverse(depth + 1), child)),
                );
            }
        }
        shape
    }

    /// Packs the children's subtrees side by side. Returns the subtree's extent at each depth.
    fn arrange(&self, shape: &mut Shape, node: usize) -> Vec<(f64, f64)> {
        let children = if shape.is_unfolded[node] { shape.children[node].clone() } else { Vec::new() };
        let mut outline: Vec<(f64, f64)> = Vec::new();
        for &child in &children {
            let own = self.arrange(shape, child);
            let shift =
                outline.iter().zip(&own).map(|(placed, own)| placed.1 + 1.0 - own.0).fold(0.0, f64::max);
            shape.offsets[child] = shift;
            for (depth, level) in own.into_iter().enumerate() {
                match outline.get_mut(depth) {
                    Some(placed) => placed.1 = level.1 + shift,
                    None => outline.push((level.0 + shift, level.1 + shift)),
                }
            }
        }
        // Standing over the child that leads to the best cut keeps that long path straight.
        let middle = outline.first().map_or(0.0, |level| (level.0 + level.1) / 2.0);
        let anchor = children
            .iter()
            .find(|&&child| self.nodes[child].leads_to_best)
            .map_or(middle, |&child| shape.offsets[child]);
        for &child in children.iter() {
            shape.offsets[child] -= anchor;
        }
        [(0.0, 0.0)]
            .into_iter()
            .chain(outline.into_iter().map(|level| (level.0 - anchor, level.1 - anchor)))
            .collect()
    }

    fn improvement(&self, shape: &Shape, index: usize) -> Option<u64> {
        if shape.is_unfolded[index] { self.nodes[index].improved } else { shape.improved_below[index] }
    }

    fn lines(&self, shape: &Shape, index: usize) -> [String; 2] {
        let node = &self.nodes[index];
        let bound = format!("≥{}", node.bound);
        let status = match (self.improvement(shape, index), &node.pruned_by, shape.below[index]) {
            (Some(cut), _, hidden @ 1..) if !shape.is_unfolded[index] => {
                format!("★ {cut} in +{}", grouped(hidden))
            }
            (Some(cut), ..) => format!("★ cut {cut}"),
            (_, Some(reason), _) if reason == "balance" => "× balance".into(),
            (_, Some(reason), _) => format!("{bound} × {}", shorten(reason, 8)),
            (_, _, hidden @ 1..) if !shape.is_unfolded[index] => {
                format!("{bound} +{}", counted(hidden, "node"))
            }
            _ => bound,
        };
        [shorten(&node.label, LABEL_COLUMNS), status]
    }

    fn draw_node(&self, shape: &Shape, index: usize, [x, y]: Point, box_width: f64) -> Group {
        let (node, [label, status]) = (&self.nodes[index], self.lines(shape, index));
        let reason = |reason: &String| {
            REASON_COLOURS[REASONS.iter().position(|known| known == reason).unwrap_or(REASONS.len())]
        };
        let accent = self
            .improvement(shape, index)
            .map(|_| IMPROVED_COLOUR)
            .or(node.pruned_by.as_ref().map(reason))
            .or(node.leads_to_best.then_some(PATH_COLOUR));
        let frame = |shift: f64| match accent {
            Some(accent) => rounded_box([x + shift, y + shift], [box_width, BOX_HEIGHT], "tag")
                .set("stroke", colour(accent)),
            None => rounded_box([x + shift, y + shift], [box_width, BOX_HEIGHT], "box"),
        };
        let mut group = Group::new().set("class", "node").add(tooltip(&format!("{}: {status}", node.label)));
        group.assign(
            "data-nets",
            node.nets.iter().map(|net| net.index().to_string()).collect::<Vec<_>>().join(" "),
        );
        if !shape.is_unfolded[index] && shape.below[index] > 0 {
            group.append(frame(3.0));
        }
        group.add(frame(0.0)).add(centred(&label, [x, y - 2.5], "name")).add(centred(
            &status,
            [x, y + 10.5],
            "name faint",
        ))
    }
}
