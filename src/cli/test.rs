//! `zxp test`: compares what a library's tests do with their stored snapshots.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::output::{self, note, out};
use crate::api::{Document, Error, Library, SnapshotRun, decode};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A library file or folder; by default every `--rules`, or else the built-in library
    #[arg(value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    library: Option<PathBuf>,
    /// Accept what the tests do now as their snapshots, and remove obsolete ones
    #[arg(long)]
    update: bool,
    /// Also take a snapshot of every rule and strategy, on sample inputs; implied once such snapshots are stored
    #[arg(long)]
    samples: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let paths = if args.library.is_some() { args.library.as_slice() } else { &context.rules };
    let run = match paths {
        [] if args.update => {
            Err(Error::input("the built-in snapshots are part of the program; name a library to update"))
        }
        [] => SnapshotRun::built_in(context.limits()),
        _ if paths.iter().any(|path| decode::is_standard_stream(path)) => {
            Err(Error::input("snapshots are stored beside their library, so it cannot be standard input"))
        }
        _ => {
            let mut library = if args.library.is_some() { context.library()? } else { Library::built_in() };
            let loads = paths.iter().map(|path| Ok((&**path, context.load(&mut library, path)?)));
            let loads = loads.collect::<Result<Vec<_>, Error>>()?;
            SnapshotRun::loaded(&library, &loads, args.samples, args.update, context.limits())
        }
    }?;
    for item in &run.idle {
        note!("{:?}: no snapshot shows `{}` at work; give it a `test`", item.origin().span, item.name());
    }
    if args.update {
        run.store(|path, text| context.write(path, Document::Snapshots, text))?;
    }
    let passed = run.passes();
    if context.json {
        let cases = run.cases().map(|case| {
            let (file, status) = (case.file.to_string_lossy(), case.change.word(false));
            json!({ "name": case.title, "file": file, "status": status, "diff": case.change.diff(), "failure": case.failure })
        });
        output::json(&json!({ "passed": passed, "updated": args.update, "snapshots": cases.collect::<Value>() }));
    } else {
        out!("{run}");
    }
    run.stored_failures().for_each(|line| note!("{line}"));
    if !passed {
        note!("if that is as it should be, accept it with `--update`");
    } else if !args.update && run.has_obsolete() {
        note!("`--update` removes obsolete snapshots");
    }
    Ok(Answer::of(passed))
}
