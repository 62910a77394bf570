//! Checked rules and libraries.

mod expr;
mod instance;
mod item;
mod library;
mod model;

pub(crate) use expr::*;
pub(crate) use instance::*;
pub(crate) use item::*;
pub use library::Library;
pub use model::Direction;
pub(crate) use model::*;
