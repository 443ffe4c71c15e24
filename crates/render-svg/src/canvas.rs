//! The frame and the shapes that all pictures share.

use svg::Document;
use svg::node::element::{Group, Line, Path, Rectangle, Style, Text, Title};

use crate::text::printable;

pub(crate) const MARGIN: f64 = 20.0;

pub(crate) type Point = [f64; 2];

/// A coordinate with one decimal, which keeps files small.
pub(crate) fn tidy(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

pub(crate) fn xy(point: Point) -> String {
    format!("{} {}", tidy(point[0]), tidy(point[1]))
}

/// A whole picture, on a ground of its own.
pub(crate) fn document(title: &str, size: Point, content: Group) -> String {
    let [width, height] = size.map(f64::ceil);
    Document::new()
        .set("viewBox", (0, 0, width, height))
        .set("width", width)
        .set("height", height)
        .set("aria-label", printable(title))
        .add(Style::new(include_str!("picture.css")))
        .add(Rectangle::new().set("class", "ground").set("width", width).set("height", height))
        .add(content)
        .to_string()
}

pub(crate) fn text(content: &str, at: Point, class: &str) -> Text {
    Text::new(printable(content)).set("x", tidy(at[0])).set("y", tidy(at[1])).set("class", class)
}

pub(crate) fn centred(content: &str, at: Point, class: &str) -> Text {
    text(content, at, class).set("text-anchor", "middle")
}

pub(crate) fn tooltip(content: &str) -> Title {
    Title::new(printable(content))
}

pub(crate) fn rounded_box(centre: Point, size: Point, class: &str) -> Rectangle {
    Rectangle::new()
        .set("x", tidy(centre[0] - size[0] / 2.0))
        .set("y", tidy(centre[1] - size[1] / 2.0))
        .set("width", tidy(size[0]))
        .set("height", tidy(size[1]))
        .set("rx", 5)
        .set("class", class)
}

pub(crate) fn line(from: Point, to: Point, class: &str) -> Line {
    Line::new()
        .set("x1", tidy(from[0]))
        .set("y1", tidy(from[1]))
        .set("x2", tidy(to[0]))
        .set("y2", tidy(to[1]))
        .set("class", class)
}

/// A path in its group's colour.
pub(crate) fn wire(data: String, thickness: f64) -> Path {
    Path::new().set("d", data).set("class", "wire").set("stroke-width", tidy(thickness))
}

/// A row of symbols with their meanings, from `start`. Each symbol is drawn around the origin.
/// Returns the row and where it ends.
pub(crate) fn legend(start: Point, entries: Vec<(Group, &str)>) -> (Group, f64) {
    let (mut row, mut x) = (Group::new().set("class", "legend"), start[0]);
    for (symbol, meaning) in entries {
        row = row.add(symbol.set("transform", format!("translate({})", xy([x + 11.0, start[1] - 4.0]))));
        row = row.add(text(meaning, [x + 28.0, start[1]], "faint"));
        x += 44.0 + crate::text::width(meaning);
    }
    (row, x)
}
