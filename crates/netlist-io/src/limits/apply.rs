//! A limits file and a netlist together: the cells' loads, and the parts' limits on them.

use std::collections::BTreeMap;

use hypergraph::parts::{Limits, Rule};
use hypergraph::{Netlist, Resources, Side};

use super::{Amount, Devices, LimitsFile};
use crate::error::{Error, Result, quoted};

/// A message lists this many types.
const LISTED_TYPES: usize = 6;

impl LimitsFile {
    /// Fails if the file names a resource that there is not, or cell types where the netlist has none.
    pub fn apply(&self, netlist: &Netlist) -> Result<Devices> {
        self.devices(netlist).map_err(|error| error.in_file(&self.path))
    }

    fn devices(&self, netlist: &Netlist) -> Result<Devices> {
        let (mut notes, mut warnings) = (Vec::new(), Vec::new());
        let resources = match self.resources.first() {
            None => own_resources(netlist)?,
            Some(_) if netlist.has_types() => self.resources_by_type(netlist, &mut notes, &mut warnings)?,
            Some(first) => {
                let remedy = "leave out `[resources]`, and limit the netlist's own loads";
                return Err(Error::new("the netlist's cells have no types", remedy).at(first.line));
            }
        };
        let mut columns = vec![Vec::new(); resources.count()];
        for kind in &self.kinds {
            let mut limits = vec![Limits::NONE; resources.count()];
            for least in &kind.least {
                limits[place_of(least, &resources, netlist)?].least = least.value;
            }
            for most in &kind.most {
                limits[place_of(most, &resources, netlist)?].most = most.value;
            }
            for (column, limits) in columns.iter_mut().zip(limits) {
                column.extend(vec![limits; kind.names.len()]);
            }
        }
        let rule = self.part_count().map(|_| Rule::ForEach(columns.into_iter().map(Rule::Limits).collect()));
        let part_names = self.kinds.iter().flat_map(|kind| kind.names.clone()).collect();
        Ok(Devices { resources, rule, part_names, notes, warnings })
    }

    /// A type counts 1 in every resource that has a pattern for it.
    fn resources_by_type(
        &self,
        netlist: &Netlist,
        notes: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<Resources> {
        let types = netlist.graph().cells().map(|cell| netlist.cell_type(cell).unwrap_or_default());
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for cell_type in types.clone() {
            *counts.entry(cell_type).or_default() += 1;
        }
        let loads_of = |cell_type: &str| -> Vec<u64> {
            let resources = self.resources.iter();
            resources
                .map(|own| own.patterns.iter().any(|(pattern, _)| pattern.matches(cell_type)).into())
                .collect()
        };
        let by_type: BTreeMap<&str, Vec<u64>> =
            counts.keys().map(|&cell_type| (cell_type, loads_of(cell_type))).collect();
        for (pattern, line) in self.resources.iter().flat_map(|resource| &resource.patterns) {
            if !counts.keys().any(|cell_type| pattern.matches(cell_type)) {
                let (path, text) = (self.path.display(), quoted(&pattern.text));
                warnings.push(format!("the pattern {text} on line {line} of {path} matches no cell's type"));
            }
        }
        counts.retain(|cell_type, _| !by_type[cell_type].contains(&1));
        if !counts.is_empty() {
            let cells: usize = counts.values().sum();
            notes.push(format!(
                "{cells} cells have no load, as no pattern matches their types: {}",
                listed(counts)
            ));
        }
        let names = self.resources.iter().map(|resource| resource.name.clone()).collect();
        Resources::new(names, types.flat_map(|cell_type| by_type[cell_type].iter().copied()).collect())
            .map_err(Error::past_limit)
    }
}

/// The netlist's loads, or its sizes as the resource `size`.
fn own_resources(netlist: &Netlist) -> Result<Resources> {
    if netlist.has_per_side_sizes() {
        let cause = "the netlist's cells have a size for each side, and limits are for one size";
        return Err(Error::new(cause, "use `--capacity` in place of this file"));
    }
    let sizes = || netlist.graph().cells().map(|cell| netlist.size(cell, Side::Zero)).collect();
    let as_sizes = || Resources::new(vec!["size".into()], sizes()).map_err(Error::past_limit);
    netlist.resources().cloned().map_or_else(as_sizes, Ok)
}

fn place_of(amount: &Amount, resources: &Resources, netlist: &Netlist) -> Result<usize> {
    resources.names().iter().position(|name| *name == amount.resource).ok_or_else(|| {
        let known: Vec<String> = resources.names().iter().map(|name| quoted(name)).collect();
        let otherwise = if netlist.has_types() { ", or list its cell types under `[resources]`" } else { "" };
        let remedy = format!("choose from {}{otherwise}", known.join(", "));
        Error::new(format!("there is no resource {}", quoted(&amount.resource)), remedy).at(amount.line)
    })
}

/// The most common types, each with its count.
fn listed(counts: BTreeMap<&str, usize>) -> String {
    let mut counts: Vec<(&str, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let mut words: Vec<String> = counts
        .iter()
        .take(LISTED_TYPES)
        .map(|(cell_type, count)| format!("{count} {}", quoted(cell_type)))
        .collect();
    words.extend(
        (counts.len() > LISTED_TYPES).then(|| format!("and {} more types", counts.len() - LISTED_TYPES)),
    );
    words.join(", ")
}
