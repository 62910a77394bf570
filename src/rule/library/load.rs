//! Reads a user's library and its imports, and finds all their errors at once.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use hashbrown::{HashMap, HashSet};

use crate::limits::{Limit, Limits};
use crate::rule::{Item, Namespace};
use crate::syntax::decode::{self, ReadError};
use crate::syntax::item::ItemKind;
use crate::syntax::script::Ident;
use crate::syntax::{self, Diagnostic, Diagnostics, Report, Source, Span};

#[derive(Debug, thiserror::Error)]
pub(crate) enum LoadError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{}: cannot list the folder: {}", .0.display(), .1)]
    Folder(PathBuf, io::Error),
    #[error("{}: there is no `.rules` file in this folder", .0.display())]
    NoFiles(PathBuf),
    #[error(transparent)]
    Invalid(#[from] Diagnostics),
}

/// The file itself, or the `.rules` files under a folder in the order of their paths.
pub(crate) fn library_files(path: &Path) -> Result<Vec<PathBuf>, LoadError> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let (mut files, mut folders) = (Vec::new(), vec![path.to_owned()]);
    while let Some(folder) = folders.pop() {
        let failed = |cause| LoadError::Folder(folder.clone(), cause);
        for entry in fs::read_dir(&folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let path = entry.path();
            // Editors keep their lock files under hidden names. A link to a folder could lead in a circle.
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
            } else if entry.file_type().map_err(failed)?.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rules")) {
                files.push(path);
            }
        }
    }
    files.sort();
    if files.is_empty() { Err(LoadError::NoFiles(path.to_owned())) } else { Ok(files) }
}

pub(super) struct Loaded {
    pub items: Vec<Item>,
    /// Every file that was read, imports included.
    pub files: HashSet<PathBuf>,
}

pub(super) fn path(path: &Path, limits: &Limits) -> Result<Loaded, LoadError> {
    let mut loader = Loader::new(limits);
    for file in library_files(path)? {
        if !loader.seen.contains(&identity(&file)) {
            loader.file(&decode::read(&file, limits)?, &file);
        }
    }
    Ok(loader.finish()?)
}

pub(super) fn source(
    source: &Arc<Source>,
    limits: &Limits,
    may_import: &dyn Fn(&Path) -> bool,
) -> Result<Loaded, Diagnostics> {
    let mut loader = Loader { may_import, ..Loader::new(limits) };
    loader.file(source, Path::new(&source.name));
    loader.finish()
}

/// The same for every path to one file.
fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

struct Loader<'l> {
    limits: &'l Limits,
    may_import: &'l dyn Fn(&Path) -> bool,
    seen: HashSet<PathBuf>,
    /// The files being read, each of which imports the next, with their names.
    open: Vec<(PathBuf, String)>,
    defined: HashMap<(Namespace, String), Span>,
    items: Vec<Item>,
    report: Report,
}

impl Loader<'_> {
    fn new(limits: &Limits) -> Loader<'_> {
        let (seen, defined) = Default::default();
        Loader {
            limits,
            may_import: &|_| true,
            seen,
            open: Vec::new(),
            defined,
            items: Vec::new(),
            report: Report::default(),
        }
    }

    fn finish(self) -> Result<Loaded, Diagnostics> {
        self.report.finish(Loaded { items: self.items, files: self.seen })
    }

    fn file(&mut self, source: &Arc<Source>, path: &Path) {
        self.seen.insert(identity(path));
        self.open.push((identity(path), source.name.clone()));
        for item in syntax::parse_library(source, self.limits, &mut self.report) {
            let outcome = match item.kind {
                _ if self.report.is_full() => break,
                ItemKind::Import => self.import(&item.name, path),
                ItemKind::Rule(..) | ItemKind::Strategy(..) => self.define(Namespace::Callable, &item.name),
                ItemKind::Shape(..) => self.define(Namespace::Shape, &item.name),
                ItemKind::Test(..) => self.define(Namespace::Test, &item.name),
            };
            self.report.take(outcome);
            self.items.extend(self.report.take(Item::compile(item, false, self.limits)).flatten());
        }
        self.open.pop();
    }

    fn define(&mut self, namespace: Namespace, Ident { text, span }: &Ident) -> Result<(), Diagnostic> {
        let Err(taken) = self.defined.try_insert((namespace, text.clone()), span.clone()) else { return Ok(()) };
        let error = Diagnostic::new(span, format_args!("`{text}` is defined twice"));
        Err(error.with_help(format_args!("it is first defined at {:?}", taken.entry.get())))
    }

    fn import(&mut self, Ident { text, span }: &Ident, importer: &Path) -> Result<(), Diagnostic> {
        let path = importer.parent().unwrap_or(Path::new("")).join(if text == "-" { "./-" } else { text });
        if !(self.may_import)(&path) {
            return Err(Diagnostic::new(
                span,
                format_args!("cannot import \"{text}\": it is no file in the editor's folder"),
            ));
        }
        let target = identity(&path);
        if let Some(start) = self.open.iter().position(|(open, _)| *open == target) {
            let circle: Vec<&str> = self.open[start..].iter().chain([&self.open[start]]).map(|open| &*open.1).collect();
            return Err(Diagnostic::new(span, format_args!("circular import: {}", circle.join(" imports "))));
        }
        if !self.seen.contains(&target) {
            self.limits
                .check(Limit::Nesting, self.open.len() as u64)
                .map_err(|limit| Diagnostic::over_limit(span, limit))?;
            let source = decode::read(&path, self.limits).map_err(|cause| {
                Diagnostic::new(span, format_args!("cannot import \"{text}\": {cause}")).limited(cause.limit())
            })?;
            self.file(&source, &path);
        }
        Ok(())
    }
}
