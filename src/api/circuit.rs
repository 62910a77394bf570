//! Circuits: reading them, building them from gates, and writing them for other tools.

use std::path::Path;
use std::str::FromStr;

use super::read::as_file;
use super::{Error, Reader, Warning, WarningKind};
use crate::algebra::{Prime, Scalar};
use crate::circuit::{Circuit, Gate};
use crate::format::{CircuitFormat, Input, Written};
use crate::limits::{Limit, Limits};

impl Reader {
    /// Whether a circuit's measurements are left out where nothing follows them.
    #[must_use]
    pub fn drop_final_measurements(mut self, drop: bool) -> Reader {
        self.0.drop_final_measurements = drop;
        self
    }

    /// Whether each reset in a circuit has an outcome too, as in sdim's results.
    #[must_use]
    pub fn reset_outcomes(mut self, keep: bool) -> Reader {
        self.0.reset_outcomes = keep;
        self
    }

    /// Whether sdim's noise is left out. Otherwise noise that can happen is an error.
    #[must_use]
    pub fn ignore_noise(mut self, ignore: bool) -> Reader {
        self.0.ignore_noise = ignore;
        self
    }

    /// Reads S, Z and X as that tool means them, whatever a circuit's format.
    #[must_use]
    pub fn convention(mut self, tool: CircuitFormat) -> Reader {
        self.0.convention = Some(tool);
        self
    }

    /// The gates of a circuit in sdim's, DiZX's or MQT's format.
    pub fn circuit(&self, text: impl AsRef<[u8]>) -> Result<Circuit, Error> {
        as_circuit(self.input_in(&self.source(text.as_ref())?)?)
    }

    /// As [`circuit`](Self::circuit), from a file.
    pub fn circuit_file(&self, path: impl AsRef<Path>) -> Result<Circuit, Error> {
        let path = path.as_ref();
        as_circuit(self.input(as_file(path))?).map_err(|error| error.about(path.display()))
    }
}

fn as_circuit(input: Input) -> Result<Circuit, Error> {
    if let Input::Circuit(circuit) = input { Ok(circuit) } else { Err(Error::input("this is not a circuit")) }
}

impl FromStr for Circuit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Circuit, Error> {
        Reader::new().circuit(text)
    }
}

/// A circuit as a file for another tool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The file.
    pub text: String,
    /// The circuit is the file's times this. It is a power of i, and 1 in sdim's format.
    pub factor: Scalar,
    /// What that tool will not get from the file.
    pub warnings: Vec<Warning>,
}

impl Circuit {
    /// A circuit of these gates, in the order that they act.
    ///
    /// ```
    /// use zxp::{Circuit, CircuitFormat, Gate, Prime, Qudit, Zp};
    ///
    /// let [a, b] = [0, 1].map(Qudit::new);
    /// let bell = Circuit::from_gates(Prime::new(3)?, 2, [Gate::Fourier(a, 1), Gate::Sum(a, b, Zp::ONE)])?;
    /// assert!(bell.export(CircuitFormat::Sdim)?.text.ends_with("H 0\nCNOT 0 1\n"));
    /// assert!(Circuit::from_gates(Prime::new(3)?, 1, [Gate::Swap(a, b)]).is_err());
    /// # Ok::<(), zxp::Error>(())
    /// ```
    ///
    /// # Errors
    /// A gate has a qudit or a record that does not exist, one qudit twice, a label of another prime, or the factor 0.
    pub fn from_gates(prime: Prime, qudits: usize, gates: impl IntoIterator<Item = Gate>) -> Result<Circuit, Error> {
        Limits::default().check(Limit::Qudits, qudits as u64)?;
        let (mut circuit, mut records) = (Circuit::new(prime, qudits), 0);
        for (index, gate) in gates.into_iter().enumerate() {
            gate.check(prime, qudits, records).map_err(|cause| Error::input(format_args!("gate {index}: {cause}")))?;
            records += usize::from(gate.has_record());
            circuit.push(gate);
        }
        Ok(circuit)
    }

    /// The file for a tool, with only the gates that its own reader knows. A file cannot say which qudits start in |0⟩.
    ///
    /// # Errors
    /// The circuit has feed-forward, or a reset and the format is not sdim's.
    pub fn export(&self, format: CircuitFormat) -> Result<Export, Error> {
        let Written { text, caveats } = self.write(format).map_err(Error::input)?;
        let warning = |caveat| Warning::new(WarningKind::Circuit, format_args!("warning: {caveat}"));
        Ok(Export { text, factor: self.phase_lost(format), warnings: caveats.into_iter().map(warning).collect() })
    }
}
