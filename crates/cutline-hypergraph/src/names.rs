//! Names of cells or nets, in one buffer.

use std::borrow::Cow;

/// Costs nothing until the first name is given. An entry without a name shows its number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// Names entry `index`, which lies past every entry named so far.
    pub fn set(&mut self, index: usize, name: &str) {
        if !name.is_empty() {
            self.ends.resize(index, self.text.len());
            self.text.push_str(name);
            self.ends.push(self.text.len());
        }
    }

    pub fn get(&self, index: usize, first_number: usize) -> Cow<'_, str> {
        let start = || index.checked_sub(1).map_or(0, |before| self.ends[before]);
        match self.ends.get(index) {
            Some(&end) if end > start() => Cow::Borrowed(&self.text[start()..end]),
            _ => Cow::Owned(index.saturating_add(first_number).to_string()),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }
}
