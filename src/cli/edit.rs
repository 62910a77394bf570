//! `zxp edit`.

use std::path::PathBuf;

use super::context::{Answer, Context, Outcome};
use super::output::{self, note, outln};
use crate::api::{Error, decode};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram, circuit, code, proof or library [default: the last work in this folder]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// Only print the address
    #[arg(long)]
    no_browser: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    if args.file.as_deref().is_some_and(decode::is_standard_stream) {
        return Err(Error::input("the editor opens files, and not standard input"));
    }
    crate::editor::serve(args.file.as_deref(), context.reader(), &context.library()?, |addresses| {
        outln!("{}", addresses.page);
        output::flush();
        let is_opened = !args.no_browser && open::that_detached(&addresses.launch).is_ok();
        let advice = if is_opened { "The editor opens in your browser" } else { "Open that address in a browser" };
        note!("{advice}. Ctrl-C ends it, and your work is kept in .zxp-edit.");
    })?;
    Ok(Answer::Yes)
}
