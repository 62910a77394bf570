//! Compares what a library's tests do with their stored snapshots.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use indexmap::IndexSet;

use super::Error;
use crate::audit::snapshot::{BUILT_IN_SNAPSHOTS, Change, Recorder, SnapshotError, SnapshotFile, Suite};
use crate::limits::Limits;
use crate::rule::{Item, Library, library_files};
use crate::syntax::decode;

/// One snapshot file, as it is and as it should be.
struct Pair {
    path: PathBuf,
    stored: SnapshotFile,
    current: SnapshotFile,
}

/// One snapshot, and how it compares with the stored one.
pub(crate) struct Case {
    pub file: PathBuf,
    pub title: String,
    pub change: Change,
    /// Why the test's strategy fails, if that is what the snapshot holds.
    pub failure: Option<String>,
}

/// What a library's tests do now. It prints as the report of `zxp test`.
#[derive(Default)]
pub(crate) struct SnapshotRun {
    pairs: Vec<Pair>,
    pub updating: bool,
    /// The strategies that no snapshot shows at work.
    pub idle: Vec<Item>,
}

impl SnapshotRun {
    pub fn built_in(limits: Limits) -> Result<SnapshotRun, Error> {
        let library = Library::built_in();
        let (mut recorder, mut run) = (Recorder::new(&library, limits), SnapshotRun::default());
        for items in library.items()?.chunk_by(|a, b| a.origin().file() == b.origin().file()) {
            for suite in [Suite::Tests, Suite::Samples] {
                let path = suite.path(Path::new(items[0].origin().file()));
                let text = BUILT_IN_SNAPSHOTS.iter().find(|(name, _)| path == Path::new(name));
                let stored = text.map(|(_, text)| SnapshotFile::parse(text).map_err(|cause| damaged(&path, &cause)));
                let (stored, current) = (stored.transpose()?.unwrap_or_default(), recorder.snapshots(suite, items)?);
                run.pairs.push(Pair { path, stored, current });
            }
        }
        Ok(run)
    }

    /// `loads` has each file or folder to test, with the items that it added to the library.
    pub fn loaded(
        library: &Library,
        loads: &[(&Path, Vec<Item>)],
        samples: bool,
        updating: bool,
        limits: Limits,
    ) -> Result<SnapshotRun, Error> {
        let (mut recorder, mut run) = (Recorder::new(library, limits), SnapshotRun { updating, ..Default::default() });
        for (path, items) in loads {
            let files = library_files(path)?;
            let samples = samples || files.iter().any(|file| Suite::Samples.path(file).exists());
            for file in &files {
                let own = items_of(file, items);
                for suite in [Some(Suite::Tests), samples.then_some(Suite::Samples)].into_iter().flatten() {
                    let (path, current) = (suite.path(file), recorder.snapshots(suite, own.iter().copied())?);
                    run.pairs.push(Pair { stored: read(&path, updating, &limits)?, path, current });
                }
            }
            if path.is_dir() {
                run.pairs.extend(orphans(&files, &limits));
            }
            let is_idle = |item: &&Item| matches!(item, Item::Strategy(_)) && !recorder.has_reached(item.name());
            run.idle.extend(items.iter().filter(|item| samples && is_idle(item)).cloned());
        }
        Ok(run)
    }

    /// Makes the files say what the tests do now. `write` must replace a file whole or not at all.
    pub fn store(&self, write: impl Fn(&Path, &str) -> Result<(), Error>) -> Result<(), Error> {
        for Pair { path, stored, current } in &self.pairs {
            let failed = |cause| Error::output(decode::describe(&cause)).about("cannot write it").about(path.display());
            if current.is_empty() && path.exists() {
                fs::remove_file(path).map_err(failed)?;
            } else if current != stored {
                path.parent().map_or(Ok(()), fs::create_dir_all).map_err(failed)?;
                write(path, &current.file_text())?;
            }
        }
        Ok(())
    }

