//! A circuit as a diagram of green spiders and H-edges, which is what the normaliser wants.
//!
//! Each gate is replaced by its own picture. Nothing is fused or cancelled: that is for the rules to do.

use super::{Circuit, Gate, Qudit, Record};
use crate::algebra::{Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};

pub(super) const GREEN: VertexKind = VertexKind::Z(Phase::ZERO);

/// A diagram that grows from left to right.
pub(super) struct Wires {
    pub diagram: Diagram,
    /// Each qudit's last vertex, and the edge that will leave it.
    ends: Vec<(VertexId, EdgeKind)>,
    /// The spider that each outcome leaves from, in the order of time.
    pub outcomes: Vec<VertexId>,
    /// The outcomes that have a record.
    records: Vec<usize>,
    /// The outcomes that are outputs, in their order.
    pub outputs: Vec<usize>,
    /// The power of √p in the scalar.
    pub root_p: i64,
}

impl Wires {
    /// Starts each qudit with an input, or with `zero`: a spider and its edge, which together are √p |0⟩.
    pub fn new(circuit: &Circuit, zero: (VertexKind, EdgeKind)) -> Wires {
        let ends = vec![(VertexId::NONE, EdgeKind::Plain); circuit.qudits()];
        let mut wires = Wires {
            diagram: Diagram::empty(circuit.prime()),
            ends,
            outcomes: Vec::new(),
            records: Vec::new(),
            outputs: circuit.output_outcomes(),
            root_p: 0,
        };
        for index in 0..circuit.qudits() {
            if index >= circuit.inputs() {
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

    /// Grounds a spider, and makes it the outcome of a gate.
    pub fn measure(&mut self, spider: VertexId, gate: Gate) {
        self.records.extend(gate.has_record().then_some(self.outcomes.len()));
        let ground = self.diagram.add_vertex(VertexKind::Ground);
        self.diagram.add_edge(spider, ground, EdgeKind::Plain);
        self.outcomes.push(spider);
    }

    /// The number of a record's outcome.
    pub fn outcome(&self, record: Record) -> usize {
        self.records[record.index(self.records.len())]
    }

    /// Adds the outputs: the qudits', then the outcomes'.
    pub fn finish(mut self) -> Diagram {
        let outcomes = self.outputs.iter().map(|&outcome| (self.outcomes[outcome], EdgeKind::Plain)).collect();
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
        let measure = |wires: &mut Wires, qudit, gate| {
            let spider = wires.append(qudit, GREEN);
            wires.measure(spider, gate);
        };
        let feed_forward = |wires: &mut Wires, record, qudit, weight| {
            let (outcome, spider) = (wires.outcomes[wires.outcome(record)], wires.append(qudit, GREEN));
            wires.link(outcome, spider, EdgeKind::H(weight));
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
                Gate::Measure(qudit) => measure(&mut wires, qudit, gate),
                Gate::MeasureX(qudit) => {
                    wires.hadamard(qudit, minus_one);
                    measure(&mut wires, qudit, gate);
                    wires.hadamard(qudit, Zp::ONE);
                }
                Gate::MeasureReset(qudit) => {
                    measure(&mut wires, qudit, gate);
                    wires.prepare(qudit, ZERO_STATE);
                }
                Gate::PhaseBy(record, qudit, weight) => feed_forward(&mut wires, record, qudit, weight),
                Gate::ShiftBy(record, qudit, weight) => {
                    wires.hadamard(qudit, Zp::ONE);
                    feed_forward(&mut wires, record, qudit, weight);
                    wires.hadamard(qudit, minus_one);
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
