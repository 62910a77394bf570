//! An order of the vertices that crosses the diagram with a narrow front.
//!
//! The front starts at the inputs, and always moves on from the vertex with the fewest neighbours
//! still ahead. In a circuit some vertex of the front has at most one, so the front never gets wider
//! than the circuit, whatever the order in which the diagram was written.

use std::collections::VecDeque;

use super::host::Host;
use crate::diagram::VertexId;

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
        for to in self.host.half_edges(vertex).map(|half| half.leg.to).filter(|&to| to != vertex) {
            match self.sides[to.index()] {
                Side::Ahead => self.ahead[vertex.index()] += 1,
                Side::Front => {
                    self.ahead[to.index()] -= 1;
                    if (self.ahead[to.index()] as usize) < self.queues.len() - 1 {
                        self.enqueue(to);
                    }
                }
                Side::Behind => {}
            }
        }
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

impl Sweep {
    pub fn new(host: &Host) -> Sweep {
        let ids = host.id_bound();
        let mut front = Front { host, sides: vec![Side::Ahead; ids], ahead: vec![0; ids], queues: Default::default() };
        let boundaries = host.boundaries();
        let starts = if host.input_count() > 0 { host.input_count() } else { boundaries.len() };
        boundaries[..starts].iter().for_each(|&boundary| front.reach(boundary));
        let (mut places, mut place) = (vec![0; ids], 0);
        let mut unvisited = host.ids();
        loop {
            while let Some(vertex) = front.pass() {
                places[vertex.index()] = place;
                place += 1;
            }
            let Some(next) = unvisited.next() else { return Sweep { places } };
            front.reach(next);
        }
    }

    /// Vertices made after the order was found come last.
    pub fn place(&self, vertex: VertexId) -> usize {
        self.places.get(vertex.index()).map_or(vertex.index(), |&place| place as usize)
    }
}
