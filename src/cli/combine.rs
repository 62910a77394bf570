//! `zxp compose`, `zxp tensor`, `zxp adjoint` and `zxp plug`

use std::path::{Path, PathBuf};

use super::context::{Context, Outcome};
use super::convert::{Destination, Subject};
use super::wires::places;
use crate::api::{CombineError, Diagram, Error, Input, WireNames, counted, decode::display_name};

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
    let read = |path: &Path| Ok(context.reader_for(path)?.state(false).input(path)?.into_diagram());
    combine(args, context, read, Diagram::compose)
}

pub(super) fn tensor(args: Several, context: &Context) -> Outcome {
    combine(args, context, |path| context.diagram(path), Diagram::tensor)
}

fn combine(
    Several { files, destination }: Several,
    context: &Context,
    read_later: impl Fn(&Path) -> Result<Diagram, Error>,
    join: impl Fn(&Diagram, &Diagram) -> Result<Diagram, CombineError>,
) -> Outcome {
    let mut whole = context.diagram(&files[0])?;
    for (index, pair) in files.windows(2).enumerate() {
        let [before, next] = [&pair[0], &pair[1]].map(|path| display_name(path));
        whole = join(&whole, &read_later(&pair[1])?).map_err(|cause| match cause {
            CombineError::Arities { outputs, inputs } => Error::input(format!(
                "the wires do not fit: {before} has {}, but {next} (file {}) has {}",
                counted(outputs, "output"),
                index + 2,
                counted(inputs, "input")
            )),
            cause => Error::from(cause).about(format_args!("{before} and {next}")),
        })?;
    }
    destination.deliver(Input::Diagram(whole), "the result", false, context)
}

pub(super) fn adjoint(Subject { file, destination }: Subject, context: &Context) -> Outcome {
    destination.deliver(Input::Diagram(context.diagram(&file)?.adjoint()), &display_name(&file), false, context)
}

pub(super) fn plug(args: Plugs, context: &Context) -> Outcome {
    let (diagram, name) = (context.diagram(&args.subject.file)?, display_name(&args.subject.file));
    let WireNames(names) = WireNames::of(&diagram);
    let (inputs, outputs) = names.split_at(diagram.inputs().len());
    let zero = places("--zero", &args.zero, inputs, "input")?;
    let plugged = diagram.plug(&zero, &places("--discard", &args.discard, outputs, "output")?)?;
    args.subject.destination.deliver(Input::Diagram(plugged), &name, false, context)
}
