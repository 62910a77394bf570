//! `zxp equal`

use std::path::PathBuf;

use serde_json::json;

use super::context::{Answer, Context, Failure, Outcome};
use super::output::{self, note, outln};
use super::watch::Watch;
use crate::algebra::Scalar;
use crate::prover::{Question, Verdict};
use crate::strategy::Engine;
use crate::syntax::decode::display_name;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or a circuit; `-` is standard input
    a: PathBuf,
    /// Another, of the same prime and with as many inputs and outputs
    b: PathBuf,
    /// Allow a factor other than 0, and print it
    #[arg(long)]
    up_to_scalar: bool,
    /// Follow the paper: reduce both to rGS+LC and move marks until the pair is simplified
    #[arg(long)]
    pairwise: bool,
    #[command(flatten)]
    watch: Watch,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let names = [&args.a, &args.b].map(|path| display_name(path));
    if args.a.as_os_str() == "-" && args.b.as_os_str() == "-" {
        return Err(Failure::new("only one of the two diagrams can come from standard input"));
    }
    let mut engine = Engine::new(&context.library()?, context.limits());
    let diagrams = match (context.diagram(&args.a), context.diagram(&args.b)) {
        (Ok(a), Ok(b)) => [a, b],
        (Err(a), Err(b)) => return Err(Failure(format!("{}\n{}", a.0, b.0))),
        (Err(failure), _) | (_, Err(failure)) => return Err(failure),
    };
    let pure = diagrams.iter().position(|diagram| !diagram.is_mixed());
    let question = Question::new(diagrams)
        .map_err(|why| Failure(format!("cannot compare {} with {}: {why}", names[0], names[1])))?
        .up_to_scalar(args.up_to_scalar)
        .pairwise(args.pairwise);
    if let Some(pure) = pure.filter(|_| question.first().is_mixed()) {
        note!("{} is mixed, so {} is read as a channel too", names[1 - pure], names[pure]);
    }
    let mut writer = args.watch.proof_writer(context, question.first())?;
    let verdict =
        args.watch.observe(&mut engine, |engine, options| engine.compare(&question, writer.as_mut(), options))?;
    let (answer, line, value) = match verdict {
        Verdict::Equal(meeting) => {
            writer.map(|writer| writer.finish(Some(&meeting))?.commit()).transpose()?;
            let line = match meeting.factor {
                Scalar::ONE => "equal".to_owned(),
                factor => format!("equal up to a scalar: {} is {factor} times {}", names[0], names[1]),
            };
            (Answer::Yes, line, json!({ "equal": true, "factor": meeting.factor.to_string() }))
        }
        Verdict::Different(difference) => {
            if writer.is_some() {
                note!("there is nothing to prove, so no proof is written");
            }
            (
                Answer::No,
                format!("different: {difference}"),
                json!({ "equal": false, "difference": difference.to_string() }),
            )
        }
    };
    if args.watch.proof_is_output() {
        note!("{line}");
    } else if context.json {
        output::json(&value);
    } else {
        outln!("{line}");
    }
    Ok(answer)
}
