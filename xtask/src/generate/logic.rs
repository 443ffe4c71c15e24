//! A circuit of small gates and latches, and its BLIF.

pub type Signal = usize;

/// Signals are made in an order in which each gate comes after its inputs.
enum Source {
    Input,
    /// Its inputs, and its truth table with the first input as the lowest bit of the row.
    Gate(Vec<Signal>, u16),
    /// Its next value, and its clock.
    Latch(Signal, Signal),
}

pub struct Design {
    pub name: String,
    signals: Vec<(String, Source)>,
    outputs: Vec<Signal>,
}

impl Design {
    pub fn new(name: String) -> Self {
        Self { name, signals: Vec::new(), outputs: Vec::new() }
    }

    fn add(&mut self, name: String, source: Source) -> Signal {
        self.signals.push((name, source));
        self.signals.len() - 1
    }

    pub fn input(&mut self, name: &str) -> Signal {
        self.add(name.into(), Source::Input)
    }

    pub fn inputs(&mut self, name: &str, bits: usize) -> Vec<Signal> {
        (0..bits).map(|bit| self.input(&format!("{name}{bit}"))).collect()
    }

    pub fn gate<const N: usize>(
        &mut self,
        inputs: [Signal; N],
        function: impl Fn([bool; N]) -> bool,
    ) -> Signal {
        let table = (0..1 << N)
            .map(|row| u16::from(function(std::array::from_fn(|bit| row >> bit & 1 == 1))) << row)
            .sum();
        self.add(format!("n{}", self.signals.len()), Source::Gate(inputs.into(), table))
    }

    /// A latch that holds its value until [`feed`](Self::feed) gives it another.
    pub fn latch(&mut self, clock: Signal) -> Signal {
        self.add(String::new(), Source::Latch(self.signals.len(), clock))
    }

    pub fn feed(&mut self, latch: Signal, value: Signal) {
        if let Source::Latch(next, _) = &mut self.signals[latch].1 {
            *next = value;
        }
    }

    pub fn outputs(&mut self, name: &str, signals: &[Signal]) {
        for (bit, &signal) in signals.iter().enumerate() {
            self.signals[signal].0 = format!("{name}{bit}");
        }
        self.outputs.extend(signals);
    }

    pub fn blif(&self) -> String {
        let names = |signals: &[Signal]| {
            signals.iter().map(|&signal| self.signals[signal].0.as_str()).collect::<Vec<_>>().join(" ")
        };
        let inputs: Vec<Signal> = (0..self.signals.len())
            .filter(|&signal| matches!(self.signals[signal].1, Source::Input))
            .collect();
        let mut text = format!(
            "# Written by `cargo xtask generate`.\n.model {}\n.inputs {}\n.outputs {}\n",
            self.name,
            names(&inputs),
            names(&self.outputs)
        );
        for (name, source) in &self.signals {
            match source {
                Source::Input => {}
                Source::Latch(next, clock) => {
                    text += &format!(".latch {} {name} re {} 0\n", names(&[*next]), names(&[*clock]))
                }
                Source::Gate(inputs, table) => {
                    text += &format!(".names {} {name}\n", names(inputs));
                    for row in (0..1 << inputs.len()).filter(|row| table >> row & 1 == 1) {
                        text.extend(
                            (0..inputs.len()).map(|bit| ['0', '1'][row >> bit & 1]).chain(" 1\n".chars()),
                        );
                    }
                }
            }
        }
        text + ".end\n"
    }

    /// The outputs after a clock tick for each of `inputs`, all as numbers with the first signal lowest.
    #[cfg(test)]
    pub fn simulate(&self, inputs: &[u128]) -> u128 {
        let mut values = vec![false; self.signals.len()];
        for &word in inputs {
            let mut bits = (0..).map(|bit| word >> bit & 1 == 1);
            for (signal, (_, source)) in self.signals.iter().enumerate() {
                values[signal] = match source {
                    Source::Input => bits.next().unwrap(),
                    Source::Gate(inputs, table) => {
                        table
                            >> inputs.iter().rev().fold(0, |row, &input| 2 * row + usize::from(values[input]))
                            & 1
                            == 1
                    }
                    Source::Latch(..) => values[signal],
                };
            }
            let tick = |(signal, (_, source)): (usize, &(String, Source))| {
                values[if let Source::Latch(next, _) = source { *next } else { signal }]
            };
            values = self.signals.iter().enumerate().map(tick).collect();
        }
        self.outputs.iter().rev().fold(0, |word, &output| 2 * word + u128::from(values[output]))
    }
}
