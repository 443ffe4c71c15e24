//! A row for each part: a bar for its load, and a square for the nets that it shares with each other part.

use svg::Node;
use svg::node::element::{Group, Rectangle};

use super::PartsPicture;
use crate::canvas::{MARGIN, Point, centred, line, text, tidy};
use crate::palette::colour;
use crate::text::{grouped, width};

/// Up to this many rows, the squares have room for their numbers.
const MAX_NUMBERED: usize = 16;
const ROW_HEIGHTS: (f64, f64) = (24.0, 12.0);
const BAR_WIDTH: f64 = 170.0;
/// The room for the titles and the columns' labels.
const HEAD: f64 = 58.0;
const GAP: f64 = 10.0;

pub(super) struct Table<'a> {
    picture: &'a PartsPicture<'a>,
    heaviest: u64,
    /// The load that fills a bar.
    fullest: u64,
    bar_left: f64,
    /// The top left corner of the squares, and the size of one.
    corner: Point,
    square: Point,
}

fn rectangle(corner: Point, size: Point) -> Rectangle {
    Rectangle::new()
        .set("x", tidy(corner[0]))
        .set("y", tidy(corner[1]))
        .set("width", tidy(size[0]))
        .set("height", tidy(size[1]))
}

impl<'a> Table<'a> {
    pub fn new(picture: &'a PartsPicture<'a>, top: f64, heaviest: u64) -> Self {
        let rows = 0..picture.row_count();
        let bar_left =
            MARGIN + GAP + rows.clone().map(|row| width(&picture.row_name(row))).fold(0.0, f64::max);
        let load_width = rows.clone().map(|row| width(&picture.load_text(row))).fold(0.0, f64::max);
        let limits = picture.problem.limits().iter().map(|limits| limits.most);
        Self {
            picture,
            heaviest,
            fullest: limits.chain(picture.loads.iter().copied()).fold(1, u64::max),
            bar_left,
            corner: [bar_left + BAR_WIDTH + load_width + 3.0 * GAP, top + HEAD],
            square: if rows.len() <= MAX_NUMBERED {
                [(width(&grouped(heaviest)) + GAP).max(36.0), ROW_HEIGHTS.0]
            } else {
                [ROW_HEIGHTS.1; 2]
            },
        }
    }

    fn is_numbered(&self) -> bool {
        self.picture.row_count() <= MAX_NUMBERED
    }

    fn label_class(&self) -> &'static str {
        if self.is_numbered() { "name" } else { "name small" }
    }

    fn corner_of(&self, row: usize, column: usize) -> Point {
        [self.corner[0] + column as f64 * self.square[0], self.corner[1] + row as f64 * self.square[1]]
    }

    fn note(&self) -> String {
        format!("their weight; the strongest shade is {}", grouped(self.heaviest))
    }

    pub fn right(&self) -> f64 {
        self.corner_of(0, self.picture.row_count())[0].max(self.corner[0] + width(&self.note()))
    }

    pub fn bottom(&self) -> f64 {
        self.corner_of(self.picture.row_count(), 0)[1]
    }

    /// The titles, the columns' labels and the rules.
    pub fn frame(&self) -> Group {
        let (rows, top) = (self.picture.row_count(), self.corner[1] - HEAD + 14.0);
        let mut frame = Group::new()
            .add(text("Load", [self.bar_left, top], "strong"))
            .add(text("ticks are the limits", [self.bar_left, top + 16.0], "faint"))
            .add(text("Nets between the parts", [self.corner[0], top], "strong"))
            .add(text(&self.note(), [self.corner[0], top + 16.0], "faint"));
        let step = if self.is_numbered() { 1 } else { 4 };
        for at in (0..rows).step_by(step) {
            let label = self.picture.parts_of(at).start.to_string();
            let [x, y] = self.corner_of(0, at);
            frame.append(centred(&label, [x + self.square[0] / 2.0, y - 6.0], self.label_class()));
        }
        for at in (0..rows).step_by(step).chain([rows]) {
            frame.append(line(self.corner_of(at, 0), self.corner_of(at, rows), "rule"));
            frame.append(line(self.corner_of(0, at), self.corner_of(rows, at), "rule"));
        }
        frame
    }

    /// The name, the bar and the load. A row of several parts shows its fullest.
    pub fn row(&self, row: usize) -> Group {
        let picture = self.picture;
        let part = picture.parts_of(row).max_by_key(|&part| picture.loads[part]).unwrap_or(0);
        let (top, height) = (self.corner_of(row, 0)[1], self.square[1]);
        let length = |load: u64| BAR_WIDTH * load as f64 / self.fullest as f64;
        let baseline = top + height / 2.0 + 3.5;
        let fill = colour(if picture.row_count() <= super::MAX_RING { row } else { 0 });
        let bar = rectangle([self.bar_left, top + 0.2 * height], [length(picture.loads[part]), 0.6 * height]);
        let mut group = Group::new()
            .add(text(&picture.row_name(row), [MARGIN, baseline], self.label_class()))
            .add(bar.set("fill", fill))
            .add(text(
                &picture.load_text(row),
                [self.bar_left + BAR_WIDTH + GAP, baseline],
                self.label_class(),
            ));
        let limits = picture.problem.limits()[part];
        for limit in [limits.least, limits.most].into_iter().filter(|&limit| limit > 0) {
            let x = self.bar_left + length(limit);
            group.append(line([x, top + 1.0], [x, top + height - 1.0], "wire ink"));
        }
        group
    }

    /// The two squares of a pair of rows.
    pub fn squares(&self, [first, second]: [usize; 2], weight: u64) -> Group {
        let strongest = if self.is_numbered() { 0.55 } else { 1.0 };
        let shade = strongest * (0.06 + 0.94 * (weight as f64 / self.heaviest as f64).sqrt());
        let mut group = Group::new();
        for corner in [self.corner_of(first, second), self.corner_of(second, first)] {
            group.append(
                rectangle(corner, self.square)
                    .set("fill", colour(0))
                    .set("fill-opacity", format!("{shade:.2}")),
            );
            if self.is_numbered() {
                let middle = [corner[0] + self.square[0] / 2.0, corner[1] + self.square[1] / 2.0 + 4.0];
                group.append(centred(&grouped(weight), middle, "name"));
            }
        }
        group
    }
}
