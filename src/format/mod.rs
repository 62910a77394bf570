//! Which format a file is, and the readers and writers of other tools' formats.

mod code;
mod document;
mod input;
mod kind;
mod qasm;
mod reading;
mod remark;
mod sdim;
mod symbols;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use code::CodeFormat;
pub use code::Layout;
pub(crate) use document::Document;
use input::Reading;
pub(crate) use input::{Input, ReadOptions};
pub use kind::CircuitFormat;
pub(crate) use kind::Format;
pub(crate) use remark::{Remark, RemarkKind};
pub(crate) use symbols::{AnyInput, SymbolOptions, SymbolicInput, read_any};
pub(crate) use write::Written;
