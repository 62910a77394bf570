//! Reading diagrams, proofs and libraries, and what else a diagram can be asked.

use std::io::Read;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::warning::Listener;
use super::{Error, Proof, Rewriter, Warning, WarningKind};
use crate::algebra::Prime;
use crate::diagram::{Diagram, Name, VertexId};
use crate::format::{Input, ReadOptions, SymbolOptions};
use crate::limits::{Limit, Limits};
use crate::rule::{Item, Library};
use crate::semantics;
use crate::syntax::{Source, decode, json};

/// Reads diagrams, circuits, libraries and proofs, in any encoding that the command takes.
///
/// With the default settings, `str::parse` does the same for a [`Diagram`] or a [`Proof`].
///
/// ```
/// use zxp::{Prime, Reader};
///
/// let bell = Reader::new().state(true).diagram("#\nd 3\nH 0\nCNOT 0 1")?;
/// assert_eq!((bell.inputs().len(), bell.outputs().len()), (0, 2));
/// let wire = Reader::new().prime(Prime::new(7)?).diagram("inputs a; outputs b; a -- b")?;
/// assert_eq!(wire.prime().get(), 7);
/// # Ok::<(), zxp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader(pub(crate) ReadOptions, Listener, pub(super) SymbolOptions);

impl Reader {
    /// A reader with the default limits.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Sets the limits. A proof keeps them for what is done with it later.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Reader {
        Reader(ReadOptions { limits, ..self.0 }, self.1, self.2)
    }

    /// Supplies the prime of a diagram that gives none. It is an error if the diagram gives another.
    #[must_use]
    pub fn prime(self, prime: Prime) -> Reader {
        Reader(ReadOptions { prime: Some(prime), ..self.0 }, self.1, self.2)
    }

    /// Whether every input of a diagram or circuit is given |0⟩.
    #[must_use]
    pub fn state(self, state: bool) -> Reader {
        Reader(ReadOptions { state, ..self.0 }, self.1, self.2)
    }

    /// Has this called with each warning about what is read. Without it, warnings are dropped.
    #[must_use]
    pub fn on_warning(self, listener: impl Fn(Warning) + Send + Sync + std::panic::RefUnwindSafe + 'static) -> Reader {
        Reader(self.0, Listener(Some(Arc::new(listener))), self.2)
    }

    /// The diagram of a `.zx` text, a JSON form or a circuit, told apart by content.
    pub fn diagram(&self, text: impl AsRef<[u8]>) -> Result<Diagram, Error> {
        Ok(self.input_in(&self.source(text.as_ref())?)?.into_diagram())
    }

    /// As [`diagram`](Self::diagram), from a file.
    pub fn diagram_file(&self, path: impl AsRef<Path>) -> Result<Diagram, Error> {
        Ok(self.input(as_file(path.as_ref()))?.into_diagram())
    }

    /// Adds the items of a `.rules` text to a library, where they shadow those of the same name.
    /// An `import` reads a file, relative to the current folder. After an error the library is as it was.
    pub fn rules(&self, library: &mut Library, text: impl AsRef<[u8]>) -> Result<(), Error> {
        self.load_text(library, text.as_ref()).map(drop)
    }

    /// As [`rules`](Self::rules), from a file or from every `.rules` file under a folder.
    pub fn rules_file(&self, library: &mut Library, path: impl AsRef<Path>) -> Result<(), Error> {
        self.load(library, as_file(path.as_ref())).map(drop)
    }

    /// Reads and checks a proof. One that is readable and wrong is an error of kind [`No`](crate::ErrorKind::No).
    pub fn proof(&self, text: impl AsRef<[u8]>) -> Result<Proof, Error> {
        self.proof_in(UNNAMED, decode::stream(text.as_ref()))
    }

    /// As [`proof`](Self::proof), from a file.
    pub fn proof_file(&self, path: impl AsRef<Path>) -> Result<Proof, Error> {
        let path = as_file(path.as_ref());
        self.proof_in(&decode::display_name(path), decode::open(path)?)
    }

    /// A diagram or a circuit. Here and below, `-` is standard input.
    pub(crate) fn input(&self, path: &Path) -> Result<Input, Error> {
        self.input_in(&decode::read(path, &self.0.limits)?)
    }

    /// Adds a file or a folder to a library, and gives its items.
    pub(crate) fn load(&self, library: &mut Library, path: &Path) -> Result<Vec<Item>, Error> {
        Ok(self.announced(library.load_path(path, &self.0.limits)?))
    }

    pub(crate) fn load_text(&self, library: &mut Library, text: &[u8]) -> Result<Vec<Item>, Error> {
        Ok(self.announced(library.load_source(&self.source(text)?, &self.0.limits)?))
    }

    fn announced(&self, items: Vec<Item>) -> Vec<Item> {
        let replacements = items.iter().filter(|item| item.replaces_built_in());
        replacements.for_each(|item| self.warn(WarningKind::Replacement, item.replacement_note()));
        items
    }

    /// A rewriter under the same limits, whose warnings go to the same place.
    pub(crate) fn rewriter(&self, library: &Library) -> Rewriter {
        Rewriter { listener: self.1.clone(), ..Rewriter::new(library, self.0.limits) }
    }

    pub(super) fn source(&self, bytes: &[u8]) -> Result<Arc<Source>, Error> {
        self.0.limits.check(Limit::FileSize, bytes.len() as u64)?;
        decode::source(UNNAMED, bytes.to_vec()).map_err(Error::from)
    }

    pub(super) fn input_in(&self, source: &Arc<Source>) -> Result<Input, Error> {
        self.any_input_in(source)?.into_plain()
    }

    pub(super) fn warn(&self, kind: WarningKind, text: impl std::fmt::Display) {
        self.1.hear(Warning::new(kind, text));
    }

    fn proof_in(&self, name: &str, input: impl Read) -> Result<Proof, Error> {
        Proof::check(name, self.whole_proof(name, input)?, self.0.limits)
    }

    /// The proof is held in memory, so unlike `zxp replay` this heeds the limit on a file's size.
    pub(super) fn whole_proof(&self, name: &str, input: impl Read) -> Result<Vec<u8>, Error> {
        let (limits, mut bytes) = (self.0.limits, Vec::new());
        let read = input.take(limits.get(Limit::FileSize).saturating_add(1)).read_to_end(&mut bytes);
        read.map_err(|cause| Error::input(format_args!("{name}: {}", decode::describe(&cause))))?;
        limits.check(Limit::FileSize, bytes.len() as u64)?;
        Ok(bytes)
    }
}

