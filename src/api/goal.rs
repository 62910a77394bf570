//! Working towards a goal from both ends, by hand or by a search.

use std::rc::Rc;

use super::cases::read_back;
use super::session::{Goal, Position, Stage};
use super::{Equality, Error, Rewriter, Search, SearchReport, Session, Side};
use crate::audit::refutation_of;
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::prover::Question;
use crate::prover::search::{Stop, WorkedInstance, onward};
use crate::rule::Library;
use crate::semantics::equal;
use crate::strategy::Options;
use crate::symbolic::{Assumptions, SymbolicDiagram};

/// How a [`Session`] stands with its goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GoalState {
    /// The two ends mean the same, and are not yet the same diagram.
    Open,
    /// The two ends are the same diagram, but for names.
    Reached,
    /// The two ends differ in meaning, so no true rule can join them.
    OutOfReach,
}

/// Goals.
///
/// ```
/// use zxp::{GoalState, Library, Limits, Session};
///
/// let mut session = Session::for_rule("hadamard_product", &Library::built_in(), Limits::default())?;
/// session.run("~g_elim(x = _1)")?;
/// session.flip();
/// assert!(session.hints(&[])?.contains(&"~colour at _2".to_owned()));
/// session.run("~colour")?;
/// assert_eq!(session.goal_state(), Some(GoalState::Reached));
/// assert!(session.lemma("twice")?.ends_with("meets ~colour"));
/// # Ok::<(), zxp::Error>(())
/// ```
impl Session {
    /// Starts from a rule's left side, with its right side as the goal.
    ///
    /// The diagrams are one instance, with nothing special about it. Strategies may use the rule's variables, and
    /// [`lemma`](Self::lemma) is about all instances.
    pub fn for_rule(name: &str, library: &Library, limits: Limits) -> Result<Session, Error> {
        let stage = Stage::for_rule(name, library, limits)?;
        Ok(Session::starting_at(stage, library, limits))
    }

    /// As [`Self::for_rule`], with the rule's variables as symbols. `None` if some member of a family has a variable of
    /// its own, or a number of wires is a formula.
    pub(crate) fn for_rule_with_symbols(
        name: &str,
        library: &Library,
        limits: Limits,
    ) -> Result<Option<Session>, Error> {
        let Stage { label, goal, .. } = Stage::for_rule(name, library, limits)?;
        let Some(Goal { worked: Some(worked), difference, .. }) = goal else { return Ok(None) };
        let Some([left, right]) = worked.with_symbols(&limits) else { return Ok(None) };
        let sides = [read_back(&left, &limits)?, read_back(&right, &limits)?];
        let worked = Rc::new(worked.on(sides.each_ref().map(|side| &side.shape)));
        let [left, right] = sides;
        let mut session = Session::with_symbols(left, library, limits)?;
        session.set_symbolic_goal(right)?;
        let stage = session.stage().clone();
        let goal = stage.goal.map(|goal| Goal { worked: Some(worked), difference, ..goal });
        Ok(Some(Session::starting_at(Stage { label, goal, ..stage }, library, limits)))
    }

    /// Goes on from where another session is, as a move that can be undone.
    pub(crate) fn take_over(&mut self, other: &Session) {
        self.push(other.stage().clone());
    }

    /// Sets a diagram to reach from the left end, in place of any earlier goal. That can be undone.
    ///
    /// If only the goal is a channel, the work starts afresh from the present diagram, read as a channel.
    ///
    /// # Errors
    /// The two differ in prime, or in their numbers of inputs and outputs.
    pub fn set_goal(&mut self, goal: Diagram) -> Result<(), Error> {
        if self.is_symbolic() {
            return self.set_symbolic_goal(SymbolicDiagram::from_diagram(&goal, self.limits)?).map(drop);
        }
        let mut here = self.stage().ends().0.clone();
        let question = Question::new([here.now.diagram.clone(), goal])
            .map_err(|why| Error::input(format_args!("cannot compare the diagram with the goal: {why}")))?;
        let [left, right] = question.diagrams();
        if left.is_mixed() != here.origin.is_mixed() {
            here = Position::start(left.clone());
        }
        let compare = || Rewriter::new(&Library::built_in(), self.limits).compare(left, right, Equality::Exact);
        let difference = (!equal(left, right, &self.limits)?).then(compare).transpose()?.and_then(|c| c.difference());
        let (here, other) =
            (self.without_needless_points(here)?, self.without_needless_points(Position::start(right.clone()))?);
        let goal = Goal { other, side: Side::Left, difference: difference.map(Rc::from), worked: None };
        self.push(Stage { label: "goal".to_owned(), here, goal: Some(goal), branches: None });
        Ok(())
    }

