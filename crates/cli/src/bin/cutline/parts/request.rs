//! From the flags to a problem with any number of parts.

use std::fmt;
use std::path::Path;

use anyhow::{anyhow, bail};
use cutline::netlist_io::{self, PartitionFile, PartitionText};
use cutline::parts::{Objective, Obstacle, Partition, Problem, Rule};
use cutline::render_svg::PartsPicture;
use cutline::{Balance, Caveat, hypergraph};

use crate::args::Rules;
use crate::input::Input;
use crate::terminal::note;

pub struct Request {
    pub problem: Problem,
    pub rule: Rule,
}

impl Request {
    /// `None` if the two-way solver is to have the netlist.
    pub fn of(input: &Input, rules: &Rules) -> anyhow::Result<Option<Self>> {
        let parts = rules.part_count();
        if parts == 2 && !must_fill_both_sides(input, rules)? {
            return Ok(None);
        }
        // A file's own rule is for two sides.
        let balance = rules.balance().unwrap_or(if parts == 2 { input.balance } else { Balance::Exact });
        if rules.balance().is_none() && balance != input.balance && !input.netlist.has_per_side_sizes() {
            note(&format!(
                "{}: its own rule ({}) is for two sides, so the parts are even",
                input.name, input.balance
            ));
        }
        let rule = match (&rules.capacity, balance) {
            (Some(listed), _) if listed.0.len() == parts => Rule::Capacities(listed.0.clone()),
            (Some(listed), _) => {
                bail!(
                    "`--capacity` has {} numbers for {parts} parts\n  help: give one for each part",
                    listed.0.len()
                )
            }
            (None, Balance::Exact) => Rule::Even,
            (None, Balance::UbFactor(percent)) => Rule::UbFactor(percent),
            (None, Balance::Epsilon(epsilon)) => Rule::Epsilon(epsilon),
            (None, Balance::Capacity(zero, one)) => Rule::Capacities(vec![zero, one]),
            _ => bail!(
                "`--area` is for two parts only\n  help: use `--epsilon`, `--ub-factor` or `--capacity`"
            ),
        };
        let problem = Problem::new(&input.netlist, parts, &rule).map_err(|error| match error {
            hypergraph::Error::NeedsOneSize => anyhow!(
                "{}: its cells have a size for each of two sides, and more parts need one size per cell\n  help: leave out `--parts`, or give each cell one size",
                input.name
            ),
            hypergraph::Error::TotalTooLarge(_) => anyhow!("{}: {error}\n  help: scale the weights down", input.name),
            _ => anyhow!("{}: {error}\n  help: correct the balance flag", input.name),
        })?;
        let mut problem = problem.with_objective(rules.objective);
        if let Some(path) = &rules.fixed {
            problem = problem.with_fixed(netlist_io::read_fixed_parts(
                path,
                input.netlist.graph().cell_count(),
                parts,
            )?)?;
        }
        Ok(Some(Self {
            problem: if rules.allow_empty { problem.with_empty_parts_allowed() } else { problem },
            rule,
        }))
    }

    pub fn read(&self, input: &Input, text: &PartitionText) -> anyhow::Result<PartitionFile> {
        Ok(text.read_parts(&input.netlist, self.problem.part_count())?)
    }

    /// A partition file that has to be whole.
    pub fn partition(&self, input: &Input, path: &Path) -> anyhow::Result<(Partition, PartitionFile)> {
        let file = self.read(input, &PartitionText::load(path)?)?;
        Ok((file.parts.clone().ok_or_else(|| input.not_a_partition(path, &file))?, file))
    }

    pub fn picture<'a>(
        &'a self,
        input: &'a Input,
        partition: &'a Partition,
        bound: Option<u64>,
    ) -> Result<PartsPicture<'a>, hypergraph::Error> {
        let picture = PartsPicture::new(&input.netlist, &self.problem, partition)?.name(input.title());
        Ok(match bound {
            Some(bound) => picture.lower_bound(bound),
            None => picture,
        })
    }

    /// Why no partition fits a problem that is known to have none, and the flag that would loosen the request.
    pub fn obstacle(&self, input: &Input) -> String {
        let (problem, limits) = (&self.problem, self.problem.limits());
        let (least, most) =
            limits.iter().fold((u64::MAX, 0), |all, own| (own.least.min(all.0), own.most.max(all.1)));
        let (cause, otherwise) = match problem.obstacle() {
            Some(Obstacle::FixedCells(part, load)) => (
                format!(
                    "the cells fixed to part {} overfill it ({load}, where it holds at most {})",
                    part.index(),
                    limits[part.index()].most
                ),
                ", or fix fewer cells in `--fixed`",
            ),
            Some(Obstacle::LargeCell(cell)) => (
                format!(
                    "cell {} is larger than a part (size {}, where a part holds at most {most})",
                    input.netlist.cell_name(cell),
                    problem.size(cell)
                ),
                ", or ask for fewer parts",
            ),
            Some(Obstacle::TotalLoad) => {
                let room: u64 = limits.iter().map(|limits| limits.most).sum();
                (
                    format!(
                        "the cells are more than all parts together can hold ({}, where they hold {room})",
                        problem.total_size()
                    ),
                    "",
                )
            }
            Some(Obstacle::SmallPart(part)) => {
                (format!("part {} has no room for any cell", part.index()), ", or pass `--allow-empty`")
            }
            Some(Obstacle::Sizes) => (
                format!(
                    "the sizes have a common divisor, and no multiples of it from {least} to {most} add up to the whole"
                ),
                "",
            ),
            _ => (
                format!(
                    "the cells cannot be dealt out so that each part is within its limits (from {least} to {most})"
                ),
                "",
            ),
        };
        let flag = match self.rule {
            Rule::UbFactor(_) => "a larger `--ub-factor`",
            Rule::Epsilon(_) => "a larger `--epsilon`",
            Rule::Capacities(_) => "a larger `--capacity`",
            _ => "`--ub-factor`, `--epsilon` or `--capacity`",
        };
        format!("{cause}; loosen the balance with {flag}{otherwise}")
    }
}

/// The two-way solver lets a side be empty if the rule does. `--parts 2` does not, unless that is allowed too.
fn must_fill_both_sides(input: &Input, rules: &Rules) -> anyhow::Result<bool> {
    if rules.parts.is_none() || rules.allow_empty || input.netlist.has_per_side_sizes() {
        return Ok(false);
    }
    let (problem, balance) = input.problem(rules)?;
    let may_be_empty =
        Caveat::of(&problem, &balance).iter().any(|caveat| matches!(caveat, Caveat::EmptySide { .. }));
    Ok(may_be_empty && !matches!(balance, Balance::Area(_)))
}

impl fmt::Display for Request {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.rule {
            Rule::Even => write!(out, "{} even parts", self.problem.part_count())?,
            rule => write!(out, "{} parts, {rule}", self.problem.part_count())?,
        }
        if self.problem.objective() == Objective::Km1 { write!(out, "; the cut is km1") } else { Ok(()) }
    }
}
