//! Prices as bytes, so that another run can go on from them. They only guide, so no bytes can make a bound false.
//!
//! The numbers are little-endian. First come a hash of the layout, the age and the lanes in 64 bits each, and five floats
//! of 32 bits. Then each pressure is a byte, and a byte of 0 is followed by the count of further ones.

use super::Spreading;
use crate::network::Network;
use crate::prices::{MAX_PRESSURE, Prices};

/// The pressure that 1 stands for in a byte.
const GRAIN: f32 = MAX_PRESSURE / u8::MAX as f32;
/// No run makes this many steps, and no sum of them overflows.
const MAX_COUNT: u64 = 1 << 48;

impl Spreading {
    /// The prices, for [`resume`](Self::resume).
    pub fn save_prices(&self) -> Vec<u8> {
        let Prices { pressures, strength, noise, terminals, hops, region_odds, age, lanes, .. } =
            &self.prices;
        let mut bytes = [layout_hash(&self.network), *age, *lanes].map(u64::to_le_bytes).concat();
        bytes.extend(
            [strength, noise, terminals, hops, region_odds].map(|value| value.to_le_bytes()).concat(),
        );
        let levels: Vec<u8> =
            pressures.as_flattened().iter().map(|pressure| (pressure / GRAIN).ceil() as u8).collect();
        for run in levels.chunk_by(|a, b| *a == 0 && *b == 0).flat_map(|run| run.chunks(256)) {
            bytes.push(run[0]);
            bytes.extend((run[0] == 0).then_some((run.len() - 1) as u8));
        }
        bytes
    }

    /// Starts afresh from the [saved prices](Self::save_prices) of an earlier run on the same problem. If they are not
    /// that, it changes nothing and returns false.
    pub fn resume(&mut self, saved: &[u8]) -> bool {
        let Some(prices) = self.read_prices(saved) else { return false };
        self.begin();
        (self.earlier_steps, self.prices) = (prices.age, prices);
        true
    }

    fn read_prices(&self, mut bytes: &[u8]) -> Option<Prices> {
        let mut count = || bytes.split_off(..8)?.try_into().ok().map(u64::from_le_bytes);
        let (hash, age, lanes) = (count()?, count()?, count()?);
        let mut float =
            || bytes.split_off(..4)?.try_into().ok().map(f32::from_le_bytes).filter(|own| own.is_finite());
        let (strength, noise, terminals, hops, region_odds) =
            (float()?, float()?, float()?, float()?, float()?);
        let are_in_range = age.max(lanes) < MAX_COUNT && strength > 0.0 && noise >= 0.0 && terminals >= 1.0;
        if hash != layout_hash(&self.network) || !are_in_range {
            return None;
        }
        let mut prices =
            Prices { strength, noise, terminals, hops, region_odds, age, lanes, ..self.prices.clone() };
        let mut rest = prices.pressures.as_flattened_mut();
        while let Some(&level) = bytes.split_off_first() {
            let more = if level == 0 { *bytes.split_off_first()? } else { 0 };
            rest.split_off_mut(..=usize::from(more))?.fill(f32::from(level) * GRAIN);
        }
        rest.is_empty().then_some(prices)
    }
}

/// FNV-1a of what decides the place of each pressure.
fn layout_hash(network: &Network) -> u64 {
    let numbers = network.nets.iter().flat_map(|net| [net.id.index() as u64, net.size.into()]);
    let add = |hash: u64, number: u64| (hash ^ number).wrapping_mul(0x100_0000_01b3);
    numbers.chain([network.pair_limit as u64]).fold(0xcbf2_9ce4_8422_2325, add)
}
