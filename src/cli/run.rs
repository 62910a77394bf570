//! `zxp run` and `zxp normalise`

use std::path::PathBuf;

use super::context::{Answer, Context, Outcome};
use super::output::{self, note};
use super::watch::Watch;
use crate::api::ErrorKind;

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

/// With no strategy it normalises. The result is printed once its proof is safely written.
pub(super) fn run(strategy: Option<&str>, Subject { file, watch }: Subject, context: &Context) -> Outcome {
    let (mut rewriter, diagram) = (context.rewriter()?, context.diagram(&file)?);
    let work = watch.observe(&mut rewriter, context, |rewriter, proof, options| {
        rewriter.rewrite(strategy, &diagram, proof, options)
    });
    let (result, proof) = match work {
        Err(why) if why.kind() == ErrorKind::No => {
            note!("{why}");
            return Ok(Answer::No);
        }
        other => other?,
    };
    proof.map(|file| file.commit()).transpose()?;
    if !watch.proof_is_output() {
        output::diagram(&result, context.json);
    }
    Ok(Answer::Yes)
}
