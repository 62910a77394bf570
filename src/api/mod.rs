//! The one way in. Every decision about a verdict is made here, and a front end imports nothing else.

#[cfg(feature = "python")]
mod any_proof;
mod append;
mod branches;
mod builder;
mod cases;
mod circuit;
mod code;
mod combine;
mod comparison;
mod confirm;
mod derive;
mod error;
mod extraction;
mod flows;
mod general_proof;
mod goal;
mod hints;
mod lemma;
mod library;
#[cfg(feature = "python")]
mod objects;
mod proof;
mod read;
mod rewriter;
mod search;
mod session;
mod snapshots;
mod symbolic;
mod symbolic_session;
#[cfg(test)]
mod tests;
mod theory;
mod verdict;
mod warning;
mod workbench;

pub use builder::DiagramBuilder;
pub use circuit::Export;
pub use comparison::{Comparison, Equality};
pub(crate) use derive::Derived;
pub use error::{Error, ErrorKind, Place};
pub use extraction::Extraction;
pub use general_proof::SymbolicProof;
pub use goal::GoalState;
pub use proof::{Proof, Side, Step, Steps};
pub use read::Reader;
pub use rewriter::Rewriter;
pub use search::{Search, SearchReport, SearchStop};
pub use session::{Match, Session};
pub(crate) use snapshots::SnapshotRun;
pub use symbolic_session::SymbolicSession;
pub use theory::TheoryReport;
pub use verdict::{Counterexample, Verdict};
pub use warning::{Warning, WarningKind};
pub(crate) use workbench::{Attempt, Keepsake, Outline, Pick, Rulebook, Selection, Spot, Workbench};

#[cfg(feature = "python")]
pub(crate) use crate::circuit::{Circuit, Gate, Qudit};
#[cfg(feature = "python")]
pub(crate) use crate::diagram::EdgeKind;
#[cfg(feature = "python")]
pub(crate) use crate::format::SymbolicInput;
#[cfg(feature = "python")]
pub(crate) use crate::rule::Direction;

#[cfg(feature = "python")]
pub(crate) use {
    any_proof::{AnyProof, Stated},
    objects::Bound,
    read::as_file,
};

// The values that pass between this module and the front ends. None of them rewrites or checks anything.
pub(crate) use crate::algebra::{Affine, NotAnOddPrime, Prime, Scalar, Zp};
pub(crate) use crate::audit::{Audit, AuditOptions, Completeness, Finding, Requirement, Status};
pub(crate) use crate::circuit::{Bipartition, Code, DetectorCheck, Flow, Flows};
pub(crate) use crate::diagram::{CombineError, Diagram, VertexKind};
pub(crate) use crate::draw::{
    Canvas, DrawOptions, Medium, Picture, PictureFormat, STYLE_FILES, StepRange, Stepper, appendix, phase_space_svg,
    tikz_chain, viewer,
};
pub(crate) use crate::format::{AnyInput, CircuitFormat, CodeFormat, Document, Format, Input, Layout};
pub(crate) use crate::limits::{Limit, Limits, interrupt};
pub(crate) use crate::proof::{Basis, CheckedProof, Claim, GeneralClaim, Report, RuleUse};
pub(crate) use crate::prover::{Question, Sizes};
pub(crate) use crate::rule::{Item, Library};
pub(crate) use crate::semantics::{Meaning, Monomial, Pauli, Relation, WireNames};
pub(crate) use crate::strategy::{Options as RunOptions, Progress};
pub(crate) use crate::symbolic::SymbolicDiagram;
pub(crate) use crate::syntax::sketch::{Edit, Places, Sketch};
pub(crate) use crate::syntax::{Diagnostic, counted, decode, json as diagram_json, suggestion, write_diagram};

/// Runs the example on the page.
#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct Page;
