//! What is proved by running strategies: canonical forms, equality, derivations, expansion and search.

mod canonical;
mod cases;
mod derive;
mod equality;
mod expand;
mod link;
mod proving;
pub(crate) mod search;
#[cfg(test)]
mod stage_tests;

#[cfg(test)]
pub(crate) use canonical::normalise;
pub(crate) use cases::{CasesError, Chain, Sides, splitting_late, write_case};
pub(crate) use derive::{DeriveError, DerivedLink, Deriver};
pub(crate) use equality::{Incomparable, Question, Verdict};
pub(crate) use expand::{
    Applied, ExpandError, ExpandOptions, LemmaError, LemmaProof, LemmaProver, Point, Sizes, expand, expand_rest,
    instance, rules_under_proof,
};
pub(crate) use link::{Obligation, value_in};
pub(crate) use proving::prove;
