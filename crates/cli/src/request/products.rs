//! The files and pictures of a request.

use std::io::{self, Write};
use std::path::Path;

use hypergraph::{Partition, parts};
use netlist_io::Format;
use render_svg::{Page, PartitionPicture, PartsPage, PartsPicture, duration_text};

use super::answer::{Answer, Found};
use super::{Kind, Request, sides_of};
use crate::error::Error;

/// A text that an [`Answer`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Product {
    /// The partition, as the users of this format expect it.
    Partition(Format),
    /// Each cell's name and part on a line.
    PartitionByName,
    /// The picture of the partition.
    Svg,
    /// The picture of the decision tree, which the search has to have recorded. It is for two sides only.
    TreeSvg,
    /// The best cut and the lower bound against time.
    ConvergenceSvg,
    /// One interactive page with all the pictures.
    Html,
    /// The request's [design](Request::with_design), flattened, with each cell's part as its `submod` attribute.
    YosysJson,
}

impl Product {
    /// The partition of a netlist in this format, for a file at `path`. A Yosys design goes back into a `.json` file.
    pub fn partition_for(format: Format, path: &Path) -> Self {
        let is_design = format == Format::Yosys && Format::from_path(path) == Some(Format::Yosys);
        if is_design { Product::YosysJson } else { Product::Partition(format) }
    }
}

impl Request<'_> {
    /// The picture of any partition, with a lower bound if one is known.
    pub fn svg(&self, partition: &parts::Partition, bound: Option<u64>) -> Result<String, Error> {
        Ok(match &self.kind {
            Kind::Sides(..) => self.sides_picture(&sides_of(partition)?, bound)?.svg(),
            Kind::Parts(problem, _) => self.parts_picture(problem, partition, bound)?.svg(),
        })
    }

    /// The same as an interactive page.
    pub fn html(&self, partition: &parts::Partition, bound: Option<u64>) -> Result<String, Error> {
        Ok(match &self.kind {
            Kind::Sides(..) => Page::new(self.sides_picture(&sides_of(partition)?, bound)?).html(),
            Kind::Parts(problem, _) => PartsPage::new(self.parts_picture(problem, partition, bound)?).html(),
        })
    }

    /// The name without its folder.
    fn title(&self) -> String {
        Path::new(self.name).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn sides_picture<'p>(
        &'p self,
        partition: &'p Partition,
        bound: Option<u64>,
    ) -> Result<PartitionPicture<'p>, Error> {
        let is_fixed = |cell| self.sides().is_some_and(|problem| problem.fixed(cell).is_some());
        let picture = PartitionPicture::new(self.netlist, partition)?.name(self.title()).fixed(is_fixed);
        Ok(match bound {
            Some(bound) => picture.lower_bound(bound),
            None => picture,
        })
    }

    fn parts_picture<'p>(
        &'p self,
        problem: &'p parts::Problem,
        partition: &'p parts::Partition,
        bound: Option<u64>,
    ) -> Result<PartsPicture<'p>, Error> {
        let picture = PartsPicture::new(self.netlist, problem, partition)?.name(self.title());
        Ok(match bound {
            Some(bound) => picture.lower_bound(bound),
            None => picture,
        })
    }
}

impl Answer<'_> {
    /// False if the product shows a partition, and none was found.
    pub fn can_write(&self, product: Product) -> bool {
        let has_partition = match &self.found {
            Found::Sides(outcome) => outcome.solution.is_some(),
            Found::Parts(outcome, _) => outcome.solution.is_some(),
        };
        has_partition || matches!(product, Product::TreeSvg | Product::ConvergenceSvg)
    }

    /// Writes a product, and fails unless it [can](Self::can_write).
    pub fn write(&self, product: Product, out: &mut dyn Write) -> io::Result<()> {
        match &self.found {
            Found::Sides(outcome) => self.write_for_sides(outcome, product, out),
            Found::Parts(outcome, problem) => self.write_for_parts(outcome, problem, product, out),
        }
    }

    fn write_design(&self, out: &mut dyn Write) -> io::Result<()> {
        let design =
            self.request.design.ok_or_else(|| io::Error::other("the netlist is of no Yosys design"))?;
        let name = |part: usize| {
            let own = self
                .request
                .resource_problem()
                .and_then(|problem| problem.part_name(parts::PartId::new(part)));
            own.map_or_else(|| format!("part{part}"), str::to_owned)
        };
        let names: Vec<String> = (0..self.request.part_count()).map(name).collect();
        design.write(out, &self.found.partition().ok_or_else(no_partition)?, &names)
    }

    /// What a page says of the run.
    fn facts(&self, seconds: f64) -> Vec<(&'static str, String)> {
        let mut facts = vec![
            ("Balance", self.request.to_string()),
            ("Search", self.search_text()),
            ("Time", duration_text(seconds)),
        ];
        facts.extend(self.warnings().into_iter().map(|warning| ("Warning", warning)));
        facts
    }

    fn write_for_sides(
        &self,
        outcome: &crate::outcome::Outcome,
        product: Product,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (request, netlist) = (self.request, self.request.netlist);
        let partition = || outcome.solution.as_ref().map(|best| best.partition()).ok_or_else(no_partition);
        let picture =
            || request.sides_picture(partition()?, Some(outcome.lower_bound)).map_err(io::Error::other);
        let text = match product {
            Product::Partition(format) => {
                return netlist_io::write_partition(out, netlist, partition()?, format);
            }
            Product::PartitionByName => return netlist_io::write_by_name(out, netlist, partition()?),
            Product::YosysJson => return self.write_design(out),
            Product::Svg => picture()?.svg(),
            Product::TreeSvg => outcome.tree_picture(netlist).svg(),
            Product::ConvergenceSvg => outcome.convergence_chart().svg(),
            Product::Html => {
                let mut page = Page::new(picture()?);
                for (name, text) in self.facts(outcome.seconds()) {
                    page = page.fact(name, text);
                }
                page.tree(outcome.tree_picture(netlist)).chart(outcome.convergence_chart()).html()
            }
        };
        out.write_all(text.as_bytes())
    }

    fn write_for_parts(
        &self,
        outcome: &crate::parts::Outcome,
        problem: &parts::Problem,
        product: Product,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let request = self.request;
        let partition = || outcome.solution.as_ref().map(|best| best.partition()).ok_or_else(no_partition);
        let picture = || {
            request.parts_picture(problem, partition()?, Some(outcome.lower_bound)).map_err(io::Error::other)
        };
        let text = match product {
            Product::Partition(format) => {
                let solution = outcome.solution.as_ref().ok_or_else(no_partition)?;
                return netlist_io::write_solution(
                    out,
                    request.netlist,
                    solution,
                    problem.part_count(),
                    format,
                );
            }
            Product::PartitionByName => {
                return netlist_io::write_parts_by_name(out, request.netlist, partition()?);
            }
            Product::YosysJson => return self.write_design(out),
            Product::Svg => picture()?.svg(),
            Product::TreeSvg => return Err(io::Error::other(Error::TwoPartsOnly("the picture of the tree"))),
            Product::ConvergenceSvg => outcome.convergence_chart().svg(),
            Product::Html => {
                let mut page = PartsPage::new(picture()?);
                for (name, text) in self.facts(outcome.seconds()) {
                    page = page.fact(name, text);
                }
                page.chart(outcome.convergence_chart()).html()
            }
        };
        out.write_all(text.as_bytes())
    }
}

fn no_partition() -> io::Error {
    io::Error::other("there is no partition")
}
