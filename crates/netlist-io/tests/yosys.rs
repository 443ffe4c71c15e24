//! Yosys JSON, read and written back.

use hypergraph::Netlist;
use hypergraph::parts::{PartId, Partition};
use netlist_io::{Format, PartitionText, Reader};
use serde_json::{Value, json};

/// Two instances of a module that has a gate, a wire straight through and an output tied to 0.
fn design() -> Value {
    let port = |direction: &str, bits: Value| json!({ "direction": direction, "bits": bits });
    let stage = |a: u32, y: u32, through: u32, tied: u32| json!({ "type": "stage", "connections": { "a": [a], "clock": [2], "y": [y], "through": [through], "tied": [tied] } });
    json!({
        "creator": "a test",
        "future": { "kept": [1.50, null] },
        "modules": {
            "BOX": { "attributes": { "whitebox": "00000001" }, "cells": { "inside": { "type": "$not", "connections": {} } } },
            "stage": {
                "ports": {
                    "a": port("input", json!([2])), "clock": port("input", json!([3])), "y": port("output", json!([4])),
                    "through": port("output", json!([2])), "tied": port("output", json!(["0"])),
                },
                "cells": { "ff": {
                    "type": "DFF", "parameters": { "INIT": "1" }, "attributes": { "src": "a.v:1" }, "odd": true,
                    "port_directions": { "Q": "output" }, "connections": { "D": [2], "C": [3], "Q": [4] },
                } },
                "netnames": { "clock": { "bits": [3] }, "y": { "bits": [4], "attributes": { "init": "0" } } },
            },
            "top": {
                "ports": { "clk": port("input", json!([2])), "d": { "direction": "input", "bits": [3, 4], "offset": 4, "upto": 1 } },
                "cells": {
                    "one": stage(3, 5, 6, 7),
                    "two": stage(5, 8, 9, 10),
                    "box": { "type": "BOX", "connections": { "I": [6, 7, 8, 10, "1", 4] } },
                    "note": { "type": "$scopeinfo", "connections": {} },
                },
            },
        },
    })
}

fn nets(netlist: &Netlist) -> Vec<String> {
    let describe = |net| {
        let cells: Vec<_> = netlist.graph().pins(net).iter().map(|&cell| netlist.cell_name(cell)).collect();
        format!("{}: {}", netlist.net_name(net), cells.join(" "))
    };
    netlist.graph().nets().map(describe).collect()
}

const NETS: [&str; 5] = [
    "clk: clk one.ff two.ff",
    "d[5]: d[5] box one.ff",
    "d[4]: d[4] box",
    "one.y: one.ff two.ff",
    "two.y: two.ff box",
];

fn sorted(mut nets: Vec<String>) -> Vec<String> {
    nets.sort_by_key(|net| NETS.iter().position(|own| own == net));
    nets
}

#[test]
fn the_top_is_flattened_down_to_primitives_and_boxes() {
    let loaded = Reader::new().read_stream("-", design().to_string().as_bytes()).unwrap();
    let netlist = &loaded.netlist;
    let types: Vec<_> = netlist.graph().cells().filter_map(|cell| netlist.cell_type(cell)).collect();
    assert_eq!(
        (loaded.format, types),
        (Format::Yosys, vec![".input", ".input", ".input", "BOX", "DFF", "DFF"])
    );
    assert_eq!(sorted(nets(netlist)), NETS);
}

#[test]
fn a_net_is_ignored_by_any_of_its_names() {
    let loaded =
        Reader::new().ignore_net("two.clock").read_stream("-", design().to_string().as_bytes()).unwrap();
    assert_eq!(sorted(nets(&loaded.netlist)), NETS[1..]);
}

