//! What `check` and `test` find.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::call;
use super::work::{warn, work};
use crate::api::{Audit, Error, Requirement, SnapshotRun};

/// What `Library.check` found. It is true if the library passes and prints as the command's report, so that
/// `assert library.check()` is a test that explains itself.
///
/// >>> report = zxp.Library("lemma twice { x -- Z -- Z -- y = x -- y } by g_elim; g_elim").check(require="derived")
/// >>> bool(report), report.findings["twice"].status
/// (True, 'derived')
#[pyclass(module = "zxp", frozen)]
pub(super) struct CheckReport {
    /// Whether no rule is unsound, no derivation is bad, and every requirement is met.
    #[pyo3(get)]
    passed: bool,
    /// A Finding for each rule, by its name.
    #[pyo3(get)]
    findings: Py<PyDict>,
    /// With axioms of one's own, the built-in axioms that were not shown to follow. If none, the theory is complete.
    #[pyo3(get)]
    missing: Option<Vec<String>>,
    text: String,
}

impl CheckReport {
    pub fn new(py: Python<'_>, audit: &Audit, required: &[Requirement]) -> PyResult<CheckReport> {
        let passed = work(py, || {
            audit.warnings.iter().for_each(warn);
            audit.passes(required).map_err(|error| match audit.first_errors() {
                Some(errors) => errors,
                None => error.reworded(|text| format!("{audit}{text}")),
            })
        })?;
        let findings = PyDict::new(py);
        for finding in &audit.findings {
            let (name, found) = (&finding.item.rule.name, finding.refutation.as_ref());
            let sides = found.and_then(|found| found.sides.as_ref()).map(|sides| &sides.0);
            let why = finding.refutation_text().or_else(|| finding.fault_text()).unwrap_or_else(|| finding.evidence());
            let row = (
                name,
                finding.status.words(),
                finding.proved,
                why,
                found.map(|found| &found.instance),
                sides,
                &finding.axioms,
            );
            findings.set_item(name, call(py, "_values", "finding", row)?)?;
        }
        let text = audit.shortfalls(required).fold(audit.to_string(), |text, line| text + &line + "\n");
        let missing = audit.completeness.as_ref().map(|found| found.missing().into_iter().map(str::to_owned).collect());
        Ok(CheckReport { passed, findings: findings.unbind(), missing, text })
    }
}

#[pymethods]
impl CheckReport {
    fn __bool__(&self) -> bool {
        self.passed
    }

    fn __repr__(&self) -> &str {
        self.text.trim_end()
    }
}

/// What `Library.test` found. It is true if every snapshot is as it was stored, and prints with the differences.
///
/// >>> _ = pathlib.Path("new.rules").write_text("test two { prime 3; Z -- Z } by fusion")
/// >>> [(snapshot.name, snapshot.status) for snapshot in zxp.Library.read("new.rules").test().snapshots]
/// [('test two', 'missing')]
#[pyclass(module = "zxp", frozen)]
pub(super) struct SnapshotReport {
    /// Whether no snapshot is changed or missing, or they have just been stored.
    #[pyo3(get)]
    passed: bool,
    /// A list with a Snapshot for each.
    #[pyo3(get)]
    snapshots: Vec<Py<PyAny>>,
    text: String,
}

#[pymethods]
impl SnapshotReport {
    fn __bool__(&self) -> bool {
        self.passed
    }

    fn __repr__(&self) -> &str {
        self.text.trim_end()
    }
}

impl SnapshotReport {
    pub fn new(py: Python<'_>, run: &SnapshotRun) -> PyResult<SnapshotReport> {
        if run.updating {
            run.store(|path, text| call(py, "_values", "replace_file", (path, text)).map(drop).map_err(Error::output))?;
        }
        let snapshots = run.cases().map(|case| {
            let row = (&case.title, &case.file, case.change.word(false), case.change.diff(), &case.failure);
            call(py, "_values", "Snapshot", row).map(Bound::unbind)
        });
        let text = run.stored_failures().fold(run.to_string(), |text, line| text + &line + "\n");
        Ok(SnapshotReport { passed: run.passes(), snapshots: snapshots.collect::<PyResult<_>>()?, text })
    }
}
