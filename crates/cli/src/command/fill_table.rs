//! How full the parts are in each resource, and the nets between them, as rows of a summary.

use crate::ResourceFill;
use crate::fill::part_label;
use crate::parts::{PartId, Problem};

/// Up to this many parts have a row each, and up to this many pairs of them.
const LISTED_PARTS: usize = 16;
const LISTED_PAIRS: usize = 15;

type Rows = Vec<(&'static str, String)>;

/// `parts` has each cell's part.
pub fn fill_rows(problem: &Problem, resources: &[ResourceFill], parts: &[u32]) -> Rows {
    if problem.part_count() > LISTED_PARTS {
        return labelled("loads", resources.iter().map(range_text));
    }
    let mut table = vec![["", "cells"].map(String::from).to_vec()];
    table[0].extend(resources.iter().map(|resource| resource.name.clone()));
    for part in problem.parts() {
        let cells = parts.iter().filter(|&&own| own as usize == part.index()).count();
        let fills = resources.iter().map(|resource| fill_text(resource, part.index()));
        table.push([part_label(problem, part), cells.to_string()].into_iter().chain(fills).collect());
    }
    labelled("parts", aligned(&table))
}

/// The pairs with the most between them come first.
pub fn between_rows(problem: &Problem, between: &[[u64; 3]]) -> Rows {
    let mut pairs = between.to_vec();
    pairs.sort_by_key(|&[.., weight]| std::cmp::Reverse(weight));
    let label = |part: u64| part_label(problem, PartId::new(part as usize));
    let row =
        |&[first, second, weight]: &[u64; 3]| format!("{} and {}: {weight}", label(first), label(second));
    let more = (pairs.len() > LISTED_PAIRS).then(|| format!("and {} more pairs", pairs.len() - LISTED_PAIRS));
    labelled("between", pairs.iter().take(LISTED_PAIRS).map(row).chain(more))
}

fn fill_text(resource: &ResourceFill, part: usize) -> String {
    let load = resource.loads.as_ref().map_or(0, |loads| loads[part]);
    match resource.most[part] {
        Some(most @ 1..) => format!("{load} of {most} ({} %)", 100 * u128::from(load) / u128::from(most)),
        Some(most) => format!("{load} of {most}"),
        None => load.to_string(),
    }
}

/// The range of the parts' loads, and how full the fullest is.
fn range_text(resource: &ResourceFill) -> String {
    let loads = resource.loads.as_deref().unwrap_or_default();
    let share = |&part: &usize| loads[part] as f64 / resource.most[part].unwrap_or(u64::MAX).max(1) as f64;
    let fullest = (0..loads.len()).max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(0);
    let [least, most] = [loads.iter().min(), loads.iter().max()].map(|load| load.copied().unwrap_or(0));
    format!("{}: {least} to {most}; the fullest part has {}", resource.name, fill_text(resource, fullest))
}

/// The first column is flush left, and the others flush right.
fn aligned(table: &[Vec<String>]) -> impl Iterator<Item = String> {
    let width = |column: usize| table.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..table[0].len()).map(width).collect();
    table.iter().map(move |row| {
        let mut line = format!("{:<1$}", row[0], widths[0]);
        for (text, width) in row.iter().zip(&widths).skip(1) {
            line += &format!("  {text:>width$}");
        }
        line
    })
}

/// Rows of which the first has `label`.
pub fn labelled(label: &'static str, lines: impl Iterator<Item = String>) -> Rows {
    lines.enumerate().map(|(at, line)| (if at == 0 { label } else { "" }, line)).collect()
}
