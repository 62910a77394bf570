//! Rewriting one diagram a move at a time.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::branches::Branches;
use super::confirm::naming_replacements;
use super::{Error, GoalState, Proof, Side};
use crate::algebra::Scalar;
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::{Event, Meeting, ProofWriter};
use crate::prover::search::{Made, Trail, WorkedInstance};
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
    pub(super) engine: Engine,
    pub(super) limits: Limits,
    /// The first is a start. Those after `current` have been undone.
    stages: Vec<Stage>,
    current: usize,
    /// Replaced whenever the diagram or the library changes, which is how a stale match is told.
    revision: Rc<()>,
    pub(super) interrupt: Option<Arc<AtomicBool>>,
}

/// How things stand after something that can be undone.
#[derive(Clone)]
pub(super) struct Stage {
    pub label: String,
    /// The end at which moves are made.
    pub here: Rc<Position>,
    pub goal: Option<Goal>,
    /// With symbols, the claim and its cases. The ends above are those of the current case.
    pub branches: Option<Rc<Branches>>,
}

#[derive(Clone)]
pub(super) struct Goal {
    pub other: Rc<Position>,
    /// Which end the stage's `here` is.
    pub side: Side,
    /// How the ends differ in meaning, if they do.
    pub difference: Option<Rc<str>>,
    /// If the ends are the sides of a rule.
    pub worked: Option<Rc<WorkedInstance>>,
}

/// A diagram, and the line of moves that led to it.
pub(super) struct Position {
    /// The diagram that the line began with, which names every vertex since.
    pub origin: Rc<Diagram>,
    pub host: Host,
    pub now: HostDiagram,
    /// The position before the last move, that move's strategy if it has one, and its steps.
    last: Option<(Rc<Position>, String, Vec<Event>)>,
    /// The match, if the last move was to apply one.
    pub picked: Option<Match>,
}

impl Stage {
    /// The left end, and the right one if there is a goal.
    pub fn ends(&self) -> (&Rc<Position>, Option<&Rc<Position>>) {
        match &self.goal {
            Some(Goal { other, side: Side::Right, .. }) => (other, Some(&self.here)),
            goal => (&self.here, goal.as_ref().map(|goal| &goal.other)),
        }
    }

    pub fn worked(&self) -> Option<&WorkedInstance> {
        self.goal.as_ref()?.worked.as_deref()
    }
}

impl Position {
    pub fn start(diagram: Diagram) -> Rc<Position> {
        let now = HostDiagram { ids: diagram.vertices().map(|(id, _)| id).collect(), diagram: diagram.clone() };
        Rc::new(Position { host: Host::new(&diagram), origin: Rc::new(diagram), now, last: None, picked: None })
    }

    /// The position after each move that led here, oldest first.
    pub fn line(&self) -> Vec<&Position> {
        let line = std::iter::successors(Some(self), |position| Some(&position.last.as_ref()?.0));
        let mut line: Vec<_> = line.filter(|position| position.last.is_some()).collect();
        line.reverse();
        line
    }

    /// The same, with its scalar simplified by all that is now assumed.
    pub fn simplified(&self) -> Result<Rc<Position>, Error> {
        let Position { origin, host, now, last, picked } = self;
        let mut now = now.clone();
        now.diagram.set_scalar(now.diagram.scalar().mul(Scalar::ONE, host.prime()).map_err(Error::input)?);
        Ok(Rc::new(Position {
            origin: origin.clone(),
            host: host.clone(),
            now,
            last: last.clone(),
            picked: picked.clone(),
        }))
    }

    /// That of the last move.
    pub fn strategy(&self) -> &str {
        self.last.as_ref().map_or("", |last| &last.1)
    }

    pub fn trail(&self) -> Trail<'_> {
        let moves = (self.line().into_iter())
            .filter_map(|at| at.last.as_ref().map(|(_, text, events)| Made { text, events, after: &at.now.diagram }))
            .collect();
        Trail { origin: &self.origin, moves, host: &self.host, now: &self.now }
    }
}

