//! Making a failing case small: leave something out, and keep it out if the fault stays.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::case::{Case, Route};
use super::trial::{Fault, Finding, Trial};

/// Each try costs a few solves, so shrinking ends after this long.
const LIMIT: Duration = Duration::from_secs(180);

/// How many things of one kind a case has, and the way to take a run of them out.
type Edit = (fn(&Case) -> usize, fn(&mut Case, Range<usize>));

const EDITS: [Edit; 7] = [
    (|case| usize::from(case.route != Route::Direct), |case, _| case.route = Route::Direct),
    (|case| case.options[0].len(), |case, run| drop_options(&mut case.options[0], run)),
    (|case| case.options[1].len(), |case, run| drop_options(&mut case.options[1], run)),
    (|case| case.cells.len(), drop_cells),
    (|case| case.nets.len(), |case, run| drop(case.nets.drain(run))),
    (|case| case.nets.iter().filter(|net| net.cells.len() > 2).count(), shorten_nets),
    (|case| case.cells.iter().filter(|cell| cell.is_fixed).count(), free_cells),
];

/// The smallest case that it finds with a fault of the same kind, and that fault.
pub fn shrink(trial: &Trial, case: Case, mut fault: Fault) -> anyhow::Result<(Case, Fault)> {
    let small = shrink_while(case, |smaller| match trial.run(smaller)? {
        Finding::Fault(own) if own.kind == fault.kind => {
            fault = own;
            Ok(true)
        }
        _ => Ok(false),
    })?;
    Ok((small, fault))
}

/// Tries long runs first, and then shorter ones, until no single thing can go.
fn shrink_while(
    mut case: Case,
    mut fails: impl FnMut(&Case) -> anyhow::Result<bool>,
) -> anyhow::Result<Case> {
    let started = Instant::now();
    let mut length = case.nets.len().next_power_of_two();
    while length > 0 {
        let mut has_shrunk = false;
        for (count, take_out) in EDITS {
            let mut start = 0;
            while start < count(&case) && started.elapsed() < LIMIT {
                let mut smaller = case.clone();
                take_out(&mut smaller, start..count(&case).min(start + length));
                if count(&smaller) < count(&case) && !smaller.nets.is_empty() && fails(&smaller)? {
                    (case, has_shrunk) = (smaller, true);
                } else {
                    start += length;
                }
            }
        }
        if length > 1 || !has_shrunk {
            length /= 2;
        }
    }
    Ok(case)
}

/// The threads stay, since the default is all cores.
fn drop_options(options: &mut Vec<String>, run: Range<usize>) {
    options.extract_if(run, |option| !option.starts_with("--threads")).count();
}

fn drop_cells(case: &mut Case, run: Range<usize>) {
    case.cells.drain(run.clone());
    for net in &mut case.nets {
        net.cells.retain(|cell| !run.contains(cell));
        for cell in net.cells.iter_mut().filter(|cell| **cell >= run.end) {
            *cell -= run.len();
        }
    }
    case.nets.retain(|net| net.cells.len() > 1);
}

fn shorten_nets(case: &mut Case, run: Range<usize>) {
    for net in case.nets.iter_mut().filter(|net| net.cells.len() > 2).take(run.end).skip(run.start) {
        net.cells.truncate(2);
    }
}

fn free_cells(case: &mut Case, run: Range<usize>) {
    for cell in case.cells.iter_mut().filter(|cell| cell.is_fixed).take(run.end).skip(run.start) {
        cell.is_fixed = false;
    }
}

#[cfg(test)]
mod tests {
    use super::super::generate::{Flags, case};
    use super::*;

    #[test]
    fn a_fault_of_one_net_shrinks_to_that_net() {
        for seed in 0..20 {
            let mut large = case(seed, Flags::All);
            large.nets[17].weight = 12_345;
            large.nets[17].cells = vec![3, 11, 20, 29];
            let small =
                shrink_while(large, |case| Ok(case.nets.iter().any(|net| net.weight == 12_345))).unwrap();
            assert_eq!(small.size_text(), "2 cells and 1 nets");
            assert!(small.route == Route::Direct && small.options.iter().all(|options| options.len() == 1));
        }
    }
}
