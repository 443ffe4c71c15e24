//! The fields of an edge list's line, which commas, semicolons, tabs or spaces separate.

use crate::error::Result;
use crate::lines::{Line, starts_comment};

const QUOTES: &str = "put a name between two `\"`, on one line, and double each `\"` in it";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    /// Any run of spaces and tabs.
    Spaces,
    /// Each of these ends a field, which may hold spaces or be empty.
    Mark(u8),
}

/// Whether it is a number in any usual notation, perhaps with a decimal comma.
pub(super) fn is_number(word: &str) -> bool {
    word.starts_with(|letter: char| letter.is_ascii_digit() || "+-.".contains(letter))
        && word.replace(',', ".").parse::<f64>().is_ok()
}

impl Separator {
    /// The one that a file with this first line has.
    pub fn of(line: Line<'_>) -> Self {
        let (mut words, mut fields) = (Vec::new(), Vec::new());
        let is_split_by_spaces = Self::Spaces.split(line, &mut words).is_ok();
        // As in `1 2`, and in `a b 0,5`.
        let is_number_list =
            words.len() > 1 && words.iter().all(|word| is_number(word) && !word.ends_with(','));
        let has_plain_names = matches!(words[..], [one, other, weight]
            if !one.contains([',', ';']) && !other.contains([',', ';']) && (is_number(weight) || weight.starts_with('{')));
        if is_split_by_spaces && (is_number_list || has_plain_names && !line.text.contains('\t')) {
            return Self::Spaces;
        }
        let splits = |mark: &Self| mark.split(line, &mut fields).is_ok() && fields.len() > 1;
        b"\t;,".map(Self::Mark).into_iter().find(splits).unwrap_or(Self::Spaces)
    }

    /// Puts a line's fields into `fields`, without their quotes, and without empty ones at the end.
    #[inline]
    pub fn split<'a>(self, line: Line<'a>, fields: &mut Vec<&'a str>) -> Result<()> {
        fields.clear();
        let mut rest = self.without_padding(line.text);
        while !rest.is_empty() && !self.starts_comment_in_field(fields.len(), rest) {
            let (field, after) = match rest.as_bytes()[0] {
                b'"' => split_quoted(rest)
                    .ok_or_else(|| line.error("this line has a `\"` that is not closed", QUOTES))?,
                // NetworkX ends a line with the edge's attributes.
                b'{' if fields.len() == 2 => (rest, ""),
                _ => self.split_plain(rest),
            };
            fields.push(field);
            rest = self.without_padding(after);
            if let Self::Mark(mark) = self {
                match rest.strip_prefix(char::from(mark)) {
                    Some(next) => rest = self.without_padding(next),
                    None if rest.is_empty() || starts_comment(rest) => break,
                    None => return Err(line.error("a name goes on after its closing `\"`", QUOTES)),
                }
            }
        }
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
        Ok(())
    }

    /// After a mark, `#N/A` and `#tag` are fields.
    #[inline]
    fn starts_comment_in_field(self, field: usize, text: &str) -> bool {
        starts_comment(text) && (field == 0 || self == Self::Spaces || text.starts_with("# "))
    }

    /// Whether a line without fields is a comment whose first word touches the `#`, and that has the mark.
    pub fn may_hide_an_edge(self, line: Line<'_>) -> bool {
        let Self::Mark(mark) = self else { return false };
        matches!(line.text.as_bytes(), [b'#', b'0'..=u8::MAX, rest @ ..] if rest.contains(&mark))
    }

    #[inline]
    fn without_padding(self, text: &str) -> &str {
        &text[text.bytes().position(|byte| byte > b' ' || self == Self::Mark(byte)).unwrap_or(text.len())..]
    }

    /// A field without quotes, and what follows it. Between marks, a `#` starts a comment only with a space on each side.
    #[inline]
    fn split_plain(self, text: &str) -> (&str, &str) {
        let bytes = text.as_bytes();
        let end = match self {
            Self::Spaces => bytes.iter().position(|&byte| byte <= b' '),
            Self::Mark(mark) => {
                (0..bytes.len()).find(|&at| bytes[at] == mark || bytes[at..].starts_with(b" # "))
            }
        };
        let (field, rest) = text.split_at(end.unwrap_or(text.len()));
        (field.trim_ascii_end(), rest)
    }
}

/// What is between the quotes that start a text, and what follows. A doubled quote stays doubled.
fn split_quoted(text: &str) -> Option<(&str, &str)> {
    let mut end = 1;
    loop {
        end += text[end..].find('"')?;
        if !text[end + 1..].starts_with('"') {
            return Some((&text[1..end], &text[end + 1..]));
        }
        end += 2;
    }
}

/// The weight in a field, which is the field itself unless it is a Python `dict`, such as `{'weight': 4}`.
#[inline]
pub(super) fn weight_in(field: &str) -> Option<&str> {
    if !field.starts_with('{') {
        return Some(field).filter(|field| !field.is_empty());
    }
    let (_, value) = field.split_once("'weight':").or_else(|| field.split_once("\"weight\":"))?;
    let value = value.split([',', '}']).next()?.trim();
    // NumPy's numbers print as `np.float64(4.0)`.
    Some(value.split_once('(').map_or(value, |(_, inner)| inner.trim_end_matches(')')))
}
