//! `cutline info`.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::Serialize;

use crate::Side;
use crate::command::args::Info;
use crate::command::exit::Exit;
use crate::command::fill_table::labelled;
use crate::command::input::Input;
use crate::command::terminal::Stream;
use crate::netlist_io::RESULT_FORMAT_VERSION;
use crate::request::Rules;

#[derive(Serialize)]
struct Spread {
    min: u64,
    mean: f64,
    max: u64,
    total: u64,
}

impl Spread {
    fn of(values: impl ExactSizeIterator<Item = u64> + Clone) -> Self {
        let (total, count) = (values.clone().sum(), values.len().max(1));
        Self {
            min: values.clone().min().unwrap_or(0),
            mean: total as f64 / count as f64,
            max: values.max().unwrap_or(0),
            total,
        }
    }

    fn text(&self) -> String {
        format!("{} to {}, mean {:.2}, total {}", self.min, self.max, self.mean, self.total)
    }
}

pub fn run(args: &Info) -> anyhow::Result<Exit> {
    let started = Instant::now();
    let input = Input::read(&args.netlist, &args.reading)?;
    let (reading, netlist, graph) = (started.elapsed(), &input.netlist, input.netlist.graph());
    let net_pins = Spread::of(graph.nets().map(|net| graph.pins(net).len() as u64));
    let cell_pins = Spread::of(graph.cells().map(|cell| graph.nets_of(cell).len() as u64));
    let weights = Spread::of(graph.nets().map(|net| graph.weight(net)));
    let sizes = Side::BOTH.map(|side| Spread::of(graph.cells().map(|cell| netlist.size(cell, side))));
    let isolated = graph.cells().filter(|&cell| graph.nets_of(cell).is_empty()).count();
    let uncuttable = graph.nets().filter(|&net| graph.pins(net).len() < 2).count();
    let components = graph.components(|_| true).count;
    let mut resources: Vec<(&str, Spread)> = Vec::new();
    if let Some(own) = netlist.several_resources() {
        let spread = |resource: usize| Spread::of(graph.cells().map(|cell| own.loads_of(cell)[resource]));
        resources
            .extend(own.names().iter().enumerate().map(|(resource, name)| (name.as_str(), spread(resource))));
    }
    let mut types: BTreeMap<&str, usize> = BTreeMap::new();
    for cell_type in graph.cells().filter_map(|cell| netlist.cell_type(cell)) {
        *types.entry(cell_type).or_default() += 1;
    }
    if args.json {
        Stream::Out.print_json(&serde_json::json!({
            "format_version": RESULT_FORMAT_VERSION,
            "file": input.name,
            "format": input.format.name(),
            "cells": graph.cell_count(),
            "nets": graph.net_count(),
            "pins": graph.pin_count(),
            "pins_per_net": net_pins,
            "pins_per_cell": cell_pins,
            "net_weights": weights,
            "cell_sizes": sizes,
            "cell_loads": resources.iter().map(|(_, spread)| spread).collect::<Vec<_>>(),
            "cell_types": types,
            "isolated_cells": isolated,
            "one_pin_nets": uncuttable,
            "components": components,
            "reading_seconds": reading.as_secs_f64(),
        }))?;
        return Ok(Exit::Success);
    }
    let mut rows = vec![
        ("netlist", format!("{} ({})", input.name, input.format)),
        ("cells", format!("{}, of which {isolated} on no net", graph.cell_count())),
        ("nets", format!("{}, of which {uncuttable} with under two cells", graph.net_count())),
        ("components", components.to_string()),
        ("net pins", net_pins.text()),
        ("cell pins", cell_pins.text()),
        ("weights", weights.text()),
    ];
    rows.extend(resources.is_empty().then(|| ("sizes", sizes[0].text())));
    rows.extend(netlist.has_per_side_sizes().then(|| ("on side 1", sizes[1].text())));
    rows.extend(labelled(
        "loads",
        resources.iter().map(|(name, spread)| format!("{name}: {}", spread.text())),
    ));
    rows.extend(labelled("types", types.iter().map(|(name, count)| format!("{name}: {count}"))));
    let balance = if resources.is_empty() { input.balance } else { Rules::balance_for_several_resources() };
    rows.push(("balance", format!("{balance}, unless a flag says otherwise")));
    Stream::Out.print_rows(&rows).map(|()| Exit::Success)
}
