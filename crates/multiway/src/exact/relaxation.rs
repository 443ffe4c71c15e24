//! The linear relaxation of a node, solved roughly by a primal-dual method.
//!
//! Each cell is in each part by some amount. Each open question about a net and a part gives its weight to the
//! cells that decide it: under `km1` as a cost to those that are there most, and under `cut` as a reward to those
//! that are there least. A part that is too full of a resource gets a price on it. The cells then lean to their cheapest parts. The
//! shares and prices are a [`Witness`] at every step, so floating point only chooses what integers then prove.

use certificate::parts::{Node, Reduced, Witness};
use hypergraph::parts::{Objective, PartId};
use hypergraph::{CellId, NetId, PerCell, PerNet};

use super::simplex::project;

/// A difference of this many typical nets in cost moves a whole cell in one step.
const INERTIA: f32 = 0.5;
/// A witness's prices are whole numbers, in steps of about one part in this many of a typical net per mean cell.
const PRICE_STEPS: f64 = 1e6;

/// What a node hands to its children.
#[derive(Clone)]
pub(super) struct Point {
    /// For each cell and part, for each pin and part, and for each part and resource.
    amounts: Vec<f32>,
    shares: Vec<f32>,
    prices: Vec<f32>,
}

impl Point {
    fn even(reduced: &Reduced<'_>) -> Self {
        let (graph, parts) = (reduced.problem().graph(), reduced.problem().part_count());
        Self {
            amounts: vec![1.0 / parts as f32; graph.cell_count() * parts],
            shares: vec![0.0; graph.pin_count() * parts],
            prices: vec![0.0; reduced.limits().len()],
        }
    }
}

/// An open question: its weight, and where its links end.
struct Question {
    weight: f32,
    end: usize,
}

/// What a node leaves of a part's limits on one resource.
struct Room {
    /// The load that it still needs, and that it has room for.
    needed: f32,
    left: f32,
    /// Where its candidates end, and the sum of their loads' squares.
    end: usize,
    squares: f32,
}

/// Weights are in typical nets, and loads in mean cells.
pub(super) struct Relaxation {
    parts: usize,
    /// 1 where shares are costs, and −1 where they are rewards.
    sign: f32,
    typical: f32,
    /// For each resource, the mean load and each cell's.
    mean_loads: Vec<f32>,
    loads: Vec<PerCell<f32>>,
    first_pins: PerNet<usize>,
    pub point: Point,
    free: Vec<CellId>,
    rooms: Vec<Room>,
    /// For each free cell that each room allows: its cell and part, and its load.
    candidates: Vec<(u32, f32)>,
    questions: Vec<Question>,
    /// For each open pin of each question: its cell and part, its place in the point, and its share.
    links: Vec<u32>,
    places: Vec<u32>,
    shares: Vec<f32>,
    /// For each cell and part: its shares and price together, which is infinite where it is not allowed, and the
    /// amount that it is heading for.
    costs: Vec<f32>,
    headings: Vec<f32>,
    /// The bound without the prices and the free cells.
    constant: f32,
}

impl Relaxation {
    pub fn new(reduced: &Reduced<'_>, typical: u64, point: Option<Point>) -> Self {
        let (problem, graph) = (reduced.problem(), reduced.problem().graph());
        let mut pins = 0;
        let first_pin = |net: NetId| {
            pins += graph.pins(net).len();
            pins - graph.pins(net).len()
        };
        let mean = |&total: &u64| total.max(1) as f32 / graph.cell_count().max(1) as f32;
        let mean_loads: Vec<f32> = problem.total_loads().iter().map(mean).collect();
        let loads = |(resource, mean): (usize, &f32)| {
            graph.cells().map(|cell| problem.loads_of(cell)[resource] as f32 / mean).collect()
        };
        Self {
            parts: problem.part_count(),
            sign: if problem.objective() == Objective::Km1 { 1.0 } else { -1.0 },
            typical: typical as f32,
            loads: mean_loads.iter().enumerate().map(loads).collect(),
            mean_loads,
            first_pins: graph.nets().map(first_pin).collect(),
            point: point.unwrap_or_else(|| Point::even(reduced)),
            free: Vec::new(),
            rooms: Vec::new(),
            candidates: Vec::new(),
            questions: Vec::new(),
            links: Vec::new(),
            places: Vec::new(),
            shares: Vec::new(),
            costs: vec![0.0; graph.cell_count() * problem.part_count()],
            headings: vec![0.0; graph.cell_count() * problem.part_count()],
            constant: 0.0,
        }
    }

