//! Solving a netlist for any number of parts, and its answer.

use std::io;
use std::time::{Duration, Instant};

use cutline::bnb_core::{Bound, BranchOn, Strategy};
use cutline::parts::{Objective, Outcome, Partition};
use cutline::render_svg::{PartsPage, duration_text};
use cutline::{Error, JsonResult, NetId, Solver, Status, netlist_io};

use super::Request;
use crate::answer::{Answer, Rows, Times, Writing, outcome_and_failures};
use crate::args::{Products, Solve};
use crate::input::Input;
use crate::progress::ProgressLine;
use crate::summary;
use crate::terminal::note;

/// Up to this many parts have a row each.
const LISTED_PARTS: usize = 16;

struct Solved {
    input: Input,
    request: Request,
    outcome: Outcome,
    times: Times,
}

/// The answer, and the errors of the files that the run could not keep. The time limit counts from `started`.
pub fn solve(
    args: &Solve,
    input: Input,
    request: Request,
    mut solver: Solver,
    started: Instant,
    mut line: ProgressLine,
) -> anyhow::Result<(Box<dyn Answer>, Vec<anyhow::Error>)> {
    let two_way_flags = [
        ("`--checkpoint`", args.checkpoint.is_some()),
        ("`--tree-svg`", args.products.tree_svg.is_some()),
        ("`--search`", args.tuning.search != Strategy::DepthFirst),
        ("`--branch-on`", args.tuning.branch_on != BranchOn::Nets),
        ("`--bound`", args.tuning.bound != Bound::Auto),
    ];
    if let Some((flag, _)) = two_way_flags.into_iter().find(|flag| flag.1) {
        return Err(Error::TwoPartsOnly(flag).into());
    }
    if let Some(path) = &args.initial {
        let (partition, _) = request.partition(&input, path)?;
        if let Err(fault) = request.problem.check(partition.clone()) {
            note(&format!("{}: {fault}; it is repaired first", path.display()));
        }
        solver = solver.initial_parts(partition);
    }
    let reading = started.elapsed();
    if let Some(limit) = args.time_limit {
        solver = solver.time_limit(limit.saturating_sub(reading));
    }
    line.expect(request.problem.two_way());
    let finished = solver.run_parts(&request.problem, |progress| line.update(progress))?;
    let (outcome, failures) = outcome_and_failures(finished, &args.products);
    Ok((
        Box::new(Solved { input, request, outcome, times: Times { reading, writing: Duration::ZERO } }),
        failures,
    ))
}

impl Solved {
    fn partition(&self) -> Option<&Partition> {
        self.outcome.solution.as_ref().map(|best| best.partition())
    }

    fn obstacle(&self) -> Option<String> {
        (self.outcome.status == Status::Infeasible).then(|| self.request.obstacle(&self.input))
    }

    fn part_rows(&self, partition: &Partition) -> anyhow::Result<Rows> {
        let (netlist, problem) = (&self.input.netlist, &self.request.problem);
        let loads = problem.loads(partition)?;
        if loads.len() > LISTED_PARTS {
            return Ok(vec![("parts", summary::load_range(&loads))]);
        }
        let mut rows = Rows::new();
        for part in problem.parts() {
            let cells = partition.parts().iter().filter(|&&own| own == part).count();
            let size =
                if netlist.has_sizes() { format!(", size {}", loads[part.index()]) } else { String::new() };
            let label = if rows.is_empty() { "parts" } else { "" };
            rows.push((
                label,
                format!("part {}: {cells} cell{}{size}", part.index(), if cells == 1 { "" } else { "s" }),
            ));
            let names = summary::cell_rows(netlist, |cell| partition.part(cell) == part);
            rows.extend(names.into_iter().map(|(label, names)| (label, format!("  {names}"))));
        }
        Ok(rows)
    }
}

impl Answer for Solved {
    fn write_files(&mut self, products: &Products) -> Vec<anyhow::Error> {
        let Solved { input, request, outcome, .. } = &*self;
        let mut writing = Writing::start();
        if let Some(partition) = self.partition() {
            let picture =
                || request.picture(input, partition, Some(outcome.lower_bound)).map_err(io::Error::other);
            writing.write(&products.output, |out| match products.by_name {
                true => netlist_io::write_parts_by_name(out, &input.netlist, partition),
                false => netlist_io::write_parts(out, partition),
            });
            writing.write(&products.svg, |out| out.write_all(picture()?.svg().as_bytes()));
            writing.write(&products.html, |out| {
                let page = PartsPage::new(picture()?)
                    .fact("Balance", request.to_string())
                    .fact("Search", summary::nodes_text(outcome.statistics.nodes))
                    .fact("Time", duration_text(outcome.seconds()))
                    .chart(outcome.convergence_chart());
                out.write_all(page.html().as_bytes())
            });
        }
        writing.finish(&mut self.outcome, products, &mut self.times)
    }

    fn json(&self) -> JsonResult {
        let mut result = JsonResult::of_parts(&self.input.name, &self.request.problem, &self.outcome);
        self.times.add_to(&mut result, &self.outcome);
        if let Some(fields) = &mut result.solve {
            fields.reason = self.obstacle();
        }
        result
    }

    fn summary(&self) -> anyhow::Result<Rows> {
        let (netlist, graph) = (&self.input.netlist, self.input.netlist.graph());
        let mut rows = vec![summary::heading(&self.input, &self.request)];
        rows.extend(summary::verdict(&self.outcome));
        rows.extend(self.obstacle().map(|reason| ("why", reason)));
        if let Some(partition) = self.partition() {
            rows.push(summary::measures_row(
                partition.cut(graph, Objective::Cut)?,
                partition.cut(graph, Objective::Km1)?,
            ));
            rows.extend(self.part_rows(partition)?);
            let cut_nets: Vec<NetId> = graph.nets().filter(|&net| partition.cuts(graph, net)).collect();
            rows.extend(summary::cut_net_rows(netlist, &cut_nets));
        }
        rows.extend(summary::spreading_row(&self.outcome));
        rows.push(("search", summary::nodes_text(self.outcome.statistics.nodes)));
        rows.push(("time", self.times.text(&self.outcome)));
        Ok(rows)
    }
}
