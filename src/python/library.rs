//! `zxp.Library` and its items.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PyList};

use super::proof::PyProof;
use super::reading::{choice, prime, reader_with, words};
use super::reports::{CheckReport, SnapshotReport};
use super::work::{limits, reader, warn, work};
use crate::api::{
    Audit, AuditOptions, DrawOptions, Error, Item, Library, PictureFormat, Requirement, Sizes, SnapshotRun, as_file,
    counted,
};

/// The built-in rules and strategies, under those of `text`. It never changes.
///
/// An item takes the place of a built-in one of its name everywhere, with a warning.
///
/// >>> library = zxp.Library("rule drop { x -- Z -- Z -- y = x -- y }\nstrategy tidy = repeat drop")
/// >>> zxp.Diagram("prime 3; inputs a; outputs b; a -- Z -- Z -- b").run("tidy", library=library)
/// <zxp.Diagram 1 → 1 with 0 vertices inside, p = 3>
/// >>> [item.name for item in library][-2:], "fusion" in library, library["drop"].kind
/// (['drop', 'tidy'], True, 'rule')
#[pyclass(name = "Library", module = "zxp", frozen)]
pub(super) struct PyLibrary {
    pub id: u64,
    pub library: Library,
    /// Each file or folder that was loaded, with its items.
    files: Vec<(PathBuf, Vec<Item>)>,
}

#[derive(FromPyObject)]
enum Size {
    All(usize),
    Named(indexmap::IndexMap<String, usize>),
}

impl PyLibrary {
    fn of(library: Library, files: Vec<(PathBuf, Vec<Item>)>) -> PyLibrary {
        static MADE: AtomicU64 = AtomicU64::new(0);
        PyLibrary { id: MADE.fetch_add(1, Ordering::Relaxed), library, files }
    }
}

#[pymethods]
impl PyLibrary {
    #[new]
    #[pyo3(signature = (text = None))]
    fn new(py: Python<'_>, text: Option<Cow<'_, str>>) -> PyResult<PyLibrary> {
        let built_in = PyLibrary::of(Library::built_in(), Vec::new());
        if let Some(text) = text { built_in.with_rules(py, text) } else { Ok(built_in) }
    }

    /// The built-in library under a `.rules` file, or under every one in a folder.
    ///
    /// >>> _ = pathlib.Path("mine.rules").write_text("strategy tidy = repeat fusion")
    /// >>> zxp.Library.read("mine.rules")
    /// <zxp.Library with 1 item loaded>
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<PyLibrary> {
        PyLibrary::new(py, None)?.with_file(py, path)
    }

    /// This library under more rules. An `import` in them is relative to the current folder.
    ///
    /// >>> zxp.Library("strategy a = skip").with_rules("strategy b = a")
    /// <zxp.Library with 2 items loaded>
    fn with_rules(&self, py: Python<'_>, text: Cow<'_, str>) -> PyResult<PyLibrary> {
        let mut library = self.library.clone();
        work(py, || reader().rules(&mut library, text.as_bytes()))?;
        Ok(PyLibrary::of(library, self.files.clone()))
    }

    /// This library under a file or a folder.
    ///
    /// >>> _ = pathlib.Path("more.rules").write_text("strategy b = a")
    /// >>> zxp.Library("strategy a = skip").with_file("more.rules")
    /// <zxp.Library with 2 items loaded>
    fn with_file(&self, py: Python<'_>, path: PathBuf) -> PyResult<PyLibrary> {
        let mut library = self.library.clone();
        let items = work(py, || reader().load(&mut library, as_file(&path)))?;
        Ok(PyLibrary::of(library, self.files.iter().cloned().chain([(path, items)]).collect()))
    }

    /// This library under more rules, of which those with no derivation take the place of its axioms, as with
    /// `--axioms`. That holds for `check`, `search`, and a Proof's `expand` and `axioms_used`. A false one is an Error.
    ///
    /// >>> theory = zxp.Library().with_axioms("axiom unit { x -- Z -- y = x -- y }")
    /// >>> report = theory.with_rules("lemma twice { x -- Z -- Z -- y = x -- y } by unit; unit").check()
    /// >>> report.passed, report.findings["twice"].axioms, "fusion" in report.missing
    /// (True, ['unit'], True)
    fn with_axioms(&self, py: Python<'_>, text: Cow<'_, str>) -> PyResult<PyLibrary> {
        let mut library = self.library.clone();
        work(py, || reader().axioms(&mut library, text.as_bytes()))?;
        Ok(PyLibrary::of(library, self.files.clone()))
    }

