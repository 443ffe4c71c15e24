//! From BLIF statements to models.

use super::model::{Instance, Kind, Model};
use super::statements::statements;
use crate::error::{Error, Result, quoted};
use crate::parsing::Edition;

/// Statements that carry no connections.
const IGNORED: [&str; 20] = [
    ".area",
    ".attr",
    ".attrib",
    ".clock_event",
    ".code",
    ".cycle",
    ".default_input_arrival",
    ".default_input_drive",
    ".default_max_input_load",
    ".default_output_load",
    ".default_output_required",
    ".delay",
    ".input_arrival",
    ".input_drive",
    ".latch_order",
    ".max_input_load",
    ".output_load",
    ".output_required",
    ".param",
    ".wire_load_slope",
];

/// The first edition makes a cell each time that a port is named, but not past this many elements.
const MAX_WITH_REPEATS: usize = 1_000_000;

/// The truth table that is being read.
#[derive(Clone, Copy)]
struct Table {
    inputs: usize,
    rows: usize,
}

pub(super) fn models(text: &str, edition: Edition) -> Result<Vec<Model<'_>>> {
    let mut models: Vec<Model<'_>> = Vec::new();
    let (mut is_open, mut in_dont_cares) = (false, false);
    let mut table = None;
    let mut words = statements(text);
    while let Some((line, first)) = words.start() {
        let keyword = first.to_ascii_lowercase();
        if in_dont_cares && keyword != ".end" && keyword != ".model" {
            continue;
        }
        if !keyword.starts_with('.') {
            read_row(first, &mut words, &mut table, models.last_mut()).map_err(|error| error.at(line))?;
            continue;
        }
        match keyword.as_str() {
            ".model" => {
                models.push(Model { name: words.next().unwrap_or_default(), line, ..Model::default() });
                (is_open, in_dont_cares, table) = (true, false, None);
            }
            ".end" => (is_open, in_dont_cares, table) = (false, false, None),
            ".exdc" => in_dont_cares = true,
            ".clock" if edition == Edition::First => {}
            known if IGNORED.contains(&known) => {}
            _ => {
                if models.is_empty() {
                    models.push(Model { line, ..Model::default() });
                } else if !is_open {
                    return Err(
                        Error::new("this statement comes after `.end`", "move it into a `.model`").at(line)
                    );
                }
                is_open = true;
                let last = models.len() - 1;
                let model = &mut models[last];
                model.add(&keyword, &mut words, line, edition).map_err(|error| error.at(line))?;
                if keyword != ".cname" {
                    let names = model.elements.last().filter(|_| keyword == ".names");
                    table = names.map(|names| Table { inputs: names.pins.len() - 1, rows: 0 });
                }
            }
        }
    }
    Ok(models)
}

/// Logic plays no part in a cut, but a line that is no row of a table may be a lost statement.
fn read_row<'a>(
    first: &'a str,
    rest: impl Iterator<Item = &'a str>,
    table: &mut Option<Table>,
    model: Option<&mut Model<'_>>,
) -> Result<()> {
    let (mut width, mut is_row, mut is_all_ones) = (0, true, true);
    for byte in std::iter::once(first).chain(rest).flat_map(str::bytes) {
        width += 1;
        is_row &= matches!(byte, b'0' | b'1' | b'-');
        is_all_ones &= byte == b'1';
    }
    let Some(table) = table.as_mut().filter(|_| is_row) else {
        return Err(Error::new(
            format!("{} is neither a BLIF statement nor a row of a truth table", quoted(first)),
            "end the line before it with `\\` to continue a statement, or start a comment with `#`",
        ));
    };
    if width != table.inputs + 1 {
        return Err(Error::new(
            format!("this row has {width} columns, but its `.names` has {} signals", table.inputs + 1),
            "give the table one column for each signal",
        ));
    }
    table.rows += 1;
    if let Some(names) = model.and_then(|model| model.elements.last_mut()) {
        names.kind =
            if table.inputs == 1 && table.rows == 1 && is_all_ones { Kind::Buffer } else { Kind::Logic };
    }
    Ok(())
}

