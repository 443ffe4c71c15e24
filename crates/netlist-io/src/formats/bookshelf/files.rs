//! Finding the files of a Bookshelf design from any one of them.

use std::path::{Path, PathBuf};

use crate::companion::{NamedFile, beside, extension};
use crate::error::{Error, Result, quoted};
use crate::lines::lines;

pub(super) struct Files {
    pub nodes: PathBuf,
    pub nets: PathBuf,
    pub weights: Option<PathBuf>,
}

impl Files {
    /// The files that go with the named one. Unless it is an `.aux` file, it holds the nets or else the nodes.
    pub fn find(named: NamedFile<'_>, is_nets: bool, notes: &mut Vec<String>) -> Result<Self> {
        let path = named.path;
        if extension(path) == "aux" {
            return Self::listed_in(path, named.text, notes);
        }
        let other = named.other(if is_nets { "nodes" } else { "nets" })?;
        let (nodes, nets) = if is_nets { (other, path.to_owned()) } else { (path.to_owned(), other) };
        Ok(Self { weights: beside(&nets, "wts").or_else(|| beside(&nodes, "wts")), nodes, nets })
    }

    fn listed_in(aux: &Path, text: &str, notes: &mut Vec<String>) -> Result<Self> {
        const SHAPE: &str = "write it as `RowBasedPlacement : design.nodes design.nets …`";
        let listed = |wanted: &str| {
            lines(text).find_map(|line| {
                let names = line.map(|word| word.rsplit(':').next().unwrap_or(word));
                names
                    .into_iter()
                    .find(|name| extension(Path::new(name)) == wanted)
                    .map(|name| (line.number, name))
            })
        };
        // Benchmarks are often packed file by file, under a list that still has the plain names.
        let existing = |name: &str| {
            let path = aux.with_file_name("").join(name);
            [path.clone(), path.with_added_extension("gz")].into_iter().find(|path| path.is_file())
        };
        let required = |wanted: &str| {
            let (line, name) = listed(wanted)
                .ok_or_else(|| Error::new(format!("it lists no .{wanted} file"), SHAPE).at(1))?;
            existing(name).ok_or_else(|| {
                Error::new(format!("the file {} is missing", quoted(name)), "put it beside this one").at(line)
            })
        };
        let (nodes, nets) = (required("nodes")?, required("nets")?);
        let weights = listed("wts").and_then(|(_, name)| existing(name));
        if let Some((_, name)) = listed("wts").filter(|_| weights.is_none()) {
            notes.push(format!("{} is missing, so every net weighs 1", quoted(name)));
        }
        for (kind, flags) in [("blk", "a balance flag"), ("fix", "`--fixed`")] {
            if let Some((_, name)) = listed(kind) {
                notes.push(format!("{} is not read; use {flags} in its place", quoted(name)));
            }
        }
        Ok(Self { nodes, nets, weights })
    }
}
