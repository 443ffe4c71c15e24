//! Cutline's JSON result, as far as it is about the partition.

use serde::Deserialize;

use super::PartitionFile;
use super::sides::{from_sides, side};
use crate::error::{Error, Result};

/// The newest `format_version` of a JSON result, which is the one that Cutline writes.
pub const RESULT_FORMAT_VERSION: u32 = 1;

pub(super) fn read(text: &str, cells: usize, parts: usize) -> Result<PartitionFile> {
    #[derive(Deserialize)]
    struct Saved {
        format_version: Option<u32>,
        status: Option<String>,
        cut: Option<u64>,
        lower_bound: Option<u64>,
        sides: Option<Vec<u64>>,
        /// Other tools may put anything here.
        #[serde(default)]
        nets: serde_json::Value,
        #[serde(default)]
        parts: serde_json::Value,
        #[serde(default)]
        objective: serde_json::Value,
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
    let file = match saved.sides {
        Some(sides) => {
            from_sides(sides.into_iter().map(|value| side(value, parts)).collect::<Result<_>>()?, cells)
        }
        None => {
            PartitionFile { faults: vec!["the result holds no partition".into()], ..PartitionFile::default() }
        }
    };
    let nets = saved.nets.as_u64().map(|nets| nets as usize);
    Ok(PartitionFile {
        nets,
        part_count: saved.parts.as_u64().map(|parts| parts as usize),
        objective: saved.objective.as_str().map(str::to_owned),
        cut: saved.cut,
        lower_bound: saved.lower_bound,
        status: saved.status,
        ..file
    })
}
