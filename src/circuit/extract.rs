//! The circuit of an isometry, from its flows.

use super::synthesis::{shorten, synthesise};
use super::{Circuit, Flows, Gate};
use crate::algebra::Zp;
use crate::diagram::Diagram;
use crate::limits::{LimitExceeded, Limits};

/// Why a diagram gives no circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoCircuit {
    #[error("its numbers of inputs and outputs are {inputs} and {outputs}")]
    Shape { inputs: usize, outputs: usize },
    #[error("it is zero")]
    Zero,
    #[error("it is not invertible, even on its image")]
    Singular,
    #[error("it is a channel that discards or measures something")]
    Grounded,
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
}

/// A circuit that is the diagram up to a scalar. Its first qudits are the inputs, and the others start in |0⟩.
pub(crate) fn extract(diagram: &Diagram, limits: &Limits) -> Result<Circuit, NoCircuit> {
    let (f, inputs, outputs) = (diagram.prime(), diagram.inputs().len(), diagram.outputs().len());
    if inputs > outputs {
        return Err(NoCircuit::Shape { inputs, outputs });
    }
    let flows = Flows::of(diagram, limits)?.ok_or(NoCircuit::Zero)?;
    if flows.generators().len() < inputs + outputs || !flows.names[2].is_empty() {
        return Err(NoCircuit::Grounded);
    }
    // An isometry lets each input's X and Z through, and then the reduced flows start with just those.
    let (logical, stabilisers) = flows.generators().split_at(2 * inputs);
    if logical.iter().any(|flow| flow.input.is_empty() || flow.output.is_empty()) {
        return Err(NoCircuit::Singular);
    }
    let logical: Vec<_> = logical.chunks(2).map(|pair| [pair[0].image(f), pair[1].image(f)]).collect();
    let stabilisers: Vec<_> = stabilisers.iter().map(|flow| flow.image(f)).collect();
    Ok(synthesise(f, outputs, &logical, &stabilisers, limits)?)
}

impl Circuit {
    /// The number of gates on two qudits, where a swap counts as three.
    pub fn two_qudit_gates(&self) -> usize {
        let count = |gate: &Gate| if matches!(gate, Gate::Swap(..)) { 3 } else { gate.each_qudit().count() - 1 };
        self.gates.iter().map(count).sum()
    }

    /// The same map up to a phase, with some stretches of its gates replaced by shorter ones. It must not measure or reset.
    pub(crate) fn shortened_in_places(&self, limits: &Limits) -> Result<Circuit, LimitExceeded> {
        shorten(self.without_powers(), limits)
    }

    /// The same map, with multipliers in place of powers of two-qudit gates, which a format may have to repeat.
    pub(crate) fn without_powers(&self) -> Circuit {
        let f = self.prime();
        let mut circuit = Circuit::new(f, self.qudits());
        circuit.keep_inputs(self.inputs());
        for &gate in &self.gates {
            let (control, once, weight) = match gate {
                Gate::Sum(q, r, weight) if weight != f.neg(Zp::ONE) => (q, Gate::Sum(q, r, Zp::ONE), weight),
                Gate::Cz(q, r, weight) if weight != f.neg(Zp::ONE) => (q, Gate::Cz(q, r, Zp::ONE), weight),
                _ => (gate.qudits().0, gate, Zp::ONE),
            };
            let scale = Gate::Multiply(control, weight);
            [scale, once].into_iter().chain(scale.inverse(f)).for_each(|gate| circuit.push(gate));
        }
        circuit
    }
}
