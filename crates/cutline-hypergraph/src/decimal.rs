//! Exact decimal numbers, so that `0.03` never becomes `0.029999`.

use std::fmt;
use std::str::FromStr;

use crate::Error;

const DIGITS: usize = 9;

/// A non-negative decimal with up to nine digits on each side of the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal {
    pub(crate) billionths: u64,
}

impl Decimal {
    pub(crate) const ONE: u64 = 1_000_000_000;

    /// The decimal that is this many billionths, if it is not too large.
    pub fn from_billionths(billionths: u64) -> Option<Self> {
        (billionths < Self::ONE * Self::ONE).then_some(Self { billionths })
    }

    /// The number times a billion.
    pub fn billionths(self) -> u64 {
        self.billionths
    }
}

impl From<u32> for Decimal {
    fn from(whole: u32) -> Self {
        Self { billionths: u64::from(whole) * Self::ONE }
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let is_empty = whole.is_empty() && fraction.is_empty();
        let fraction = fraction.trim_end_matches('0');
        let fits = |part: &str| part.len() <= DIGITS && part.bytes().all(|byte| byte.is_ascii_digit());
        match format!("{whole}{fraction:0<DIGITS$}").parse() {
            Ok(billionths) if !is_empty && fits(whole) && fits(fraction) => Ok(Self { billionths }),
            _ => Err(Error::BadDecimal(text.to_owned())),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:0DIGITS$}", self.billionths / Self::ONE, self.billionths % Self::ONE);
        out.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}
