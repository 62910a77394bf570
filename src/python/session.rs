//! `zxp.Session` and its matches.

use indexmap::IndexMap;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use super::diagram::PyDiagram;
use super::library::PyLibrary;
use super::proof::PyProof;
use super::rewriting::library_or_built_in;
use super::work::{ThreadBound, limits, work};
use crate::api::{Error, Library, Match, Session};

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
}

#[pymethods]
impl PySession {
    #[new]
    #[pyo3(signature = (diagram, library = None))]
    fn new(py: Python<'_>, diagram: &PyDiagram, library: Option<&PyLibrary>) -> PyResult<PySession> {
        let library = library_or_built_in(library);
        let session = work(py, || Ok(Session::new(diagram.get()?.clone(), &library, limits())))?;
        Ok(PySession { session: ThreadBound::new(session), library })
    }

    /// The Diagram now.
    #[getter]
    fn diagram(&self) -> PyResult<PyDiagram> {
        Ok(self.session.get()?.diagram().clone().into())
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

    /// A checked Proof that the first diagram equals the present one. After a false rule, the Error's kind is "no".
    ///
    /// >>> zxp.Session(zxp.Diagram("prime 5; Z")).proof()
    /// <zxp.Proof of 0 steps>
    fn proof(&mut self, py: Python<'_>) -> PyResult<PyProof> {
        self.act(py, |session| session.proof()).map(PyProof::from)
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.diagram()?.glance(py, true)
    }

    fn __repr__(&self) -> PyResult<String> {
        Ok(format!("<zxp.Session after {}>", crate::api::counted(self.moves()?.len(), "move")))
    }
}

/// One place where a rule applies.
///
/// `match[name]` is what a vertex, an open end or a variable of the rule stands for: a vertex's name or a number,
/// or a list of them for a family.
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

fn object<'py>(py: Python<'py>, value: &crate::api::Bound) -> PyResult<Bound<'py, PyAny>> {
    use crate::api::Bound as Value;
    Ok(match value {
        Value::Vertex(name) => name.into_pyobject(py)?.into_any(),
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
