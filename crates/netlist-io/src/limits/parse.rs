//! From TOML to resources and parts, with a line for each thing that can be wrong.

use std::collections::BTreeMap;
use std::ops::Range;

use hypergraph::MAX_RESOURCES;
use hypergraph::parts::MAX_PARTS;
use rustc_hash::FxHashSet;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Amount, PartKind, Resource};
use crate::error::{Error, Result, quoted};
use crate::lines::all_lines;
use crate::pattern::Pattern;

const SHAPE: &str = "a limits file has `[resources]` with lines such as `LUT = [\"LUT*\"]`, and for each kind of part \
                     `[[parts]]` with `most = { LUT = 100 }`, and perhaps `least`, `count` and `name`";

type Table<T> = BTreeMap<Spanned<String>, Spanned<T>>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    resources: Table<Vec<Spanned<String>>>,
    parts: Vec<Spanned<Part>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Part {
    name: Option<Spanned<String>>,
    count: Option<Spanned<Value>>,
    least: Table<Value>,
    most: Table<Value>,
}

struct Parser {
    /// Where each line starts.
    starts: Vec<usize>,
}

pub(super) fn sections(text: &str) -> Result<(Vec<Resource>, Vec<PartKind>)> {
    // TOML knows fewer line ends and control characters than the other readers do.
    let (mut plain, mut parser) = (String::new(), Parser { starts: Vec::new() });
    for line in all_lines(text.trim_end_matches('\u{1a}')) {
        parser.starts.push(plain.len());
        plain.extend([line.text, "\n"]);
    }
    let file: File = toml::from_str(&plain)
        .map_err(|error| parser.error(error.span().unwrap_or_default(), error.message().trim_end(), SHAPE))?;
    if file.resources.is_empty() && file.parts.is_empty() {
        return Err(Error::new("it has no resource and no part", SHAPE).at(1));
    }
    Ok((parser.resources(file.resources)?, parser.kinds(file.parts)?))
}

fn in_file_order<T>(table: Table<T>) -> Vec<(Spanned<String>, Spanned<T>)> {
    let mut entries: Vec<_> = table.into_iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

impl Parser {
    fn line(&self, span: Range<usize>) -> usize {
        self.starts.partition_point(|&start| start <= span.start).max(1)
    }

    fn error(&self, span: Range<usize>, cause: impl Into<String>, remedy: &str) -> Error {
        Error::new(cause, remedy).at(self.line(span))
    }

    fn resources(&self, table: Table<Vec<Spanned<String>>>) -> Result<Vec<Resource>> {
        let mut resources = Vec::new();
        for (name, texts) in in_file_order(table) {
            if resources.len() == MAX_RESOURCES {
                let cause = format!("there are more than {MAX_RESOURCES} resources, which is the limit");
                return Err(self.error(name.span(), cause, "leave out those that are not short"));
            } else if texts.get_ref().is_empty() {
                let cause = format!("the resource {} has no pattern", quoted(name.get_ref()));
                return Err(self.error(name.span(), cause, "list the cell types that use it"));
            }
            let patterns = texts.get_ref().iter().map(|text| self.pattern(text)).collect::<Result<_>>()?;
            resources.push(Resource { line: self.line(name.span()), name: name.into_inner(), patterns });
        }
        Ok(resources)
    }

    fn pattern(&self, text: &Spanned<String>) -> Result<(Pattern, usize)> {
        let pattern = Pattern::for_types(text.get_ref()).map_err(|error| {
            let cause = format!("{} is no pattern: {}", quoted(text.get_ref()), error.msg);
            self.error(text.span(), cause, "close each range with `]`, and write a bracket itself as `[[]`")
        })?;
        Ok((pattern, self.line(text.span())))
    }

    fn kinds(&self, parts: Vec<Spanned<Part>>) -> Result<Vec<PartKind>> {
        let (mut kinds, mut taken) = (Vec::new(), FxHashSet::default());
        for part in parts {
            let (span, Part { name, count, least, most }) = (part.span(), part.into_inner());
            let names =
                self.names(name.as_ref(), self.count(count, taken.len(), span.clone())?, taken.len())?;
            if let Some(repeated) = names.iter().find(|&name| !taken.insert(name.clone())) {
                let cause = format!("two parts are named {}", quoted(repeated));
                return Err(self.error(
                    name.map_or(span, |name| name.span()),
                    cause,
                    "give each its own name",
                ));
            }
            let (least, most) = (self.amounts(least)?, self.amounts(most)?);
            let is_above = |own: &&Amount| {
                most.iter().any(|most| most.resource == own.resource && most.value < own.value)
            };
            if let Some(own) = least.iter().find(is_above) {
                let cause = format!("the least of {} is above its most", quoted(&own.resource));
                return Err(Error::new(cause, "swap the two, or correct one").at(own.line));
            }
            kinds.push(PartKind { names, least, most });
        }
        Ok(kinds)
    }

    fn count(&self, stated: Option<Spanned<Value>>, before: usize, part: Range<usize>) -> Result<usize> {
        let count = stated.as_ref().map_or(Ok(1), |stated| self.whole("the count", stated))?;
        let span = stated.map_or(part, |stated| stated.span());
        if count == 0 {
            Err(self.error(span, "the count is 0", "leave out the parts that there are none of"))
        } else if count > (MAX_PARTS - before) as u64 {
            Err(self.error(
                span,
                format!("there are more than {MAX_PARTS} parts, which is the limit"),
                "lower the count",
            ))
        } else {
            Ok(count as usize)
        }
    }

    /// A name becomes that of a module, so it has to be a plain word.
    fn names(&self, name: Option<&Spanned<String>>, count: usize, before: usize) -> Result<Vec<String>> {
        const LONGEST: usize = 100;
        let Some((span, name)) = name.map(|name| (name.span(), name.get_ref())) else {
            return Ok((before..before + count).map(|part| format!("part{part}")).collect());
        };
        let is_plain = |letter: char| letter.is_alphanumeric() || "_-.".contains(letter);
        if !name.starts_with(|first: char| first.is_alphabetic() || first == '_')
            || !name.chars().all(is_plain)
            || name.len() > LONGEST
        {
            let remedy = format!(
                "start with a letter, and go on with up to {LONGEST} letters, digits, `_`, `-` or `.`"
            );
            return Err(self.error(span, format!("{} cannot name a part", quoted(name)), &remedy));
        }
        Ok(if count == 1 {
            vec![name.clone()]
        } else {
            (0..count).map(|copy| format!("{name}_{copy}")).collect()
        })
    }

    fn amounts(&self, table: Table<Value>) -> Result<Vec<Amount>> {
        let amount = |(resource, value): (Spanned<String>, Spanned<Value>)| {
            let value = self.whole(&format!("the limit on {}", quoted(resource.get_ref())), &value)?;
            Ok(Amount { line: self.line(resource.span()), resource: resource.into_inner(), value })
        };
        in_file_order(table).into_iter().map(amount).collect()
    }

    fn whole(&self, what: &str, value: &Spanned<Value>) -> Result<u64> {
        let whole = value.get_ref().as_integer().and_then(|number| u64::try_from(number).ok());
        whole.ok_or_else(|| {
            self.error(value.span(), format!("{what} is no whole number from 0 up"), "write digits only")
        })
    }
}
