//! Checked rules and libraries.

mod compile;
mod expr;
mod instance;
mod item;
mod library;
mod model;
mod statement;
mod symbolic;

pub(crate) use compile::{Expression, Typed, loose, parse_statement};
pub(crate) use expr::*;
pub(crate) use instance::*;
pub(crate) use item::*;
pub use library::Library;
pub(crate) use library::{LoadError, library_files};
pub use model::Direction;
pub(crate) use model::*;
pub(crate) use statement::StatementKey;
pub(crate) use symbolic::{add_bundle, all_hold};
