//! The JSON result. Fields may be added, but never changed or removed.

use std::collections::BTreeMap;

use cutline::Outcome;
use cutline::bnb_core::Prune;
use cutline::netlist_io::RESULT_FORMAT_VERSION;
use serde::Serialize;

/// The fields of every result, and then those of the command that made it.
#[derive(Serialize)]
pub struct JsonResult<More> {
    format_version: u32,
    status: &'static str,
    ending: &'static str,
    cut: Option<u64>,
    lower_bound: u64,
    nodes: u64,
    seconds: f64,
    #[serde(flatten)]
    more: More,
    sides: Option<Vec<u8>>,
}

impl<More> JsonResult<More> {
    pub fn new(outcome: &Outcome, more: More) -> Self {
        Self {
            format_version: RESULT_FORMAT_VERSION,
            status: outcome.status.name(),
            ending: outcome.ending.name(),
            cut: outcome.cut(),
            lower_bound: outcome.lower_bound,
            nodes: outcome.statistics.nodes,
            seconds: outcome.seconds(),
            more,
            sides: outcome
                .solution
                .as_ref()
                .map(|best| best.partition().sides().iter().map(|side| side.index() as u8).collect()),
        }
    }
}

pub fn solved(solved: &crate::solve::Solved) -> impl Serialize {
    let (netlist, outcome) = (&solved.input.netlist, &solved.outcome);
    let prunes: BTreeMap<_, _> =
        Prune::ALL.iter().map(|&reason| (reason.name(), outcome.statistics.prunes(reason))).collect();
    let times: BTreeMap<_, _> = solved.times().into_iter().collect();
    let more = serde_json::json!({
        "file": solved.input.name,
        "cells": netlist.graph().cell_count(),
        "nets": netlist.graph().net_count(),
        "side_sizes": outcome.solution.as_ref().and_then(|best| best.partition().sizes(netlist).ok()),
        "reason": solved.obstacle(),
        "prunes": prunes,
        "forced": outcome.statistics.forced,
        "ruled_out": outcome.statistics.ruled_out,
        "times": times,
    });
    JsonResult::new(outcome, more)
}
