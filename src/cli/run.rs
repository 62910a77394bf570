//! `zxp run` and `zxp normalise`

use std::path::PathBuf;

use serde_json::json;

use super::context::{Answer, Context, Outcome};
use super::output::{self, note, out};
use super::watch::Watch;
use crate::api::{AnyInput, Diagram, ErrorKind, SymbolicDiagram};

#[derive(clap::Args, Debug)]
#[group(skip)]
pub(super) struct Args {
    /// A strategy's name, or a strategy such as 'repeat (fusion | loop)' or 'fusion at u, v', with the file's vertex names
    pub strategy: String,
    #[command(flatten)]
    pub subject: Subject,
}

#[derive(clap::Args, Debug)]
pub(super) struct Subject {
    /// A diagram or a circuit; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    watch: Watch,
}

enum Reached {
    Plain(Diagram),
    Cases(Vec<SymbolicDiagram>),
}

/// With no strategy it normalises. The result is printed once its proof is safely written.
pub(super) fn run(strategy: Option<&str>, Subject { file, watch }: Subject, context: &Context) -> Outcome {
    let (mut rewriter, input) = (context.rewriter()?, context.any_input(&file)?);
    let work = watch.observe(&mut rewriter, context, |rewriter, proof, options| match input {
        AnyInput::Plain(input) => rewriter.rewrite(strategy, &input.into_diagram(), proof, options).map(Reached::Plain),
        AnyInput::Symbolic(input) => {
            rewriter.rewrite_symbolic(strategy, &input.diagram, proof, options).map(Reached::Cases)
        }
    });
    let (result, proof) = match work {
        Err(why) if why.kind() == ErrorKind::No => {
            note!("{why}");
            return Ok(Answer::No);
        }
        other => other?,
    };
    proof.map(|file| file.commit()).transpose()?;
    match &result {
        _ if watch.proof_is_output() => {}
        Reached::Plain(diagram) => output::diagram(diagram, context.json),
        Reached::Cases(cases) if context.json && strategy.is_none() => {
            output::json(&json!({ "cases": cases.iter().map(SymbolicDiagram::json).collect::<Vec<_>>() }));
        }
        Reached::Cases(cases) if let [only] = &cases[..] => output::symbolic(only, context.json),
        Reached::Cases(cases) => {
            for (case, number) in cases.iter().zip(1..) {
                out!("{}# case {number} of {}\n{case}", if number > 1 { "\n" } else { "" }, cases.len());
            }
        }
    }
    Ok(Answer::Yes)
}
