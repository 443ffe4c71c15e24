//! `--ignore-net`: leaving out the nets that have wiring of their own.

use hypergraph::{NetId, Netlist, PerNet};

use crate::error::quoted;
use crate::parsing::Parsing;
use crate::pattern::Pattern;

/// The note names up to this many.
const LISTED: usize = 5;

/// The netlist without the nets that a pattern matches by any of their names. A bus's name matches all its bits.
pub(crate) fn without_matches(netlist: Netlist, patterns: &[Pattern], parsing: &mut Parsing) -> Netlist {
    if patterns.is_empty() {
        return netlist;
    }
    let (mut is_left_out, mut is_used) =
        (PerNet::filled(netlist.graph(), false), vec![false; patterns.len()]);
    let own_names = netlist.graph().nets().map(|net| (net, netlist.net_name(net)));
    for (net, name) in own_names.chain(parsing.aliases.iter().map(|(net, name)| (*net, name.into()))) {
        let bus = name.strip_suffix(']').and_then(|name| name.rsplit_once('[')).map(|(bus, _)| bus);
        for (pattern, is_used) in patterns.iter().zip(&mut is_used) {
            if pattern.matches(&name) || bus.is_some_and(|bus| pattern.matches(bus)) {
                (is_left_out[net], *is_used) = (true, true);
            }
        }
    }
    for (pattern, _) in patterns.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        let hint = if netlist.has_net_names() { "" } else { "; its nets have only numbers" };
        parsing.doubt(format!("{} in `--ignore-net` matches no net{hint}", quoted(&pattern.text)));
    }
    let left_out: Vec<NetId> = netlist.graph().nets().filter(|&net| is_left_out[net]).collect();
    if left_out.is_empty() {
        return netlist;
    }
    let mut names: Vec<String> =
        left_out.iter().take(LISTED).map(|&net| quoted(&netlist.net_name(net))).collect();
    names.extend((left_out.len() > LISTED).then(|| format!("and {} more", left_out.len() - LISTED)));
    parsing.notes.push(format!("the cut does not count {}", names.join(", ")));
    netlist.without_nets(|net| is_left_out[net])
}
