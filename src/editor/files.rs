//! Opening and saving. Whatever is opened starts a new piece of work, so the last one stays in the store.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};

use super::action::{Mode, OpenOptions, Pane, Saved};
use super::desk::{Desk, Sheet, Work};
use super::examples::EXAMPLES;
use super::folder::fingerprint;
use crate::api::{Document, Error, Keepsake, STYLE_FILES, Workbench, decode};

/// As much of a piece of work as a list needs.
#[derive(Deserialize)]
struct Heading {
    title: String,
    source: Option<String>,
}

impl Desk {
    /// Goes on with the latest work, or with the latest on this file unless the file has changed since.
    pub fn begin(&mut self, file: Option<&Path>) -> Result<(), Error> {
        self.take_up(self.work.successor("untitled"));
        let name = file.map(|file| self.folder.name_of(file)).transpose()?;
        let is_wanted =
            |id: &u64| self.store.read(*id).is_some_and(|work: Heading| name.is_none() || work.source == name);
        let earlier = self.store.list().into_iter().map(|piece| piece.0).find(is_wanted);
        let Some(name) = name else { return earlier.map_or(Ok(()), |id| self.resume(id).or(Ok(()))) };
        let present = self.folder.read(&name)?.map(|bytes| fingerprint(&bytes));
        if let Some((id, work)) = earlier.and_then(|id| Some((id, self.store.read::<Work>(id)?))) {
            if work.seen.get(&name) == present.as_ref() {
                return self.resume(id);
            }
            self.notices.push(format!("{name} has changed on disk. Your earlier work on it is under Open."));
        }
        if present.is_some() {
            return self.open(&name, false, OpenOptions::default());
        }
        let pane = match Document::of_name(name.as_ref()) {
            Some(Document::Library) => Pane::Rules,
            _ if name.ends_with(".zx") => Pane::Diagram,
            _ => return Err(Error::input("there is no such file; a new one's name ends in .zx or .rules").about(name)),
        };
        self.work.sheets[pane as usize].file = Some(name.clone());
        self.work.mode = if pane == Pane::Rules { Mode::Rules } else { Mode::Draw };
        (self.work.title, self.work.source) = (name.clone(), Some(name));
        Ok(())
    }

    pub fn resume(&mut self, id: u64) -> Result<(), Error> {
        let work: Work = self.store.read(id).ok_or_else(|| Error::input("that work cannot be read"))?;
        self.notices.push(format!("This is {} as you left it.", work.title));
        self.take_up(work);
        self.store.resume(id);
        self.is_touched = true;
        Ok(())
    }

    pub fn openable(&self) -> Value {
        const LISTED: usize = 50;
        let piece = |(id, changed)| {
            Some(json!({ "id": id, "changed": changed, "title": self.store.read::<Heading>(id)?.title }))
        };
        json!({
            "folder": self.folder.root.to_string_lossy(),
            "files": self.folder.list(),
            "earlier": self.store.list().into_iter().take(LISTED).filter_map(piece).collect::<Vec<_>>(),
        })
    }

    pub fn open(&mut self, name: &str, as_goal: bool, options: OpenOptions) -> Result<(), Error> {
        let name = self.folder.name_of(name)?;
        let bytes = self.folder.read(&name)?.ok_or_else(|| Error::input("there is no such file").about(&name))?;
        let seen = fingerprint(&bytes);
        match Document::of_file(&self.folder.resolve(&name)?).or(Document::of_name(name.as_ref())) {
            Some(Document::Proof) if !as_goal => {
                let bench = Workbench::of_proof(&name, &bytes, &self.book)?;
                self.take_up(Work { source: Some(name.clone()), ..self.work.successor(&name) });
                self.take_up_bench(bench);
            }
            Some(Document::Library) if !as_goal => {
                let rules = Sheet {
                    text: decode::source(&name, bytes)?.text.to_string(),
                    file: Some(name.clone()),
                    is_changed: false,
                };
                let mut work = Work { mode: Mode::Rules, ..self.work.clone() };
                if work.source.is_none() && !self.is_touched {
                    (work.title, work.source) = (name.clone(), Some(name.clone()));
                }
                work.sheets[Pane::Rules as usize] = rules;
                self.take_up_beside(work);
            }
            _ => {
                let (sheet, mut work) = (self.sheet(&name, bytes, options)?, self.work.clone());
                if as_goal {
                    (work.sheets[Pane::Goal as usize], work.has_goal, work.mode) = (sheet, true, Mode::Prove);
                    self.take_up_beside(work);
                } else {
                    work = Work { source: Some(name.clone()), ..work.successor(&name) };
                    work.sheets[Pane::Diagram as usize] = sheet;
                    self.take_up(work);
                }
            }
        }
        self.work.seen.insert(name, seen);
        Ok(())
    }

    /// For a copy of the work in which one text has been replaced.
    fn take_up_beside(&mut self, work: Work) {
        let is_touched = self.is_touched;
        self.take_up(work);
        self.is_touched = is_touched;
    }

