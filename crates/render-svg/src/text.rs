//! Names and numbers as they appear in a picture.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The width of a column of the monospaced labels, at their 11 px.
pub(crate) const COLUMN: f64 = 6.7;

/// Replaces the characters that XML forbids even when escaped.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// Text that stays text in HTML, between tags or in a quoted attribute.
pub fn escape_html(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub(crate) fn width(text: &str) -> f64 {
    text.width() as f64 * COLUMN
}

/// At most `columns` wide. The middle goes, since names often differ only at the end.
pub(crate) fn shorten(text: &str, columns: usize) -> String {
    let text = printable(text);
    if text.width() <= columns && text.chars().count() <= 2 * columns {
        return text;
    }
    let take = |chars: &mut dyn Iterator<Item = char>, mut room: usize| -> Vec<char> {
        chars
            .map_while(|c| room.checked_sub(c.width().unwrap_or(1).max(1)).map(|left| (room = left, c).1))
            .collect()
    };
    let (head, tail) =
        (take(&mut text.chars(), (columns - 1) / 2), take(&mut text.chars().rev(), columns / 2));
    head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
}

/// `12345` as `12,345`.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 net`, `2 nets`.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// The value of an objective, and what is proven about it.
pub(crate) fn verdict(objective: &str, value: u64, lower_bound: Option<u64>) -> String {
    let proof = match lower_bound {
        Some(bound) if bound == value => format!("lower bound {}: proven optimal", grouped(bound)),
        Some(bound) => format!("lower bound {}: not proven", grouped(bound)),
        None => "no lower bound: not proven".into(),
    };
    format!("{objective} {}, {proof}", grouped(value))
}

/// A time in the unit that suits it, from microseconds to days.
pub fn duration_text(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.0} h", seconds / 3600.0),
        _ => format!("{:.0} days", seconds / 86_400.0),
    }
}
