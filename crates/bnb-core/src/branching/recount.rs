//! What placing a net brings into touch, where a further net that several of its cells share counts about once.

use hypergraph::{CellId, NetId, PerNet};

use crate::model::instance::Instance;

/// The worth of a net when a second cell of the same candidate touches it.
const REPEAT: f32 = 0.2;

pub(crate) struct Recounter {
    /// The last recount that each net was met in.
    met: PerNet<u64>,
    recounts: u64,
}

impl Recounter {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self { met: PerNet::filled(instance.graph(), 0), recounts: 0 }
    }

    /// The sum, for each side, of the `worth` of the other nets of a net's free cells.
    #[inline]
    pub fn gains(
        &mut self,
        instance: &Instance<'_>,
        net: NetId,
        is_free: impl Fn(CellId) -> bool,
        worth: impl Fn(CellId, NetId) -> [f32; 2],
    ) -> [f32; 2] {
        self.recounts += 1;
        let mut gains = [0.0; 2];
        for &cell in instance.cells_of(net).iter().filter(|&&cell| is_free(cell)) {
            for &other in instance.nets_of(cell).iter().filter(|&&other| other != net) {
                let times = if self.met[other] == self.recounts { REPEAT } else { 1.0 };
                self.met[other] = self.recounts;
                let worth = worth(cell, other);
                gains = [0, 1].map(|side| gains[side] + times * worth[side]);
            }
        }
        gains
    }
}
