//! What a replay finds.

use std::fmt;
use std::sync::Arc;

use crate::algebra::{Prime, Scalar};
use crate::diagram::Diagram;
use crate::rule::Rule;
use crate::syntax::{Diagnostic, Diagnostics};

/// What a valid proof shows, and what it rests on.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub prime: Prime,
    pub mixed: bool,
    pub claim: Claim,
    /// Lines, of which some may only cut or join wires.
    pub steps: u64,
    /// In order of first use.
    pub uses: Vec<RuleUse>,
    /// H-edges that steps merged or dropped, beyond a plain pushout.
    pub merges: u64,
    /// False if there may have been more: a large block of weights takes many steps' sums at once.
    pub merges_counted: bool,
}

/// `left` is `factor` times `right`.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub left: Arc<Diagram>,
    pub right: Arc<Diagram>,
    pub factor: Scalar,
    /// Whether these are the first diagrams of two chains that meet, or the two ends of one chain.
    pub equality: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleUse {
    pub rule: Arc<Rule>,
    /// The built-in name of its statement if there is one, so that a proof cannot mislead by what it calls a rule.
    pub name: String,
    pub basis: Basis,
    pub steps: u64,
}

/// Why a rule's steps were believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Basis {
    Axiom,
    Definition,
    Lemma,
    /// The rule is not built in, and the evaluator checked each instance.
    Evaluated,
}

impl Basis {
    pub const ALL: [Basis; 4] = [Basis::Axiom, Basis::Definition, Basis::Lemma, Basis::Evaluated];

    pub fn label(self) -> &'static str {
        match self {
            Basis::Axiom => "axiom",
            Basis::Definition => "definition",
            Basis::Lemma => "built-in lemma",
            Basis::Evaluated => "evaluated instance",
        }
    }
}

impl Report {
    /// The number of steps that rest on one basis.
    pub fn steps_by(&self, basis: Basis) -> u64 {
        self.uses.iter().filter(|used| used.basis == basis).map(|used| used.steps).sum()
    }
}

/// Where and why a readable proof is wrong.
#[derive(Clone, Debug)]
pub(crate) struct Invalid {
    /// The step, counted from 1 through both chains, unless the fault is in an end.
    pub step: Option<u64>,
    pub cause: Diagnostic,
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = self.cause.clone();
        shown.message = match self.step {
            Some(step) => format!("step {step} is invalid: {}", shown.message),
            None => format!("the proof is invalid: {}", shown.message),
        };
        shown.fmt(f)
    }
}

impl std::error::Error for Invalid {}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ReplayError {
    #[error(transparent)]
    Invalid(Invalid),
    /// The file is not a proof, is cut short, or is past a limit.
    #[error(transparent)]
    Unreadable(#[from] Diagnostics),
}
