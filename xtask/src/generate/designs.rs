//! The bundled logic circuits.

use super::logic::{Design, Signal};

pub fn all() -> Vec<Design> {
    vec![
        adder(4),
        prefix_adder(32),
        counter(8),
        alu(4),
        alu(32),
        multiplier(4),
        multiplier(8),
        multiplier(32),
        crc(),
        crossbar(),
    ]
}

/// The sum and carry of two or three bits.
fn add_bits(design: &mut Design, a: Signal, b: Signal, carry: Option<Signal>) -> (Signal, Signal) {
    match carry {
        None => (design.gate([a, b], |[a, b]| a ^ b), design.gate([a, b], |[a, b]| a & b)),
        Some(c) => (
            design.gate([a, b, c], |[a, b, c]| a ^ b ^ c),
            design.gate([a, b, c], |[a, b, c]| a & b | c & (a | b)),
        ),
    }
}

/// The sum of `a` and a `b` that is as long or one bit shorter, with a ripple carry.
fn add_words(design: &mut Design, a: &[Signal], b: &[Signal], mut carry: Option<Signal>) -> Vec<Signal> {
    let mut sums = Vec::new();
    for (bit, &a) in a.iter().enumerate() {
        let Some(b) = b.get(bit).copied().or_else(|| carry.take()) else { break };
        let (sum, next) = add_bits(design, a, b, carry);
        sums.push(sum);
        carry = Some(next);
    }
    sums.into_iter().chain(carry).collect()
}

fn choose(design: &mut Design, select: Signal, low: Signal, high: Signal) -> Signal {
    design.gate([select, low, high], |[select, low, high]| if select { high } else { low })
}

/// A design with the input words `a` and `b`.
fn with_operands(kind: &str, bits: usize) -> (Design, Vec<Signal>, Vec<Signal>) {
    let mut design = Design::new(format!("{kind}{bits}"));
    let (a, b) = (design.inputs("a", bits), design.inputs("b", bits));
    (design, a, b)
}

fn adder(bits: usize) -> Design {
    let (mut design, a, b) = with_operands("adder", bits);
    let sum = add_words(&mut design, &a, &b, None);
    design.outputs("s", &sum);
    design
}

/// Kogge and Stone's adder.
fn prefix_adder(bits: usize) -> Design {
    let (mut design, a, b) = with_operands("adder", bits);
    let (halves, mut carries): (Vec<_>, Vec<_>) =
        (0..bits).map(|bit| add_bits(&mut design, a[bit], b[bit], None)).unzip();
    let mut passes = halves.clone();
    for span in (0..bits.ilog2()).map(|level| 1 << level) {
        for bit in (span..bits).rev() {
            carries[bit] = design
                .gate([carries[bit], passes[bit], carries[bit - span]], |[own, passes, below]| {
                    own | passes & below
                });
            if bit >= 2 * span {
                passes[bit] = design.gate([passes[bit], passes[bit - span]], |[own, below]| own & below);
            }
        }
    }
    let mut sum = vec![halves[0]];
    sum.extend(
        (1..bits).map(|bit| design.gate([halves[bit], carries[bit - 1]], |[half, carry]| half ^ carry)),
    );
    sum.push(carries[bits - 1]);
    design.outputs("s", &sum);
    design
}

fn counter(bits: usize) -> Design {
    let mut design = Design::new(format!("counter{bits}"));
    let (mut carry, clock) = (design.input("enable"), design.input("clock"));
    let state: Vec<Signal> = (0..bits).map(|_| design.latch(clock)).collect();
    for &latch in &state {
        let next;
        (next, carry) = add_bits(&mut design, latch, carry, None);
        design.feed(latch, next);
    }
    design.outputs("q", &state);
    design.outputs("wrap", &[carry]);
    design
}

/// Operations 0 to 3 are add, subtract, and, exclusive or.
fn alu(bits: usize) -> Design {
    let (mut design, a, b) = with_operands("alu", bits);
    let op = design.inputs("op", 2);
    let inverted: Vec<Signal> =
        b.iter().map(|&b| design.gate([b, op[0]], |[b, subtract]| b ^ subtract)).collect();
    let sum = add_words(&mut design, &a, &inverted, Some(op[0]));
    let result = |bit: usize| {
        let logic = design.gate([a[bit], b[bit], op[0]], |[a, b, xor]| if xor { a ^ b } else { a & b });
        choose(&mut design, op[1], sum[bit], logic)
    };
    let result: Vec<Signal> = (0..bits).map(result).collect();
    design.outputs("y", &result);
    design.outputs("carry", &sum[bits..]);
    design
}

/// An array multiplier.
fn multiplier(bits: usize) -> Design {
    let (mut design, a, b) = with_operands("multiplier", bits);
    let mut product = Vec::new();
    for (row, &b) in b.iter().enumerate() {
        let partial: Vec<Signal> = a.iter().map(|&a| design.gate([a, b], |[a, b]| a & b)).collect();
        let upper = product.split_off(row);
        product.extend(if row == 0 { partial } else { add_words(&mut design, &partial, &upper, None) });
    }
    design.outputs("p", &product);
    design
}

/// CRC-16/XMODEM, a byte each clock.
fn crc() -> Design {
    const POLYNOMIAL: usize = 0x1021;
    let mut design = Design::new("crc16".into());
    let (data, clock) = (design.inputs("d", 8), design.input("clock"));
    let state: Vec<Signal> = (0..16).map(|_| design.latch(clock)).collect();
    let mut next = state.clone();
    for &bit in data.iter().rev() {
        next.rotate_right(1);
        next[0] = design.gate([next[0], bit], |[top, bit]| top ^ bit);
        for tap in (1..16).filter(|tap| POLYNOMIAL >> tap & 1 == 1) {
            next[tap] = design.gate([next[tap], next[0]], |[own, feedback]| own ^ feedback);
        }
    }
    for (&latch, value) in state.iter().zip(next) {
        design.feed(latch, value);
    }
    design.outputs("crc", &state);
    design
}

/// Four ports of four bits, each of which any output can take.
fn crossbar() -> Design {
    let mut design = Design::new("crossbar4".into());
    let ports = ["a", "b", "c", "d"].map(|name| design.inputs(name, 4));
    for name in ["w", "x", "y", "z"] {
        let select = design.inputs(&format!("s{name}"), 2);
        let pick = |bit: usize| {
            let [low, high] =
                [0, 2].map(|port| choose(&mut design, select[0], ports[port][bit], ports[port + 1][bit]));
            choose(&mut design, select[1], low, high)
        };
        let word: Vec<Signal> = (0..4).map(pick).collect();
        design.outputs(name, &word);
    }
    design
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_circuits_compute_what_their_names_say() {
        let (a, b) = (0xdead_beef_u128, 0x9e37_79b9_u128);
        assert_eq!(adder(4).simulate(&[0xb7]), 0xb + 0x7);
        assert_eq!(prefix_adder(32).simulate(&[b << 32 | a]), a + b);
        assert_eq!(multiplier(32).simulate(&[b << 32 | a]), a * b);
        for (op, result) in [a + b, a - b, a & b, a ^ b].into_iter().enumerate() {
            assert_eq!(alu(32).simulate(&[(op as u128) << 64 | b << 32 | a]) as u32, result as u32);
        }
        assert_eq!(counter(8).simulate(&[1; 77]), 77);
        assert_eq!(crc().simulate(&b"123456789".map(u128::from)), 0x31c3);
        assert_eq!(crossbar().simulate(&[0b00_01_10_11 << 16 | 0x4321]), 0x1234);
    }
}
