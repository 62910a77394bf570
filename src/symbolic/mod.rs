//! Diagrams with symbols: variables in their labels, and perhaps any odd prime for their dimension.

mod assume;
mod diagram;
mod edit;
mod values;
mod write;

pub(crate) use assume::Assumptions;
pub use diagram::SymbolicDiagram;
pub(crate) use edit::Setting;
pub(crate) use values::Values;
