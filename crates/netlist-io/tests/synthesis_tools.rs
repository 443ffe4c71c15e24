//! Files as Yosys and ABC really write them, and as METIS really reads them.

use std::path::Path;
use std::process::Command;

use hypergraph::testing::{brute_force, random_problem};
use hypergraph::{Balance, Problem};
use netlist_io::{Format, Reader, objection, write_netlist};

const DESIGN: &str = "
(* blackbox *) module pad(input i, output o); endmodule
module stage(input clk, input [3:0] a, b, output reg [3:0] q);
  always @(posedge clk) q <= a + b;
endmodule
module top(input clk, input [3:0] x, y, output [3:0] z, output tied, through, padded);
  wire [3:0] middle;
  stage first(clk, x, y, middle);
  stage second(clk, middle, x, z);
  pad p(x[0], padded);
  assign tied = 1;
  assign through = y[1];
endmodule";
const LIBRARY: &str = "GATE zero 0 O=CONST0;\nGATE one 0 O=CONST1;\nGATE buf 1 O=a; PIN * NONINV 1 9 1 0 1 0\n\
    GATE inv 1 O=!a; PIN * INV 1 9 1 0 1 0\nGATE nand2 2 O=!(a*b); PIN * INV 1 9 1 0 1 0\n";

fn run(folder: &Path, program: &str, flag: &str, script: &str) {
    let output = Command::new(program).current_dir(folder).args([flag, script]).output().expect(program);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}

/// The sorted net sizes, which do not depend on names or order, and the cells on some net.
fn shape(path: &Path) -> (Vec<usize>, usize) {
    let netlist = Reader::new().read(path).unwrap().netlist;
    let graph = netlist.graph();
    let mut sizes: Vec<usize> = graph.nets().map(|net| graph.pins(net).len()).collect();
    sizes.sort_unstable();
    (sizes, graph.cells().filter(|&cell| !graph.nets_of(cell).is_empty()).count())
}

#[test]
#[ignore = "needs yosys and berkeley-abc"]
fn flattening_agrees_with_the_tools() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("design.v"), DESIGN).unwrap();
    std::fs::write(path("cells.genlib"), LIBRARY).unwrap();
    let script = "read_verilog design.v; synth -top top; opt_clean -purge; write_blif -conn -blackbox -cname -attr -param tree.blif; \
        flatten; write_blif -conn flat.blif; write_blif -conn -icells -gates gates.blif; \
        delete t:pad; setundef -undriven -zero; opt_clean -purge; write_blif plain.blif";
    run(folder.path(), "yosys", "-p", script);
    let flat = shape(&path("flat.blif"));
    assert!(flat.1 > 50);
    assert_eq!(shape(&path("tree.blif")), flat);
    assert_eq!(shape(&path("gates.blif")), flat);

    let script = "read_library cells.genlib; read_blif plain.blif; strash; if -K 4; write_blif luts.blif; strash; map; write_blif mapped.blif; unmap; write_blif unmapped.blif";
    run(folder.path(), "berkeley-abc", "-c", script);
    assert!(std::fs::read_to_string(path("mapped.blif")).unwrap().contains(".gate"));
    assert_eq!(shape(&path("mapped.blif")), shape(&path("unmapped.blif")));
    let text = std::fs::read_to_string(path("luts.blif")).unwrap();
    let statements =
        text.lines().filter(|line| line.starts_with(".names") || line.starts_with(".latch")).count();
    assert_eq!(
        Reader::new().read(path("luts.blif")).unwrap().netlist.graph().cell_count(),
        statements + 9 + 7
    );
}

/// Constants, a wire through a module, an open output, and ports connected by position.
const TIED_DESIGN: &str = "
module half(input a, b, output s, c, one, same);
  assign s = a ^ b, c = a & b, one = 1, same = a;
endmodule
module top(input clk, input [2:0] x, output [2:0] y, output low, high, output reg q);
  wire carry, copy;
  half first(x[0], x[1], y[0], carry, high, copy);
  half second(carry, x[2], y[1], y[2], , );
  assign low = 0;
  always @(posedge clk) q <= copy;
endmodule";

#[test]
#[ignore = "needs yosys"]
fn every_way_through_yosys_gives_the_same_cells_and_cut() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("design.v"), TIED_DESIGN).unwrap();
    let mut found = Vec::new();
    for passes in ["proc; simplemap", "synth -top top", "synth -top top; flatten", "synth -flatten -top top"]
    {
        for flags in ["", "-impltf", "-conn", "-true + vcc -false + gnd -undef + unconn"] {
            run(
                folder.path(),
                "yosys",
                "-p",
                &format!("read_verilog design.v; {passes}; write_blif {flags} out.blif"),
            );
            let netlist = Reader::new().read(folder.path().join("out.blif")).unwrap().netlist;
            let cut = brute_force(&Problem::new(&netlist, &Balance::Exact).unwrap());
            found.push((
                netlist.graph().cell_count(),
                shape(&folder.path().join("out.blif")),
                cut,
                passes,
                flags,
            ));
        }
    }
    // Four inputs, six outputs, four gates, a latch and two constants.
    assert!(found.iter().all(|way| (way.0, &way.1, way.2) == (17, &found[0].1, found[0].2)), "{found:?}");
}

#[test]
#[ignore = "needs graphchk"]
fn metis_takes_every_graph_without_an_objection() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (mut taken, mut refused) = (0, 0);
    for seed in 0..300 {
        let (netlist, _) = random_problem(seed, 5);
        if write_netlist(std::fs::File::create(&file).unwrap(), &netlist, Format::Metis).is_err() {
            continue;
        } else if objection(&netlist, Format::Metis).is_some() {
            refused += 1;
            continue;
        }
        let output = Command::new("graphchk").arg(file.path()).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("is correct"), "seed {seed}");
        taken += 1;
    }
    assert!(taken >= 20 && refused >= 20, "{taken} and {refused}");
}
