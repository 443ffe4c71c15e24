//! How full each part is in each resource.

use hypergraph::parts::{PartId, Partition, Problem};
use serde::{Deserialize, Serialize};

/// One resource of a result. Each list has an entry for each part.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ResourceFill {
    /// Its name.
    pub name: String,
    /// What all cells need of it.
    pub total: u64,
    /// What each part holds of it, if there is a partition.
    pub loads: Option<Vec<u64>>,
    /// The least that each must hold.
    pub least: Vec<u64>,
    /// The most that each may hold, where there is a limit.
    pub most: Vec<Option<u64>>,
}

impl ResourceFill {
    /// One for each resource, or `None` if the only one is the cells' size.
    pub(crate) fn all_of(problem: &Problem, partition: Option<&Partition>) -> Option<Vec<Self>> {
        let names = Some(problem.resource_names()).filter(|names| !names.is_empty())?;
        let loads = partition.and_then(|partition| problem.loads(partition).ok());
        let fill = |(resource, name): (usize, &String)| {
            let limits = problem.parts().map(|part| problem.stated_limits_of(part)[resource]);
            Self {
                name: name.clone(),
                total: problem.total_loads()[resource],
                loads: loads
                    .as_ref()
                    .map(|loads| loads.iter().copied().skip(resource).step_by(names.len()).collect()),
                least: limits.clone().map(|limits| limits.least).collect(),
                most: limits.map(|limits| Some(limits.most).filter(|&most| most < u64::MAX)).collect(),
            }
        };
        Some(names.iter().enumerate().map(fill).collect())
    }
}

/// Each two parts that share nets, and the weight of those.
pub(crate) fn nets_between(problem: &Problem, partition: &Partition) -> Vec<[u64; 3]> {
    let between = partition.weights_between(problem.graph()).into_iter();
    between.map(|([first, second], weight)| [first.index() as u64, second.index() as u64, weight]).collect()
}

/// A part's name, or else `part` and its number.
pub(crate) fn part_label(problem: &Problem, part: PartId) -> String {
    problem.part_name(part).map_or_else(|| format!("part {}", part.index()), str::to_owned)
}
