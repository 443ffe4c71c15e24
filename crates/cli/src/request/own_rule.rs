//! What becomes of a netlist's own balance rule. It is never dropped or widened without a note.

use hypergraph::parts::{self, Rule};
use hypergraph::{Balance, Decimal, Netlist, Problem, Side};

use super::rules::Rules;

/// The rule for other than two parts where no flag gives one, and what to tell the user.
pub(super) fn settle(netlist: &Netlist, own: Balance, rules: &Rules) -> (Rule, Option<String>) {
    let count = rules.part_count();
    if own == Balance::Exact {
        return (Rule::Even, None);
    } else if rules.has_balance() || rules.limits.is_some() {
        return (Rule::Even, replaced(own, rules));
    } else if count == 2 {
        return (Rule::Even, widened(netlist, own));
    }
    match (own, leeway(own)) {
        (Balance::UbFactor(_), Some(percent)) if !has_room(netlist, count, percent) => {
            let rule = Rule::Leeway(percent);
            (Rule::Even, Some(format!("no {count} parts meet its own rule ({rule}), so the parts are even")))
        }
        (_, Some(percent)) => (Rule::Leeway(percent), None),
        (Balance::Epsilon(epsilon), _) => (Rule::Epsilon(epsilon), None),
        _ if count == 1 => (Rule::Even, None),
        _ => (Rule::Even, Some(format!("its own rule ({own}) is for two sides, so the parts are even"))),
    }
}

/// The percentage of an even share that a part may be off by. NTU's rule of n (1 ± r) / K is a UB factor for two sides.
fn leeway(own: Balance) -> Option<Decimal> {
    match own {
        Balance::Leeway(percent) => Some(percent),
        Balance::UbFactor(percent) => Decimal::from_billionths(2 * percent.billionths()),
        _ => None,
    }
}

fn replaced(own: Balance, rules: &Rules) -> Option<String> {
    let is_repeated = match (own, rules.capacities.as_deref()) {
        (Balance::Capacity(zero, one), Some(listed)) => listed == [zero, one],
        _ => rules.balance == Some(own) && rules.part_count() == 2,
    };
    (!is_repeated).then(|| format!("its own rule ({own}) gives way to the one that is asked for"))
}

/// A UB factor always lets halves fit.
fn widened(netlist: &Netlist, own: Balance) -> Option<String> {
    let capacity =
        |balance: Balance| Problem::new(netlist, &balance).ok().map(|problem| problem.capacity(Side::Zero));
    let strict = leeway(own).map(Balance::Leeway).filter(|&strict| strict != own)?;
    (capacity(strict)? < capacity(own)?)
        .then(|| format!("no split meets its own rule ({own}), so the sides may differ by 1"))
}

/// Whether any loads within the rule add up to the whole.
fn has_room(netlist: &Netlist, count: usize, percent: Decimal) -> bool {
    let Ok(problem) = parts::Problem::new(netlist, count, &Rule::Leeway(percent)) else { return true };
    let [least, most] =
        [problem.limits()[0].least, problem.limits()[0].most].map(|load| u128::from(load) * count as u128);
    (least..=most).contains(&problem.total_size().into())
}
