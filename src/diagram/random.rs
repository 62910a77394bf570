//! Seeded random diagrams for property tests.

use fastrand::Rng;

use super::{Diagram, Edge, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::algebra::{Prime, Scalar, Zp};

/// What kind of diagram to make. They have loops, parallel edges of mixed kinds, `H(0)`,
/// multipliers, bare wires, circles, closed components, stars and scalars; a few are zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    prime: Prime,
    spiders: usize,
    edges: Option<usize>,
    boundaries: Option<(usize, usize)>,
    grounds: usize,
}

impl Recipe {
    /// A pure diagram of up to six spiders, two inputs and two outputs.
    pub fn new(p: u64) -> Recipe {
        Recipe { prime: Prime::new(p).unwrap(), spiders: 6, edges: None, boundaries: None, grounds: 0 }
    }

    /// At most this many spiders, and mostly over half as many.
    pub fn spiders(self, spiders: usize) -> Recipe {
        Recipe { spiders, ..self }
    }

    /// At most this many connections between spiders. The default is twice the spiders.
    pub fn edges(self, edges: usize) -> Recipe {
        Recipe { edges: Some(edges), ..self }
    }

    /// Exactly this many inputs and outputs.
    pub fn boundaries(self, inputs: usize, outputs: usize) -> Recipe {
        Recipe { boundaries: Some((inputs, outputs)), ..self }
    }

    /// At most this many grounds. Above 0, the diagram is mixed even if it gets none.
    pub fn grounds(self, grounds: usize) -> Recipe {
        Recipe { grounds, ..self }
    }

    pub fn generate(&self, rng: &mut Rng) -> Diagram {
        let f = self.prime;
        let mut diagram = Diagram::empty(f);
        let (inputs, outputs) = self.boundaries.unwrap_or_else(|| (rng.usize(..3), rng.usize(..3)));
        let mut ends: Vec<_> = (0..inputs).map(|k| diagram.add_input(Name::new(&format!("a{k}")))).collect();
        ends.extend((0..outputs).map(|k| diagram.add_output(Name::new(&format!("b{k}")))));
        if self.grounds > 0 {
            diagram.make_mixed();
            ends.extend((0..up_to(self.grounds, rng)).map(|_| diagram.add_vertex(VertexKind::Ground)));
        }
        let count = up_to(self.spiders, rng).max(ends.len() % 2);
        let spiders: Vec<_> = (0..count).map(|_| diagram.add_vertex(spider(f, count, rng))).collect();
        rng.shuffle(&mut ends);
        while let Some(end) = ends.pop() {
            let bare = if spiders.is_empty() || rng.u8(..8) == 0 { ends.pop() } else { None };
            let other = bare.unwrap_or_else(|| spiders[rng.usize(..count)]);
            connect(&mut diagram, end, other, rng);
        }
        let mut last = None;
        for _ in 0..if count == 0 { 0 } else { up_to(self.edges.unwrap_or(2 * count), rng) } {
            let fresh = [(); 2].map(|()| spiders[rng.usize(..count)]);
            let [u, v] = *last.insert(last.filter(|_| rng.u8(..6) == 0).unwrap_or(fresh));
            connect(&mut diagram, u, v, rng);
        }
        if rng.u8(..8) == 0 {
            let point = diagram.add_vertex(VertexKind::Wire);
            connect(&mut diagram, point, point, rng);
        }
        while rng.u8(..8) == 0 {
            diagram.add_vertex(VertexKind::Star);
        }
        let i = if f.has_i() { rng.u8(..4) } else { 2 * rng.u8(..2) };
        diagram.set_scalar(match rng.u8(..50) {
            0 => Scalar::ZERO,
            1..25 => Scalar::ONE,
            _ => Scalar::new(i, label(f, rng), rng.i64(-3..=3)),
        });
        diagram
    }
}

fn up_to(most: usize, rng: &mut Rng) -> usize {
    rng.usize(..=most).max(rng.usize(..=most))
}

/// Often 0 or ±1, so that labels cancel at large primes too.
fn label(f: Prime, rng: &mut Rng) -> Zp {
    f.element(if rng.bool() { rng.i64(-1..=1) } else { rng.i64(..) })
}

fn spider(f: Prime, count: usize, rng: &mut Rng) -> VertexKind {
    // Only linear labels can make a sum vanish, so a diagram of any size gets just a few.
    let a = if rng.usize(..count) < 3 { label(f, rng) } else { Zp::ZERO };
    let phase = match rng.u8(..8) {
        0..3 => Phase::ZERO,
        3 => Phase { a, b: Zp::ZERO },
        _ => Phase { a, b: label(f, rng) },
    };
    if rng.u8(..5) < 3 { VertexKind::Z(phase) } else { VertexKind::X(phase) }
}

fn connect(diagram: &mut Diagram, u: VertexId, v: VertexId, rng: &mut Rng) {
    let f = diagram.prime();
    match rng.u8(..10) {
        0..5 => diagram.add_edge(u, v, EdgeKind::Plain),
        5 => diagram.add_edge(u, v, EdgeKind::H(Zp::ONE)),
        6..9 => diagram.add_edge(u, v, EdgeKind::H(label(f, rng))),
        _ => {
            let point = diagram.add_vertex(VertexKind::Wire);
            diagram.add_edge(u, point, EdgeKind::H(label(f, rng)));
            diagram.add_edge(point, v, EdgeKind::H(if rng.bool() { f.element(-1) } else { label(f, rng) }));
        }
    }
}

/// An isomorphic diagram: vertices renamed and reordered, edges reordered and turned round.
pub(crate) fn shuffled(diagram: &Diagram, rng: &mut Rng) -> Diagram {
    let mut image: Vec<VertexId> = diagram.vertices().map(|(vertex, _)| vertex).collect();
    rng.shuffle(&mut image);
    let mut other = diagram.clone();
    for (vertex, kind) in diagram.vertices() {
        other.kinds[image[vertex.index()].index()] = kind;
    }
    other.names = (0..image.len()).map(|index| Name::new(&format!("s{index}"))).collect();
    for vertex in other.inputs.iter_mut().chain(&mut other.outputs) {
        *vertex = image[vertex.index()];
    }
    for Edge { ends, .. } in &mut other.edges {
        *ends = ends.map(|vertex| image[vertex.index()]);
        rng.shuffle(ends);
    }
    rng.shuffle(&mut other.edges);
    other
}
