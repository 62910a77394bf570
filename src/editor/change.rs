//! What each change does to the work.

use serde_json::{Value, json};

use super::action::{Change, GoalSource, Mode, Pane};
use super::desk::{Desk, Sheet};
use crate::api::{Canvas, Edit, Error, Places, Progress, Sketch, Workbench, counted};

impl Desk {
    pub fn change(&mut self, change: Change) -> Result<Value, Error> {
        let (pane, status) = (self.work.pane, self.status.clone());
        let mut progress = |progress: Progress| {
            let stage = progress.stage.map(|stage| format!("; {} {} of {}", stage.strategy, stage.done, stage.choices));
            let (steps, vertices) = (counted(progress.steps, "step"), counted(progress.vertices, "vertex"));
            status.report(format!("{steps}, {vertices}{}", stage.unwrap_or_default()));
        };
        if matches!(change, Change::Apply { .. } | Change::Run { .. } | Change::Go { .. } | Change::Step { .. }) {
            // A neighbourhood follows the steps.
            self.focus.clear();
        }
        match change {
            Change::Show { mode, pane } => {
                self.work.mode = mode;
                self.work.pane = pane
                    .filter(|&pane| pane == Pane::Diagram || (pane == Pane::Goal && self.work.has_goal))
                    .unwrap_or(self.work.pane);
            }
            Change::Focus { vertices } => (self.focus, self.laid_out) = (vertices, Default::default()),
            Change::Type { pane, text } => self.take_typed(pane, text),
            Change::Edit { edits } => return self.edit(pane, edits),
            Change::Tidy if self.work.mode == Mode::Prove => self.bench().and_then(|(bench, book)| bench.tidy(book))?,
            Change::Tidy => {
                let places =
                    Canvas::of(&Sketch::new(&self.work.sheets[pane as usize].text), &Places::new(), &self.focus, None)
                        .places();
                self.edit(pane, vec![Edit::Move { places }])?;
            }
            Change::Goal { from } => self.set_goal(from)?,
            Change::GoalRule { rule } => {
                self.load_rules();
                let bench = Workbench::for_rule(&rule, &self.book)?;
                self.take_up(self.work.successor(&rule));
                self.take_up_bench(bench);
            }
            Change::Apply { selection, pick } => {
                self.bench().and_then(|(bench, book)| bench.apply(&selection, &pick, book))?
            }
            Change::Run { strategy } => {
                return Ok(json!(self.bench().and_then(|(bench, book)| bench.run(&strategy, book, &mut progress))?));
            }
            Change::Normalise => {
                return Ok(json!(self.bench().and_then(|(bench, book)| bench.normalise(book, &mut progress))?));
            }
            Change::Search { using } => {
                let progress = |steps, diagrams| {
                    status.report(format!("{} tried, {} seen", counted(steps, "step"), counted(diagrams, "diagram")))
                };
                return Ok(json!(self.bench().and_then(|(bench, book)| bench.search(&using, book, progress))?));
            }
            Change::Split { on } => {
                let lost = self.bench().and_then(|(bench, book)| bench.split(&on, book))?;
                self.notices.extend((lost > 0).then(|| {
                    format!("{} did not fit one of the cases, and must be made again there.", counted(lost, "move"))
                }));
            }
            Change::Unsplit => self.bench()?.0.unsplit(),
            Change::Assume { guard } => self.assume(&guard)?,
            Change::Go { case, end, spot } => self.bench()?.0.go_to(case, end, spot)?,
            Change::Step { later } => self.bench()?.0.step(later),
            Change::Undo { redo } => self.bench()?.0.undo(redo),
            Change::Shift { places } => self.bench()?.0.shift(places),
            Change::Restore { attempt } => {
                let earlier = self.work.shelf.get(attempt).ok_or_else(|| Error::input("there is no such proof"))?;
                let texts = earlier.drawings.clone();
                // The drawing that is replaced stays in the store.
                self.store.release();
                (self.work.has_goal, self.work.pane) = (texts.len() == 2, Pane::Diagram);
                [Pane::Diagram, Pane::Goal].into_iter().zip(texts).for_each(|(pane, text)| self.write(pane, text));
            }
            Change::Lemma { name } => {
                let lemma = self.bench().and_then(|(bench, book)| bench.lemma(&name, book))?;
                let rules = self.work.sheets[Pane::Rules as usize].text.trim_end();
                self.write(Pane::Rules, format!("{rules}{}{lemma}\n", if rules.is_empty() { "" } else { "\n\n" }));
                self.work.mode = Mode::Rules;
            }
            Change::New => self.take_up(self.work.successor("untitled")),
            Change::Open { name, as_goal, options } => self.open(&name, as_goal, options)?,
            Change::Example { number } => self.open_example(number)?,
            Change::Resume { id } => self.resume(id)?,
            Change::Save { what, name, replacing } => return self.save(what, &name, replacing),
        }
        Ok(Value::Null)
    }

