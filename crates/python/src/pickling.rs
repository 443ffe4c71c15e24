//! What a pickle holds of a netlist. Fields may be added with a default, but never changed or removed.

use cutline::hypergraph::{NetId, NetRole};
use cutline::netlist_io::YosysDesign;
use cutline::{Balance, CellId, NetlistBuilder, Resources, Side};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::errors::exception;
use crate::netlist::Netlist;

#[derive(Serialize, Deserialize)]
pub struct Pickled {
    name: String,
    format: String,
    rule: Rule,
    notes: Vec<String>,
    counts_from_one: bool,
    sizes: Vec<[u64; 2]>,
    cell_names: Option<Vec<String>>,
    nets: Vec<Vec<usize>>,
    weights: Vec<u64>,
    driven: Vec<bool>,
    net_names: Option<Vec<String>>,
    #[serde(default)]
    relative_sizes: Option<Vec<[u64; 2]>>,
    /// Nets by their numbers, each with a name from [`ROLES`].
    #[serde(default)]
    roles: Vec<(usize, String)>,
    #[serde(default)]
    doubts: Vec<String>,
    #[serde(default)]
    cell_types: Option<Vec<String>>,
    /// Their names, and the loads cell after cell.
    #[serde(default)]
    resources: Option<(Vec<String>, Vec<u64>)>,
    /// The text of a Yosys design.
    #[serde(default)]
    design: Option<String>,
}

const ROLES: [(NetRole, &str); 3] =
    [(NetRole::Clock, "clock"), (NetRole::Reset, "reset"), (NetRole::Constant, "constant")];

#[derive(Serialize, Deserialize)]
enum Rule {
    Exact,
    UbFactor(String),
    Epsilon(String),
    Capacity(u64, u64),
    Area(String),
    Leeway(String),
}

fn damaged(cause: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(format!("the pickled netlist is damaged: {cause}"))
}

impl Pickled {
    pub fn text_of(input: &Netlist) -> PyResult<String> {
        let (netlist, graph) = (&input.netlist, input.netlist.graph());
        let rule = match input.balance {
            Balance::Exact => Rule::Exact,
            Balance::UbFactor(percent) => Rule::UbFactor(percent.to_string()),
            Balance::Epsilon(epsilon) => Rule::Epsilon(epsilon.to_string()),
            Balance::Capacity(zero, one) => Rule::Capacity(zero, one),
            Balance::Area(percent) => Rule::Area(percent.to_string()),
            Balance::Leeway(percent) => Rule::Leeway(percent.to_string()),
            other => return Err(PyValueError::new_err(format!("the rule `{other}` cannot be pickled"))),
        };
        let role_of = |net: NetId| {
            let (_, name) = ROLES.iter().find(|(role, _)| netlist.role(net) == Some(*role))?;
            Some((net.index(), name.to_string()))
        };
        let pickled = Self {
            name: input.name.clone(),
            format: input.format.name().into(),
            rule,
            notes: input.notes.clone(),
            doubts: input.doubts.clone(),
            counts_from_one: graph.cells().next().is_some_and(|first| netlist.cell_name(first) == "1"),
            sizes: graph.cells().map(|cell| Side::BOTH.map(|side| netlist.size(cell, side))).collect(),
            cell_names: input.cell_names(),
            nets: input.nets(),
            weights: graph.nets().map(|net| graph.weight(net)).collect(),
            driven: graph.nets().map(|net| netlist.driver(net).is_some()).collect(),
            net_names: netlist
                .has_net_names()
                .then(|| graph.nets().map(|net| netlist.net_name(net).into()).collect()),
            relative_sizes: netlist.relative_sizes().map(<[_]>::to_vec),
            roles: graph.nets().filter_map(role_of).collect(),
            cell_types: input.cell_types(),
            resources: netlist.resources().map(|own| {
                (own.names().to_vec(), graph.cells().flat_map(|cell| own.loads_of(cell)).copied().collect())
            }),
            design: input.design.as_ref().map(|design| design.text().into()),
        };
        serde_json::to_string(&pickled).map_err(damaged)
    }

    pub fn restore(text: &str) -> PyResult<Netlist> {
        let pickled: Self = serde_json::from_str(text).map_err(damaged)?;
        let balance = match &pickled.rule {
            Rule::Exact => Balance::Exact,
            Rule::UbFactor(percent) => Balance::UbFactor(percent.parse().map_err(damaged)?),
            Rule::Epsilon(epsilon) => Balance::Epsilon(epsilon.parse().map_err(damaged)?),
            Rule::Capacity(zero, one) => Balance::Capacity(*zero, *one),
            Rule::Area(percent) => Balance::Area(percent.parse().map_err(damaged)?),
            Rule::Leeway(percent) => Balance::Leeway(percent.parse().map_err(damaged)?),
        };
        Ok(Netlist {
            netlist: pickled.netlist()?,
            format: pickled.format.parse().map_err(damaged)?,
            name: pickled.name,
            balance,
            notes: pickled.notes,
            doubts: pickled.doubts,
            files: Vec::new(),
            design: pickled.design.map(YosysDesign::new),
        })
    }

    fn netlist(&self) -> PyResult<cutline::Netlist> {
        fn name(names: &Option<Vec<String>>, at: usize) -> &str {
            names.as_ref().and_then(|names| names.get(at)).map_or("", String::as_str)
        }
        let has_all_cells = self.nets.iter().flatten().all(|&cell| cell < self.sizes.len());
        if !has_all_cells || [self.weights.len(), self.driven.len()] != [self.nets.len(); 2] {
            return Err(damaged("its lists do not agree"));
        }
        let mut builder = NetlistBuilder::new();
        if self.counts_from_one {
            builder.number_from_one();
        }
        for (cell, &size) in self.sizes.iter().enumerate() {
            builder.add_cell(name(&self.cell_names, cell), size).map_err(exception)?;
        }
        for (net, pins) in self.nets.iter().enumerate() {
            let (name, pins) = (name(&self.net_names, net), pins.iter().map(|&cell| CellId::new(cell)));
            if self.driven[net] {
                builder.add_driven_net(name, self.weights[net], pins).map_err(exception)?;
            } else {
                builder.add_net(name, self.weights[net], pins).map_err(exception)?;
            }
        }
        for (net, name) in &self.roles {
            let known = ROLES.iter().find(|(_, own)| own == name).filter(|_| *net < self.nets.len());
            let (role, _) = known.ok_or_else(|| damaged(format!("net {net} cannot be a {name}")))?;
            builder.set_role(NetId::new(*net), *role);
        }
        for (cell, cell_type) in self.cell_types.iter().flatten().enumerate() {
            builder.set_type(CellId::new(cell), cell_type).map_err(damaged)?;
        }
        let mut netlist = builder.build();
        if let Some((names, loads)) = self.resources.clone() {
            netlist =
                Resources::new(names, loads).and_then(|own| netlist.with_resources(own)).map_err(damaged)?;
        }
        match &self.relative_sizes {
            Some(sizes) => netlist.with_relative_sizes(sizes.clone()).map_err(damaged),
            None => Ok(netlist),
        }
    }
}
