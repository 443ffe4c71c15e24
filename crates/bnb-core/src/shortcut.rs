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
