//! `zxp run`

use std::path::PathBuf;

use super::context::{Answer, Context, Outcome};
use super::output;
use super::watch::{Watch, answer_to};
use crate::diagram::Diagram;
use crate::rewrite::HostDiagram;
use crate::strategy::{Engine, Options, RunError, VertexNames};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A strategy's name, or a strategy such as 'repeat (fusion | loop)' or 'fusion at u, v', with the file's vertex names
    strategy: String,
    /// A diagram or a circuit; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    watch: Watch,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let mut engine = Engine::new(&context.library()?, context.limits());
    let diagram = context.diagram(&args.file)?;
    let script = engine.parse_for(&args.strategy, VertexNames::of(&diagram))?;
    rewrite_and_print(&diagram, &mut engine, &args.watch, context, |engine, options| {
        engine.run(&script, &diagram, options)
    })
}

/// Prints what `rewrite` makes of the diagram, once its proof is safely written.
pub(super) fn rewrite_and_print(
    diagram: &Diagram,
    engine: &mut Engine,
    watch: &Watch,
    context: &Context,
    rewrite: impl FnOnce(&mut Engine, Options) -> Result<HostDiagram, RunError>,
) -> Outcome {
    let mut writer = watch.proof_writer(context, diagram)?;
    let outcome = watch.observe(engine, |engine, mut options| match &mut writer {
        Some(writer) => crate::prover::prove(writer, diagram, options.reborrow(), |options| rewrite(engine, options)),
        None => rewrite(engine, options),
    });
    let result = match outcome {
        Ok(result) => result,
        Err(error) => return answer_to(error),
    };
    if let Some(writer) = writer {
        writer.finish(None)?.commit()?;
    }
    if !watch.proof_is_output() {
        output::diagram(&result.diagram, context.json);
    }
    Ok(Answer::Yes)
}
