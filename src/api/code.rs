//! Stabiliser codes: reading them, making them from check matrices, and encoding into them.

use std::path::Path;
use std::str::FromStr;

use super::read::as_file;
use super::{Error, Reader};
use crate::algebra::Prime;
use crate::circuit::{Circuit, Code, NoCode};
use crate::format::{Input, Layout};
use crate::limits::Limits;
use crate::syntax::counted;

impl Reader {
    /// Says what the columns of a MatrixMarket file of integers are.
    #[must_use]
    pub fn layout(mut self, layout: Layout) -> Reader {
        self.0.layout = Some(layout);
        self
    }

    /// A code in MatrixMarket or as Pauli strings. Of a diagram or a circuit, the code that its outputs lie in.
    pub fn code(&self, text: impl AsRef<[u8]>) -> Result<Code, Error> {
        Code::of_input(self.input_in(&self.source(text.as_ref())?)?, self.0.limits)
    }

    /// As [`code`](Self::code), from a file.
    pub fn code_file(&self, path: impl AsRef<Path>) -> Result<Code, Error> {
        let path = path.as_ref();
        Code::of_input(self.input(as_file(path))?, self.0.limits).map_err(|error| error.about(path.display()))
    }
}

impl FromStr for Code {
    type Err = Error;

    fn from_str(text: &str) -> Result<Code, Error> {
        Reader::new().code(text)
    }
}

impl Code {
    /// The code of a check matrix [X|Z], whose entries are taken modulo p.
    ///
    /// ```
    /// use zxp::{Code, Limits, Prime};
    ///
    /// let code = Code::from_check_matrix(Prime::new(3)?, 3, &[[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]])?;
    /// let encoder = code.encoder(Limits::default())?.to_diagram();
    /// assert_eq!((encoder.inputs().len(), encoder.outputs().len()), (1, 3));
    /// assert!(encoder.adjoint().compose(&encoder)?.same_meaning(&code.to_diagram(), Limits::default())?);
    /// # Ok::<(), zxp::Error>(())
    /// ```
    ///
    /// # Errors
    /// A row does not have two entries for each qudit, or two rows do not commute. Rows count from 0.
    pub fn from_check_matrix(prime: Prime, qudits: usize, rows: &[impl AsRef<[i64]>]) -> Result<Code, Error> {
        let sparse = |(index, row): (usize, &[i64])| {
            let Some((x, z)) = row.split_at_checked(qudits).filter(|(_, z)| z.len() == qudits) else {
                let (columns, qudits) = (counted(row.len(), "column"), counted(qudits, "qudit"));
                return Err(Error::input(format!("row {index} has {columns}, and not two for each of {qudits}")));
            };
            let powers = x.iter().zip(z).map(|(&x, &z)| [x, z]).enumerate().filter(|entry| entry.1 != [0, 0]);
            Ok(powers.map(|(qudit, powers)| (qudit, powers.map(|power| prime.element(power)))).collect())
        };
        let rows = rows.iter().map(AsRef::as_ref).enumerate().map(sparse).collect::<Result<_, _>>()?;
        Code::new(prime, qudits, rows, &Limits::default()).map_err(|cause| match cause {
            NoCode::Limit(over) => over.into(),
            cause => Error::input(cause),
        })
    }

    /// A circuit that is an isometry onto the code space. Its [inputs](Circuit::inputs) are the logical qudits.
    pub fn encoder(&self, limits: Limits) -> Result<Circuit, Error> {
        Ok(self.encoding_circuit(&limits)?)
    }

    pub(crate) fn of_input(input: Input, limits: Limits) -> Result<Code, Error> {
        if let Input::Code(code) = input {
            return Ok(code);
        }
        Code::of_outputs(&input.into_diagram().flows(limits)?).ok_or_else(|| {
            Error::input("a stabiliser of its outputs has a phase, which a code's row cannot hold")
                .with_help(Some("`zxp flows` gives the stabilisers with their phases"))
        })
    }
}
