//! Working towards a goal from both ends, and keeping the work as a lemma.

use std::rc::Rc;

use super::session::{Goal, Position, Stage};
use super::{Equality, Error, ErrorKind, Rewriter, Search, SearchReport, Session, Side};
use crate::algebra::Scalar;
use crate::audit::{Audit, AuditOptions, refutation_of};
use crate::diagram::{Diagram, EdgeKind, VertexKind};
use crate::limits::Limits;
use crate::prover::Question;
use crate::prover::search::{Literal, Stop, WorkedInstance, onward, transcripts};
use crate::rule::Library;
use crate::semantics::equal;
use crate::strategy::{Options, Value};
use crate::symbolic::SymbolicDiagram;
use crate::syntax::{Source, is_item_name};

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

    /// As [`Self::for_rule`], as a move that can be undone.
    pub(crate) fn set_goal_rule(&mut self, name: &str) -> Result<(), Error> {
        let stage = Stage::for_rule(name, self.engine.library(), self.limits)?;
        self.push(stage);
        Ok(())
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

    /// The instance that is being worked on, in words, if the goal is a rule.
    pub(crate) fn goal_instance(&self) -> Option<String> {
        self.stage().worked().map(|worked| worked.instance.describe(&worked.item.rule.symbols))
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
        self.check_has_numbers("a search from here")?;
        let stage = self.stage().clone();
        let (Some(mut goal), (left, Some(right))) = (stage.goal.clone(), stage.ends()) else {
            return Err(Error::input("there is no goal to search for"));
        };
        if let Some(difference) = &goal.difference {
            return Ok(SearchReport::different(format_args!("different: {difference}")));
        }
        let (trails, worked) = ([left.trail(), right.trail()], stage.worked());
        search.interrupt.clone_from(&self.interrupt);
        let subject = worked.map(|worked| &*worked.item);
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
        self.push(Stage { label: "search".to_owned(), here, goal: Some(goal), branches: None });
        Ok(report)
    }

    /// The moves that stand, as a lemma of this name with its derivation. `check` has accepted it.
    ///
    /// If the goal is a rule, the lemma has its statement. Otherwise it says that the first diagram is the goal, or the
    /// present diagram if there is no goal: for every prime if the moves show that, and else for this one.
    ///
    /// # Errors
    /// If the goal is not reached, or the moves do not hold in general, the error is of kind [`No`](ErrorKind::No).
    pub fn lemma(&self, name: &str) -> Result<String, Error> {
        self.check_has_numbers("a lemma from these moves")?;
        if !is_item_name(name) {
            return Err(Error::input(format_args!("`{name}` cannot be the name of a lemma")));
        }
        if self.goal_state().is_some_and(|state| state != GoalState::Reached) {
            return Err(Error::new(ErrorKind::No, "the goal is not reached, so there is no lemma yet"));
        }
        let (left, right) = self.stage().ends();
        let right = right.cloned().unwrap_or_else(|| Position::start(left.now.diagram.clone()));
        let (trails, worked, library) = ([left.trail(), right.trail()], self.stage().worked(), self.engine.library());
        let (statements, in_sight) = match worked {
            Some(worked) => (vec![worked.item.rule.statement.clone()], worked.in_sight.clone()),
            None => statements([&left.origin, &right.origin]),
        };
        let links: Vec<_> = transcripts(library, &trails, &in_sight, worked).collect();
        let mut fault = None;
        for (statement, link) in statements.iter().flat_map(|statement| links.iter().map(move |link| (statement, link)))
        {
            let (text, mut library) = (link.lemma(name, statement), library.clone());
            let items = library.load_source(&Source::new("<lemma>", text.clone()), &self.limits)?;
            let audit =
                Audit::run(&library, &items, &AuditOptions { limits: self.limits, ..Default::default() }, |_| {});
            let finding = &audit.findings[0];
            if !finding.status.is_failure() && finding.derived_instances > 0 {
                return Ok(text);
            }
            let why = finding.refutation_text().or_else(|| finding.fault_text());
            let why = why.or_else(|| audit.errors.first().map(ToString::to_string));
            fault = if worked.is_some() { fault.or(why) } else { why };
        }
        let why = fault.unwrap_or_else(|| "some step has no call that picks it out".to_owned());
        Err(Error::new(ErrorKind::No, format_args!("the moves do not make a lemma: {why}")))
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

/// Rules that say the two are equal, the most general first, and what each side's vertices are called there.
fn statements(sides: [&Diagram; 2]) -> (Vec<String>, [Vec<(String, Value)>; 2]) {
    let open_ends: Vec<String> = sides[0].boundaries().map(|end| sides[0].name(end).to_string()).collect();
    let names = sides.map(|side| {
        let mut names: Vec<String> = side.vertices().map(|(vertex, _)| side.name(vertex).to_string()).collect();
        let taken: hashbrown::HashSet<String> = names.iter().chain(&open_ends).cloned().collect();
        for name in names.iter_mut().filter(|name| open_ends.contains(name)) {
            while taken.contains(name) {
                name.push('_');
            }
        }
        side.boundaries().zip(&open_ends).for_each(|(end, name)| names[end.index()].clone_from(name));
        names
    });
    let prime = sides[0].prime();
    let statement = |guard: &str, signed: bool| {
        let label = |z| if signed { Literal::number(z, prime).text } else { z.to_string() };
        let [left, right] = [0, 1].map(|end| {
            let (side, names) = (sides[end], &names[end]);
            let vertices = side.vertices().filter_map(|(vertex, kind)| {
                let kind = match kind {
                    VertexKind::Z(phase) | VertexKind::X(phase) => {
                        let labels = format!("({}, {})", label(phase.a), label(phase.b));
                        format!("{}{}", if kind.is_green() { "Z" } else { "X" }, labels.trim_start_matches("(0, 0)"))
                    }
                    VertexKind::Ground => "ground".to_owned(),
                    VertexKind::Star => "star".to_owned(),
                    VertexKind::Wire => "wire".to_owned(),
                    VertexKind::Boundary => return None,
                };
                Some(format!("{}: {kind}", names[vertex.index()]))
            });
            let edges = side.edges().iter().map(|edge| {
                let link = if let EdgeKind::H(w) = edge.kind { format!("-H({})-", label(w)) } else { "--".to_owned() };
                format!("{} {} {}", names[edge.ends[0].index()], link.replace("(1)", ""), names[edge.ends[1].index()])
            });
            let scalar = (side.scalar() != Scalar::ONE).then(|| format!("scalar {}", side.scalar()));
            let parts: Vec<String> = vertices.chain(edges).chain(scalar).collect();
            if parts.is_empty() { "empty".to_owned() } else { parts.join("; ") }
        });
        format!("{}rule _ {guard}{{ {left}\n  = {right} }}", if sides[0].is_mixed() { "mixed " } else { "" })
    };
    let mut statements =
        vec![statement("", true), statement("", false), statement(&format!("where p == {prime} "), false)];
    statements.dedup();
    let in_sight = [0, 1].map(|end| {
        let needed =
            sides[end].vertices().map(|(vertex, _)| (names[end][vertex.index()].clone(), Value::Vertex(vertex)));
        needed.collect()
    });
    (statements, in_sight)
}
