//! Running a strategy, normalising and deciding equality.

use std::fmt;
use std::io::Write;

use super::confirm::{Task, naming_replacements};
use super::warning::Listener;
use super::{Comparison, Equality, Error, ErrorKind, Proof};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::prover::Question;
use crate::rule::Library;
use crate::strategy::{Engine, Options, Tally, VertexNames};

/// Rewrites whole diagrams with one library. It compiles each rule once, so keep it for many diagrams.
///
/// Each method has a `prove_` twin, which also records the steps and has the checker replay them.
/// A canonical form or a verdict is true whatever the library holds: a false rule that would change it is an error.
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
    pub(super) engine: Engine,
    pub(super) listener: Listener,
}

/// The built-in library, with the default limits.
impl Default for Rewriter {
    fn default() -> Rewriter {
        Rewriter::new(&Library::built_in(), Limits::default())
    }
}

impl fmt::Debug for Rewriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewriter").field("limits", &self.engine.limits()).finish_non_exhaustive()
    }
}

impl Rewriter {
    /// A rewriter for the library as it is now.
    pub fn new(library: &Library, limits: Limits) -> Rewriter {
        Rewriter { engine: Engine::new(library, limits), listener: Listener::default() }
    }

    /// Runs a strategy, named or written out. It may name the diagram's vertices, as in `fusion at u, v`.
    ///
    /// # Errors
    /// If the strategy fails, the error is of kind [`No`](ErrorKind::No) and says why.
    pub fn run(&mut self, strategy: &str, diagram: &Diagram) -> Result<Diagram, Error> {
        self.rewrite(Some(strategy), diagram, None, Options::default())
    }

    /// A proof that the diagram equals what [`run`](Self::run) makes of it, which is [`Proof::right`].
    pub fn prove_run(&mut self, strategy: &str, diagram: &Diagram) -> Result<Proof, Error> {
        self.prove_chain(Some(strategy), diagram)
    }

    /// The canonical form, which prints the same for equal diagrams that are both pure or both channels.
    pub fn normalise(&mut self, diagram: &Diagram) -> Result<Diagram, Error> {
        self.rewrite(None, diagram, None, Options::default())
    }

    /// A proof that the diagram equals its canonical form, which is [`Proof::right`].
    pub fn prove_normalise(&mut self, diagram: &Diagram) -> Result<Proof, Error> {
        self.prove_chain(None, diagram)
    }

    /// Decides equality. If one diagram is a channel, the other is read as one.
    ///
    /// # Errors
    /// They differ in prime, or in their numbers of inputs and outputs.
    pub fn compare(&mut self, a: &Diagram, b: &Diagram, equality: Equality) -> Result<Comparison, Error> {
        self.decide(question(a, b)?, equality, None, Options::default())
    }

    /// A proof that `a` is [`Proof::factor`] times `b`.
    ///
    /// # Errors
    /// If they are different, the error is of kind [`No`](ErrorKind::No) and says where.
    pub fn prove_equal(&mut self, a: &Diagram, b: &Diagram, equality: Equality) -> Result<Proof, Error> {
        let question = question(a, b)?;
        Proof::written(self.engine.limits(), |out| {
            match self.decide(question, equality, Some(out), Options::default())? {
                comparison if comparison.is_equal() => Ok(()),
                different => Err(Error::new(ErrorKind::No, different)),
            }
        })
    }

    fn prove_chain(&mut self, strategy: Option<&str>, first: &Diagram) -> Result<Proof, Error> {
        Proof::written(self.engine.limits(), |out| {
            self.rewrite(strategy, first, Some(out), Options::default()).map(drop)
        })
    }

    /// Runs a strategy, or with none normalises, and streams a proof if there is somewhere to put it.
    pub(crate) fn rewrite(
        &mut self,
        strategy: Option<&str>,
        diagram: &Diagram,
        proof: Option<&mut dyn Write>,
        options: Options,
    ) -> Result<Diagram, Error> {
        let script = strategy.map(|text| self.engine.parse_for(text, VertexNames::of(diagram))).transpose();
        let script = script.map_err(|errors| naming_replacements(&self.engine, errors.into()))?;
        let task = script.as_ref().map_or(Task::Normalise(diagram), |script| Task::Run(script, diagram));
        Ok(self.answer(task, proof, options)?.forms.swap_remove(0))
    }

    /// For each rule, the totals of all runs so far: slowest first.
    pub(crate) fn statistics(&self) -> Vec<(String, Tally)> {
        self.engine.statistics()
    }
}

fn question(a: &Diagram, b: &Diagram) -> Result<Question, Error> {
    Question::new([a.clone(), b.clone()]).map_err(|why| Error::input(why).about("cannot compare the diagrams"))
}
