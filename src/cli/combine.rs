//! `zxp compose`, `zxp tensor`, `zxp adjoint` and `zxp plug`

use std::path::{Path, PathBuf};

use super::context::{Context, Outcome};
use super::convert::{Destination, Subject};
use super::wires::places;
use crate::api::{AnyInput, CombineError, Diagram, Error, WireNames, counted, decode::display_name};

#[derive(clap::Args, Debug)]
pub(super) struct Several {
    /// Diagrams, circuits or codes; one may be `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args, Debug)]
pub(super) struct Plugs {
    #[command(flatten)]
    subject: Subject,
    /// The inputs that get |0⟩, by name or by position from 0, as in `a,2,4-7`
    #[arg(long, value_name = "WIRES", value_delimiter = ',')]
    zero: Vec<String>,
    /// The outputs that are discarded, likewise
    #[arg(long, value_name = "WIRES", value_delimiter = ',')]
    discard: Vec<String>,
}

pub(super) fn compose(args: Several, context: &Context) -> Outcome {
    // `--state` starts the whole from zeros, and not each part.
    combine(args, context, |path| context.reader_for(path)?.state(false).any_input(path), Diagram::compose)
}

pub(super) fn tensor(args: Several, context: &Context) -> Outcome {
    combine(args, context, |path| context.any_input(path), Diagram::tensor)
}

fn combine(
    Several { files, destination }: Several,
    context: &Context,
    read_later: impl Fn(&Path) -> Result<AnyInput, Error>,
    join: impl Fn(&Diagram, &Diagram) -> Result<Diagram, CombineError>,
) -> Outcome {
    let mut whole = context.any_input(&files[0])?;
    for (index, pair) in files.windows(2).enumerate() {
        let [before, next] = [&pair[0], &pair[1]].map(|path| display_name(path));
        let explain = |cause| match cause {
            CombineError::Arities { outputs, inputs } => Error::input(format!(
                "the wires do not fit: {before} has {}, but {next} (file {}) has {}",
                counted(outputs, "output"),
                index + 2,
                counted(inputs, "input")
            )),
            cause => Error::from(cause).about(format_args!("{before} and {next}")),
        };
        let parts = vec![whole, read_later(&pair[1])?];
        whole = AnyInput::combined(parts, context.limits(), |parts| join(&parts[0], &parts[1]).map_err(explain))?;
    }
    let whole = AnyInput::combined(vec![whole], context.limits(), |mut parts| Ok(parts.swap_remove(0)))?;
    destination.deliver_any(whole, "the result", false, context)
}

pub(super) fn adjoint(Subject { file, destination }: Subject, context: &Context) -> Outcome {
    let adjoint =
        AnyInput::combined(vec![context.any_input(&file)?], context.limits(), |parts| Ok(parts[0].adjoint()))?;
    destination.deliver_any(adjoint, &display_name(&file), false, context)
}

pub(super) fn plug(args: Plugs, context: &Context) -> Outcome {
    let plugged = AnyInput::combined(vec![context.any_input(&args.subject.file)?], context.limits(), |parts| {
        let WireNames(names) = WireNames::of(&parts[0]);
        let (inputs, outputs) = names.split_at(parts[0].inputs().len());
        let zero = places("--zero", &args.zero, inputs, "input")?;
        parts[0].plug(&zero, &places("--discard", &args.discard, outputs, "output")?)
    })?;
    args.subject.destination.deliver_any(plugged, &display_name(&args.subject.file), false, context)
}
