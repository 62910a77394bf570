//! The work in hand, and the round from a request to its answer.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::action::{Action, Change, Mode, Pane, Question, Request};
use super::folder::Folder;
use super::status::{Cut, Status};
use super::store::Store;
use super::view::{Sent, marks};
use crate::api::{Attempt, Canvas, Error, Library, Places, Reader, Rulebook, Sketch, Workbench, decode};

/// All that is stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Work {
    pub title: String,
    /// The file that it began with.
    pub source: Option<String>,
    /// By pane.
    pub sheets: [Sheet; 3],
    pub has_goal: bool,
    /// The fingerprint of each file when it was opened or last saved.
    pub seen: BTreeMap<String, String>,
    pub mode: Mode,
    /// The diagram or the goal, whichever is drawn on.
    pub pane: Pane,
    pub attempt: Option<Attempt>,
    /// The attempts on earlier diagrams.
    pub shelf: Vec<Attempt>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Sheet {
    pub text: String,
    pub file: Option<String>,
    pub is_changed: bool,
}

pub(super) struct Desk {
    pub work: Work,
    pub folder: Folder,
    pub store: Store,
    pub reader: Reader,
    pub book: Rulebook,
    pub status: Arc<Status>,
    /// With the drawings that it was made for.
    pub bench: Option<(Workbench, Vec<String>)>,
    /// The text and the file of the rules that were last loaded, and what is wrong with them.
    pub loaded: Option<(String, Option<String>, Option<Error>)>,
    /// For each drawing, where the vertices stand that its text does not place.
    pub laid_out: [Places; 2],
    pub focus: Vec<String>,
    pub sent: Sent,
    /// Said with the next answer.
    pub notices: Vec<String>,
    pub revision: u64,
    /// Whether the work differs from what it was opened as, and so is worth storing.
    pub is_touched: bool,
    pub store_failure: Option<String>,
}

impl Desk {
    pub fn new(folder: Folder, reader: Reader, library: &Library, status: Arc<Status>) -> Desk {
        Desk {
            work: Work::default(),
            store: Store::new(&folder.root),
            folder,
            book: Rulebook::new(library, reader.0.limits, status.interrupt.clone()),
            reader,
            status,
            bench: None,
            loaded: None,
            laid_out: Default::default(),
            focus: Vec::new(),
            sent: Sent::default(),
            notices: Vec::new(),
            revision: 0,
            is_touched: false,
            store_failure: None,
        }
    }

