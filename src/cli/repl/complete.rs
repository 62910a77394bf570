//! What Tab offers.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;

use super::command::{COMMANDS, Command, OPENERS, Verb};
use crate::api::{Diagram, Library};

/// Gathering more than this before each prompt would be felt.
const MOST_VERTICES: usize = 50_000;

/// The names that a line can use now.
pub(super) struct Words {
    callables: Vec<String>,
    shapes: Vec<String>,
    vertices: Vec<String>,
}

impl Words {
    pub fn new(library: &Library, diagram: Option<&Diagram>) -> Words {
        let owned = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect();
        let vertices = diagram.into_iter().flat_map(|d| d.vertices().map(|(vertex, _)| d.name(vertex).to_string()));
        Words {
            callables: owned(library.callable_names()),
            shapes: owned(library.shape_names()),
            vertices: vertices.take(MOST_VERTICES).collect(),
        }
    }

    /// The names that can stand after `before`.
    fn fitting(&self, before: &str, verb: Option<Verb>) -> Vec<&str> {
        fn all(names: &[String]) -> impl Iterator<Item = &str> {
            names.iter().map(String::as_str)
        }
        let commands = COMMANDS.iter().map(|command| command.name);
        let before = before.trim_end();
        let last_word = &before[word_start(before)..];
        match verb {
            _ if before.is_empty() => commands.chain(all(&self.callables)).chain(OPENERS).collect(),
            Some(Verb::Help) => commands.collect(),
            Some(Verb::Trace) => vec!["on", "off"],
            Some(Verb::Show) => all(&self.callables).chain(all(&self.shapes)).collect(),
            Some(Verb::Undo | Verb::Redo | Verb::Log | Verb::Reload | Verb::Normalise | Verb::Flip | Verb::Quit) => {
                Vec::new()
            }
            Some(Verb::Hints) => all(&self.vertices).collect(),
            Some(Verb::Goal | Verb::Search) => all(&self.callables).collect(),
            _ if last_word == "at" || before.ends_with([',', '=', '[']) || opens_arguments(before) => {
                all(&self.vertices).collect()
            }
            _ if matches!(last_word, "if" | "assert" | "where" | "and" | "or" | "not") => all(&self.shapes).collect(),
            _ if before.ends_with('~') || matches!(verb, Some(Verb::Matches | Verb::Apply | Verb::Why)) => {
                all(&self.callables).collect()
            }
            _ => all(&self.callables).chain(OPENERS).collect(),
        }
    }

    /// Where the word before the cursor starts, and what it may become.
    fn offer(&self, line: &str) -> rustyline::Result<(usize, Vec<Pair>)> {
        let first = line.trim_start().split_once(char::is_whitespace).map(|(word, _)| word);
        let verb = first.and_then(Command::called).map(|command| command.verb);
        let files = || FilenameCompleter::new().complete_path(line, line.len());
        if let Some(Verb::Load | Verb::Rules | Verb::Draw | Verb::Save | Verb::Proof | Verb::Lemma) = verb {
            return files();
        }
        let (before, word) = line.split_at(word_start(line));
        let mut names = self.fitting(before, verb);
        names.retain(|name| name.starts_with(word));
        if names.is_empty() && verb == Some(Verb::Goal) {
            return files();
        }
        names.sort_unstable();
        names.dedup();
        let pair = |name: &str| Pair { display: name.to_owned(), replacement: name.to_owned() };
        Ok((before.len(), names.into_iter().map(pair).collect()))
    }
}

fn word_start(text: &str) -> usize {
    text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()
}

/// Whether the text ends with a bracket that follows a name, as in `degree(`.
fn opens_arguments(text: &str) -> bool {
    text.strip_suffix('(').is_some_and(|text| word_start(text) < text.len())
}

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        self.offer(&line[..cursor])
    }
}

impl Hinter for Words {
    type Hint = String;
}

impl Highlighter for Words {}
impl Validator for Words {}
impl rustyline::Helper for Words {}

#[cfg(test)]
mod tests {
    use super::*;

    fn offered(line: &str) -> Vec<String> {
        let diagram = "prime 3; control: Z -- copier: X".parse().unwrap();
        let (start, pairs) = Words::new(&Library::built_in(), Some(&diagram)).offer(line).unwrap();
        pairs.into_iter().map(|pair| format!("{}{}", &line[..start], pair.replacement)).collect()
    }

    #[test]
    fn each_place_in_a_line_offers_its_own_names() {
        assert_eq!(offered("und"), ["undo"]);
        assert_eq!(offered("help rel"), ["help reload"]);
        assert_eq!(offered("trace o"), ["trace off", "trace on"]);
        assert!(offered("apply ~g_el").contains(&"apply ~g_elim".to_owned()));
        assert!(offered("repeat (fusion | canon").contains(&"repeat (fusion | canonical".to_owned()));
        assert_eq!(offered("why fusion at co"), ["why fusion at control", "why fusion at copier"]);
        assert_eq!(offered("fusion at control, cop"), ["fusion at control, copier"]);
        assert_eq!(offered("~g_elim(x = con"), ["~g_elim(x = control"]);
        assert_eq!(offered("load Cargo.t"), ["load Cargo.toml"]);
        assert_eq!(offered("é ✓ zzz"), [""; 0]);
    }
}
