//! `zxp.Session` and its matches.

use indexmap::IndexMap;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use super::diagram::PyDiagram;
use super::library::PyLibrary;
use super::proof::PyProof;
use super::reading::words;
use super::rewriting::library_or_built_in;
use super::search::{PySearchReport, searcher};
use super::step::side_name;
use super::work::{ThreadBound, limits, warn, work};
use crate::api::{Diagram, Error, GoalState, Library, Match, Session, SymbolicSession, counted};

/// A diagram that is rewritten a move at a time, with undo, and a proof of the moves that stand.
///
/// A move that ends in an error, or on Ctrl-C, changes nothing. A session keeps the limits that it was made under,
/// and stays on the thread that made it.
///
/// >>> session = zxp.Session(zxp.Diagram("prime 5; r: Z(1, 0) -- s: Z(4, 0) -- t: Z(2, 0)"))
/// >>> while matches := session.matches("fusion"):
/// ...     session.apply(max(matches, key=lambda match: (match["a"], match["u"])))
/// >>> session.diagram.vertices(), len(session.proof().steps)
/// ([Vertex(name='t', kind='Z', phase=(2, 0))], 2)
#[pyclass(name = "Session", module = "zxp")]
pub(super) struct PySession {
    session: ThreadBound<Session>,
    library: Library,
}

impl PySession {
    fn act<T>(&mut self, py: Python<'_>, job: impl FnOnce(&mut Session) -> Result<T, Error>) -> PyResult<T> {
        let (session, mut has_ended) = (self.session.get_mut()?, false);
        let result = work(py, || (job(session), has_ended = true).0);
        if !has_ended {
            // An interrupt may have left a strategy half compiled.
            session.set_library(&self.library);
        }
        result
    }

    /// For a move that makes the earlier ones again.
    fn narrow(&mut self, py: Python<'_>, job: impl FnOnce(&mut Session) -> Result<usize, Error>) -> PyResult<()> {
        let tell = |lost| warn(format_args!("{} no longer applied, and went", counted(lost, "earlier move")));
        self.act(py, |session| job(session).map(|lost| Some(lost).filter(|&lost| lost > 0).map_or((), tell)))
    }

    fn end<'py>(&self, py: Python<'py>, end: &Diagram) -> PyResult<Bound<'py, PyDiagram>> {
        let session = self.session.get()?;
        let end: PyDiagram =
            if session.is_symbolic() { session.with_assumptions(end)?.into() } else { end.clone().into() };
        end.into_own_class(py)
    }
}

#[pymethods]
impl PySession {
    #[new]
    #[pyo3(signature = (diagram, library = None))]
    fn new(py: Python<'_>, diagram: &PyDiagram, library: Option<&PyLibrary>) -> PyResult<PySession> {
        let library = library_or_built_in(library);
        let session = work(py, || match diagram.symbols() {
            Some(diagram) => Session::with_symbols(diagram.clone(), &library, limits()),
            None => Ok(Session::new(diagram.get()?.clone(), &library, limits())),
        })?;
        Ok(PySession { session: ThreadBound::new(session), library })
    }

    /// Starts from an instance of a rule's left side, with its right side as the goal.
    ///
    /// Strategies may use the rule's variables, and `lemma` is about all instances. With `symbols`, the diagrams
    /// show the variables too.
    ///
    /// >>> session = zxp.Session.for_rule("twice", zxp.Library("rule twice { x -- Z -- Z -- y = x -- y }"))
    /// >>> session.goal_state, session.run("repeat g_elim"), session.goal_state
    /// ('open', 2, 'reached')
    #[staticmethod]
    #[pyo3(signature = (name, library = None, *, symbols = false))]
    fn for_rule(py: Python<'_>, name: &str, library: Option<&PyLibrary>, symbols: bool) -> PyResult<PySession> {
        let library = library_or_built_in(library);
        let session = work(py, || match symbols {
            true => SymbolicSession::for_rule(name, &library, limits()).map(|session| session.0),
            false => Session::for_rule(name, &library, limits()),
        })?;
        Ok(PySession { session: ThreadBound::new(session), library })
    }

    /// The Diagram now. With symbols, the current case is among its assumptions.
    #[getter]
    fn diagram<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDiagram>> {
        self.end(py, self.session.get()?.diagram())
    }

    /// The moves that stand, oldest first.
    #[getter]
    fn moves(&self) -> PyResult<Vec<&str>> {
        let [done, _] = self.session.get()?.moves();
        Ok(done)
    }

    /// Every Match of one rule call, such as "fusion", "~g_elim(x = a)" or "pivot where degree(u) < 4".
    ///
    /// >>> zxp.Session(zxp.Diagram("prime 5; s: Z(1, 0) -- t: Z")).matches("fusion at t")
    /// [<zxp.Match u = t, v = s, a = 0, b = 0, c = 1, d = 0>]
    fn matches(&mut self, py: Python<'_>, call: &str) -> PyResult<Vec<PyMatch>> {
        Ok(self.act(py, |session| session.matches(call))?.into_iter().map(PyMatch::from).collect())
    }