    /// Any run starts by removing them, so they must not keep two ends apart.
    fn without_needless_points(&mut self, position: Rc<Position>) -> Result<Rc<Position>, Error> {
        let skip = self.engine.parse("skip")?;
        Ok(self.moved(&position, &skip, "", Options::default())?.unwrap_or(position))
    }

    /// The diagram at the other end from [`diagram`](Self::diagram), if there is a goal.
    pub fn goal(&self) -> Option<&Diagram> {
        Some(&self.stage().goal.as_ref()?.other.now.diagram)
    }

    /// `None` if there is no goal.
    pub fn goal_state(&self) -> Option<GoalState> {
        Some(match self.stage().goal.as_ref()? {
            Goal { difference: Some(_), .. } => GoalState::OutOfReach,
            Goal { other, .. } if self.diagram().isomorphism(&other.now.diagram).is_some() => GoalState::Reached,
            _ => GoalState::Open,
        })
    }

    /// Why the goal is out of reach, if it is.
    pub(crate) fn goal_difference(&self) -> Option<&str> {
        self.stage().goal.as_ref()?.difference.as_deref()
    }

    /// The instance that is being worked on, in words, if the goal is a rule and the diagrams have numbers.
    pub(crate) fn goal_instance(&self) -> Option<String> {
        let worked = self.stage().worked().filter(|_| !self.is_symbolic())?;
        Some(worked.instance.describe(&worked.item.rule.symbols))
    }

    /// The end at which moves are made.
    pub fn side(&self) -> Side {
        self.stage().goal.as_ref().map_or(Side::Left, |goal| goal.side)
    }

    /// Makes further moves at the other end. That can be undone. `false` if there is no goal.
    pub fn flip(&mut self) -> bool {
        let Stage { here, goal: Some(goal), .. } = self.stage() else { return false };
        let side = if goal.side == Side::Left { Side::Right } else { Side::Left };
        let flipped = Goal { other: here.clone(), side, ..goal.clone() };
        self.push(Stage {
            label: "flip".to_owned(),
            here: goal.other.clone(),
            goal: Some(flipped),
            ..self.stage().clone()
        });
        true
    }

    /// Searches from where the two ends are, and makes what it finds as one move. The search must have the session's
    /// library.
    ///
    /// # Errors
    /// There is no goal.
    pub fn search(&mut self, search: &mut Search) -> Result<SearchReport, Error> {
        let stage = self.stage().clone();
        stage.within(|| self.search_from(&stage, search))
    }

    fn search_from(&mut self, stage: &Stage, search: &mut Search) -> Result<SearchReport, Error> {
        let (Some(mut goal), (left, Some(right))) = (stage.goal.clone(), stage.ends()) else {
            return Err(Error::input("there is no goal to search for"));
        };
        if let Some(difference) = &goal.difference {
            return Ok(SearchReport::different(format_args!("different: {difference}")));
        }
        let (trails, subject) = ([left.trail(), right.trail()], stage.worked().map(|worked| &*worked.item));
        // Formulas are general already, but for the number of legs. A part of the instances is no derivation of a rule.
        let is_whole = |worked: &&WorkedInstance| {
            let is_as_stated = |(_, domain): (_, &Assumptions)| domain.guards.len() <= worked.item.rule.guards.len();
            !self.is_symbolic()
                || worked.has_groups() && self.cases().len() == 1 && self.stated().is_ok_and(is_as_stated)
        };
        let worked = stage.worked().filter(is_whole);
        search.interrupt.clone_from(&self.interrupt);
        let report = search.run(subject, |library, rules, budget| onward(&trails, worked, library, rules, budget))?;
        let Some(calls) = report.calls.as_ref().filter(|calls| calls.count() > 0) else { return Ok(report) };
        let mut ends = [left.clone(), right.clone()];
        for ((end, text), side) in ends.iter_mut().zip(calls.strategies()).zip([Side::Left, Side::Right]) {
            let script = self.parse_at(end, side, &text)?;
            *end = self.moved(end, &script, &text, Options::default())?.unwrap_or_else(|| end.clone());
        }
        ends.rotate_left(goal.side as usize);
        let here;
        [here, goal.other] = ends;
        self.push(Stage { label: "search".to_owned(), here, goal: Some(goal), ..stage.clone() });
        Ok(report)
    }
}

impl Stage {
    fn for_rule(name: &str, library: &Library, limits: Limits) -> Result<Stage, Error> {
        let item = library.rule_called(name)?;
        let worked =
            WorkedInstance::of(&item).ok_or_else(|| Error::input(Stop::NoInstance).about(format_args!("`{name}`")))?;
        let [here, other] = worked.sides.each_ref().map(|side| Position::start(side.diagram.clone()));
        let difference = refutation_of(&item, limits).map(Rc::from);
        let goal = Goal { other, side: Side::Left, difference, worked: Some(Rc::new(worked)) };
        Ok(Stage { label: format!("goal {name}"), here, goal: Some(goal), branches: None })
    }
}