    /// A measure of what a step costs.
    pub fn size(&self) -> usize {
        self.links.len() + self.free.len() * self.point.prices.len()
    }

    #[inline]
    pub fn amount(&self, cell: CellId, part: PartId) -> f32 {
        self.point.amounts[cell.index() * self.parts + part.index()]
    }

    /// By how much the last bound rises if a free cell has to be in a part, in reduced weights.
    pub fn rise(&self, cell: CellId, part: PartId) -> f32 {
        let costs = &self.costs[cell.index() * self.parts..][..self.parts];
        self.typical * (costs[part.index()] - costs.iter().copied().fold(f32::INFINITY, f32::min))
    }

    /// Sets the steps up for a node, from the point.
    pub fn load(&mut self, node: &Node<'_>) {
        let problem = node.reduced().problem();
        self.free.clear();
        self.free.extend(problem.graph().cells().filter(|&cell| node.is_free(cell)));
        for &cell in &self.free {
            let first = cell.index() * self.parts;
            for (part, prices) in problem.parts().zip(self.point.prices.chunks(self.loads.len())) {
                let is_allowed = node.allows(cell, part);
                let priced = prices.iter().zip(&self.loads).map(|(price, loads)| price * loads[cell]).sum();
                self.costs[first + part.index()] = if is_allowed { priced } else { f32::INFINITY };
                if !is_allowed {
                    self.point.amounts[first + part.index()] = f32::NEG_INFINITY;
                }
            }
            let amounts = &mut self.point.amounts[first..][..self.parts];
            project(amounts, 1.0);
            self.headings[first..][..self.parts].copy_from_slice(amounts);
        }
        self.load_rooms(node);
        self.load_questions(node);
    }

    fn load_rooms(&mut self, node: &Node<'_>) {
        self.rooms.clear();
        self.candidates.clear();
        for (entry, limits) in node.reduced().limits().iter().enumerate() {
            let (part, resource) = (PartId::new(entry / self.loads.len()), entry % self.loads.len());
            let mut squares = f32::EPSILON;
            for &cell in self.free.iter().filter(|&&cell| node.allows(cell, part)) {
                let load = self.loads[resource][cell];
                self.candidates.push(((cell.index() * self.parts + part.index()) as u32, load));
                squares += load * load;
            }
            let placed = node.loads()[entry] as i64;
            let [needed, left] = [limits.least, limits.most]
                .map(|limit| (limit as i64 - placed) as f32 / self.mean_loads[resource]);
            self.rooms.push(Room { needed, left, end: self.candidates.len(), squares });
        }
    }

    fn load_questions(&mut self, node: &Node<'_>) {
        let (reduced, problem) = (node.reduced(), node.reduced().problem());
        self.questions.clear();
        self.links.clear();
        self.places.clear();
        self.shares.clear();
        self.constant = 0.0;
        for &net in reduced.nets() {
            let (weight, mut answers_of_yes) = (reduced.weight(net) as f32 / self.typical, 0.0);
            for part in problem.parts() {
                if let Some(is_yes) = node.answer(net, part) {
                    answers_of_yes += f32::from(is_yes);
                    continue;
                }
                let start = self.links.len();
                for (pin, &cell) in (self.first_pins[net]..).zip(problem.graph().pins(net)) {
                    if node.is_open(cell, part) {
                        let place = pin * self.parts + part.index();
                        self.links.push((cell.index() * self.parts + part.index()) as u32);
                        self.places.push(place as u32);
                        self.shares.push(self.point.shares[place]);
                    }
                }
                project(&mut self.shares[start..], weight);
                self.questions.push(Question { weight, end: self.links.len() });
            }
            self.constant += self.sign * weight * (answers_of_yes - 1.0);
        }
        for (&link, share) in self.links.iter().zip(&self.shares) {
            self.costs[link as usize] += self.sign * share;
        }
    }

