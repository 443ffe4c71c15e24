//! Yosys synthesises a design, Cutline splits it, and Yosys makes a module of each part and checks the result.

use std::process::Command;

use serde_json::Value;

use crate::{Desk, assert_has};

/// It has instances two deep, a memory, a wire straight through a module, a tied output, and buses that span parts.
const DESIGN: &str = "
module sum #(parameter N = 4) (input clk, rst, input [N-1:0] a, output reg [N-1:0] total, output zero, output [N-1:0] same);
  always @(posedge clk) total <= rst ? 0 : total + a;
  assign zero = 0;
  assign same = a;
endmodule
module delay(input clk, input [1:0] at, input [3:0] d, output reg [3:0] q);
  reg [3:0] slots [0:3];
  always @(posedge clk) begin slots[at] <= d; q <= slots[~at]; end
endmodule
module lane(input clk, rst, input [3:0] x, output [3:0] y, output tied);
  wire [3:0] total, same;
  sum s(clk, rst, x, total, tied, same);
  delay d(clk, same[1:0], total, y);
endmodule
module top(input clk, rst, input [4:7] x, output [13:0] y, output [1:0] tied, output through);
  lane first(clk, rst, x, y[3:0], tied[0]);
  lane second(clk, rst, y[3:0] ^ x, y[7:4], tied[1]);
  sum #(6) last(.clk(clk), .rst(rst), .a(y[7:2]), .total(y[13:8]), .zero(), .same());
  assign through = x[5];
endmodule";

const BOARD: &str = r#"
[resources]
gates = ["$_*AND*", "$_*OR*", "$_NOT_", "$_MUX_"]
FF = ["$_*DFF*"]

[[parts]]
name = "main"
most = { gates = 100, FF = 24 }

[[parts]]
count = 2
most = { gates = 60, FF = 18 }
least = { FF = 10 }
"#;

fn yosys(desk: &Desk, script: &str) -> bool {
    let output =
        Command::new("yosys").current_dir(desk.path("")).args(["-q", "-p", script]).output().expect("yosys");
    eprint!("{}", String::from_utf8_lossy(&output.stderr));
    output.status.success()
}

fn is_equivalent(desk: &Desk, split: &str) -> bool {
    let plain = "flatten; splitnets -ports; opt_clean -purge; expose -dff";
    yosys(
        desk,
        &format!(
            "read_json design.json; hierarchy -top top; {plain}; rename top gold; design -stash gold; \
             read_json {split}; hierarchy -top top; {plain}; submod; flatten; rename top gate; \
             design -copy-from gold gold; equiv_make gold gate eq; hierarchy -top eq; equiv_simple; equiv_induct; equiv_status -assert"
        ),
    )
}

fn desk(synthesis: &str) -> Desk {
    let desk = Desk::new();
    desk.write("design.v", DESIGN);
    desk.write("board.toml", BOARD);
    assert!(yosys(&desk, &format!("read_verilog design.v; {synthesis}; write_json design.json")));
    desk
}

#[test]
#[ignore = "needs yosys"]
fn yosys_confirms_the_counts_and_the_equivalence() {
    let (desk, problem) =
        (desk("synth -top top"), "design.json --limits board.toml --ignore-net clk --ignore-net rst");
    let result = desk.run(&format!("solve {problem} --mode heuristic --json --output split.json"), 0).json();
    let verdict = desk.run(&format!("verify {problem} split.json --json"), 0).json();
    assert_eq!((&verdict["cut"], &verdict["resources"]), (&result["cut"], &result["resources"]));

    let mut script =
        "read_json split.json; hierarchy -top top; splitnets -ports; submod; check -assert".to_owned();
    for (part, name) in result["part_names"].as_array().unwrap().iter().enumerate() {
        let module = format!("top_{}", name.as_str().unwrap());
        let [gates, flip_flops] = [0, 1].map(|resource| &result["resources"][resource]["loads"][part]);
        script += &format!("; select -assert-count {flip_flops} {module}/t:$_*DFF*");
        script += &format!("; select -assert-count {gates} {module}/t:* {module}/t:$_*DFF* %d");
    }
    assert!(yosys(&desk, &format!("{script}; select -assert-count 3 top/t:*")));
    assert!(is_equivalent(&desk, "split.json"));

    let mut broken: Value = serde_json::from_str(&desk.read("split.json")).unwrap();
    let cells = broken["modules"]["top"]["cells"].as_object_mut().unwrap();
    cells.values_mut().find(|cell| cell["type"] == "$_XOR_").unwrap()["type"] = "$_XNOR_".into();
    desk.write("broken.json", broken.to_string());
    assert!(!is_equivalent(&desk, "broken.json"));
}

#[test]
#[ignore = "needs yosys"]
fn flattening_agrees_with_yosys_and_keeps_memories_apart() {
    let desk = desk("hierarchy -top top; proc; opt_clean");
    assert!(yosys(&desk, "read_json design.json; flatten; write_json flat.json"));
    let [own, theirs] =
        ["design", "flat"].map(|name| desk.run(&format!("info {name}.json --json"), 0).json());
    for field in ["cells", "nets", "pins", "cell_types"] {
        assert_eq!(own[field], theirs[field], "{field}");
    }
    desk.run("solve design.json --mode quick --output split.json", 0);
    assert_has(&desk.read("split.json"), r#""submod": "part1""#);
    assert!(yosys(
        &desk,
        "read_json split.json; hierarchy -top top; memory_collect; select -assert-count 2 t:$mem*"
    ));
}
