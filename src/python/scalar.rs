//! Exact scalars, and their nearest complex numbers.

use std::f64::consts::TAU;

use pyo3::prelude::*;
use pyo3::types::PyComplex;

use crate::api::{Prime, Scalar};

/// 0, or i^s · ω^t · √p^r with ω = exp(2πi/p).
///
/// >>> scalar = zxp.Diagram("prime 3; Z(0, 1)").normalise().scalar
/// >>> scalar, scalar.powers
/// (<zxp.Scalar -i * sqrt(p) at p = 3>, (3, 0, 1))
/// >>> round(complex(scalar).imag, 3)
/// -1.732
/// >>> zxp.Scalar(3, s=3, r=1) == scalar
/// True
#[pyclass(name = "Scalar", module = "zxp", frozen)]
#[derive(Clone, Copy, PartialEq)]
pub(super) struct PyScalar(pub Scalar, pub Prime);

#[derive(Clone, PartialEq, IntoPyObject)]
pub(super) enum Factor {
    Number(PyScalar),
    Formula(String),
}

#[pymethods]
impl PyScalar {
    #[new]
    #[pyo3(signature = (prime, s = 0, t = 0, r = 0))]
    fn new(prime: i64, s: i64, t: i64, r: i64) -> PyResult<PyScalar> {
        let prime = super::reading::prime(prime)?;
        Ok(PyScalar(Scalar::from_powers(prime, s, t, r)?, prime))
    }

    /// (s, t, r), or None for 0.
    #[getter]
    fn powers(&self) -> Option<(u8, u32, i64)> {
        self.0.powers().map(|(s, t, r)| (s, t.value(), r))
    }

    fn __complex__<'py>(&self, py: Python<'py>) -> Bound<'py, PyComplex> {
        let [real, imaginary] = complex(self.0, self.1);
        PyComplex::from_doubles(py, real, imaginary)
    }

    /// Exact, and also with integers, so that `factor == 1` means what it says.
    fn __eq__(&self, other: &Bound<'_, PyAny>) -> bool {
        match other.cast::<PyScalar>() {
            Ok(other) => (self.0, self.1) == (other.get().0, other.get().1),
            Err(_) => self.integer().is_some_and(|own| other.eq(own).unwrap_or(false)),
        }
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        match self.integer() {
            Some(integer) => integer.into_pyobject(py)?.hash(),
            None => self.0.to_string().into_pyobject(py)?.hash(),
        }
    }

    fn __bool__(&self) -> bool {
        !self.0.is_zero()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<zxp.Scalar {} at p = {}>", self.0, self.1)
    }
}

impl PyScalar {
    /// Its value, if that is an integer of 64 bits.
    fn integer(&self) -> Option<i64> {
        let Some((s, t, r)) = self.0.powers() else { return Some(0) };
        let modulus = i64::from(self.1.get()).checked_pow(u32::try_from(r / 2).ok()?)?;
        (t.is_zero() && s % 2 == 0 && r % 2 == 0).then_some(if s == 0 { modulus } else { -modulus })
    }
}

pub(super) fn complex(scalar: Scalar, prime: Prime) -> [f64; 2] {
    let Some((s, t, r)) = scalar.powers() else { return [0.0; 2] };
    let p = f64::from(prime.get());
    let ((y, x), modulus) = ((TAU * f64::from(t.value()) / p).sin_cos(), p.powf(r as f64 / 2.0));
    [[x, y], [-y, x], [-x, -y], [y, -x]][usize::from(s % 4)].map(|part| if part == 0.0 { 0.0 } else { part * modulus })
}