    pub fn cases(&self) -> impl Iterator<Item = Case> {
        self.pairs.iter().flat_map(|Pair { path, stored, current }| {
            current.compare(stored).map(|(title, change)| Case {
                file: path.clone(),
                title: title.to_owned(),
                change,
                failure: current.failure(title).map(str::to_owned),
            })
        })
    }

    pub fn passes(&self) -> bool {
        self.updating || self.cases().all(|case| case.change.diff().is_none())
    }

    /// A line for each test that passes by failing as it did before, which the report does not show.
    pub fn stored_failures(&self) -> impl Iterator<Item = String> {
        let same = self.cases().filter(|case| case.change == Change::Same);
        same.filter_map(|case| {
            Some(format!("{}: {} holds a failure: {}", case.file.display(), case.title, case.failure?))
        })
    }

    pub fn has_obsolete(&self) -> bool {
        self.cases().any(|case| case.change == Change::Obsolete)
    }
}

impl fmt::Display for SnapshotRun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cases: Vec<Case> = self.cases().collect();
        for Case { file, title, change, failure } in cases.iter().filter(|case| case.change != Change::Same) {
            let fails = if self.updating && failure.is_some() { " (its strategy fails)" } else { "" };
            writeln!(f, "{}: {}: {title}{fails}", file.display(), change.word(self.updating))?;
            f.write_str(change.diff().filter(|_| !self.updating).unwrap_or(""))?;
        }
        cases.sort_by(|a, b| a.change.cmp(&b.change));
        let word = |case: &Case| case.change.word(self.updating);
        let counts = cases.chunk_by(|a, b| word(a) == word(b)).map(|run| format!("{} {}", run.len(), word(&run[0])));
        let summary = counts.collect::<Vec<_>>().join(", ");
        match (self.updating, self.passes()) {
            _ if summary.is_empty() => writeln!(f, "no tests; add a `test` item, or pass `--samples`"),
            (true, _) => writeln!(f, "stored: {summary}"),
            (false, true) => writeln!(f, "passed: {summary}"),
            (false, false) => writeln!(f, "failed: {summary}"),
        }
    }
}

/// The items that a file holds itself. It may have been read as another's import, by another path.
fn items_of<'i>(file: &Path, items: &'i [Item]) -> Vec<&'i Item> {
    let (name, identity) = (decode::display_name(file), fs::canonicalize(file).ok());
    let is_file = |other: &str| other == name || (identity.is_some() && fs::canonicalize(other).ok() == identity);
    let runs = items.chunk_by(|a, b| a.origin().file() == b.origin().file());
    runs.filter(|run| is_file(run[0].origin().file())).flatten().collect()
}

/// The snapshot files beside these library files whose own library file has gone.
fn orphans(files: &[PathBuf], limits: &Limits) -> Vec<Pair> {
    let folders: IndexSet<PathBuf> = files.iter().map(|file| file.with_file_name(Suite::FOLDER)).collect();
    let mut paths: Vec<PathBuf> =
        folders.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let orphan = |path: PathBuf| {
        let name = path.file_name()?.to_str()?;
        let library = name.strip_suffix(Suite::Samples.suffix()).or(name.strip_suffix(Suite::Tests.suffix()))?;
        let gone = !path.parent()?.with_file_name(library).exists();
        let stored = gone.then(|| read(&path, false, limits))?.ok()?;
        Some(Pair { path, stored, current: SnapshotFile::default() })
    };
    paths.into_iter().filter_map(orphan).collect()
}

/// An update replaces a damaged file, but not one that is of a newer version or is something else.
fn read(path: &Path, update: bool, limits: &Limits) -> Result<SnapshotFile, Error> {
    if !path.exists() {
        return Ok(SnapshotFile::default());
    }
    match SnapshotFile::parse(&decode::read(path, limits)?.text) {
        Err(SnapshotError::Damaged(_)) if update => Ok(SnapshotFile::default()),
        outcome => outcome.map_err(|cause| damaged(path, &cause)),
    }
}

fn damaged(path: &Path, cause: &SnapshotError) -> Error {
    Error::input(format_args!("{}:{cause}", path.display()))
}
