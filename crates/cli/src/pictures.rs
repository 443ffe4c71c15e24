//! From an outcome to the plain data that `render-svg` draws.

use bnb_core::Decision;
use hypergraph::Netlist;
use render_svg::{Chart, TreeNode, TreePicture};

use crate::outcome::{Outcome, Status};

impl Outcome {
    /// The decision tree, with the names of `netlist`, which must be the one that was solved.
    pub fn tree_picture(&self, netlist: &Netlist) -> TreePicture {
        let Some(tree) = self.tree.as_ref().filter(|tree| !tree.nodes.is_empty()) else {
            return TreePicture::new(Vec::new()).caption("No search was recorded.");
        };
        let node = |recorded: &bnb_core::TreeNode| {
            let mut node = TreeNode::default();
            let known = recorded
                .decisions
                .iter()
                .filter(|decision| Decision::from_code(decision.code(), netlist.graph()).is_some());
            let decisions: Vec<Decision> = known.copied().collect();
            let net_word = if netlist.has_names() { "" } else { "net " };
            node.label = match decisions[..] {
                [] => "start".into(),
                [Decision::Net(net, side)] => {
                    format!("{net_word}{} → {}", netlist.net_name(net), side.index())
                }
                [Decision::Cut(net)] => format!("cut {net_word}{}", netlist.net_name(net)),
                [Decision::Cell(cell, side)] => {
                    format!("cell {} → {}", netlist.cell_name(cell), side.index())
                }
                _ => format!("{} nets uncut", decisions.len()),
            };
            for decision in decisions {
                match decision {
                    Decision::Net(net, _) | Decision::Cut(net) => node.nets.push(net),
                    Decision::Cell(cell, _) => node.nets.extend(netlist.graph().nets_of(cell)),
                }
            }
            (node.parent, node.bound, node.improved, node.folded) =
                (recorded.parent, recorded.bound, recorded.improved, recorded.folded);
            node.pruned_by = recorded.prune.map(|reason| reason.name().into());
            node
        };
        let mut nodes: Vec<TreeNode> = tree.nodes.iter().map(node).collect();
        for index in self.solution.iter().flat_map(|best| tree.path_to(netlist.graph(), best.partition())) {
            nodes[index].leads_to_best = true;
        }
        let verdict = match self.cut() {
            Some(cut) if cut < tree.target && self.status == Status::Optimal => format!("the least is {cut}"),
            _ if self.status == Status::Infeasible || self.lower_bound >= tree.target => "no".into(),
            _ => "still open".into(),
        };
        TreePicture::new(nodes).caption(format!(
            "Is there a cut below {}? Answer: {verdict}. “→ 0” puts on side 0; “≥” is the bound.",
            tree.target
        ))
    }
}

impl<S> Outcome<S> {
    /// The best cut and the lower bound against time.
    pub fn convergence_chart(&self) -> Chart {
        let points = || self.history.iter().map(|point| (point.elapsed.as_secs_f64(), point));
        Chart::new("Convergence", "cut")
            .curve("best cut", points().filter_map(|(time, point)| Some((time, point.cut?))))
            .curve("lower bound", points().map(|(time, point)| (time, point.lower_bound)))
    }
}
