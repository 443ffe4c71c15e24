//! NTHU's two-die files: technologies, a die for each side, cells and nets, in that order.

use hypergraph::{Balance, Netlist, NetlistBuilder};
use rustc_hash::FxHashMap;

use crate::cell_index::CellIndex;
use crate::error::{Result, quoted};
use crate::lines::{Line, has_first_word, lines};
use crate::number::Exact;
use crate::parsing::Parsing;
use crate::scale::Scale;
use crate::statements::Statements;

/// The area of each library cell.
type Technology<'a> = FxHashMap<&'a str, u64>;

pub(crate) fn resembles(text: &str) -> bool {
    has_first_word(text, "NumTechs")
}

pub(crate) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut statements = Statements::new(lines(text));
    let technologies = read_technologies(&mut statements, &mut parsing.scale)?;
    let area = statements.take("DieSize", "width height", |line| {
        Ok(parsing.scale.exactly(line.decimal("width")?.times(line.decimal("height")?)))
    })?;
    let mut die = |keyword: &str| {
        statements.take(keyword, "technology percent", |line| read_die(line, &technologies, area))
    };
    let dies = [die("DieA")?, die("DieB")?];
    parsing.balance = Some(Balance::Capacity(dies[0].capacity, dies[1].capacity));

    let mut builder = NetlistBuilder::new();
    let mut cells = CellIndex::default();
    for _ in 0..statements.count("NumCells")? {
        statements.take("Cell", "name library-cell", |line| {
            let (name, kind) = (line.word("cell's name")?, line.word("library cell")?);
            cells.add(&mut builder, line, name, [dies[0].area_of(kind, line)?, dies[1].area_of(kind, line)?])
        })?;
    }
    statements.finish_with_nets(builder, &cells, &mut parsing.weight_scale)
}

fn read_technologies<'a>(
    statements: &mut Statements<impl Iterator<Item = Line<'a>>>,
    scale: &mut Scale,
) -> Result<FxHashMap<&'a str, Technology<'a>>> {
    let repeated = |line: &Line<'_>, name: &str| {
        line.error(format!("{} is repeated", quoted(name)), "give each its own name")
    };
    let mut technologies = FxHashMap::default();
    for _ in 0..statements.count("NumTechs")? {
        let (name, count, head) = statements.take("Tech", "name count", |line| {
            Ok((line.word("technology")?, line.required("count")?, *line))
        })?;
        let mut technology = Technology::default();
        for _ in 0..count {
            statements.take("LibCell", "name width height", |line| {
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
