//! The commands, and reading a line.

use std::path::PathBuf;

use crate::api::{Error, Library, suggestion};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Load,
    Rules,
    Reload,
    Show,
    Matches,
    Apply,
    Run,
    Normalise,
    Assume,
    Split,
    Case,
    Why,
    Hints,
    Goal,
    Flip,
    Search,
    Lemma,
    Trace,
    Undo,
    Redo,
    Log,
    Draw,
    Save,
    Proof,
    Help,
    Quit,
}

pub(super) struct Command {
    pub verb: Verb,
    pub name: &'static str,
    /// In square brackets if it may be left out.
    pub argument: &'static str,
    pub summary: &'static str,
}

const fn command(verb: Verb, name: &'static str, argument: &'static str, summary: &'static str) -> Command {
    Command { verb, name, argument, summary }
}

pub(super) const COMMANDS: [Command; 26] = [
    command(Verb::Load, "load", "FILE", "Start from a diagram or a circuit"),
    command(Verb::Rules, "rules", "[LIB]", "Load a library, or list those that are loaded"),
    command(Verb::Reload, "reload", "", "Read the libraries again"),
    command(Verb::Show, "show", "[NAME]", "Print the diagram, or a rule or strategy"),
    command(Verb::Matches, "matches", "RULE", "Number the matches of `fusion`, `~r_elim` or `fusion at u`"),
    command(Verb::Apply, "apply", "N|RULE", "Apply match N of the last list, or a rule; `~RULE` is right to left"),
    command(Verb::Run, "run", "STRATEGY", "Run a strategy; the word `run` may be left out"),
    command(Verb::Normalise, "normalise", "", "Run `canonical`; with symbols, in as many cases as it takes"),
    command(Verb::Assume, "assume", "GUARD", "Assume something of the symbols, as in `assume b != 0`"),
    command(Verb::Split, "split", "EXPR", "Open two cases: where a formula is not 0 and where it is, or on a guard"),
    command(Verb::Case, "case", "[N]", "List the cases, or go on in case N"),
    command(Verb::Why, "why", "RULE", "Say which condition fails, as in `why fusion at u, v`"),
    command(Verb::Hints, "hints", "[at V…]", "List the rules that apply, or those whose match has these vertices"),
    command(Verb::Goal, "goal", "[FILE|RULE]", "Set a diagram to reach, start on a rule's two sides, or show the goal"),
    command(Verb::Flip, "flip", "", "Make moves at the other end"),
    command(Verb::Search, "search", "[RULE…]", "Join the two ends by these rules, or by the axioms"),
    command(Verb::Lemma, "lemma", "NAME LIB", "Add the moves so far to a library, as a lemma"),
    command(Verb::Trace, "trace", "on|off", "Show each choice that a strategy makes"),
    command(Verb::Undo, "undo", "[N]", "Take back the last move, or the last N"),
    command(Verb::Redo, "redo", "[N]", "Make them again"),
    command(Verb::Log, "log", "", "List the moves so far"),
    command(Verb::Draw, "draw", "OUT", "Draw the diagram with its names, as .svg, .tikz, .tex or .dot"),
    command(Verb::Save, "save", "OUT", "Write the diagram as .zx or .json, or the work as a .proof"),
    command(Verb::Proof, "proof", "OUT", "Write the work as a proof, or as an .html page that steps through it"),
    command(Verb::Help, "help", "[COMMAND]", "List the commands"),
    command(Verb::Quit, "quit", "", "Leave; so does Ctrl-D"),
];

const ALIASES: [(&str, Verb); 3] = [("normalize", Verb::Normalise), ("exit", Verb::Quit), ("?", Verb::Help)];

/// A library's rule or strategy of one of these names comes first, since a script may call it so.
const YIELDING: [Verb; 8] =
    [Verb::Assume, Verb::Split, Verb::Case, Verb::Hints, Verb::Goal, Verb::Flip, Verb::Search, Verb::Lemma];