#[test]
fn a_written_design_keeps_all_else_and_holds_its_partition() {
    let loaded = Reader::new().read_stream("-", design().to_string().as_bytes()).unwrap();
    let (partition, mut text): (Partition, _) =
        ([0, 1, 1, 0, 1, 0].map(PartId::new).into_iter().collect(), Vec::new());
    let source = loaded.design.unwrap();
    assert!(source.write(&mut text, &partition, &["only".into()]).is_err() && text.is_empty());
    source.write(&mut text, &partition, &["left".into(), "x".into()]).unwrap();

    let (written, design): (Value, _) = (serde_json::from_slice(&text).unwrap(), design());
    for path in [
        "/creator",
        "/future",
        "/modules/BOX",
        "/modules/stage",
        "/modules/top/ports",
        "/modules/top/cells/note",
    ] {
        assert_eq!(written.pointer(path), design.pointer(path), "{path}");
    }
    let top = &written["modules"]["top"];
    assert_eq!(top["cells"]["one.ff"]["attributes"], json!({ "src": "a.v:1", "submod": "x " }));
    assert_eq!(
        (&top["cells"]["two.ff"]["odd"], &top["cells"]["two.ff"]["parameters"]),
        (&json!(true), &json!({ "INIT": "1" }))
    );
    assert_eq!(top["cells"]["box"]["connections"]["I"], json!([3, "0", 8, "0", "1", 4]));
    assert_eq!(top["netnames"]["two.y"], json!({ "bits": [8], "attributes": { "init": "0" } }));

    assert_eq!(sorted(nets(&Reader::new().read_stream("-", &text[..]).unwrap().netlist)), NETS);
    let file = PartitionText::new("split.json", String::from_utf8(text).unwrap())
        .read_parts(&loaded.netlist, 2)
        .unwrap();
    assert_eq!(file.parts, Some(partition));
}

#[test]
fn a_design_that_cannot_be_flattened_says_why() {
    for (path, value, words) in [
        ("/modules/top/cells/one/type", json!("top"), "no top module"),
        ("/modules/stage/cells/ff", json!({ "type": "stage", "connections": {} }), "`stage` contains itself"),
        ("/modules/BOX/attributes/whitebox", json!("0"), "`box` has no port `I`"),
        ("/modules/top/cells", json!({}), "both `stage` and `top` may be the top"),
        ("/modules/top/cells/one/connections/a", json!([3, 4]), "has 2 bits on its port `a` of 1"),
        (
            "/modules/top/cells/one",
            json!({ "type": "stage", "parameters": { "N": 1 }, "connections": {} }),
            "has parameters",
        ),
        ("/modules/top/ports/clk/bits", json!(["q"]), "expected a bit's number"),
        ("/modules/top/ports/clk/bits", json!([-2]), "expected a bit's number"),
    ] {
        let mut design = design();
        *design.pointer_mut(path).unwrap() = value;
        let error = Reader::new().read_stream("a.json", format!("{design:#}").as_bytes()).unwrap_err();
        assert!(error.cause().contains(words) && error.line().is_some(), "{path}: {error}");
    }
    let cause =
        |text: &str| Reader::new().read_stream("a.json", text.as_bytes()).unwrap_err().cause().to_owned();
    assert!(cause(r#"{"modules": {"a": {}, "a": {}}}"#).contains("has `a` twice"));
    assert!(cause(r#"{"modules": {"a": {"own": 1, "own": 2}}}"#).contains("has `own` twice"));
    assert!(cause(r#"{"modules": {"a": {"memories": 1}}}"#).contains("expected an object"));
    assert!(cause(r#"{"modules": {"a": []}}"#).contains("invalid type"));
    assert!(cause(r#"{"modules": {"a": {"cells": "#).contains("EOF"));
    assert!(cause("{\n \"cut\": 3\n}").contains("JSON without Yosys's `modules`"));
}

#[test]
fn a_small_file_cannot_expand_without_limit() {
    let module = |level: usize| {
        let inner = json!({ "type": format!("m{}", level + 1), "connections": {} });
        (format!("m{level}"), json!({ "cells": { "a": inner, "b": inner } }))
    };
    let text = json!({ "modules": (0..80).map(module).collect::<serde_json::Map<_, _>>() }).to_string();
    assert!(
        Reader::new().read_stream("a.json", text.as_bytes()).unwrap_err().cause().contains("expands past")
    );
}