    /// The work is stored before the answer is given.
    pub fn answer(&mut self, request: &[u8]) -> String {
        let Request { revision, ticket, action } = match serde_json::from_slice(request) {
            Ok(request) => request,
            Err(cause) => return json!({ "error": format!("the request is not understood: {cause}") }).to_string(),
        };
        let (status, mut answer) = (self.status.clone(), json!({}));
        let is_stale = revision != Some(self.revision);
        let wants_view = is_stale || matches!(action, Action::Change(_) | Action::Question(Question::View));
        if is_stale || matches!(action, Action::Question(Question::View)) {
            self.sent = Sent::default();
        }
        let outcome = match action {
            Action::Question(question @ Question::View) => status.watch(&ticket, || self.ask(question)),
            _ if is_stale => Ok(Err(Error::input("The work has changed in another tab. This is how it stands now."))),
            Action::Question(question) => status.watch(&ticket, || self.ask(question)),
            Action::Change(change) => {
                let (before, was_touched) = (self.work.clone(), self.is_touched);
                self.is_touched |= !matches!(change, Change::Show { .. } | Change::Focus { .. });
                let outcome = status.watch(&ticket, || self.change(change));
                if outcome.is_err() {
                    (self.work, self.bench) = (before, None);
                }
                self.is_touched &= was_touched || matches!(outcome, Ok(Ok(_)));
                self.revision += 1;
                outcome
            }
        };
        if outcome.is_err() {
            self.book.restart();
        }
        let open = self.bench.as_mut().map(|bench| std::mem::take(&mut bench.0.open));
        match outcome {
            Ok(Ok(result)) => answer["result"] = result,
            Ok(Err(error)) => {
                (answer["error"], answer["marks"]) = (json!(error.to_string()), json!(marks(&error, None)))
            }
            Err(Cut::Stopped) => answer["stopped"] = json!(true),
            Err(Cut::Panicked) => answer["error"] = json!("That went wrong inside zxp. The work is as it was."),
        }
        answer["open"] = json!(open.unwrap_or_default());
        let view = wants_view.then(|| self.stored_view());
        answer["notices"] = json!(std::mem::take(&mut self.notices));
        format!(r#"{{"view":{},{}"#, view.as_deref().unwrap_or("null"), &answer.to_string()[1..])
    }

    /// The view gives places to new vertices, so it is made before the work is stored.
    fn stored_view(&mut self) -> String {
        let status = self.status.clone();
        self.work.attempt = self.bench.as_ref().map(|bench| bench.0.attempt.clone()).or(self.work.attempt.take());
        let scene = status.watch("", || self.scene()).unwrap_or_else(|_| Err(Error::input("zxp cannot draw this")));
        self.work.attempt = self.bench.as_ref().map(|bench| bench.0.attempt.clone()).or(self.work.attempt.take());
        if self.is_touched {
            let kept = serde_json::to_vec(&self.work).map_err(Into::into).and_then(|json| self.store.keep(&json));
            self.store_failure = kept.err().map(|cause| decode::describe(&cause));
        }
        self.view(scene)
    }

    /// Puts other work on the desk.
    pub fn take_up(&mut self, work: Work) {
        (self.work, self.bench, self.laid_out, self.is_touched) = (work, None, Default::default(), false);
        self.focus.clear();
        self.store.release();
        self.sent.opening += 1;
    }

    /// Makes a workbench's claim the drawings.
    pub fn take_up_bench(&mut self, bench: Workbench) {
        self.work.shelf.extend(self.work.attempt.take().filter(|attempt| attempt.moves() > 0));
        self.work.has_goal = bench.attempt.claim().len() == 2;
        for (pane, text) in [Pane::Diagram, Pane::Goal].into_iter().zip(bench.attempt.claim()) {
            self.work.sheets[pane as usize] = Sheet { text: text.clone(), ..Sheet::default() };
        }
        (self.work.mode, self.work.pane, self.laid_out) = (Mode::Prove, Pane::Diagram, Default::default());
        (self.work.attempt, self.bench) = (Some(bench.attempt.clone()), Some((bench, self.drawings())));
    }

    fn drawings(&self) -> Vec<String> {
        self.work.sheets[..1 + usize::from(self.work.has_goal)].iter().map(|sheet| sheet.text.clone()).collect()
    }

    /// The workbench for the drawings as they now are.
    pub fn bench(&mut self) -> Result<(&mut Workbench, &mut Rulebook), Error> {
        self.load_rules();
        let drawings = self.drawings();
        if self.bench.as_ref().is_none_or(|bench| bench.1 != drawings) {
            let mut shelf = [&self.work.shelf[..], self.work.attempt.as_slice()].concat();
            let mut bench =
                Workbench::new(&drawings.iter().map(String::as_str).collect::<Vec<_>>(), &mut shelf, &mut self.book)?;
            bench.attempt.drawings.clone_from(&drawings);
            shelf.retain(|attempt| attempt.moves() > 0);
            if shelf.len() > self.work.shelf.len() {
                self.notices
                    .push("The diagram has changed. The steps made before are under “Earlier proofs”.".to_owned());
            }
            (self.work.shelf, self.work.attempt) = (shelf, Some(bench.attempt.clone()));
            self.bench = Some((bench, drawings));
        }
        Ok((&mut self.bench.as_mut().expect("it has just been made").0, &mut self.book))
    }

    pub fn load_rules(&mut self) {
        let Sheet { text, file, .. } = &self.work.sheets[Pane::Rules as usize];
        if self.loaded.as_ref().is_none_or(|loaded| (&loaded.0, &loaded.1) != (text, file)) {
            let failure = self
                .book
                .load(self.work.rules_name(), text, &|path| {
                    self.folder.resolve(path).is_ok_and(|path| !path.exists() || path.is_file())
                })
                .err();
            self.loaded = Some((text.clone(), file.clone(), failure));
            self.status.set_library(&self.book.library);
            self.sent.has_catalogue = false;
        }
    }

    /// A drawing, with a place for each vertex that is shown.
    pub fn canvas(&mut self, pane: Pane) -> (Sketch, Canvas) {
        let (mut sketch, laid_out) =
            (Sketch::new(&self.work.sheets[pane as usize].text), &mut self.laid_out[pane as usize]);
        let places = laid_out.iter().chain(&sketch.places).map(|(name, at)| (name.clone(), *at)).collect();
        let canvas = Canvas::of(&sketch, &places, &self.focus, None);
        *laid_out = canvas.places();
        laid_out.retain(|name, at| sketch.places.get(name) != Some(at));
        sketch.places.extend(laid_out.clone());
        (sketch, canvas)
    }

    pub fn write(&mut self, pane: Pane, text: String) {
        let sheet = &mut self.work.sheets[pane as usize];
        sheet.is_changed |= sheet.text != text;
        sheet.text = text;
    }

    fn ask(&mut self, question: Question) -> Result<Value, Error> {
        Ok(match question {
            Question::View => Value::Null,
            Question::Files => self.openable(),
            Question::Copy { vertices } if self.work.mode == Mode::Prove => {
                json!(self.shown_step()?.excerpt(&vertices))
            }
            Question::Copy { vertices } => json!(self.canvas(self.work.pane).0.excerpt(&vertices)),
            Question::Offers { selection } => {
                json!(self.bench().and_then(|(bench, book)| bench.offers(&selection, book))?)
            }
            Question::Why { rule, selection } => {
                json!(self.bench().and_then(|(bench, book)| bench.why_not(&rule, &selection, book))?)
            }
            Question::Compare => json!(self.bench().and_then(|(bench, book)| bench.difference(book))?),
            Question::Check => {
                self.load_rules();
                let report = self.book.check(|name| self.status.report(format!("Checking {name}")))?;
                let placed = |faults| super::view::marks_of(faults, Some(self.work.rules_name()));
                json!({ "verdicts": report.verdicts, "errors": placed(&report.errors), "warnings": placed(&report.warnings) })
            }
        })
    }

    /// The diagram at the step that is shown, with its places.
    pub fn shown_step(&mut self) -> Result<Sketch, Error> {
        let end = self.bench()?.0.attempt.end();
        let (text, canvas) = self.step_picture(end)?;
        let mut sketch = Sketch::new(&text);
        sketch.places = canvas.places();
        Ok(sketch)
    }

    pub fn step_picture(&mut self, end: usize) -> Result<(String, Canvas), Error> {
        let mut drawn = self.laid_out[end].clone();
        drawn.extend(Sketch::new(&self.work.sheets[end].text).places);
        let focus = self.focus.clone();
        self.bench().and_then(|(bench, book)| bench.picture(end, &drawn, &focus, book))
    }
}

impl Work {
    /// Empty work with the same rules.
    pub fn successor(&self, title: &str) -> Work {
        let rules = self.sheets[Pane::Rules as usize].clone();
        let seen = self.seen.iter().filter(|file| rules.file.as_ref() == Some(file.0));
        Work {
            title: title.to_owned(),
            seen: seen.map(|(name, fingerprint)| (name.clone(), fingerprint.clone())).collect(),
            sheets: [Sheet { text: "prime 5\n".to_owned(), ..Sheet::default() }, Sheet::default(), rules],
            ..Work::default()
        }
    }

    /// What messages call the rules, and what their imports are relative to.
    pub fn rules_name(&self) -> &str {
        self.sheets[Pane::Rules as usize].file.as_deref().unwrap_or("<rules>")
    }
}
