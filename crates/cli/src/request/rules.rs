//! From the flags to a problem, and the solver that is to have it.

use hypergraph::parts::{self, Objective, Rule};
use hypergraph::{Balance, Decimal, Netlist, Problem, Resources};
use netlist_io::{Devices, LimitsFile};

use super::Kind;

/// What is wrong with the rules, and what to do.
type Refusal = (String, &'static str);

const CORRECT_THE_BALANCE: &str = "correct the balance flag";

/// The flags that say what a solution is. The default is two sides under the netlist's own rule.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// How many parts there are to be. If it is given, none may be empty.
    pub parts: Option<usize>,
    /// What the cut counts.
    pub objective: Objective,
    /// Lets a part be empty all the same, if the balance rule does.
    pub allow_empty: bool,
    /// The balance rule, which has its [meaning for more parts](Rule) if there are more.
    pub balance: Option<Balance>,
    /// The most that each part may hold, in place of that.
    pub capacities: Option<Vec<u64>>,
    /// The ratio of the parts' [shares](Rule::Shares), if they are not even. The balance rule may then only be an epsilon.
    pub shares: Option<Vec<u64>>,
    /// A balance rule for each resource, in place of one for all.
    pub balances: Option<Vec<Balance>>,
    /// Which cells use which resource, and the parts with their limits. If it has parts, there may be no other rule.
    pub limits: Option<LimitsFile>,
}

impl Rules {
    /// The parts that are asked for, or else as many as there are capacities, shares or limits, or else two.
    pub fn part_count(&self) -> usize {
        let listed = self.capacities.as_ref().or(self.shares.as_ref()).map(Vec::len);
        self.parts.or(listed).or(self.limited_parts()).unwrap_or(2)
    }

    /// The rule where none is given, since exact shares of them all seldom exist.
    pub(crate) fn balance_for_several_resources() -> Balance {
        Balance::Epsilon("0.03".parse().expect("it is a decimal"))
    }

    fn limited_parts(&self) -> Option<usize> {
        self.limits.as_ref()?.part_count()
    }

    /// Whether they have a balance rule.
    pub fn has_balance(&self) -> bool {
        self.has_balance_flag() || self.limited_parts().is_some()
    }

    fn has_balance_flag(&self) -> bool {
        self.balance.is_some()
            || self.balances.is_some()
            || self.capacities.is_some()
            || self.shares.is_some()
    }

    /// The problem of a netlist whose cells have these `resources`, which may be those of some `devices`.
    pub(super) fn problem_with_resources(
        &self,
        netlist: &Netlist,
        resources: &Resources,
        devices: Option<&Devices>,
    ) -> Result<Kind, Refusal> {
        self.check_lists(resources.count())?;
        let rule = match (devices.and_then(|devices| devices.rule.clone()), &self.balances) {
            (Some(_), _) if self.has_balance_flag() => {
                return Err((
                    "the parts of `--limits` go with no other rule".into(),
                    "leave out the balance flag",
                ));
            }
            (Some(rule), _) => rule,
            _ if self.capacities.is_some() && resources.count() > 1 => {
                return Err((
                    "`--capacity` is for one resource".into(),
                    "give the parts' capacities with `--limits`",
                ));
            }
            (None, Some(balances)) => {
                let alone =
                    |&balance: &Balance| Self { balance: Some(balance), ..self.clone() }.rule(balance);
                Rule::ForEach(balances.iter().map(alone).collect::<Result<_, _>>()?)
            }
            _ if self.balance.is_none() && resources.count() > 1 => {
                let balance = Self::balance_for_several_resources();
                Self { balance: Some(balance), ..self.clone() }.rule(balance)?
            }
            _ => self.rule(self.balance.unwrap_or_default())?,
        };
        let problem = parts::Problem::with_resources(netlist, resources, self.part_count(), &rule);
        let names = devices.map(|devices| devices.part_names.clone()).unwrap_or_default();
        self.finish(problem.map(|problem| problem.with_part_names(names)), rule)
    }

    fn check_lists(&self, resources: usize) -> Result<(), Refusal> {
        let count = self.part_count();
        for (flag, listed) in [("`--capacity`", &self.capacities), ("`--shares`", &self.shares)] {
            if let Some(listed) = listed.as_ref().filter(|listed| listed.len() != count) {
                return Err((
                    format!("{flag} has {} numbers for {count} parts", listed.len()),
                    "give one for each part",
                ));
            }
        }
        if let Some(limited) =
            self.limited_parts().filter(|&limited| limited != count && self.parts.is_some())
        {
            return Err((format!("`--limits` has {limited} parts, not {count}"), "leave out `--parts`"));
        } else if let Some(balances) = self.balances.as_ref().filter(|balances| balances.len() != resources) {
            let noun = if resources == 1 { "resource" } else { "resources" };
            let cause = format!("the balance rule has {} values for {resources} {noun}", balances.len());
            return Err((cause, "give one value, or one for each resource"));
        }
        Ok(())
    }

