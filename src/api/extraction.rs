//! From a diagram to a circuit.

use super::{Error, Rewriter};
use crate::algebra::Scalar;
use crate::circuit::{Circuit, NoCircuit, extract};
use crate::diagram::Diagram;
use crate::format::CircuitFormat;
use crate::semantics::Meaning;

/// A circuit for a diagram.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Extraction {
    /// Its first [`inputs`](Circuit::inputs) qudits are the diagram's inputs, and the others start in |0⟩.
    pub circuit: Circuit,
    /// The diagram is this times the circuit.
    pub factor: Scalar,
}

impl Rewriter {
    /// A circuit with few two-qudit gates for a multiple of an isometry, such as a unitary, a state or an encoder.
    ///
    /// ```
    /// use zxp::{Circuit, Rewriter};
    ///
    /// let long: Circuit = "d 5\nCNOT 0 1\nCNOT 1 2\nCNOT_INV 0 1\nCNOT_INV 1 2".parse()?;
    /// assert_eq!(Rewriter::default().extract(&long.to_diagram())?.circuit.two_qudit_gates(), 1);
    /// # Ok::<(), zxp::Error>(())
    /// ```
    pub fn extract(&mut self, diagram: &Diagram) -> Result<Extraction, Error> {
        let (limits, canonical) = (self.engine.limits(), self.normalise(diagram)?);
        let circuit = extract(&canonical, &limits).map_err(|cause| match cause {
            NoCircuit::Limit(over) => over.into(),
            cause => Error::input(format!("cannot extract a circuit, since it is not unitary: {cause}"))
                .with_help(Some("a circuit can be found for any multiple of a unitary, a state or another isometry")),
        })?;
        self.with_factor(circuit, &canonical)
    }

    /// Synthesis knows nothing of scalars, so this both finds the factor and confirms the circuit.
    fn with_factor(&mut self, circuit: Circuit, canonical: &Diagram) -> Result<Extraction, Error> {
        let [wanted, made] =
            Meaning::of_both(canonical, &self.normalise(&circuit.to_diagram())?, &self.engine.limits())?;
        let factor =
            wanted.ratio(&made).ok_or_else(|| Error::input("the extracted circuit is wrong: this is a bug"))?;
        Ok(Extraction { circuit, factor })
    }

    /// As [`extract`](Self::extract), but it starts from the circuit's own gates too, and keeps them unless it finds better.
    pub fn shorten(&mut self, circuit: &Circuit) -> Result<Extraction, Error> {
        self.shorten_for(circuit, CircuitFormat::Sdim)
    }

    /// Two-qudit gates decide, and then the lines in that format.
    pub(crate) fn shorten_for(&mut self, circuit: &Circuit, format: CircuitFormat) -> Result<Extraction, Error> {
        let extracted = self.extract(&circuit.to_diagram())?;
        if circuit.gates().iter().any(|gate| gate.inverse(circuit.prime()).is_none()) {
            return Ok(extracted);
        }
        let own = Extraction { circuit: circuit.without_powers(), factor: Scalar::ONE };
        let cost = |Extraction { circuit, .. }: &Extraction| {
            (circuit.two_qudit_gates(), circuit.write(format).map_or(usize::MAX, |file| file.text.lines().count()))
        };
        let best = std::cmp::min_by_key(own, extracted, cost);
        // Work in places cannot make up for so many more gates.
        if circuit.two_qudit_gates() > 2 * best.circuit.two_qudit_gates() {
            return Ok(best);
        }
        let shortened = circuit.shortened_in_places(&self.engine.limits())?;
        if shortened.two_qudit_gates() >= best.circuit.two_qudit_gates() {
            return Ok(best);
        }
        let canonical = self.normalise(&circuit.to_diagram())?;
        self.with_factor(shortened, &canonical)
    }
}
