//! From a seed to a case: a shape, its numbers, a rule, and a choice among all the options.

use cutline::request::names::{self, Names};
use hypergraph::MAX_TOTAL;
use hypergraph::testing::extreme_numbers;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::case::{Case, Cell, KNOWN_FILE, LIMITS_FILE, Net, Route};

const CELLS: (f64, f64) = (30.0, 300.0);
/// The most that `--scale-weights` multiplies by.
const SCALE: u64 = 10;

/// Which flags the program has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flags {
    All,
    /// Those of the last release.
    Released,
}

pub fn case(seed: u64, flags: Flags) -> Case {
    let rng = &mut Random::seed_from_u64(seed);
    let parts = pick(rng, &[2, 2, 2, 2, 2, 2, 2, 3, 4, 7]);
    // The small ones are the more often proven, so there are more of them.
    let count = (CELLS.0 * (CELLS.1 / CELLS.0).powf(rng.random::<f64>().powi(2))) as usize;
    let has_two_sizes = parts == 2 && rng.random_bool(0.1);
    let pins = connections(count, rng);
    let weights = if has_two_sizes { vec![1; pins.len()] } else { weights(pins.len(), parts, rng) };
    let first = sizes(count, rng);
    let second = if has_two_sizes { sizes(count, rng) } else { first.clone() };
    let fixed_share = pick(rng, &[0.0, 0.0, 0.0, 0.03, 0.2]);
    let cell = |at: usize| Cell {
        sizes: [first[at], second[at]],
        loads: Vec::new(),
        known_part: at * parts / count,
        is_fixed: rng.random_bool(fixed_share),
    };
    let mut case = Case {
        cells: (0..count).map(cell).collect(),
        nets: pins.into_iter().zip(weights).map(|(cells, weight)| Net { weight, cells }).collect(),
        rules: Vec::new(),
        limits: String::new(),
        options: Default::default(),
        route: Route::Direct,
    };
    if !has_two_sizes && count < CELLS.1 as usize / 2 && rng.random_bool(0.25) {
        add_light_region(&mut case, rng);
    }
    case.rules = rules(&case, parts, rng);
    case.options = [(); 2].map(|()| options(parts == 2, rng));
    if parts == 2 {
        case.route = pick(rng, &[Route::Direct, Route::Direct, Route::Direct, Route::Resumed, Route::Jobs]);
    } else if flags == Flags::All {
        case.route = pick(rng, &[Route::Direct, Route::Direct, Route::Resumed]);
    }
    if flags == Flags::All && !has_two_sizes && rng.random_bool(0.25) {
        add_resources(&mut case, parts, rng);
    }
    if rng.random_bool(0.1) && flags == Flags::All {
        case.options[0].push("--proof-limit=1".into());
    }
    case
}

