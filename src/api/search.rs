//! Looking for a chain of chosen rules.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::cases::writing;
use super::{Equality, Error, Proof, Rewriter, SymbolicProof};
use crate::audit::refutation_of;
use crate::diagram::Diagram;
use crate::limits::{Limit, Limits};
use crate::proof::{Meeting, ProofWriter};
use crate::prover::search::{self, Budget, Calls, Stop};
use crate::prover::{Chain, Obligation, Question, Sides, write_case};
use crate::rule::{Callable, Library, RuleItem};
use crate::semantics::equal;
use crate::strategy::{Engine, Options, VertexNames};
use crate::symbolic::SymbolicDiagram;
use crate::syntax::{counted, suggestion};

/// A search for a chain of rules, each used in either direction. The same question always gets the same answer.
///
/// It may try 2,000,000 steps unless [`Limit::Steps`] is set, and hold [`Limit::WorkingMemory`].
///
/// ```
/// use zxp::{Diagram, Library, Limits, Search, SearchStop};
///
/// let library = Library::built_in();
/// let a: Diagram = "prime 5; inputs x; outputs y; x -H- wire -H- X -- y".parse()?;
/// let b: Diagram = "prime 5; inputs x; outputs y; x -- y".parse()?;
/// let report = Search::new(&library, Limits::default()).between(&a, &b)?;
/// report.proof().expect("the axioms join them").check_axioms_only()?;
///
/// let mut search = Search::new(&library, Limits::default()).using(["g_elim", "colour"])?;
/// assert!(search.rule("hadamard_product")?.lemma().is_some());
/// let mut search = Search::new(&library, Limits::default()).using(["colour"])?;
/// assert_eq!(search.between(&a, &b)?.stop(), SearchStop::Exhausted);
/// # Ok::<(), zxp::Error>(())
/// ```
pub struct Search<'a> {
    library: Library,
    limits: Limits,
    using: Option<Vec<Arc<RuleItem>>>,
    progress: Option<Box<dyn FnMut(u64, u64) + 'a>>,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
}

/// Why a [`Search`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SearchStop {
    /// It found a chain.
    Found,
    /// The two differ in meaning, so there is no chain.
    Different,
    /// It saw every diagram that its moves can reach. The report's text says if those are not all the rules' steps.
    Exhausted,
    /// It reached this limit, and may succeed if that is raised.
    Limit(Limit),
}

/// What a [`Search`] found. It prints as a sentence that says why it stopped.
#[derive(Clone, Debug)]
pub struct SearchReport {
    stop: SearchStop,
    text: String,
    steps: u64,
    diagrams: u64,
    pub(super) calls: Option<Calls>,
    lemma: Option<String>,
    proof: Option<Proof>,
    symbolic_proof: Option<SymbolicProof>,
}

impl SearchReport {
    pub(super) fn different(text: impl fmt::Display) -> SearchReport {
        let (stop, text) = (SearchStop::Different, text.to_string());
        SearchReport { stop, text, steps: 0, diagrams: 0, calls: None, lemma: None, proof: None, symbolic_proof: None }
    }

    /// Why it stopped.
    pub fn stop(&self) -> SearchStop {
        self.stop
    }

    /// The number of steps that it tried.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The number of different diagrams that it saw.
    pub fn diagrams(&self) -> u64 {
        self.diagrams
    }

    /// The chain, as a strategy that turns the first diagram into the second. For a rule, and where some step cannot
    /// be called backwards, it is `s meets t` as in a derivation.
    pub fn strategy(&self) -> Option<String> {
        self.calls.as_ref().map(Calls::to_string)
    }

    /// For a rule: its statement under a new name, with the chain as its derivation.
    pub fn lemma(&self) -> Option<&str> {
        self.lemma.as_deref()
    }

    /// For two diagrams: the chain as a checked proof.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// For two diagrams with symbols: the chain as a checked proof for all their instances.
    pub fn symbolic_proof(&self) -> Option<&SymbolicProof> {
        self.symbolic_proof.as_ref()
    }
}

