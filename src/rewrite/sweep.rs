//! An order of the vertices that crosses the diagram with a narrow front.
//!
//! The front starts at the inputs, and always moves on from the vertex with the fewest neighbours
//! still ahead. In a circuit some vertex of the front has at most one, so the front never gets wider
//! than the circuit, whatever the order in which the diagram was written.
//!
//! A state has no inputs to start from, so it is crossed from its outputs, and that order is reversed. For states and
//! channels, where that is only a guess, a second order is tried too, and the one with the narrower front is kept.

use std::collections::VecDeque;

use super::host::{Host, Sorts};
use crate::diagram::{Leg, VertexId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Sweep {
    places: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Ahead,
    Front,
    Behind,
}

struct Front<'a> {
    host: &'a Host,
    sides: Vec<Side>,
    ahead: Vec<u32>,
    /// The front by the number of neighbours ahead, the last holding all larger numbers too.
    /// A vertex is listed again when its number falls.
    queues: [VecDeque<VertexId>; 16],
    reached: Vec<VertexId>,
}

impl Front<'_> {
    fn enqueue(&mut self, vertex: VertexId) {
        let last = self.queues.len() - 1;
        self.queues[last.min(self.ahead[vertex.index()] as usize)].push_back(vertex);
    }

    fn reach(&mut self, vertex: VertexId) {
        if self.sides[vertex.index()] != Side::Ahead {
            return;
        }
        self.sides[vertex.index()] = Side::Front;
        self.reached.push(vertex);
        self.host.for_each_leg(vertex, |Leg { to, .. }| match self.sides[to.index()] {
            _ if to == vertex => {}
            Side::Ahead => self.ahead[vertex.index()] += 1,
            Side::Front => {
                self.ahead[to.index()] -= 1;
                if (self.ahead[to.index()] as usize) < self.queues.len() - 1 {
                    self.enqueue(to);
                }
            }
            Side::Behind => {}
        });
        self.enqueue(vertex);
    }

    fn pass(&mut self) -> Option<VertexId> {
        loop {
            let vertex = self.queues.iter_mut().find_map(VecDeque::pop_front)?;
            if self.sides[vertex.index()] == Side::Front {
                self.host.half_edges(vertex).for_each(|half| self.reach(half.leg.to));
                self.sides[vertex.index()] = Side::Behind;
                return Some(vertex);
            }
        }
    }
}

/// The vertices in the order in which a front from `starts` passes them, and in that in which it reaches them.
fn cross(host: &Host, starts: &[VertexId]) -> [Vec<VertexId>; 2] {
    let ids = host.id_bound();
    let (queues, reached, mut passed) = (Default::default(), Vec::new(), Vec::new());
    let mut front = Front { host, sides: vec![Side::Ahead; ids], ahead: vec![0; ids], queues, reached };
    starts.iter().for_each(|&start| front.reach(start));
    let mut unvisited = host.ids();
    loop {
        passed.extend(std::iter::from_fn(|| front.pass()));
        let Some(next) = unvisited.next() else { return [passed, front.reached] };
        front.reach(next);
    }
}

/// Whether an output looks like that of a measurement after which its qudit goes on.
fn is_outcome(host: &Host, output: VertexId) -> bool {
    let is_boundary = |&vertex: &VertexId| !host.is_among(vertex, Sorts::GROUND);
    let has_no_other = |spider| host.outer_neighbours(spider).filter(is_boundary).nth(1).is_none();
    host.sparse_legs(output).any(|leg| host.is_grounded(leg.to) && has_no_other(leg.to))
}

impl Sweep {
    pub fn new(host: &Host) -> Sweep {
        let boundaries = host.boundaries();
        let (inputs, outputs) = boundaries.split_at(host.input_count());
        let qudits = outputs.iter().take_while(|&&output| !is_outcome(host, output)).count();
        let [passed, reached] = cross(host, if inputs.is_empty() { &outputs[..qudits] } else { inputs });
        let (forwards, backwards) = (passed.into_iter(), reached.into_iter().rev());
        let orders = match (inputs.is_empty(), host.is_mixed()) {
            (false, false) => return Sweep::along(host, forwards),
            (false, true) => [Sweep::along(host, forwards), Sweep::along(host, host.ids())],
            (true, false) => [Sweep::along(host, backwards), Sweep::along(host, forwards)],
            (true, true) => [Sweep::along(host, backwards), Sweep::along(host, host.ids())],
        };
        orders.into_iter().min_by_key(|order| order.cost(host)).unwrap_or_default()
    }

    fn along(host: &Host, order: impl Iterator<Item = VertexId>) -> Sweep {
        let mut places = vec![0; host.id_bound()];
        order.zip(0..).for_each(|(vertex, place)| places[vertex.index()] = place);
        Sweep { places }
    }

    /// The sum of the squares of the front's widths, if inner spiders go in this order. Grounded ones do not count.
    fn cost(&self, host: &Host) -> u128 {
        let is_spider = |vertex| !host.is_among(vertex, Sorts::OUTSIDE);
        let is_inner = |vertex| is_spider(vertex) && host.outer_degree(vertex) == 0;
        let end = host.vertex_count();
        let mut changes = vec![0i64; end + 1];
        for vertex in host.ids().filter(|&vertex| is_spider(vertex) && !host.is_grounded(vertex)) {
            let leaves = if is_inner(vertex) { self.place(vertex) } else { end };
            let mut enters = leaves;
            host.for_each_leg(vertex, |leg| {
                enters = if is_inner(leg.to) { enters.min(self.place(leg.to)) } else { enters }
            });
            changes[enters] += 1;
            changes[leaves] -= 1;
        }
        let widths = changes.into_iter().scan(0, |width, change| {
            *width += change;
            Some(*width as u128)
        });
        widths.map(|width| width * width).sum()
    }

    /// Vertices made after the order was found come last.
    pub fn place(&self, vertex: VertexId) -> usize {
        self.places.get(vertex.index()).map_or(vertex.index(), |&place| place as usize)
    }
}
