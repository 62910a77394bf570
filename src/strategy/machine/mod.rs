//! The interpreter.

mod apply;
mod explain;
mod find;
mod reader;
mod recorder;
mod select;
mod state;

use std::fmt;

pub(super) use explain::LastFailure;
use reader::Reader;
use recorder::Recorder;
use select::Choices;
pub(super) use state::State;
pub(crate) use state::Tally;
use state::{Halt, Halted, halt};

use super::RunError;
use super::compile::Script;
use super::program::{Node, Program, Routine, Selection, Term};
use super::value::Value;
use crate::diagram::{Diagram, VertexId, VertexKind};
use crate::limits::{Limit, with_stack_room};
use crate::proof::{Step, StepSink};
use crate::rewrite::{Host, Path, Sorts, join_points};
use crate::syntax::{Diagnostic, Span};

/// How far a run has got.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress<'a> {
    pub steps: u64,
    pub vertices: usize,
    pub stage: Option<Stage<'a>>,
}

/// The outermost `each` that is running.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage<'a> {
    /// The strategy that it is in, if it has a name.
    pub strategy: &'a str,
    pub done: usize,
    pub choices: usize,
}

/// What a run reports, and to whom.
#[derive(Default)]
pub(crate) struct Options<'a> {
    pub sink: Option<&'a mut dyn StepSink>,
    /// Receives a line for each choice that the strategy makes.
    pub trace: Option<&'a mut dyn FnMut(&str)>,
    pub progress: Option<&'a mut dyn FnMut(Progress)>,
    /// Whether to measure each rule's time.
    pub timed: bool,
    /// The values of the script's parameters.
    pub arguments: &'a [Value],
    pub path: Path,
    /// For a script that is one rule call: which of its listed matches to apply.
    pub pick: Option<usize>,
    /// Whether to keep the diagram at a failure, and to explain failures inside searches.
    pub diagnose: bool,
    /// Where a link of a derivation must end.
    pub goal: Option<&'a Diagram>,
}

impl<'a> Options<'a> {
    pub fn recording(sink: &'a mut dyn StepSink) -> Options<'a> {
        Options { sink: Some(sink), ..Options::default() }
    }

    /// The same options for a shorter while.
    pub fn reborrow(&mut self) -> Options<'_> {
        Options {
            sink: self.sink.as_mut().map(|sink| &mut **sink as _),
            trace: self.trace.as_mut().map(|trace| &mut **trace as _),
            progress: self.progress.as_mut().map(|progress| &mut **progress as _),
            ..*self
        }
    }
}

pub(super) struct Machine<'a> {
    program: &'a Program,
    host: &'a mut Host,
    /// The diagram that the host was made from, which names the vertices.
    origin: &'a Diagram,
    state: &'a mut State,
    recorder: Option<Recorder<'a>>,
    options: Options<'a>,
    /// How many enclosing searches would try something else after a failure.
    caught: usize,
    /// How many enclosing forms expect a failure, as `try` does.
    optional: usize,
    /// The innermost strategy that is running.
    routine: &'a str,
    stage: Option<Stage<'a>>,
    pub last_failure: Option<LastFailure>,
    /// The first diagram that came to the goal and was not it.
    pub near_miss: Option<Diagram>,
    /// For each vertex at the goal, its id here and in the goal.
    pub meeting: Vec<[VertexId; 2]>,
}

