//! A netlist that has been solved.

use std::time::Duration;

use cutline::{Balance, Caveat, JsonResult, Obstacle, Outcome, Problem, Side, Status};

use crate::input::Input;

pub struct Solved {
    pub input: Input,
    pub problem: Problem,
    pub balance: Balance,
    pub outcome: Outcome,
    /// Whether the search had no bound but the nets cut so far.
    pub is_textbook: bool,
    pub reading: Duration,
    pub writing: Duration,
}

impl Solved {
    pub fn times(&self) -> [(&'static str, f64); 4] {
        let outcome = &self.outcome;
        [
            ("reading", self.reading),
            ("heuristics", outcome.heuristic_time),
            ("search", outcome.search_time),
            ("writing", self.writing + outcome.storage_time),
        ]
        .map(|(name, time)| (name, time.as_secs_f64()))
    }

    pub fn json(&self) -> JsonResult {
        let mut result = JsonResult::of_solve(&self.input.name, &self.input.netlist, &self.outcome);
        if let Some(fields) = &mut result.solve {
            fields.reason = self.obstacle();
            fields.warnings =
                Caveat::of(&self.problem, &self.balance).iter().map(Caveat::to_string).collect();
            fields.times.extend(self.times().map(|(phase, seconds)| (phase.into(), seconds)));
        }
        result
    }

    /// Why no partition fits, if none does, and the flag that would loosen the request.
    pub fn obstacle(&self) -> Option<String> {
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