impl fmt::Display for SearchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl<'a> Search<'a> {
    /// A search over the library's axioms and the definitions.
    pub fn new(library: &Library, limits: Limits) -> Search<'a> {
        Search { library: library.clone(), limits, using: None, progress: None, interrupt: None }
    }

    /// Searches over these rules instead.
    ///
    /// # Errors
    /// A name is not that of a rule, or a loaded rule has a counterexample.
    pub fn using(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Search<'a>, Error> {
        let mut using: Vec<Arc<RuleItem>> = Vec::new();
        for name in names {
            let item = self.library.rule_called(name.as_ref())?;
            if let Some(refutation) = (!item.origin.built_in).then(|| refutation_of(&item, self.limits)).flatten() {
                return Err(Error::input(format_args!("a search cannot use a false rule:\n{refutation}")));
            }
            if !using.iter().any(|earlier| Arc::ptr_eq(earlier, &item)) {
                using.push(item);
            }
        }
        Ok(Search { using: Some(using), ..self })
    }

    /// Calls `progress` now and then with the numbers of steps tried and of diagrams seen.
    #[must_use]
    pub fn on_progress(self, progress: impl FnMut(u64, u64) + 'a) -> Search<'a> {
        Search { progress: Some(Box::new(progress)), ..self }
    }

    /// Looks for a chain from `a` to `b`. If one is a channel, the other is read as one.
    ///
    /// # Errors
    /// They differ in prime, or in their numbers of inputs and outputs.
    pub fn between(&mut self, a: &Diagram, b: &Diagram) -> Result<SearchReport, Error> {
        let question = Question::new([a.clone(), b.clone()])
            .map_err(|why| Error::input(format_args!("cannot compare the diagrams: {why}")))?;
        let ends = question.diagrams();
        if !equal(ends[0], ends[1], &self.limits)? {
            let comparison = Rewriter::new(&Library::built_in(), self.limits).compare(a, b, Equality::Exact)?;
            return Ok(SearchReport::different(comparison));
        }
        let mut report = self.run(None, |library, rules, budget| search::between(ends, library, rules, budget))?;
        report.proof = report.calls.as_ref().map(|calls| self.prove(ends, calls)).transpose()?;
        Ok(report)
    }

    /// Looks for one chain for every prime and all values that meet the assumptions of both. A rule whose guard those
    /// leave open does not match.
    ///
    /// # Errors
    /// As for [`between`](Self::between); or no instance meets the assumptions, or a number of wires is a formula.
    pub fn between_symbolic(&mut self, a: &SymbolicDiagram, b: &SymbolicDiagram) -> Result<SearchReport, Error> {
        let verdict = a.compare(b, Equality::Exact)?;
        if verdict.holds() == Some(false) {
            return Ok(SearchReport::different(verdict));
        }
        let (equation, mut text) = (&verdict.equation, Vec::new());
        let sides = Sides { diagrams: &equation.sides.each_ref(), domain: &equation.domain, up_to_scalar: false };
        let mut report = writing(sides, Some(&mut text), |writer| {
            sides.domain.table(&self.limits)?.enter(|prime| {
                let ends = sides.at(prime)?;
                let ends = [&ends[0], &ends[1]];
                let report = self.run(None, |library, rules, budget| search::between(ends, library, rules, budget))?;
                if let Some((calls, writer)) = report.calls.as_ref().zip(writer) {
                    let (chains, meeting) = self.chains(ends, calls)?;
                    write_case(writer, &[], &chains, Some(&meeting))?;
                }
                Ok::<_, Error>(report)
            })?
        })?;
        let proof = report.calls.as_ref().map(|_| SymbolicProof::check("<proof>", text, self.limits));
        report.symbolic_proof = proof.transpose()?;
        Ok(report)
    }

    /// Looks for a derivation of a rule that holds for all its instances. Unless it is named in
    /// [`using`](Self::using), the rule itself is left out, so this asks whether an axiom follows from the others.
    pub fn rule(&mut self, name: &str) -> Result<SearchReport, Error> {
        let item = self.library.rule_called(name)?;
        if let Some(refutation) = refutation_of(&item, self.limits) {
            return Ok(SearchReport::different(format_args!("different: {refutation}")));
        }
        let obligation = Obligation::of(&item.rule);
        let mut report =
            self.run(Some(&item), |library, rules, budget| search::in_general(&obligation, library, rules, budget))?;
        let taken = self.library.callable_names();
        let suffixes = std::iter::once(String::new()).chain((2..).map(|number: u32| number.to_string()));
        let name = suffixes.map(|suffix| format!("{name}_derived{suffix}")).find(|name| !taken.contains(&&**name));
        report.lemma = report.calls.as_ref().zip(name).map(|(calls, name)| calls.lemma(&name, &item.rule.statement));
        Ok(report)
    }

    pub(super) fn run(
        &mut self,
        subject: Option<&RuleItem>,
        search: impl FnOnce(&Library, &[Arc<RuleItem>], &mut Budget) -> Result<Calls, Stop>,
    ) -> Result<SearchReport, Error> {
        let mut rules = self.using.clone().map_or_else(|| self.library.foundations(), Ok)?;
        rules.retain(|item| self.using.is_some() || subject.is_none_or(|subject| subject.rule.name != item.rule.name));
        let mut budget = Budget::new(self.limits);
        (budget.interrupt, budget.progress) =
            (self.interrupt.clone(), self.progress.as_mut().map(|call| &mut **call as _));
        let outcome = search(&self.library, &rules, &mut budget);
        let (stop, verdict) = match &outcome {
            Ok(calls) => (SearchStop::Found, format!("found a chain of {}", counted(calls.count(), "call"))),
            Err(stop @ Stop::Exhausted { .. }) => (SearchStop::Exhausted, format!("not found: {stop}")),
            Err(stop @ Stop::Limit(over)) => (SearchStop::Limit(over.limit), format!("not found: {stop}")),
            Err(stop @ (Stop::Interrupted | Stop::NoInstance)) => return Err(Error::input(stop)),
        };
        let Budget { steps, diagrams, .. } = budget;
        let text = format!("{verdict} ({} tried, {} seen)", counted(steps, "step"), counted(diagrams, "diagram"));
        Ok(SearchReport {
            stop,
            text,
            steps,
            diagrams,
            calls: outcome.ok(),
            lemma: None,
            proof: None,
            symbolic_proof: None,
        })
    }

    /// Runs the strategies as they are printed, so the proof is a test of them too.
    fn chains(&self, ends: [&Diagram; 2], calls: &Calls) -> Result<(Vec<Chain>, Meeting), Error> {
        let (mut engine, mut chains) = (Engine::new(&self.library, Limits::default()), Vec::new());
        for (end, strategy) in ends.into_iter().zip(calls.strategies()) {
            let (script, mut events) = (engine.parse_for(&strategy, VertexNames::of(end))?, Vec::new());
            let last = engine.run(&script, end, Options::recording(&mut events))?;
            chains.push(Chain { first: end.clone(), events, last });
        }
        let [left, right] = [0, 1].map(|end| &chains[end].last.diagram);
        let map = left.isomorphism(right);
        let map = map.ok_or_else(|| Error::input(format_args!("the chain that was found does not run: {calls}")))?;
        let meeting = Meeting::new(left, right, &map, crate::algebra::Scalar::ONE);
        Ok((chains, meeting))
    }

    fn prove(&self, ends: [&Diagram; 2], calls: &Calls) -> Result<Proof, Error> {
        let (chains, meeting) = self.chains(ends, calls)?;
        Proof::written(self.limits, |out| {
            let mut writer = ProofWriter::new(out, ends[0].prime(), ends[0].is_mixed());
            chains.iter().try_for_each(|chain| chain.write(&mut writer))?;
            writer.finish(Some(&meeting)).map(drop).map_err(Error::output)
        })
    }
}

impl Library {
    pub(crate) fn rule_called(&self, name: &str) -> Result<Arc<RuleItem>, Error> {
        match self.callable(name)? {
            Some(Callable::Rule(item)) => Ok(item),
            Some(Callable::Strategy(_)) => Err(Error::input(format_args!("`{name}` is a strategy, not a rule"))),
            None => {
                let help = suggestion(name, self.callable_names()).unwrap_or_else(|| "`zxp rules` lists them".into());
                Err(Error::input(format_args!("there is no rule called `{name}`")).with_help(Some(help)))
            }
        }
    }
}
