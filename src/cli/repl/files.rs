//! The commands that read and write files.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::state::Repl;
use crate::api::{AnyInput, Document, Error, PictureFormat, Session, counted, decode};
use crate::cli::output::note;
use crate::cli::{draw, file};

impl Repl<'_> {
    pub fn load(&mut self, path: &Path) -> Result<(), Error> {
        let (label, limits) = (format!("load {}", path.display()), self.context.limits());
        match (self.context.any_input(not_standard_input(path)?)?, &mut self.session) {
            (AnyInput::Plain(input), Some(session)) => session.restart(input.into_diagram(), &label),
            (AnyInput::Symbolic(input), Some(session)) => session.restart_with_symbols(input.diagram, &label)?,
            (AnyInput::Plain(input), none) => *none = Some(Session::new(input.into_diagram(), &self.library, limits)),
            (AnyInput::Symbolic(input), none) => {
                *none = Some(Session::with_symbols(input.diagram, &self.library, limits)?)
            }
        }
        let interrupt = self.interrupt.clone();
        self.session()?.stop_at(interrupt);
        let claim = self.session()?.claim().map(|claim| format!(", for {claim}")).unwrap_or_default();
        self.report(&format!("loaded {}{claim}", path.display()));
        Ok(())
    }

    /// Reads them all afresh, so that an item that has left its file is gone.
    pub fn use_libraries(&mut self, paths: Vec<PathBuf>) -> Result<(), Error> {
        paths.iter().chain(&self.axioms).try_for_each(|path| not_standard_input(path).map(drop))?;
        (self.library, self.libraries) = (self.context.theory_of(self.axioms.as_deref(), &paths)?, paths);
        self.session.iter_mut().for_each(|session| session.set_library(&self.library));
        Ok(())
    }

    pub fn add_library(&mut self, path: PathBuf) -> Result<(), Error> {
        let earlier = self.libraries.iter().filter(|earlier| **earlier != path);
        self.use_libraries(earlier.chain([&path]).cloned().collect())?;
        note!("loaded {}", path.display());
        Ok(())
    }

    pub fn reload(&mut self) -> Result<(), Error> {
        if self.library_names().is_empty() {
            return Err(Error::input("no library is loaded; load one with `rules LIB`"));
        }
        self.use_libraries(self.libraries.clone())?;
        note!("reloaded {}", self.library_names().join(", "));
        Ok(())
    }

    pub fn list_libraries(&self) {
        let names = self.library_names();
        let lines = ["the built-in library".to_owned()].into_iter().chain(names.clone());
        self.reply(lines, || json!({ "libraries": names }));
    }

    fn library_names(&self) -> Vec<String> {
        self.axioms.iter().chain(&self.libraries).map(|path| path.display().to_string()).collect()
    }

    pub fn draw(&mut self, path: &Path) -> Result<(), Error> {
        let (context, session) = (self.context, self.session()?);
        match session.is_symbolic() {
            true => draw::save_named(path, context, |options| session.symbolic_diagram()?.picture(options))?,
            false => draw::save_diagram(session.diagram(), path, context)?,
        }
        note!("wrote {}", path.display());
        Ok(())
    }

    pub fn save(&mut self, path: &Path) -> Result<(), Error> {
        if has_extension(path, "proof") || has_extension(path, "html") {
            return self.save_proof(path);
        }
        if PictureFormat::of(path).is_some() {
            return self.draw(path);
        }
        if Document::of_name(path) == Some(Document::Diagram) && !has_extension(path, "zx") {
            let help = format!("save it as .zx, and then `zxp convert FILE.zx -o {}` extracts one", path.display());
            return Err(Error::input("the repl holds a diagram, not a circuit")
                .about(path.display())
                .with_help(Some(help)));
        }
        let session = self.session()?;
        let text = match (session.is_symbolic(), has_extension(path, "json")) {
            (true, true) => session.symbolic_diagram()?.to_json() + "\n",
            (true, false) => session.symbolic_diagram()?.to_string(),
            (false, true) => session.diagram().to_json() + "\n",
            (false, false) => session.diagram().to_string(),
        };
        self.write(path, Document::Diagram, text)?;
        self.unsaved = false;
        note!("wrote {}", path.display());
        Ok(())
    }

    /// The checker replays it first, so a step by a false rule is caught here.
    pub fn save_proof(&mut self, path: &Path) -> Result<(), Error> {
        let (session, title) = (self.session()?, path.file_stem().unwrap_or_default().to_string_lossy());
        let is_page = has_extension(path, "html");
        let written = match session.is_symbolic() {
            true => session.symbolic_proof().map(|proof| {
                let size = format!("in {}", counted(proof.cases().len(), "case"));
                (if is_page { proof.to_html(&title) } else { proof.to_string() }, size)
            }),
            false => session.proof().map(|proof| {
                let size = format!("of {}", counted(proof.steps().len(), "step"));
                (if is_page { proof.to_html(&title) } else { proof.to_string() }, size)
            }),
        };
        let (text, size) = written
            .map_err(|e| e.reworded(|why| format!("the proof does not replay, so it is not written:\n{why}")))?;
        self.write(path, if is_page { Document::Page } else { Document::Proof }, text)?;
        self.unsaved = false;
        note!("wrote {}, a proof {size}", path.display());
        Ok(())
    }

    /// A slip of Tab is easy here, so not even a file with no extension is replaced unless it is known.
    fn write(&self, path: &Path, kind: Document, text: String) -> Result<(), Error> {
        file::check_kind(path, kind, false)?;
        self.context.write(path, kind, text)
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub(super) fn not_standard_input(path: &Path) -> Result<&Path, Error> {
    if decode::is_standard_stream(path) {
        return Err(Error::input("the commands come from standard input, so a diagram or a library cannot"));
    }
    Ok(path)
}
