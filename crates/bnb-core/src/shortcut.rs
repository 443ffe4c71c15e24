//! Shortcuts: rounds that start from groups of the nets that a spreading bound leaves room on.
//!
//! Near the bound such a round is tiny, and a little further off it is hopeless. No earlier round tells which,
//! so a [scout](crate::scout) tries it.

use certificate::Group;
use hypergraph::Stop;
use spreading_bound::Slack;

use crate::Search;
use crate::frontier::Subproblem;
use crate::node::{Fate, Visit};
use crate::weight::Weight;

/// A group's nets have this share of a typical weight to spare. More makes fewer groups, of fewer nets. Which
/// is best varies, so the tries take turns.
const SPARE: [f64; 3] = [0.6, 0.45, 0.75];
/// No shortcut is looked for to a cut this many typical nets above the bound.
pub(crate) const FARTHEST: u64 = 24;
/// The first goes up to this many typical nets above the bound, and each after it this many times as far.
const FIRST_REACH: f64 = 2.5;
const STRETCH: f64 = 1.7;

impl Search<'_> {
    /// The target of the next shortcut, once `proven` is.
    pub(crate) fn shortcut_target(&self, slack: &Slack, proven: Weight) -> Weight {
        let instance = &self.shared.instance;
        let gap = slack.gap(instance.plain(proven)) / instance.plain(Weight::ONE) as f64;
        let reach = (FIRST_REACH * instance.profile.typical.as_f64()).max(STRETCH * gap);
        let rise = Weight(1 + (reach - gap) as u64);
        let is_nearly_there = proven + rise + Weight(rise.0.div_ceil(2)) >= self.goal();
        if is_nearly_there { self.goal() } else { proven + rise }
    }

    /// Groups of which every solution below `target` leaves one uncut. The search must hold no subproblem.
    pub(crate) fn shortcut_groups(
        &mut self,
        slack: &Slack,
        target: Weight,
        tries: usize,
    ) -> Option<Vec<Group>> {
        let (instance, worker) = (&self.shared.instance, &mut self.workers[0]);
        let cut = instance.plain(target - Weight::ONE);
        let nets = slack.gap(cut) / instance.plain(instance.profile.typical) as f64;
        if nets > FARTHEST as f64 {
            return None;
        }
        let count = (nets / SPARE[tries % SPARE.len()]) as usize + 1;
        let (state, brancher) = (&mut worker.dives[0].state, &mut worker.visitor.brancher);
        state.go_to(instance, &[]);
        let groups = brancher.groups_of(instance, state, slack.seldom_cut(cut, count), count);
        self.statistics.work += brancher.take_work();
        groups
    }

    /// Branches on the groups at the root of a round that was opened with no subproblem.
    pub(crate) fn take_shortcut(&mut self, slack: &Slack, groups: Vec<Group>, stop: &Stop) {
        self.statistics.ruled_out = 0.0;
        let (shared, worker) = (&self.shared, &mut self.workers[0]);
        let root = worker.start(shared, Subproblem::root());
        if let Some(proof) = &mut worker.dives[0].proof {
            slack.write_groups(proof, &groups);
        }
        worker.follow_up(shared, 0, &root, &Visit::new(Fate::Groups(groups), Weight::ZERO), stop);
        self.gather_open();
    }
}

#[cfg(test)]
mod tests {
    use certificate::{Checker, Claim};
    use hypergraph::testing::{brute_force, mixed_problem};
    use hypergraph::{Balance, Netlist, Problem, Side, Solution};
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use spreading_bound::{Network, Spreading};

    use super::*;
    use crate::method::Method;
    use crate::round::Round;
    use crate::scout::Scout;
    use crate::work::Spent;
    use crate::{Options, ProofPart};

    /// Most are of every kind. The rest are two dense clusters with few nets between, so that flow leaves room.
    fn problem(seed: u64) -> Problem {
        if !seed.is_multiple_of(3) {
            return mixed_problem(seed, 12).1;
        }
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut net = |cells: std::ops::Range<usize>| [(); 2].map(|()| rng.random_range(cells.clone()));
        let nets: Vec<[usize; 2]> =
            (0..48).map(|at| net([0..6, 6..13, 0..6, 6..13, 0..13][at % 5].clone())).collect();
        let problem = Problem::new(&Netlist::from_nets(13, nets).unwrap(), &Balance::Exact).unwrap();
        let fixed =
            (0..13).map(|cell| (seed.is_multiple_of(2) && cell == seed % 13).then_some(Side::One)).collect();
        problem.with_fixed(fixed).unwrap()
    }

    /// No solution is known, and the target is above the optimum, so the groups must lead to it.
    #[test]
    fn a_shortcut_finds_the_optimum_and_its_proof_checks() {
        let (stop, mut counts) = (Stop::new(), [[0; 2]; 2]);
        for seed in 0..3000 {
            let problem = problem(seed);
            let mut root = Spreading::new(Network::new(&problem)).record_witness(true);
            root.advance(1 + seed % 30, &stop);
            let (Some(optimum), Some(slack)) = (brute_force(&problem), root.slack()) else { continue };
            let mut search = Search::new(&problem, &Options::new().record_proof(seed % 4 > 0));
            let target = search.shared.instance.rounded_up(optimum) + Weight(1 + seed % 5 / 4);
            let Some(mut scout) = Scout::for_shortcut(&search, &slack, target, seed as usize) else {
                continue;
            };
            while !scout.is_done() {
                scout.advance(&mut search, Spent::UNLIMITED, &stop);
            }
            assert_eq!(search.shared.bracket.cut(), Some(optimum), "seed {seed}");
            let (_, groups) = scout.shortcut.unwrap();
            counts[usize::from(groups.len() > 1)][usize::from(problem.is_symmetric())] += 1;

            let mut search = Search::new(&problem, &Options::new().record_proof(true));
            if seed % 4 == 0 || optimum == 0 {
                continue;
            }
            search.open_round(Method::Packing, target, Round::default(), []);
            search.take_shortcut(&slack, groups, &stop);
            search.run(&stop);
            assert_eq!(search.best().map(Solution::cut), Some(optimum), "seed {seed}");
            let mut checkers =
                [optimum, optimum + 1].map(|bound| (Checker::new(&problem, Claim::AtLeast(bound)), true));
            for part in search.take_proof() {
                let ProofPart::Segment(segment) = part else { break };
                for (checker, holds) in &mut checkers {
                    *holds &= checker.segment(&segment).is_ok();
                }
            }
            assert_eq!(
                checkers.map(|(checker, holds)| holds && checker.unproven().next().is_none()),
                [true, false],
                "seed {seed}"
            );
        }
        assert!(counts.as_flattened().iter().all(|&count| count > 30), "{counts:?}");
    }
}
