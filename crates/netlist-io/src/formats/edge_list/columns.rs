//! Which columns of an edge list hold what.

use super::fields::is_number;
use crate::error::quoted;

/// The names that tools give the two ends, in lower case and without `_` or spaces.
const ENDS: [[&str; 2]; 12] = [
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["from", "to"],
    ["fromnodeid", "tonodeid"],
    ["node1", "node2"],
    ["id1", "id2"],
    ["vertex1", "vertex2"],
    ["v1", "v2"],
    ["u", "v"],
    ["row", "col"],
];
const WEIGHTS: [&str; 6] = ["weight", "weights", "w", "cost", "value", "count"];

#[derive(Clone)]
pub(super) struct Columns {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub count: usize,
    /// What may be wrong about the choice of the weight.
    pub doubt: Option<String>,
}

impl Columns {
    /// Those of a file without a header.
    pub const PLAIN: Self = Self { ends: [0, 1], weight: Some(2), count: 3, doubt: None };

    /// The columns that a first line names, if it seems to be a header. `second` is the line after it.
    pub fn named_by(first: &[&str], second: &[&str]) -> Option<Self> {
        let names: Vec<String> =
            first.iter().map(|name| name.to_ascii_lowercase().replace(['_', ' '], "")).collect();
        let place = |wanted: &str| names.iter().position(|name| name == wanted);
        let is_numeric = |column: usize| second.get(column).is_some_and(|field| is_number(field));
        let ends = ENDS.iter().find_map(|[one, other]| Some([place(one)?, place(other)?]));
        let ends = ends.or_else(|| {
            // A table's own row numbers are in a first column without a name.
            let start = usize::from(first.first()?.is_empty());
            let is_heading = |column: usize| !is_number(first[column]) && is_numeric(column);
            let has_heading = (start + 2..first.len()).any(is_heading);
            (first.len() >= start + 2 && (has_heading || is_heading(start) && is_heading(start + 1)))
                .then_some([start, start + 1])
        })?;
        let mut columns = Self {
            ends,
            weight: WEIGHTS.iter().find_map(|name| place(name)),
            count: first.len(),
            doubt: None,
        };
        let is_other =
            |&column: &usize| !ends.contains(&column) && !first[column].is_empty() && is_numeric(column);
        let others: Vec<usize> = (0..first.len()).filter(is_other).collect();
        match others[..] {
            _ if columns.weight.is_some() => {}
            [] => {}
            [2] if first.len() == 3 => {
                columns.weight = Some(2);
                columns.doubt = Some(format!(
                    "the column {} is read as the weights; name it `weight` if it is, and leave it out if it is not",
                    quoted(first[2])
                ));
            }
            [column, ..] => {
                columns.doubt = Some(format!(
                    "each edge weighs 1; if a column such as {} holds the weights, name it `weight`",
                    quoted(first[column])
                ));
            }
        }
        Some(columns)
    }
}
