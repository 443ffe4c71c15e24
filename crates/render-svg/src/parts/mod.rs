//! The picture of any number of parts: a table of their loads and of the nets between them, and a ring if they are few.

mod ring;
mod table;

use hypergraph::parts::{Limits, Objective, PartId, Partition, Problem};
use hypergraph::{Error, NetId, Netlist};
use svg::Node;
use svg::node::element::Group;

use self::ring::Ring;
use self::table::Table;
use crate::canvas::{MARGIN, document, text, tooltip};
use crate::text::{counted, grouped, shorten, verdict, width};

/// Past this many parts, a row stands for several that follow each other.
const MAX_ROWS: usize = 64;
/// Up to this many parts are also drawn as a ring of boxes.
const MAX_RING: usize = 10;
const PANEL_HEIGHT: f64 = 90.0;
/// A part's or a resource's name is cut to this width.
const NAME_COLUMNS: usize = 16;
/// A net's parts are listed up to this many.
const LISTED_PARTS: usize = 8;

/// Each part's load against its limits, and the weight of the nets between each two parts.
#[derive(Clone, Debug)]
pub struct PartsPicture<'a> {
    pub(crate) netlist: &'a Netlist,
    problem: &'a Problem,
    pub(crate) partition: &'a Partition,
    pub(crate) name: String,
    pub(crate) cut_nets: Vec<NetId>,
    cut: u64,
    lower_bound: Option<u64>,
    /// For each part and resource.
    loads: Vec<u64>,
    cell_counts: Vec<u64>,
}

impl<'a> PartsPicture<'a> {
    /// Fails if the problem is not of this netlist's cells, or the partition not of its cells and parts.
    pub fn new(netlist: &'a Netlist, problem: &'a Problem, partition: &'a Partition) -> Result<Self, Error> {
        let (graph, loads) = (netlist.graph(), problem.loads(partition)?);
        let cut = partition.cut(graph, problem.objective())?;
        let mut cell_counts = vec![0; problem.part_count()];
        for part in partition.parts() {
            cell_counts[part.index()] += 1;
        }
        let cut_nets = graph.nets().filter(|&net| partition.cuts(graph, net)).collect();
        Ok(Self {
            netlist,
            problem,
            partition,
            name: "Partition".into(),
            cut_nets,
            cut,
            lower_bound: None,
            loads,
            cell_counts,
        })
    }