/// A long line of moves must not be dropped by recursion.
impl Drop for Position {
    fn drop(&mut self) {
        while let Some(mut before) = self.last.take().and_then(|last| Rc::into_inner(last.0)) {
            self.last = before.last.take();
        }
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
    is_label: bool,
    #[cfg(feature = "python")]
    value: super::Bound,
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

    #[cfg(feature = "python")]
    pub(crate) fn values(&self) -> impl Iterator<Item = (&str, &super::Bound)> {
        self.bindings.iter().map(|binding| (&*binding.name, &binding.value))
    }

    pub(super) fn call(&self) -> &str {
        &self.call
    }

    /// What its vertices and open ends stand for, apart from those of its families.
    pub(super) fn places(&self) -> impl Iterator<Item = &[String]> {
        self.bindings.iter().filter(|binding| !binding.is_label && !binding.is_list).map(|binding| &*binding.entries)
    }
}

impl fmt::Display for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |Binding { name, entries, is_list, .. }: &Binding| {
            if *is_list { format!("{name} = [{}]", entries.join(", ")) } else { format!("{name} = {}", entries[0]) }
        };
        f.write_str(&self.bindings.iter().map(shown).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shown(|diagram| f.debug_struct("Session").field("diagram", diagram).finish_non_exhaustive())
            .unwrap_or(Err(fmt::Error))
    }
}

impl Session {
    /// Starts from a diagram.
    pub fn new(diagram: Diagram, library: &Library, limits: Limits) -> Session {
        Session::starting_at(
            Stage { label: "start".to_owned(), here: Position::start(diagram), goal: None, branches: None },
            library,
            limits,
        )
    }

    pub(super) fn starting_at(stage: Stage, library: &Library, limits: Limits) -> Session {
        let (engine, stages) = (Engine::new(library, limits), vec![stage]);
        Session { engine, limits, stages, current: 0, revision: Rc::new(()), interrupt: None }
    }

    /// The diagram now.
    pub fn diagram(&self) -> &Diagram {
        &self.stage().here.now.diagram
    }

    /// Uses another library from now on. The moves so far keep the rules that made them.
    pub fn set_library(&mut self, library: &Library) {
        (self.engine, self.revision) = (Engine::new(library, self.limits), Rc::new(()));
    }

