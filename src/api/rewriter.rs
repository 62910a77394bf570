//! Running a strategy, normalising and deciding equality.

use std::fmt;

use super::{Error, ErrorKind, Proof};
use crate::algebra::Scalar;
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::ProofWriter;
use crate::prover::{Question, Verdict, prove};
use crate::rewrite::HostDiagram;
use crate::rule::Library;
use crate::strategy::{Engine, Options, RunError, Script, VertexNames};

/// Rewrites whole diagrams with one library. It compiles each rule once, so keep it for many diagrams.
///
/// Each method has a `prove_` twin, which also records the steps and has the checker replay them.
/// A rewriter stays on the thread that made it.
///
/// ```
/// use zxp::{Diagram, Equality, Rewriter};
///
/// let two: Diagram = "prime 5; inputs a; outputs b; a -- Z(1, 0) -- Z(2, 1) -- b".parse()?;
/// let one: Diagram = "prime 5; inputs a; outputs b; a -- Z(3, 1) -- b".parse()?;
/// let mut rewriter = Rewriter::default();
/// assert_eq!(rewriter.run("repeat fusion", &two)?.vertices().len(), 3);
/// assert_eq!(rewriter.normalise(&two)?.to_string(), rewriter.normalise(&one)?.to_string());
/// assert!(rewriter.compare(&two, &one, Equality::Exact)?.is_equal());
/// # Ok::<(), zxp::Error>(())
/// ```
pub struct Rewriter {
    engine: Engine,
    limits: Limits,
}

/// What counts as equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Equality {
    /// The same matrix or channel, scalar included.
    Exact,
    /// The same but for a factor other than 0.
    UpToScalar,
}

/// Whether two diagrams are equal. It prints as `equal`, or as a sentence that says where they differ.
#[derive(Clone, Debug)]
pub struct Comparison(Verdict);

impl Comparison {
    /// Whether they are equal in the sense asked for.
    pub fn is_equal(&self) -> bool {
        self.factor().is_some()
    }

    /// If they are equal, the c for which the first is c times the second.
    pub fn factor(&self) -> Option<Scalar> {
        if let Verdict::Equal(meeting) = &self.0 { Some(meeting.factor) } else { None }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Verdict::Equal(meeting) if meeting.factor == Scalar::ONE => f.write_str("equal"),
            Verdict::Equal(meeting) => write!(f, "equal up to the scalar {}", meeting.factor),
            Verdict::Different(difference) => write!(f, "different: {difference}"),
        }
    }
}

/// The built-in library, with the default limits.
impl Default for Rewriter {
    fn default() -> Rewriter {
        Rewriter::new(&Library::built_in(), Limits::default())
    }
}

impl fmt::Debug for Rewriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewriter").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl Rewriter {
    /// A rewriter for the library as it is now.
    pub fn new(library: &Library, limits: Limits) -> Rewriter {
        Rewriter { engine: Engine::new(library, limits), limits }
    }

    /// Runs a strategy, named or written out. It may name the diagram's vertices, as in `fusion at u, v`.
    ///
    /// # Errors
    /// If the strategy fails, the error is of kind [`No`](ErrorKind::No) and says why.
    pub fn run(&mut self, strategy: &str, diagram: &Diagram) -> Result<Diagram, Error> {
        let script = self.parse(strategy, diagram)?;
        Ok(self.engine.run(&script, diagram, Options::default()).map_err(Error::of_run)?.diagram)
    }

    /// A proof that the diagram equals what [`run`](Self::run) makes of it, which is [`Proof::right`].
    pub fn prove_run(&mut self, strategy: &str, diagram: &Diagram) -> Result<Proof, Error> {
        let script = self.parse(strategy, diagram)?;
        self.prove_chain(diagram, |engine, options| engine.run(&script, diagram, options))
    }

    /// The canonical form, which prints the same for equal diagrams that are both pure or both channels.
    pub fn normalise(&mut self, diagram: &Diagram) -> Result<Diagram, Error> {
        Ok(self.engine.normalise(diagram, Options::default()).map_err(Error::of_run)?.diagram)
    }

    /// A proof that the diagram equals its canonical form, which is [`Proof::right`].
    pub fn prove_normalise(&mut self, diagram: &Diagram) -> Result<Proof, Error> {
        self.prove_chain(diagram, |engine, options| engine.normalise(diagram, options))
    }

    /// Decides equality. If one diagram is a channel, the other is read as one.
    ///
    /// # Errors
    /// They differ in prime, or in their numbers of inputs and outputs.
    pub fn compare(&mut self, a: &Diagram, b: &Diagram, equality: Equality) -> Result<Comparison, Error> {
        let verdict = self.engine.compare::<Vec<u8>>(&question(a, b, equality)?, None, Options::default());
        verdict.map(Comparison).map_err(Error::of_run)
    }

    /// A proof that `a` is [`Proof::factor`] times `b`.
    ///
    /// # Errors
    /// If they are different, the error is of kind [`No`](ErrorKind::No) and says where.
    pub fn prove_equal(&mut self, a: &Diagram, b: &Diagram, equality: Equality) -> Result<Proof, Error> {
        let question = question(a, b, equality)?;
        let mut writer = Proof::writer(question.first());
        match self.engine.compare(&question, Some(&mut writer), Options::default()).map_err(Error::of_run)? {
            Verdict::Equal(meeting) => Proof::finish(writer, Some(&meeting), self.limits),
            different => Err(Error::new(ErrorKind::No, Comparison(different))),
        }
    }

    fn parse(&mut self, strategy: &str, diagram: &Diagram) -> Result<Script, Error> {
        self.engine.parse_for(strategy, VertexNames::of(diagram)).map_err(Error::of_text)
    }

    fn prove_chain(
        &mut self,
        first: &Diagram,
        rewrite: impl FnOnce(&mut Engine, Options) -> Result<HostDiagram, RunError>,
    ) -> Result<Proof, Error> {
        let mut writer: ProofWriter<Vec<u8>> = Proof::writer(first);
        prove(&mut writer, first, Options::default(), |options| rewrite(&mut self.engine, options))
            .map_err(Error::of_run)?;
        Proof::finish(writer, None, self.limits)
    }
}

fn question(a: &Diagram, b: &Diagram, equality: Equality) -> Result<Question, Error> {
    let question = Question::new([a.clone(), b.clone()])
        .map_err(|why| Error::refusal(format_args!("cannot compare the diagrams: {why}")))?;
    Ok(question.up_to_scalar(equality == Equality::UpToScalar))
}
