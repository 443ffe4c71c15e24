//! Min-cut placement: bisect a netlist again and again, until each cell has a slot of a grid.

use cutline::{Balance, CellId, Error, Netlist, NetlistBuilder, Problem, Side, Solver};

const WIDTH: usize = 8;

/// A rectangle of slots, as its lowest corner and its size.
#[derive(Clone, Copy)]
struct Region {
    corner: [usize; 2],
    size: [usize; 2],
}

impl Region {
    /// Twice the centre, which keeps it whole.
    fn centre(self, axis: usize) -> usize {
        2 * self.corner[axis] + self.size[axis]
    }
}

/// Splits the cells of one region between its halves. Cells elsewhere pull through two fixed cells of
/// size 0, one for each side of the line: Dunlop and Kernighan's terminal propagation.
fn bisect(netlist: &Netlist, regions: &mut [Region], inside: &[CellId]) -> Result<[Vec<CellId>; 2], Error> {
    let region = regions[inside[0].index()];
    let axis = usize::from(region.size[1] > region.size[0]);
    let mut builder = NetlistBuilder::new();
    builder.add_unit_cells(inside.len())?;
    let terminals = [builder.add_cell("", [0, 0])?, builder.add_cell("", [0, 0])?];
    for net in netlist.graph().nets() {
        let local = |cell: &CellId| match (inside.binary_search(cell), regions[cell.index()].centre(axis)) {
            (Ok(index), _) => Some(CellId::new(index)),
            (_, centre) if centre == region.centre(axis) => None,
            (_, centre) => Some(terminals[usize::from(centre > region.centre(axis))]),
        };
        builder.add_net("", 1, netlist.graph().pins(net).iter().filter_map(local))?;
    }
    let fixed = inside.iter().map(|_| None).chain(Side::BOTH.map(Some)).collect();
    let problem = Problem::new(&builder.build(), &Balance::Exact)?.with_fixed(fixed)?;
    let solution = Solver::new().solve(&problem)?.solution.expect("cells of size 1 can be halved");

    let mut halves = [Vec::new(), Vec::new()];
    for (&cell, side) in inside.iter().zip(solution.partition().sides()) {
        let half = &mut regions[cell.index()];
        half.size[axis] /= 2;
        half.corner[axis] += side.index() * half.size[axis];
        halves[side.index()].push(cell);
    }
    Ok(halves)
}

fn wire_length(netlist: &Netlist, slot: impl Fn(CellId) -> [usize; 2]) -> usize {
    let span = |pins: &[CellId], axis: usize| {
        let places = pins.iter().map(|&cell| slot(cell)[axis]);
        places.clone().max().unwrap_or(0) - places.min().unwrap_or(0)
    };
    netlist
        .graph()
        .nets()
        .map(|net| netlist.graph().pins(net))
        .map(|pins| span(pins, 0) + span(pins, 1))
        .sum()
}

fn main() -> Result<(), Error> {
    // A mesh whose cells are numbered out of order.
    let cells = WIDTH * WIDTH;
    let across = (0..cells).filter(|at| at % WIDTH > 0).map(|at| [at - 1, at]);
    let nets =
        across.chain((WIDTH..cells).map(|at| [at - WIDTH, at])).map(|net| net.map(|at| at * 27 % cells));
    let netlist = Netlist::from_nets(cells, nets)?;

    let mut regions = vec![Region { corner: [0, 0], size: [WIDTH, WIDTH] }; cells];
    let mut queue = std::collections::VecDeque::from([netlist.graph().cells().collect::<Vec<_>>()]);
    while let Some(inside) = queue.pop_front() {
        if inside.len() > 1 {
            queue.extend(bisect(&netlist, &mut regions, &inside)?);
        }
    }
    let before = wire_length(&netlist, |cell| [cell.index() % WIDTH, cell.index() / WIDTH]);
    let after = wire_length(&netlist, |cell| regions[cell.index()].corner);
    println!("wire length {before} in input order, and {after} after min-cut placement");
    Ok(())
}
