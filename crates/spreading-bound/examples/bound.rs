//! Prints the spreading bound of a netlist as it rises: `bound FILE UB_FACTOR SECONDS THREADS`.

use std::time::{Duration, Instant};

use hypergraph::{Balance, Problem, Stop};
use spreading_bound::{Network, Spreading};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, factor, seconds, threads] = &arguments[..] else { return Err("give FILE UB_FACTOR SECONDS THREADS".into()) };
    let netlist = netlist_io::Reader::new().read(file)?.netlist;
    let problem = Problem::new(&netlist, &Balance::UbFactor(factor.parse()?))?;
    let (started, stop) = (Instant::now(), Stop::new().within(Duration::try_from_secs_f64(seconds.parse()?)?));
    let record = std::env::var("REC").is_ok();
    let mut bound = Spreading::new(Network::new(&problem)).threads(threads.parse()?).record_witness(record);
    if std::env::var("W").is_ok() { while (bound.work() as f64) < 1e9 * seconds.parse::<f64>()? { bound.advance(1+bound.steps()/16, &Stop::new()); } print!("{:.1}/{} ", bound.fractional_bound(), bound.steps()); return Ok(()); }
    while !stop.is_due() && !bound.is_exhausted() {
        bound.advance(bound.steps().max(8), &stop);
        if std::env::var("V").is_ok() { println!("{:.2?}: {:.1} steps {} ceil {:.1} work {}", started.elapsed(), bound.fractional_bound(), bound.steps(), bound.ceiling(), bound.work()/1000000); }
    }
    print!("{:.1}/{} ", bound.fractional_bound(), bound.steps());
    if record {
        let mut segment = certificate::SegmentWriter::new(&[]);
        bound.write_witness(&mut segment);
        let bytes = segment.finish();
        let started = Instant::now();
        let checked = certificate::Checker::new(&problem, certificate::Claim::AtLeast(bound.lower_bound())).segment(&bytes);
        println!("{} MB {checked:?} {:.2?}", bytes.len() / 1000000, started.elapsed());
    }
    Ok(())
}
