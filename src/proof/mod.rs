//! Proof files and the small checker, which never calls the matcher.

mod check;
mod cursor;
mod neighbourhood;
mod report;
mod step;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod walk;

pub(crate) use check::{Fault, Graph, Merge, Replay, ReplayOptions, StepTables, Trace, Tuning, classify, replay};
pub(crate) use cursor::{Change, Cursor, diagram_of, edges_at};
pub(crate) use neighbourhood::{Neighbourhood, View};
pub(crate) use report::{Basis, Claim, GeneralClaim, Invalid, ProofCase, ReplayError, Report, RuleUse};
pub(crate) use step::*;
pub(crate) use text::{Entry, Meeting, ProofWriter};
pub(crate) use walk::{Chain, CheckedProof};
