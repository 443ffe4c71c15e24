//! The generators are public, so other projects' tests rely on what each seed gives.

use std::fmt::Write;

use cutline_hypergraph::testing::{random_parts_problem, random_problem};
use cutline_hypergraph::{Problem, Side};

fn describe(problem: &Problem, text: &mut String) {
    let graph = problem.graph();
    for cell in graph.cells() {
        let loads = Side::BOTH.map(|side| problem.load(cell, side));
        write!(text, "{loads:?} {:?} ", problem.fixed(cell)).unwrap();
    }
    for net in graph.nets() {
        write!(text, "{} {:?} ", graph.weight(net), graph.pins(net)).unwrap();
    }
    write!(text, "{:?}", Side::BOTH.map(|side| problem.capacity(side))).unwrap();
}

/// FNV-1a, which does not change with the compiler.
fn digest(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

#[test]
fn each_seed_gives_what_it_gave_in_release_0_2() {
    let mut text = String::new();
    for seed in 0..500 {
        describe(&random_problem(seed, 14).1, &mut text);
        let (_, parts) = random_parts_problem(seed, 9);
        describe(parts.two_way(), &mut text);
        let fixed: Vec<_> = parts.graph().cells().map(|cell| parts.fixed(cell)).collect();
        write!(text, "{:?} {:?} {} {fixed:?}", parts.limits(), parts.objective(), parts.least_occupied())
            .unwrap();
    }
    assert_eq!(digest(&text), 11_599_163_769_708_715_786);
}
