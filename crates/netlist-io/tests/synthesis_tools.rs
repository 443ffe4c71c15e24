//! BLIF as Yosys and ABC really write it.

use std::path::Path;
use std::process::Command;

use netlist_io::Reader;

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
