//! Choosing the question to branch on, and which answer to try first.
//!
//! The bound rises with the open nets whose cells the relaxation has to move. So the best question is the one whose
//! two answers both move most: one about a large net, or about a cell with many nets.

use certificate::parts::{Decision, Node, Subject};
use hypergraph::parts::{Objective, PartId};
use hypergraph::{CellId, NetId, PerCell};

use super::relaxation::Relaxation;

/// The share of a moved cell's open weight that becomes bound.
const YIELD: f32 = 0.4;
/// Under `km1` a cell counts for this share. A yes about a net places no cell there, and gains less than it seems to.
const KM1_CELL_YIELD: f32 = 1.0;
/// No answer counts as gaining less than this share of the typical net.
const LEAST_GAIN: f32 = 0.02;

struct Brancher<'a> {
    node: &'a Node<'a>,
    relaxation: &'a Relaxation,
    /// For each cell, the weight of its nets that still have an open question.
    open_weights: PerCell<f32>,
    /// The first of each class of like parts, and how many it has.
    classes: Vec<(PartId, f32)>,
    least_gain: f32,
    best: Option<(f32, Decision)>,
}

/// The first child of a node, or `None` if no cell is free.
pub(super) fn choose(node: &Node<'_>, relaxation: &Relaxation, typical: u64) -> Option<Decision> {
    let (reduced, problem) = (node.reduced(), node.reduced().problem());
    let is_open = |&net: &NetId| problem.parts().any(|part| node.answer(net, part).is_none());
    let open_nets: Vec<NetId> = reduced.nets().iter().copied().filter(is_open).collect();
    let mut open_weights = PerCell::filled(problem.graph(), 0.0);
    for &net in &open_nets {
        for &cell in problem.graph().pins(net) {
            open_weights[cell] += reduced.weight(net) as f32;
        }
    }
    let mut classes: Vec<(PartId, f32)> = Vec::new();
    for part in problem.parts() {
        match classes.iter_mut().find(|class| node.are_alike(class.0, part)) {
            Some(class) => class.1 += 1.0,
            None => classes.push((part, 1.0)),
        }
    }
    let least_gain = LEAST_GAIN * typical as f32;
    let mut brancher = Brancher { node, relaxation, open_weights, classes, least_gain, best: None };
    for cell in problem.graph().cells().filter(|&cell| node.is_free(cell)) {
        brancher.consider_cell(cell);
    }
    for net in open_nets {
        brancher.consider_net(net);
    }
    brancher.best.map(|best| best.1)
}

/// The same where few packings by a resource fit. Each large cell that is placed then leaves far fewer.
pub(super) fn largest_cell(node: &Node<'_>, relaxation: &Relaxation, resource: usize) -> Option<Decision> {
    let problem = node.reduced().problem();
    let free = problem.graph().cells().filter(|&cell| node.is_free(cell));
    let cell = free.max_by_key(|&cell| problem.loads_of(cell)[resource])?;
    let allowed = problem.parts().filter(|&part| node.allows(cell, part));
    let part = allowed.max_by(|&a, &b| relaxation.amount(cell, a).total_cmp(&relaxation.amount(cell, b)))?;
    Some(Decision { subject: Subject::Cell(cell), part, holds: true })
}

impl Brancher<'_> {
    fn consider_cell(&mut self, cell: CellId) {
        let is_km1 = self.node.reduced().problem().objective() == Objective::Km1;
        let weight = self.open_weights[cell] * if is_km1 { KM1_CELL_YIELD } else { YIELD };
        for at in 0..self.classes.len() {
            let (part, alike) = self.classes[at];
            if self.node.allows(cell, part) {
                let amount = self.relaxation.amount(cell, part);
                self.consider(Subject::Cell(cell), part, [weight * (1.0 - amount), weight * amount * alike]);
            }
        }
    }

    fn consider_net(&mut self, net: NetId) {
        let (node, reduced) = (self.node, self.node.reduced());
        let weight = reduced.weight(net) as f32;
        let mut whole_anywhere = 0.0;
        if reduced.problem().objective() != Objective::Km1 {
            for &(part, alike) in self.classes.iter().filter(|class| node.answer(net, class.0).is_none()) {
                let amounts = node.open_pins(net, part).map(|cell| self.relaxation.amount(cell, part));
                whole_anywhere += alike * amounts.fold(1.0, f32::min);
            }
        }
        for at in 0..self.classes.len() {
            let (part, alike) = self.classes[at];
            if node.answer(net, part).is_some() {
                continue;
            }
            let (mut inside, mut outside, mut most, mut least) = (0.0, 0.0, 0.0f32, 1.0f32);
            for cell in node.open_pins(net, part) {
                let (amount, others) = (self.relaxation.amount(cell, part), self.open_weights[cell] - weight);
                inside += YIELD * others * amount;
                outside += YIELD * others * (1.0 - amount);
                (most, least) = (most.max(amount), least.min(amount));
            }
            let gains = if reduced.problem().objective() == Objective::Km1 {
                [weight * (1.0 - most), inside * alike]
            } else {
                // A no for one part gains only once the other parts have theirs, so it gets credit for half of those.
                [outside, weight * (whole_anywhere + least * alike) / 2.0]
            };
            self.consider(Subject::Net(net), part, gains);
        }
    }

    /// The gains are those of a yes and of a no. The cheaper goes first, as it is the likelier to hold a better cut.
    fn consider(&mut self, subject: Subject, part: PartId, gains: [f32; 2]) {
        let score = (gains[0] + self.least_gain) * (gains[1] + self.least_gain);
        if self.best.is_none_or(|best| score > best.0) {
            self.best = Some((score, Decision { subject, part, holds: gains[0] <= gains[1] }));
        }
    }
}
