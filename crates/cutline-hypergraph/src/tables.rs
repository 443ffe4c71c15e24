//! A value for each cell or for each net, which only the right kind of id can look up.

use std::ops::{Deref, DerefMut, Index, IndexMut};

use crate::{CellId, Hypergraph, NetId};

macro_rules! table {
    ($(#[$doc:meta])* $name:ident, $id:ident, $count:ident) => {
        $(#[$doc])*
        ///
        /// It is a slice in every other way, and panics like one on an id from a larger hypergraph.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct $name<T>(Vec<T>);

        impl<T> $name<T> {
            /// The same value for each.
            pub fn filled(graph: &Hypergraph, value: T) -> Self
            where
                T: Clone,
            {
                Self(vec![value; graph.$count()])
            }

            /// Each id with its value, in input order.
            #[inline]
            pub fn entries(&self) -> impl Iterator<Item = ($id, &T)> + Clone {
                self.0.iter().enumerate().map(|(index, value)| ($id(index as u32), value))
            }

            /// The values in input order.
            pub fn into_vec(self) -> Vec<T> {
                self.0
            }
        }

        impl<T> FromIterator<T> for $name<T> {
            fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
                Self(values.into_iter().collect())
            }
        }

        impl<T> Index<$id> for $name<T> {
            type Output = T;

            #[inline]
            fn index(&self, id: $id) -> &T {
                &self.0[id.index()]
            }
        }

        impl<T> IndexMut<$id> for $name<T> {
            #[inline]
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self.0[id.index()]
            }
        }

        impl<T> Deref for $name<T> {
            type Target = [T];

            #[inline]
            fn deref(&self) -> &[T] {
                &self.0
            }
        }

        impl<T> DerefMut for $name<T> {
            #[inline]
            fn deref_mut(&mut self) -> &mut [T] {
                &mut self.0
            }
        }
    };
}

table!(
    /// A value for each cell.
    PerCell,
    CellId,
    cell_count
);
table!(
    /// A value for each net.
    PerNet,
    NetId,
    net_count
);
