//! The public face of a session with symbols, which lets no label out of its table.

use super::{Error, GoalState, Match, Search, SearchReport, Session, SymbolicProof};
use crate::limits::Limits;
use crate::rule::Library;
use crate::symbolic::SymbolicDiagram;

/// A [`Session`] for a diagram with symbols. A rule whose guard is open does not match until
/// [`assume`](Self::assume) or [`split`](Self::split) settles it. Moves are made in one case at a time, and may use the
/// diagram's variables.
///
/// ```
/// use zxp::{Library, Limits, SymbolicSession};
///
/// let diagram = "prime p; v: Z(a, b)".parse()?;
/// let mut session = SymbolicSession::new(diagram, &Library::built_in(), Limits::default())?;
/// assert!(session.run("complement").unwrap_err().to_string().contains("`b != 0`"));
/// session.split("b")?;
/// session.run("complement")?;
/// assert_eq!(session.cases(), ["b != 0", "b == 0"]);
/// session.go_to_case(1)?;
/// assert!(session.diagram()?.to_string().contains("v: Z(a, 0)"));
/// assert_eq!(session.proof()?.cases().len(), 2);
/// # Ok::<(), zxp::Error>(())
/// ```
#[derive(Debug)]
pub struct SymbolicSession(pub(crate) Session);

impl SymbolicSession {
    /// Starts from a diagram, in one case.
    ///
    /// # Errors
    /// No instance meets its assumptions, or it has a number of wires that is a formula.
    pub fn new(diagram: SymbolicDiagram, library: &Library, limits: Limits) -> Result<SymbolicSession, Error> {
        Session::with_symbols(diagram, library, limits).map(SymbolicSession)
    }

    /// Starts from a rule's left side, with its right side as the goal and its guards as the assumptions. Each rest and
    /// family has three members.
    ///
    /// # Errors
    /// A member of a family has a variable of its own, or a number of wires is a formula. [`Session::for_rule`] takes
    /// any rule.
    pub fn for_rule(name: &str, library: &Library, limits: Limits) -> Result<SymbolicSession, Error> {
        let session = Session::for_rule_with_symbols(name, library, limits)?;
        session.map(SymbolicSession).ok_or_else(|| Error::input(format_args!("the sides of `{name}` need numbers")))
    }

    /// The diagram now, with the current case among its assumptions.
    pub fn diagram(&self) -> Result<SymbolicDiagram, Error> {
        self.0.symbolic_diagram()
    }

    /// As [`Session::set_library`].
    pub fn set_library(&mut self, library: &Library) {
        self.0.set_library(library);
    }

    /// As [`Session::matches`]. A value in a match is a formula.
    pub fn matches(&mut self, call: &str) -> Result<Vec<Match>, Error> {
        self.0.matches(call)
    }

    /// As [`Session::hints`].
    pub fn hints(&self, at: &[&str]) -> Result<Vec<String>, Error> {
        self.0.hints(at)
    }

    /// As [`Session::apply`].
    pub fn apply(&mut self, found: &Match) -> Result<(), Error> {
        self.0.apply(found)
    }

    /// As [`Session::run`]. If the strategy fails for want of an assumption, the error names it.
    pub fn run(&mut self, strategy: &str) -> Result<usize, Error> {
        self.0.run(strategy)
    }

    /// Takes the current case to its normal form as one move, splitting it wherever a guard is open. Gives the number
    /// of steps in all those cases.
    pub fn normalise(&mut self) -> Result<usize, Error> {
        self.0.normalise()
    }

    /// Adds an assumption to the claim, and so to every case, as a move.
    ///
    /// An equation such as `a == 0` changes the labels. The moves so far are then made again, for as long as they
    /// apply. Gives the number that did not.
    pub fn assume(&mut self, guard: &str) -> Result<usize, Error> {
        self.0.assume(guard)
    }

    /// Parts the current case in two, as a move, and goes on in the first: where a formula is not 0 and where it is, or
    /// where a guard holds and where it does not. Moves are made again as for [`assume`](Self::assume).
    pub fn split(&mut self, formula: &str) -> Result<usize, Error> {
        self.0.split(formula)
    }

    /// The guard of each case. That of the only case is empty.
    pub fn cases(&self) -> Vec<String> {
        self.0.cases()
    }

    /// The place of the case in which moves are made.
    pub fn current_case(&self) -> usize {
        self.0.current_case()
    }

    /// Makes further moves in this case, counted from 0. That can be undone.
    pub fn go_to_case(&mut self, case: usize) -> Result<(), Error> {
        self.0.go_to_case(case)
    }

    /// As [`Session::set_goal`], for every case. The goal's assumptions join the claim's.
    pub fn set_goal(&mut self, goal: SymbolicDiagram) -> Result<(), Error> {
        self.0.set_symbolic_goal(goal).map(drop)
    }

    /// As [`Session::goal_state`], in the current case.
    pub fn goal_state(&self) -> Option<GoalState> {
        self.0.goal_state()
    }

    /// As [`Session::flip`], in the current case.
    pub fn flip(&mut self) -> bool {
        self.0.flip()
    }

    /// As [`Session::search`], in the current case.
    pub fn search(&mut self, search: &mut Search) -> Result<SearchReport, Error> {
        self.0.search(search)
    }

    /// As [`Session::lemma`]. Its guard is what has been assumed, and its derivation has a branch for each case.
    pub fn lemma(&self, name: &str) -> Result<String, Error> {
        self.0.lemma(name)
    }

    /// As [`Session::undo`], in whichever case the move was made.
    pub fn undo(&mut self) -> bool {
        self.0.undo()
    }

    /// As [`Session::redo`].
    pub fn redo(&mut self) -> bool {
        self.0.redo()
    }

    /// One proof that the first diagram equals the goal, if that is reached in every case. Otherwise, that in each case
    /// it equals what it has become there.
    pub fn proof(&self) -> Result<SymbolicProof, Error> {
        self.0.symbolic_proof()
    }
}