/// The words that a strategy may start with, other than a name.
pub(super) const OPENERS: [&str; 10] = ["try", "repeat", "skip", "fail", "if", "assert", "let", "with", "each", "any"];

impl Command {
    pub fn called(name: &str) -> Option<&'static Command> {
        COMMANDS.iter().find(|command| command.name == name || ALIASES.contains(&(name, command.verb)))
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.argument).trim_end().to_owned()
    }
}

/// A line that asks for something.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub verb: Verb,
    pub argument: &'a str,
    /// The number of characters before the argument.
    pub offset: usize,
}

impl<'a> Line<'a> {
    /// `None` for a blank line or a comment.
    pub fn read(text: &'a str, library: &Library) -> Result<Option<Line<'a>>, Error> {
        let text = without_comment(text).trim_end();
        let Some(word) = text.split_whitespace().next() else { return Ok(None) };
        let line = |verb, argument: &'a str| {
            Ok(Some(Line { verb, argument, offset: text.chars().count() - argument.chars().count() }))
        };
        let yields = |command: &Command| YIELDING.contains(&command.verb) && library.callable_names().contains(&word);
        let Some(command) = Command::called(word).filter(|command| !yields(command)) else {
            return starts_strategy(word, library).and_then(|()| line(Verb::Run, text.trim_start()));
        };
        let argument = text.trim_start()[word.len()..].trim_start();
        let (takes_none, is_optional) = (command.argument.is_empty(), command.argument.starts_with('['));
        match argument {
            "" if !takes_none && !is_optional => Err(Error::input(format!("write `{}`", command.usage()))),
            _ if takes_none && !argument.is_empty() => Err(Error::input(format!("`{word}` takes no argument"))),
            _ => line(command.verb, argument),
        }
    }

    /// The argument as a file's name, which may be quoted or escaped as completion writes it.
    pub fn path(&self) -> PathBuf {
        let quoted = ['"', '\''].into_iter().find_map(|quote| self.argument.strip_prefix(quote)?.strip_suffix(quote));
        let name = match quoted {
            Some(name) => name.into(),
            None => rustyline::completion::unescape(self.argument, cfg!(unix).then_some('\\')),
        };
        let in_home = name.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        in_home.unwrap_or_else(|| PathBuf::from(&*name))
    }

    /// The argument of `undo` and `redo`.
    pub fn count(&self) -> Result<usize, Error> {
        let count = if self.argument.is_empty() { Some(1) } else { self.argument.parse().ok().filter(|&n| n > 0) };
        count.ok_or_else(|| Error::input(format!("`{}` is not a number of moves", self.argument)))
    }
}

/// A comment starts at a `#` that begins a word, outside quotes.
fn without_comment(text: &str) -> &str {
    let (mut quote, mut begins_word) = (None, true);
    for (at, c) in text.char_indices() {
        match (c, quote) {
            ('#', None) if begins_word => return &text[..at],
            ('"' | '\'', None) if begins_word => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            _ => {}
        }
        begins_word = c.is_whitespace();
    }
    text
}

fn starts_strategy(word: &str, library: &Library) -> Result<(), Error> {
    let name = word.split(['(', '{', ';', '|', '~']).next().unwrap_or(word);
    let names = library.callable_names();
    if name.is_empty() || OPENERS.contains(&name) || names.contains(&name) {
        return Ok(());
    }
    let help = match name.bytes().all(|byte| byte.is_ascii_digit()) {
        true => Some(format!("did you mean `apply {name}`?")),
        false => suggestion(name, COMMANDS.iter().map(|command| command.name)),
    };
    let help = help.or_else(|| suggestion(name, names.into_iter().chain(OPENERS)));
    let error = Error::input(format!("there is no command, rule or strategy `{name}`"));
    Err(error.with_help(help.or(Some("`help` lists the commands".to_owned()))))
}
