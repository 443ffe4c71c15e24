//! Prints the spreading bound of a netlist as it rises: `bound FILE UB_FACTOR SECONDS THREADS`.

use std::time::{Duration, Instant};

use hypergraph::{Balance, Problem, Stop};
use spreading_bound::{Network, Spreading};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, factor, seconds, threads] = &arguments[..] else {
        return Err("give FILE UB_FACTOR SECONDS THREADS".into());
    };
    let netlist = netlist_io::Reader::new().read(file)?.netlist;
    let problem = Problem::new(&netlist, &Balance::UbFactor(factor.parse()?))?;
    let started = Instant::now();
    let stop = Stop::new().within(Duration::try_from_secs_f64(seconds.parse()?)?);
    let mut bound = Spreading::new(Network::new(&problem)).threads(threads.parse()?);
    while !stop.is_due() && !bound.is_exhausted() {
        bound.advance(bound.steps().max(8), &stop);
        println!("{:.2?}: at least {}", started.elapsed(), bound.lower_bound());
    }
    Ok(())
}