    /// The same, from a file or a folder.
    ///
    /// >>> _ = pathlib.Path("unit.rules").write_text("axiom unit { x -- Z -- y = x -- y }")
    /// >>> zxp.Library().with_axioms_file("unit.rules").check(require="complete").passed
    /// False
    fn with_axioms_file(&self, py: Python<'_>, path: PathBuf) -> PyResult<PyLibrary> {
        let mut library = self.library.clone();
        work(py, || reader().axioms_file(&mut library, path))?;
        Ok(PyLibrary::of(library, self.files.clone()))
    }

    /// What `zxp check` finds: of the items in `only`, or else of the loaded ones, or else of the built-in ones.
    ///
    /// `require` is "proved", "derived" or, with axioms of one's own, "complete".
    /// A mistake in a strategy, or a limit, is an Error.
    ///
    /// >>> report = zxp.Library("rule hope { x -- X -- y = x -- y }").check()
    /// >>> report.passed, report.findings["hope"].status, report.findings["hope"].instance
    /// (False, 'unsound', 'p = 3')
    #[pyo3(signature = (only = None, *, require = None, primes = None, instances = None, seed = 0))]
    fn check(
        &self,
        py: Python<'_>,
        only: Option<&Bound<'_, PyAny>>,
        require: Option<&Bound<'_, PyAny>>,
        primes: Option<Vec<i64>>,
        instances: Option<std::num::NonZeroUsize>,
        seed: u64,
    ) -> PyResult<CheckReport> {
        let (only, require) = (words(only)?, words(require)?);
        let (audit, required) = work(py, || {
            let required =
                require.iter().map(|word| choice("requirement", word)).collect::<Result<Vec<Requirement>, _>>()?;
            let primes = primes.into_iter().flatten().map(prime).collect::<Result<_, _>>()?;
            let options = AuditOptions { seed, limits: limits(), ..AuditOptions::default() };
            let options = options.choosing(primes, instances.map(usize::from));
            Ok((Audit::run(&self.library, &self.library.to_check(&only)?, &options, |_| {}), required))
        })?;
        CheckReport::new(py, &audit, &required)
    }