    /// Puts the shares back into the point.
    pub fn store(&mut self) {
        for (&place, &share) in self.places.iter().zip(&self.shares) {
            self.point.shares[place as usize] = share;
        }
    }

    /// Makes a step, and returns its bound in reduced weights.
    pub fn step(&mut self) -> f32 {
        self.share_out();
        let priced = self.reprice();
        self.typical * (self.constant + priced + self.lean())
    }

    fn share_out(&mut self) {
        let (pull, push, mut start) = (self.sign * INERTIA, self.sign / INERTIA, 0);
        for &Question { weight, end } in &self.questions {
            let (links, shares) = (&self.links[start..end], &mut self.shares[start..end]);
            start = end;
            if links.len() == 1 {
                continue;
            }
            for (&link, share) in links.iter().zip(shares.iter_mut()) {
                let heading = &mut self.headings[link as usize];
                self.costs[link as usize] -= self.sign * *share;
                *heading += push * *share;
                *share = pull * *heading;
            }
            project(shares, weight);
            for (&link, share) in links.iter().zip(shares.iter()) {
                self.costs[link as usize] += self.sign * share;
                self.headings[link as usize] -= push * share;
            }
        }
    }

    /// Returns what the prices add to the bound, besides their part in the free cells' costs.
    fn reprice(&mut self) -> f32 {
        let (mut priced, mut start) = (0.0, 0);
        for (&Room { needed, left, end, squares }, price) in self.rooms.iter().zip(&mut self.point.prices) {
            let candidates = &self.candidates[start..end];
            start = end;
            let heading: f32 = candidates.iter().map(|&(at, load)| load * self.headings[at as usize]).sum();
            let old = *price;
            let [for_room, for_need] =
                [left, needed].map(|limit| old + INERTIA * (heading - limit) / squares);
            *price = for_room.max(0.0) + for_need.min(0.0);
            let rise = *price - old;
            for &(at, load) in candidates {
                self.costs[at as usize] += rise * load;
                self.headings[at as usize] -= rise * load / INERTIA;
            }
            priced -= *price * if *price > 0.0 { left } else { needed };
        }
        priced
    }

    /// Moves each free cell towards its cheaper parts, and returns the sum of their least costs.
    fn lean(&mut self) -> f32 {
        let mut total = 0.0;
        for cell in &self.free {
            let own = cell.index() * self.parts..(cell.index() + 1) * self.parts;
            let (costs, amounts) = (&self.costs[own.clone()], &mut self.point.amounts[own.clone()]);
            let headings = &mut self.headings[own];
            let least = costs.iter().copied().fold(f32::INFINITY, f32::min);
            total += least;
            for ((heading, amount), cost) in headings.iter_mut().zip(amounts.iter()).zip(costs) {
                *heading = amount - (cost - least) / INERTIA;
            }
            project(headings, 1.0);
            // The next step aims as far again past the new amounts.
            for (heading, amount) in headings.iter_mut().zip(amounts) {
                (*heading, *amount) = (2.0 * *heading - *amount, *heading);
            }
        }
        total
    }

    /// The last step in integers. Any floats give a valid witness, even if they are no numbers.
    pub fn write_witness(&self, witness: &mut Witness) {
        let whole = f64::from(Witness::WHOLE);
        let units = self.mean_loads.iter().map(|&mean| f64::from(self.typical) / f64::from(mean) * whole);
        witness.scale =
            ((PRICE_STEPS / units.clone().fold(f64::MAX, f64::min)) as u64).clamp(1, Witness::MAX_SCALE);
        let scaled =
            |(&price, unit): (&f32, f64)| (f64::from(price) * unit * witness.scale as f64).round() as i64;
        witness.prices = self.point.prices.iter().zip(units.cycle()).map(scaled).collect();
        witness.shares.clear();
        let mut start = 0;
        for &Question { weight, end } in &self.questions {
            // Rounding the running sum keeps the errors from adding up in the last share.
            let (mut sum, mut given) = (0.0, 0);
            for share in &self.shares[start..end - 1] {
                sum += share;
                let due =
                    ((sum / weight * f32::from(Witness::WHOLE) + 0.5) as u16).clamp(given, Witness::WHOLE);
                witness.shares.push(due - given);
                given = due;
            }
            start = end;
        }
    }
}
