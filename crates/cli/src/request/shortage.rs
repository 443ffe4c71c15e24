//! Why no partition fits where the resources have names: which one is short, what is needed, and what room there is.

use hypergraph::Netlist;
use hypergraph::packing::{Packing, pack};
use hypergraph::parts::{Limits, Obstacle, PartId, Problem, Rule};

use crate::fill::part_label;

/// The steps for finding a resource whose loads cannot be dealt out.
const PACKING_STEPS: u64 = 3_000_000;

/// For a problem that is proven to have no solution.
pub(super) fn proven(netlist: &Netlist, problem: &Problem, rule: &Rule) -> String {
    let mut resources = (0..problem.resource_count()).map(|index| Resource { problem, index });
    let plain = resources.clone().find_map(|resource| resource.obstacle(netlist));
    let cause = plain.or_else(|| resources.find_map(|resource| resource.misfit())).unwrap_or_else(|| {
        format!(
            "no partition meets all the limits at once; the tightest is {}",
            tightest(problem).need_and_room()
        )
    });
    format!("{cause}; {}", remedy(rule))
}

/// For a problem on which nothing was found, and nothing proven.
pub(super) fn unproven(problem: &Problem, rule: &Rule) -> String {
    format!(
        "it is not proven that nothing fits; the tightest is {}; allow a longer `--time-limit`, or {}",
        tightest(problem).need_and_room(),
        remedy(rule)
    )
}

fn remedy(rule: &Rule) -> &'static str {
    match rule {
        Rule::ForEach(rules) if !rules.is_empty() => remedy(&rules[0]),
        Rule::Limits(_) => "loosen the limits in `--limits`",
        Rule::UbFactor(_) => "loosen the balance with a larger `--ub-factor`",
        Rule::Capacities(_) => "loosen the balance with a larger `--capacity`",
        _ => "loosen the balance with a larger `--epsilon`",
    }
}

fn tightest(problem: &Problem) -> Resource<'_> {
    let resources = (0..problem.resource_count()).map(|index| Resource { problem, index });
    resources.max_by(|a, b| a.tightness().total_cmp(&b.tightness())).expect("there is a resource")
}

#[derive(Clone, Copy)]
struct Resource<'a> {
    problem: &'a Problem,
    index: usize,
}

impl Resource<'_> {
    fn name(&self) -> String {
        format!("`{}`", self.problem.resource_names()[self.index])
    }

    fn need(&self) -> u64 {
        self.problem.total_loads()[self.index]
    }

    fn limits_of(&self, part: PartId) -> Limits {
        self.problem.stated_limits_of(part)[self.index]
    }

    /// The sum of the parts' least loads, and that of their most.
    fn all_limits(&self) -> Limits {
        let add = |sum: Limits, own: Limits| Limits {
            least: sum.least.saturating_add(own.least),
            most: sum.most.saturating_add(own.most),
        };
        self.problem.parts().map(|part| self.limits_of(part)).fold(Limits { least: 0, most: 0 }, add)
    }

    fn largest_room(&self) -> u64 {
        self.problem.parts().map(|part| self.limits_of(part).most).fold(0, u64::max)
    }

    /// How near the need is to the room, or to the least loads.
    fn tightness(&self) -> f64 {
        let (limits, need) = (self.all_limits(), self.need() as f64);
        (need / limits.most.max(1) as f64).max(limits.least as f64 / need.max(1.0))
    }

    fn need_and_room(&self) -> String {
        let room = match self.all_limits() {
            Limits { least, most: u64::MAX } => format!("must hold at least {least}"),
            Limits { least: 0, most } => format!("have room for {most}"),
            Limits { least, most } => format!("must hold from {least} to {most}"),
        };
        format!("{}: the cells need {}, and the parts {room}", self.name(), self.need())
    }

    fn obstacle(&self, netlist: &Netlist) -> Option<String> {
        let (name, label) = (self.name(), |part: PartId| part_label(self.problem, part));
        Some(match self.problem.obstacle_in(self.index)? {
            _ if self.need() > self.all_limits().most => {
                format!("there is too little {}", self.need_and_room())
            }
            _ if self.need() < self.all_limits().least => {
                format!("the cells have too little {}", self.need_and_room())
            }
            Obstacle::FixedCells(part, load) => format!(
                "the cells fixed to {} need {load} of {name}, and it has room for {}",
                label(part),
                self.limits_of(part).most
            ),
            Obstacle::LargeCell(cell) => format!(
                "cell {} needs {} of {name}, and no part has room for more than {}",
                netlist.cell_name(cell),
                self.problem.loads_of(cell)[self.index],
                self.largest_room()
            ),
            Obstacle::SmallPart(part) => format!(
                "every cell needs more of {name} than the {} that {} has room for, which may be empty only with `--allow-empty`",
                self.limits_of(part).most,
                label(part)
            ),
            _ => self.undealt(),
        })
    }

    fn misfit(&self) -> Option<String> {
        let problem = self.problem;
        let loads: Vec<u64> =
            problem.graph().cells().map(|cell| problem.loads_of(cell)[self.index]).collect();
        let limits: Vec<Limits> = problem.parts().map(|part| problem.limits_of(part)[self.index]).collect();
        (pack(&loads, &limits, PACKING_STEPS) == Packing::Impossible).then(|| self.undealt())
    }

    fn undealt(&self) -> String {
        format!("whole cells cannot be dealt out within the limits on {}", self.need_and_room())
    }
}
