//! Patterns for the names of nets and of cell types.

use glob::PatternError;

/// `*` stands for any text, and `?` for any one letter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub text: String,
    glob: glob::Pattern,
}

impl Pattern {
    /// `[1-6]` stands for one of those letters.
    pub fn for_types(text: &str) -> Result<Self, PatternError> {
        let mut letters: Vec<char> = text.chars().collect();
        // A glob has `**` for folders, and refuses it elsewhere.
        letters.dedup_by(|a, b| *a == '*' && *b == '*');
        Ok(Self { text: text.into(), glob: glob::Pattern::new(&String::from_iter(letters))? })
    }

    /// Brackets stand for themselves, as in `data[3]`.
    pub fn for_nets(text: &str) -> Self {
        let escaped = Self::for_types(&text.replace('[', "[[]")).expect("a pattern without a range is valid");
        Self { text: text.into(), ..escaped }
    }

    pub fn matches(&self, name: &str) -> bool {
        self.glob.matches(name)
    }
}
