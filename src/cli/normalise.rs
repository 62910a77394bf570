//! `zxp normalise`

use std::path::PathBuf;

use super::context::{Context, Outcome};
use super::run::rewrite_and_print;
use super::watch::Watch;
use crate::strategy::Engine;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or a circuit; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    watch: Watch,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let mut engine = Engine::new(&context.library()?, context.limits());
    let diagram = context.diagram(&args.file)?;
    rewrite_and_print(&diagram, &mut engine, &args.watch, context, |engine, options| {
        engine.normalise(&diagram, options)
    })
}
