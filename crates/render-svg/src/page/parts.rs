//! The page of a partition into any number of parts.

use hypergraph::NetId;

use super::sheet::{MAX_ROWS, Sheet, names, rows};
use crate::{Chart, PartsPicture};

/// An interactive page like a [`Page`](crate::Page), for a [`PartsPicture`].
#[derive(Clone, Debug)]
pub struct PartsPage<'a> {
    picture: PartsPicture<'a>,
    facts: Vec<(String, String)>,
    chart: Option<Chart>,
}

impl<'a> PartsPage<'a> {
    /// A page with this picture and its figures.
    pub fn new(picture: PartsPicture<'a>) -> Self {
        let facts = vec![("Result".into(), picture.verdict()), ("Netlist".into(), picture.counts())];
        Self { picture, facts, chart: None }
    }

    /// Adds a line to the summary.
    pub fn fact(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.facts.push((name.into(), value.into()));
        self
    }

    /// Adds a chart.
    pub fn chart(self, chart: Chart) -> Self {
        Self { chart: Some(chart), ..self }
    }

    /// The page as an HTML document.
    pub fn html(&self) -> String {
        let picture = &self.picture;
        let listed = &picture.cut_nets[..picture.cut_nets.len().min(MAX_ROWS)];
        let wire_of = |net: NetId| listed.binary_search(&net).is_ok().then_some(net.index());
        Sheet {
            name: &picture.name,
            facts: &self.facts,
            picture: picture.draw(listed),
            columns: "<th>Parts",
            rows: rows(picture.netlist, &picture.cut_nets, |net| {
                (net.index(), format!("<td>{}", picture.span_text(net)))
            }),
            names: names(picture.netlist, |cell| picture.row_of(picture.partition.part(cell)), wire_of),
            tree: None,
            chart: self.chart.as_ref(),
        }
        .html()
    }
}
