//! Running the core on Python's behalf: without the GIL, under limits, open to Ctrl-C, with its errors and warnings.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use send_wrapper::SendWrapper;

use super::call;
use crate::api::{Error, ErrorKind, Limit, Limits, Reader, interrupt, suggestion};

/// Asking Python for signals needs the GIL, which another thread may be slow to give up.
const SIGNALS_EVERY: Duration = Duration::from_millis(100);

thread_local! {
    static LIMITS: RefCell<Vec<Limits>> = const { RefCell::new(Vec::new()) };
    static WARNINGS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Runs `job` on this thread while others have the GIL. A signal's exception unwinds it.
pub(super) fn work<T>(py: Python<'_>, job: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let (job, outer) = (SendWrapper::new(job), interrupt::set_hook(Some(look_for_signals)));
    LAST_LOOK.set(None);
    let outcome = py.detach(|| SendWrapper::new(panic::catch_unwind(AssertUnwindSafe(job.take())))).take();
    interrupt::set_hook(outer);
    let warnings = WARNINGS.take();
    let result =
        outcome.map_err(|cause| *cause.downcast::<PyErr>().unwrap_or_else(|other| panic::resume_unwind(other)))?;
    for warning in warnings {
        call(py, "_values", "warn", (warning,))?;
    }
    Ok(result?)
}

fn look_for_signals() {
    let now = Instant::now();
    match LAST_LOOK.get() {
        Some(last) if now - last < SIGNALS_EVERY => return,
        None => return LAST_LOOK.set(Some(now)),
        Some(_) => LAST_LOOK.set(Some(now)),
    }
    if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
        panic::resume_unwind(Box::new(raised));
    }
}

/// Python hears of it when the work ends.
pub(super) fn warn(text: impl ToString) {
    WARNINGS.with_borrow_mut(|warnings| warnings.push(text.to_string()));
}

pub(super) fn limits() -> Limits {
    LIMITS.with_borrow(|stack| stack.last().copied().unwrap_or_default())
}

pub(super) fn reader() -> Reader {
    Reader::new().limits(limits()).on_warning(warn)
}

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        let (kind, limit) = match error.kind() {
            ErrorKind::No => ("no", None),
            ErrorKind::Limit(limit) => ("limit", Some(keyword(limit))),
            ErrorKind::Input => ("input", None),
            ErrorKind::Output => ("output", None),
        };
        let place = error.place().map(|place| (&place.file, place.line, place.column));
        Python::attach(|py| {
            call(py, "_values", "error", (error.to_string(), kind, place, limit)).map_or_else(|e| e, PyErr::from_value)
        })
    }
}

fn keyword(limit: Limit) -> String {
    limit.name().replace('-', "_")
}

/// Other limits for the work that this thread does inside a `with` block.
///
/// The keywords are the names that `--limit` takes, with `_` for `-`.
///
/// >>> spider = zxp.Diagram("prime 3; Z")
/// >>> try:
/// ...     with zxp.Limits(steps=10):
/// ...         spider.run("repeat (colour | ~colour)")
/// ... except zxp.Error as error:
/// ...     print(error.kind, error.limit)
/// limit steps
#[pyclass(name = "Limits", module = "zxp", frozen)]
pub(super) struct PyLimits(Vec<(Limit, u64)>);

#[pymethods]
impl PyLimits {
    #[new]
    #[pyo3(signature = (**limits))]
    fn new(limits: Option<&Bound<'_, PyDict>>) -> PyResult<PyLimits> {
        let setting = |(name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
            let name: String = name.extract()?;
            let known: Vec<String> = Limit::all().map(keyword).collect();
            let limit = Limit::all().find(|&limit| keyword(limit) == name);
            Ok((limit.ok_or_else(|| unknown_keyword(&name, known.iter().map(String::as_str)))?, value.extract()?))
        };
        limits.into_iter().flatten().map(setting).collect::<PyResult<_>>().map(PyLimits)
    }

    fn __enter__(&self) {
        let inner = self.0.iter().fold(limits(), |limits, &(limit, value)| limits.with(limit, value));
        LIMITS.with_borrow_mut(|stack| stack.push(inner));
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, _exception: &Bound<'_, PyTuple>) {
        LIMITS.with_borrow_mut(Vec::pop);
    }
}

pub(super) fn unknown_keyword<'a>(name: &str, known: impl Iterator<Item = &'a str> + Clone) -> PyErr {
    let help =
        suggestion(name, known.clone()).unwrap_or_else(|| format!("there are {}", Vec::from_iter(known).join(", ")));
    PyTypeError::new_err(format!("there is no keyword `{name}`; {help}"))
}

/// A value that only the thread which made it can use. Dropped by another, it is leaked.
pub(super) struct ThreadBound<T>(ManuallyDrop<SendWrapper<Option<T>>>);

impl<T> ThreadBound<T> {
    pub fn new(value: T) -> ThreadBound<T> {
        ThreadBound(ManuallyDrop::new(SendWrapper::new(Some(value))))
    }

    pub fn get(&self) -> Result<&T, Error> {
        self.0.valid().then(|| self.0.as_ref()).flatten().ok_or_else(other_thread)
    }

    pub fn get_mut(&mut self) -> Result<&mut T, Error> {
        self.0.valid().then(|| self.0.as_mut()).flatten().ok_or_else(other_thread)
    }
}

fn other_thread() -> Error {
    Error::input("a session and its matches stay on the thread that made them")
}

impl<T> Drop for ThreadBound<T> {
    fn drop(&mut self) {
        if self.0.valid() {
            **self.0 = None;
        }
    }
}
