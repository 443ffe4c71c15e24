//! A BLIF model: its signals, and the elements on them.

use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Model<'a> {
    pub name: &'a str,
    pub line: usize,
    pub is_black_box: bool,
    /// Whether it has an `.inputs` or `.outputs` statement.
    pub declares_ports: bool,
    /// Whether it has something that the first edition read differently.
    pub is_revised: bool,
    pub elements: Vec<Element<'a>>,
    pub signals: Vec<Signal<'a>>,
    pub signal_ids: FxHashMap<&'a str, u32>,
}

pub(super) struct Signal<'a> {
    pub name: &'a str,
    pub is_input: bool,
    pub is_output: bool,
    pub is_clock: bool,
    pub clocks_a_latch: bool,
    /// What it stands for in the whole design, whichever model names it.
    pub global: Option<Global>,
}

/// The signals that tools use by name, and need not define.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Global {
    False,
    True,
    Undefined,
    /// VTR's mark for a pin that is on no net.
    Unconnected,
}

impl Global {
    pub const ALL: [Self; 4] = [Self::False, Self::True, Self::Undefined, Self::Unconnected];

    pub fn name(self) -> &'static str {
        ["$false", "$true", "$undef", "unconn"][self as usize]
    }
}

pub(super) struct Element<'a> {
    pub kind: Kind<'a>,
    pub line: usize,
    /// Signals of the model. The output of logic is the first.
    pub pins: Box<[u32]>,
    pub name: Option<&'a str>,
}

pub(super) enum Kind<'a> {
    Input,
    /// A `.clock`, which is an input unless something else drives it.
    Clock,
    Output,
    Logic,
    Latch,
    /// Logic whose table only copies its one input.
    Buffer,
    /// A constant that a tool writes whether or not it is needed. It is a cell only if it is on a net.
    SpareConstant,
    /// Two names for one signal.
    Alias,
    Instance(Box<Instance<'a>>),
}

/// A `.subckt` or `.gate`.
pub(super) struct Instance<'a> {
    pub model: &'a str,
    /// The port that each pin is on.
    pub ports: Vec<&'a str>,
}

impl<'a> Model<'a> {
    pub fn signal_id(&mut self, name: &'a str) -> u32 {
        *self.signal_ids.entry(name).or_insert_with(|| {
            self.signals.push(Signal {
                name,
                is_input: false,
                is_output: false,
                is_clock: false,
                clocks_a_latch: false,
                global: None,
            });
            self.signals.len() as u32 - 1
        })
    }

    pub fn signal(&self, name: &str) -> Option<&Signal<'a>> {
        Some(&self.signals[*self.signal_ids.get(name)? as usize])
    }

    pub fn push(&mut self, kind: Kind<'a>, signals: impl IntoIterator<Item = &'a str>, line: usize) {
        let pins = signals.into_iter().map(|name| self.signal_id(name)).collect();
        self.elements.push(Element { kind, line, pins, name: None });
    }
}

impl<'a> Element<'a> {
    /// A `.subckt` or `.gate` is of its model's type.
    pub fn cell_type(&self) -> &'a str {
        match &self.kind {
            Kind::Input | Kind::Clock => ".input",
            Kind::Output => ".output",
            Kind::Latch => ".latch",
            Kind::Instance(call) => call.model,
            Kind::SpareConstant => ".constant",
            _ if self.is_constant() => ".constant",
            _ => ".names",
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.kind, Kind::Logic) && self.pins.len() == 1
    }
}
