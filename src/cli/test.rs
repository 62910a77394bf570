//! `zxp test`: compares what a library's tests do with their stored snapshots.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use serde_json::json;

use super::context::{Answer, Context, Failure, Outcome};
use super::file::OutputFile;
use super::output::{self, note, out, outln};
use crate::audit::snapshot::{BUILT_IN_SNAPSHOTS, Change, Recorder, SnapshotError, SnapshotFile, Suite};
use crate::rule::{Item, Library, library_files};
use crate::syntax::decode;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A library file or folder; by default every `--rules`, or else the built-in library
    #[arg(value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    library: Option<PathBuf>,
    /// Accept what the tests do now as their snapshots, and remove obsolete ones
    #[arg(long)]
    update: bool,
    /// Also take a snapshot of every rule and strategy, on sample inputs; implied once such snapshots are stored
    #[arg(long)]
    samples: bool,
}

/// One snapshot file, as it is and as it should be.
struct Comparison {
    path: PathBuf,
    stored: SnapshotFile,
    current: SnapshotFile,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let paths = if args.library.is_some() { args.library.as_slice() } else { &context.rules };
    let comparisons = match paths {
        [] if args.update => {
            return Err(Failure::new("the built-in snapshots are part of the program; name a library to update"));
        }
        [] => built_in(context)?,
        _ => loaded(paths, &args, context)?,
    };
    if args.update {
        comparisons.iter().try_for_each(store)?;
    }
    Ok(report(&comparisons, args.update, context.json))
}

fn built_in(context: &Context) -> Result<Vec<Comparison>, Failure> {
    let library = Library::built_in();
    let mut recorder = Recorder::new(&library, context.limits());
    let mut comparisons = Vec::new();
    for items in library.items()?.chunk_by(|a, b| a.origin().file() == b.origin().file()) {
        for suite in [Suite::Tests, Suite::Samples] {
            let path = suite.path(Path::new(items[0].origin().file()));
            let text = BUILT_IN_SNAPSHOTS.iter().find(|(name, _)| path == Path::new(name));
            let stored =
                text.map(|(_, text)| SnapshotFile::parse(text)).transpose().map_err(|cause| damaged(&path, &cause))?;
            comparisons.push(Comparison {
                path,
                stored: stored.unwrap_or_default(),
                current: recorder.snapshots(suite, items)?,
            });
        }
    }
    Ok(comparisons)
}

fn loaded(paths: &[PathBuf], args: &Args, context: &Context) -> Result<Vec<Comparison>, Failure> {
    if paths.iter().any(|path| decode::is_standard_stream(path)) {
        return Err(Failure::new("snapshots are stored beside their library, so it cannot be standard input"));
    }
    let mut library = if args.library.is_some() { context.library()? } else { Library::built_in() };
    let loads = paths.iter().map(|path| library.load_path(path, &context.limits())).collect::<Result<Vec<_>, _>>()?;
    let mut recorder = Recorder::new(&library, context.limits());
    let mut comparisons = Vec::new();
    for (path, items) in paths.iter().zip(&loads) {
        let files = library_files(path)?;
        let samples = args.samples || files.iter().any(|file| Suite::Samples.path(file).exists());
        for file in &files {
            let own = items_of(file, items);
            for suite in [Some(Suite::Tests), samples.then_some(Suite::Samples)].into_iter().flatten() {
                let (path, current) = (suite.path(file), recorder.snapshots(suite, own.iter().copied())?);
                comparisons.push(Comparison { stored: read(&path, args.update, context)?, path, current });
            }
        }
        if path.is_dir() {
            comparisons.extend(orphans(&files, context));
        }
        let idle = items.iter().filter(|item| matches!(item, Item::Strategy(_)) && !recorder.has_reached(item.name()));
        for item in idle.filter(|_| samples) {
            note!("{:?}: no snapshot shows `{}` at work; give it a `test`", item.origin().span, item.name());
        }
    }
    Ok(comparisons)
}

/// The items that a file holds itself. It may have been read as another's import, by another path.
fn items_of<'i>(file: &Path, items: &'i [Item]) -> Vec<&'i Item> {
    let (name, identity) = (decode::display_name(file), fs::canonicalize(file).ok());
    let is_file = |other: &str| other == name || (identity.is_some() && fs::canonicalize(other).ok() == identity);
    let runs = items.chunk_by(|a, b| a.origin().file() == b.origin().file());
    runs.filter(|run| is_file(run[0].origin().file())).flatten().collect()
}

