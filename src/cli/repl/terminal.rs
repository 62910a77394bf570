//! Commands from a person, with line editing and history.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::{env, fs};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::command::{Line, Verb};
use super::complete::Words;
use super::placed;
use super::state::Repl;
use crate::api::Error;
use crate::cli::context::{Answer, Outcome};
use crate::cli::output::{self, note};
use crate::cli::temporary;

const HISTORY_LINES: usize = 1000;

pub(super) fn converse(repl: Repl) -> Outcome {
    read_lines(repl).map(|()| Answer::Yes).map_err(Error::input)
}

fn read_lines(mut repl: Repl) -> rustyline::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LINES)?.build();
    let mut editor = Editor::<Words, FileHistory>::with_config(config)?;
    // History is a convenience, so a folder that cannot be written stops nothing.
    let history = state_folder().filter(|folder| fs::create_dir_all(folder).is_ok()).map(|f| f.join("history"));
    let _none_yet = history.as_ref().map(|file| editor.load_history(file));
    temporary::divert_interrupts(&repl.interrupt)?;
    note!("`help` lists the commands, and Tab completes names");
    let mut is_warned = false;
    loop {
        editor.set_helper(Some(Words::new(&repl.library, repl.diagram().ok())));
        output::flush();
        let text = match editor.readline("zxp> ") {
            Ok(text) => {
                if editor.add_history_entry(text.trim())? {
                    let _not_kept = history.as_ref().map(|file| editor.append_history(file));
                }
                text
            }
            Err(ReadlineError::Eof) => "quit".to_owned(),
            Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                note!("that line is not UTF-8");
                continue;
            }
            Err(error) => return Err(error),
        };
        repl.interrupt.store(false, Ordering::Relaxed);
        // What is pasted may have several lines.
        for text in text.lines() {
            let outcome = match Line::read(text, &repl.library) {
                Ok(None) => continue,
                Ok(Some(Line { verb: Verb::Quit, .. })) if repl.unsaved && !is_warned => {
                    note!("the work is not saved; use `save OUT` or `proof OUT`, or quit again to leave it");
                    is_warned = true;
                    continue;
                }
                Ok(Some(Line { verb: Verb::Quit, .. })) => return Ok(()),
                Ok(Some(line)) => repl.obey(line),
                Err(error) => Err(error),
            };
            is_warned = false;
            if let Err(error) = outcome {
                note!("{}", placed(&error, |_| String::new()));
                if repl.interrupt.load(Ordering::Relaxed) {
                    note!("the diagram is as it was");
                    break;
                }
            }
        }
    }
}

fn state_folder() -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = named(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" });
    Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("zxp"))
}
