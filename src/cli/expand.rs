use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::context::{Answer, Context, Outcome};
use super::output;
use super::replay::reject;
use crate::api::{Document, decode};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// The proof, or `-` for standard input
    proof: PathBuf,
    /// Replace only this many levels of lemmas; with 0, `--prime` and `--set` just choose an instance
    #[arg(long, value_name = "N")]
    levels: Option<u32>,
    /// Expand only this step, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    step: Option<u64>,
    /// Expand down to this library's rules, in place of the built-in axioms
    #[arg(long, value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    axioms: Option<PathBuf>,
    /// Write the proof to a file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let library = context.theory_of(args.axioms.as_deref(), &context.rules)?;
    let reader = context.reader_for(&args.proof)?;
    let target = args.output.as_deref().filter(|path| !decode::is_standard_stream(path));
    let mut file = context.create(target.unwrap_or(Path::new("-")), Document::Proof)?;
    // JSON on standard output has the proof as one string.
    let mut held = (context.json && target.is_none()).then(Vec::new);
    let out: &mut dyn Write = if let Some(text) = &mut held { text } else { &mut file };
    let steps = match reader.expand(&args.proof, &library, args.levels, args.step, out) {
        Ok(steps) => steps,
        Err(error) => return reject(error, context),
    };
    file.commit()?;
    match held {
        Some(text) => output::json(&json!({ "steps": steps, "proof": String::from_utf8_lossy(&text) })),
        None if context.json => output::json(&json!({ "steps": steps })),
        None => {}
    }
    Ok(Answer::Yes)
}
