//! What is proved by running strategies: canonical forms, equality, derivations and expansion.

mod canonical;
mod derive;
mod equality;
mod expand;
mod proving;
#[cfg(test)]
mod stage_tests;

#[cfg(test)]
pub(crate) use canonical::normalise;
pub(crate) use derive::{DeriveError, DerivedLink, Deriver, value_in};
pub(crate) use equality::{Question, Verdict};
pub(crate) use expand::{ExpandError, ExpandOptions, expand};
pub(crate) use proving::prove;
