//! The strategy interpreter.

mod compile;
mod engine;
mod error;
mod function;
mod machine;
mod memory;
mod program;
#[cfg(test)]
mod tests;
mod value;

pub(crate) use compile::{Compiler, Ending, Script, VertexNames};
pub(crate) use engine::{Attempt, Engine, result_of};
pub(crate) use error::RunError;
pub(crate) use machine::{Options, Progress, Tally};
pub(crate) use value::Value;
