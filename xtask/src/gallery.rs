//! The report's assignments, pictures and pages.

use std::path::Path;
use std::time::Instant;

use cutline::bnb_core::Options;
use cutline::render_svg::{Page, PartitionPicture, PartsPicture, escape_html};
use cutline::{Mode, Outcome, Solver, Status, netlist_io, write_atomically};

use crate::manifest::{Circuit, Manifest, Suite};

const FOLDER: &str = "target/report";
/// The circuit that the docs show in three parts.
const DOCUMENTED_PARTS: &str = "alu4";
/// The circuit whose tree the docs show.
const DOCUMENTED_TREE: &str = "multiplier4";
/// A proof of up to this many seconds is run again to record its tree.
const REDRAWN_SECONDS: f64 = 0.1;

/// Writes a circuit's files, and returns the seconds that its assignment took.
pub fn write_circuit(
    root: &Path,
    suite: &Suite,
    circuit: &Circuit,
    outcome: &Outcome,
) -> anyhow::Result<f64> {
    let Some(best) = &outcome.solution else { return Ok(0.0) };
    let folder = root.join(FOLDER).join(&suite.name);
    std::fs::create_dir_all(&folder)?;
    let started = Instant::now();
    write_atomically(folder.join(format!("{}.part", circuit.name)), |out| {
        netlist_io::write_partition(out, &circuit.netlist, best.partition(), circuit.format)
    })?;
    let seconds = started.elapsed().as_secs_f64();

    let picture = PartitionPicture::new(&circuit.netlist, best.partition())?
        .name(&circuit.name)
        .lower_bound(outcome.lower_bound);
    if suite.source.is_none() {
        std::fs::create_dir_all(root.join("docs/pictures"))?;
        write_atomically(root.join(format!("docs/pictures/{}.svg", circuit.name)), |out| {
            out.write_all(picture.svg().as_bytes())
        })?;
        if circuit.name == DOCUMENTED_PARTS {
            draw_parts(root, circuit)?;
        }
    }
    let mut page = Page::new(picture).chart(outcome.convergence_chart());
    if outcome.status == Status::Optimal && outcome.seconds() < REDRAWN_SECONDS {
        let solver =
            Solver::new().mode(Mode::Exact).start(cutline::Start::None).initial(best.partition().clone());
        let tree = circuit
            .solve(&solver.threads(1).search(Options::new().record_tree(true)))?
            .tree_picture(&circuit.netlist);
        if suite.source.is_none() && circuit.name == DOCUMENTED_TREE {
            write_atomically(root.join(format!("docs/pictures/{DOCUMENTED_TREE}-tree.svg")), |out| {
                out.write_all(tree.svg().as_bytes())
            })?;
        }
        page = page.tree(tree);
    }
    write_atomically(folder.join(format!("{}.html", circuit.name)), |out| {
        out.write_all(page.html().as_bytes())
    })?;
    Ok(seconds)
}

/// Writes the page that lists every circuit that has a page.
pub fn write_index(root: &Path, manifest: &Manifest) -> anyhow::Result<()> {
    let folder = root.join(FOLDER);
    std::fs::create_dir_all(&folder)?;
    let mut lists = String::new();
    for suite in &manifest.suites {
        let pages = suite
            .entries
            .iter()
            .map(|entry| Path::new(&entry.file).with_extension("html"))
            .filter(|page| folder.join(&suite.name).join(page).exists());
        let link = |page: std::path::PathBuf| {
            let name = page.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let encoded: String = format!("{name}.html")
                .bytes()
                .map(|byte| {
                    if byte.is_ascii_alphanumeric() || byte == b'.' {
                        char::from(byte).into()
                    } else {
                        format!("%{byte:02X}")
                    }
                })
                .collect();
            format!(
                "<a href=\"./{}/{encoded}\" target=\"view\">{}</a>\n",
                escape_html(&suite.name),
                escape_html(&name)
            )
        };
        let links: String = pages.map(link).collect();
        if !links.is_empty() {
            lists += &format!("<h2>{}</h2>\n{links}", escape_html(&suite.name));
        }
    }
    write_atomically(folder.join("index.html"), |out| write!(out, include_str!("gallery.html"), lists))?;
    println!("The gallery is {FOLDER}/index.html");
    Ok(())
}

fn draw_parts(root: &Path, circuit: &Circuit) -> anyhow::Result<()> {
    let problem = cutline::parts::Problem::new(&circuit.netlist, 3, &cutline::parts::Rule::Even)?;
    let outcome = Solver::new().threads(1).solve_parts(&problem)?;
    let Some(best) = &outcome.solution else { return Ok(()) };
    let picture = PartsPicture::new(&circuit.netlist, &problem, best.partition())?;
    let svg = picture.name(&circuit.entry.file).lower_bound(outcome.lower_bound).svg();
    let path = root.join(format!("docs/pictures/{DOCUMENTED_PARTS}-parts.svg"));
    Ok(write_atomically(path, |out| out.write_all(svg.as_bytes()))?)
}
