//! The limits on the parts and their loads.

/// The most parts that a problem may have.
pub const MAX_PARTS: usize = 65_536;

/// The most resources that a problem may have.
pub const MAX_RESOURCES: usize = 16;

/// The loads that a part may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Limits {
    /// The least.
    pub least: u64,
    /// The most.
    pub most: u64,
}

impl Limits {
    /// Any load at all.
    pub const NONE: Self = Self { least: 0, most: u64::MAX };

    /// How far a load is outside.
    #[inline]
    pub fn violation(self, load: u64) -> u64 {
        load.saturating_sub(self.most) + self.least.saturating_sub(load)
    }
}
