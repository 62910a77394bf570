//! The open multigraph, as a plain value that every other module reads or makes.

mod graph;
mod name;
mod parts;

pub use graph::Diagram;
pub(crate) use name::Name;
pub(crate) use parts::Leg;
pub use parts::{Edge, EdgeKind, Phase, VertexId, VertexKind};