pub(super) const UNNAMED: &str = "<text>";

/// Only the command takes `-` for standard input.
pub(crate) fn as_file(path: &Path) -> &Path {
    if decode::is_standard_stream(path) { Path::new("./-") } else { path }
}

impl FromStr for Diagram {
    type Err = Error;

    fn from_str(text: &str) -> Result<Diagram, Error> {
        Reader::new().diagram(text)
    }
}

impl FromStr for Proof {
    type Err = Error;

    fn from_str(text: &str) -> Result<Proof, Error> {
        Reader::new().proof(text)
    }
}

impl Diagram {
    /// The JSON form. `to_string` gives the `.zx` form, and both read back to the same diagram.
    pub fn to_json(&self) -> String {
        json::to_value(self).to_string()
    }

    /// A vertex's name, or `None` if this diagram has no vertex of that id.
    pub fn name_of(&self, vertex: VertexId) -> Option<String> {
        (vertex.index() < self.vertex_count()).then(|| self.name(vertex).to_string())
    }

    /// The vertex of that name. It takes time in proportion to the diagram.
    pub fn vertex_named(&self, name: &str) -> Option<VertexId> {
        self.find(&Name::new(name))
    }

    /// Whether the two have exactly the same matrix, or are the same channel if either is one.
    ///
    /// The evaluator decides this without any rule, so it is an independent check on rewriting.
    pub fn same_meaning(&self, other: &Diagram, limits: Limits) -> Result<bool, Error> {
        Ok(semantics::equal(self, other, &limits)?)
    }
}
