//! Who is next, and when to give up. Both are functions of the reports alone.
//!
//! Each doubling of a subsolver's work gains about as much as the one before. The most is then gained by giving each
//! work in proportion to its promise. So the next is the one with the best promise for its cost.

use crate::subsolver::{Report, Slice};
use crate::tuning::{HOPELESS, LEAST_SHARE, LONGEST_SLICE, TURN_SHARE};

/// The place of the subsolver that is next, if any has a task. Of equals it is the first.
pub fn next(reports: &[Option<Report>]) -> Option<usize> {
    let best_promise =
        reports.iter().flatten().map(|report| report.promise).fold(f64::MIN_POSITIVE, f64::max);
    let mut next: Option<(usize, f64)> = None;
    for (place, report) in reports.iter().enumerate() {
        let Some(report) = report else { continue };
        // With this floor, a bad start is not final.
        let share = (report.promise / best_promise).max(LEAST_SHARE);
        let worth = share / (report.work as f64 + report.step as f64);
        if next.is_none_or(|(_, best)| worth > best) {
            next = Some((place, worth));
        }
    }
    next.map(|(place, _)| place)
}

/// A slice for each subsolver, which is empty for those that wait. Each thread in turn goes to the one that is next.
pub fn plan_turn(reports: &[Option<Report>], threads: usize) -> Vec<Slice> {
    let work_so_far: f64 = reports.iter().flatten().map(|report| report.work as f64).sum();
    let usual_work = ((TURN_SHARE * work_so_far / threads as f64) as u64).min(LONGEST_SLICE);
    let (mut planned, mut slices) = (reports.to_vec(), vec![Slice::default(); reports.len()]);
    for _ in 0..threads {
        let Some(place) = next(&planned) else { break };
        let Some(report) = &mut planned[place] else { break };
        // A promise is about doubling the work, so it is looked at again well before that.
        let work = usual_work.min(report.work / 2).max(report.step);
        report.work = report.work.saturating_add(work);
        slices[place].threads += 1;
        slices[place].work = slices[place].work.saturating_add(work);
        if slices[place].threads == report.most_threads {
            planned[place] = None;
        }
    }
    slices
}

/// Whether no subsolver comes near closing the gap within the `affordable` work.
pub fn is_hopeless(reports: &[Option<Report>], affordable: f64) -> bool {
    reports
        .iter()
        .flatten()
        .all(|report| report.work_left == f64::INFINITY || report.work_left > HOPELESS * affordable)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each subsolver's share of a long run, given its step and its promise after some work.
    fn shares<const N: usize>(
        threads: usize,
        steps: [u64; N],
        promise: impl Fn(usize, u64) -> f64,
    ) -> [f64; N] {
        let mut works = [0; N];
        while works.iter().sum::<u64>() < 10_000_000_000 {
            let report =
                |place: usize| Some(Report::new(works[place], steps[place], promise(place, works[place])));
            let slices = plan_turn(&(0..N).map(report).collect::<Vec<_>>(), threads);
            assert_eq!(slices.iter().map(|slice| slice.threads).sum::<usize>(), threads);
            for (work, slice) in works.iter_mut().zip(slices) {
                *work += slice.work;
            }
        }
        works.map(|work| work as f64 / works.iter().sum::<u64>() as f64)
    }

    #[test]
    fn work_goes_by_promise_on_any_threads() {
        for threads in [1, 2, 7, 64] {
            let found = shares(threads, [1_000, 50_000, 10], |place, _| [0.6, 0.3, 0.1][place]);
            assert!(
                found.iter().zip([0.6, 0.3, 0.1]).all(|(found, meant)| (found - meant).abs() < 0.02),
                "{found:?}"
            );
        }
    }

    #[test]
    fn one_that_promises_nothing_keeps_a_small_share_and_may_overtake() {
        let [_, idle] = shares(1, [1_000; 2], |place, _| [1.0, 0.0][place]);
        assert!((0.01..0.04).contains(&idle), "{idle}");
        let [_, late] = shares(1, [1_000; 2], |place, work| [0.1, f64::from(work > 50_000_000)][place]);
        assert!(late > 0.8, "{late}");
        let [one, other] = shares(2, [1_000; 2], |_, _| 0.0);
        assert!((one - other).abs() < 0.02);
    }

    #[test]
    fn a_dear_first_step_waits_until_it_is_a_fair_share() {
        let after = |work: u64| next(&[Some(Report::new(work, 1, 1.0)), Some(Report::new(0, 1_000, 0.1))]);
        assert_eq!([after(9_000), after(11_000)], [Some(0), Some(1)]);
    }

    #[test]
    fn only_those_with_a_task_get_a_slice() {
        assert_eq!(next(&[None, None]), None);
        let slices = plan_turn(&[None, Some(Report::new(u64::MAX, 5, 0.0))], 3);
        assert_eq!(slices, [Slice::default(), Slice { threads: 3, work: 3 * LONGEST_SLICE }]);
    }

    #[test]
    fn threads_that_the_best_cannot_use_go_to_the_next() {
        let reports =
            [(1.0, 2), (0.0, 3)].map(|(promise, most)| Some(Report::new(9, 1, promise).on_at_most(most)));
        let threads =
            |count| plan_turn(&reports, count).iter().map(|slice| slice.threads).collect::<Vec<_>>();
        assert_eq!([threads(2), threads(4), threads(64)], [[2, 0], [2, 2], [2, 3]]);
    }

    #[test]
    fn one_hope_is_enough() {
        let (never, ending) =
            (Report::new(1, 1, 1.0), |left| Some(Report::new(1, 1, 0.0).ending_within(left)));
        assert!(is_hopeless(&[Some(never), None, ending(3_100.0)], 100.0));
        assert!(!is_hopeless(&[Some(never), ending(2_900.0)], 100.0));
        assert!(!is_hopeless(&[ending(0.0)], 0.0) && !is_hopeless(&[ending(1e300)], f64::INFINITY));
        assert!(is_hopeless(&[Some(never)], f64::INFINITY));
    }
}
