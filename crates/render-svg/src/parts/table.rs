//! A row for each part: a bar for its load of each resource, and a square for the nets that it shares with each other part.

use svg::Node;
use svg::node::element::{Group, Rectangle};

use super::{NAME_COLUMNS, PartsPicture};
use crate::canvas::{MARGIN, Point, centred, line, text, tidy};
use crate::palette::colour;
use crate::text::{grouped, shorten, width};

/// Up to this many rows, the squares have room for their numbers.
const MAX_NUMBERED: usize = 16;
const ROW_HEIGHTS: (f64, f64) = (24.0, 12.0);
/// The length of a full bar for one resource, and for several.
const BAR_WIDTHS: (f64, f64) = (170.0, 80.0);
/// The room for the titles and the columns' labels.
const HEAD: f64 = 58.0;
const GAP: f64 = 10.0;

pub(super) struct Table<'a> {
    picture: &'a PartsPicture<'a>,
    heaviest: u64,
    bar_width: f64,
    columns: Vec<Column>,
    /// The top left corner of the squares, and the size of one.
    corner: Point,
    square: Point,
}

/// The bars of one resource.
struct Column {
    title: String,
    left: f64,
    /// The load that fills a bar.
    fullest: u64,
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
        let bar_width = if picture.problem.resource_count() == 1 { BAR_WIDTHS.0 } else { BAR_WIDTHS.1 };
        let mut left =
            MARGIN + GAP + rows.clone().map(|row| width(&picture.row_name(row))).fold(0.0, f64::max);
        let mut columns = Vec::new();
        for resource in 0..picture.problem.resource_count() {
            let names = picture.problem.resource_names();
            let title = names.get(resource).map_or("Load".into(), |name| shorten(name, NAME_COLUMNS));
            let shown = |part: usize| {
                let limits = picture.limits(part, resource);
                [picture.load(part, resource), limits.least, limits.most]
            };
            let amounts =
                (0..picture.problem.part_count()).flat_map(shown).filter(|&amount| amount < u64::MAX);
            let load_width =
                rows.clone().map(|row| width(&picture.load_text(row, resource))).fold(0.0, f64::max);
            let own_width = (bar_width + load_width).max(1.2 * width(&title));
            columns.push(Column { title, left, fullest: amounts.fold(1, u64::max) });
            left += own_width + 3.0 * GAP;
        }
        Self {
            picture,
            heaviest,
            bar_width,
            columns,
            corner: [left, top + HEAD],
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
        let mut frame = Group::new();
        for column in &self.columns {
            frame.append(text(&column.title, [column.left, top], "strong"));
        }
        frame = frame
            .add(text("ticks are the limits", [self.columns[0].left, top + 16.0], "faint"))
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

    /// The name, and for each resource the bar and the load. A row of several parts shows its fullest.
    pub fn row(&self, row: usize) -> Group {
        let picture = self.picture;
        let (top, height) = (self.corner_of(row, 0)[1], self.square[1]);
        let baseline = top + height / 2.0 + 3.5;
        let fill = colour(if picture.row_count() <= super::MAX_RING { row } else { 0 });
        let mut group =
            Group::new().add(text(&picture.row_name(row), [MARGIN, baseline], self.label_class()));
        for (resource, column) in self.columns.iter().enumerate() {
            let part = picture.parts_of(row).max_by_key(|&part| picture.load(part, resource)).unwrap_or(0);
            let length = |load: u64| self.bar_width * load as f64 / column.fullest as f64;
            let size = [length(picture.load(part, resource)), 0.6 * height];
            group.append(rectangle([column.left, top + 0.2 * height], size).set("fill", fill.as_str()));
            let beside = [column.left + self.bar_width + GAP, baseline];
            group.append(text(&picture.load_text(row, resource), beside, self.label_class()));
            let limits = picture.limits(part, resource);
            for limit in [limits.least, limits.most].into_iter().filter(|limit| (1..u64::MAX).contains(limit))
            {
                let x = column.left + length(limit);
                group.append(line([x, top + 1.0], [x, top + height - 1.0], "wire ink"));
            }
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
