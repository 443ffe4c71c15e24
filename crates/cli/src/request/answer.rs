//! Solving a request.

use std::time::Duration;

use bnb_core::{Bound, BranchOn, Prune, Strategy};
use hypergraph::parts;

use super::{Kind, Request, part_of, sides_of};
use crate::caveat::Caveat;
use crate::error::{Error, Finished};
use crate::json::JsonResult;
use crate::outcome::{Ending, Outcome, Progress};
use crate::solver::Solver;
use crate::store::Certificate;

/// A request that has been solved.
#[derive(Debug)]
pub struct Answer<'a> {
    pub(super) request: &'a Request<'a>,
    doubts: &'a [String],
    pub(crate) found: Found<'a>,
    /// Whether the search had no bound but the nets cut so far.
    is_textbook: bool,
    /// The warnings that the request alone could not give.
    pub(crate) late_warnings: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum Found<'a> {
    Sides(Outcome),
    Parts(Outcome<parts::Solution>, &'a parts::Problem),
}

impl Found<'_> {
    pub(super) fn cut(&self) -> Option<u64> {
        match self {
            Found::Sides(outcome) => outcome.cut(),
            Found::Parts(outcome, _) => outcome.cut(),
        }
    }

    pub(super) fn partition(&self) -> Option<parts::Partition> {
        match self {
            Found::Sides(outcome) => {
                Some(outcome.solution.as_ref()?.partition().sides().iter().copied().map(part_of).collect())
            }
            Found::Parts(outcome, _) => Some(outcome.solution.as_ref()?.partition().clone()),
        }
    }

    pub(super) fn heuristic_time(&mut self) -> &mut Duration {
        match self {
            Found::Sides(outcome) => &mut outcome.heuristic_time,
            Found::Parts(outcome, _) => &mut outcome.heuristic_time,
        }
    }
}

impl Request<'_> {
    /// Solves it as [`Solver::run`] or [`Solver::run_parts`] does, from an `initial` partition if one is given.
    /// With more parts, it refuses the settings that are for two.
    pub fn solve(
        &self,
        solver: Solver,
        initial: Option<parts::Partition>,
        observer: impl FnMut(&Progress),
    ) -> Result<Finished<Answer<'_>>, Error> {
        let is_textbook = solver.search_options().chosen_bound() == Bound::Cut;
        let has_checkpoint =
            |request: &Request<'_>| request.sides().is_some_and(|problem| solver.has_checkpoint_of(problem));
        let released = self
            .released
            .as_ref()
            .filter(|released| has_checkpoint(&released.request) && !has_checkpoint(self));
        let request = released.map_or(self, |released| &released.request);
        let Finished { result: mut found, failures } = request.search(solver.clone(), initial, observer)?;
        let mut late_warnings = request.warnings_about(&mut found, &solver);
        late_warnings.extend(released.map(|released| released.note("checkpoint")));
        Ok(Finished {
            result: Answer { request, doubts: self.doubts, found, is_textbook, late_warnings },
            failures,
        })
    }

    pub(super) fn search(
        &self,
        mut solver: Solver,
        initial: Option<parts::Partition>,
        observer: impl FnMut(&Progress),
    ) -> Result<Finished<Found<'_>>, Error> {
        match &self.kind {
            Kind::Sides(problem, _) => {
                if let Some(initial) = initial {
                    solver = solver.initial(sides_of(&initial)?);
                }
                let Finished { result, failures } = solver.run(problem, observer)?;
                Ok(Finished { result: Found::Sides(result), failures })
            }
            Kind::Parts(problem, _) => {
                check_suits_more_parts(&solver)?;
                if let Some(initial) = initial {
                    solver = solver.initial_parts(initial);
                }
                let Finished { result, failures } = solver.run_parts(problem, observer)?;
                Ok(Finished { result: Found::Parts(result, problem), failures })
            }
        }
    }
}

fn check_suits_more_parts(solver: &Solver) -> Result<(), Error> {
    let search = solver.search_options();
    let flags = [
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
            fields.reason = request.reason(result.status);
            fields.notes = request.limit_notes.clone();
            fields.rule = Some(request.to_string());
            fields.warnings = self.warnings();
            if let Found::Parts(outcome, problem) = &self.found
                && (request.netlist.relative_sizes().is_some() || request.resource_problem().is_some())
            {
                let sizes = |best: &parts::Solution| {
                    best.partition().sizes(request.netlist, problem.part_count()).ok()
                };
                fields.side_sizes = outcome.solution.as_ref().and_then(sizes);
            }
        }
        result
    }

    /// Why the answer may not be the one that was meant: the [doubts](Request::with_doubts) about the file, the
    /// request's [note](Request::note) and [caveats](Request::caveats), and then what is hollow about the partition,
    /// such as a nearly empty part.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.doubts.to_vec();
        warnings.extend(self.request.note.clone());
        warnings.extend_from_slice(&self.request.limit_warnings);
        warnings.extend(self.request.caveats().iter().map(Caveat::to_string));
        warnings.extend_from_slice(&self.late_warnings);
        warnings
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
