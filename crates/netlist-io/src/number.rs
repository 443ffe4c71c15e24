//! Numbers with a point or an exponent, in exact decimal arithmetic.

use hypergraph::Decimal;

use crate::error::{Error, Result, quoted};

/// Significant digits are kept up to this, so that a product of two fits. It is above every limit.
const MAX_DIGITS: u128 = 10u128.pow(19);
const MAX_EXPONENT: i32 = 10_000;

/// `digits` times ten to the `exponent`, where `digits` ends in no zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exact {
    digits: u128,
    exponent: i32,
    has_lost_digits: bool,
}

impl Exact {
    pub fn new(digits: u64, exponent: i32) -> Self {
        Self { digits: digits.into(), exponent, has_lost_digits: false }.normal()
    }

    /// Reads `3`, `+3.`, `.5`, `2.50e+01` or Fortran's `1D2`.
    pub fn parse(word: &str) -> Option<Self> {
        let word = word.strip_prefix('+').unwrap_or(word);
        let (mantissa, exponent) = word.split_once(['e', 'E', 'd', 'D']).unwrap_or((word, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if whole.len() + fraction.len() == 0 || mantissa.len() > MAX_EXPONENT as usize {
            return None;
        }
        let exponent = exponent.parse::<i32>().ok()?.clamp(-MAX_EXPONENT, MAX_EXPONENT);
        let mut number =
            Self { digits: 0, exponent: exponent - fraction.len() as i32, has_lost_digits: false };
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = u128::from(digit.to_digit(10)?);
            if number.digits < MAX_DIGITS {
                number.digits = 10 * number.digits + digit;
            } else {
                number.exponent += 1;
                number.has_lost_digits |= digit != 0;
            }
        }
        Some(number.normal())
    }

    fn normal(mut self) -> Self {
        if self.digits == 0 {
            self.exponent = 0;
        }
        while self.digits >= MAX_DIGITS || self.digits > 0 && self.digits.is_multiple_of(10) {
            self.has_lost_digits |= !self.digits.is_multiple_of(10);
            self.digits /= 10;
            self.exponent += 1;
        }
        self
    }

    pub fn times(self, other: Self) -> Self {
        Self {
            digits: self.digits * other.digits,
            exponent: self.exponent + other.exponent,
            has_lost_digits: self.has_lost_digits || other.has_lost_digits,
        }
        .normal()
    }

    /// The size of a complex number with these parts, to 15 digits unless one of them is 0.
    pub fn hypot(self, other: Self) -> Self {
        if self.digits == 0 || other.digits == 0 {
            return if self.digits == 0 { other } else { self };
        }
        let exponent = self.exponent.max(other.exponent);
        let [one, two] = [self, other].map(|part| part.digits as f64 * 10f64.powi(part.exponent - exponent));
        let size = Self::parse(&format!("{:.14e}", one.hypot(two))).expect("that is a number");
        size.times(Self::new(1, exponent))
    }

    pub fn is_whole(self) -> bool {
        self.digits == 0 || self.exponent >= 0 && !self.has_lost_digits
    }

    /// `None` if it has more digits than a [`Decimal`].
    pub fn as_decimal(self) -> Option<Decimal> {
        let billionths = self.times(Self::new(1, 9));
        Decimal::from_billionths(billionths.rounded_down().filter(|_| billionths.is_whole())?)
    }

    /// `None` if it is too large.
    pub fn rounded_down(self) -> Option<u64> {
        let power = 10u128.checked_pow(self.exponent.unsigned_abs());
        match self.exponent {
            0.. => self.digits.checked_mul(power?)?.try_into().ok(),
            _ => power.map_or(0, |power| self.digits / power).try_into().ok(),
        }
    }

    /// To the nearest whole number, and a half upwards.
    pub fn rounded(self) -> Option<u64> {
        if self.exponent >= 0 {
            return self.rounded_down();
        }
        let Some(power) = 10u128.checked_pow(self.exponent.unsigned_abs()) else { return Some(0) };
        ((self.digits + power / 2) / power).try_into().ok()
    }
}

/// A number from 0 up, or why `word` is none.
pub(crate) fn non_negative(word: &str, what: &str) -> Result<Exact> {
    Exact::parse(word).ok_or_else(|| match word.strip_prefix('-').and_then(Exact::parse) {
        Some(_) => fault(word, what, "negative", "use whole numbers from 0 up"),
        None => fault(
            word,
            what,
            "not a number",
            "separate whole numbers with spaces, and start comments with % or #",
        ),
    })
}

/// A whole number in any notation. `remedy` is for a fraction.
#[cold]
pub(crate) fn whole(word: &str, what: &str, remedy: &str) -> Result<u64> {
    let number = non_negative(word, what)?;
    let value = number.rounded_down().ok_or_else(|| too_large(word, what))?;
    if !number.is_whole() {
        return Err(fault(word, what, "not a whole number", remedy));
    } else if may_be_thousands(word) {
        let doubt = "not a plain whole number: in many countries it means thousands";
        return Err(fault(
            word,
            what,
            doubt,
            "write digits only, or pass `--scale-weights 1` if the point is decimal",
        ));
    }
    Ok(value)
}

fn may_be_thousands(word: &str) -> bool {
    word.strip_suffix(".000").is_some_and(|start| (1..=3).contains(&start.len()) && !start.starts_with('0'))
}

fn fault(word: &str, what: &str, fault: &str, remedy: &str) -> Error {
    Error::new(format!("the {what} {} is {fault}", quoted(word)), remedy)
}

fn too_large(word: &str, what: &str) -> Error {
    fault(word, what, "too large", "totals may reach 2^60")
}

/// A whole number as a program writes one: `12`, or with a point as NumPy's `savetxt` does. `012` and `1e3` may be names.
pub(crate) fn plain_whole(word: &str) -> Option<u64> {
    match word.as_bytes() {
        [b'0'] => Some(0),
        [b'1'..=b'9', ..] if let Ok(value) = word.parse() => Some(value),
        [b'0'..=b'9', ..] if word.contains(['.', '+']) => {
            Exact::parse(word).filter(|number| number.is_whole())?.rounded_down()
        }
        _ => None,
    }
}
