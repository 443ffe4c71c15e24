//! NTHU's two-die files of 2023: technologies, a die for each side, cells and nets, in that order.

use hypergraph::{Balance, Netlist, NetlistBuilder};
use rustc_hash::FxHashMap;

use crate::error::{Error, Result, quoted};
use crate::header::expect_end;
use crate::lines::{Line, lines};
use crate::names::CellIndex;
use crate::number::{Exact, Scale};
use crate::parsing::Parsing;

/// The area of each library cell.
type Technology<'a> = FxHashMap<&'a str, u64>;

pub(crate) fn resembles(text: &str) -> bool {
    lines(text)
        .next()
        .and_then(|mut line| line.next())
        .is_some_and(|word| word.eq_ignore_ascii_case("NumTechs"))
}

pub(crate) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut statements = Statements { lines: lines(text), last_line: 1 };
    let technologies = read_technologies(&mut statements, &mut parsing.scale)?;
    let area = statements.take("DieSize width height", |line| {
        Ok(parsing.scale.exactly(line.decimal("width")?.times(line.decimal("height")?)))
    })?;
    let mut die = |shape: &str| statements.take(shape, |line| read_die(line, &technologies, area));
    let dies = [die("DieA technology percent")?, die("DieB technology percent")?];
    parsing.balance = Some(Balance::Capacity(dies[0].capacity, dies[1].capacity));

    let mut builder = NetlistBuilder::new();
    let mut cells = CellIndex::default();
    for _ in 0..statements.count("NumCells count")? {
        statements.take("Cell name library-cell", |line| {
            let (name, kind) = (line.word("cell's name")?, line.word("library cell")?);
            cells.add(&mut builder, line, name, [dies[0].area_of(kind, line)?, dies[1].area_of(kind, line)?])
        })?;
    }
    let nets = statements.count("NumNets count")?;
    let mut pins = Vec::new();
    for _ in 0..nets {
        let (name, degree, head) = statements.take("Net name degree", |line| {
            Ok((line.word("net's name")?, line.required("degree")?, *line))
        })?;
        for _ in 0..degree {
            let find =
                |line: &mut Line<'_>| cells.find(line.word("cell's name")?, line.number, "the list of cells");
            pins.push(statements.take("Cell name", find)?);
        }
        head.check(builder.add_net(name, 1, pins.drain(..)))?;
    }
    expect_end(statements.lines.next(), &format!("{nets} nets"))?;
    Ok(builder.build())
}

fn read_technologies<'a>(
    statements: &mut Statements<impl Iterator<Item = Line<'a>>>,
    scale: &mut Scale,
) -> Result<FxHashMap<&'a str, Technology<'a>>> {
    let repeated = |line: &Line<'_>, name: &str| {
        line.error(format!("{} is repeated", quoted(name)), "give each its own name")
    };
    let mut technologies = FxHashMap::default();
    for _ in 0..statements.count("NumTechs count")? {
        let (name, count, head) = statements
            .take("Tech name count", |line| Ok((line.word("technology")?, line.required("count")?, *line)))?;
        let mut technology = Technology::default();
        for _ in 0..count {
            statements.take("LibCell name width height", |line| {
                let (kind, area) =
                    (line.word("name")?, line.decimal("width")?.times(line.decimal("height")?));
                let area = scale.apply(area, "area").map_err(|error| error.at(line.number))?;
                technology.insert(kind, area).map_or(Ok(()), |_| Err(repeated(line, kind)))
            })?;
        }
        if technologies.insert(name, technology).is_some() {
            return Err(repeated(&head, name));
        }
    }
    Ok(technologies)
}

struct Die<'a> {
    technology_name: &'a str,
    technology: &'a Technology<'a>,
    capacity: u64,
}

impl Die<'_> {
    fn area_of(&self, kind: &str, line: &Line<'_>) -> Result<u64> {
        self.technology.get(kind).copied().ok_or_else(|| {
            let cause = format!(
                "the technology {} has no library cell {}",
                quoted(self.technology_name),
                quoted(kind)
            );
            line.error(cause, "add its `LibCell` line, or correct the name")
        })
    }
}

fn read_die<'a>(
    line: &mut Line<'_>,
    technologies: &'a FxHashMap<&str, Technology<'_>>,
    area: Exact,
) -> Result<Die<'a>> {
    let name = line.word("technology")?;
    let (technology_name, technology) = technologies.get_key_value(name).ok_or_else(|| {
        line.error(format!("there is no technology {}", quoted(name)), "name one that a `Tech` line defines")
    })?;
    let share = line.decimal("percentage")?.times(Exact::new(1, -2));
    Ok(Die { technology_name, technology, capacity: area.times(share).rounded_down().unwrap_or(u64::MAX) })
}

struct Statements<Lines> {
    lines: Lines,
    last_line: usize,
}

impl<'a, Lines: Iterator<Item = Line<'a>>> Statements<Lines> {
    /// Reads the next line, which has to be of `shape`. `read` takes the words after its keyword.
    fn take<T>(&mut self, shape: &str, read: impl FnOnce(&mut Line<'a>) -> Result<T>) -> Result<T> {
        const REMEDY: &str = "check this line and the count before it, and that the file is whole";
        let Some(mut line) = self.lines.next() else {
            return Err(
                Error::new(format!("the file ends where `{shape}` should follow"), REMEDY).at(self.last_line)
            );
        };
        self.last_line = line.number;
        let (keyword, found) = (shape.split(' ').next().unwrap_or_default(), line.word("keyword")?);
        if !found.eq_ignore_ascii_case(keyword) {
            return Err(line.error(format!("expected `{shape}`, found {}", quoted(found)), REMEDY));
        }
        let value = read(&mut line)?;
        line.end(REMEDY)?;
        Ok(value)
    }

    fn count(&mut self, shape: &str) -> Result<u64> {
        self.take(shape, |line| line.required("count"))
    }
}
