//! Gives a true answer or none, whatever library is loaded.
//!
//! The built-in rules are sound and their strategy reaches the canonical form. A loaded library promises neither, so
//! where one has taken part the answer is held against the built-in library's, and a proof is replayed before it is
//! handed over. The checker then tells a false rule from a strategy that only stops short.

use std::io::{self, BufReader, Seek, Write};

use tempfile::SpooledTempFile;

use super::{Error, ErrorKind, Rewriter, Warning, WarningKind};
use crate::algebra::Scalar;
use crate::diagram::Diagram;
use crate::proof::{Entry, ProofWriter, Replay, ReplayError, ReplayOptions};
use crate::prover::{Question, Verdict, prove};
use crate::rule::{Item, Library, Namespace};
use crate::strategy::{Engine, Options, Script};
use crate::syntax::Diagnostic;

/// A proof that waits for the checker goes to a temporary file past this many bytes.
const HELD_IN_MEMORY: usize = 64 << 20;

#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    Run(&'a Script, &'a Diagram),
    Normalise(&'a Diagram),
    Compare(&'a Question),
}

pub(super) struct Reached {
    /// The result, or for two diagrams that differ their normal forms.
    pub forms: Vec<Diagram>,
    /// For two diagrams that are equal.
    pub factor: Option<Scalar>,
}

impl Task<'_> {
    /// For two diagrams that differ, the proof has every step and no end.
    fn perform(
        self,
        engine: &mut Engine,
        proof: Option<&mut dyn Write>,
        mut options: Options,
    ) -> Result<Reached, Error> {
        let first = match self {
            Task::Run(_, diagram) | Task::Normalise(diagram) => diagram,
            Task::Compare(question) => question.first(),
        };
        let mut writer = proof.map(|out| ProofWriter::new(out, first.prime(), first.is_mixed()));
        let (forms, meeting) = if let Task::Compare(question) = self {
            // A strategy that fails does not make them different.
            match engine.compare(question, writer.as_mut(), options).map_err(|error| Error::from(error).no_answer())? {
                Verdict::Equal(meeting) => (Vec::new(), Some(meeting)),
                Verdict::Different(forms) => return Ok(Reached { forms: Vec::from(*forms), factor: None }),
            }
        } else {
            let mut rewrite = |options: Options| match self {
                Task::Run(script, _) => engine.run(script, first, options),
                _ => engine.normalise(first, options),
            };
            let last = match &mut writer {
                Some(writer) => prove(writer, first, options.reborrow(), rewrite),
                None => rewrite(options),
            };
            (vec![last?.diagram], None)
        };
        writer.map(|writer| writer.finish(meeting.as_ref())).transpose().map_err(Error::output)?;
        Ok(Reached { forms, factor: meeting.map(|meeting| meeting.factor) })
    }

    fn agree(self, a: &Reached, b: &Reached) -> bool {
        let same = |a: &Diagram, b: &Diagram| {
            a.scalar() == b.scalar() && a.edges() == b.edges() && a.vertices().eq(b.vertices())
        };
        if let Task::Compare(_) = self { a.factor == b.factor } else { same(&a.forms[0], &b.forms[0]) }
    }
}

impl Rewriter {
    /// Does the task, and streams its proof if there is somewhere to put it.
    pub(super) fn answer(
        &mut self,
        task: Task,
        proof: Option<&mut dyn Write>,
        options: Options,
    ) -> Result<Reached, Error> {
        let is_trusted = match task {
            // Running a strategy claims nothing, and one that has only built-in rules makes only valid steps.
            Task::Run(..) => proof.is_none() || self.engine.rules_called().iter().all(|item| item.origin.built_in),
            _ => self.engine.library().replacements().next().is_none(),
        };
        let answer = match is_trusted {
            true => task.perform(&mut self.engine, proof, options),
            false => self.confirmed(task, proof, options),
        };
        answer.map_err(|error| naming_replacements(&self.engine, error))
    }

