//! A circuit as its two-qudit gates alone, with all its single-qudit gates moved to the end.

use super::Image;
use super::block::{Block, IDENTITY, Interaction, NOTHING, Pair, plus, product, single_qudit_map, times, transposed};
use crate::algebra::{Prime, Zp};
use crate::circuit::{Circuit, Gate};

/// Its gates, then on each qudit a map and a Pauli.
#[derive(Clone, Debug)]
pub(super) struct Network {
    pub prime: Prime,
    /// The first so many qudits are inputs, and the others start in |0⟩.
    pub inputs: usize,
    pub gates: Vec<Interaction>,
    pub maps: Vec<Block>,
    pub paulis: Vec<Pair>,
}

impl Network {
    /// Of a circuit that neither measures nor resets.
    pub fn of(circuit: &Circuit) -> Network {
        let (f, qudits) = (circuit.prime(), circuit.qudits());
        let (paulis, maps) = (vec![NOTHING; qudits], vec![IDENTITY; qudits]);
        let mut network = Network { prime: f, inputs: circuit.inputs(), gates: Vec::new(), paulis, maps };
        circuit.gates().iter().for_each(|&gate| network.push(gate));
        network
    }

    fn push(&mut self, gate: Gate) {
        let (f, [x, z]) = (self.prime, IDENTITY);
        let (qudits, functions, weight) = match gate {
            Gate::Cz(q, r, weight) => ([q, r], [x, x], weight),
            Gate::Sum(q, r, weight) => ([q, r], [x, z], f.neg(weight)),
            Gate::Swap(q, r) => {
                let (add, subtract) = (Gate::Sum(q, r, Zp::ONE), Gate::Sum(r, q, f.neg(Zp::ONE)));
                return [add, subtract, add, Gate::Fourier(q, 2)].into_iter().for_each(|gate| self.push(gate));
            }
            _ => {
                let (qudit, map) = (gate.qudits().0.index(), single_qudit_map(gate, f));
                let added = match gate {
                    Gate::Phase(_, phase) => [Zp::ZERO, f.half(phase.a)],
                    Gate::Shift(_, amount) => [amount, Zp::ZERO],
                    _ => NOTHING,
                };
                self.paulis[qudit] = plus(times(self.paulis[qudit], &transposed(map), f), Zp::ONE, added, f);
                self.maps[qudit] = product(&map, &self.maps[qudit], f);
                return;
            }
        };
        let gate = Interaction { qudits: qudits.map(|qudit| qudit.index()), functions, weight };
        gate.conjugate(&mut self.paulis, f);
        self.gates.push(gate.before(&self.maps, f));
    }

    /// What some gates make of X, or of Z, on one of so many qudits.
    pub fn image(gates: &[Interaction], qudits: usize, qudit: usize, which: usize, f: Prime) -> Image {
        let mut pauli = vec![NOTHING; qudits];
        pauli[qudit] = IDENTITY[which];
        gates.iter().for_each(|gate| gate.conjugate(&mut pauli, f));
        Image { powers: pauli.into_iter().enumerate().filter(|at| at.1 != NOTHING).collect(), phase: Zp::ZERO }
    }
}
