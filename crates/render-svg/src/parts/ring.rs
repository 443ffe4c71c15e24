//! A few parts as boxes in a ring, with their cells if those are few, and a line between each two that share a net.

use std::f64::consts::TAU;

use hypergraph::CellId;
use hypergraph::parts::PartId;
use svg::Node;
use svg::node::element::Group;

use super::PartsPicture;
use crate::canvas::{MARGIN, Point, centred, rounded_box, wire, xy};
use crate::palette::colour;
use crate::text::{COLUMN, counted, grouped, shorten, width};

/// The cells are named if there are no more than this, on up to this many lines of this many columns.
const MAX_NAMED: usize = 200;
const NAME_LINES: usize = 5;
const NAME_COLUMNS: usize = 24;
const LINE_HEIGHT: f64 = 13.0;
/// With more parts the lines cross, and their weights are left to the table.
const MAX_LABELLED: usize = 4;

pub(super) struct Ring<'a> {
    picture: &'a PartsPicture<'a>,
    /// For each part, the lines with its cells' names.
    names: Vec<Vec<String>>,
    box_size: Point,
    centres: Vec<Point>,
}

impl<'a> Ring<'a> {
    pub fn new(picture: &'a PartsPicture<'a>, top: f64) -> Self {
        let names: Vec<Vec<String>> = picture.problem.parts().map(|part| name_lines(picture, part)).collect();
        let lines = names.iter().map(Vec::len).max().unwrap_or(0);
        let columns = if lines > 0 { NAME_COLUMNS } else { 16 };
        let box_size = [columns as f64 * COLUMN + 14.0, 42.0 + lines as f64 * LINE_HEIGHT];
        // Scaled by the boxes' shape, neighbours are this far apart, which leaves a gap at any angle.
        let (spacing, least_height) = if names.len() <= MAX_LABELLED { (2.1, 70.0) } else { (1.5, 115.0) };
        let radius = spacing / (2.0 * (TAU / 2.0 / names.len() as f64).sin());
        let place = |part: usize| {
            let angle = TAU * (part as f64 - 0.5) / names.len() as f64;
            [radius * box_size[0] * angle.sin(), -radius * box_size[1].max(least_height) * angle.cos()]
        };
        let places: Vec<Point> = (0..names.len()).map(place).collect();
        let least = [0, 1].map(|axis| places.iter().map(|place| place[axis]).fold(0.0, f64::min));
        let origin = [MARGIN, top];
        let moved =
            |place: Point| [0, 1].map(|axis| origin[axis] + place[axis] - least[axis] + box_size[axis] / 2.0);
        Self { picture, names, box_size, centres: places.into_iter().map(moved).collect() }
    }

    fn end(&self, axis: usize) -> f64 {
        self.centres.iter().map(|centre| centre[axis]).fold(0.0, f64::max) + self.box_size[axis] / 2.0
    }

    pub fn right(&self) -> f64 {
        self.end(0)
    }

    pub fn bottom(&self) -> f64 {
        self.end(1) + MARGIN
    }

    pub fn link(&self, parts: [usize; 2], weight: u64, heaviest: u64) -> Group {
        let [from, to] = parts.map(|part| self.centres[part]);
        let thickness = 0.8 + 8.0 * weight as f64 / heaviest as f64;
        let mut link =
            Group::new().set("class", "quiet").add(wire(format!("M{}L{}", xy(from), xy(to)), thickness));
        if self.centres.len() <= MAX_LABELLED {
            // The two diagonals of a square cross in the middle.
            let is_diagonal = self.centres.len() == 4 && parts[1] - parts[0] == 2;
            let along = if is_diagonal { 0.41 } else { 0.5 };
            let (at, label) =
                ([0, 1].map(|axis| from[axis] + along * (to[axis] - from[axis])), grouped(weight));
            link.append(rounded_box(at, [width(&label) + 10.0, 16.0], "tag").set("stroke", "currentColor"));
            link.append(centred(&label, [at[0], at[1] + 4.0], "name"));
        }
        link
    }

    pub fn part_box(&self, part: PartId) -> Group {
        let [x, y] = self.centres[part.index()];
        let top = y - self.box_size[1] / 2.0;
        let mut group = Group::new()
            .add(rounded_box([x, y], self.box_size, "tag").set("stroke", colour(part.index())))
            .add(centred(&self.picture.row_name(part.index()), [x, top + 17.0], "strong"))
            .add(centred(&counted(self.picture.cell_counts[part.index()], "cell"), [x, top + 32.0], "faint"));
        for (at, line) in self.names[part.index()].iter().enumerate() {
            group.append(centred(line, [x, top + 47.0 + at as f64 * LINE_HEIGHT], "name"));
        }
        group
    }
}

/// A fixed cell has a star. The last line says how many names had no room.
fn name_lines(picture: &PartsPicture<'_>, part: PartId) -> Vec<String> {
    let cells = picture.netlist.graph().cells();
    if cells.len() > MAX_NAMED {
        return Vec::new();
    }
    let name = |cell: CellId| {
        let star = if picture.problem.fixed(cell).is_some() { "*" } else { "" };
        shorten(&picture.netlist.cell_name(cell), NAME_COLUMNS / 2 - 1) + star
    };
    let mut lines: Vec<Vec<String>> = Vec::new();
    for name in cells.filter(|&cell| picture.partition.part(cell) == part).map(name) {
        match lines.last_mut() {
            Some(line) if width(&line.join(" ")) + width(&name) < NAME_COLUMNS as f64 * COLUMN => {
                line.push(name)
            }
            _ => lines.push(vec![name]),
        }
    }
    if lines.len() > NAME_LINES {
        let more: usize = lines.drain(NAME_LINES - 1..).map(|line| line.len()).sum();
        lines.push(vec![format!("and {more} more")]);
    }
    lines.into_iter().map(|line| line.join(" ")).collect()
}
