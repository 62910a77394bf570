//! Rewriting one diagram a move at a time.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::confirm::naming_replacements;
use super::{Error, Proof};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::{Event, ProofWriter};
use crate::rewrite::{Host, HostDiagram};
use crate::rule::Library;
use crate::strategy::{Engine, Options, Script, Value, VertexNames};

/// A diagram that is rewritten a move at a time, with undo, and a proof of the moves that stand.
///
/// Strategies and rule calls may name the diagram's vertices. A move that ends in an error changes nothing.
/// A session stays on the thread that made it.
///
/// ```
/// use zxp::{Library, Limits, Session};
///
/// let diagram = "prime 5; inputs a; outputs b; a -- s: Z(1, 0) -- t: Z(4, 0) -- b".parse()?;
/// let mut session = Session::new(diagram, &Library::built_in(), Limits::default());
/// let matches = session.matches("fusion at t")?;
/// assert_eq!(matches[0].get("v"), Some(&["s".to_owned()][..]));
/// session.apply(&matches[0])?;
/// session.run("g_elim at t")?;
/// assert_eq!(session.diagram().vertices().len(), 2);
/// assert_eq!(session.proof()?.steps().len(), 2);
/// # Ok::<(), zxp::Error>(())
/// ```
pub struct Session {
    engine: Engine,
    limits: Limits,
    /// The first is a start. Those after `current` have been undone.
    stages: Vec<Stage>,
    current: usize,
    /// Replaced whenever the diagram or the library changes, which is how a stale match is told.
    revision: Rc<()>,
    interrupt: Option<Arc<AtomicBool>>,
}

/// A move, and the diagram after it.
struct Stage {
    label: String,
    /// The diagram that this line of moves began with, which names every vertex since.
    origin: Rc<Diagram>,
    host: Host,
    now: HostDiagram,
    /// `None` for a start.
    events: Option<Vec<Event>>,
}

impl Stage {
    fn start(diagram: Diagram, label: &str) -> Stage {
        let now = HostDiagram { ids: diagram.vertices().map(|(id, _)| id).collect(), diagram: diagram.clone() };
        Stage { label: label.to_owned(), host: Host::new(&diagram), origin: Rc::new(diagram), now, events: None }
    }
}

/// One place where a rule applies. It prints as `u = s, v = t, a = 1`.
#[derive(Clone, Debug)]
pub struct Match {
    script: Rc<Script>,
    call: Rc<str>,
    index: usize,
    revision: Rc<()>,
    bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
struct Binding {
    name: String,
    entries: Vec<String>,
    is_list: bool,
}

impl Match {
    /// What one of the rule's vertices, open ends or variables stands for: a vertex's name or a number,
    /// or one for each member of a family.
    pub fn get(&self, name: &str) -> Option<&[String]> {
        self.bindings().find(|binding| binding.0 == name).map(|binding| binding.1)
    }

    /// Every name that [`get`](Self::get) knows, with its answer.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.bindings.iter().map(|binding| (&*binding.name, &*binding.entries))
    }
}

impl fmt::Display for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |Binding { name, entries, is_list }: &Binding| {
            if *is_list { format!("{name} = [{}]", entries.join(", ")) } else { format!("{name} = {}", entries[0]) }
        };
        f.write_str(&self.bindings.iter().map(shown).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("diagram", self.diagram()).finish_non_exhaustive()
    }
}

impl Session {
    /// Starts from a diagram.
    pub fn new(diagram: Diagram, library: &Library, limits: Limits) -> Session {
        let (engine, stages) = (Engine::new(library, limits), vec![Stage::start(diagram, "start")]);
        Session { engine, limits, stages, current: 0, revision: Rc::new(()), interrupt: None }
    }

    /// The diagram now.
    pub fn diagram(&self) -> &Diagram {
        &self.stage().now.diagram
    }

    /// Uses another library from now on. The moves so far keep the rules that made them.
    pub fn set_library(&mut self, library: &Library) {
        (self.engine, self.revision) = (Engine::new(library, self.limits), Rc::new(()));
    }

    /// Every match of one rule call, such as `fusion`, `~g_elim(x = a)` or `pivot where degree(u) < 4`.
    pub fn matches(&mut self, call: &str) -> Result<Vec<Match>, Error> {
        let (script, call) = (Rc::new(self.parse(call)?), Rc::<str>::from(call));
        let Stage { host, origin, .. } = &self.stages[self.current];
        let binding = |(name, value): (String, Value)| match &value {
            Value::List(entries) => {
                Binding { name, entries: entries.iter().map(|entry| entry.describe(origin)).collect(), is_list: true }
            }
            _ => Binding { name, entries: vec![value.describe(origin)], is_list: false },
        };
        let listed = |(index, bindings): (usize, Vec<_>)| Match {
            script: script.clone(),
            call: call.clone(),
            index,
            revision: self.revision.clone(),
            bindings: bindings.into_iter().map(binding).collect(),
        };
        let found = self.engine.matches(&script, host, origin, &[])?;
        Ok(found.into_iter().enumerate().map(listed).collect())
    }

