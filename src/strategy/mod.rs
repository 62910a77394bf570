//! The strategy interpreter, and what is built on it.

mod audit;
mod canonical;
mod compile;
mod derive;
mod engine;
mod equality;
mod error;
mod expand;
mod function;
mod machine;
mod memory;
mod program;
mod proving;
pub(crate) mod snapshot;
#[cfg(test)]
mod stage_tests;
#[cfg(test)]
mod tests;
mod value;

pub(crate) use audit::{Audit, AuditOptions, DerivationFault, Finding, Status};
#[cfg(test)]
pub(crate) use canonical::normalise;
pub(crate) use compile::{Script, VertexNames};
pub(crate) use derive::{DeriveError, DerivedLink};
pub(crate) use engine::Engine;
pub(crate) use equality::{Question, Verdict};
pub(crate) use error::RunError;
pub(crate) use expand::{ExpandError, ExpandOptions, expand};
pub(crate) use machine::{Options, Progress};
pub(crate) use proving::prove;
pub(crate) use value::Value;
