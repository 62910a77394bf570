//! `zxp repl`

mod bench;
mod command;
mod complete;
mod files;
mod script;
mod terminal;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use bench::Bench;

use super::context::{Context, Failure, Outcome};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or a circuit to start from. Commands come from the terminal, or from a pipe
    file: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let is_interactive = io::stdin().is_terminal();
    let mut bench = Bench::new(context, is_interactive)?;
    if let Some(file) = &args.file {
        bench.load(file)?;
    }
    if is_interactive { terminal::converse(bench) } else { script::follow(bench) }
}

/// Why a line did nothing.
#[derive(Debug)]
struct Trouble {
    message: String,
    /// A strategy failed, as against a mistake or a limit.
    is_clean_no: bool,
}

impl Trouble {
    fn new(message: impl Into<String>) -> Trouble {
        Trouble { message: message.into(), is_clean_no: false }
    }

    /// The message, with each place in the line's own strategy put in the words that `place` gives its column.
    fn placed(&self, place: impl Fn(usize) -> String) -> String {
        let moved = |line: &str| {
            let (column, cause) = line.strip_prefix("<strategy>:1:")?.split_once(": ")?;
            Some(place(column.parse().ok()?) + cause)
        };
        self.message.lines().map(|line| moved(line).unwrap_or_else(|| line.to_owned())).collect::<Vec<_>>().join("\n")
    }
}

impl From<Failure> for Trouble {
    fn from(Failure(message): Failure) -> Trouble {
        Trouble::new(message)
    }
}

impl From<crate::api::Error> for Trouble {
    fn from(error: crate::api::Error) -> Trouble {
        Trouble { message: error.to_string(), is_clean_no: error.kind() == crate::api::ErrorKind::No }
    }
}
