//! The commands that read and write files.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::state::Repl;
use crate::api::{Error, PictureFormat, Session, counted, decode};
use crate::cli::draw;
use crate::cli::output::note;

impl Repl<'_> {
    pub fn load(&mut self, path: &Path) -> Result<(), Error> {
        let diagram = self.context.diagram(not_standard_input(path)?)?;
        match &mut self.session {
            Some(session) => session.restart(diagram, &format!("load {}", path.display())),
            None => {
                let session = self.session.insert(Session::new(diagram, &self.library, self.context.limits()));
                session.stop_at(self.interrupt.clone());
            }
        }
        self.report(&format!("loaded {}", path.display()));
        Ok(())
    }

    /// Reads them all afresh, so that an item that has left its file is gone.
    pub fn use_libraries(&mut self, paths: Vec<PathBuf>) -> Result<(), Error> {
        paths.iter().try_for_each(|path| not_standard_input(path).map(drop))?;
        (self.library, self.libraries) = (self.context.library_of(&paths)?, paths);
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
        if self.libraries.is_empty() {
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
        self.libraries.iter().map(|path| path.display().to_string()).collect()
    }

    pub fn draw(&self, path: &Path) -> Result<(), Error> {
        draw::save_diagram(self.diagram()?, path, self.context)?;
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
        let diagram = self.diagram()?;
        let text = if has_extension(path, "json") { diagram.to_json() + "\n" } else { diagram.to_string() };
        self.context.write(path, text)?;
        self.unsaved = false;
        note!("wrote {}", path.display());
        Ok(())
    }

    /// The checker replays it first, so a step by a false rule is caught here.
    pub fn save_proof(&mut self, path: &Path) -> Result<(), Error> {
        let proof = self.session()?.proof();
        let proof =
            proof.map_err(|e| e.reworded(|why| format!("the proof does not replay, so it is not written:\n{why}")))?;
        let title = path.file_stem().unwrap_or_default().to_string_lossy();
        self.context
            .write(path, if has_extension(path, "html") { proof.to_html(&title) } else { proof.to_string() })?;
        self.unsaved = false;
        note!("wrote {}, a proof of {}", path.display(), counted(proof.steps().len(), "step"));
        Ok(())
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn not_standard_input(path: &Path) -> Result<&Path, Error> {
    if decode::is_standard_stream(path) {
        return Err(Error::input("the commands come from standard input, so a diagram or a library cannot"));
    }
    Ok(path)
}
