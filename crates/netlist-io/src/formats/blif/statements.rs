//! From lines to BLIF statements, past comments and continuations.

use std::iter::Peekable;

use crate::lines::all_lines;

/// The words of the statements, handed out one at a time: a statement may be as long as the file.
pub(super) struct Statements<'a, Lines: Iterator> {
    lines: Peekable<Lines>,
    /// What is left of the line in hand, and its number.
    rest: &'a str,
    line: usize,
    is_continued: bool,
}

fn is_space(letter: char) -> bool {
    letter <= ' '
}

pub(super) fn statements(text: &str) -> Statements<'_, impl Iterator<Item = (usize, &str)>> {
    let lines = all_lines(text)
        .map(|line| (line.number, line.text.split('#').next().unwrap_or_default().trim_matches(is_space)))
        .filter(|(_, text)| !text.is_empty());
    Statements { lines: lines.peekable(), rest: "", line: 0, is_continued: false }
}

impl<'a, Lines: Iterator<Item = (usize, &'a str)>> Statements<'a, Lines> {
    /// Moves on to the next statement, and gives its line and its first word. The iterator gives the others.
    pub fn start(&mut self) -> Option<(usize, &'a str)> {
        while self.next().is_some() {}
        loop {
            let line = self.lines.next()?;
            self.take_up(line);
            if let Some(word) = self.next() {
                return Some((line.0, word));
            }
        }
    }

    fn take_up(&mut self, (number, text): (usize, &'a str)) {
        let continued = text.strip_suffix('\\');
        self.rest = continued.unwrap_or(text);
        self.line = number;
        self.is_continued = continued.is_some();
    }
}

impl<'a, Lines: Iterator<Item = (usize, &'a str)>> Iterator for Statements<'a, Lines> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            let rest = self.rest.trim_start_matches(is_space);
            if !rest.is_empty() {
                let word;
                (word, self.rest) = rest.split_once(is_space).unwrap_or((rest, ""));
                return Some(word);
            }
            // A backslash before a blank line and then a keyword continues nothing.
            let (is_continued, adjacent) = (self.is_continued, self.line + 1);
            let next = self
                .lines
                .next_if(|&(number, text)| is_continued && (number == adjacent || !text.starts_with('.')))?;
            self.take_up(next);
        }
    }
}