    /// Applies the rule at a match that was listed since the last move.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime 5; Z -- Z"))
    /// >>> session.apply(session.matches("fusion")[0])
    fn apply(&mut self, py: Python<'_>, r#match: &PyMatch) -> PyResult<()> {
        self.act(py, |session| session.apply(r#match.0.get()?))
    }

    /// Runs a strategy as one move, and gives its number of steps.
    ///
    /// >>> zxp.Session(zxp.Diagram("prime 5; Z -- Z -- Z")).run("repeat fusion")
    /// 2
    fn run(&mut self, py: Python<'_>, strategy: &str) -> PyResult<usize> {
        self.act(py, |session| session.run(strategy))
    }

    /// Goes to the normal form as one move, and gives its number of steps. With symbols, this splits the current case
    /// wherever a guard is open.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime p; Z(0, b)"))
    /// >>> session.normalise() > 0, session.cases
    /// (True, ['b != 0', 'b == 0'])
    fn normalise(&mut self, py: Python<'_>) -> PyResult<usize> {
        self.act(py, Session::normalise)
    }

    /// Adds an assumption to the claim, as a move. A rule whose guard is open does not match until then.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime p; Z(a, b)"))
    /// >>> len(session.matches("complement")), session.assume("b != 0"), len(session.matches("complement"))
    /// (0, None, 1)
    fn assume(&mut self, py: Python<'_>, guard: &str) -> PyResult<()> {
        self.narrow(py, |session| session.assume(guard))
    }

    /// Parts the current case in two, as a move, and goes on in the first: where a formula is not 0 and where it is,
    /// or where a guard holds and where it does not.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime p; Z(a, b)"))
    /// >>> session.split("a + b")
    /// >>> session.cases
    /// ['a + b != 0', 'a + b == 0']
    fn split(&mut self, py: Python<'_>, formula: &str) -> PyResult<()> {
        self.narrow(py, |session| session.split(formula))
    }

    /// The guard of each case. That of the only case is empty.
    #[getter]
    fn cases(&self) -> PyResult<Vec<String>> {
        Ok(self.session.get()?.cases())
    }

    /// The place of the case in which moves are made.
    #[getter]
    fn current_case(&self) -> PyResult<usize> {
        Ok(self.session.get()?.current_case())
    }

    /// Makes further moves in this case, counted from 0. That can be undone.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime p; Z(a, b)"))
    /// >>> session.split("b")
    /// >>> session.go_to_case(1)
    /// >>> session.diagram.assumptions
    /// ['b == 0']
    fn go_to_case(&mut self, case: usize) -> PyResult<()> {
        Ok(self.session.get_mut()?.go_to_case(case)?)
    }

    /// Takes back the last move. False if there is none.
    ///
    /// >>> zxp.Session(zxp.Diagram("prime 5; Z")).undo()
    /// False
    fn undo(&mut self) -> PyResult<bool> {
        Ok(self.session.get_mut()?.undo())
    }

    /// Makes the move that was last taken back, unless another has been made since. False if there is none.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime 5; Z -- Z"))
    /// >>> session.run("fusion"), session.undo(), session.redo()
    /// (1, True, True)
    fn redo(&mut self) -> PyResult<bool> {
        Ok(self.session.get_mut()?.redo())
    }

    /// A call for each rule and direction that applies, those that make the diagram smaller first. With names of
    /// vertices, its match has them all.
    ///
    /// >>> "fusion at s, t" in zxp.Session(zxp.Diagram("prime 5; s: Z(1, 0) -- t: Z(2, 0)")).hints("s")
    /// True
    #[pyo3(signature = (at = None))]
    fn hints(&mut self, py: Python<'_>, at: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<String>> {
        let at = words(at)?;
        self.act(py, |session| session.hints(&Vec::from_iter(at.iter().map(String::as_str))))
    }

    /// Sets a Diagram to reach, in place of any earlier goal. That can be undone.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime 5; Z(1, 0) -- Z(2, 0)"))
    /// >>> session.set_goal(zxp.Diagram("prime 5; Z"))
    /// >>> session.goal_state
    /// 'out of reach'
    fn set_goal(&mut self, py: Python<'_>, goal: &PyDiagram) -> PyResult<()> {
        self.narrow(py, |session| match goal.symbols() {
            Some(goal) => session.set_symbolic_goal(goal.clone()),
            None => session.set_goal(goal.get()?.clone()).map(|()| 0),
        })
    }

    /// The Diagram at the other end, if there is a goal.
    #[getter]
    fn goal<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDiagram>>> {
        self.session.get()?.goal().map(|goal| self.end(py, goal)).transpose()
    }

    /// "open", "reached", or "out of reach" if the two ends differ in meaning. None if there is no goal.
    #[getter]
    fn goal_state(&self) -> PyResult<Option<&'static str>> {
        Ok(self.session.get()?.goal_state().map(|state| match state {
            GoalState::Open => "open",
            GoalState::Reached => "reached",
            GoalState::OutOfReach => "out of reach",
        }))
    }

    /// "left" or "right": the end at which moves are made.
    #[getter]
    fn side(&self) -> PyResult<&'static str> {
        Ok(side_name(self.session.get()?.side()))
    }

