//! Cutline's JSON result, as far as it is about the partition.

use serde::Deserialize;
use serde_json::Value;

use super::file::PartitionFile;
use super::sides::{from_sides, side};
use crate::error::{Error, Result};

/// The newest `format_version` of a JSON result, which is the one that Cutline writes.
pub const RESULT_FORMAT_VERSION: u32 = 1;

pub(super) fn read(text: &str, cells: usize, parts: usize) -> Result<PartitionFile> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Saved {
        format_version: Option<u32>,
        status: Option<String>,
        cut: Option<u64>,
        lower_bound: Option<u64>,
        sides: Option<Vec<u64>>,
        /// Other tools may put anything here.
        cells: Value,
        nets: Value,
        parts: Value,
        objective: Value,
        ending: Value,
        rule: Value,
        net_cut: Value,
        km1: Value,
        side_sizes: Value,
        spreading_bound: Value,
        resources: Value,
        nets_between: Value,
    }
    let saved: Saved = serde_json::from_str(text).map_err(|error| {
        Error::new(
            format!("the JSON is not a result: {error}"),
            "save the output of `cutline solve --json` for one netlist",
        )
        .at(error.line())
    })?;
    if let Some(version) = saved.format_version.filter(|&version| version > RESULT_FORMAT_VERSION) {
        return Err(Error::new(
            format!("the result has format version {version}"),
            "open it with a newer Cutline",
        ));
    }
    let mut file = match saved.sides {
        Some(sides) => {
            from_sides(sides.into_iter().map(|value| side(value, parts)).collect::<Result<_>>()?, cells)
        }
        None => {
            PartitionFile { faults: vec!["the result holds no partition".into()], ..PartitionFile::default() }
        }
    };
    let faults = &mut file.misstated;
    let side_sizes = figures("side_sizes", &saved.side_sizes, faults);
    let resource_loads = saved.resources.as_array().and_then(|resources| {
        resources.iter().map(|resource| figures("loads", &resource["loads"], faults)).collect()
    });
    let nets_between = saved.nets_between.as_array().and_then(|pairs| {
        pairs.iter().map(|pair| figures("nets_between", pair, faults)?.try_into().ok()).collect()
    });
    Ok(PartitionFile {
        cells: figure("cells", &saved.cells, faults).map(|cells| cells as usize),
        nets: figure("nets", &saved.nets, faults).map(|nets| nets as usize),
        part_count: figure("parts", &saved.parts, faults).map(|parts| parts as usize),
        net_cut: figure("net_cut", &saved.net_cut, faults),
        km1: figure("km1", &saved.km1, faults),
        spreading_bound: figure("spreading_bound", &saved.spreading_bound, faults),
        side_sizes,
        resource_loads,
        nets_between,
        objective: saved.objective.as_str().map(str::to_owned),
        ending: saved.ending.as_str().map(str::to_owned),
        rule: saved.rule.as_str().map(str::to_owned),
        cut: saved.cut,
        lower_bound: saved.lower_bound,
        status: saved.status,
        ..file
    })
}

fn figures(name: &str, list: &Value, faults: &mut Vec<String>) -> Option<Vec<u64>> {
    Some(list.as_array()?.iter().filter_map(|value| figure(name, value, faults)).collect())
}

/// A value that is no number states no figure. A number that is no whole one from 0 up cannot be right.
fn figure(name: &str, value: &Value, faults: &mut Vec<String>) -> Option<u64> {
    let written_as_float = || value.as_f64().filter(|&number| number >= 0.0 && number.fract() == 0.0);
    let whole = value.as_u64().or_else(|| written_as_float().map(|number| number as u64));
    if value.is_number() && whole.is_none() {
        faults.push(format!("the file states {value} in `{name}`, which is no whole number from 0 up"));
    }
    whole
}