fn pick<T: Copy>(rng: &mut Random, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

/// A tangle, which needs the lanes; a band; a mesh, which has shortcuts; or clusters with few nets between.
fn connections(cells: usize, rng: &mut Random) -> Vec<Vec<usize>> {
    let (shape, width) = (rng.random_range(0..4), cells.isqrt());
    let (reach, cluster) = (rng.random_range(4..=20), cells.div_ceil(rng.random_range(2..=6)));
    let larger_share = pick(rng, &[0.0, 0.2, 0.5]);
    let mut nets = Vec::new();
    for at in 0..cells * rng.random_range(12..=35) / 10 {
        let mut net = vec![at % cells];
        while net.len() < 2 || rng.random_bool(larger_share) {
            let from = net[net.len() - 1];
            let next = match shape {
                _ if rng.random_bool(0.02) => rng.random_range(0..cells),
                0 => rng.random_range(0..cells),
                1 => from + rng.random_range(1..=reach),
                2 => from + [1, width, width + 1][(at / cells + net.len() - 1) % 3],
                _ => from / cluster * cluster + rng.random_range(0..cluster),
            };
            net.push(next % cells);
        }
        nets.push(net);
    }
    nets
}

/// Makes every net heavy, and adds a region of more nets that are light, on cells of no size. The search scales its
/// numbers to the typical net, and the cut is then of nets that are far above that.
fn add_light_region(case: &mut Case, rng: &mut Random) {
    let heavy: u64 = 1 << pick(rng, &[24, 24, 25, 25, 31, 48]);
    for net in &mut case.nets {
        net.weight = heavy + rng.random_range(0..16);
    }
    let (first, light) = (case.cells.len(), heavy >> rng.random_range(5..=8));
    case.cells
        .extend(vec![Cell { sizes: [0; 2], loads: Vec::new(), known_part: 0, is_fixed: false }; first / 2]);
    for _ in 0..case.nets.len() * 5 / 4 {
        let cells = (0..3).map(|_| rng.random_range(first..case.cells.len())).collect();
        case.nets.push(Net { weight: light, cells });
    }
}

/// Gives the cells several loads: spread over all, scarce, or in one region. Limits lie around the known partition.
fn add_resources(case: &mut Case, parts: usize, rng: &mut Random) {
    let (count, cells, mut limits) =
        (rng.random_range(2..=5), case.cells.len(), vec![[String::new(), String::new()]; parts]);
    for resource in 1..=count {
        let loads: Vec<u64> = match rng.random_range(0..5) {
            0 => (0..cells).map(|_| rng.random_bool(0.05).into()).collect(),
            1 => (0..cells).map(|cell| u64::from(cell % (cells / 2) < cells / 6)).collect(),
            2 => extreme_numbers(rng.random(), cells, MAX_TOTAL / 8),
            _ => (0..cells).map(|_| pick(rng, &[0, 1, 1, 1, 2, 9])).collect(),
        };
        let mut held = vec![0; parts];
        for (cell, load) in case.cells.iter_mut().zip(loads) {
            cell.loads.push(load);
            held[cell.known_part] += load;
        }
        for ([least, most], held) in limits.iter_mut().zip(held) {
            let spare = held / pick(rng, &[1_000_000, 30, 5]);
            if rng.random_bool(0.3) {
                *least += &format!("least.{resource} = {}\n", held - spare);
            }
            if rng.random_bool(0.9) {
                *most += &format!("most.{resource} = {}\n", held + spare);
            }
        }
    }
    case.limits = limits.iter().map(|[least, most]| format!("[[parts]]\n{least}{most}")).collect();
    let rule =
        pick(rng, &[&*format!("--limits={LIMITS_FILE}"), "--epsilon=0.1", "--ub-factor=10"]).to_owned();
    case.rules = vec![rule, format!("--parts={parts}"), named("objective", names::OBJECTIVES, rng)];
    case.options = [(); 2].map(|()| options(false, rng));
    case.route = pick(rng, &[Route::Direct, Route::Direct, Route::Resumed]);
}

fn weights(nets: usize, parts: usize, rng: &mut Random) -> Vec<u64> {
    match rng.random_range(0..6) {
        0 => vec![1; nets],
        1 => (0..nets).map(|_| rng.random_range(0..=9)).collect(),
        _ => extreme_numbers(rng.random(), nets, MAX_TOTAL / (parts as u64 - 1)),
    }
}

fn sizes(cells: usize, rng: &mut Random) -> Vec<u64> {
    match rng.random_range(0..8) {
        0 => (0..cells).map(|_| rng.random_range(0..=9)).collect(),
        1 => (0..cells).map(|_| rng.random_range(1..=1000)).collect(),
        2 => (0..cells).map(|_| pick(rng, &[1, 1, 1, 32, 64, 96, 224, 704])).collect(),
        3 => extreme_numbers(rng.random(), cells, MAX_TOTAL),
        _ => vec![1; cells],
    }
}

fn rules(case: &Case, parts: usize, rng: &mut Random) -> Vec<String> {
    let mut loads = vec![0; parts];
    for cell in &case.cells {
        loads[cell.known_part] += cell.sizes[cell.known_part.min(1)];
    }
    let total_size: u64 = case.cells.iter().map(|cell| cell.sizes[0].max(cell.sizes[1])).sum();
    let total_weight: u64 = case.nets.iter().map(|net| net.weight).sum();
    // The area rule and a scale multiply the numbers, which must stay within the limit.
    let has_headroom = total_size.max(total_weight) < MAX_TOTAL / (100 * SCALE);
    let has_one_size = case.cells.iter().all(|cell| cell.sizes[0] == cell.sizes[1]);
    let mut rules = Vec::new();
    match rng.random_range(0..8) {
        0 if parts == 2 && has_headroom => rules.push(format!("--area={}", pick(rng, &[2, 10]))),
        1 | 2 if has_one_size => rules.push(format!("--ub-factor={}", pick(rng, &[1, 2, 5]))),
        3 | 4 if has_one_size => rules.push(format!("--epsilon={}", pick(rng, &[0.0, 0.03, 0.1, 0.5]))),
        5 | 6 if has_one_size => rules.push(format!("--parts={parts}")),
        _ => {
            let spare = pick(rng, &[0, 0, 1, 20]);
            let capacities: Vec<String> =
                loads.iter().map(|load| (load + load / 100 * spare).to_string()).collect();
            rules.push(format!("--capacity={}", capacities.join(",")));
        }
    }
    if has_headroom && !rules[0].starts_with("--capacity") && rng.random_bool(0.1) {
        rules.push(format!("--scale-weights={SCALE}"));
    }
    if parts > 2 {
        if !rules[0].starts_with("--parts") {
            rules.push(format!("--parts={parts}"));
        }
        rules.push(named("objective", names::OBJECTIVES, rng));
        if rng.random_bool(0.2) {
            rules.push("--allow-empty".into());
        }
    }
    rules
}

fn named<T: Copy>(flag: &str, values: Names<T>, rng: &mut Random) -> String {
    format!("--{flag}={}", pick(rng, values).0)
}

/// Each option keeps its default more often than not, as the defaults reach furthest.
fn options(has_sides: bool, rng: &mut Random) -> Vec<String> {
    let mut choices = vec![
        (1.0, format!("--threads={}", pick(rng, &[1, 1, 1, 2, 3]))),
        (0.5, format!("--seed={}", rng.random_range(1..100))),
        (0.3, named("mode", names::MODES, rng)),
        (0.05, format!("--gap={}", pick(rng, &[1, 20]))),
        (0.1, format!("--initial={KNOWN_FILE}")),
    ];
    if has_sides {
        choices.extend([
            (
                0.5,
                if rng.random_bool(0.5) { "--start=none".into() } else { named("start", names::STARTS, rng) },
            ),
            (0.25, named("search", names::STRATEGIES, rng)),
            (0.15, named("branch-on", names::BRANCHINGS, rng)),
            (
                0.5,
                if rng.random_bool(0.5) {
                    "--bound=spreading".into()
                } else {
                    named("bound", names::BOUNDS, rng)
                },
            ),
            (0.1, format!("--queue-memory={}", pick(rng, &[0, 1]))),
        ]);
    } else {
        choices.push((0.25, "--start=none".into()));
    }
    choices.into_iter().filter(|choice| rng.random_bool(choice.0)).map(|choice| choice.1).collect()
}
