//! Checking a library against axioms of its own.

use std::sync::Arc;

use super::{AuditOptions, Finding};
use crate::limits::Limits;
use crate::prover::Deriver;
use crate::rule::{Library, RuleItem};

/// A counterexample to the rule, in words, if `check` finds one.
pub(crate) fn refutation_of(item: &RuleItem, limits: Limits) -> Option<String> {
    let mut deriver = Deriver::new(&Library::built_in(), limits);
    let options = AuditOptions { limits, ..AuditOptions::default() };
    Finding::new(&Arc::new(item.without_derivation()), None, &mut deriver, &options).refutation_text()
}
