//! The open multigraph, as a plain value that every other module reads or makes.

mod combine;
mod export;
mod graph;
mod isomorphism;
mod name;
mod parts;
mod plug;
#[cfg(test)]
pub(crate) mod random;

pub use combine::CombineError;
pub use graph::Diagram;
pub(crate) use name::Name;
pub(crate) use parts::Leg;
pub use parts::{Edge, EdgeKind, Phase, VertexId, VertexKind};
