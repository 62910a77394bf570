//! What a replay finds.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::algebra::{Formulas, Scalar};
use crate::diagram::Diagram;
use crate::rule::{Expression, Guard, Rule};
use crate::symbolic::{Assumptions, SymbolicDiagram};
use crate::syntax::{Diagnostic, Diagnostics};

/// What a valid proof shows, and what it rests on.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub mixed: bool,
    /// The first of the cases. Without symbols there is no other.
    pub claim: Claim,
    pub cases: Vec<Claim>,
    pub general: Option<Arc<GeneralClaim>>,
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
    /// The number of steps in this case and those before it.
    pub last_step: u64,
    pub case: Option<Arc<ProofCase>>,
}

/// What a proof with symbols is about: one diagram, which each case rewrites, or two that are equal up to a factor.
#[derive(Clone, Debug)]
pub(crate) struct GeneralClaim {
    pub assumptions: Assumptions,
    pub diagrams: Vec<SymbolicDiagram>,
}

/// The `where` lines of a case, and the table that its labels and scalars belong to.
#[derive(Debug)]
pub(crate) struct ProofCase {
    pub guards: Vec<Expression<Guard>>,
    pub(super) formulas: Mutex<Formulas>,
}

impl Claim {
    /// Runs anything that looks at the labels or scalars of this case.
    pub fn within<T>(&self, work: impl FnOnce() -> T) -> T {
        let Some(case) = &self.case else { return work() };
        let (mut formulas, mut result) = (case.formulas.lock().unwrap_or_else(PoisonError::into_inner).afresh(), None);
        // The checker has done this arithmetic, so it meets no limit.
        let _ = formulas.enter(|_| result = Some(work()));
        result.expect("a table runs its work")
    }

    /// The `where` lines of its case.
    pub fn guards(&self) -> &[Expression<Guard>] {
        self.case.as_ref().map_or(&[], |case| &case.guards)
    }

    /// The same, as one guard.
    pub fn condition(&self) -> String {
        Assumptions { guards: self.guards().to_vec(), ..Assumptions::default() }.conjunction()
    }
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
