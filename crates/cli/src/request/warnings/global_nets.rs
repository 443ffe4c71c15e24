//! Clocks, resets and constants among the cut nets. They have wiring of their own, so they seldom ought to count.

use hypergraph::parts::Partition;
use hypergraph::{NetId, NetRole, Netlist};

/// The warning names up to this many.
const LISTED: usize = 5;

const CLOCKS: [&str; 2] = ["clk", "clock"];
const RESETS: [&str; 2] = ["rst", "reset"];
const CONSTANTS: [&str; 10] = ["gnd", "vcc", "vdd", "vss", "vgnd", "vpwr", "const", "true", "false", "undef"];
/// Words and letters that follow such a name, and leave it what it is: inverted, an input, buffered.
const SUFFIXES: [&str; 14] =
    ["", "n", "b", "l", "p", "i", "o", "ni", "in", "out", "buf", "bufg", "ibuf", "net"];
/// Words that make it the name of some logic around it.
const LOGIC: [&str; 12] =
    ["en", "ena", "enable", "div", "cnt", "count", "counter", "sel", "done", "req", "val", "value"];

pub(super) fn warning(netlist: &Netlist, partition: &Partition) -> Option<String> {
    if !netlist.has_net_names() {
        return None;
    }
    let graph = netlist.graph();
    let cut_nets = graph.nets().filter(|&net| graph.weight(net) > 0 && partition.cuts(graph, net));
    let with_role =
        |net: NetId| Some((netlist.role(net).or_else(|| role_by_name(&netlist.net_name(net)))?, net));
    let mut found: Vec<(NetRole, NetId)> = cut_nets.filter_map(with_role).collect();
    if found.is_empty() {
        return None;
    }
    found.sort_unstable();
    let describe = |&(role, net): &(NetRole, NetId)| {
        let noun = match role {
            NetRole::Clock => "clock",
            NetRole::Reset => "reset",
            _ => "constant",
        };
        format!("the {noun} {}", netlist.net_name(net))
    };
    let mut names: Vec<String> = found.iter().take(LISTED).map(describe).collect();
    if found.len() > LISTED {
        names.push(format!("and {} more", found.len() - LISTED));
    }
    Some(format!(
        "the cut nets include {}; if such nets have wiring of their own, leave them out with `--ignore-net`",
        names.join(", ")
    ))
}

/// What a name such as `sys_clk`, `cpu.rst_n` or `$false` suggests.
fn role_by_name(name: &str) -> Option<NetRole> {
    let own = name.rsplit(['/', '.', '^', '|']).next()?.to_ascii_lowercase();
    let mut words: Vec<&str> = own.split(|letter: char| !letter.is_ascii_alphabetic()).collect();
    words.retain(|word| !SUFFIXES.contains(word));
    match words[..] {
        [only] if CONSTANTS.contains(&only) => Some(NetRole::Constant),
        [first, second] if !LOGIC.contains(&second) => role_of_word(second).or(role_of_word(first)),
        [.., last] => role_of_word(last),
        [] => None,
    }
}

fn role_of_word(word: &str) -> Option<NetRole> {
    let stems = || SUFFIXES.iter().filter_map(|suffix| word.strip_suffix(suffix));
    // Many words end in `rst`, so a reset may have only these letters in front.
    let is_reset = |stem: &str| RESETS.contains(&stem.trim_start_matches(['n', 'a', 's', 'h', 'p']));
    if stems().any(|stem| CLOCKS.iter().any(|clock| stem.ends_with(clock))) {
        Some(NetRole::Clock)
    } else {
        stems().any(is_reset).then_some(NetRole::Reset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_names_are_known_and_their_neighbours_are_not() {
        let kinds = [
            (
                Some(NetRole::Clock),
                "clk CLK clock pclk sys_clk clk_i top^clk cpu/CLK2 clk_sys wb_clk_i clk[0]",
            ),
            (Some(NetRole::Reset), "rst RESET rst_n rstn resetn nrst arst_n core.rst_ni sys_reset_n"),
            (Some(NetRole::Constant), "gnd VDD vcc $false $true <const0>"),
            (
                None,
                "first burst worst block n17 clk_en clk_div_count reset_value clk_SB_LUT4_I3_O is_true r1 17",
            ),
        ];
        for (role, names) in kinds {
            for name in names.split(' ') {
                assert_eq!(role_by_name(name), role, "{name}");
            }
        }
    }
}