impl<'a> Machine<'a> {
    pub fn new(
        program: &'a Program,
        host: &'a mut Host,
        origin: &'a Diagram,
        state: &'a mut State,
        mut options: Options<'a>,
    ) -> Machine<'a> {
        if host.prime().is_symbolic() {
            options.path = Path::Plain;
        }
        let recorder = options.sink.take().map(Recorder::new);
        let (last_failure, near_miss, meeting) = (None, None, Vec::new());
        Machine {
            program,
            host,
            origin,
            state,
            recorder,
            options,
            caught: 0,
            optional: 0,
            routine: "",
            stage: None,
            last_failure,
            near_miss,
            meeting,
        }
    }

    /// After an error the host and the steps sent are left part of the way.
    pub fn run_script(&mut self, script: &'a Script) -> Result<(), RunError> {
        self.state.begin(self.host, self.program.sites.len(), self.options.arguments, script.locals);
        self.remove_needless_points()?;
        let outcome = match (self.options.pick, &script.body) {
            (Some(pick), Node::Rule(call)) => {
                self.all_matches(call).and_then(|matches| match matches.into_iter().nth(pick) {
                    Some(found) => self.apply_at(call, found),
                    None => Err(halt(&script.span, "there are not that many matches")),
                })
            }
            (Some(_), _) => Err(halt(&script.span, "only a single rule has a list of matches")),
            (None, body) => self.run(body, false),
        };
        match outcome {
            // The dense block may hold far more edges than there is room to list.
            Ok(true) => self.state.limits.check(Limit::Edges, self.host.edge_count() as u64).map_err(|why| {
                Diagnostic::new(&script.span, format_args!("the result is too large: {why}")).limited(why.limit).into()
            }),
            Ok(false) => {
                let why = self.last_failure.as_ref().map(|last_failure| last_failure.why.clone());
                Err(RunError::Failed(why.unwrap_or_else(|| Diagnostic::new(&script.span, "the strategy failed"))))
            }
            Err(halted) => Err(self.state.explain(*halted)),
        }
    }

    /// The names and values of each match of a script that is one rule call.
    pub fn list_matches(&mut self, script: &'a Script) -> Result<Vec<Vec<(String, Value)>>, RunError> {
        self.state.begin(self.host, self.program.sites.len(), self.options.arguments, script.locals);
        self.remove_needless_points()?;
        let Node::Rule(call) = &script.body else {
            return Err(Diagnostic::new(&script.span, "only a single rule has a list of matches").into());
        };
        let matches = self.all_matches(call).map_err(|halted| self.state.explain(*halted))?;
        let owned = |(name, value): (&str, Value)| (name.to_owned(), value);
        Ok(matches
            .iter()
            .map(|found| explain::bindings(&call.applier.plan, found).into_iter().map(owned).collect())
            .collect())
    }

    /// Rules expect no point beside a plain edge. Rewriting leaves none, but a file may have some.
    fn remove_needless_points(&mut self) -> std::io::Result<()> {
        let mut step = Step::default();
        let points: Vec<_> = self.host.ids_of(Sorts::of(Some(VertexKind::Wire))).collect();
        join_points(self.host, points.into_iter(), &mut step.joins);
        match &mut self.recorder {
            Some(recorder) if !step.joins.is_empty() => recorder.step(&step),
            _ => Ok(()),
        }
    }

    #[inline]
    fn reader(&mut self) -> Reader<'_> {
        Reader {
            program: self.program,
            host: self.host,
            origin: self.origin,
            state: self.state,
            timed: self.options.timed,
        }
    }

    /// If it fails and `undo` is set, the diagram is as it was. Without `undo` nobody would look.
    fn run(&mut self, node: &'a Node, undo: bool) -> Result<bool, Halt> {
        match node {
            Node::Skip => Ok(true),
            Node::Fail(span) => Ok(self.failed(span, || "the strategy reached `fail`".into())),
            Node::Rule(call) => self.apply(call),
            Node::Any(call, rest) => with_stack_room(|| self.apply_until(call, rest)),
            Node::Call(routine, arguments, span) => self.call(&self.program.routines[routine.0], arguments, span, undo),
            Node::Sequence { parts, undoes: true } if undo => self.atomically(|this| this.run_all(parts, false)),
            Node::Sequence { parts, .. } => self.run_all(parts, undo),
            Node::Choice(options) => {
                let Some((last, earlier)) = options.split_last() else { return Ok(false) };
                for option in earlier {
                    if self.attempt(option)? {
                        return Ok(true);
                    }
                }
                self.run(last, undo)
            }
            Node::Try(body) => self.attempt(body).map(|_| true),
            Node::Repeat(body, span) => self.repeat(body, span),
            Node::If(condition, branches) => {
                let holds = self.reader().holds(condition)?;
                self.trace(format_args!("if {}: {holds}", OneLine(&condition.span)));
                self.run(&branches[usize::from(!holds)], undo)
            }
            Node::Assert(condition) => Ok(self.reader().holds(condition)? || self.assertion_failed(condition)?),
            Node::Let(local, value) => {
                let value = self.reader().eval(value)?;
                self.state.set(*local, value);
                Ok(true)
            }
            Node::With(selection, body) => self.with(selection, body),
            Node::Each(selection, body) => self.each(selection, body),
            Node::Goal => self.is_at_goal(),
        }
    }

    fn run_all(&mut self, parts: &'a [Node], undo: bool) -> Result<bool, Halt> {
        for part in parts {
            if !self.run(part, undo)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Runs something whose failure is nothing to explain.
    #[inline]
    fn attempt(&mut self, node: &'a Node) -> Result<bool, Halt> {
        self.optional += 1;
        let succeeded = self.run(node, true)?;
        self.optional -= 1;
        Ok(succeeded)
    }

    fn atomically(&mut self, work: impl FnOnce(&mut Self) -> Result<bool, Halt>) -> Result<bool, Halt> {
        let (checkpoint, hold) = (self.host.checkpoint(), self.recorder.as_mut().map(Recorder::hold));
        let steps = self.state.steps;
        if work(self)? {
            self.host.keep(checkpoint);
            self.recorder.iter_mut().try_for_each(Recorder::keep)?;
            return Ok(true);
        }
        self.host.roll_back(checkpoint);
        self.recorder.iter_mut().zip(hold).for_each(|(recorder, hold)| recorder.discard(hold));
        if self.state.steps > steps {
            self.trace(format_args!("the sequence failed, so its steps are undone"));
        }
        Ok(false)
    }

    #[inline(never)]
    fn call(&mut self, routine: &'a Routine, arguments: &[Term], span: &Span, undo: bool) -> Result<bool, Halt> {
        self.trace(format_args!("{}", routine.name));
        let caller = self.reader().enter(routine, arguments, span)?;
        self.recorder.iter_mut().for_each(|recorder| recorder.enter(&routine.name));
        let outer = std::mem::replace(&mut self.routine, &routine.name);
        let succeeded = with_stack_room(|| self.run(&routine.body, undo))?;
        self.routine = outer;
        self.recorder.iter_mut().try_for_each(Recorder::leave)?;
        self.state.leave(caller);
        Ok(succeeded)
    }

    fn repeat(&mut self, body: &'a Node, span: &Span) -> Result<bool, Halt> {
        for round in 1.. {
            let steps = self.state.steps;
            let outcome = self.attempt(body).and_then(|again| {
                // A round that makes no step must still cost one.
                if again && self.state.steps == steps {
                    self.state.spend(span)?;
                }
                Ok(again)
            });
            match outcome {
                Ok(true) => {}
                Ok(false) => break,
                Err(mut halted) => {
                    if matches!(*halted, Halted::OutOfSteps { rounds, .. } if rounds < round) {
                        *halted = Halted::OutOfSteps { at: span.clone(), rounds: round };
                    }
                    return Err(halted);
                }
            }
        }
        Ok(true)
    }

    /// If it fails, the reason given is that of its first choice.
    #[inline(never)]
    fn with(&mut self, selection: &'a Selection, body: &'a Node) -> Result<bool, Halt> {
        // The first choice usually serves, and finding it needs no list.
        let ordered = !selection.filter().order.is_empty();
        let mut choices = if ordered { Some(self.reader().choices(selection)?) } else { None };
        let exists = match &choices {
            Some(choices) => choices.iter().next().map(|first| self.reader().choose(selection, first)).is_some(),
            None => self.reader().choose_any(selection)?,
        };
        if !exists {
            return Ok(self.failed(selection.span(), || "there is nothing to choose here".into()));
        }
        if self.run_choice(selection, body)? {
            return Ok(true);
        }
        let first: Vec<_> = selection.locals().map(|local| self.state.local(local).clone()).collect();
        if choices.is_none() {
            choices = Some(self.reader().choices(selection)?);
        }
        for choice in choices.iter().flat_map(Choices::iter).filter(|&choice| choice != first) {
            self.reader().choose(selection, choice);
            self.caught += 1;
            let succeeded = self.run_choice(selection, body)?;
            self.caught -= 1;
            if succeeded {
                self.last_failure = None;
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn run_choice(&mut self, selection: &Selection, body: &'a Node) -> Result<bool, Halt> {
        self.state.heed_interrupt(selection.span())?;
        if self.options.trace.is_some() {
            let choice = self.reader().describe_choice(selection);
            self.trace(format_args!("chose {choice} for {}", OneLine(selection.span())));
        }
        self.run(body, true)
    }

    #[inline(never)]
    fn each(&mut self, selection: &'a Selection, body: &'a Node) -> Result<bool, Halt> {
        self.optional += 1;
        let (choices, outer) = (self.reader().choices(selection)?, self.stage);
        for (done, choice) in choices.iter().enumerate() {
            self.stage = outer.or(Some(Stage { strategy: self.routine, done, choices: choices.len() }));
            if self.reader().choose_again(selection, choice)? {
                self.run_choice(selection, body)?;
            }
        }
        self.stage = outer;
        self.optional -= 1;
        Ok(true)
    }

    #[inline(never)]
    fn is_at_goal(&mut self) -> Result<bool, Halt> {
        let Some(goal) = self.options.goal else { return Ok(true) };
        if self.host.vertex_count() != goal.vertex_count() && !self.options.diagnose {
            return Ok(false);
        }
        let Ok(reached) = self.host.to_diagram(self.origin) else { return Ok(false) };
        let Some(images) = reached.diagram.isomorphism(goal) else {
            self.near_miss.get_or_insert(reached.diagram);
            return Ok(false);
        };
        self.meeting = reached.ids.into_iter().zip(images).map(<[_; 2]>::from).collect();
        Ok(true)
    }

    #[inline]
    fn trace(&mut self, line: fmt::Arguments) {
        const DEEPEST_INDENT: usize = 40;
        if let Some(trace) = &mut self.options.trace {
            trace(&format!("{}{line}", "  ".repeat(DEEPEST_INDENT.min(self.state.depth as usize))));
        }
    }

    #[inline]
    fn report_progress(&mut self) {
        const STEPS_A_REPORT: u64 = 256;
        if self.state.steps.is_multiple_of(STEPS_A_REPORT)
            && let Some(progress) = &mut self.options.progress
        {
            progress(Progress { steps: self.state.steps, vertices: self.host.vertex_count(), stage: self.stage });
        }
    }
}

/// A span's text with its line ends and indentation folded.
struct OneLine<'a>(&'a Span);

impl fmt::Display for OneLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0.text().split_whitespace().collect::<Vec<_>>().join(" "))
    }
}