    /// Every match of one rule call, such as `fusion`, `~g_elim(x = a)` or `pivot where degree(u) < 4`.
    pub fn matches(&mut self, call: &str) -> Result<Vec<Match>, Error> {
        let (script, call) = (Rc::new(self.parse(call)?), Rc::<str>::from(call));
        let stage = &self.stages[self.current];
        let Position { host, origin, .. } = &*stage.here;
        let binding = |(name, value): (String, Value)| {
            let entries = if let Value::List(entries) = &value { &entries[..] } else { std::slice::from_ref(&value) };
            Binding {
                name,
                entries: entries.iter().map(|entry| entry.describe(origin)).collect(),
                is_list: matches!(value, Value::List(_)),
                is_label: matches!(value, Value::Element(_)),
                #[cfg(feature = "python")]
                value: super::Bound::of(&value, origin),
            }
        };
        let listed = |(index, bindings): (usize, Vec<_>)| Match {
            script: script.clone(),
            call: call.clone(),
            index,
            revision: self.revision.clone(),
            bindings: bindings.into_iter().map(binding).collect(),
        };
        stage.within(|| {
            Ok(self.engine.matches(&script, host, origin, &[])?.into_iter().enumerate().map(listed).collect())
        })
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
        let options = Options { pick: Some(found.index), ..Options::default() };
        self.make_move(&found.script, "", Some(found), label, options).map(drop)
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

    /// A proof that the first diagram equals the goal, if that is reached. Otherwise, that the present diagram equals the
    /// one that this end began with.
    ///
    /// # Errors
    /// If a step used a false rule, the error is of kind [`No`](crate::ErrorKind::No) and names the step.
    pub fn proof(&self) -> Result<Proof, Error> {
        self.check_has_numbers("a proof of version 1")?;
        let ends = match self.stage().ends() {
            (left, Some(right)) if self.goal_state() == Some(GoalState::Reached) => vec![left.trail(), right.trail()],
            _ => vec![self.stage().here.trail()],
        };
        let last: Vec<&Diagram> = ends.iter().map(|end| &end.now.diagram).collect();
        let meeting =
            last.get(1).and_then(|right| Some(Meeting::new(last[0], right, &last[0].isomorphism(right)?, Scalar::ONE)));
        Proof::written(self.limits, |out| {
            let mut writer = ProofWriter::new(out, last[0].prime(), last[0].is_mixed());
            let chain = |Trail { origin, moves, now, .. }: &Trail| {
                writer.begin_chain(origin)?;
                moves.iter().flat_map(|made| made.events).try_for_each(|event| event.send(&mut writer))?;
                writer.end_chain(&now.diagram)
            };
            ends.iter()
                .try_for_each(chain)
                .and_then(|()| writer.finish(meeting.as_ref()).map(drop))
                .map_err(Error::output)
        })
    }

    pub(crate) fn run_with(&mut self, strategy: &str, options: Options) -> Result<usize, Error> {
        let script = self.parse(strategy)?;
        self.make_move(&script, strategy, None, strategy.to_owned(), options)
    }

    /// Says whether a strategy would succeed, and if not why, without making a move.
    pub(crate) fn rehearse(&mut self, strategy: &str) -> Result<(), Error> {
        let script = self.parse(strategy)?;
        let stage = self.stage().clone();
        stage.within(|| self.work(&stage.here, &script, Options { diagnose: true, ..Options::default() }).map(drop))
    }

    /// Goes on with another diagram. That can be undone, and a proof starts from it.
    pub(crate) fn restart(&mut self, diagram: Diagram, label: &str) {
        self.push(Stage { label: label.to_owned(), here: Position::start(diagram), goal: None, branches: None });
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

    pub(super) fn stage(&self) -> &Stage {
        &self.stages[self.current]
    }

    fn parse(&mut self, text: &str) -> Result<Script, Error> {
        let stage = self.stage().clone();
        stage.within(|| self.parse_at(&stage.here, self.side(), text))
    }

    pub(super) fn parse_at(&mut self, position: &Position, side: Side, text: &str) -> Result<Script, Error> {
        let values = self.stages[self.current].worked().map_or(&[][..], |worked| &worked.in_sight[side as usize]);
        let names = VertexNames::of_host(&position.now).and_values(values);
        self.engine.stop_at(self.interrupt.clone());
        self.engine.parse_for(text, names).map_err(Error::from)
    }

    /// Works on a copy, which an error leaves part of the way.
    fn work(
        &mut self,
        Position { host, origin, .. }: &Position,
        script: &Script,
        options: Options,
    ) -> Result<Host, Error> {
        let mut host = host.fork();
        let outcome = self.engine.resume(script, &mut host, origin, options);
        outcome.map_err(|error| naming_replacements(&self.engine, error.into()))?;
        Ok(host)
    }

    /// `None` if the script makes no step.
    pub(super) fn moved(
        &mut self,
        from: &Rc<Position>,
        script: &Script,
        text: &str,
        mut options: Options,
    ) -> Result<Option<Rc<Position>>, Error> {
        let mut events = Vec::new();
        let host = self.work(from, script, Options { sink: Some(&mut events), ..options.reborrow() })?;
        if events.is_empty() {
            return Ok(None);
        }
        let (origin, now) = (from.origin.clone(), host.to_diagram(&from.origin)?);
        Ok(Some(Rc::new(Position {
            origin,
            host,
            now,
            last: Some((from.clone(), text.to_owned(), events)),
            picked: None,
        })))
    }

    fn make_move(
        &mut self,
        script: &Script,
        text: &str,
        picked: Option<&Match>,
        label: String,
        options: Options,
    ) -> Result<usize, Error> {
        let stage = self.stage().clone();
        let Some(mut here) = stage.within(|| self.moved(&stage.here, script, text, options))? else { return Ok(0) };
        Rc::get_mut(&mut here).into_iter().for_each(|here| here.picked = picked.cloned());
        let steps = here.last.iter().flat_map(|last| &last.2).filter(|event| matches!(event, Event::Step(_))).count();
        self.push(Stage { label, here, ..stage });
        Ok(steps)
    }

    /// Makes moves from another stage, and gives the one that they reach. The session stays where it was.
    pub(super) fn aside<T>(
        &mut self,
        start: Stage,
        moves: impl FnOnce(&mut Session) -> Result<T, Error>,
    ) -> Result<(Stage, T), Error> {
        let before = (
            std::mem::replace(&mut self.stages, vec![start]),
            std::mem::take(&mut self.current),
            self.revision.clone(),
        );
        // An interrupt unwinds, and must not take the history with it.
        let result = panic::catch_unwind(AssertUnwindSafe(|| moves(self).map(|result| (self.stage().clone(), result))));
        (self.stages, self.current, self.revision) = before;
        result.unwrap_or_else(|cause| panic::resume_unwind(cause))
    }

    /// For what works only without symbols.
    pub(super) fn check_has_numbers(&self, what: &str) -> Result<(), Error> {
        if self.is_symbolic() {
            Err(self.symbolic_diagram()?.needs_values(&format!("{what} needs numbers")))
        } else {
            Ok(())
        }
    }

    pub(super) fn push(&mut self, stage: Stage) {
        self.stages.truncate(self.current + 1);
        self.stages.push(stage);
        self.go_to(self.current + 1);
    }

    fn go_to(&mut self, stage: usize) {
        (self.current, self.revision) = (stage, Rc::new(()));
    }
}