/// The snapshot files beside these library files whose own library file has gone.
fn orphans(files: &[PathBuf], context: &Context) -> Vec<Comparison> {
    let folders: IndexSet<PathBuf> = files.iter().map(|file| file.with_file_name(Suite::FOLDER)).collect();
    let mut paths: Vec<PathBuf> =
        folders.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let orphan = |path: PathBuf| {
        let name = path.file_name()?.to_str()?;
        let library = name.strip_suffix(Suite::Samples.suffix()).or(name.strip_suffix(Suite::Tests.suffix()))?;
        let gone = !path.parent()?.with_file_name(library).exists();
        let stored = gone.then(|| read(&path, false, context))?.ok()?;
        Some(Comparison { path, stored, current: SnapshotFile::default() })
    };
    paths.into_iter().filter_map(orphan).collect()
}

/// An update replaces a damaged file, but not one that is of a newer version or is something else.
fn read(path: &Path, update: bool, context: &Context) -> Result<SnapshotFile, Failure> {
    if !path.exists() {
        return Ok(SnapshotFile::default());
    }
    match SnapshotFile::parse(&decode::read(path, &context.limits())?.text) {
        Err(SnapshotError::Damaged(_)) if update => Ok(SnapshotFile::default()),
        outcome => outcome.map_err(|cause| damaged(path, &cause)),
    }
}

fn damaged(path: &Path, cause: &SnapshotError) -> Failure {
    Failure(format!("{}:{cause}", path.display()))
}

fn store(Comparison { path, stored, current }: &Comparison) -> Result<(), Failure> {
    let failed = |cause| Failure(format!("{}: cannot write it: {}", path.display(), decode::describe(&cause)));
    if current.is_empty() && path.exists() {
        fs::remove_file(path).map_err(failed)?;
    } else if current != stored {
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(failed)?;
        let mut file = OutputFile::create(path)?;
        file.write_all(current.file_text().as_bytes())?;
        file.commit()?;
    }
    Ok(())
}

/// What each change is called, and what an update does about it.
const WORDS: [[&str; 2]; 4] = [["same", "kept"], ["changed", "updated"], ["missing", "added"], ["obsolete", "removed"]];

fn report(comparisons: &[Comparison], updated: bool, as_json: bool) -> Answer {
    let words = WORDS.map(|row| row[usize::from(updated)]);
    let (mut counts, mut cases) = ([0; WORDS.len()], Vec::new());
    for Comparison { path, stored, current } in comparisons {
        for (title, change) in current.compare(stored) {
            let (row, diff) = match &change {
                Change::Same => (0, None),
                Change::Changed(diff) => (1, Some(diff)),
                Change::Missing(diff) => (2, Some(diff)),
                Change::Obsolete => (3, None),
            };
            counts[row] += 1;
            if as_json {
                let file = path.to_string_lossy();
                cases.push(json!({ "name": title, "file": file, "status": WORDS[row][0], "diff": diff }));
            } else if change != Change::Same {
                let fails = if updated && current.records_failure(title) { " (its strategy fails)" } else { "" };
                outln!("{}: {}: {title}{fails}", path.display(), words[row]);
                out!("{}", diff.filter(|_| !updated).map_or("", String::as_str));
            }
        }
    }
    let [_, changed, missing, obsolete] = counts;
    let passed = updated || changed + missing == 0;
    let present = counts.iter().zip(words).filter(|(count, _)| **count > 0);
    let summary = present.map(|(count, word)| format!("{count} {word}")).collect::<Vec<_>>().join(", ");
    match (updated, passed) {
        _ if as_json => output::json(&json!({ "passed": passed, "updated": updated, "snapshots": cases })),
        _ if summary.is_empty() => outln!("no tests; add a `test` item, or pass `--samples`"),
        (true, _) => outln!("stored: {summary}"),
        (false, true) => outln!("passed: {summary}"),
        (false, false) => outln!("failed: {summary}"),
    }
    if !passed {
        note!("if that is as it should be, accept it with `--update`");
    } else if !updated && obsolete > 0 {
        note!("`--update` removes obsolete snapshots");
    }
    if passed { Answer::Yes } else { Answer::No }
}
