//! What the repl holds, and the commands that look at the diagram or rewrite it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::{Map, Value, json};

use super::command::{COMMANDS, Command, Line, Verb};
use super::placed;
use crate::api::{
    Diagram, Error, ErrorKind, GoalState, Library, Match, RunOptions, Session, VertexKind, counted, suggestion,
};
use crate::cli::context::Context;
use crate::cli::output::{self, note, outln};
use crate::cli::rules;

/// A terminal is shown only so many matches.
const LISTED: usize = 50;

pub(super) struct Repl<'a> {
    pub context: &'a Context,
    pub library: Library,
    /// Those that `rules` has loaded, after those of `--rules`.
    pub libraries: Vec<PathBuf>,
    pub axioms: Option<PathBuf>,
    pub session: Option<Session>,
    /// Whether there has been a move since the last load or save.
    pub unsaved: bool,
    pub interrupt: Arc<AtomicBool>,
    matches: Vec<Match>,
    trace: bool,
    is_interactive: bool,
}

impl<'a> Repl<'a> {
    pub fn new(context: &'a Context, axioms: Option<PathBuf>, is_interactive: bool) -> Result<Repl<'a>, Error> {
        let mut repl = Repl {
            context,
            library: Library::built_in(),
            libraries: Vec::new(),
            axioms,
            session: None,
            unsaved: false,
            interrupt: Arc::default(),
            matches: Vec::new(),
            trace: false,
            is_interactive,
        };
        repl.use_libraries(context.rules.clone())?;
        Ok(repl)
    }

    /// Does what a line says. After an error everything is as it was.
    pub fn obey(&mut self, line: Line) -> Result<(), Error> {
        let argument = line.argument;
        match line.verb {
            Verb::Load => self.load(&line.path())?,
            Verb::Rules if argument.is_empty() => self.list_libraries(),
            Verb::Rules => self.add_library(line.path())?,
            Verb::Reload => self.reload()?,
            Verb::Show if argument.is_empty() && self.session()?.is_symbolic() => {
                output::symbolic(&self.session()?.symbolic_diagram()?, self.context.json);
            }
            Verb::Show if argument.is_empty() => output::diagram(self.diagram()?, self.context.json),
            Verb::Show => rules::show_named(argument.trim_start_matches('~'), &self.library, self.context.json)?,
            Verb::Matches => self.list_matches(argument)?,
            Verb::Apply if argument.bytes().all(|byte| byte.is_ascii_digit()) => self.apply(argument)?,
            Verb::Apply | Verb::Run => self.run(argument)?,
            Verb::Normalise if self.session()?.is_symbolic() => self.normalise_by_cases()?,
            Verb::Normalise => self.run("canonical")?,
            Verb::Assume => self.narrow(Session::assume, argument, "assumed")?,
            Verb::Split => self.narrow(Session::split, argument, "split on")?,
            Verb::Case if argument.is_empty() => self.list_cases()?,
            Verb::Case => self.go_to_case(argument)?,
            Verb::Why => self.explain(argument)?,
            Verb::Hints => self.hints(argument)?,
            Verb::Goal if argument.is_empty() => self.show_goal()?,
            Verb::Goal => self.set_goal(line)?,
            Verb::Flip => self.flip()?,
            Verb::Search => self.search(argument)?,
            Verb::Lemma => self.save_lemma(line)?,
            Verb::Trace if matches!(argument, "on" | "off") => self.trace = argument == "on",
            Verb::Trace => return Err(Error::input("write `trace on` or `trace off`")),
            Verb::Undo => self.undo(line.count()?)?,
            Verb::Redo => self.redo(line.count()?)?,
            Verb::Log => self.log()?,
            Verb::Draw => self.draw(&line.path())?,
            Verb::Save => self.save(&line.path())?,
            Verb::Proof => self.save_proof(&line.path())?,
            Verb::Help => self.help(argument)?,
            Verb::Quit => {}
        }
        Ok(())
    }

    pub fn session(&mut self) -> Result<&mut Session, Error> {
        self.session.as_mut().ok_or_else(no_diagram)
    }

    pub fn diagram(&self) -> Result<&Diagram, Error> {
        self.session.as_ref().map(Session::diagram).ok_or_else(no_diagram)
    }

    /// Prints a result, as its lines or as JSON.
    pub fn reply(&self, lines: impl IntoIterator<Item = String>, value: impl FnOnce() -> Value) {
        if self.context.json { output::json(&value()) } else { lines.into_iter().for_each(|line| outln!("{line}")) }
    }

    /// Says what happened, and how large the diagram now is.
    pub fn report(&self, event: &str) {
        let Some((session, diagram)) = self.session.as_ref().zip(self.diagram().ok()) else { return };
        let inner = diagram.vertices().filter(|vertex| vertex.1 != VertexKind::Boundary).count();
        let (vertices, edges) = (counted(inner, "vertex"), counted(diagram.edges().len(), "edge"));
        let (cases, current) = (session.cases(), session.current_case());
        let case = if cases.len() > 1 {
            format!(" in case {} of {}, where {}:", current + 1, cases.len(), cases[current])
        } else {
            String::new()
        };
        let scalar = session.shown(|diagram| diagram.scalar().to_string()).unwrap_or_default();
        note!("{event}; now{case} {vertices} inside, {edges}, scalar {scalar}");
        match (session.goal_state(), session.open_cases().first()) {
            (Some(GoalState::Reached), Some(open)) => {
                note!("the ends meet in this case; `case {}` is still open", open + 1)
            }
            (Some(GoalState::Reached), None) => {
                note!("the ends meet: the goal is reached; `lemma NAME LIB` or `proof OUT` keeps the work")
            }
            _ => {}
        }
    }

    fn list_matches(&mut self, call: &str) -> Result<(), Error> {
        self.matches = self.session()?.matches(call)?;
        let why = if self.matches.is_empty() { self.obstacle(call)? } else { None };
        let shown = if self.is_interactive { LISTED } else { usize::MAX };
        let numbered = self.matches.iter().zip(1_usize..).take(shown).map(|(found, n)| format!("{n}: {found}"));
        let hidden = self.matches.len().saturating_sub(shown);
        let more = (hidden > 0).then(|| format!("and {hidden} more; narrow the list with `at` or `where`"));
        let as_json = |found: &Match| -> Map<String, Value> {
            found.bindings().map(|(name, entries)| (name.to_owned(), json!(entries))).collect()
        };
        let value = || json!({ "matches": self.matches.iter().map(as_json).collect::<Vec<_>>(), "why": why });
        self.reply(numbered.chain(more).chain(why.clone()), value);
        Ok(())
    }

    fn apply(&mut self, number: &str) -> Result<(), Error> {
        let found = number.parse::<usize>().ok().and_then(|number| self.matches.get(number.checked_sub(1)?));
        let found = found.cloned().ok_or_else(|| match self.matches.len() {
            0 => Error::input("no match is listed; list some with `matches RULE`"),
            listed => Error::input(format!("there is no match {number}: the list goes from 1 to {listed}")),
        })?;
        self.session()?.apply(&found)?;
        self.unsaved = true;
        self.report("1 step");
        Ok(())
    }

    fn run(&mut self, strategy: &str) -> Result<(), Error> {
        let mut trace = |line: &str| note!("{line}");
        let options = RunOptions { trace: self.trace.then_some(&mut trace), ..RunOptions::default() };
        let steps = self.session()?.run_with(strategy, options)?;
        self.unsaved |= steps > 0;
        self.report(&counted(steps, "step"));
        Ok(())
    }

    /// Why a rule or a strategy would fail, if it would.
    fn obstacle(&mut self, call: &str) -> Result<Option<String>, Error> {
        let error = match self.session()?.rehearse(call) {
            Ok(()) => return Ok(None),
            Err(error) if error.kind() == ErrorKind::No => error,
            Err(error) => return Err(error),
        };
        // The line has just been typed, so only a place in a library is worth quoting.
        let is_here = error.place().is_some_and(|place| place.file == "<strategy>");
        let text = placed(&error, |_| String::new());
        Ok(Some(text.lines().filter(|line| !(is_here && line.starts_with("  |"))).collect::<Vec<_>>().join("\n")))
    }

    fn explain(&mut self, call: &str) -> Result<(), Error> {
        let why = self.obstacle(call)?;
        let line = why.clone().unwrap_or_else(|| format!("`{call}` applies"));
        self.reply([line], || json!({ "applies": why.is_none(), "why": why }));
        Ok(())
    }

    fn undo(&mut self, count: usize) -> Result<(), Error> {
        let [done, _] = self.session()?.moves();
        let event = format!("undid {}", describe_moves(done.into_iter().rev(), count, "undo")?);
        self.travel(count, Session::undo, &event)
    }

    fn redo(&mut self, count: usize) -> Result<(), Error> {
        let [_, undone] = self.session()?.moves();
        let event = format!("redid {}", describe_moves(undone.into_iter(), count, "redo")?);
        self.travel(count, Session::redo, &event)
    }

    fn travel(&mut self, count: usize, one_move: fn(&mut Session) -> bool, event: &str) -> Result<(), Error> {
        let session = self.session()?;
        for _ in 0..count {
            one_move(session);
        }
        self.unsaved = !session.moves()[0].is_empty();
        self.report(event);
        Ok(())
    }

    fn log(&self) -> Result<(), Error> {
        let [done, undone] = self.session.as_ref().ok_or_else(no_diagram)?.moves();
        let marked = done.iter().map(|label| (label, "")).chain(undone.iter().map(|label| (label, " (undone)")));
        let lines = marked.zip(1_usize..).map(|((label, mark), number)| format!("{number}. {label}{mark}"));
        let none = (done.is_empty() && undone.is_empty()).then(|| "no moves yet".to_owned());
        self.reply(lines.chain(none), || json!({ "moves": done, "undone": undone }));
        Ok(())
    }

    fn help(&self, name: &str) -> Result<(), Error> {
        let commands = match Command::called(name) {
            Some(command) => std::slice::from_ref(command),
            None if name.is_empty() => &COMMANDS[..],
            None => {
                let help = suggestion(name, COMMANDS.iter().map(|command| command.name));
                let error = Error::input(format!("there is no command `{name}`"));
                return Err(error.with_help(help.or(Some("`show NAME` prints a rule".into()))));
            }
        };
        let as_json = |command: &Command| json!({ "usage": command.usage(), "summary": command.summary });
        let lines = commands.iter().map(|command| format!("{:18}{}", command.usage(), command.summary));
        self.reply(lines, || json!({ "commands": commands.iter().map(as_json).collect::<Vec<_>>() }));
        Ok(())
    }
}

fn no_diagram() -> Error {
    Error::input("there is no diagram yet; start with `load FILE`")
}

/// Names the first `count` of the moves, if there are that many.
fn describe_moves<'a>(
    mut moves: impl ExactSizeIterator<Item = &'a str>,
    count: usize,
    verb: &str,
) -> Result<String, Error> {
    match (moves.len(), moves.next()) {
        (_, None) => Err(Error::input(format!("there is nothing to {verb}"))),
        (all, _) if all < count => Err(Error::input(format!("you can {verb} only {}", counted(all, "move")))),
        (_, Some(label)) if count == 1 => Ok(format!("`{label}`")),
        _ => Ok(format!("{count} moves")),
    }
}