    /// Sets the heading.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Shows a proven lower bound. If it equals the cut, the picture says that the cut is optimal.
    pub fn lower_bound(self, bound: u64) -> Self {
        Self { lower_bound: Some(bound), ..self }
    }

    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        self.draw(&[])
    }

    /// The page's script can light up the parts of the `listed` nets.
    pub(crate) fn draw(&self, listed: &[NetId]) -> String {
        let between = self.weights_between();
        let heaviest = between.iter().flatten().copied().fold(1, u64::max);
        let ring = (self.problem.part_count() <= MAX_RING).then(|| Ring::new(self, PANEL_HEIGHT));
        let table = Table::new(self, ring.as_ref().map_or(PANEL_HEIGHT, Ring::bottom), heaviest);
        let (name, counts) = (shorten(&self.name, 44), self.counts());
        let mut whole = Group::new()
            .add(text(&name, [MARGIN, 32.0], "heading"))
            .add(text(&self.verdict(), [MARGIN, 53.0], "strong"))
            .add(text(&counts, [MARGIN, 70.0], "faint"))
            .add(table.frame());
        for (second, weights) in between.iter().enumerate() {
            for (first, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0) {
                let words = format!(
                    "{} and {}: nets of weight {}",
                    self.row_name(first),
                    self.row_name(second),
                    grouped(weight)
                );
                let mut link =
                    Group::new().set("class", "net cut").set("data-blocks", format!("{first} {second}"));
                link = link.add(tooltip(&words)).add(table.squares([first, second], weight));
                if let Some(ring) = &ring {
                    link.append(ring.link([first, second], weight, heaviest));
                }
                whole.append(link);
            }
        }
        for row in 0..self.row_count() {
            let mut block = Group::new().set("class", "cell").set("data-block", row);
            block = block.add(tooltip(&self.row_summary(row))).add(table.row(row));
            if let Some(ring) = &ring {
                block.append(ring.part_box(PartId::new(row)));
            }
            whole.append(block);
        }
        for &net in listed {
            whole.append(self.unseen_net(net));
        }
        let right = table
            .right()
            .max(ring.as_ref().map_or(0.0, Ring::right))
            .max(MARGIN + 1.6 * width(&name))
            .max(MARGIN + width(&counts));
        document(
            &format!("{}: {}", self.name, self.verdict()),
            [right + MARGIN, table.bottom() + MARGIN],
            whole,
        )
    }

    fn unseen_net(&self, net: NetId) -> Group {
        let rows: Vec<String> = self.rows_of(net).iter().map(usize::to_string).collect();
        Group::new()
            .set("class", "net cut")
            .set("data-net", net.index())
            .set("data-blocks", rows.join(" "))
            .add(tooltip(&format!("net {}: parts {}", self.netlist.net_name(net), self.span_text(net))))
    }

    /// For each row and each row before it, the weight of the nets that have a cell in both.
    fn weights_between(&self) -> Vec<Vec<u64>> {
        let mut between: Vec<Vec<u64>> = (0..self.row_count()).map(|row| vec![0; row]).collect();
        for &net in &self.cut_nets {
            let rows = self.rows_of(net);
            for (at, &second) in rows.iter().enumerate() {
                for &first in &rows[..at] {
                    between[second][first] += self.netlist.graph().weight(net);
                }
            }
        }
        between
    }

    fn span(&self, net: NetId) -> Vec<PartId> {
        let mut span = Vec::new();
        self.partition.span(self.netlist.graph(), net, &mut span);
        span
    }

    fn rows_of(&self, net: NetId) -> Vec<usize> {
        let mut rows: Vec<usize> = self.span(net).into_iter().map(|part| self.row_of(part)).collect();
        rows.dedup();
        rows
    }

    pub(crate) fn span_text(&self, net: NetId) -> String {
        let span = self.span(net);
        let listed: Vec<String> =
            span.iter().take(LISTED_PARTS).map(|part| part.index().to_string()).collect();
        let more = if span.len() > LISTED_PARTS {
            format!(" and {} more", span.len() - LISTED_PARTS)
        } else {
            String::new()
        };
        listed.join(" ") + &more
    }

    fn parts_per_row(&self) -> usize {
        self.problem.part_count().div_ceil(MAX_ROWS)
    }

    fn row_count(&self) -> usize {
        self.problem.part_count().div_ceil(self.parts_per_row())
    }

    pub(crate) fn row_of(&self, part: PartId) -> usize {
        part.index() / self.parts_per_row()
    }

    fn parts_of(&self, row: usize) -> std::ops::Range<usize> {
        row * self.parts_per_row()..((row + 1) * self.parts_per_row()).min(self.problem.part_count())
    }

    fn row_name(&self, row: usize) -> String {
        match self.parts_of(row) {
            parts if parts.len() == 1 => match self.problem.part_name(PartId::new(parts.start)) {
                Some(name) => shorten(name, NAME_COLUMNS),
                None => format!("part {}", parts.start),
            },
            parts => format!("parts {}–{}", parts.start, parts.end - 1),
        }
    }

    fn load(&self, part: usize, resource: usize) -> u64 {
        self.loads[part * self.problem.resource_count() + resource]
    }

    /// The limits that a bar shows. Those of a named resource are as they were stated, and so may be none.
    fn limits(&self, part: usize, resource: usize) -> Limits {
        let (problem, part) = (self.problem, PartId::new(part));
        let is_named = !problem.resource_names().is_empty();
        (if is_named { problem.stated_limits_of(part) } else { problem.limits_of(part) })[resource]
    }

    /// The load of a row's part, or the range of its parts' loads. That of a named resource comes with its most.
    fn load_text(&self, row: usize, resource: usize) -> String {
        let parts = self.parts_of(row);
        let loads = parts.clone().map(|part| self.load(part, resource));
        let (least, most) = (loads.clone().min().unwrap_or(0), loads.max().unwrap_or(0));
        let room = self.limits(parts.start, resource).most;
        if least < most {
            format!("{}–{}", grouped(least), grouped(most))
        } else if self.problem.resource_names().is_empty() || parts.len() > 1 || room == u64::MAX {
            grouped(most)
        } else {
            format!("{} of {}", grouped(most), grouped(room))
        }
    }

    fn row_summary(&self, row: usize) -> String {
        let mut summary = format!(
            "{}: {}",
            self.row_name(row),
            counted(self.cell_counts[self.parts_of(row)].iter().sum(), "cell")
        );
        for resource in 0..self.problem.resource_count() {
            let name = self.problem.resource_names().get(resource).map_or("load", String::as_str);
            summary += &format!(", {name} {}", self.load_text(row, resource));
        }
        summary
    }

    /// The cut, and what is proven about it.
    pub(crate) fn verdict(&self) -> String {
        verdict(self.problem.objective().name(), self.cut, self.lower_bound)
    }

    pub(crate) fn counts(&self) -> String {
        let graph = self.netlist.graph();
        let (cells, nets) =
            (counted(graph.cell_count() as u64, "cell"), counted(graph.net_count() as u64, "net"));
        let rule = if self.problem.objective() == Objective::Km1 {
            "; km1 counts each part of a net after its first"
        } else {
            ""
        };
        format!(
            "{cells} in {} parts, {nets}, {} cut{rule}",
            grouped(self.problem.part_count() as u64),
            grouped(self.cut_nets.len() as u64)
        )
    }
}
