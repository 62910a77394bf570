//! Double-pushout rewriting for the stabiliser ZX-calculus in odd prime dimensions.
#![allow(dead_code, unused_imports)]

mod algebra;
mod circuit;
mod cli;
mod diagram;
mod draw;
mod limits;
mod proof;
mod rewrite;
mod rule;
mod semantics;
mod strategy;
mod syntax;

pub use algebra::{NotAnOddPrime, Prime, Scalar, Zp};
pub use cli::main as run_command;
pub use diagram::{Diagram, Edge, EdgeKind, Phase, VertexId, VertexKind};
pub use draw::DrawError;
pub use limits::{Limit, Limits};
pub use rule::Direction;