    fn take_typed(&mut self, pane: Pane, text: String) {
        /// Up to this size, a text with no places is laid out afresh as it grows.
        const QUICK: usize = 60;
        if let Some(laid_out) = self.laid_out.get_mut(pane as usize) {
            let places = Sketch::new(&text).places;
            if places.is_empty() && laid_out.len() <= QUICK && self.reader.drawing(&text).is_ok() {
                laid_out.clear();
            }
            self.follow_drawing(pane);
        }
        self.sent.texts[pane as usize] = Some(text.clone());
        self.write(pane, text);
    }

    fn follow_drawing(&mut self, pane: Pane) {
        let attempts = self.bench.iter_mut().map(|bench| &mut bench.0.attempt).chain(&mut self.work.attempt);
        attempts.for_each(|attempt| attempt.follow_drawing(pane as usize));
    }

    /// Gives the names of the new vertices.
    fn edit(&mut self, pane: Pane, edits: Vec<Edit>) -> Result<Value, Error> {
        edits.iter().flat_map(Edit::labels).try_for_each(|label| self.reader.check_label(label))?;
        let mut sketch = Sketch::new(&self.work.sheets[pane as usize].text);
        sketch.places.extend(self.laid_out[pane as usize].clone());
        let made = sketch.edit(edits).map_err(Error::input)?;
        self.laid_out[pane as usize].clear();
        self.write(pane, sketch.to_string());
        self.follow_drawing(pane);
        Ok(json!(made))
    }

    fn assume(&mut self, guard: &str) -> Result<(), Error> {
        let before = self.work.sheets[0].clone();
        let sketch = Sketch::new(&before.text);
        let guards: Vec<_> = sketch.settings("where").into_iter().chain([guard]).collect();
        let bracketed =
            guards.iter().map(|guard| if guard.contains(" or ") { format!("({guard})") } else { (*guard).to_owned() });
        self.edit(
            Pane::Diagram,
            vec![Edit::Set { keyword: "where".to_owned(), text: bracketed.collect::<Vec<_>>().join(" and ") }],
        )?;
        let outcome = self.bench().and_then(|(bench, book)| bench.outline(book)).map(drop);
        outcome.inspect_err(|_| self.work.sheets[0] = before)
    }

    fn set_goal(&mut self, from: GoalSource) -> Result<(), Error> {
        let text = match from {
            GoalSource::None => {
                (self.work.has_goal, self.work.pane) = (false, Pane::Diagram);
                return Ok(());
            }
            GoalSource::Copy if self.work.mode == Mode::Prove => self.shown_step()?.to_string(),
            GoalSource::Copy => self.canvas(Pane::Diagram).0.to_string(),
            GoalSource::Blank => {
                let sketch = self.canvas(Pane::Diagram).0;
                let ends = sketch.skeleton().vertices.into_iter().filter(|(_, body)| body.is_boundary());
                let ends = sketch.excerpt(&ends.map(|(name, _)| name.to_owned()).collect::<Vec<_>>());
                format!("prime {}\n{ends}", sketch.settings("prime").first().unwrap_or(&"p"))
            }
        };
        self.work.sheets[Pane::Goal as usize] = Sheet { text, file: None, is_changed: true };
        (self.work.has_goal, self.work.mode, self.work.pane) = (true, Mode::Draw, Pane::Goal);
        self.laid_out[Pane::Goal as usize].clear();
        Ok(())
    }
}
