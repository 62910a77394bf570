//! Commands from a pipe.

use std::io::{self, BufRead, Read};

use super::Trouble;
use super::bench::{Bench, counted};
use super::command::{Line, Verb};
use crate::cli::context::{Answer, Failure, Outcome};
use crate::cli::output::{self, note};
use crate::limits::Limit;
use crate::syntax::decode;

/// Goes on after a line that does nothing, as a terminal would, and tells of it in the exit code.
pub(super) fn follow(mut bench: Bench) -> Outcome {
    let unreadable = |error: io::Error| Failure(format!("<stdin>: cannot read it: {}", decode::describe(&error)));
    let (mut input, limits) = (open().map_err(unreadable)?, bench.context.limits());
    let (mut number, mut errors, mut answer) = (0, 0, Answer::Yes);
    'script: loop {
        let mut bytes = Vec::new();
        let mut one_line = input.by_ref().take(limits.get(Limit::FileSize).saturating_add(1));
        if one_line.read_until(b'\n', &mut bytes).map_err(unreadable)? == 0 {
            break;
        }
        (limits.check(Limit::FileSize, bytes.len() as u64))
            .map_err(|limit| Failure(format!("<stdin>:{}: this line is {limit}", number + 1)))?;
        let text = String::from_utf8_lossy(&bytes);
        for text in text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).split('\r') {
            number += 1;
            let (trouble, offset) = match Line::read(text, &bench.library) {
                Ok(None) => continue,
                Ok(Some(Line { verb: Verb::Quit, .. })) => break 'script,
                Ok(Some(line)) => (bench.obey(line).err(), line.offset),
                Err(trouble) => (Some(trouble), 0),
            };
            if let Some(trouble) = trouble {
                complain(&trouble, number, offset);
                if trouble.is_clean_no { answer = Answer::No } else { errors += 1 }
            }
            // Another program may be waiting for the answer before it asks more.
            output::flush();
        }
    }
    if errors == 0 { Ok(answer) } else { Err(Failure(format!("{} had an error", counted(errors, "line", "lines")))) }
}

/// The decoder waits for a whole chunk, so only UTF-16 goes through it.
fn open() -> io::Result<Box<dyn BufRead>> {
    let mut input = io::stdin().lock();
    let is_wide = input.fill_buf()?.iter().take(4).any(|byte| matches!(byte, 0 | 0xFE | 0xFF));
    Ok(if is_wide { Box::new(decode::stream(input)) } else { Box::new(input) })
}

fn complain(trouble: &Trouble, number: usize, offset: usize) {
    let message = trouble.placed(|column| format!("<stdin>:{number}:{}: ", offset + column));
    if message.starts_with("<stdin>:") { note!("{message}") } else { note!("<stdin>:{number}: {message}") }
}
