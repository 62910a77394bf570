//! What the page is told after each change.

use serde::Serialize;
use serde_json::{Value, json};

use super::action::{Mode, Pane};
use super::desk::Desk;
use super::examples::EXAMPLES;
use crate::api::{Canvas, Diagnostic, Error, Outline};

/// What the page has already, and is not sent again.
#[derive(Debug, Default)]
pub(super) struct Sent {
    pub texts: [Option<String>; 3],
    pub has_catalogue: bool,
    /// How often other work has been taken up since the last view.
    pub opening: usize,
}

/// The part of a view that depends on the mode.
#[derive(Debug, Default, Serialize)]
pub(super) struct Scene {
    canvas: Option<Canvas>,
    /// What is wrong with the text that is being edited.
    marks: Vec<Value>,
    /// The drawing's `scalar` and `where`, as written.
    settings: Option<[String; 2]>,
    outline: Option<Outline>,
    /// The diagram at the step that is shown.
    step_text: Option<String>,
    other_end: Option<Canvas>,
}

pub(super) fn marks(error: &Error, file: Option<&str>) -> Vec<Value> {
    match error.faults() {
        [] => vec![json!({ "line": 1, "column": 1, "width": 0, "message": error.to_string() })],
        faults => marks_of(faults, file),
    }
}

/// A fault in another file is put at the start, with its own place in the message.
pub(super) fn marks_of(faults: &[Diagnostic], file: Option<&str>) -> Vec<Value> {
    let mark = |Diagnostic { place, message, help, .. }: &Diagnostic| match file {
        Some(file) if file != place.file => {
            json!({ "line": 1, "column": 1, "width": 0, "message": format!("{place:?}: {message}"), "help": help })
        }
        _ => {
            json!({ "line": place.line, "column": place.column, "width": place.width, "message": message, "help": help })
        }
    };
    faults.iter().map(mark).collect()
}

impl Desk {
    pub fn scene(&mut self) -> Result<Scene, Error> {
        /// The other end is shown small, which says nothing of a larger diagram.
        const GLIMPSED: usize = 4000;
        self.load_rules();
        Ok(match self.work.mode {
            Mode::Draw => {
                let (sketch, canvas) = self.canvas(self.work.pane);
                let failure = self.reader.drawing(&self.work.sheets[self.work.pane as usize].text).err();
                Scene {
                    canvas: Some(canvas),
                    marks: failure.map(|error| marks(&error, None)).unwrap_or_default(),
                    settings: Some([sketch.settings("scalar").join(" * "), sketch.settings("where").join(" and ")]),
                    ..Scene::default()
                }
            }
            Mode::Rules => {
                let failure = self.loaded.as_ref().and_then(|loaded| loaded.2.as_ref());
                Scene {
                    marks: failure.map(|error| marks(error, Some(self.work.rules_name()))).unwrap_or_default(),
                    ..Scene::default()
                }
            }
            Mode::Prove => {
                let (bench, book) = self.bench()?;
                let (outline, end) = (bench.outline(book)?, bench.attempt.end());
                let is_glimpsed = bench.attempt.claim().len() == 2 && bench.text(1 - end, book)?.len() <= GLIMPSED;
                let other_end = is_glimpsed.then(|| self.step_picture(1 - end)).transpose()?.map(|picture| picture.1);
                let (text, canvas) = self.step_picture(end)?;
                Scene {
                    canvas: Some(canvas),
                    outline: Some(outline),
                    step_text: Some(text),
                    other_end,
                    ..Scene::default()
                }
            }
        })
    }

    /// As JSON.
    pub fn view(&mut self, scene: Result<Scene, Error>) -> String {
        #[derive(Serialize)]
        struct View {
            #[serde(flatten)]
            scene: Scene,
            #[serde(flatten)]
            frame: Value,
        }
        let sheets = [Pane::Diagram, Pane::Goal, Pane::Rules].map(|pane| {
            let (sheet, sent) = (&self.work.sheets[pane as usize], &mut self.sent.texts[pane as usize]);
            let text = (sent.as_ref() != Some(&sheet.text)).then(|| sent.insert(sheet.text.clone()));
            json!({ "text": text, "file": sheet.file, "is_changed": sheet.is_changed })
        });
        let wants_catalogue = !std::mem::replace(&mut self.sent.has_catalogue, true);
        let is_unfinished = |pane: &Pane| self.reader.drawing(&self.work.sheets[*pane as usize].text).is_err();
        let obstacle = scene.as_ref().err().map(|error| {
            let pane = Some(Pane::Diagram).filter(is_unfinished).or(Some(Pane::Goal).filter(|_| self.work.has_goal));
            json!({ "marks": marks(error, None), "pane": pane.unwrap_or_default() })
        });
        let frame = json!({
            "revision": self.revision,
            "title": self.work.title,
            "is_new": std::mem::take(&mut self.sent.opening) > 0,
            "mode": self.work.mode,
            "pane": self.work.pane,
            "has_goal": self.work.has_goal,
            "sheets": { "diagram": sheets[0], "goal": sheets[1], "rules": sheets[2] },
            "catalogue": wants_catalogue.then(|| self.book.catalogue().ok()),
            "examples": EXAMPLES.map(|example| example.title),
            "moves": self.work.attempt.as_ref().map_or(0, |attempt| attempt.moves()),
            "shelf": self.work.shelf.iter().map(|attempt| attempt.moves()).collect::<Vec<_>>(),
            "obstacle": obstacle,
            "store_failure": self.store_failure,
        });
        serde_json::to_string(&View { scene: scene.unwrap_or_default(), frame })
            .expect("a view has only texts for keys")
    }
}
