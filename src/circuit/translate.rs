//! A circuit as a diagram of green spiders and H-edges, which is what the normaliser wants.
//!
//! Each gate is replaced by its own picture. Nothing is fused or cancelled: that is for the rules to do.

use super::{Circuit, Gate, Qudit};
use crate::algebra::{Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};

pub(super) const GREEN: VertexKind = VertexKind::Z(Phase::ZERO);

/// A diagram that grows from left to right.
pub(super) struct Wires {
    pub diagram: Diagram,
    /// Each qudit's last vertex, and the edge that will leave it.
    ends: Vec<(VertexId, EdgeKind)>,
    /// The vertices that the measurements' outcomes leave from.
    pub outcomes: Vec<VertexId>,
    /// The power of √p in the scalar.
    pub root_p: i64,
}

impl Wires {
    /// Starts with inputs, or with `zero` on every qudit: a spider and its edge, which together are √p |0⟩.
    pub fn new(circuit: &Circuit, zero: (VertexKind, EdgeKind)) -> Wires {
        let ends = vec![(VertexId::NONE, EdgeKind::Plain); circuit.qudits()];
        let mut wires = Wires { diagram: Diagram::empty(circuit.prime()), ends, outcomes: Vec::new(), root_p: 0 };
        for index in 0..circuit.qudits() {
            if circuit.starts_from_zero() {
                wires.prepare(Qudit::new(index), zero);
            } else {
                wires.ends[index].0 = wires.diagram.add_input(Name::new(&format!("i{index}")));
            }
        }
        wires
    }

    pub fn prepare(&mut self, qudit: Qudit, (spider, edge): (VertexKind, EdgeKind)) {
        self.ends[qudit.index()] = (self.diagram.add_vertex(spider), edge);
        self.root_p -= 1;
    }

    #[inline]
    pub fn append(&mut self, qudit: Qudit, kind: VertexKind) -> VertexId {
        let vertex = self.diagram.add_vertex(kind);
        let (last, edge) = std::mem::replace(&mut self.ends[qudit.index()], (vertex, EdgeKind::Plain));
        self.diagram.add_edge(last, vertex, edge);
        vertex
    }

    pub fn ends_in_hadamard(&self, qudit: Qudit) -> bool {
        self.ends[qudit.index()].1 != EdgeKind::Plain
    }

    #[inline]
    pub fn hadamard(&mut self, qudit: Qudit, weight: Zp) {
        if self.ends_in_hadamard(qudit) {
            self.append(qudit, VertexKind::Wire);
        }
        self.ends[qudit.index()].1 = EdgeKind::H(weight);
    }

    /// Joins the two spiders of a two-qudit gate, which is √p times its picture.
    #[inline]
    pub fn link(&mut self, u: VertexId, v: VertexId, edge: EdgeKind) {
        self.diagram.add_edge(u, v, edge);
        self.root_p += 1;
    }

    pub fn swap(&mut self, first: Qudit, second: Qudit) {
        self.ends.swap(first.index(), second.index());
    }

    /// Grounds a spider, and gives it an output.
    pub fn measure(&mut self, spider: VertexId) {
        let ground = self.diagram.add_vertex(VertexKind::Ground);
        self.diagram.add_edge(spider, ground, EdgeKind::Plain);
        self.outcomes.push(spider);
    }

    /// Adds the outputs: the qudits', then the outcomes'.
    pub fn finish(mut self) -> Diagram {
        let outcomes = self.outcomes.into_iter().map(|spider| (spider, EdgeKind::Plain)).collect();
        for (prefix, ends) in [("o", self.ends), ("m", outcomes)] {
            for (index, (last, edge)) in ends.into_iter().enumerate() {
                let output = self.diagram.add_output(Name::new(&format!("{prefix}{index}")));
                self.diagram.add_edge(last, output, edge);
            }
        }
        self.diagram.set_scalar(Scalar::root_p(self.root_p));
        self.diagram
    }
}

impl Circuit {
    /// The same map, phase included. Its vertices are in the order of the gates.
    pub fn to_diagram(&self) -> Diagram {
        const ZERO_STATE: (VertexKind, EdgeKind) = (GREEN, EdgeKind::H(Zp::ONE));
        let prime = self.prime();
        let minus_one = prime.neg(Zp::ONE);
        let mut wires = Wires::new(self, ZERO_STATE);
        let controlled_phase = |wires: &mut Wires, first, second, weight| {
            let (u, v) = (wires.append(first, GREEN), wires.append(second, GREEN));
            wires.link(u, v, EdgeKind::H(weight));
        };
        for &gate in self.gates() {
            match gate {
                Gate::Phase(qudit, phase) => drop(wires.append(qudit, VertexKind::Z(phase))),
                Gate::Fourier(qudit, power) if power % 4 == 3 => wires.hadamard(qudit, minus_one),
                Gate::Fourier(qudit, power) => (0..power % 4).for_each(|_| wires.hadamard(qudit, Zp::ONE)),
                Gate::Shift(qudit, amount) => {
                    wires.hadamard(qudit, Zp::ONE);
                    wires.append(qudit, VertexKind::Z(Phase { a: prime.add(amount, amount), b: Zp::ZERO }));
                    wires.hadamard(qudit, minus_one);
                }
                Gate::Multiply(qudit, factor) => {
                    wires.hadamard(qudit, factor);
                    wires.hadamard(qudit, minus_one);
                }
                Gate::Cz(first, second, weight) => controlled_phase(&mut wires, first, second, weight),
                Gate::Sum(control, target, weight) => {
                    wires.hadamard(target, Zp::ONE);
                    controlled_phase(&mut wires, control, target, weight);
                    wires.hadamard(target, minus_one);
                }
                Gate::Swap(first, second) => wires.swap(first, second),
                Gate::Measure(qudit) => {
                    let spider = wires.append(qudit, GREEN);
                    wires.measure(spider);
                }
                Gate::Reset(qudit) => {
                    wires.append(qudit, VertexKind::Ground);
                    wires.prepare(qudit, ZERO_STATE);
                }
            }
        }
        wires.finish()
    }
}