    /// `own` is the rule for two sides unless these have one, and `own_for_parts` that for any other number.
    pub(super) fn problem(
        &self,
        netlist: &Netlist,
        own: Balance,
        own_for_parts: Rule,
    ) -> Result<Kind, Refusal> {
        self.check_lists(1)?;
        if let Some(&[balance]) = self.balances.as_deref() {
            return Self { balance: Some(balance), balances: None, ..self.clone() }.problem(
                netlist,
                own,
                own_for_parts,
            );
        } else if self.part_count() != 2 {
            let rule =
                if self.has_balance() { self.rule(self.balance.unwrap_or_default())? } else { own_for_parts };
            return self.parts_problem(netlist, rule);
        }
        let balance = match (&self.shares, &self.capacities) {
            (Some(shares), _) => Balance::Shares([shares[0], shares[1]], self.epsilon_of_shares()?),
            (_, Some(listed)) => Balance::Capacity(listed[0], listed[1]),
            _ => self.balance.unwrap_or(own),
        };
        let problem = Problem::new(netlist, &balance).map_err(|error| match error {
            hypergraph::Error::NeedsOneSize => (error.to_string(), "use `--area` or `--capacity`"),
            _ => (error.to_string(), CORRECT_THE_BALANCE),
        })?;
        // The two-way solver lets a side be empty if the rule does. Only it takes a size for each side.
        let kind = Kind::Sides(problem, balance);
        let has_one_size = !netlist.has_per_side_sizes() && !matches!(balance, Balance::Area(_));
        if self.must_fill_sides()
            && netlist.graph().cell_count() > 1
            && has_one_size
            && kind.has_a_side_for_all()
        {
            self.parts_problem(netlist, self.rule(balance)?)
        } else {
            Ok(kind)
        }
    }

    pub(super) fn must_fill_sides(&self) -> bool {
        self.parts.is_some() && !self.allow_empty
    }

    fn epsilon_of_shares(&self) -> Result<Decimal, Refusal> {
        match (self.balance, &self.capacities) {
            (None, None) => Ok(Decimal::from(0)),
            (Some(Balance::Epsilon(epsilon)), None) => Ok(epsilon),
            _ => Err(("`--shares` goes with no other rule than `--epsilon`".into(), CORRECT_THE_BALANCE)),
        }
    }

    /// What a flag's rule means for any number of parts.
    fn rule(&self, balance: Balance) -> Result<Rule, Refusal> {
        if let Some(shares) = &self.shares {
            return Ok(Rule::Shares(shares.clone(), self.epsilon_of_shares()?));
        } else if let Some(listed) = &self.capacities {
            return Ok(Rule::Capacities(listed.clone()));
        }
        Ok(match balance {
            Balance::Exact => Rule::Even,
            Balance::UbFactor(percent) => Rule::UbFactor(percent),
            Balance::Epsilon(epsilon) => Rule::Epsilon(epsilon),
            Balance::Capacity(zero, one) => Rule::Capacities(vec![zero, one]),
            Balance::Leeway(percent) => Rule::Leeway(percent),
            Balance::Shares(shares, epsilon) => Rule::Shares(shares.into(), epsilon),
            _ => {
                let remedy = "use `--epsilon`, `--ub-factor` or `--capacity`";
                return Err(("`--area` is for two parts only".into(), remedy));
            }
        })
    }

    fn parts_problem(&self, netlist: &Netlist, rule: Rule) -> Result<Kind, Refusal> {
        self.finish(parts::Problem::new(netlist, self.part_count(), &rule), rule)
    }

    fn finish(
        &self,
        problem: Result<parts::Problem, hypergraph::Error>,
        rule: Rule,
    ) -> Result<Kind, Refusal> {
        let problem = problem.map_err(|error| match error {
            hypergraph::Error::NeedsOneSize => (
                "its cells have a size for each of two sides, and more parts need one size per cell".into(),
                "leave out `--parts`",
            ),
            hypergraph::Error::TotalTooLarge(_) => (error.to_string(), "scale the weights down"),
            hypergraph::Error::BadPartCount(_) => (error.to_string(), "correct `--parts`"),
            _ => (error.to_string(), CORRECT_THE_BALANCE),
        })?;
        let problem = problem.with_objective(self.objective);
        Ok(Kind::Parts(if self.allow_empty { problem.with_empty_parts_allowed() } else { problem }, rule))
    }
}
