//! A netlist that has been split in two.

use std::io;

use cutline::bnb_core::Prune;
use cutline::parts::Objective;
use cutline::render_svg::{Page, duration_text};
use cutline::{Balance, Caveat, Ending, JsonResult, Obstacle, Outcome, Problem, Side, Status, netlist_io};

use crate::answer::{Answer, Rows, Times, Writing};
use crate::args::Products;
use crate::input::Input;
use crate::{render, summary};

pub struct Solved {
    pub input: Input,
    pub problem: Problem,
    pub balance: Balance,
    /// With two sides, both count the same.
    pub objective: Objective,
    pub outcome: Outcome,
    /// Whether the search had no bound but the nets cut so far.
    pub is_textbook: bool,
    pub times: Times,
}

impl Answer for Solved {
    fn write_files(&mut self, products: &Products) -> Vec<anyhow::Error> {
        let Solved { input, problem, outcome, .. } = &*self;
        let mut writing = Writing::start();
        if let Some(partition) = outcome.solution.as_ref().map(|best| best.partition()) {
            let picture = || {
                render::picture(input, problem, partition, Some(outcome.lower_bound))
                    .map_err(io::Error::other)
            };
            writing.write(&products.output, |out| match products.by_name {
                true => netlist_io::write_by_name(out, &input.netlist, partition),
                false => netlist_io::write_partition(out, &input.netlist, partition, input.format),
            });
            writing.write(&products.svg, |out| out.write_all(picture()?.svg().as_bytes()));
            writing.write(&products.html, |out| {
                let page = Page::new(picture()?)
                    .fact("Balance", self.balance.to_string())
                    .fact("Search", self.search())
                    .fact("Time", duration_text(outcome.seconds()))
                    .tree(outcome.tree_picture(&input.netlist))
                    .chart(outcome.convergence_chart());
                out.write_all(page.html().as_bytes())
            });
        }
        writing.write(&products.tree_svg, |out| {
            out.write_all(outcome.tree_picture(&input.netlist).svg().as_bytes())
        });
        writing.finish(&mut self.outcome, products, &mut self.times)
    }

    fn json(&self) -> JsonResult {
        let mut result = JsonResult::of_solve(&self.input.name, &self.input.netlist, &self.outcome);
        self.times.add_to(&mut result, &self.outcome);
        if let Some(fields) = &mut result.solve {
            fields.objective = self.objective.name().into();
            fields.reason = self.obstacle();
            fields.warnings =
                Caveat::of(&self.problem, &self.balance).iter().map(Caveat::to_string).collect();
        }
        result
    }

    fn summary(&self) -> anyhow::Result<Rows> {
        let (netlist, outcome) = (&self.input.netlist, &self.outcome);
        let mut rows = vec![summary::heading(&self.input, self.balance)];
        rows.extend(summary::verdict(outcome));
        rows.extend(self.obstacle().map(|reason| ("why", reason)));
        if let Some(partition) = outcome.solution.as_ref().map(|best| best.partition()) {
            let (counts, sizes) = (partition.counts(), partition.sizes(netlist)?);
            for (side, label) in Side::BOTH.into_iter().zip(["side 0", "side 1"]) {
                let size = if netlist.has_sizes() {
                    format!(", size {}", sizes[side.index()])
                } else {
                    String::new()
                };
                rows.push((label, format!("{} cells{size}", counts[side.index()])));
                rows.extend(summary::cell_rows(netlist, |cell| partition.side(cell) == side));
            }
            rows.extend(summary::cut_net_rows(
                netlist,
                &partition.cut_nets(netlist.graph())?.collect::<Vec<_>>(),
            ));
        }
        rows.extend(summary::spreading_row(outcome));
        rows.push(("search", self.search()));
        rows.push(("time", self.times.text(outcome)));
        Ok(rows)
    }
}

impl Solved {
    fn search(&self) -> String {
        let statistics = &self.outcome.statistics;
        let is_shown = |&&reason: &&Prune| reason != Prune::Spreading || statistics.prunes(reason) > 0;
        let prunes: Vec<String> = Prune::ALL
            .iter()
            .filter(is_shown)
            .map(|&reason| format!("{} {}", reason.name(), statistics.prunes(reason)))
            .collect();
        // The share is of one round's tree. It tracks the work only in the textbook search, which has one
        // round, and even there the last percent can take for ever.
        let share = if self.outcome.ending == Ending::Proven {
            ", 100 % ruled out".into()
        } else if self.is_textbook && statistics.ruled_out < 0.99 {
            format!(", {:.2} % ruled out", 100.0 * statistics.ruled_out)
        } else {
            String::new()
        };
        format!("{}{share}; pruned by {}", summary::nodes_text(statistics.nodes), prunes.join(", "))
    }

    /// Why no partition fits, if none does, and the flag that would loosen the request.
    fn obstacle(&self) -> Option<String> {
        let problem = Some(&self.problem).filter(|_| self.outcome.status == Status::Infeasible)?;
        // The area rule's loads and capacities are scaled, and would only confuse.
        let figures = |text: String| {
            if matches!(self.balance, Balance::Area(_)) { String::new() } else { format!(" ({text})") }
        };
        let capacities = format!(
            "the sides hold at most {} and {}",
            problem.capacity(Side::Zero),
            problem.capacity(Side::One)
        );
        let (cause, otherwise) = match Obstacle::of(problem) {
            Obstacle::FixedCells(side, load) => {
                let figures = figures(format!("{load}, where it holds at most {}", problem.capacity(side)));
                (
                    format!("the cells fixed to side {} overfill it{figures}", side.index()),
                    ", or fix fewer cells in `--fixed`",
                )
            }
            Obstacle::LargeCell(cell) => {
                let figures = figures(format!(
                    "size {}, where {capacities}",
                    self.input.netlist.size(cell, Side::Zero)
                ));
                (format!("cell {} is larger than a side{figures}", self.input.netlist.cell_name(cell)), "")
            }
            Obstacle::TotalLoad => {
                (format!("the cells are more than both sides together can hold{}", figures(capacities)), "")
            }
            _ => (
                format!("no subset of the cells has a size that balances the sides{}", figures(capacities)),
                "",
            ),
        };
        let flag = match self.balance {
            Balance::UbFactor(_) => "a larger `--ub-factor`",
            Balance::Epsilon(_) => "a larger `--epsilon`",
            Balance::Capacity(..) => "a larger `--capacity`",
            Balance::Area(_) => "a larger `--area`",
            _ => "`--ub-factor`, `--epsilon` or `--capacity`",
        };
        Some(format!("{cause}; loosen the balance with {flag}{otherwise}"))
    }
}
