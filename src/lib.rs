//! Double-pushout rewriting for the stabiliser ZX-calculus in odd prime dimensions, with exact scalars and proofs
//! that a small separate checker replays.
//!
//! ```
//! use zxp::{Diagram, Equality, Rewriter};
//!
//! let sum: Diagram = "#\nd 5\nSUM 0 1".parse()?;
//! let identity: Diagram = "prime 5; inputs a b; outputs c d; a -- c; b -- d".parse()?;
//!
//! let proof = Rewriter::default().prove_equal(&sum.compose(&sum.adjoint())?, &identity, Equality::Exact)?;
//! for step in proof.steps() {
//!     println!("{:?} with {:?}", step.rule(), step.values());
//! }
//! # Ok::<(), zxp::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Build a diagram | [`DiagramBuilder`], [`Diagram::compose`], [`Diagram::tensor`], [`Diagram::adjoint`] |
//! | Read a diagram, a circuit, rules or a proof | `str::parse`, or a [`Reader`] |
//! | Print or draw | `to_string`, [`Diagram::to_json`], [`Diagram::to_svg`], [`Diagram::to_tikz`] |
//! | Run a strategy, normalise, decide equality | A [`Rewriter`] with a [`Library`] |
//! | List matches and rewrite a move at a time | A [`Session`] |
//! | Find a chain of chosen rules | A [`Search`] |
//! | Walk through a proof, or take it down to the axioms | [`Proof::steps`], [`Proof::expand`] |
//! | Decide a claim for every prime and all labels | [`SymbolicDiagram::compare`] |
//! | Work with gates, codes and detectors | [`Circuit`], [`Code`], [`Rewriter::extract`], [`Diagram::flows`] |
//! | Check a result without rewriting | [`Diagram::same_meaning`] |
//!
//! Bad input, or work past the [`Limits`], gives an [`Error`] and never a panic.
#![warn(missing_docs)]

mod algebra;
mod api;
mod audit;
mod circuit;
mod cli;
mod diagram;
mod draw;
mod editor;
mod format;
mod limits;
mod proof;
mod prover;
#[cfg(feature = "python")]
mod python;
mod rewrite;
mod rule;
mod semantics;
mod strategy;
mod symbolic;
mod syntax;

pub use algebra::{NotAnOddPrime, Prime, Scalar, ScalarError, Zp};
pub use api::{
    Comparison, Counterexample, DiagramBuilder, Equality, Error, ErrorKind, Export, Extraction, GoalState, Match,
    Place, Proof, Reader, Rewriter, Search, SearchReport, SearchStop, Session, Side, Step, Steps, SymbolicProof,
    SymbolicSession, TheoryReport, Verdict, Warning, WarningKind,
};
pub use circuit::{Circuit, Code, DetectorCheck, Flow, Flows, Gate, Qudit, Record};
pub use cli::main as run_command;
pub use diagram::{CombineError, Diagram, Edge, EdgeKind, Phase, VertexId, VertexKind};
pub use draw::DrawError;
pub use format::{CircuitFormat, Layout};
pub use limits::{Limit, LimitExceeded, Limits};
pub use rule::{Direction, Library};
pub use symbolic::SymbolicDiagram;
