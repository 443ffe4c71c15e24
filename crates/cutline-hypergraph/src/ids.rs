//! Typed indices for cells, nets, parts and sides.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The id at `index`, counted from 0. An index past 32 bits gives an id that no netlist has.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// The position in input order, counted from 0.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(
    /// A cell of a netlist.
    CellId
);
id!(
    /// A net of a netlist.
    NetId
);
id!(
    /// One of the parts of a partition.
    PartId
);

/// One half of a partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// Side 0, which NTHU files call A.
    Zero,
    /// Side 1, which NTHU files call B.
    One,
}

impl Side {
    /// Side 0, then side 1.
    pub const BOTH: [Side; 2] = [Side::Zero, Side::One];

    /// 0 or 1.
    #[inline]
    pub fn index(self) -> usize {
        self as usize
    }

    /// The side numbered `index`, if that is 0 or 1.
    #[inline]
    pub fn from_index(index: usize) -> Option<Side> {
        Self::BOTH.get(index).copied()
    }

    /// The opposite side.
    #[inline]
    pub fn other(self) -> Side {
        match self {
            Side::Zero => Side::One,
            Side::One => Side::Zero,
        }
    }
}
