//! The field Z_p, linear algebra over it, the exact scalars of the stabiliser fragment, and formulas for both.

mod affine;
mod echelon;
mod factor;
mod field;
mod polynomial;
mod scalar;
mod symbolic;

pub(crate) use affine::{Affine, Term, merge};
pub(crate) use echelon::{Echelon, Inserted};
pub use field::{NotAnOddPrime, Prime, Zp};
pub use scalar::{Scalar, ScalarError};
pub(crate) use symbolic::{Case, Cases, Doubt, Fact, Formulas, Leaf, Undecided, Whole, operand};
