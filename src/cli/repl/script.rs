//! Commands from a pipe.

use std::io::{self, BufRead, Read};

use super::command::{Line, Verb};
use super::placed;
use super::state::Repl;
use crate::api::{Error, ErrorKind, Limit, counted, decode};
use crate::cli::context::{Answer, Outcome};
use crate::cli::output::{self, note};

/// Goes on after a line that does nothing, as a terminal would, and tells of it in the exit code.
pub(super) fn follow(mut repl: Repl) -> Outcome {
    let unreadable = |error: io::Error| Error::input(format!("<stdin>: cannot read it: {}", decode::describe(&error)));
    let (mut input, limits) = (open().map_err(unreadable)?, repl.context.limits());
    let (mut number, mut errors, mut answer) = (0, 0, Answer::Yes);
    'script: loop {
        let mut bytes = Vec::new();
        let mut one_line = input.by_ref().take(limits.get(Limit::FileSize).saturating_add(1));
        if one_line.read_until(b'\n', &mut bytes).map_err(unreadable)? == 0 {
            break;
        }
        (limits.check(Limit::FileSize, bytes.len() as u64))
            .map_err(|limit| Error::input(format!("<stdin>:{}: this line is {limit}", number + 1)))?;
        let text = String::from_utf8_lossy(&bytes);
        for text in text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).split('\r') {
            number += 1;
            let (error, offset) = match Line::read(text, &repl.library) {
                Ok(None) => continue,
                Ok(Some(Line { verb: Verb::Quit, .. })) => break 'script,
                Ok(Some(line)) => (repl.obey(line).err(), line.offset),
                Err(error) => (Some(error), 0),
            };
            if let Some(error) = error {
                complain(&error, number, offset);
                if error.kind() == ErrorKind::No { answer = Answer::No } else { errors += 1 }
            }
            // Another program may be waiting for the answer before it asks more.
            output::flush();
        }
    }
    if errors == 0 { Ok(answer) } else { Err(Error::input(format!("{} had an error", counted(errors, "line")))) }
}

/// The decoder waits for a whole chunk, so only UTF-16 goes through it.
fn open() -> io::Result<Box<dyn BufRead>> {
    let mut input = io::stdin().lock();
    let is_wide = input.fill_buf()?.iter().take(4).any(|byte| matches!(byte, 0 | 0xFE | 0xFF));
    Ok(if is_wide { Box::new(decode::stream(input)) } else { Box::new(input) })
}

fn complain(error: &Error, number: usize, offset: usize) {
    let message = placed(error, |column| format!("<stdin>:{number}:{}: ", offset + column));
    if message.starts_with("<stdin>:") { note!("{message}") } else { note!("<stdin>:{number}: {message}") }
}