    fn confirmed(&mut self, task: Task, proof: Option<&mut dyn Write>, options: Options) -> Result<Reached, Error> {
        let mut held = SpooledTempFile::new(HELD_IN_MEMORY);
        let mut reached = task.perform(&mut self.engine, proof.is_some().then_some(&mut held), options)?;
        if !matches!(task, Task::Run(..)) && replacements_used(&self.engine).next().is_some() {
            let mut built_in = Engine::new(&Library::built_in(), self.engine.limits());
            let truth = task.perform(&mut built_in, None, Options::default())?;
            if !task.agree(&reached, &truth) {
                if proof.is_none() {
                    task.perform(&mut self.engine, Some(&mut held), Options::default())?;
                }
                match self.replay(&mut held) {
                    Err(error) if error.kind() == ErrorKind::No => return Err(error.no_answer()),
                    _ => self.listener.hear(stops_short(&self.engine)),
                }
                return if proof.is_some() {
                    task.perform(&mut built_in, proof, Options::default())
                } else {
                    Ok(truth)
                };
            }
            reached = truth;
        }
        if let Some(out) = proof.filter(|_| reached.forms.len() < 2) {
            self.replay(&mut held).map_err(|error| if let Task::Run(..) = task { error } else { error.no_answer() })?;
            held.rewind().and_then(|()| io::copy(&mut held, out)).map_err(Error::output)?;
        }
        Ok(reached)
    }

    /// A step that is wrong is laid at the door of its rule.
    fn replay(&self, proof: &mut SpooledTempFile) -> Result<(), Error> {
        proof.rewind().map_err(Error::output)?;
        let options = ReplayOptions { limits: self.engine.limits(), ..ReplayOptions::default() };
        let mut replay = Replay::new("<proof>", BufReader::new(proof), &options)?;
        let invalid = loop {
            match replay.next_entry() {
                Ok(Entry::Qed(_)) => return Ok(()),
                Ok(_) => {}
                Err(ReplayError::Invalid(invalid)) => break invalid,
                Err(other) => return Err(other.into()),
            }
        };
        let used = invalid.step.and(replay.step().application.as_ref());
        let item = used.and_then(|used| self.engine.library().rule(&used.rule.name).ok()?);
        let (Some(item), Some(step)) = (item, invalid.step) else { return Err(ReplayError::Invalid(invalid).into()) };
        let (name, line) = (&item.rule.name, invalid.cause.place.line_text.trim());
        let message = format!("the rule `{name}` is false, so there is no result: step {step} is invalid, `{line}`");
        let help = format!("`zxp check {} --only {name}` looks for a small counterexample", item.origin.file());
        Err(crate::strategy::RunError::Failed(Diagnostic::new(&item.origin.name.span, message).with_help(help)).into())
    }
}

impl Library {
    /// The loaded rules, strategies and shapes that take the place of built-in ones with another text.
    pub(crate) fn replacements(&self) -> impl Iterator<Item = &Item> {
        self.loaded().filter(|item| item.replaces_built_in())
    }
}

impl Item {
    pub(super) fn replaces_built_in(&self) -> bool {
        let differs = |built_in: Item| built_in.origin().span.text() != self.origin().span.text();
        let namesake = || Library::built_in().item(self.namespace(), self.name()).ok().flatten();
        self.namespace() != Namespace::Test && namesake().is_some_and(differs)
    }

    pub(super) fn replacement_note(&self) -> String {
        format!("{:?}: `{}` replaces the built-in item of that name", self.origin().name.span, self.name())
    }
}

fn replacements_used(engine: &Engine) -> impl Iterator<Item = &Item> {
    engine.library().replacements().filter(|item| engine.has_compiled(item))
}

fn stops_short(engine: &Engine) -> Warning {
    let names: Vec<String> = replacements_used(engine).map(|item| format!("`{}`", item.name())).collect();
    let text = format!(
        "with the loaded {}, rewriting stops short of the canonical form, so this answer is the built-in library's\n  \
         help: `zxp run canonical FILE` prints where it stops",
        names.join(", ")
    );
    Warning::new(WarningKind::Replacement, text)
}

/// A failure in a built-in strategy may be the doing of an item that it was not written for.
pub(super) fn naming_replacements(engine: &Engine, error: Error) -> Error {
    // What does not compile is not kept, so then any of them may be the cause.
    let is_in_built_in = error.place().is_some_and(|place| Library::is_built_in_file(&place.file));
    let mut suspects: Vec<&Item> = replacements_used(engine).collect();
    if suspects.is_empty() && is_in_built_in {
        suspects.extend(engine.library().replacements());
    }
    let notes: String = suspects.iter().map(|item| format!("\n  note: {}", item.replacement_note())).collect();
    error.reworded(|text| format!("{text}{notes}"))
}
