//! Solving a request.

use bnb_core::{Bound, BranchOn, Prune, Strategy};
use hypergraph::parts;

use super::{Kind, Request, sides_of};
use crate::caveat::Caveat;
use crate::error::{Error, Finished};
use crate::json::JsonResult;
use crate::outcome::{Ending, Outcome, Progress, Status};
use crate::solver::Solver;
use crate::store::Certificate;

/// A request that has been solved.
#[derive(Debug)]
pub struct Answer<'a> {
    pub(super) request: &'a Request<'a>,
    pub(crate) found: Found<'a>,
    /// Whether the search had no bound but the nets cut so far.
    is_textbook: bool,
}

#[derive(Debug)]
pub(crate) enum Found<'a> {
    Sides(Outcome),
    Parts(Outcome<parts::Solution>, &'a parts::Problem),
}

impl Request<'_> {
    /// Solves it as [`Solver::run`] or [`Solver::run_parts`] does, from an `initial` partition if one is given.
    /// With more parts, it refuses the settings that are for two.
    pub fn solve(
        &self,
        mut solver: Solver,
        initial: Option<parts::Partition>,
        observer: impl FnMut(&Progress),
    ) -> Result<Finished<Answer<'_>>, Error> {
        let is_textbook = solver.search_options().chosen_bound() == Bound::Cut;
        let (found, failures) = match &self.kind {
            Kind::Sides(problem, _) => {
                if let Some(initial) = initial {
                    solver = solver.initial(sides_of(&initial)?);
                }
                let finished = solver.run(problem, observer)?;
                (Found::Sides(finished.result), finished.failures)
            }
            Kind::Parts(problem, _) => {
                check_suits_more_parts(&solver)?;
                if let Some(initial) = initial {
                    solver = solver.initial_parts(initial);
                }
                let finished = solver.run_parts(problem, observer)?;
                (Found::Parts(finished.result, problem), finished.failures)
            }
        };
        Ok(Finished { result: Answer { request: self, found, is_textbook }, failures })
    }
}

fn check_suits_more_parts(solver: &Solver) -> Result<(), Error> {
    let search = solver.search_options();
    let flags = [
        ("`--checkpoint`", !solver.checkpoint_files().is_empty()),
        ("`--search`", search.chosen_strategy() != Strategy::DepthFirst),
        ("`--branch-on`", search.chosen_branching() != BranchOn::Nets),
        ("`--bound`", search.chosen_bound() != Bound::Auto),
    ];
    match flags.into_iter().find(|&(_, is_set)| is_set) {
        Some((flag, _)) => Err(Error::TwoPartsOnly(flag)),
        None => Ok(()),
    }
}

impl Answer<'_> {
    /// The result as `cutline solve --json` prints it. No time is counted for reading.
    pub fn json(&self) -> JsonResult {
        let request = self.request;
        let mut result = match &self.found {
            Found::Sides(outcome) => JsonResult::of_solve(request.name, request.netlist, outcome),
            Found::Parts(outcome, problem) => JsonResult::of_parts(request.name, problem, outcome),
        };
        if let Some(fields) = &mut result.solve {
            fields.objective = request.objective.name().into();
            fields.reason = (result.status == Status::Infeasible).then(|| request.obstacle());
            fields.warnings = request.caveats().iter().map(Caveat::to_string).collect();
        }
        result
    }

    /// The certificate, if the solver was asked to [`certify`](Solver::certify). It can be taken once.
    pub fn take_certificate(&mut self) -> Option<Certificate> {
        match &mut self.found {
            Found::Sides(outcome) => outcome.certificate.take(),
            Found::Parts(outcome, _) => outcome.certificate.take(),
        }
    }

    /// What the search did, in words.
    pub(crate) fn search_text(&self) -> String {
        let nodes_text = |nodes: u64| format!("{nodes} {}", if nodes == 1 { "node" } else { "nodes" });
        let outcome = match &self.found {
            Found::Sides(outcome) => outcome,
            Found::Parts(outcome, _) => return nodes_text(outcome.statistics.nodes),
        };
        let statistics = &outcome.statistics;
        let is_shown = |&&reason: &&Prune| reason != Prune::Spreading || statistics.prunes(reason) > 0;
        let prunes: Vec<String> = Prune::ALL
            .iter()
            .filter(is_shown)
            .map(|&reason| format!("{} {}", reason.name(), statistics.prunes(reason)))
            .collect();
        // The share is of one round's tree. It tracks the work only in the textbook search, which has one
        // round, and even there the last percent can take for ever.
        let share = if outcome.ending == Ending::Proven {
            ", 100 % ruled out".into()
        } else if self.is_textbook && statistics.ruled_out < 0.99 {
            format!(", {:.2} % ruled out", 100.0 * statistics.ruled_out)
        } else {
            String::new()
        };
        format!("{}{share}; pruned by {}", nodes_text(statistics.nodes), prunes.join(", "))
    }
}
