//! From a layout to SVG: the panel, the sides, the wires, the blocks and the legend.

use hypergraph::Side;
use svg::Node;
use svg::node::element::{Circle, Group, Path};

use super::placement::Layout;
use super::routing::{Branch, route};
use super::scene::{Block, Wire};
use super::{PartitionPicture, Scene};
use crate::canvas::{
    MARGIN, Point, centred, document, legend, line, rounded_box, text, tidy, tooltip, wire, xy,
};
use crate::palette::colour;
use crate::text::{shorten, width};

const PANEL_HEIGHT: f64 = 104.0;
const MIN_HALF_WIDTH: f64 = 270.0;
const NOTE: &str =
    "Too large to draw whole: boxes are clusters of cells, and wires are their main bundles of nets.";

pub(super) fn draw(picture: &PartitionPicture<'_>, scene: &Scene, layout: &Layout) -> String {
    let half =
        layout.half_width.max(MIN_HALF_WIDTH).max(if scene.is_clustered { width(NOTE) / 2.0 } else { 0.0 });
    let mut body = Group::new().set("transform", format!("translate({})", xy([MARGIN + half, PANEL_HEIGHT])));
    for (side, sign) in Side::BOTH.into_iter().zip([-1.0, 1.0]) {
        let size = [half - layout.lane_end, layout.height];
        body.append(rounded_box(
            [sign * (half - size[0] / 2.0), size[1] / 2.0],
            size,
            &format!("region{}", side.index()),
        ));
        body.append(centred(&picture.side_summary(side), [sign * (half - size[0] / 2.0), -8.0], "strong"));
    }
    body.append(line([0.0, -20.0], [0.0, layout.height + 6.0], "divider"));

    let routes = route(scene, layout);
    for index in (0..scene.wires.len()).filter(|&index| !scene.wires[index].is_cut) {
        body.append(draw_wire(&scene.wires[index], &routes[index]).set("class", "net quiet"));
    }
    for (lane, &(index, height)) in layout.lanes.iter().enumerate() {
        let shown = &scene.wires[index];
        let crossing = wire(
            format!("M{}L{}", xy([-layout.lane_end, height]), xy([layout.lane_end, height])),
            shown.thickness,
        );
        let tag = rounded_box([0.0, height], [width(&shown.label) + 10.0, 16.0], "tag")
            .set("stroke", "currentColor");
        let group = draw_wire(shown, &routes[index]).set("class", "net cut").set("color", colour(lane));
        body.append(group.add(crossing).add(tag).add(centred(&shown.label, [0.0, height + 4.0], "name")));
    }
    for (index, block) in scene.blocks.iter().enumerate() {
        body.append(draw_block(block, layout.centres[index], layout.block_size).set("data-block", index));
    }

    let mut bottom = PANEL_HEIGHT + layout.height + 28.0;
    let mut whole = Group::new()
        .add(text(&shorten(&picture.name, 44), [MARGIN, 32.0], "heading"))
        .add(text(&picture.verdict(), [MARGIN, 53.0], "strong"))
        .add(text(&picture.counts(), [MARGIN, 70.0], "faint"))
        .add(body)
        .add(legend([MARGIN, bottom], legend_entries(scene)).0);
    if scene.is_clustered {
        bottom += 20.0;
        whole.append(text(NOTE, [MARGIN, bottom], "faint"));
    }
    document(
        &format!("{}: {}", picture.name, picture.verdict()),
        [2.0 * (MARGIN + half), bottom + MARGIN],
        whole,
    )
}

fn joined(numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}

fn draw_wire(shown: &Wire, branches: &[Branch]) -> Group {
    let curve = |branch: &Branch| {
        let [start, a, b, end] = branch.curve.map(xy);
        format!("M{start}C{a} {b} {end}")
    };
    let mut group = Group::new()
        .set("data-blocks", joined(shown.blocks.iter().copied()))
        .add(tooltip(&shown.tooltip))
        .add(wire(branches.iter().map(curve).collect(), shown.thickness));
    // A bundle may have many thousands of nets, so it gives their number and not their list.
    group = group.set("data-count", shown.nets.len());
    if let Some(net) = shown.nets.first() {
        group.assign("data-net", net.index());
    }
    for branch in branches {
        for (block, at) in branch.blocks.into_iter().zip([branch.curve[0], branch.curve[3]]) {
            match block {
                Some(block) if shown.is_driven && block == shown.blocks[0] => {
                    group.append(driver_mark(at, if shown.is_cut { 5.5 } else { 4.2 }))
                }
                Some(_) => group.append(pin_mark(at, if shown.is_cut { 2.8 } else { 2.2 })),
                None => {}
            }
        }
    }
    group
}

fn pin_mark(at: Point, radius: f64) -> Circle {
    Circle::new().set("cx", tidy(at[0])).set("cy", tidy(at[1])).set("r", radius).set("class", "pin")
}

fn driver_mark(at: Point, radius: f64) -> Path {
    let diamond =
        format!("M{}l{radius} {radius}l-{radius} {radius}l-{radius} -{radius}z", xy([at[0], at[1] - radius]));
    Path::new().set("d", diamond).set("class", "pin driver")
}

fn draw_block(block: &Block, [x, y]: Point, size: Point) -> Group {
    let frame = rounded_box([x, y], size, if block.is_fixed { "box fixed" } else { "box" });
    let group = Group::new().set("class", "cell").add(tooltip(&block.tooltip)).add(frame);
    match &block.detail {
        None => group.add(centred(&block.label, [x, y + 4.0], "name")),
        Some(detail) => group.add(centred(&block.label, [x, y - 1.5], "name")).add(centred(
            detail,
            [x, y + 10.5],
            "name small faint",
        )),
    }
}

fn legend_entries(scene: &Scene) -> Vec<(Group, &'static str)> {
    let stroke = |thickness: f64| Group::new().add(wire("M-11 0H11".into(), thickness));
    let mut entries = vec![
        (stroke(1.8).set("color", colour(0)), "cut net"),
        (stroke(1.0).set("class", "quiet"), "uncut net"),
    ];
    if scene.wires.iter().any(|wire| wire.is_driven) {
        entries.push((Group::new().set("class", "ink").add(driver_mark([0.0; 2], 5.0)), "driver"));
    }
    if scene.blocks.iter().any(|block| block.is_fixed) {
        entries.push((Group::new().add(rounded_box([0.0; 2], [18.0, 12.0], "box fixed")), "fixed"));
    }
    if !scene.is_clustered && scene.blocks.iter().any(|block| block.detail.is_some()) {
        entries.push((Group::new().add(centred("12", [0.0, 4.0], "name small faint")), "size"));
    }
    entries
}
