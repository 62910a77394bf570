//! Closing a diagram's wires, what it does to Paulis, and a circuit's detectors.

use super::Error;
use crate::circuit::{Circuit, DetectorCheck, Flows};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::syntax::counted;

impl Diagram {
    /// Puts |0⟩ into some inputs and discards some outputs, each given by its place from 0.
    ///
    /// # Errors
    /// A place does not exist, or is given twice.
    pub fn plug(&self, zero: &[usize], discard: &[usize]) -> Result<Diagram, Error> {
        for (places, count, noun) in [(zero, self.inputs().len(), "input"), (discard, self.outputs().len(), "output")] {
            let mut is_given = vec![false; count];
            for &place in places {
                let absent =
                    || Error::input(format!("there is no {noun} {place}: the diagram has {}", counted(count, noun)));
                if std::mem::replace(is_given.get_mut(place).ok_or_else(absent)?, true) {
                    return Err(Error::input(format!("the {noun} {place} is given twice")));
                }
            }
        }
        Ok(self.plugged(zero, discard)?.0)
    }

    /// What it does to Paulis, found by the evaluator. Classical outputs `m0`, `m1`, … at the end count as outcomes, as
    /// in the diagram of a circuit.
    ///
    /// ```
    /// use zxp::{Diagram, Limits};
    ///
    /// let measurement: Diagram = "d 3\nM 0".parse()?;
    /// assert!(measurement.flows(Limits::default())?.to_string().contains("Z[i0] -> omega^(m0)"));
    /// # Ok::<(), zxp::Error>(())
    /// ```
    ///
    /// # Errors
    /// The diagram is zero.
    pub fn flows(&self, limits: Limits) -> Result<Flows, Error> {
        Flows::of(self, &limits)?.ok_or_else(|| Error::input("the diagram is zero, so every flow holds of it"))
    }
}

impl Circuit {
    /// Judges each detector and observable, in order. As in sdim, the circuit starts from |0…0⟩.
    ///
    /// ```
    /// use zxp::{Circuit, Limits};
    ///
    /// let bell: Circuit = "d 3\nH 0\nCNOT 0 1\nM 0\nM 1\nDETECTOR expr=\"rec[-1] + rec[-2]\"".parse()?;
    /// let checks = bell.check_detectors(Limits::default())?;
    /// assert_eq!((checks[0].line(), checks[0].suggestion()), (6, Some("rec[-1] - rec[-2]")));
    /// # Ok::<(), zxp::Error>(())
    /// ```
    pub fn check_detectors(&self, limits: Limits) -> Result<Vec<DetectorCheck>, Error> {
        Ok(self.judge_detectors(&limits)?)
    }
}