impl<'a> Model<'a> {
    fn add(
        &mut self,
        keyword: &str,
        mut words: impl Iterator<Item = &'a str>,
        line: usize,
        edition: Edition,
    ) -> Result<()> {
        let miscounted = |count: usize| {
            Error::new(
                format!("`{keyword}` cannot have {count} arguments"),
                "check the line, and that the file is whole",
            )
        };
        match keyword {
            ".inputs" | ".input" => self.add_ports(|| Kind::Input, words, line, edition)?,
            ".outputs" | ".output" => self.add_ports(|| Kind::Output, words, line, edition)?,
            ".clock" => self.add_ports(|| Kind::Clock, words, line, edition)?,
            ".names" => self.add_logic(words, line).ok_or_else(|| miscounted(0))?,
            ".latch" | ".conn" | ".barbuf" => {
                match (keyword, &words.by_ref().take(6).collect::<Vec<_>>()[..]) {
                    (".latch", &[input, output, ref rest @ ..]) if rest.len() <= 3 => {
                        let clock = rest.get(1).copied().filter(|clock| !clock.eq_ignore_ascii_case("nil"));
                        self.push(Kind::Latch, [output, input].into_iter().chain(clock), line);
                        if let Some(clock) = clock.map(|name| self.signal_id(name)) {
                            self.signals[clock as usize].clocks_a_latch = true;
                        }
                    }
                    (".conn" | ".barbuf", &[from, to]) => self.push(Kind::Alias, [from, to], line),
                    (_, arguments) => return Err(miscounted(arguments.len() + words.count())),
                }
            }
            ".subckt" | ".gate" => {
                self.add_instance(words.next().ok_or_else(|| miscounted(0))?, words, line)?
            }
            ".cname" => match self.elements.last_mut() {
                Some(element) if !matches!(element.kind, Kind::Input | Kind::Clock | Kind::Output) => {
                    element.name = Some(words.next().ok_or_else(|| miscounted(0))?);
                }
                _ => {
                    return Err(Error::new(
                        "`.cname` follows no cell",
                        "put it after the cell that it names",
                    ));
                }
            },
            ".blackbox" => self.is_black_box = true,
            _ => {
                let remedy = "correct it, or write one self-contained structural file with Yosys or ABC";
                return Err(Error::new(
                    format!("the statement {} is not supported", quoted(keyword)),
                    remedy,
                ));
            }
        }
        Ok(())
    }

    /// A port that is named again is still one port.
    fn add_ports(
        &mut self,
        kind: fn() -> Kind<'a>,
        names: impl Iterator<Item = &'a str>,
        line: usize,
        edition: Edition,
    ) -> Result<()> {
        self.declares_ports |= !matches!(kind(), Kind::Clock);
        for name in names {
            let id = self.signal_id(name);
            let signal = &mut self.signals[id as usize];
            let is_declared = match kind() {
                Kind::Input => &mut signal.is_input,
                Kind::Clock => &mut signal.is_clock,
                _ => &mut signal.is_output,
            };
            let is_repeat = std::mem::replace(is_declared, true);
            self.is_revised |= is_repeat || signal.is_clock;
            if is_repeat && edition == Edition::First && self.elements.len() > MAX_WITH_REPEATS {
                return Err(Error::new("too many ports are repeated", "name each port once"));
            }
            if !is_repeat || edition == Edition::First {
                self.push(kind(), [name], line);
            }
        }
        Ok(())
    }

    /// The output is written last, but numbered first. `None` if there is no signal at all.
    fn add_logic(&mut self, words: impl Iterator<Item = &'a str>, line: usize) -> Option<()> {
        let mut inputs: Vec<&str> = words.collect();
        let output = inputs.pop()?;
        self.push(Kind::Logic, std::iter::once(output).chain(inputs), line);
        Some(())
    }

    fn add_instance(
        &mut self,
        model: &'a str,
        bindings: impl Iterator<Item = &'a str>,
        line: usize,
    ) -> Result<()> {
        let (mut ports, mut signals) = (Vec::new(), Vec::new());
        for binding in bindings {
            let (port, signal) =
                binding.split_once('=').filter(|(port, _)| !port.is_empty()).ok_or_else(|| {
                    Error::new(
                        format!("{} is not a connection", quoted(binding)),
                        "write it as `port=signal`",
                    )
                })?;
            if !signal.is_empty() {
                ports.push(port);
                signals.push(signal);
            }
        }
        self.push(Kind::Instance(Box::new(Instance { model, ports })), signals, line);
        Ok(())
    }
}