    /// Makes further moves at the other end. That can be undone. False if there is no goal.
    ///
    /// >>> session = zxp.Session.for_rule("hadamard_product")
    /// >>> session.flip(), session.side
    /// (True, 'right')
    fn flip(&mut self) -> PyResult<bool> {
        Ok(self.session.get_mut()?.flip())
    }

    /// Searches from where the two ends are, as `zxp.search` does, and makes what it finds as one move.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime 5; Z(1, 0) -- Z(2, 0)"))
    /// >>> session.set_goal(zxp.Diagram("prime 5; Z(3, 0)"))
    /// >>> session.search(using="fusion").stop, session.goal_state
    /// ('found', 'reached')
    #[pyo3(signature = (*, using = None))]
    fn search(&mut self, py: Python<'_>, using: Option<&Bound<'_, PyAny>>) -> PyResult<PySearchReport> {
        let (names, library) = (using.map(|_| words(using)).transpose()?, self.library.clone());
        self.act(py, |session| session.search(&mut searcher(&library, names)?)).map(PySearchReport)
    }

    /// The moves that stand, as the text of a lemma of this name with its derivation. `check` has accepted it.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime 5; inputs x; outputs y; x -- Z -- Z -- y"))
    /// >>> _ = session.run("repeat g_elim")
    /// >>> zxp.Library(session.lemma("twice")).check(require="derived").passed
    /// True
    fn lemma(&mut self, py: Python<'_>, name: &str) -> PyResult<String> {
        self.act(py, |session| session.lemma(name))
    }

    /// Uses another library from now on. The moves so far keep the rules that made them.
    ///
    /// >>> session = zxp.Session(zxp.Diagram("prime 5; Z -- Z"))
    /// >>> session.set_library(zxp.Library("strategy tidy = fusion"))
    /// >>> session.run("tidy")
    /// 1
    fn set_library(&mut self, library: &PyLibrary) -> PyResult<()> {
        self.session.get_mut()?.set_library(&library.library);
        self.library = library.library.clone();
        Ok(())
    }

    /// A checked Proof that the first diagram equals the present one, or the goal. After a false rule, the Error's kind is "no".
    ///
    /// >>> zxp.Session(zxp.Diagram("prime 5; Z")).proof()
    /// <zxp.Proof of 0 steps>
    fn proof(&mut self, py: Python<'_>) -> PyResult<PyProof> {
        self.act(py, |session| {
            if session.is_symbolic() {
                session.symbolic_proof().map(PyProof::of)
            } else {
                session.proof().map(PyProof::of)
            }
        })
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.diagram(py)?.get().glance(py, true)
    }

    fn __repr__(&self) -> PyResult<String> {
        Ok(format!("<zxp.Session after {}>", counted(self.moves()?.len(), "move")))
    }
}

/// One place where a rule applies.
///
/// `match[name]` is what a vertex, an open end or a variable of the rule stands for: a vertex's name, a number or
/// the text of a formula, or a list of them for a family.
///
/// >>> [match] = zxp.Session(zxp.Diagram("prime 5; outputs o; s: Z(1, 0) -- t: Z -- o")).matches("fusion at t")
/// >>> match["v"], match["c"]
/// ('s', 1)
#[pyclass(name = "Match", module = "zxp", frozen, mapping)]
pub(super) struct PyMatch(ThreadBound<Match>);

impl From<Match> for PyMatch {
    fn from(found: Match) -> PyMatch {
        PyMatch(ThreadBound::new(found))
    }
}

pub(super) fn object<'py>(py: Python<'py>, value: &crate::api::Bound) -> PyResult<Bound<'py, PyAny>> {
    use crate::api::Bound as Value;
    Ok(match value {
        Value::Text(text) => text.into_pyobject(py)?.into_any(),
        Value::Number(number) => number.into_pyobject(py)?.into_any(),
        Value::List(entries) => {
            entries.iter().map(|entry| object(py, entry)).collect::<PyResult<Vec<_>>>()?.into_pyobject(py)?
        }
    })
}

#[pymethods]
impl PyMatch {
    /// Every name with what it stands for.
    #[getter]
    fn bindings<'py>(&self, py: Python<'py>) -> PyResult<IndexMap<&str, Bound<'py, PyAny>>> {
        self.0.get()?.values().map(|(name, value)| Ok((name, object(py, value)?))).collect()
    }

    fn __getitem__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let found = self.0.get()?.values().find(|binding| binding.0 == name);
        object(py, found.ok_or_else(|| PyKeyError::new_err(name.to_owned()))?.1)
    }

    fn __repr__(&self) -> PyResult<String> {
        Ok(format!("<zxp.Match {}>", self.0.get()?))
    }
}
