//! A scout: a search of its own, which makes one round while the main search's waits and loses nothing.

use certificate::Group;
use hypergraph::{Bracket, Stop};
use spreading_bound::Slack;

use crate::frontier::{Prospect, Subproblem};
use crate::method::Method;
use crate::targets::Effort;
use crate::weight::Weight;
use crate::work::Spent;
use crate::{Search, Statistics, Strategy};

pub(crate) struct Scout<'p> {
    search: Search<'p>,
    /// For a shortcut: its groups and what allows them, and how many of them have been begun.
    pub shortcut: Option<(Slack, Vec<Group>)>,
    begun: usize,
    pub spent: Spent,
}

impl<'p> Scout<'p> {
    fn new(main: &Search<'p>, method: Method, target: Weight) -> Self {
        let (instance, options) = (&main.shared.instance, main.shared.options.clone());
        let options = options.strategy(Strategy::DepthFirst).record_proof(false).record_tree(false);
        let mut search = Search::with_folding(&Bracket::new(instance.problem), &options, instance.folding);
        search.solo_work = 0;
        search.gaits.expect(main.work_with_root());
        search.shared.start_round(target);
        search.shared.method = method;
        Self { search, shortcut: None, begun: 0, spent: Spent::default() }
    }

    /// For the round that `main` would make with this method and target.
    pub fn for_round(main: &Search<'p>, method: Method, target: Weight) -> Self {
        let mut scout = Self::new(main, method, target);
        let shared = &mut scout.search.shared;
        (shared.growth, shared.spreading) = (main.growth_for_groups(method), main.shared.spreading.clone());
        shared.frontier_mut().push(Subproblem::root());
        scout
    }

    /// `None` if the slack allows no groups worth having.
    pub fn for_shortcut(main: &Search<'p>, slack: &Slack, target: Weight, tries: usize) -> Option<Self> {
        let mut scout = Self::new(main, Method::Packing, target);
        scout.shortcut = Some((slack.clone(), scout.search.shortcut_groups(slack, target, tries)?));
        Some(scout)
    }

    pub fn method(&self) -> Method {
        self.search.shared.method
    }

    /// Its round so far.
    pub fn effort(&self) -> Effort {
        Effort { target: self.search.shared.target(), size: self.method().size_of(self.spent) }
    }

    fn groups(&self) -> &[Group] {
        self.shortcut.as_ref().map_or(&[], |(_, groups)| groups)
    }

    /// Whether no solution is below its target.
    pub fn is_done(&self) -> bool {
        self.search.holds_nothing() && self.begun == self.groups().len()
    }

    /// What it may still do of `work` in all. Groups are about equally hard, so each may take its share and one more.
    pub fn work_left(&self, work: u64) -> u64 {
        let begun = self.begun + usize::from(self.search.holds_nothing());
        let share = (begun + 1) as f64 / (self.groups().len() + 1) as f64;
        ((work as f64 * share) as u64).saturating_sub(self.spent.work)
    }

    /// Goes on for a slice, and hands its counts and any solution to `main`.
    pub fn advance(&mut self, main: &mut Search<'p>, allowed: Spent, stop: &Stop) {
        if self.search.holds_nothing()
            && let Some(group) = self.groups().get(self.begun).cloned()
        {
            let Search { shared, workers, .. } = &mut self.search;
            let state = &mut workers[0].dives[0].state;
            state.go_to(&shared.instance, &[]);
            for decisions in state.cases_of(&shared.instance, &group) {
                shared.frontier_mut().push(Subproblem { decisions, prospect: Prospect::default() });
            }
            self.begun += 1;
        }
        self.search.shared.lower_target(main.upper());
        self.spent += self.search.run_slice(allowed, stop);
        main.statistics.absorb(Statistics { ruled_out: 0.0, ..std::mem::take(&mut self.search.statistics) });
        if let Some(solution) = self.search.shared.bracket.best() {
            main.shared.offer(&solution);
        }
    }
}
