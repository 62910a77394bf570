use std::path::{Path, PathBuf};

use serde_json::json;

use super::context::{Answer, Context, Outcome};
use super::output;
use super::replay::reject;
use crate::prover::{ExpandError, ExpandOptions, expand};
use crate::syntax::decode;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// The proof, or `-` for standard input
    proof: PathBuf,
    /// Replace only this many levels of lemmas
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    levels: Option<u32>,
    /// Expand only this step, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    step: Option<u64>,
    /// Write the proof to a file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let library = context.library()?;
    let options = ExpandOptions { levels: args.levels, step: args.step, limits: context.limits() };
    let (name, input) = (decode::display_name(&args.proof), context.reader(&args.proof)?);
    let target = args.output.as_deref().filter(|path| !decode::is_standard_stream(path));
    let mut file = context.create(target.unwrap_or(Path::new("-")))?;
    // JSON on standard output has the proof as one string.
    let mut held = (context.json && target.is_none()).then(Vec::new);
    let outcome = match &mut held {
        Some(text) => expand(&name, input, text, &library, &options),
        None => expand(&name, input, &mut file, &library, &options),
    };
    let steps = match outcome {
        Err(ExpandError::Replay(error)) => return reject(error, context),
        other => other?,
    };
    file.commit()?;
    match held {
        Some(text) => output::json(&json!({ "steps": steps, "proof": String::from_utf8_lossy(&text) })),
        None if context.json => output::json(&json!({ "steps": steps })),
        None => {}
    }
    Ok(Answer::Yes)
}
