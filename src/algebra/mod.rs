//! The field Z_p, linear algebra over it, and the exact scalars of the stabiliser fragment.

mod affine;
mod echelon;
mod field;
mod scalar;

pub(crate) use affine::{Affine, Term, merge};
pub(crate) use echelon::{Echelon, Inserted};
pub use field::{NotAnOddPrime, Prime, Zp};
pub use scalar::{Scalar, ScalarError};
