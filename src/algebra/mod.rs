//! The field Z_p and the exact scalars of the stabiliser fragment.

mod field;
mod scalar;

pub use field::{NotAnOddPrime, Prime, Zp};
pub use scalar::{Scalar, ScalarError};