    /// It is saved under the same name only if it is that file's own text.
    fn sheet(&mut self, name: &str, bytes: Vec<u8>, options: OpenOptions) -> Result<Sheet, Error> {
        let warnings = Arc::new(Mutex::new(Vec::new()));
        let heard = warnings.clone();
        let mut reader = self
            .reader
            .clone()
            .on_warning(move |warning| heard.lock().unwrap_or_else(PoisonError::into_inner).push(warning.to_string()));
        reader.0.state |= options.state;
        reader.0.ignore_noise |= options.ignore_noise;
        reader.0.drop_final_measurements |= options.drop_final_measurements;
        let (text, is_own) = reader.drawing_of(name, bytes)?;
        self.notices.append(&mut warnings.lock().unwrap_or_else(PoisonError::into_inner));
        Ok(Sheet { text, file: is_own.then(|| name.to_owned()), is_changed: false })
    }

    pub fn open_example(&mut self, number: usize) -> Result<(), Error> {
        let example = EXAMPLES.get(number).ok_or_else(|| Error::input("there is no such example"))?;
        let title = example.diagram.0.rsplit('/').next().unwrap_or_default();
        let mut work = Work { has_goal: example.goal.is_some(), mode: Mode::Prove, ..self.work.successor(title) };
        for (sheet, (name, text)) in work.sheets.iter_mut().zip([example.diagram].into_iter().chain(example.goal)) {
            sheet.text = crate::api::Reader::new().drawing_of(name, text.into())?.0;
        }
        let rules = &mut work.sheets[Pane::Rules as usize];
        if let Some((_, text)) = example.rules.filter(|_| rules.text.trim().is_empty() && rules.file.is_none()) {
            text.clone_into(&mut rules.text);
        }
        self.take_up(work);
        Ok(())
    }

    /// If a file that was never opened is in the way, gives its fingerprint as `exists` and writes nothing.
    pub fn save(&mut self, what: Saved, name: &str, replacing: Option<String>) -> Result<Value, Error> {
        let name = self.folder.name_of(name)?;
        let (kind, endings): (_, &[&str]) = match what {
            Saved::Pane(Pane::Rules) => (Document::Library, &["rules"]),
            Saved::Pane(_) | Saved::Step => (Document::Diagram, &["zx"]),
            Saved::Proof(Keepsake::Proof) => (Document::Proof, &["proof"]),
            Saved::Proof(Keepsake::Page) => (Document::Page, &["html", "htm"]),
            Saved::Proof(Keepsake::Tikz | Keepsake::Tex) => (Document::Latex, &["tikz", "tex"]),
        };
        let is_own = matches!(what, Saved::Pane(pane) if self.work.sheets[pane as usize].file.as_ref() == Some(&name));
        if !is_own
            && !Path::new(&name)
                .extension()
                .is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
        {
            return Err(Error::input(format_args!("the name for {kind} ends in .{}", endings[0])).about(name));
        }
        let (present, seen) =
            (self.folder.read(&name)?.map(|bytes| fingerprint(&bytes)), self.work.seen.get(&name).cloned());
        let changed = || {
            Error::input(
                "it has changed on disk since it was opened, so it is not overwritten; save under another name",
            )
            .about(&name)
        };
        if present.is_some() && seen.is_some() && present != seen {
            return Err(changed());
        }
        // Its own diagram, goal and rules are not each other's to replace unasked.
        let is_others = !is_own && self.work.sheets.iter().any(|sheet| sheet.file.as_ref() == Some(&name));
        if present.is_some() && (seen.is_none() || is_others) && present != replacing {
            return match Document::of_file(&self.folder.resolve(&name)?).filter(|&held| held != kind) {
                Some(held) => {
                    Err(Error::input(format_args!("it holds {held}, which {kind} does not replace")).about(name))
                }
                None => Ok(json!({ "exists": present })),
            };
        }
        let title = Path::new(&name).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let text = match what {
            Saved::Pane(Pane::Rules) => self.work.sheets[Pane::Rules as usize].text.clone(),
            Saved::Pane(pane) => self.canvas(pane).0.to_string(),
            Saved::Step => self.shown_step()?.to_string(),
            Saved::Proof(form) => self.bench().and_then(|(bench, book)| bench.keepsake(form, &title, book))?,
        };
        if !self.folder.write(&name, text.as_bytes(), present.as_deref())? {
            return Err(changed());
        }
        self.work.seen.insert(name.clone(), fingerprint(text.as_bytes()));
        self.notices.push(format!("Saved {name}."));
        match what {
            Saved::Pane(pane) => {
                self.work.sheets[pane as usize] = Sheet { text, file: Some(name.clone()), is_changed: false };
                if pane == Pane::Diagram {
                    (self.work.title, self.work.source) = (name.clone(), Some(name));
                }
            }
            Saved::Proof(Keepsake::Tikz) => self.supply_styles(Path::new(&name)),
            _ => {}
        }
        Ok(json!({}))
    }

    /// One that is there already may have been edited, so it stays.
    fn supply_styles(&mut self, picture: &Path) {
        for (name, text) in STYLE_FILES {
            let name = picture.with_file_name(name).to_string_lossy().into_owned();
            if self.folder.write(&name, text.as_bytes(), None).is_ok_and(|is_written| is_written) {
                self.notices.push(format!("Wrote {name}, which \\usepackage{{zxp}} loads."));
            }
        }
    }
}
