//! The public face of the crate. It wraps the other modules, and hides their types.

mod builder;
mod error;
mod proof;
mod read;
mod rewriter;
mod session;
#[cfg(test)]
mod tests;

pub use builder::DiagramBuilder;
pub use error::{Error, ErrorKind, Place};
pub use proof::{Proof, Side, Step, Steps};
pub use read::Reader;
pub use rewriter::{Comparison, Equality, Rewriter};
pub use session::{Match, Session};

/// Runs the example on the page.
#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct Page;