    /// A lemma's own derivation, as a Proof with symbols where it can be, like `zxp derive`. A warning says how it is
    /// narrower than the lemma.
    ///
    /// `size` is that of every family and rest, or a dict by their names. The options `prime`, `assume` and `set`
    /// narrow the claim.
    ///
    /// >>> library = zxp.Library("lemma twice { x -- Z(a, 0) -- Z(a, 0) -- y = x -- Z(2*a, 0) -- y } by fusion")
    /// >>> [(step.rule, step.values["c"]) for step in library.derive("twice").steps]
    /// [('fusion', ['a'])]
    #[pyo3(signature = (name, *, size = None, **options))]
    fn derive(
        &self,
        py: Python<'_>,
        name: &str,
        size: Option<Size>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<PyProof> {
        let sizes = match size {
            Some(Size::Named(sizes)) => Sizes { all: None, named: sizes.into_iter().collect() },
            Some(Size::All(size)) => Sizes { all: Some(size), named: Vec::new() },
            None => Sizes { all: None, named: Vec::new() },
        };
        let reader = reader_with(options)?;
        work(py, || {
            let (proof, remark) = reader.derivation(&self.library, name, &sizes)?;
            if !remark.is_empty() {
                warn(remark);
            }
            Ok(PyProof::of(proof))
        })
    }

    /// What `zxp test` finds, for the files that were loaded. With `update`, the snapshots are stored.
    ///
    /// >>> _ = pathlib.Path("kept.rules").write_text("test two { prime 3; Z -- Z } by fusion")
    /// >>> library = zxp.Library.read("kept.rules")
    /// >>> library.test().passed, library.test(update=True).passed, library.test()
    /// (False, True, passed: 1 same)
    #[pyo3(signature = (*, update = false, samples = false))]
    fn test(&self, py: Python<'_>, update: bool, samples: bool) -> PyResult<SnapshotReport> {
        let run = work(py, || {
            let loads: Vec<_> = self.files.iter().map(|(path, items)| (as_file(path), items.clone())).collect();
            let is_filed =
                |item: &Item| loads.iter().any(|load| load.1.iter().any(|filed| filed.name() == item.name()));
            let mut unfiled = self.library.loaded().filter(|item| !is_filed(item));
            match loads[..] {
                [] if !update && self.library.loaded().next().is_none() => SnapshotRun::built_in(limits()),
                _ if loads.is_empty() || unfiled.any(|item| matches!(item, Item::Test(_))) => {
                    Err(Error::input("snapshots are stored beside their library, so its tests must come from a file"))
                }
                _ => SnapshotRun::loaded(&self.library, &loads, samples, update, limits()),
            }
        })?;
        SnapshotReport::new(py, &run)
    }

    fn __getitem__(&self, py: Python<'_>, name: &str) -> PyResult<PyItem> {
        let items = work(py, || Ok(self.library.named(name)))?;
        let item =
            items.map_err(|error| PyKeyError::new_err(error.to_string().replace("\n  help:", ";")))?.swap_remove(0);
        Ok(PyItem { item, library: self.library.clone() })
    }

    fn __contains__(&self, name: &str) -> bool {
        self.library.named(name).is_ok()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let items = work(py, || Ok(self.library.items()?))?;
        PyList::new(py, items.into_iter().map(|item| PyItem { item, library: self.library.clone() }))?.try_iter()
    }

    fn __repr__(&self) -> String {
        format!("<zxp.Library with {} loaded>", counted(self.library.loaded().count(), "item"))
    }
}

/// A rule, a strategy, a shape or a test. `str` gives its text, and in a notebook a rule draws itself.
///
/// >>> rule = zxp.Library()["g_elim"]
/// >>> rule, rule.built_in
/// (<zxp.Item axiom g_elim>, True)
#[pyclass(name = "Item", module = "zxp", frozen)]
pub(super) struct PyItem {
    item: Item,
    library: Library,
}

impl PyItem {
    fn picture(&self, format: PictureFormat, backward: bool) -> Result<String, Error> {
        let name = format!("{}{}", if backward { "~" } else { "" }, self.item.name());
        Ok(self.library.picture(&name, &DrawOptions { names: false, limits: limits() })?.write(format)?)
    }
}

#[pymethods]
impl PyItem {
    /// What strategies call it.
    #[getter]
    fn name(&self) -> &str {
        self.item.name()
    }

    /// Its keyword: "define", "axiom", "lemma", "rule", "strategy", "shape" or "test".
    #[getter]
    fn kind(&self) -> &str {
        self.item.keyword()
    }

    /// The `##` comment above it.
    #[getter]
    fn doc(&self) -> &str {
        &self.item.origin().doc
    }

    /// Whether it comes with zxp.
    #[getter]
    fn built_in(&self) -> bool {
        self.item.origin().built_in
    }

    /// A rule as an equation between pictures, as an SVG file.
    ///
    /// >>> zxp.Library()["fusion"].to_svg(backward=True)[:4]
    /// '<svg'
    #[pyo3(signature = (*, backward = false))]
    fn to_svg(&self, py: Python<'_>, backward: bool) -> PyResult<String> {
        work(py, || self.picture(PictureFormat::Svg, backward))
    }

    /// The same as a `tikzpicture`, or with `standalone` a whole LaTeX document.
    ///
    /// >>> "documentclass" in zxp.Library()["fusion"].to_tikz(standalone=True)
    /// True
    #[pyo3(signature = (*, backward = false, standalone = false))]
    fn to_tikz(&self, py: Python<'_>, backward: bool, standalone: bool) -> PyResult<String> {
        work(py, || self.picture(if standalone { PictureFormat::Tex } else { PictureFormat::Tikz }, backward))
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        work(py, || Ok(self.picture(PictureFormat::Svg, false).ok()))
    }

    fn __str__(&self) -> &str {
        self.item.origin().span.text()
    }

    fn __repr__(&self) -> String {
        format!("<zxp.Item {} {}>", self.item.keyword(), self.item.name())
    }
}
