//! The content of a partition file in any form.

use hypergraph::{Partition, parts};

/// What a partition file says. Nothing in it has been recounted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PartitionFile {
    /// The partition, if the file gives every cell exactly one side.
    pub partition: Option<Partition>,
    /// The same from [`read_parts`](crate::PartitionText::read_parts), which gives this in its place.
    pub parts: Option<parts::Partition>,
    /// Missing, repeated and unknown cells, and wrong counts. Not empty if there is no partition.
    pub faults: Vec<String>,
    /// The cut that the file states.
    pub cut: Option<u64>,
    /// The lower bound that the file states.
    pub lower_bound: Option<u64>,
    /// The status that the file states, such as `optimal`.
    pub status: Option<String>,
    /// The number of nets that the file states its netlist to have.
    pub nets: Option<usize>,
    /// The number of parts that the file states.
    pub part_count: Option<usize>,
    /// The objective that the file states, such as `km1`.
    pub objective: Option<String>,
    /// The number of cells that the file states its netlist to have.
    pub cells: Option<usize>,
    /// The weight of the cut nets that the file states.
    pub net_cut: Option<u64>,
    /// The value of `km1` that the file states.
    pub km1: Option<u64>,
    /// The size of each part that the file states.
    pub side_sizes: Option<Vec<u64>>,
    /// For each resource, the load of each part that the file states.
    pub resource_loads: Option<Vec<Vec<u64>>>,
    /// The pairs of parts that the file states to share nets, each with the weight of those.
    pub nets_between: Option<Vec<[u64; 3]>>,
    /// The spreading bound that the file states.
    pub spreading_bound: Option<u64>,
    /// The ending that the file states, such as `proven`.
    pub ending: Option<String>,
    /// Figures that are wrong for any partition, such as a negative size, in words.
    pub misstated: Vec<String>,
    /// The balance rule that the file states, in words.
    pub rule: Option<String>,
    /// What the file's form calls each part, such as `G1`, if not by its number.
    pub part_names: Vec<String>,
}
