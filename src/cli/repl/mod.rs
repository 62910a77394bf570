//! `zxp repl`

mod cases;
mod command;
mod complete;
mod files;
mod goal;
mod script;
mod state;
mod terminal;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use state::Repl;

use super::context::{Context, Outcome};
use crate::api::Error;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or a circuit to start from. Commands come from the terminal, or from a pipe
    file: Option<PathBuf>,
    /// Take this library's rules as the axioms
    #[arg(long, value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    axioms: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let is_interactive = io::stdin().is_terminal();
    let mut repl = Repl::new(context, args.axioms, is_interactive)?;
    if let Some(file) = &args.file {
        repl.load(file)?;
    }
    if is_interactive { terminal::converse(repl) } else { script::follow(repl) }
}

/// The message, with each place in the line's own strategy put in the words that `place` gives its column.
fn placed(error: &Error, place: impl Fn(usize) -> String) -> String {
    let moved = |line: &str| {
        let (column, cause) = line.strip_prefix("<strategy>:1:")?.split_once(": ")?;
        Some(place(column.parse().ok()?) + cause)
    };
    error.to_string().lines().map(|line| moved(line).unwrap_or_else(|| line.to_owned())).collect::<Vec<_>>().join("\n")
}