    /// Applies the rule at a match.
    ///
    /// # Errors
    /// The match is another session's, or the diagram or the library has changed since it was listed.
    pub fn apply(&mut self, found: &Match) -> Result<(), Error> {
        if !Rc::ptr_eq(&found.revision, &self.revision) {
            return Err(Error::input("the diagram or the library has changed since that match was listed"));
        }
        let label = format!("{}: {found}", found.call);
        self.make_move(&found.script, label, Options { pick: Some(found.index), ..Options::default() }).map(drop)
    }

    /// Runs a strategy as one move, and gives its number of steps. With none, there is no move to undo.
    ///
    /// # Errors
    /// If the strategy fails, the error is of kind [`No`](crate::ErrorKind::No) and says why.
    pub fn run(&mut self, strategy: &str) -> Result<usize, Error> {
        self.run_with(strategy, Options::default())
    }

    /// Takes back the last move. `false` if there is none.
    pub fn undo(&mut self) -> bool {
        self.current.checked_sub(1).map(|earlier| self.go_to(earlier)).is_some()
    }

    /// Makes the move that was last taken back, unless another has been made since. `false` if there is none.
    pub fn redo(&mut self) -> bool {
        Some(self.current + 1).filter(|&later| later < self.stages.len()).map(|later| self.go_to(later)).is_some()
    }

    /// A proof that the first diagram equals the present one.
    ///
    /// # Errors
    /// If a step used a false rule, the error is of kind [`No`](crate::ErrorKind::No) and names the step.
    pub fn proof(&self) -> Result<Proof, Error> {
        let origin = &self.stage().origin;
        let moves: Vec<_> = self.stages[..=self.current].iter().rev().map_while(|s| s.events.as_ref()).collect();
        Proof::written(self.limits, |out| {
            let mut writer = ProofWriter::new(out, origin.prime(), origin.is_mixed());
            (writer.begin_chain(origin))
                .and_then(|()| moves.into_iter().rev().flatten().try_for_each(|event| event.send(&mut writer)))
                .and_then(|()| writer.end_chain(self.diagram()))
                .and_then(|()| writer.finish(None).map(drop))
                .map_err(Error::output)
        })
    }

    pub(crate) fn run_with(&mut self, strategy: &str, options: Options) -> Result<usize, Error> {
        let script = self.parse(strategy)?;
        self.make_move(&script, strategy.to_owned(), options)
    }

    /// Says whether a strategy would succeed, and if not why, without making a move.
    pub(crate) fn rehearse(&mut self, strategy: &str) -> Result<(), Error> {
        let script = self.parse(strategy)?;
        self.work(&script, Options { diagnose: true, ..Options::default() }).map(drop)
    }

    /// Goes on with another diagram. That can be undone, and a proof starts from it.
    pub(crate) fn restart(&mut self, diagram: Diagram, label: &str) {
        self.push(Stage::start(diagram, label));
    }

    /// The moves that stand, oldest first, and then those that can be redone.
    pub(crate) fn moves(&self) -> [Vec<&str>; 2] {
        let (done, undone) = self.stages[1..].split_at(self.current);
        [done, undone].map(|stages| stages.iter().map(|stage| &*stage.label).collect())
    }

    /// A run ends with an error once the flag is set.
    pub(crate) fn stop_at(&mut self, interrupt: Arc<AtomicBool>) {
        self.interrupt = Some(interrupt);
    }

    fn stage(&self) -> &Stage {
        &self.stages[self.current]
    }

    fn parse(&mut self, text: &str) -> Result<Script, Error> {
        let names = VertexNames::of_host(&self.stages[self.current].now);
        self.engine.stop_at(self.interrupt.clone());
        self.engine.parse_for(text, names).map_err(Error::from)
    }

    /// Works on a copy, which an error leaves part of the way.
    fn work(&mut self, script: &Script, options: Options) -> Result<Host, Error> {
        let Stage { host, origin, .. } = &self.stages[self.current];
        let mut host = host.fork();
        let outcome = self.engine.resume(script, &mut host, origin, options);
        outcome.map_err(|error| naming_replacements(&self.engine, error.into()))?;
        Ok(host)
    }

    fn make_move(&mut self, script: &Script, label: String, mut options: Options) -> Result<usize, Error> {
        let mut events = Vec::new();
        let host = self.work(script, Options { sink: Some(&mut events), ..options.reborrow() })?;
        let steps = events.iter().filter(|event| matches!(event, Event::Step(_))).count();
        if steps > 0 {
            let origin = self.stage().origin.clone();
            let now = host.to_diagram(&origin)?;
            self.push(Stage { label, origin, host, now, events: Some(events) });
        }
        Ok(steps)
    }

    fn push(&mut self, stage: Stage) {
        self.stages.truncate(self.current + 1);
        self.stages.push(stage);
        self.go_to(self.current + 1);
    }

    fn go_to(&mut self, stage: usize) {
        (self.current, self.revision) = (stage, Rc::new(()));
    }
}
