//! The commands about a goal, and `hints`.

use std::io::Write;
use std::path::Path;

use serde_json::json;

use super::command::Line;
use super::files::not_standard_input;
use super::state::Repl;
use crate::api::{AnyInput, Document, Error, ErrorKind, GoalState, SearchStop, Session, Side, diagram_json};
use crate::cli::file::{self, OutputFile};
use crate::cli::output::note;
use crate::cli::search;

impl Repl<'_> {
    /// A word that names both a rule and a file is the rule. A rule's variables stay symbols where they can.
    pub fn set_goal(&mut self, line: Line) -> Result<(), Error> {
        let with_numbers = line.argument.strip_suffix(" with numbers").map(str::trim_end);
        let (name, path) = (with_numbers.unwrap_or(line.argument), line.path());
        let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if is_word && (self.library.callable_names().contains(&name) || !path.is_file()) {
            let (library, limits) = (&self.library, self.context.limits());
            let has_variables = !library.rule_called(name)?.rule.symbols.vars.is_empty();
            let start = match with_numbers {
                None if has_variables => Session::for_rule_with_symbols(name, library, limits)?,
                _ => None,
            };
            if start.is_some() {
                note!(
                    "the variables are symbols; for steps such as `h_box` that count wires, `goal {name} with numbers`"
                );
            }
            let start = start.map_or_else(|| Session::for_rule(name, library, limits), Ok)?;
            match &mut self.session {
                Some(session) => session.take_over(&start),
                None => self.session.insert(start).stop_at(self.interrupt.clone()),
            }
        } else {
            self.session()?;
            match self.context.any_input(not_standard_input(&path)?)? {
                AnyInput::Plain(goal) => self.session()?.set_goal(goal.into_diagram())?,
                AnyInput::Symbolic(goal) => super::cases::note_lost(self.session()?.set_symbolic_goal(goal.diagram)?),
            }
        }
        if let Some(instance) = self.session()?.goal_instance() {
            note!("the diagrams show {instance}; moves may use the rule's variables, and `lemma` is for all instances");
        }
        self.report(&format!("the goal is {name}"));
        if let Some(difference) = self.session()?.goal_difference() {
            note!("the goal is out of reach, since it differs in meaning: {difference}");
        }
        Ok(())
    }

    pub fn show_goal(&self) -> Result<(), Error> {
        let session = self.session.as_ref().ok_or_else(no_goal)?;
        let (other, state) = session.goal().zip(session.goal_state()).ok_or_else(no_goal)?;
        let state = match state {
            GoalState::Open => "open",
            GoalState::Reached => "reached",
            GoalState::OutOfReach => "out of reach",
        };
        let symbolic = session.is_symbolic().then(|| session.with_assumptions(other)).transpose()?;
        let (side, text) = (side_of(session), symbolic.as_ref().map_or_else(|| other.to_string(), ToString::to_string));
        let heading = format!("# the goal is {state}; moves are made at the {side} end, and the other end is");
        let other = || symbolic.map_or_else(|| diagram_json::to_value(other), |other| other.json());
        let value = || json!({ "state": state, "side": side, "other": other() });
        self.reply([heading].into_iter().chain(text.lines().map(str::to_owned)), value);
        Ok(())
    }

    pub fn flip(&mut self) -> Result<(), Error> {
        let session = self.session()?;
        let side = session.flip().then(|| side_of(session)).ok_or_else(no_goal)?;
        self.report(&format!("at the {side} end"));
        Ok(())
    }

    pub fn hints(&mut self, argument: &str) -> Result<(), Error> {
        let hints = self.session()?.hints(&listed(argument, "at"))?;
        let summary = |call: &str| {
            let name = call.trim_start_matches('~').split(['(', ' ']).next().unwrap_or(call);
            let item = self.library.rule(name).ok().flatten();
            item.and_then(|item| item.origin.doc.lines().next().map(|doc| format!("# {doc}"))).unwrap_or_default()
        };
        let lines = hints.iter().map(|call| format!("{call:39} {}", summary(call)).trim_end().to_owned());
        self.reply(
            lines.chain(hints.is_empty().then(|| "no rule applies there".to_owned())),
            || json!({ "hints": hints }),
        );
        Ok(())
    }

    pub fn search(&mut self, argument: &str) -> Result<(), Error> {
        self.session.as_ref().and_then(Session::goal).ok_or_else(no_goal)?;
        let using: Vec<String> =
            listed(argument.trim_start_matches("--"), "using").into_iter().map(str::to_owned).collect();
        let mut searcher = search::searcher(&self.library, self.context.limits(), &using)?;
        let report = self.session()?.search(&mut searcher)?;
        drop(searcher);
        self.reply(report.strategy(), || search::to_json(&report));
        match report.stop() {
            SearchStop::Found => self.report(&report.to_string()),
            SearchStop::Limit(limit) => return Err(Error::new(ErrorKind::Limit(limit), report)),
            SearchStop::Different | SearchStop::Exhausted => return Err(Error::new(ErrorKind::No, report)),
        }
        self.unsaved = true;
        Ok(())
    }

    pub fn save_lemma(&mut self, line: Line) -> Result<(), Error> {
        let (name, rest) =
            line.argument.split_once(char::is_whitespace).ok_or_else(|| Error::input("write `lemma NAME LIB`"))?;
        let path = Line { argument: rest.trim_start(), ..line }.path();
        file::check_kind(not_standard_input(&path)?, Document::Library, true)?;
        let lemma = self.session()?.lemma(name)?;
        let appended = self.context.reader().with_lemma(&path, &lemma, &self.library);
        let appended = appended.map_err(|error| error.reworded(|why| format!("the lemma is not added:\n{why}")))?;
        write(&path, &appended.bytes)?;
        self.unsaved = false;
        self.reply(lemma.lines().map(str::to_owned), || json!({ "lemma": lemma }));
        note!("added `{name}` to {}", path.display());
        if appended.needs_others {
            note!("it uses items of another library, which has a name in common with this one; load both to check it");
        }
        self.add_library(path)
    }
}

/// The file may be an input, since all that it held is kept.
fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let mut file = OutputFile::create(path)?;
    file.write_all(bytes).map_err(Error::output)?;
    file.commit()
}

/// The names in a list, which may have commas and may start with a word of its own.
fn listed<'a>(argument: &'a str, opener: &'a str) -> Vec<&'a str> {
    let words: Vec<&str> = argument.split([',', ' ', '\t']).filter(|word| !word.is_empty()).collect();
    words.strip_prefix(&[opener]).filter(|rest| !rest.is_empty()).unwrap_or(&words).to_vec()
}

fn side_of(session: &Session) -> &'static str {
    if session.side() == Side::Left { "left" } else { "right" }
}

fn no_goal() -> Error {
    Error::input("there is no goal; set one with `goal FILE` or `goal RULE`")
}
