//! What Cutline reads of a Yosys JSON file.

use std::fmt;
use std::marker::PhantomData;

use rustc_hash::FxHashSet;
use serde::de::{self, IgnoredAny, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::error::{Error, Result, quoted};

/// The constant bits, as a file spells them.
pub(super) const CONSTANTS: [&str; 4] = ["0", "1", "x", "z"];

#[derive(Deserialize)]
pub(super) struct File<'a> {
    #[serde(skip)]
    pub text: &'a str,
    pub modules: Entries<Module>,
    #[serde(flatten)]
    _unread: Unread,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Module {
    pub attributes: Entries<Value>,
    pub ports: Entries<Wire>,
    pub cells: Entries<Cell>,
    pub netnames: Entries<Wire>,
    #[serde(rename = "memories")]
    _memories: Unread,
    #[serde(flatten)]
    _unread: Unread,
}

/// A port, or any named wire.
#[derive(Deserialize)]
pub(super) struct Wire {
    pub direction: Option<Direction>,
    pub bits: Vec<Bit>,
    /// The index of its lowest bit, and whether the bits are listed from the highest index.
    #[serde(default)]
    offset: i32,
    #[serde(default)]
    upto: u8,
    #[serde(flatten)]
    _unread: Unread,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub cell_type: String,
    #[serde(default)]
    pub parameters: Entries<IgnoredAny>,
    #[serde(default)]
    pub attributes: CellAttributes,
    #[serde(default)]
    pub port_directions: Entries<Direction>,
    pub connections: Entries<Vec<Bit>>,
    #[serde(flatten)]
    _unread: Unread,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct CellAttributes {
    pub submod: Value,
    #[serde(flatten)]
    _unread: Unread,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Clone, Copy)]
pub(super) enum Bit {
    /// By its place in [`CONSTANTS`].
    Constant(usize),
    /// By its number in its module.
    Signal(u32),
}

/// An object's entries in the file's order. No key is repeated.
pub(super) struct Entries<T>(pub Vec<(String, T)>);

/// Entries that are only copied into the output. They are checked with the rest, so that a design that was read can
/// also be written.
type Unread = Entries<IgnoredAny>;

impl<'a> File<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        Ok(Self { text, ..serde_json::from_str(text).map_err(malformed)? })
    }

    /// An error at the first line that has `key`.
    pub fn error_at(&self, key: &str, cause: String, remedy: &str) -> Error {
        let start = self.text.find(&format!("{}:", Value::from(key))).unwrap_or(0);
        Error::new(cause, remedy).at(1 + self.text[..start].matches('\n').count())
    }
}

pub(super) fn malformed(error: serde_json::Error) -> Error {
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    let remedy = "check that the file is whole, and have Yosys write it with a plain `write_json`";
    Error::new(format!("this is not Yosys's JSON: {cause}"), remedy).at(error.line().max(1))
}

impl Module {
    /// Yosys writes a true attribute as a number, or as its binary digits.
    pub fn has_flag(&self, name: &str) -> bool {
        match self.attributes.get(name) {
            Some(Value::String(digits)) => digits.contains(|digit| digit != '0'),
            other => other.is_some_and(|value| *value != 0),
        }
    }

    /// Whether its instances are cells, whatever is inside.
    pub fn is_box(&self) -> bool {
        self.has_flag("blackbox") || self.has_flag("whitebox")
    }
}

impl Wire {
    /// The name of one of its bits, where the whole is called `name`.
    pub fn bit_name(&self, name: &str, at: usize) -> String {
        let from_lowest = if self.upto == 0 { at } else { self.bits.len() - 1 - at };
        if self.bits.len() == 1 {
            name.into()
        } else {
            format!("{name}[{}]", from_lowest as i64 + i64::from(self.offset))
        }
    }
}

impl<T> Entries<T> {
    pub fn get(&self, key: &str) -> Option<&T> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, value)| value)
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|(_, value)| value)
    }
}

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}

struct EntriesVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for EntriesVisitor<T> {
    type Value = Entries<T>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Entries<T>, A::Error> {
        let mut entries: Vec<(String, T)> = Vec::new();
        while let Some(entry) = map.next_entry()? {
            entries.push(entry);
        }
        let mut seen = FxHashSet::default();
        match entries.iter().find(|(key, _)| !seen.insert(key)) {
            Some((key, _)) => {
                Err(de::Error::custom(format!("the object that ends here has {} twice", quoted(key))))
            }
            None => Ok(Entries(entries)),
        }
    }
}

impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(BitVisitor)
    }
}

struct BitVisitor;

impl Visitor<'_> for BitVisitor {
    type Value = Bit;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(r#"a bit's number, or "0", "1", "x" or "z""#)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> std::result::Result<Bit, E> {
        u32::try_from(number)
            .map(Bit::Signal)
            .map_err(|_| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Bit, E> {
        let constant = CONSTANTS.iter().position(|own| *own == text);
        constant.map(Bit::Constant).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}
